"""A link that stands for settings which a newcomer need not see."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from sae_gui.widgets.layout import STRETCH, row
from sae_gui.widgets.text import button


class Fold(QWidget):
    """Once opened it stays open, so that no setting vanishes under the hand that resets it."""

    opened = Signal()

    def __init__(self, words: str) -> None:
        super().__init__()
        self.is_open = False
        self.link = button(words, self._open, "link")
        row(self.link, STRETCH, on=self)

    def display(self, needed: bool, offered: bool = True) -> bool:
        """Whether its settings are on show. They open by themselves when they are `needed`."""
        self.is_open |= needed
        self.setVisible(offered and not self.is_open)
        return offered and self.is_open

    def shut(self) -> None:
        """Fold the settings away again."""
        self.is_open = False

    def _open(self) -> None:
        self.is_open = True
        self.opened.emit()
