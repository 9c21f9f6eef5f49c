"""The one way into a cell: numbers stay exact numbers, and text never becomes a formula."""

import math
import re
from typing import Literal, NamedTuple
from xml.sax.saxutils import escape

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

from sae_engine.support import InputError, tr

LONGEST_TEXT = 32_767

_FORBIDDEN = r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]"
_NEEDS_CODE = re.compile(_FORBIDDEN + r"|_(?=x[0-9A-Fa-f]{4}_)")

Value = str | float | None
Cell = tuple[Value, int]
"""A value and the number of its style."""
Edge = tuple[Literal["thin", "medium"], str] | None


class Style(NamedTuple):
    """How a cell looks. Colours are `#RRGGBB`."""

    number: str = "General"
    ink: str = "#000000"
    fill: str = ""
    size: int = 11
    bold: bool = False
    underline: bool = False
    across: Literal["left", "center", "right"] = "left"
    down: Literal["top", "center"] = "center"
    wrap: bool = False
    edges: tuple[Edge, Edge, Edge, Edge] = (None, None, None, None)
    """Left, right, top and bottom."""
    depth: int = 0
    """Steps of indent, beyond the usual one."""


ACCENT = "#1F4E79"
TITLE = Style(size=16, bold=True, ink=ACCENT, wrap=True)
HEADING = Style(size=12, bold=True, ink=ACCENT, wrap=True)
PROSE = Style(wrap=True, down="top")
NOTE = Style(size=10, ink="#555555", wrap=True, down="top")
LINK = Style(ink="#0563C1", underline=True, wrap=True)
WARNING = Style(ink="#5F4300", fill="#FFF0C2", wrap=True)
HEADER = Style(bold=True, ink=ACCENT, fill="#E3ECF5", wrap=True)._replace(
    edges=(None, None, None, ("thin", ACCENT))
)
BODY = Style(edges=(None, None, None, ("thin", "#E0E0E0")))
_BOX: Edge = ("thin", "#7F7F7F")
ENTRY = Style(fill="#FFFBD6", across="right", edges=(_BOX, _BOX, _BOX, _BOX))


def cell_xml(place: str, value: Value, style: int) -> str:
    """A cell as a worksheet stores it; NaN, None and "" leave it empty."""
    if not isinstance(value, str) and value is not None:
        if math.isfinite(value):
            return f'<c r="{place}" s="{style}"><v>{str(value).removesuffix(".0")}</v></c>'
        value = "" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if not value:
        return f'<c r="{place}" s="{style}"/>'
    if len(value) > LONGEST_TEXT:
        message = tr(
            "The text that starts “{start}” has {count:,} characters, and an Excel cell holds at "
            "most {most:,}. Shorten it in the source file.",
            start=value[:40],
            count=len(value),
            most=LONGEST_TEXT,
        )
        raise InputError("text-too-long", message)
    text = escape(_NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
    keep = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
    return f'<c r="{place}" s="{style}" t="inlineStr"><is><t{keep}>{text}</t></is></c>'


def printable(text: str) -> str:
    """Text for a place other than a cell, without the characters that XML cannot hold."""
    return re.sub(_FORBIDDEN, " ", text)


def register(style: Style, worksheet: Worksheet) -> int:
    """Add a style to the worksheet's workbook, and return its number."""
    cell = WriteOnlyCell(worksheet)
    cell.number_format = style.number
    cell.font = Font(
        name="Calibri",
        family=2,
        size=style.size,
        bold=style.bold,
        underline="single" if style.underline else None,
        color=_opaque(style.ink),
    )
    cell.alignment = Alignment(
        horizontal=style.across,
        vertical=style.down,
        wrap_text=style.wrap,
        indent=int(style.across != "center") + style.depth,
    )
    left, right, top, bottom = (
        Side(style=edge[0], color=_opaque(edge[1])) if edge else Side() for edge in style.edges
    )
    cell.border = Border(left=left, right=right, top=top, bottom=bottom)
    if style.fill:
        cell.fill = PatternFill("solid", fgColor=_opaque(style.fill))
    return cell.style_id


def _opaque(colour: str) -> str:
    return "FF" + colour[1:]
