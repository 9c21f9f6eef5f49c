"""A labelled setting, with room beneath it for what is wrong with it."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QLabel, QWidget

from sae_engine.support import Problem
from sae_gui.widgets.layout import column, row
from sae_gui.widgets.text import label, restyle, show_text

Editor = TypeVar("Editor", bound=QWidget, covariant=True)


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

    def display(self, problems: Sequence[Problem]) -> None:
        """Show `problems`, in red if any of them stops a run."""
        self.problems = problems
        blocking = any(problem.blocking for problem in problems)
        restyle(self, "role", "problem" if blocking else "warning")
        show_text(self, "\n\n".join(problem.message for problem in problems))

    def follow_with(self, widget: QWidget) -> None:
        """Put `widget` just beneath the messages."""
        parent = self.parentWidget()
        layout = parent.layout() if parent else None
        if isinstance(layout, QBoxLayout) and widget.parentWidget() is not parent:
            layout.insertWidget(layout.indexOf(self) + 1, widget)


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
