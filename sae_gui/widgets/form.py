"""A labelled setting, with room beneath it for what is wrong with it."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QRect, Qt
from PySide6.QtWidgets import QLabel, QWidget

from sae_engine.support import Problem
from sae_gui.widgets.layout import column, row
from sae_gui.widgets.text import label, restyle, show_text

Editor = TypeVar("Editor", bound=QWidget, covariant=True)
_PADDING = 14


class ProblemLabel(QLabel):
    """The messages of some problems; hidden while there are none."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.problems: Sequence[Problem] = ()
        self.setProperty("role", "problem")
        self.setMinimumWidth(1)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hide()

    def display(self, problems: Sequence[Problem], shown: Sequence[Problem] | None = None) -> None:
        """Hold `problems`, and show them or the words of others; in red if any stops a run."""
        self.problems, shown = problems, problems if shown is None else shown
        restyle(self, "role", "problem" if any(each.blocking for each in shown) else "warning")
        show_text(self, "\n\n".join(problem.message for problem in shown))

    def fits(self, problem: Problem, width: int) -> bool:
        """Whether a problem takes at most three lines at this width."""
        metrics, room = self.fontMetrics(), QRect(0, 0, width - _PADDING, 1)
        needed = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, problem.message)
        return needed.height() < 3.5 * metrics.lineSpacing()


class Field(QWidget, Generic[Editor]):
    """A title, an editor, a hint, and the problems of the `settings` that it edits."""

    def __init__(
        self,
        settings: str,
        title: str,
        editor: Editor,
        edited: Callable[[Any], None] | None = None,
        hint: str = "",
    ) -> None:
        super().__init__()
        self.settings = tuple(settings.split())
        self.editor = editor
        self.problems = ProblemLabel()
        self._title = label(role="strong")
        self._hint = label(role="hint")
        self.guess = label(self.tr("guessed"), "tag", wrap=False)
        self.guess.setToolTip(self.tr("Guessed from the headers and the values. Please check it."))
        heading = row((self._title, 1), gap=4)
        heading.addWidget(self.guess, alignment=Qt.AlignmentFlag.AlignBottom)
        column(heading, editor, self._hint, self.problems, on=self, gap=3)
        self.guess.hide()
        self.describe(title, hint)
        if edited:
            editor.edited.connect(edited)  # type: ignore[attr-defined]

    def describe(self, title: str, hint: str = "") -> None:
        """Change the words around the editor."""
        show_text(self._title, title)
        show_text(self._hint, hint)
        self.editor.setAccessibleName(title)
        self.editor.setAccessibleDescription(hint)
