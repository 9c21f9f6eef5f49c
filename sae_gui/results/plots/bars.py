"""Bars, upright or sideways."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPalette, QTransform

from sae_engine.core import QUIET, CategoryChart
from sae_engine.export import lies_sideways, number_format, series_colour
from sae_engine.support import Floats
from sae_gui.results.look import ink, is_dark, tr
from sae_gui.results.plots.layers import Layer, whisker_ends
from sae_gui.results.plots.marks import PixelItem, pixels


def bar_items(
    chart: CategoryChart, layer: Layer, width: float, floor: float, palette: QPalette
) -> list[Any]:
    """The bars of one series, their whiskers and, beside sideways bars, their values."""
    series, sideways, known = layer.series, lies_sideways(chart), np.isfinite(layer.y)
    own = sideways and len(chart.series) == 1
    indices = np.array(chart.category_colours if own else [series.colour] * len(layer.x))
    quiet = own & (indices == QUIET)
    brushes = [
        ink(palette, 0.25) if faint else series_colour(int(index), is_dark(palette))
        for index, faint in zip(indices[known], quiet[known], strict=True)
    ]
    if own:  # A few bars would otherwise be slabs.
        width *= min(len(layer.x) / 6, 1)
    base = floor if chart.log else 0
    along, across = ("x", "y") if sideways else ("y", "x")
    shape = {
        f"{along}0": np.minimum(layer.y[known], base),
        f"{along}1": np.maximum(layer.y[known], base),
        f"{across}0": layer.x[known] - width / 2,
        f"{across}1": layer.x[known] + width / 2,
    }
    items = [pg.BarGraphItem(**shape, brushes=brushes, pen=pg.mkPen(None))] if known.any() else []
    ends = np.fmax(layer.y, base)
    if whiskers := whisker_ends(series, chart.log):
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
    """Each sideways bar's value, at its end; inside the bar where there is no room beyond."""

    def __init__(self, x: Floats, y: Floats, texts: list[str], palette: QPalette) -> None:
        super().__init__()
        self._labels, self._palette = (x, y, texts), palette
        self.setZValue(2)

    def draw(self, painter: QPainter, view: QRectF, to_pixels: QTransform) -> None:
        x, y, texts = self._labels
        painter.setPen(ink(self._palette))
        edge = to_pixels.mapRect(view).right()
        for end, middle, text in zip(*pixels(to_pixels, x, y), texts, strict=True):
            width = painter.fontMetrics().horizontalAdvance(text) + 4
            left = end if end + 3 + width <= edge else end - width - 6
            painter.fillRect(QRectF(left + 3, middle - 7, width, 14), self._palette.base())
            painter.drawText(
                QRectF(left + 3, middle - 20, width, 40), Qt.AlignmentFlag.AlignCenter, text
            )
