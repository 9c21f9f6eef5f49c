"""Painting maps: the parts that the window and paper share, and a whole map for paper."""

from collections.abc import Sequence

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from sae_engine.core import AreaMap, Plane
from sae_engine.export import (
    BORDER,
    HATCH_INKS,
    NAME_SCALE,
    OUTLINE,
    Fill,
    Name,
    ink_on,
    map_layout,
)
from sae_engine.support import Floats

_HATCH_GAP, _HATCH_WIDTH = 3.2, 0.5
_SLOPES = {"slanted": (-1,), "crossed": (-1, 1), "level": (0,)}
_TYPE_SIZE = 64
"""Text is set so large and scaled down, so that no rounding to pixels spoils its spacing."""


def paint_map(painter: QPainter, box: QRectF, chart: AreaMap, font: QFont) -> None:
    """Draw a map and its legend in a box, as vectors, for white paper. The units are points."""
    size = font.pixelSize() if font.pixelSize() > 0 else font.pointSizeF()
    large = QFont(font)
    large.setPixelSize(_TYPE_SIZE)
    metrics, scale = QFontMetricsF(large), size / _TYPE_SIZE
    layout = map_layout(
        chart, box.width(), box.height(), size, lambda text: scale * metrics.horizontalAdvance(text)
    )
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(box.topLeft())
    fills, border = layout.key.fills, line_pen(BORDER, layout.border_width)
    for area, place in enumerate(layout.key.of_area.tolist()):
        paint_area(painter, path_of(layout.areas, area), fills[place], border)
    outline = line_pen(OUTLINE, layout.outline_width)
    if outlines := layout.outlines:
        for area in range(len(outlines.labels)):
            painter.strokePath(path_of(outlines, area), outline)
    painter.setFont(large)
    for name in layout.names:
        paint_name(painter, name, fills[layout.key.of_area[name.area]], NAME_SCALE * scale)
    for line in layout.legend:
        if line.sample:
            sample = QPainterPath()
            sample.addRect(QRectF(*line.sample))
            if line.fill:
                paint_area(painter, sample, line.fill, line_pen(BORDER, 0.4))
            else:
                painter.strokePath(sample, outline)
        large.setBold(line.bold)
        painter.setFont(large)
        _write(painter, QRectF(*line.frame), [line.words], "#000000", scale, centred=False)
    painter.restore()


def path_of(plane: Plane, area: int) -> QPainterPath:
    """An area with its holes."""
    path = QPainterPath()
    for ring in plane.rings_of(area):
        path.addPolygon(polygon_of(ring))
        path.closeSubpath()
    return path


def polygon_of(points: Floats) -> QPolygonF:
    """Points copied at once, and not one by one."""
    polygon = create_qpolygonf(len(points))
    ndarray_from_qpolygonf(polygon)[:] = points
    return polygon


def line_pen(colour: str | QColor, width: float) -> QPen:
    """A pen that leaves no spikes at corners."""
    pen = QPen(QColor(colour), width)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    return pen


def paint_area(painter: QPainter, path: QPainterPath, fill: Fill, border: QPen) -> None:
    """Fill an area, and draw its border."""
    painter.fillPath(path, QColor(fill.colour))
    if fill.hatch:
        painter.save()
        painter.setClipPath(path, Qt.ClipOperation.IntersectClip)
        painter.setPen(QPen(QColor(HATCH_INKS[fill.hatch]), _HATCH_WIDTH))
        painter.drawLines(hatch_lines(path.boundingRect(), fill.hatch, _HATCH_GAP))
        painter.restore()
    painter.strokePath(path, border)


def hatch_lines(box: QRectF, hatch: str, gap: float) -> list[QLineF]:
    """Lines that cover a box, and run on unbroken into those of any other box."""
    lines, left, right = [], box.left() - gap, box.right() + gap
    for slope in _SLOPES[hatch]:
        step = gap * len(_SLOPES[hatch]) ** 0.5 * (1.4 if slope else 1)
        ends = [y - slope * x for x in (left, right) for y in (box.top(), box.bottom())]
        starts = np.arange(np.floor(min(ends) / step), max(ends) / step + 1) * step
        lines += [QLineF(left, y + slope * left, right, y + slope * right) for y in starts.tolist()]
    return lines


def paint_name(painter: QPainter, name: Name, fill: Fill, scale: float = 1) -> None:
    """Write an area's name, on a patch of plain ground where the area is hatched."""
    frame = QRectF(*name.frame)
    if fill.hatch:
        painter.fillRect(frame.adjusted(-1, 0, 1, 0), QColor(fill.colour))
    _write(painter, frame, name.lines, ink_on(fill.colour), scale)


def _write(
    painter: QPainter,
    frame: QRectF,
    lines: Sequence[str],
    ink: str,
    scale: float,
    centred: bool = True,
) -> None:
    side = Qt.AlignmentFlag.AlignHCenter if centred else Qt.AlignmentFlag.AlignLeft
    flags = side | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
    width, height = frame.width() / scale, frame.height() / scale / len(lines)
    painter.save()
    painter.setPen(QColor(ink))
    painter.translate(frame.topLeft())
    painter.scale(scale, scale)
    for row, line in enumerate(lines):
        painter.drawText(QRectF(0, row * height, width, height), flags, line)
    painter.restore()
