"""Charts of points, lines and bars."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QPen

from sae_engine.core import CategoryChart, XYChart
from sae_engine.export import (
    drawn_as_bars,
    guide_label,
    lies_sideways,
    number_text,
    plottable,
    plotted_values,
    series_colour,
    series_symbol,
    unplottable,
)
from sae_engine.support import Floats, tr
from sae_gui.results.look import ink, is_dark
from sae_gui.results.plots.bars import bar_items
from sae_gui.results.plots.drawing import Drawing, Entry, Pointer, Scale, named_scale
from sae_gui.results.plots.layers import Layer, nearest, placed, whisker_ends
from sae_gui.results.plots.marks import Level, Marks, sample, symbol_sample

_REACH = 24
"""How near, in pixels, the mouse must come to a point."""
_DASHES = (Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)


def draw_categories(chart: CategoryChart, palette: QPalette) -> Drawing:
    """Values against names; the series stand side by side at each name."""
    bars, sideways, count = drawn_as_bars(chart), lies_sideways(chart), len(chart.series)
    values = _value_scale(chart, chart.value_label, bars)
    width = (0.78 if bars else min(0.16 * count, 0.7)) / max(count, 1)
    layers, legend = [], []
    for place, series in enumerate(chart.series):
        x = np.arange(len(chart.categories), dtype=np.float64) + (place - (count - 1) / 2) * width
        y, colour = placed(series.y, chart.log), series_colour(series.colour, is_dark(palette))
        symbol = "square" if bars else series_symbol(series.colour)
        if bars:
            items = bar_items(chart, Layer(series, x, y, []), width, values.low, palette)
        else:
            items = [Marks(x, y, symbol, colour, count)]
            items[0].whiskers = whisker_ends(series, chart.log)
        layers.append(Layer(series, y, x, items) if sideways else Layer(series, x, y, items))
        legend.append(Entry(series.name, symbol_sample(symbol, colour, 10), items))

    def describe(pointer: Pointer) -> str:
        if bars:  # Anywhere along a bar will do.
            pointer = pointer._replace(**{"pixel_width" if sideways else "pixel_height": np.inf})
        if not (found := nearest(layers, pointer, np.inf if bars else _REACH)):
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
        drawing = Drawing(
            names._replace(ruled=count > 1 and not bars), values._replace(zooms=False), describe
        )
    drawing.legend = legend if count > 1 or (chart.guides and not sideways) else []
    return _finished(drawing, chart, layers, palette, sideways)


def draw_xy(chart: XYChart, palette: QPalette) -> Drawing:
    """Points or lines on two numeric axes."""
    layers, legend = [], []
    total = sum(len(series.y) for series in chart.series)
    for series in chart.series:
        x = plottable(np.arange(1.0, len(series.y) + 1) if series.x is None else series.x, False)
        y, colour = placed(series.y, chart.log), series_colour(series.colour, is_dark(palette))
        symbol, items = series_symbol(series.colour), []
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
        layers.append(Layer(series, x, y, items))
        legend.append(Entry(series.name, picture, items))

    def describe(pointer: Pointer) -> str:
        if not (found := nearest(layers, pointer, _REACH)):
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
        line = pg.PlotCurveItem(along, placed(along, chart.log), pen=pen, connect="finite")
        line.opts["antialias"] = True
        drawing.items.append(line)
        drawing.legend.append(Entry(tr("Equal values"), _line_sample(pen), [line]))
    return _finished(drawing, chart, layers, palette, False)


def _finished(
    drawing: Drawing,
    chart: CategoryChart | XYChart,
    layers: Sequence[Layer],
    palette: QPalette,
    sideways: bool,
) -> Drawing:
    """Add the series' items, the guides, and a word on values that have no place."""
    drawing.items += [item for layer in layers for item in layer.items]
    for place, guide in enumerate(chart.guides):
        level = float(placed(np.array(guide.value), chart.log))
        if np.isfinite(level):
            pen = QPen(
                ink(palette, 0.9), 1.4, _DASHES[place % len(_DASHES)], Qt.PenCapStyle.FlatCap
            )
            line = Level(level, pen, upright=sideways)
            drawing.items.append(line)
            drawing.legend.append(Entry(guide_label(guide), _line_sample(pen), [line]))
    if not any(np.isfinite(layer.x + layer.y).any() for layer in layers):
        drawing.note = tr("There are no values to plot.")
    elif hidden := unplottable(chart):
        drawing.note = tr("Values that have no place on this axis: {count:,}.", count=hidden)
    return drawing


def _value_scale(chart: CategoryChart | XYChart, label: str, bars: bool) -> Scale:
    values = placed(plotted_values(chart, with_zero=bars), chart.log)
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


def _said(label: str, value: float) -> str:
    return f"{label}: {number_text(value)}"


def _line_sample(pen: QPen) -> Any:
    line = QPen(pen.color(), 1.6, pen.style(), Qt.PenCapStyle.FlatCap)
    return sample(16, lambda painter: (painter.setPen(line), painter.drawLine(-8, 0, 8, 0)))
