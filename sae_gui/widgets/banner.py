"""A message across the page, with at most one thing to do about it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from sae_gui.widgets.layout import row
from sae_gui.widgets.text import button, label, restyle

Offer = tuple[str, Callable[[], object]]
"""The words of a button, and what it does."""


class Banner(QFrame):
    """Takes the place of a dialog. Its tone is `news`, `warning` or `problem`."""

    def __init__(self, closable: bool = True) -> None:
        super().__init__()
        self.message = label()
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.action = button("", self._act)
        self._offer: Offer | None = None
        dismiss = button(self.tr("Dismiss"), self.hide, "link")
        layout = row((self.message, 1), self.action, dismiss, on=self)
        layout.setContentsMargins(12, 5, 8, 5)
        dismiss.setVisible(closable)
        self.hide()

    def say(self, text: str, tone: str = "news", offer: Offer | None = None) -> None:
        """Show a message in place of the last one."""
        self._offer = offer
        self.message.setText(text)
        self.action.setText(offer[0] if offer else "")
        self.action.setVisible(offer is not None)
        restyle(self, "banner", tone)
        self.show()

    def _act(self) -> None:
        if self._offer:
            self._offer[1]()
