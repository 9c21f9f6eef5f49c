"""Labels and buttons that show any text as it is, never as HTML."""

import html
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QPushButton, QSizePolicy, QWidget


def label(text: str = "", role: str = "", wrap: bool = True) -> QLabel:
    """A plain-text label in one of the style sheet's roles."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    if wrap:
        widget.setMinimumWidth(1)
    return widget


def button(text: str, pressed: Callable[[], object] | None = None, role: str = "") -> QPushButton:
    """A push button that also answers to Enter."""
    widget = QPushButton(text)
    widget.setProperty("role", role)
    widget.setAutoDefault(True)
    if role == "link":
        widget.setCursor(Qt.CursorShape.PointingHandCursor)
        widget.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
    if pressed:
        widget.clicked.connect(lambda: pressed())
    return widget


def show_text(widget: QLabel, text: str) -> None:
    """Set a label's text, and hide the label when there is none."""
    widget.setText(text)
    widget.setVisible(bool(text))


def tip(text: str) -> str:
    """Text made safe for a tooltip, which then also wraps."""
    return f'<p style="white-space:pre-wrap">{html.escape(text)}</p>' if text else ""


def unmarked(text: str) -> str:
    """Text made safe for a button, tab or menu, where `&` would mark a shortcut."""
    return text.replace("&", "&&")


def restyle(widget: QWidget, name: str, value: str) -> None:
    """Change a property that the style sheet reads."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class OneLine(QLabel):
    """A label that ends in an ellipsis, rather than widen the window."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(" ".join(text.splitlines()))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)
