"""Following the palette, and translating outside a widget."""

from PySide6.QtCore import QCoreApplication, QEvent, QTimer
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QWidget

from sae_engine.export import blend


def tr(text: str) -> str:
    """The text in the user's language."""
    return QCoreApplication.translate("results", text)


def is_dark(palette: QPalette) -> bool:
    """Whether the page is dark."""
    return palette.base().color().lightness() < 128


def ink(palette: QPalette, strength: float = 1) -> QColor:
    """The colour of text, or one that lies part of the way to it from the page's."""
    return QColor(blend(palette.base().color().name(), palette.text().color().name(), strength))


class Themed(QWidget):
    """A widget that colours its content itself, and does so again when the palette changes."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._recolouring = QTimer(self, singleShot=True)
        self._recolouring.timeout.connect(self.recolour)

    def recolour(self) -> None:
        """Draw the content in the present palette's colours."""
        raise NotImplementedError

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._recolouring.start()  # A new theme arrives as several changes.
        super().changeEvent(event)
