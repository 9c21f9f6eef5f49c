"""The frame of the few dialogs there are."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from sae_gui.widgets.layout import STRETCH, Item, chain_tabs, column, row
from sae_gui.widgets.text import button


class Dialog(QDialog):
    """Some content above two buttons. It is deleted when it closes."""

    def __init__(self, parent: QWidget, title: str, accept: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.ok = button(accept, self.accept, "primary")
        self.ok.setDefault(True)

    def arrange(self, *content: Item) -> None:
        """Lay the dialog out."""
        buttons = row(STRETCH, button(self.tr("Cancel"), self.reject), self.ok)
        column(*content, 4, buttons, on=self, gap=10, margin=16)

    def focusNextPrevChild(self, forward: bool) -> bool:
        chain_tabs(self)
        return super().focusNextPrevChild(forward)
