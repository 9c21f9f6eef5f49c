"""Asking what each word or sign among the numbers means."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from sae_engine.importing import ANY_NEGATIVE, Table, is_marker, marker_name
from sae_engine.support import name_key, quoted, tr_count
from sae_gui.widgets.editors import Choice
from sae_gui.widgets.layout import STRETCH, clear, column, scrolled
from sae_gui.widgets.text import label

_MOST_ASKED = 30


class MarkerChoices(QWidget):
    """A choice for each text. A formula or a mistyped number is mended in the file instead."""

    chosen = Signal(str, object)
    """A text, and `zero`, `missing` or None."""

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[str, Choice] = {}
        self.undecided = 0
        self._asked: list[tuple[str, int]] = []
        self._grid = QGridLayout()
        self._grid.setColumnStretch(3, 1)
        self._grid.setVerticalSpacing(4)
        hint = label(self.tr("These stand where numbers should. Say what each one means."), "muted")
        column(scrolled(column(hint, self._grid, STRETCH, margin=6)), on=self)

    def display(self, table: Table, names: Sequence[str]) -> None:
        """Ask about the texts in these columns."""
        asked = _markers_in(table, names)
        if asked != self._asked:
            self._asked = asked
            self._build()
        meanings = {
            name_key(text): meaning for text, meaning in dict(table.options.markers).items()
        }
        for text, choice in self.choices.items():
            choice.display(meanings.get(name_key(text)))
        plain = [text for text in self.choices if not text.startswith("#")]  # errors want mending
        self.undecided = sum(name_key(text) not in meanings for text in plain)

    def _build(self) -> None:
        clear(self._grid)
        self.choices = {}
        meanings = [
            (None, self.tr("Choose…")),
            ("zero", self.tr("Zero")),
            ("missing", self.tr("Missing")),
        ]
        real = [("number", self.tr("A real number"))]
        for line, (text, count) in enumerate(self._asked):
            marker = quoted(marker_name(text)) if text else self.tr("A blank")
            question = self.tr("{} means").format(marker)
            choice = self.choices[text] = Choice(meanings + real * is_negative(text))
            choice.setMinimumContentsLength(10)
            choice.setAccessibleName(question)
            choice.edited.connect(partial(self.chosen.emit, text))
            cells = tr_count("{count:,} cell", "{count:,} cells", count)
            self._grid.addWidget(label(question, wrap=False), line, 0, Qt.AlignmentFlag.AlignRight)
            self._grid.addWidget(choice, line, 1)
            self._grid.addWidget(label(cells, "muted", wrap=False), line, 2)


def is_negative(text: str) -> bool:
    """Whether a text stands for negative numbers, and is no mere dash."""
    return text == ANY_NEGATIVE or bool(re.fullmatch(r"-[\d.]*\d", text))


def _markers_in(table: Table, names: Sequence[str]) -> list[tuple[str, int]]:
    """The commonest texts that could be markers, under one spelling each, with their counts."""
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for name in names:
        for text, count in Counter(table.reading(name).words).most_common(2 * _MOST_ASKED):
            worded = (
                is_marker(text) or is_negative(text) or count > 1 or not any(map(str.isdigit, text))
            )
            if worded and not text.startswith("="):
                counts[spellings.setdefault(name_key(text), text)] += count
    if table.layout.grid and "count" in names:
        counts[""] = int(np.sum(~table.cells("count").filled))
    return (+counts).most_common(_MOST_ASKED)
