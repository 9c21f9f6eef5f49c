"""The pieces of a native chart. Nothing is left to a default, for Excel's differ from others'."""

import math
from typing import Any

import numpy as np
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import NumDataSource, NumFmt, NumRef
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
    RichTextProperties,
)

from sae_engine.export import palette
from sae_engine.export.scales import round_step, step_decimals
from sae_engine.export.workbook.cells import printable
from sae_engine.export.workbook.page import EMU_PER_POINT
from sae_engine.support import Floats, tr

GUIDE_COLOUR = "#555555"

_ANGLE_UNITS = 60_000
_LONGEST_NAME = 250
_DASHES = ("dash", "sysDot", "lgDashDot")


def stroke(colour: str | None, points: float = 1, dash: Any = "solid") -> GraphicalProperties:
    """A line, or no line."""
    if colour is None:
        return GraphicalProperties(ln=LineProperties(noFill=True))
    width = round(points * EMU_PER_POINT)
    return GraphicalProperties(ln=LineProperties(solidFill=colour[1:], w=width, prstDash=dash))


def guide_stroke(place: int) -> GraphicalProperties:
    """The line of a chart's first, second or later guide."""
    return stroke(GUIDE_COLOUR, 1.25, _DASHES[place % len(_DASHES)])


def filled(colour: str | None) -> GraphicalProperties:
    """An area without an outline, or nothing at all."""
    shape = stroke(None)
    if colour is None:
        shape.noFill = True
    else:
        shape.solidFill = colour[1:]
    return shape


def marker(index: int, points: int) -> Marker:
    """The symbol of a colour index, smaller in a chart with many points."""
    name: Any = palette.series_symbol(index)
    shape = stroke(palette.series_colour(index), 1.25 if points <= 400 else 0.5)
    if name in ("x", "plus", "star"):  # Filled, these are plain squares.
        shape.noFill = True
    else:
        shape.solidFill = palette.series_colour(index)[1:]
    return Marker(name, size=7 if points <= 150 else 5 if points <= 1_000 else 2, spPr=shape)


def numbers(cells: NumRef) -> NumDataSource:
    """The numbers in a range."""
    return NumDataSource(numRef=cells)


def named_series(name: str, shape: GraphicalProperties) -> Series:
    """A series that has no values yet."""
    return Series(tx=SeriesLabel(v=printable(name)[:_LONGEST_NAME] or " "), spPr=shape)


def lettering(size: int = 9, angle: int | None = None) -> RichText:
    """The look of an axis's or a legend's labels."""
    font = _font(size, bold=False)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font), endParaRPr=font, r=[])
    return RichText(bodyPr=_turned(angle), p=[paragraph])


def title(text: str, size: int = 10, bold: bool = False, angle: int | None = None) -> Title | None:
    """A title that takes room of its own, rather than lying over the plot."""
    if not text:
        return None
    font = _font(size, bold)
    run = RegularTextRun(rPr=font, t=" ".join(printable(text).split())[:_LONGEST_NAME])
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font), r=[run])
    return Title(tx=Text(rich=RichText(bodyPr=_turned(angle), p=[paragraph])), overlay=False)


def set_up_axis(axis: Any, label: str, position: str, log: bool = False) -> None:
    """Show an axis at the left (`l`) or bottom (`b`), with its labels clear of the data."""
    axis.delete, axis.axPos, axis.tickLblPos = False, position, "low"
    axis.majorTickMark, axis.minorTickMark = "none", "none"
    words = tr("{label} (log scale)", label=label) if log else label
    axis.title = title(words, angle=-90 if position == "l" else None)
    axis.txPr, axis.spPr = lettering(), stroke("#8C8C8C", 0.75)
    axis.majorGridlines, axis.crosses = None, "autoZero"
    axis.scaling.orientation = "minMax"


def set_up_numbers(axis: Any, values: Floats, log: bool) -> None:
    """Give a numeric axis its grid, its scale and enough decimals to tell its labels apart."""
    axis.majorGridlines = ChartLines(spPr=stroke("#E4E4E4", 0.5))
    axis.crossBetween = "between"
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if len(finite) else (1, 10)
    if log:
        axis.scaling.logBase = 10
        axis.scaling.min = 10.0 ** (math.ceil(math.log10(low)) - 1)
        axis.scaling.max = max(1.5 * high, 10 * axis.scaling.min)
        code = "[<1]General;#,##0"
    else:
        step = round_step(((high - low) or abs(high) or 1) / 8)
        # Left to itself, an axis may cut whiskers off.
        axis.scaling.min = (math.floor(low / step) - (low == high)) * step
        axis.scaling.max = (math.floor(high / step + 0.3) + 1) * step
        axis.majorUnit = step
        code = ("#,##0." + "0" * min(step_decimals(step), 12)).rstrip(".")
    axis.numFmt = NumFmt(formatCode=code, sourceLinked=False)


def _font(size: int, bold: bool) -> CharacterProperties:
    return CharacterProperties(sz=size * 100, b=bold, solidFill="333333")


def _turned(angle: int | None) -> RichTextProperties:
    if angle is None:
        return RichTextProperties()
    return RichTextProperties(rot=angle * _ANGLE_UNITS, vert="horz")
