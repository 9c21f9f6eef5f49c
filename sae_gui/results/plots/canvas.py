"""The plot itself: axes, zooming by mouse and keyboard, and values under the mouse."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPalette, QResizeEvent, QWheelEvent

from sae_gui.results.look import ink
from sae_gui.results.plots.axis import RIGHT_MARGIN, Axis
from sae_gui.results.plots.drawing import Drawing, Pointer
from sae_gui.widgets.text import label

_MARGINS = 4, 10, RIGHT_MARGIN, 4
_NEAREST = 1 / 400
"""The least share of a map that the view may span."""
_Key = Qt.Key
_ZOOMS = {_Key.Key_Plus: 0.5, _Key.Key_Equal: 0.5, _Key.Key_Minus: 2.0}
_MOVES = {
    _Key.Key_Left: (-1, 0),
    _Key.Key_Right: (1, 0),
    _Key.Key_Up: (0, 1),
    _Key.Key_Down: (0, -1),
}


class _Box(pg.ViewBox):
    """Over the plot, the wheel zooms the chart's chosen axes; over an axis, that axis."""

    only_axis: int | None = None
    land: list[list[float]] | None = None
    """The ends of a map, across and down. The usual limits would stretch it, or cut it off."""

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        super().wheelEvent(event, self.only_axis if axis is None else axis)

    def updateViewRange(self, *arguments: Any, **named: Any) -> None:
        if self.land and self.width() > 0 < self.height():
            self.state["targetRange"] = self._on_land(self.state["targetRange"], self.land)
            arguments, named = (), {}
        super().updateViewRange(*arguments, **named)

    def _on_land(self, wanted: list[list[float]], land: list[list[float]]) -> list[list[float]]:
        sides = self.width(), self.height()
        pixel, whole = (
            max((high - low) / side for (low, high), side in zip(ends, sides, strict=True))
            for ends in (wanted, land)
        )
        if pixel >= whole * (1 - 1e-9):
            return [[*ends] for ends in land]
        kept = []
        for (start, end), (low, high), side in zip(wanted, land, sides, strict=True):
            half, middle = side * max(pixel, _NEAREST * whole) / 2, (low + high) / 2
            slack = max((high - low) / 2 - half, 0)
            middle = min(max((start + end) / 2, middle - slack), middle + slack)
            kept.append([middle - half, middle + half])
        return kept


class Canvas(pg.PlotWidget):
    """Shows one drawing at a time."""

    zoom_changed = Signal()

    def __init__(self) -> None:
        self.drawing: Drawing | None = None
        self.box, self.axes = _Box(enableMenu=False), (Axis("bottom"), Axis("left"))
        sides = {"bottom": self.axes[0], "left": self.axes[1]}
        super().__init__(viewBox=self.box, axisItems=sides, enableMenu=False)
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(*_MARGINS)
        self.box.disableAutoRange()
        self.box.sigRangeChanged.connect(self._fit_axes)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.readout = label(wrap=False)
        self.readout.setParent(self)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()

    def show_drawing(self, drawing: Drawing | None, palette: QPalette) -> None:
        """Replace what is shown."""
        self.drawing = None
        self.readout.hide()
        self.plotItem.clear()
        self.plotItem.setVisible(drawing is not None)
        self.setBackground(palette.base().color())
        if drawing is None:
            return
        self.readout.setStyleSheet(
            f"color: {ink(palette).name()}; background: {ink(palette, 0.05).name()};"
            f"border: 1px solid {ink(palette, 0.45).name()}; padding: 4px;"
        )
        self.box.invertY(drawing.is_land or drawing.y.names is not None)
        ends = [[scale.low, scale.high] for scale in (drawing.x, drawing.y)]
        self.box.land = ends if drawing.is_land else None
        self.box.setAspectLocked(drawing.is_land)
        self.plotItem.layout.setContentsMargins(*(4,) * 4 if drawing.is_land else _MARGINS)
        self.box.only_axis = None if drawing.x.zooms == drawing.y.zooms else int(drawing.y.zooms)
        for axis, scale, name in zip(self.axes, (drawing.x, drawing.y), "xy", strict=True):
            axis.set_scale(scale, self.font(), ink(palette, 0.85), ink(palette, 0.35))
            axis.setZValue(-1_000)
            least = (scale.high - scale.low) * 1e-6 if scale.names is None else 1
            limits = {
                f"{name}Min": scale.low,
                f"{name}Max": scale.high,
                f"min{name.upper()}Range": least,
            }
            self.box.setLimits(**dict.fromkeys(limits) if drawing.is_land else limits)
            self.plotItem.showAxis(axis.orientation, not drawing.is_land)
        for item in drawing.items:
            self.plotItem.addItem(item, ignoreBounds=True)
        self.setMinimumHeight(max(drawing.least_rows * (self.fontMetrics().height() - 1) + 90, 140))
        self.drawing = drawing
        self.reset_zoom()
        self._fit_axes()

    def can_zoom(self) -> bool:
        """Whether there is anything to gain by zooming."""
        return self.drawing is not None and (self.drawing.x.zooms or self.drawing.y.zooms)

    def is_zoomed(self) -> bool:
        """Whether part of the plot is out of view."""
        if not self.drawing:
            return False
        return any(
            max(low - scale.low, scale.high - high) > 1e-6 * (scale.high - scale.low)
            for scale, (low, high) in zip(
                (self.drawing.x, self.drawing.y), self.box.viewRange(), strict=True
            )
        )

    def zoom(self, factor: float) -> None:
        """Show a smaller (below 1) or a larger part of the plot."""
        if self.drawing and self.can_zoom():
            self.box.scaleBy(
                [factor if each.zooms else 1 for each in (self.drawing.x, self.drawing.y)]
            )

    def reset_zoom(self) -> None:
        """Show the whole plot."""
        if drawing := self.drawing:
            x, y = (drawing.x.low, drawing.x.high), (drawing.y.low, drawing.y.high)
            self.box.setRange(xRange=x, yRange=y, padding=0)

    def describe(self, position: QPoint) -> str:
        """What lies at a place in the widget."""
        place = self.mapToScene(position)
        if not self.drawing or not self.box.sceneBoundingRect().contains(place):
            return ""
        point: QPointF = self.box.mapSceneToView(place)
        return self.drawing.describe(Pointer(point.x(), point.y(), *self.box.viewPixelSize()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        at = event.position().toPoint()
        text = "" if event.buttons() else self.describe(at)
        self.readout.setText(text)
        self.readout.adjustSize()
        size, seen = self.readout.size(), self.viewport().visibleRegion().boundingRect()
        left = (
            at.x() + 14 if at.x() + 14 + size.width() < seen.right() else at.x() - 10 - size.width()
        )
        self.readout.move(max(left, 0), min(at.y() + 14, seen.bottom() - size.height()))
        self.readout.setVisible(bool(text))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_zoom()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.readout.hide()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.readout.hide()
        if self.can_zoom():
            super().wheelEvent(event)
        else:
            event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = _Key(event.key())
        if key in _ZOOMS:
            self.zoom(_ZOOMS[key])
        elif key in (_Key.Key_Home, _Key.Key_0):
            self.reset_zoom()
        elif key in _MOVES and self.can_zoom():
            view, (right, up) = self.box.viewRect(), _MOVES[key]
            up *= -1 if self.box.yInverted() else 1
            self.box.translateBy(x=right * view.width() / 4, y=up * view.height() / 4)
        else:
            event.ignore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_axes()

    def _fit_axes(self) -> None:
        if self.drawing and not self.drawing.is_land:
            for axis, span in zip(self.axes[::-1], self.box.viewRange()[::-1], strict=True):
                axis.range = span
                axis.fit(self.size())
                self.plotItem.layout.activate()
        if self.drawing:
            self.zoom_changed.emit()
