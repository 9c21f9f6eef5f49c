"""Asking which level is the unit, in a table that mixes them."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from sae_engine.importing import Table
from sae_engine.support import listing
from sae_gui.widgets.editors import Choice
from sae_gui.widgets.layout import STRETCH, boxed, clear, column, row, scrolled
from sae_gui.widgets.text import label


class LevelChoices(QWidget):
    """A choice for each column of levels."""

    chosen = Signal(str, object)
    """A header, and the values whose rows are to be the units."""

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[str, Choice] = {}
        self._rows = column(gap=4)
        hint = self.tr(
            "This table gives the same figures at several levels. Which rows are the units?"
        )
        column(scrolled(column(label(hint, "muted"), self._rows, STRETCH, margin=6)), on=self)

    def display(self, table: Table) -> None:
        """Show the table's levels."""
        levels = table.layout.levels
        if list(self.choices) != [level.column for level in levels]:
            clear(self._rows)
            self.choices = {level.column: Choice() for level in levels}
            for name, choice in self.choices.items():
                choice.setMinimumContentsLength(20)
                choice.setAccessibleName(name)
                choice.edited.connect(partial(self.chosen.emit, name))
                self._rows.addWidget(
                    boxed(row(choice, label(self.tr("in “{0}”").format(name), wrap=False), STRETCH))
                )
        for level in levels:
            options = dict.fromkeys(
                [level.finest, *((value,) for value in level.values), level.units]
            )
            self.choices[level.column].display(
                level.units, [(own, listing(own)) for own in options]
            )
