"""Charts of points, lines and bars."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPalette, QPen, QTransform

from sae_engine.arrays import Floats
from sae_engine.reporting import palette as colours
from sae_engine.reporting.formats import number_format, number_text
from sae_engine.reporting.model import CategoryChart, Series, XYChart
from sae_engine.reporting.scales import (
    drawn_as_bars,
    lies_sideways,
    plottable,
    plotted_values,
    unplottable,
)
from sae_gui.results.look import ink, is_dark, tr
from sae_gui.results.plots.drawing import Drawing, Entry, Pointer, Scale, named_scale
from sae_gui.results.plots.marks import Marks, PixelItem, pixels, sample, symbol_sample

_REACH = 24
"""How near, in pixels, the mouse must come to a point."""
_DASHES = (Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)


class _Layer(NamedTuple):
    """A series as it lies on the canvas."""

    series: Series
    x: Floats
    y: Floats
    items: list[Any]


def draw_categories(chart: CategoryChart, palette: QPalette) -> Drawing:
    """Values against names; the series stand side by side at each name."""
    bars, sideways, count = drawn_as_bars(chart), lies_sideways(chart), len(chart.series)
    values = _value_scale(chart, chart.value_label, bars)
    width = (0.78 if bars else min(0.16 * count, 0.7)) / max(count, 1)
    layers, legend = [], []
    for place, series in enumerate(chart.series):
        x = np.arange(len(chart.categories)) + (place - (count - 1) / 2) * width
        y, colour = _placed(series.y, chart.log), colours.colour(series.colour, is_dark(palette))
        symbol = "square" if bars else colours.symbol(series.colour)
        if bars:
            items = _bars(chart, _Layer(series, x, y, []), width, values.low, palette)
        else:
            items = [Marks(x, y, symbol, colour, count)]
            items[0].whiskers = _whiskers(series, chart.log)
        layers.append(_Layer(series, *((y, x) if sideways else (x, y)), items))
        legend.append(Entry(series.name, symbol_sample(symbol, colour, 10), items))

    def describe(pointer: Pointer) -> str:
        if bars:  # Anywhere along a bar will do.
            pointer = pointer._replace(**{"pixel_width" if sideways else "pixel_height": np.inf})
        if not (found := _nearest(layers, pointer, np.inf if bars else _REACH)):
            return ""
        series, at = found
        lines = [chart.categories[at], series.name, _said(chart.value_label, series.y[at])]
        if series.lower is not None and series.upper is not None:
            ends = number_text(series.lower[at]), number_text(series.upper[at])
            lines.append(tr("From {} to {}").format(*ends))
        return "\n".join(line for line in lines if line != chart.value_label)

    names = named_scale(chart.category_label, chart.categories, zooms=not sideways)
    if sideways:
        roomy = values._replace(high=values.high + 0.08 * (values.high - values.low), zooms=False)
        drawing = Drawing(roomy, names._replace(label=""), describe)
        drawing.least_rows = len(chart.categories) * count
    else:
        drawing = Drawing(names, values._replace(zooms=False), describe)
    drawing.legend = legend if count > 1 or (chart.guides and not sideways) else []
    return _finished(drawing, chart, layers, palette, sideways)


def draw_xy(chart: XYChart, palette: QPalette) -> Drawing:
    """Points or lines on two numeric axes."""
    layers, legend = [], []
    total = sum(len(series.y) for series in chart.series)
    for series in chart.series:
        x = plottable(np.arange(1.0, len(series.y) + 1) if series.x is None else series.x, False)
        y, colour = _placed(series.y, chart.log), colours.colour(series.colour, is_dark(palette))
        symbol, items = colours.symbol(series.colour), []
        if series.line:
            pen = pg.mkPen(colour, width=2 if total <= 3_000 else 1)
            items.append(
                pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=total <= 3_000)
            )
        if not series.line or len(y) <= 30:
            items.append(Marks(x, y, symbol, colour, max(total // max(len(y), 1), 1)))
            picture = symbol_sample(symbol, colour, 10)
        else:
            picture = _line_sample(QPen(QColor(colour), 2))
        layers.append(_Layer(series, x, y, items))
        legend.append(Entry(series.name, picture, items))

    def describe(pointer: Pointer) -> str:
        if not (found := _nearest(layers, pointer, _REACH)):
            return ""
        series, at = found
        x = at + 1 if series.x is None else series.x[at]
        values = _said(chart.x_label, x), _said(chart.y_label, series.y[at])
        return "\n".join([*series.labels[at : at + 1], series.name, *values])

    across = Scale(chart.x_label, *_padded(np.concatenate([[], *(layer.x for layer in layers)])))
    drawing = Drawing(across, _value_scale(chart, chart.y_label, False), describe)
    drawing.legend = legend if len(legend) > 1 else []
    if chart.diagonal:
        along, pen = np.linspace(across.low, across.high, 200), pg.mkPen(ink(palette, 0.6))
        line = pg.PlotCurveItem(along, _placed(along, chart.log), pen=pen, connect="finite")
        line.opts["antialias"] = True
        drawing.items.append(line)
        drawing.legend.append(Entry(tr("Equal values"), _line_sample(pen), [line]))
    return _finished(drawing, chart, layers, palette, False)


def _finished(
    drawing: Drawing,
    chart: CategoryChart | XYChart,
    layers: Sequence[_Layer],
    palette: QPalette,
    sideways: bool,
) -> Drawing:
    """Add the series' items, the guides, and a word on values that have no place."""
    drawing.items += [item for layer in layers for item in layer.items]
    for place, guide in enumerate(chart.guides):
        level = float(_placed(np.array(guide.value), chart.log))
        if np.isfinite(level):
            pen = pg.mkPen(ink(palette, 0.8), width=1.5, style=_DASHES[place % len(_DASHES)])
            line = pg.InfiniteLine(level, angle=90 if sideways else 0, pen=pen)
            drawing.items.append(line)
            drawing.legend.append(Entry(guide.name, _line_sample(pen), [line]))
    if not any(np.isfinite(layer.x + layer.y).any() for layer in layers):
        drawing.note = tr("There are no values to plot.")
    elif hidden := unplottable(chart):
        drawing.note = tr("Values that have no place on this axis: {:,}.").format(hidden)
    return drawing


def _bars(
    chart: CategoryChart, layer: _Layer, width: float, floor: float, palette: QPalette
) -> list[Any]:
    """The bars of one series, their whiskers and, beside sideways bars, their values."""
    series, sideways, known = layer.series, lies_sideways(chart), np.isfinite(layer.y)
    own = sideways and len(chart.series) == 1
    indices = np.array(chart.category_colours if own else [series.colour] * len(layer.x))
    brushes = [colours.colour(int(index), is_dark(palette)) for index in indices[known]]
    base, along, across = floor if chart.log else 0, *("xy" if sideways else "yx")
    shape = {
        f"{along}0": np.minimum(layer.y[known], base),
        f"{along}1": np.maximum(layer.y[known], base),
        f"{across}0": layer.x[known] - width / 2,
        f"{across}1": layer.x[known] + width / 2,
    }
    items = [pg.BarGraphItem(**shape, brushes=brushes, pen=pg.mkPen(None))] if known.any() else []
    ends = np.fmax(layer.y, base)
    if whiskers := _whiskers(series, chart.log):
        ends = np.fmax(ends, whiskers[1])
        pairs = layer.x.repeat(2), np.maximum(np.column_stack(whiskers).ravel(), floor)
        pen = pg.mkPen(ink(palette), width=1.5)
        items.append(pg.PlotCurveItem(*pairs[:: -1 if sideways else 1], connect="pairs", pen=pen))
    if sideways:
        shown = number_format(series.y)
        texts = [tr("no value") if np.isnan(value) else shown.text(value) for value in series.y]
        items.append(_BarValues(ends, layer.x, texts, palette))
    return items


class _BarValues(PixelItem):
    """Each sideways bar's value, at its end."""

    def __init__(self, x: Floats, y: Floats, texts: list[str], palette: QPalette) -> None:
        super().__init__()
        self._labels, self._palette = (x, y, texts), palette
        self.setZValue(1)

    def draw(self, painter: QPainter, view: QRectF, to_pixels: QTransform) -> None:
        x, y, texts = self._labels
        painter.setPen(ink(self._palette))
        for left, middle, text in zip(*pixels(to_pixels, x, y), texts, strict=True):
            width = painter.fontMetrics().horizontalAdvance(text) + 4
            painter.fillRect(QRectF(left + 3, middle - 7, width, 14), self._palette.base())
            painter.drawText(
                QRectF(left + 3, middle - 20, width, 40), Qt.AlignmentFlag.AlignCenter, text
            )


def _placed(values: Floats, log: bool) -> Floats:
    """Where values lie along their axis."""
    shown = plottable(values, log)
    return np.log10(shown) if log else shown


def _whiskers(series: Series, log: bool) -> tuple[Floats, Floats] | None:
    if series.lower is None or series.upper is None:
        return None
    lower = np.maximum(series.lower, 1e-300) if log else series.lower  # Runs off the bottom.
    return _placed(lower, log), _placed(series.upper, log)


def _value_scale(chart: CategoryChart | XYChart, label: str, bars: bool) -> Scale:
    values = _placed(plotted_values(chart, with_zero=bars), chart.log)
    low, high = _padded(values)
    if bars and len(values):
        low = np.floor(low) if chart.log else low if values.min() < 0 else 0
    return Scale(label, low, high, log=chart.log)


def _padded(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0, 1)
    size = max(abs(low), abs(high))
    margin = 0.05 * (high - low if high - low > 1e-12 * size else 2 * size or 10)
    return low - margin, high + margin


def _nearest(layers: Sequence[_Layer], pointer: Pointer, reach: float) -> tuple[Series, int] | None:
    found = None
    for layer in layers:
        if len(layer.x) and all(item.isVisible() for item in layer.items):
            across = (layer.x - pointer.x) / pointer.pixel_width
            distances = np.hypot(across, (layer.y - pointer.y) / pointer.pixel_height)
            at = int(np.argmin(np.nan_to_num(distances, nan=np.inf)))
            if distances[at] < reach:
                found, reach = (layer.series, at), distances[at]
    return found


def _said(label: str, value: float) -> str:
    return f"{label}: {number_text(value)}"


def _line_sample(pen: QPen) -> Any:
    line = QPen(pen.color(), 1.6, pen.style(), Qt.PenCapStyle.FlatCap)
    return sample(16, lambda painter: (painter.setPen(line), painter.drawLine(-8, 0, 8, 0)))
