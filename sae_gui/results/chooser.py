"""The choice among a section's charts and tables."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QComboBox, QWidget

from sae_gui.widgets.layout import STRETCH, boxed, clear, row
from sae_gui.widgets.text import button, label, unmarked

_MOST_BUTTONS = 8


class Chooser(QWidget):
    """A row of buttons where they fit, and otherwise a drop-down with Previous and Next."""

    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.current = 0
        self.buttons = QButtonGroup(self)
        self.buttons.idClicked.connect(self.choose)
        self.list = QComboBox()
        self.list.setAccessibleName(self.tr("Plot or table to show"))
        self.list.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.list.setMinimumWidth(200)
        self.list.setMaxVisibleItems(20)
        self.list.activated.connect(self.choose)
        self._place = label(role="muted", wrap=False)
        self._choices: list[str] = []
        self._button_row = row(gap=4)
        self._wide = boxed(row(self._button_row, STRETCH, gap=0))
        back = button(self.tr("Previous"), lambda: self.choose(self.current - 1))
        on = button(self.tr("Next"), lambda: self.choose(self.current + 1))
        self._narrow = boxed(row(self.list, back, on, self._place, STRETCH))
        row(self._wide, self._narrow, on=self, gap=0)

    def set_choices(self, charts: Sequence[str], tables: Sequence[str]) -> None:
        """Offer these titles, staying on the same title if it is there, or else the same place."""
        choices = [self.tr("Plot: {}").format(title) for title in charts]
        choices += [self.tr("Table: {}").format(title) for title in tables]
        if choices == self._choices:
            return
        if self._choices and self._choices[self.current] in choices:
            self.current = choices.index(self._choices[self.current])
        self.current = max(min(self.current, len(choices) - 1), 0)
        self._choices = choices
        self.list.clear()
        self.list.addItems(choices)
        for old in self.buttons.buttons():
            self.buttons.removeButton(old)
        clear(self._button_row)
        titles = choices if charts and tables else [*charts, *tables]
        for place, title in enumerate(titles if len(titles) <= _MOST_BUTTONS else []):
            choice = button(unmarked(title))
            choice.setCheckable(True)
            self.buttons.addButton(choice, place)
            self._button_row.addWidget(choice)
        self._mark_current()
        self._fit()

    def choose(self, place: int) -> None:
        """Make a choice by its place; past either end, the count goes round."""
        self.current = place % len(self._choices)
        self._mark_current()
        self.chosen.emit()

    def minimumSizeHint(self) -> QSize:
        return self._narrow.minimumSizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        needed = sum(choice.sizeHint().width() + 4 for choice in self.buttons.buttons())
        fits = 0 < needed <= self.width()
        self._wide.setVisible(fits)
        self._narrow.setVisible(not fits)

    def _mark_current(self) -> None:
        self.list.setCurrentIndex(self.current)
        self._place.setText(self.tr("{} of {}").format(self.current + 1, len(self._choices)))
        if choice := self.buttons.button(self.current):
            choice.setChecked(True)
