"""Category and XY charts as native Excel charts."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import Legend, LegendEntry
from openpyxl.chart.marker import DataPoint, Marker
from openpyxl.chart.trendline import Trendline

from sae_engine.core.report import CategoryChart, Series, XYChart
from sae_engine.export import palette
from sae_engine.export.number_formats import guide_label
from sae_engine.export.scales import (
    drawn_as_bars,
    lies_sideways,
    plottable,
    plotted_values,
    unplottable,
)
from sae_engine.export.workbook import chart_parts as parts
from sae_engine.export.workbook.chart_data import ChartData
from sae_engine.support import Floats, tr

_MOST_POINTS = 32_000
_MOST_SERIES = 250
_MOST_NAMES = 40
_MOST_SPREAD = 12
_ERROR_BAR_ORDER = ("errDir", "errBarType", "errValType", "noEndCap", "plus", "minus", "spPr")
"""The order in the file format's schema; openpyxl puts `minus` first."""


def chart_height(chart: CategoryChart | XYChart) -> float:
    """The points that a chart needs for its plot, its names and its legend."""
    names = [series.name for series in chart.series]
    per_row = max(100 // (max(map(len, names), default=0) + 6), 1)
    legend = 14 * math.ceil(len(names) / per_row)
    if isinstance(chart, CategoryChart) and lies_sideways(chart):
        return min(max(100 + len(chart.categories) * (14 + 10 * len(names)) + legend, 200), 700)
    return min(285 + legend, 560)


def native_chart(chart: CategoryChart | XYChart, data: ChartData) -> Any:
    """Make the chart, and give its numbers to the sheet of chart data."""
    data.begin(chart.title)
    native = _xy(chart, data) if isinstance(chart, XYChart) else _category(chart, data)
    native.title = parts.title(chart.title + _omissions(chart), 12, bold=True)
    native.roundedCorners, native.varyColors, native.display_blanks = False, False, "gap"
    native.graphical_properties = parts.stroke("#D0D0D0", 0.75)
    native.graphical_properties.solidFill = "FFFFFF"
    if native.legend:
        native.legend.position, native.legend.overlay = "b", False
        native.legend.txPr = parts.lettering(9 if len(chart.series) <= 12 else 8)
    return native


def _omissions(chart: CategoryChart | XYChart) -> str:
    """What the chart cannot show, for its title."""
    notes = []
    if hidden := unplottable(chart):
        notes.append(tr("values that have no place on this axis: {count:,}", count=hidden))
    if len(chart.series) > _MOST_SERIES:
        notes.append(
            tr("the first {shown} of {count:,} series", shown=_MOST_SERIES, count=len(chart.series))
        )
    if isinstance(chart, XYChart) and any(len(each.y) > _MOST_POINTS for each in chart.series):
        notes.append(tr("an even selection of the points"))
    return f" ({'; '.join(notes)})" if notes else ""


def _side_by_side(chart: CategoryChart) -> CategoryChart:
    """Excel stacks a name's points, which then hide each other. Give each series its own slot."""
    slots = 2 * len(chart.series)

    def spread(values: Floats | None, slot: int) -> Any:
        if values is None:
            return None
        wide = np.full(len(values) * slots, np.nan)
        wide[slot::slots] = values
        return wide

    series = tuple(
        replace(
            each, y=spread(each.y, at), lower=spread(each.lower, at), upper=spread(each.upper, at)
        )
        for at, each in enumerate(chart.series, (len(chart.series) + 1) // 2)
    )
    names = (name * (at == slots // 2) for name in chart.categories for at in range(slots))
    return replace(chart, categories=tuple(names), series=series, mark="points")


def _category(chart: CategoryChart, data: ChartData) -> Any:
    bars, sideways = drawn_as_bars(chart), lies_sideways(chart)
    every = max(math.ceil(len(chart.categories) / _MOST_NAMES), 1)
    whiskers = any(series.lower is not None for series in chart.series)
    few = len(chart.categories) <= (_MOST_NAMES if whiskers else _MOST_SPREAD)
    if few and not bars and len(chart.series) > 1:
        chart = _side_by_side(chart)
    native: Any = (
        BarChart(barDir="bar" if sideways else "col", gapWidth=50) if bars else LineChart()
    )
    names = AxDataSource(strRef=data.add(chart.category_label, chart.categories))
    for series in chart.series[:_MOST_SERIES]:
        native.series.append(_category_series(chart, series, names, data))
    if not bars:
        native.marker = True
    parts.set_up_axis(native.x_axis, chart.category_label, "l" if sideways else "b")
    parts.set_up_axis(native.y_axis, chart.value_label, "b" if sideways else "l", chart.log)
    parts.set_up_numbers(native.y_axis, plotted_values(chart, with_zero=bars), chart.log)
    if chart.log:
        native.x_axis.crosses = "min"
    if sideways:
        native.x_axis.scaling.orientation, native.y_axis.tickLblPos = "maxMin", "nextTo"
        native.y_axis.crosses, native.x_axis.tickLblSkip = "max", 1
    else:
        native.x_axis.tickLblSkip = every
        longest = max(map(len, chart.categories), default=0)
        crowded = longest > 1 and len(chart.categories) * (longest + 0.5) > 100
        native.x_axis.txPr = parts.lettering(angle=-45 if crowded else 0)
    _add_category_guides(native, chart, names, data)
    if len(chart.series) == 1 and (sideways or not chart.guides):
        native.legend = None
    return native


def _category_series(chart: CategoryChart, series: Series, names: Any, data: ChartData) -> Any:
    bars, colour = drawn_as_bars(chart), palette.series_colour(series.colour)
    native = parts.named_series(series.name, parts.filled(colour) if bars else parts.stroke(None))
    values = plottable(series.y, chart.log)
    known = int(np.isfinite(values).sum())
    native.cat, native.val = names, parts.numbers(data.add(series.name, values))
    if bars:
        native.invertIfNegative = False
    else:
        native.smooth = False
        native.marker = parts.marker(series.colour, known * len(chart.series))
    if lies_sideways(chart) and len(chart.series) == 1:
        native.dPt = [
            DataPoint(
                idx=place, invertIfNegative=False, spPr=parts.filled(palette.series_colour(index))
            )
            for place, index in enumerate(chart.category_colours)
        ]
    # On a logarithmic axis LibreOffice prints the values over the names, so they are left off.
    if lies_sideways(chart) and series.lower is None and not chart.log:
        off = ("showLegendKey", "showCatName", "showSerName", "showPercent", "showBubbleSize")
        flags: Any = dict.fromkeys(off, False)
        native.dLbls = DataLabelList(
            txPr=parts.lettering(), dLblPos="outEnd", showVal=True, **flags
        )
    if series.lower is not None and series.upper is not None:
        above = data.add(tr("{name}: up to the upper end", name=series.name), series.upper - values)
        below = data.add(
            tr("{name}: down to the lower end", name=series.name), values - series.lower
        )
        native.errBars = ErrorBars(
            errDir=None if bars else "y",
            errBarType="both",
            errValType="cust",
            noEndCap=known > 60,
            plus=parts.numbers(above),
            minus=parts.numbers(below),
            spPr=parts.stroke("#333333" if bars else colour, 1 if known <= 200 else 0.25),
        )
        native.errBars.__elements__ = _ERROR_BAR_ORDER  # type: ignore[misc]
    return native


def _add_category_guides(native: Any, chart: CategoryChart, names: Any, data: ChartData) -> None:
    """Guides are level series. Across sideways bars, only the trend of unseen bars can be one."""
    lines = native if isinstance(native, LineChart) else LineChart()
    for place, guide in enumerate(chart.guides):
        level: Any = parts.named_series(guide_label(guide), parts.guide_stroke(place))
        values = np.full(len(chart.categories), float(guide.value))
        level.cat, level.val = names, parts.numbers(data.add(guide.name, values))
        if not lies_sideways(chart):
            level.marker, level.smooth = Marker("none"), False
            lines.series.append(level)
            continue
        level.trendline = Trendline(
            spPr=level.spPr,
            trendlineType="linear",
            forward=0.5,
            backward=0.5,
            dispRSqr=False,
            dispEq=False,
        )
        level.spPr, level.invertIfNegative = parts.filled(None), False
        native.series.append(level)
    if lies_sideways(chart) and chart.guides:
        unseen = range(len(chart.series), len(native.series) + len(chart.guides))
        native.legend.legendEntry = [LegendEntry(idx=place, delete=True) for place in unseen]
        named = "; ".join(map(guide_label, chart.guides))
        native.y_axis.title = parts.title(
            tr("{label}  (dashed line – {guides})", label=chart.value_label, guides=named)
        )
        native.overlap = 100 if len(chart.series) == 1 else 0
    if lines is not native and lines.series:
        lines.varyColors, lines.marker = False, True
        native += lines


def _xy(chart: XYChart, data: ChartData) -> Any:
    native: Any = ScatterChart(scatterStyle="lineMarker")
    points = sum(len(series.y) for series in chart.series)

    def add(name: str, shape: Any, marker: Marker, x: Floats, y: Floats) -> None:
        added, kept = parts.named_series(name, shape), slice(None, None, len(y) // _MOST_POINTS + 1)
        known = np.isfinite(x[kept])
        # One x that is not a number makes Excel plot the whole series against 1, 2, 3.
        across = np.where(known, x[kept], x[np.isfinite(x)][:1].sum())
        added.xVal = AxDataSource(numRef=data.add(f"{name}: {chart.x_label}", across))
        added.yVal = parts.numbers(data.add(name, np.where(known, y[kept], np.nan)))
        added.marker, added.smooth = marker, False
        native.series.append(added)

    xs = [np.arange(1.0, len(each.y) + 1) if each.x is None else each.x for each in chart.series]
    for series, x in zip(chart.series[:_MOST_SERIES], xs, strict=False):
        shape = parts.stroke(palette.series_colour(series.colour) if series.line else None, 1.75)
        bare = series.line and len(series.y) > 30
        marker = Marker("none") if bare else parts.marker(series.colour, points)
        add(series.name, shape, marker, x, plottable(series.y, chart.log))
    every_x = plottable(np.concatenate([[np.nan], *xs]), log=False)
    ends = np.array([np.fmin.reduce(every_x), np.fmax.reduce(every_x)])
    for place, guide in enumerate(chart.guides):
        add(
            guide_label(guide),
            parts.guide_stroke(place),
            Marker("none"),
            ends,
            np.full(2, guide.value),
        )
    if chart.diagonal:
        along = np.linspace(ends[0], ends[1], 100 if chart.log else 2)
        shape = parts.stroke(parts.GUIDE_COLOUR)
        add(tr("Equal values"), shape, Marker("none"), along, plottable(along, chart.log))
    for axis, label, position, values, log in (
        (native.x_axis, chart.x_label, "b", every_x, False),
        (native.y_axis, chart.y_label, "l", plotted_values(chart), chart.log),
    ):
        parts.set_up_axis(axis, label, position, log)
        parts.set_up_numbers(axis, values, log)
        axis.crossBetween, axis.crosses = "midCat", "min"
    native.legend = Legend() if 1 < len(native.series) <= 40 else None
    return native
