"""The sentences, by topic. The words that state a setting are links."""

import html
from collections.abc import Sequence
from itertools import groupby

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel

from sae_engine.core import Phrase, Sentence
from sae_engine.support import shortened
from sae_gui.widgets.layout import clear
from sae_gui.widgets.text import label

_LONGEST_PHRASE = 120


class SentenceView(QFrame):
    """A card with a row for each topic."""

    clicked = Signal(object, QPoint)
    """The phrase, and where its choices should appear."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.sentences: Sequence[Sentence] = ()
        self.links: list[tuple[Phrase, QLabel]] = []
        self._lines: list[tuple[QLabel, QLabel]] = []
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(18, 14, 18, 14)
        grid.setHorizontalSpacing(22)
        grid.setVerticalSpacing(11)
        grid.setColumnStretch(1, 1)

    def display(self, sentences: Sequence[Sentence]) -> None:
        """Show these. The rows are kept where they can be, and with them the focus."""
        self.sentences, self.links = sentences, []
        topics = [(topic, [*own]) for topic, own in groupby(sentences, lambda each: each.topic)]
        if len(topics) != len(self._lines):
            clear(self._grid)
            self._lines = [self._line(place) for place in range(len(topics))]
        for (topic, own), (heading, words) in zip(topics, self._lines, strict=True):
            heading.setText(topic)
            marked = ("".join(self._marked(part, words) for part in each.phrases) for each in own)
            words.setText("<br>".join(marked))
            words.setAccessibleName(f"{topic}: {' '.join(each.text for each in own)}")

    def press(self, place: int | str) -> None:
        """Follow one of `links`."""
        phrase, words = self.links[int(place)]
        at, below = QCursor.pos(), words.mapToGlobal(words.rect().bottomLeft())
        pointed = words.rect().contains(words.mapFromGlobal(at))
        self.clicked.emit(phrase, at + QPoint(-12, 12) if pointed else below)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.display(self.sentences)
        super().changeEvent(event)

    def _line(self, place: int) -> tuple[QLabel, QLabel]:
        heading, words = label(role="topic", wrap=False), label(role="sentence")
        words.setTextFormat(Qt.TextFormat.RichText)
        flags = Qt.TextInteractionFlag
        words.setTextInteractionFlags(
            flags.LinksAccessibleByMouse | flags.LinksAccessibleByKeyboard
        )
        words.linkActivated.connect(self.press)
        self._grid.addWidget(heading, place, 0, Qt.AlignmentFlag.AlignTop)
        self._grid.addWidget(words, place, 1)
        return heading, words

    def _marked(self, phrase: Phrase, words: QLabel) -> str:
        text = html.escape(
            shortened(phrase.text, _LONGEST_PHRASE) if phrase.setting else phrase.text
        )
        if not phrase.setting:
            return text
        self.links.append((phrase, words))
        colour = self.palette().link().color().name()
        style = f"color: {colour}; font-weight: 600; text-decoration: none"
        return f'<a href="{len(self.links) - 1}" style="{style}">{text}</a>'
