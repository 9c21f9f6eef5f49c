"""A map of the domains on the canvas."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPainterPath,
    QPalette,
    QPen,
    QTransform,
)

from sae_engine.core import AreaMap, Plane
from sae_engine.export import (
    BORDER,
    HATCH_INKS,
    NAME_SCALE,
    OUTLINE,
    Fill,
    Frame,
    area_words,
    map_key,
    map_note,
    placed_names,
)
from sae_engine.support import Floats
from sae_gui.results.look import ink, is_dark
from sae_gui.results.plots.area_painting import line_pen, paint_name, path_of, polygon_of
from sae_gui.results.plots.drawing import Drawing, Entry, Pointer, Scale
from sae_gui.results.plots.marks import sample
from sae_gui.results.plots.progressive import ProgressiveItem

_MARGIN = 0.02
_LINE_PIECE = 100
"""Points in a piece of outline; a wide pen is slow on a long line."""
_PATTERNS = {
    "slanted": Qt.BrushStyle.BDiagPattern,
    "crossed": Qt.BrushStyle.DiagCrossPattern,
    "level": Qt.BrushStyle.HorPattern,
}
_ON_DARK = {"slanted": 0.9, "crossed": 0.3, "level": 0.55}
_SECONDS_AN_AREA = 1e-4
_SMOOTH = QPainter.RenderHint.Antialiasing


def draw_areas(chart: AreaMap, palette: QPalette, font: QFont) -> Drawing:
    """The land to scale, with a legend that is headed by what the values are."""
    land = Land(chart, palette, font)
    legend = [Entry(chart.value_label, sample(16, lambda _: None), [], heading=True)]
    legend += [Entry(f.words, sample(16, partial(land.paint_sample, f)), []) for f in land.fills]
    if chart.outlines:
        legend.append(Entry(chart.outline_label, sample(16, partial(land.paint_sample, None)), []))
    x, y = (Scale("", -_MARGIN, side + _MARGIN) for side in (chart.aspect, 1))
    return Drawing(x, y, land.describe, [land], legend, note=map_note(chart), is_land=True)


class Land(ProgressiveItem):
    """The areas, then the outlines of the larger ones, then the names."""

    def __init__(self, chart: AreaMap, palette: QPalette, font: QFont) -> None:
        ground = palette.base().color()
        super().__init__(QRectF(0, 0, chart.aspect, 1), ground, _SECONDS_AN_AREA * len(chart.names))
        self._chart, self._plane, key = chart, chart.shapes.plane, map_key(chart)
        self.fills = [f._replace(colour=ground.name()) if f.hatch else f for f in key.fills]
        self._classes: list[int] = key.of_area.tolist()
        self._boxes = _boxes(self._plane)
        self._paths: dict[int, QPainterPath] = {}
        self._outlines = chart.outlines.on_plane_of(chart.shapes) if chart.outlines else None
        self._font = QFont(font)
        self._font.setPointSizeF(NAME_SCALE * font.pointSizeF())
        self._casing = ink(palette, 0.8) if is_dark(palette) else None
        self._hatches = {
            name: QBrush(
                ink(palette, _ON_DARK[name]) if self._casing else HATCH_INKS[name], pattern
            )
            for name, pattern in _PATTERNS.items()
        }

    def describe(self, pointer: Pointer) -> str:
        """The name and value of the area under the mouse."""
        point = QPointF(pointer.x, pointer.y)
        near = self._areas_in(QRectF(point, point))
        area = next((area for area in reversed(near) if self._path(area).contains(point)), None)
        return "" if area is None else area_words(self._chart, area)

    def paint_sample(self, fill: Fill | None, painter: QPainter) -> None:
        """A fill for the legend; or, with none, an outline."""
        square = QPainterPath()
        square.addRect(QRectF(-6.5, -6.5, 13, 13))
        if fill:
            self._paint_area(painter, square, fill, QPen(QColor(BORDER), 1))
        for pen in () if fill else self._outline_pens(1.8):
            painter.strokePath(square, pen)

    def steps(self, painter: QPainter, view: QRectF, to_pixels: QTransform) -> Iterator[None]:
        scale = to_pixels.m11()
        across = scale * (self._plane.width / len(self._classes)) ** 0.5
        border = QPen(QColor(BORDER), 0)
        faint = border.color()
        faint.setAlphaF(min(max(across / 40, 0.15), 1))
        border.setColor(faint)
        for area in self._areas_in(view):
            painter.setRenderHint(_SMOOTH)
            path = to_pixels.map(self._path(area))
            self._paint_area(painter, path, self.fills[self._classes[area]], border)
            yield
        for pen in self._outline_pens(min(max(across / 20, 1), 1.8)):
            for piece in _pieces(self._outlines, view):
                painter.setRenderHint(_SMOOTH)
                painter.setPen(pen)
                painter.drawPolyline(to_pixels.map(polygon_of(piece)))
                yield
        metrics, seen = QFontMetricsF(self._font), Frame(*to_pixels.mapRect(view).getRect())  # type: ignore[misc]
        labels = self._plane.labels * scale + (to_pixels.dx(), to_pixels.dy(), 0, 0)
        names, measure = self._chart.names, metrics.horizontalAdvance
        for name in placed_names(names, labels, seen, measure, 0.9 * metrics.height()):
            yield
            painter.setFont(self._font)
            paint_name(painter, name, self.fills[self._classes[name.area]])

    def _paint_area(self, painter: QPainter, path: QPainterPath, fill: Fill, border: QPen) -> None:
        painter.fillPath(path, QColor(fill.colour))
        if fill.hatch:
            painter.fillPath(path, self._hatches[fill.hatch])
        painter.strokePath(path, border)

    def _outline_pens(self, width: float) -> list[QPen]:
        """Black; on a dark page, with a light edge."""
        casing = [line_pen(self._casing, 1.9 * width)] if self._casing else []
        return [*casing, line_pen(OUTLINE, width)]

    def _areas_in(self, view: QRectF) -> list[int]:
        return np.flatnonzero(_meets(self._boxes[:, :2], self._boxes[:, 2:], view)).tolist()

    def _path(self, area: int) -> QPainterPath:
        if area not in self._paths:
            self._paths[area] = path_of(self._plane, area)
        return self._paths[area]


def _boxes(plane: Plane) -> Floats:
    """Each area's left, top, right and bottom; NaN for one without points."""
    starts = plane.rings[plane.areas]
    present, boxes = np.diff(starts) > 0, np.full((len(starts) - 1, 4), np.nan)
    ends = (end.reduceat(plane.points, starts[:-1][present]) for end in (np.minimum, np.maximum))
    boxes[present] = np.hstack([*ends])
    return boxes


def _meets(low: Floats, high: Floats, view: QRectF) -> Any:
    return ((low <= (view.right(), view.bottom())) & (high >= (view.left(), view.top()))).all(
        axis=-1
    )


def _pieces(outlines: Plane | None, view: QRectF) -> Iterator[Floats]:
    for area in range(len(outlines.labels)) if outlines else ():
        for ring in outlines.rings_of(area) if outlines else ():
            for start in range(0, len(ring) - 1, _LINE_PIECE):
                piece = ring[start : start + _LINE_PIECE + 1]
                if _meets(piece.min(axis=0), piece.max(axis=0), view):
                    yield piece
