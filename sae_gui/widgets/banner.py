"""A message across the page, with what can be done about it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, Qt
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
        self.buttons = [button("", partial(self._act, place)) for place in range(3)]
        self.action, self.other = self.buttons[:2]
        self._offers: list[Offer] = []
        self._dismiss = button(self.tr("Dismiss"), self.hide, "link")
        layout = row((self.message, 1), *self.buttons, self._dismiss, on=self)
        layout.setContentsMargins(12, 5, 8, 5)
        self._dismiss.setVisible(closable)
        self.hide()

    def say(self, text: str, tone: str = "news", *offers: Offer | None) -> None:
        """Show a message, with up to three buttons, in place of the last one."""
        self._offers = [offer for offer in offers if offer]
        self.message.setText(text)
        for place, action in enumerate(self.buttons):
            action.setText(self._offers[place][0] if place < len(self._offers) else "")
            action.setVisible(place < len(self._offers))
        restyle(self, "banner", tone)
        self.show()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.LanguageChange:
            self._dismiss.setText(self.tr("Dismiss"))
        super().changeEvent(event)

    def _act(self, place: int) -> None:
        self._offers[place][1]()
