"""What the panels share: following the study, and placing problems beside their settings."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import ClassVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from sae_engine.core import Study, job_of
from sae_engine.frames import fitting_columns, reader_of
from sae_engine.support import Problem
from sae_gui.commands import Commands
from sae_gui.widgets.editors import Choice
from sae_gui.widgets.fold import Fold
from sae_gui.widgets.form import Field, ProblemLabel
from sae_gui.widgets.layout import STRETCH, Item, column, row, scrolled
from sae_gui.widgets.problems import ProblemStrip
from sae_gui.widgets.text import label

SETTINGS_WIDTH = 328
MARGIN = 14
_IN_SAMPLE = (
    "y",
    "weight",
    "per",
    "selected",
    "stratum",
    "cluster",
    "stratum_size",
    "cluster_size",
    "by",
)
_NEVER_JOINED = ("y", "weight", "per", "selected", "id", "cluster", "cluster_size", "by")


class Panel(QWidget):
    """One page of the workspace. It is brought up to date only while it can be seen."""

    setting_wanted = Signal(str)
    """For a setting that may lie in another panel."""
    settings: ClassVar[tuple[str, ...]] = ()
    """The values of `Problem.setting` that this panel shows problems for."""
    answered: ClassVar[tuple[str, ...]] = ()
    """The names of problems that the panel puts as a question of its own."""

    def __init__(self, commands: Commands, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.commands = commands
        self.document = commands.context.document
        self.title = title
        self.unplaced = ProblemStrip(self.leave_rows_out, self.take_as_new)
        """For problems whose own setting is not on show, or has no room for them."""
        self._room = SETTINGS_WIDTH
        self._column_fields: dict[str, Field[Choice]] = {}
        self.document.changed.connect(self.refresh)

    def applies(self, study: Study) -> bool:
        """Whether the study's job and shape have any use for this step."""
        return True

    def summary(self, study: Study) -> str:
        """The step's state in a few words."""
        raise NotImplementedError

    def display(self, study: Study) -> None:
        """Show the settings."""
        raise NotImplementedError

    @property
    def problems(self) -> list[Problem]:
        """The study's problems that belong here."""
        return [problem for problem in self.document.problems if problem.setting in self.settings]

    def refresh(self) -> None:
        """Show the study and its problems as they are now."""
        if self.isVisible():
            study = self.document.study
            for part, field in self._column_fields.items():
                field.editor.display(getattr(study.columns, part), self.column_options(part))
                field.guess.setVisible(part in self.document.guessed)
            self.display(study)
            self._place_problems()

    def show_problem(self) -> None:
        """Scroll to the first problem that stops a run, and put the focus on its setting."""
        for field in self.findChildren(Field):
            if field.isVisible() and any(problem.blocking for problem in field.problems.problems):
                field.editor.setFocus()
                for area in self.findChildren(QScrollArea):
                    area.ensureWidgetVisible(field, 0, 0)
                return

    def reveal(self, setting: str) -> None:
        """Bring one of `settings` into view, if the panel can hide it."""

    def leave_rows_out(self) -> None:
        """The cure for rows that lack a value."""
        self.document.edit(leave_out_incomplete=True)

    def take_as_new(self) -> None:
        """The cure for units that have no auxiliary yet."""
        self.document.edit(new_units=True)

    def arrange(
        self,
        purpose: str,
        settings: Sequence[Item],
        beside: Item,
        width: int = SETTINGS_WIDTH,
        on: QWidget | None = None,
    ) -> None:
        """Lay the panel out: its settings at the left, and what goes with them `beside`."""
        heading = column(label(self.title, "title"), label(purpose, "muted"), gap=1)
        left = column(heading, *settings, gap=10, margin=MARGIN)
        if not any(isinstance(item, tuple) or item is STRETCH for item in settings):
            left.addStretch(1)
        right = column(beside)
        right.setContentsMargins(4, MARGIN, MARGIN, MARGIN)
        self._room = width
        self.unplaced.setContentsMargins(MARGIN, 10, MARGIN, 0)
        body = row(scrolled(left, width, on or self), (right, 1), gap=0)
        column(self.unplaced, (body, 1), on=on or self, gap=0)

    def fold(self, words: str) -> Fold:
        """A link to further settings. Each study opens with them folded away."""
        fold = Fold(words)
        fold.opened.connect(self.refresh)
        self.document.opened.connect(fold.shut)
        return fold

    def troubled(self, *fields: Field[QWidget]) -> bool:
        """Whether a problem concerns one of these."""
        return any(problem.setting in each.settings for problem in self.problems for each in fields)

    def column_field(self, part: str, title: str = "", hint: str = "") -> Field[Choice]:
        """A field that chooses the column for `part`, a field of `Columns`."""
        field = Field(part, title, Choice(), partial(self._choose_column, part), hint)
        self._column_fields[part] = field
        return field

    def column_names(self, part: str = "") -> list[str]:
        """The headers that could play `part`. What was measured may be in the sample file."""
        inputs, study = self.document.inputs, self.document.study
        in_sample = job_of(study).has_returns and part in _IN_SAMPLE
        reader = reader_of(study)
        only_joined = part in ("x", "size") and reader.gains_areas and reader.has_returns
        tables = [*inputs.samples[:in_sample], inputs.table] * (not only_joined)
        return fitting_columns(tables, part, None if part in _NEVER_JOINED else inputs)

    def column_options(self, part: str = "") -> list[tuple[str, str]]:
        """The options of a choice of column."""
        return [("", self.tr("None")), *((name, name) for name in self.column_names(part))]

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def _choose_column(self, part: str, name: str) -> None:
        self.document.choose_columns(**{part: name})

    def _place_problems(self) -> None:
        fields = [field for field in self.findChildren(Field) if field.isVisibleTo(self)]
        places = {setting: field.problems for field in fields for setting in field.settings}
        placed: dict[ProblemLabel | None, list[Problem]] = defaultdict(list)
        for problem in self.problems:
            if problem.name not in (*self.answered, *self.document.asked):
                placed[places.get(problem.setting)].append(problem)
        moved: list[Problem] = []
        for place in (field.problems for field in self.findChildren(Field)):
            width = self._room - 2 * MARGIN
            own = [
                p
                for p in placed[place]
                if p.details or p.name == "missing-values" or not place.fits(p, width)
            ]
            above = self.tr("See the message above.")
            place.display(
                placed[place], [replace(p, message=above) if p in own else p for p in placed[place]]
            )
            moved += own
        self.unplaced.display(placed[None], moved)
