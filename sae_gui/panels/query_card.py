"""One query on a value, with its answers; or one answer, to take back."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QLocale, Signal
from PySide6.QtWidgets import QFrame, QLineEdit, QWidget

from sae_engine.core import Answer
from sae_engine.jobs import Query
from sae_engine.reporting import answer_words, question
from sae_engine.support import as_typed, listing
from sae_gui.widgets.layout import STRETCH, column, row
from sae_gui.widgets.text import OneLine, button, label, show_text


class QueryCard(QFrame):
    """The question, where the value stands, and a button for each answer."""

    answered = Signal(str, float)
    """A verdict, and the right value if it is `corrected`."""

    def __init__(self, query: Query) -> None:
        super().__init__()
        self.query = query
        self.words = label(question(query))
        self.value = QLineEdit(placeholderText=self.tr("Right value"))
        self.value.setAccessibleName(self.tr("Right value for {0}").format(query.name))
        self.value.setFixedWidth(110)
        self.value.returnPressed.connect(self._correct)
        self.correct = button(self.tr("Correct"), self._correct)
        self.refusal = label(role="problem")
        if len(query.reported) > 1:
            words = self.tr("{0} is right")
            self.right = [
                button(
                    words.format(as_typed(value)), partial(self.answered.emit, "corrected", value)
                )
                for value in query.reported[:3]
            ]
        else:
            self.right = [button(self.tr("It is right"), partial(self.answered.emit, "right", 0.0))]
        self.missing = button(
            self.tr("Treat as missing"), partial(self.answered.emit, "missing", 0.0)
        )
        place = OneLine(f"{query.variable} · {query.entries[0][1]}", "hint")
        typing = self.value, self.correct, 10
        if len(self.right) == 1:
            answers = [row(*typing, *self.right, self.missing, STRETCH, gap=6)]
        else:
            answers = [row(*self.right, STRETCH, gap=6), row(*typing, self.missing, STRETCH, gap=6)]
        self.setObjectName("card")
        column(self.words, place, *answers, self.refusal, on=self, gap=4, margin=10)
        self.refusal.hide()

    def _correct(self) -> None:
        locale = QLocale()
        locale.setNumberOptions(QLocale.NumberOption.RejectGroupSeparator)
        value, valid = locale.toDouble(self.value.text().strip())
        if valid and math.isfinite(value):
            self.answered.emit("corrected", value)
        else:
            show_text(
                self.refusal, self.tr("Type the right value, as a plain number, and press Correct.")
            )
            self.value.setFocus()


class AnswerLine(QWidget):
    """What was done with a value."""

    def __init__(self, name: str, answer: Answer, take_back: Callable[[], object]) -> None:
        super().__init__()
        reported = listing([*map(as_typed, answer.reported)])
        self.words = OneLine(f"{name}: {reported}. {answer_words(answer)}.")
        self.take_back = button(self.tr("Take back"), take_back, "link")
        row((self.words, 1), self.take_back, on=self)
