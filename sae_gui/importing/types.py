"""The type of each column, to see and to change."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from sae_engine.importing import TYPES, Table
from sae_engine.support import tr
from sae_gui.widgets.editors import Choice
from sae_gui.widgets.layout import STRETCH, clear, column, scrolled
from sae_gui.widgets.text import OneLine

_ACROSS = 2


class TypeChoices(QWidget):
    """A choice for each column, made only once it can be seen."""

    chosen = Signal(str, str)
    """A header, and a key of `TYPES`."""

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[str, Choice] = {}
        self._table: Table | None = None
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(4)
        column(scrolled(column(self._grid, STRETCH, margin=6)), on=self)

    def display(self, table: Table) -> None:
        """Show a table's types."""
        self._table = table
        if not self.isVisible():
            return
        if tuple(self.choices) != table.columns:
            self._build(table)
        for name, choice in self.choices.items():
            choice.display(table.type_of(name))

    def showEvent(self, event: QShowEvent) -> None:
        if self._table is not None:
            self.display(self._table)

    def _build(self, table: Table) -> None:
        clear(self._grid)
        types = [(kind, tr(words)) for kind, words in TYPES.items()]
        self.choices = {name: Choice(types) for name in table.columns}
        for place, (name, choice) in enumerate(self.choices.items()):
            line, across = divmod(place, _ACROSS)
            words = OneLine(": ".join(filter(None, (name, table.description(name)))))
            words.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            choice.setMinimumContentsLength(9)
            choice.setAccessibleName(self.tr("Type of {0}").format(name))
            choice.edited.connect(partial(self.chosen.emit, name))
            self._grid.addWidget(words, line, 2 * across)
            self._grid.addWidget(choice, line, 2 * across + 1)
            self._grid.setColumnStretch(2 * across, 1)
