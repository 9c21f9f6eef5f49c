"""What stands round the first screen's plot: a few figures, and what the reader should know."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QFrame, QLabel, QPushButton, QWidget

from sae_engine.core import Concern, KeyFigure
from sae_gui.widgets.layout import STRETCH, boxed, clear, column, row, scrolled
from sae_gui.widgets.text import button, label, tip, unmarked

_SLACK = 55
"""A tile's margins, and the room that is lost where a line breaks."""


class KeyFigures(QWidget):
    """A strip of tiles. In a narrow window, each has its words under its figure."""

    def __init__(self) -> None:
        super().__init__()
        self._strip = row(on=self, gap=6)
        self._tiles: list[tuple[QBoxLayout, QLabel, QLabel]] = []

    def display(self, figures: Sequence[KeyFigure]) -> None:
        """Show these in place of the last."""
        clear(self._strip)
        self._tiles = []
        for figure in figures:
            value, words = label(figure.value, "figure", wrap=False), label(figure.label, "muted")
            content = row(value, (words, 1))
            content.setContentsMargins(12, 4, 8, 4)
            tile = boxed(content, "card")
            tile.setMinimumHeight(40)
            tile.setToolTip(tip(figure.help))
            self._strip.addWidget(tile)
            tile.ensurePolished()
            self._tiles.append((content, value, words))
        self.setVisible(bool(figures))

    def fit(self, width: int) -> None:
        """Share out this width so that the words take two lines, if they can."""
        sizes = [
            (value.sizeHint().width(), words.fontMetrics().horizontalAdvance(words.text()) // 2)
            for _, value, words in self._tiles
        ]
        beside = sum(sum(size) + _SLACK for size in sizes) <= width
        ways = QBoxLayout.Direction
        for place, ((content, _, _), size) in enumerate(zip(self._tiles, sizes, strict=True)):
            content.setDirection(ways.LeftToRight if beside else ways.TopToBottom)
            content.setSpacing(9 * beside)
            self._strip.setStretch(place, (sum(size) if beside else max(size)) + _SLACK)


class Notes(QWidget):
    """One concern under another, scrolling if they must."""

    cure_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.cures: dict[str, QPushButton] = {}
        """By the setting that each leads to."""
        self._notes = column(gap=3)
        self._parts: list[QWidget] = []
        self.area = scrolled(column(self._notes, STRETCH, gap=0))
        self.area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        column(self.area, on=self)

    def display(self, concerns: Sequence[Concern]) -> None:
        """Show these in place of the last, the warnings first."""
        clear(self._notes)
        self.cures = {}
        self._parts = [self._note(each) for each in sorted(concerns, key=lambda one: not one.warns)]
        for part in self._parts:
            self._notes.addWidget(part)
        self.area.ensurePolished()
        self.setVisible(bool(concerns))

    def fit(self, width: int, most: int) -> None:
        """Take the height that shows everything at this width, up to `most`."""
        gap = self._notes.spacing()
        needed = sum(part.heightForWidth(width) + gap for part in self._parts) - gap
        self.setFixedHeight(max(min(needed, most), 0))

    def _note(self, concern: Concern) -> QFrame | QLabel:
        words = label(concern.text, "" if concern.is_pressing else "hint")
        words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        words.setToolTip(tip(concern.help))
        if not concern.is_pressing:
            return words
        content = row((words, 1))
        content.setContentsMargins(12, 4, 6, 4)
        if concern.cure:
            cure = button(
                unmarked(concern.cure), partial(self.cure_wanted.emit, concern.setting), "cure"
            )
            cure.setAccessibleDescription(concern.text)
            self.cures.setdefault(concern.setting, cure)
            content.addWidget(cure)
        note = boxed(content)
        note.setProperty("banner", "warning" if concern.warns else "news")
        return note
