"""Rows, columns and scrolling areas, each in one call."""

from functools import cmp_to_key
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

STRETCH = None
Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | int | None
"""A widget or layout, one with its stretch factor, a gap in pixels, or `STRETCH`."""


def row(*items: Item, on: QWidget | None = None, gap: int = 8, margin: int = 0) -> QBoxLayout:
    """Items side by side."""
    return _fill(QHBoxLayout(on) if on else QHBoxLayout(), items, gap, margin)


def column(*items: Item, on: QWidget | None = None, gap: int = 8, margin: int = 0) -> QBoxLayout:
    """Items one above the other."""
    return _fill(QVBoxLayout(on) if on else QVBoxLayout(), items, gap, margin)


def boxed(layout: QLayout, name: str = "") -> QFrame:
    """A layout as a widget, which the style sheet may know by `name`."""
    frame = QFrame()
    frame.setObjectName(name)
    frame.setLayout(layout)
    return frame


def scrolled(layout: QLayout, width: int = 0, parent: QWidget | None = None) -> QScrollArea:
    """A layout that scrolls when the window is too low for it."""
    area, frame = QScrollArea(parent), QFrame()
    frame.setObjectName("clear")
    area.setObjectName("clear")
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidgetResizable(True)
    area.setWidget(frame)
    frame.setLayout(layout)  # Last, because each change of parent styles all the contents again.
    if width:
        area.setFixedWidth(width)
    return area


def clear(layout: QLayout) -> None:
    """Delete the widgets of a layout."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def chain_tabs(root: QWidget) -> None:
    """Make Tab visit the widgets on show under `root` in reading order."""
    for first, second in pairwise(_tab_stops(root)):
        QWidget.setTabOrder(first, second)


def _tab_stops(widget: QWidget) -> list[QWidget]:
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
        return [widget]
    children = [child for child in widget.children() if isinstance(child, QWidget)]
    shown = [child for child in children if child.isVisible() and not child.isWindow()]
    shown.sort(key=cmp_to_key(_reading_order))
    return [stop for child in shown for stop in _tab_stops(child)]


def _reading_order(first: QWidget, second: QWidget) -> int:
    one, other = first.geometry(), second.geometry()
    side_by_side = one.right() < other.left() or other.right() < one.left()
    level = one.top() <= other.bottom() and other.top() <= one.bottom()
    return one.left() - other.left() if side_by_side and level else one.top() - other.top()


def _fill(layout: QBoxLayout, items: tuple[Item, ...], gap: int, margin: int) -> QBoxLayout:
    layout.setSpacing(gap)
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        content, stretch = item if isinstance(item, tuple) else (item, 0)
        if content is None:
            layout.addStretch(1)
        elif isinstance(content, int):
            layout.addSpacing(content)
        elif isinstance(content, QLayout):
            layout.addLayout(content, stretch)
        else:
            layout.addWidget(content, stretch)
    return layout
