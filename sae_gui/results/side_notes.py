"""The few figures of the first screen, and the list of what needs attention."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QWidget

from sae_engine.core import Concern, KeyFigure
from sae_gui.widgets.layout import STRETCH, boxed, clear, column, row, scrolled
from sae_gui.widgets.text import button, label, tip, unmarked

_GAP = 6


class SideNotes(QWidget):
    """A narrow column, which scrolls if it must."""

    cure_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.cures: dict[str, QPushButton] = {}
        """By the setting that each leads to."""
        self._notes = column(gap=_GAP)
        self._card: QFrame | None = None
        self._warnings = 0
        self.area = scrolled(column(self._notes, STRETCH))
        self.area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        column(self.area, on=self)

    def display(self, figures: Sequence[KeyFigure], concerns: Sequence[Concern]) -> None:
        """Show these in place of the last."""
        clear(self._notes)
        self.cures = {}
        self._card = _figures_card(figures) if figures else None
        self._warnings = sum(concern.warns for concern in concerns)
        if self._card:
            self._notes.addWidget(self._card)
        for concern in sorted(concerns, key=lambda concern: not concern.warns):
            self._notes.addWidget(self._note(concern))
        self.area.ensurePolished()
        self._arrange()

    def needs(self, width: int) -> int:
        """The height that shows everything at this width."""
        items = (self._notes.itemAt(place) for place in range(self._notes.count()))
        parts = (item.widget() for item in items if item)
        return sum(part.heightForWidth(width) + _GAP for part in parts if part)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """The warnings go above the figures if one of them would be out of sight below."""
        if self._card is None:
            return
        self._notes.removeWidget(self._card)
        items = (self._notes.itemAt(place) for place in range(self._warnings))
        parts = [self._card, *(item.widget() for item in items if item)]
        needed = sum(part.heightForWidth(self.width()) + _GAP for part in parts if part)
        self._notes.insertWidget(self._warnings * (needed - _GAP > self.height()), self._card)

    def _note(self, concern: Concern) -> QFrame:
        words = label(concern.text)
        words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        content = column(words, gap=3)
        content.setContentsMargins(10, 6, 8, 6)
        if concern.cure:
            cure = button(
                unmarked(concern.cure), partial(self.cure_wanted.emit, concern.setting), "cure"
            )
            cure.setAccessibleDescription(concern.text)
            self.cures.setdefault(concern.setting, cure)
            content.addLayout(row(cure, STRETCH))
        note = boxed(content)
        note.setProperty("banner", "warning" if concern.warns else "news")
        note.setToolTip(tip(concern.help))
        return note


def _figures_card(figures: Sequence[KeyFigure]) -> QFrame:
    grid = QGridLayout()
    grid.setContentsMargins(12, 9, 10, 9)
    grid.setHorizontalSpacing(10)
    grid.setVerticalSpacing(8)
    grid.setColumnStretch(1, 1)
    for place, figure in enumerate(figures):
        value, words = label(figure.value, "figure", wrap=False), label(figure.label, "muted")
        for across, part in enumerate((value, words)):
            part.setToolTip(tip(figure.help))
            grid.addWidget(part, place, across)
    return boxed(grid, "card")
