"""Opening a boundary file for the open study."""

from pathlib import Path

from PySide6.QtCore import QObject

from sae_gui.commands.context import Context


class Boundaries(QObject):
    """Reads the boundaries on the worker, and puts them in the study."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context = context

    def choose(self) -> None:
        """Ask for a boundary file."""

    def open(self, path: Path) -> None:
        """Read a boundary file."""
