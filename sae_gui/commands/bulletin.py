"""Showing the bulletin, or the sampling plan."""

from PySide6.QtCore import QObject

from sae_gui.commands.context import Context


class Bulletins(QObject):
    """Opens the preview."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context = context

    @property
    def available(self) -> bool:
        """Whether the results on show have one."""
        return True

    def show(self) -> None:
        """Open the preview."""
