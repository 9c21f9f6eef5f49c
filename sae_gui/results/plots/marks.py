"""Plot items that work in pixels, so that their cost follows what is in view."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap, QTransform

from sae_engine.support import Floats

_SYMBOLS = {"circle": "o", "square": "s", "triangle": "t1", "diamond": "d", "plus": "+"}
_SCALES = {"square": 0.85, "circle": 1.0}
_SHARPNESS = 2
_MOST_SYMBOLS = 5_000


def sample(size: int, draw: Callable[[QPainter], object]) -> QPixmap:
    """A small square picture, drawn about its centre."""
    picture = QPixmap(size * _SHARPNESS, size * _SHARPNESS)
    picture.setDevicePixelRatio(_SHARPNESS)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(size / 2, size / 2)
        draw(painter)
    return picture


def symbol_sample(symbol: str, colour: str, size: float, edge: str | None = None) -> QPixmap:
    """One of the palette's symbols."""
    pen, brush = pg.mkPen(edge or colour, width=1), pg.mkBrush(colour)
    name, scaled = _SYMBOLS.get(symbol, symbol), size * _SCALES.get(symbol, 1.15)
    return sample(round(size * 1.2) + 4, lambda p: drawSymbol(p, name, scaled, pen, brush))


class PixelItem(pg.GraphicsObject):
    """An item that fills the view, and draws only what lies in it."""

    def draw(self, painter: QPainter, view: QRectF, to_pixels: QTransform) -> None:
        """Paint in pixels the part of the data that lies in `view`."""
        raise NotImplementedError

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_pixels = painter.worldTransform()
        painter.setWorldTransform(QTransform())
        self.draw(painter, self.boundingRect(), to_pixels)


def pixels(transform: QTransform, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Where points fall on the screen."""
    return x * transform.m11() + transform.dx(), y * transform.m22() + transform.dy()


def draw_lines(painter: QPainter, *ends: Floats) -> None:
    """Draw lines from their starts' x and y and their ends' x and y."""
    if len(ends[0]):
        painter.drawLines([QLineF(*line) for line in np.column_stack(ends).tolist()])


class Level(PixelItem):
    """A line right across the plot at one value, over the data."""

    def __init__(self, value: float, pen: QPen, upright: bool) -> None:
        super().__init__()
        self._value, self._pen, self._upright = value, pen, upright
        self.setZValue(1)

    def draw(self, painter: QPainter, view: QRectF, to_pixels: QTransform) -> None:
        line = QLineF(view.left(), self._value, view.right(), self._value)
        if self._upright:
            line = QLineF(self._value, view.top(), self._value, view.bottom())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(self._pen)
        painter.drawLine(to_pixels.map(line))


class Marks(PixelItem):
    """The points of a series, with any whiskers. Symbols shrink as they crowd, and end as dots."""

    most_in_view = np.inf

    def __init__(self, x: Floats, y: Floats, symbol: str, colour: str, crowd: int = 1) -> None:
        super().__init__()
        self.across, self.up, self.symbol, self.colour = x, y, symbol, colour
        self.whiskers: tuple[Floats, Floats] | None = None
        self.edge: str | None = None
        self._crowd = crowd

    def size_for(self, count: int, to_pixels: QTransform) -> float:
        """The size of a symbol, when so many of all series are in view."""
        return 9 if count <= 120 else 7 if count <= 500 else 5 if count <= 2_000 else 4

    def draw(self, painter: QPainter, view: QRectF, to_pixels: QTransform) -> None:
        within = (self.across >= view.left()) & (self.across <= view.right())
        inside = within & (self.up >= view.top()) & (self.up <= view.bottom())
        count = int(inside.sum()) * self._crowd
        if self.whiskers and within.any():
            ends = [np.clip(end[within], view.top(), view.bottom()) for end in self.whiskers]
            self._draw_whiskers(painter, to_pixels, self.across[within], *ends)
        if not 0 < count <= self.most_in_view:
            return
        x, y = pixels(to_pixels, self.across[inside], self.up[inside])
        if count > _MOST_SYMBOLS:
            self._draw_dots(painter, x, y)
            return
        stamp = symbol_sample(self.symbol, self.colour, self.size_for(count, to_pixels), self.edge)
        half = stamp.width() / _SHARPNESS / 2
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        for left, top in zip((x - half).tolist(), (y - half).tolist(), strict=True):
            painter.drawPixmap(QPointF(left, top), stamp)

    def _draw_dots(self, painter: QPainter, x: Floats, y: Floats) -> None:
        """Set pixels in a picture: far quicker than drawing as many points."""
        left, top = int(x.min()), int(y.min())
        across, down = (x - left).astype(np.intp), (y - top).astype(np.intp)
        size = 2 if len(x) * self._crowd > 4 * _MOST_SYMBOLS else 3
        picture = np.zeros((down.max() + size, across.max() + size), dtype=np.uint32)
        for right, lower in np.ndindex(size, size):
            picture[down + lower, across + right] = QColor(self.colour).rgba()
        layout = pg.QtGui.QImage.Format.Format_ARGB32_Premultiplied
        painter.drawImage(left - 1, top - 1, pg.functions.ndarray_to_qimage(picture, layout))

    def _draw_whiskers(
        self, painter: QPainter, to_pixels: QTransform, x: Floats, lower: Floats, upper: Floats
    ) -> None:
        """Whiskers that fall in one column of pixels are drawn as one."""
        across = np.floor(pixels(to_pixels, x, lower)[0]) + 0.5
        starts = np.flatnonzero(np.diff(across, prepend=-np.inf))
        low = pixels(to_pixels, x, np.fmin.reduceat(lower, starts))[1]
        high = pixels(to_pixels, x, np.fmax.reduceat(upper, starts))[1]
        known, few = np.isfinite(low + high), len(x) * self._crowd <= 150
        colour = QColor(self.colour)
        colour.setAlphaF(1 if few else 0.45)
        painter.setPen(QPen(colour, 2 if few else 1))
        across = across[starts][known]
        draw_lines(painter, across, low[known], across, high[known])
