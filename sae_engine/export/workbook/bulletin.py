"""The bulletin as a sheet that can be edited, and that prints as the PDF does."""

import math
import struct
from typing import Literal

from sae_engine.core.bulletin import Bulletin, Paragraph, PrintedCell, PrintedRow, PrintedTable
from sae_engine.core.maps import AreaMap
from sae_engine.export.number_formats import NumberFormat, lakh_pairs
from sae_engine.export.workbook.book import BookSheet
from sae_engine.export.workbook.cells import ACCENT, BODY, HEADER, HEADING, WARNING, Cell, Style
from sae_engine.export.workbook.drawings import Box, place_map, place_picture
from sae_engine.export.workbook.page import LINE, Page, line_count
from sae_engine.support import in_locale

_DIGITS, _POINTS = 120, 120 * 5.25
"""The width of the page."""
_PLAIN = Style(wrap=True, down="top")
_PARAGRAPHS = {
    "chapter": HEADING._replace(size=13),
    "heading": HEADING._replace(size=13),
    "lead": _PLAIN._replace(size=14, bold=True),
    "point": _PLAIN,
    "body": _PLAIN,
    "note": _PLAIN._replace(size=10),
    "notice": WARNING._replace(bold=True),
    "sign": _PLAIN._replace(size=10, across="right"),
}
_FOOTNOTE = _PLAIN._replace(size=9, ink="#505050")
_FILLS = {"area": "", "group": "#EEF2F7", "whole": "#DCE6F1"}
_TABLE_SIZE = 10
_LOGO = 46
_FEWEST_MAP_ROWS, _MOST_MAP_ROWS = 17, 32


def write_bulletin(sheet: BookSheet, bulletin: Bulletin) -> None:
    """Words go across the table's columns, and figures are numbers."""
    tables = (part for part in bulletin.parts if isinstance(part, PrintedTable))
    shares = next(([head.share for head in table.heads] for table in tables), [1.0] * 6)
    with in_locale(bulletin.locale):
        page = Page(sheet, [_DIGITS * share / sum(shares) for share in shares], _DIGITS)
        _title_block(page, bulletin)
        closing = bulletin.closing
        for place, part in enumerate(bulletin.parts):
            if place == len(bulletin.parts) - len(closing):
                heights = (page.height_of(each.text, _PARAGRAPHS[each.role]) for each in closing)
                page.keep_together(sum(heights) + 3 * LINE)
            if isinstance(part, Paragraph):
                _paragraph(page, part)
            elif isinstance(part, PrintedTable):
                _table(page, part)
            else:
                _map(page, part)


def _title_block(page: Page, bulletin: Bulletin) -> None:
    office, book = bulletin.office, page.sheet.book
    if office.logo:
        across, down = struct.unpack(">II", office.logo[16:24])
        place_picture(page.sheet, office.logo, Box(0, 8, min(across / down, 2.5) * _LOGO, _LOGO))
        page.append(height=_LOGO + 2)
    page.say(office.name, _PLAIN._replace(size=14, bold=True))
    page.say(office.address, _FOOTNOTE._replace(size=10))
    page.append([("", book.style(_ruled("medium")))] * len(page.widths), 3)
    page.say(bulletin.kind, HEADING._replace(ink="#505050"))
    page.say(bulletin.title, HEADING._replace(size=22))
    page.say("   ·   ".join(f"{name}: {value}" for name, value in bulletin.facts), _PLAIN)
    page.append([("", book.style(_ruled("thin")))] * len(page.widths), 3)


def _ruled(weight: Literal["thin", "medium"]) -> Style:
    return Style(edges=(None, None, None, (weight, ACCENT)))


def _paragraph(page: Page, part: Paragraph) -> None:
    if part.role in ("chapter", "heading"):
        page.keep_together(math.inf if part.role == "chapter" else 5 * LINE)
        page.append(height=4)
    elif part.role == "sign":
        page.append(height=LINE)
    marks = {"point": "•  ", "sign": "_" * 36 + "\n"}
    page.say(marks.get(part.role, "") + part.text, _PARAGRAPHS[part.role])


def _map(page: Page, chart: AreaMap) -> None:
    page.keep_together((_FEWEST_MAP_ROWS + 2) * LINE)
    _paragraph(page, Paragraph(chart.title, "heading"))
    wanted = max(math.ceil(_POINTS / chart.aspect / LINE), _FEWEST_MAP_ROWS)
    rows = min(wanted, _MOST_MAP_ROWS, page.rows_left)
    place_map(page.sheet, chart, Box(page.sheet.row, 6, _POINTS - 24, rows * LINE - 2))
    for _ in range(rows):
        page.append()


def _table(page: Page, table: PrintedTable) -> None:
    page.keep_together((min(len(table.lines), 14) + 5) * LINE)
    _paragraph(page, Paragraph(table.title, "heading"))
    _header(page, table)
    for line in table.lines:
        pairs = zip(line.entries, table.heads, page.widths, strict=False)
        height = max(_height(e.text, width - 3) for e, head, width in pairs if not head.numeric)
        turns = len(page.sheet.worksheet.row_breaks)
        page.keep_together(height * (1 + (line.role == "group")))
        if len(page.sheet.worksheet.row_breaks) > turns:
            _header(page, table)
        cells = [_cell(page, table, line, at) for at in range(len(table.heads))]
        page.append(cells, height)
    page.append(height=3)
    for note in table.footnotes:
        page.say(note, _FOOTNOTE)


def _header(page: Page, table: PrintedTable) -> None:
    cells, height = list[Cell](), 0.0
    for head, width in zip(table.heads, page.widths, strict=False):
        style = HEADER._replace(size=_TABLE_SIZE, across="right" if head.numeric else "left")
        style = style._replace(depth=int(bool(cells) and not head.numeric))
        cells.append((head.title, page.sheet.book.style(style)))
        height = max(height, _height(head.title, width - 3))
    page.append(cells, height + 3)


def _height(text: str, width: float) -> float:
    return LINE * line_count(text, width * 11 / _TABLE_SIZE)


def _cell(page: Page, table: PrintedTable, line: PrintedRow, at: int) -> Cell:
    entry, numeric = line.entries[at], table.heads[at].numeric
    style = BODY._replace(
        size=_TABLE_SIZE,
        bold=line.role != "area",
        fill=_FILLS[line.role],
        across="right" if numeric else "left",
        wrap=not numeric,
        depth=int(not numeric) if at else line.depth,
    )
    if entry.value is None:
        return entry.text, page.sheet.book.style(style)
    value = round(entry.value / 100, entry.decimals + 2) if entry.percent else entry.value
    return value, page.sheet.book.style(style._replace(number=_number_format(entry)))


def _number_format(entry: PrintedCell) -> str:
    assert entry.value is not None
    code = NumberFormat("number", entry.decimals).excel(entry.decimals, lakh_pairs(entry.value))
    if entry.percent:
        return "+" * entry.text.startswith("+") + f"0.{'0' * entry.decimals}".rstrip(".") + "%"
    return code
