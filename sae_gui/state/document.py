"""The open study: its settings, data and results, and what is known to be wrong with it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from sae_engine.core import JOBS, Columns, Domains, Handover, Job, Masthead, Shape, Study, job_of
from sae_engine.frames import READERS, Inputs
from sae_engine.guessing import fitted_to
from sae_engine.importing import SourceFile
from sae_engine.storage import Outcome, Project
from sae_engine.support import Problem, Watch
from sae_engine.workflow import Check, carried_on, carry_to_job, check, guess_study, with_y
from sae_gui.state.history import History
from sae_gui.state.origin import Origin
from sae_gui.state.specs import following_defaults
from sae_gui.state.steps import Steps
from sae_gui.state.tasks import Task, TaskRunner

CHECK_DELAY_MILLISECONDS = 60

Rework = Callable[[Study, Inputs, Watch], tuple[Study, Inputs]]


class Document(QObject):
    """Holds one `Project`. Every edit replaces it, and starts a check on the worker."""

    opened = Signal()
    changed = Signal()
    """The settings, the data, the results or the problems are different."""

    project: Project

    def __init__(self, tasks: TaskRunner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.tasks = tasks
        self.is_open = False
        self.origin = Origin("")
        self.check: Check | None = None
        """The latest check. It may lag an edit by a moment."""
        self.handover: Handover | None = None
        """From the last comparison. It outlives the study, to be carried into the next."""
        self.awaits_list = False
        """A recommendation was taken on, and should pass to the next list that is opened."""
        self.changed_files: tuple[str, ...] = ()
        """The tables whose files no longer hold what was read."""
        self._refusal: Problem | None = None
        self._saved: Project | None = None
        self._guesses = Columns()
        self._by_job: dict[Job, Outcome] = {}
        self._before_switch: tuple[Study, Study] | None = None
        self._steps = Steps()
        self._once_checked: Callable[[Check], object] | None = None
        self.history = History()
        self._delay = QTimer(self, singleShot=True, interval=CHECK_DELAY_MILLISECONDS)
        self._delay.timeout.connect(self._start_check)

    @property
    def study(self) -> Study:
        """The current settings."""
        return self.project.study

    @property
    def inputs(self) -> Inputs:
        """The current data."""
        return self.project.inputs

    @property
    def checking(self) -> bool:
        """Whether the latest edit has yet to be checked."""
        return self._delay.isActive() or self.tasks.busy("check")

    @property
    def problems(self) -> tuple[Problem, ...]:
        """What the check found, and what stopped the last run."""
        found = self.check.problems if self.check else ()
        return tuple(dict.fromkeys((*found, *([self._refusal] if self._refusal else []))))

    @property
    def asked(self) -> set[str]:
        """The names of the problems that are put as questions, with a button for each reply."""
        return {each.name for each in self.check.questions if each.replies} if self.check else set()

    @property
    def stale(self) -> bool:
        """Whether there are results that no longer match the settings, the data or the files."""
        return self.project.stale or bool(self.project.outcome and self.changed_files)

    @property
    def modified(self) -> bool:
        """Whether closing would lose anything."""
        if self._saved is None:
            return self.is_open
        return (
            self.study != self._saved.study
            or self.study.masthead != self._saved.study.masthead
            or self.inputs is not self._saved.inputs
            or (self.project.outcome is not self._saved.outcome and not self.origin.runs_itself)
        )

    @property
    def guessed(self) -> set[str]:
        """The fields of `Columns` that still hold the product's guess."""
        columns = asdict(self.study.columns)
        return {
            part for part, name in asdict(self._guesses).items() if name and name == columns[part]
        }

    def open(self, project: Project, origin: Origin) -> None:
        """Replace the whole study."""
        self.tasks.drop("run", "read")
        self.project, self.origin, self.is_open = project, origin, True
        self._saved = None if origin.unsaved else project
        self._guesses = project.study.columns if origin.guessed else Columns()
        self._by_job, self.history, self._steps = {}, History(), Steps()
        self.awaits_list = False
        self.check = self._refusal = self._before_switch = self._once_checked = None
        self._note(project.outcome)
        self._start_check()
        self.opened.emit()
        self.changed.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        """Record that `project`, which may have been edited since, is in the file `path`."""
        self._saved = project
        file = SourceFile.now(path)
        self.origin = replace(self.origin, name=path.stem, path=path, file=file, runs_itself=False)
        self.changed.emit()

    def edit(self, part: str = "", /, **changes: Any) -> None:
        """Change fields of the study, or of one of its parts, such as `columns`."""
        if part:
            changes = {part: replace(getattr(self.study, part), **changes)}
        self.revise(replace(self.study, **changes))

    def set_masthead(self, masthead: Masthead) -> None:
        """Change the bulletin's words. The results stay current, and Undo passes over it."""
        self.project = replace(self.project, study=replace(self.study, masthead=masthead))
        self.changed.emit()

    def choose_columns(self, **parts: Any) -> None:
        """Set columns. What was said of a column, such as changes to the domains, goes with it."""
        study = replace(self.study, columns=replace(self.study.columns, **parts))
        if "size" in parts:
            study = replace(study, size_guessed=False)
        if study.columns.weight != self.study.columns.weight:
            study = replace(study, weights=None, weight_divisor=1.0)
        if study.columns.variance != self.study.columns.variance:
            study = replace(study, errors=None)
        if parts.keys() == {"y"} and "x" in self.guessed:
            study = with_y(study, self.inputs, parts["y"])
            self._guesses = replace(self._guesses, x=study.columns.x)
        if study.columns.domain != self.study.columns.domain:
            study = replace(
                study, domains=Domains(keep=study.domains.keep, levels=study.domains.levels)
            )
        if self.guessed & parts.keys():
            self._guesses = replace(
                self._guesses, **{part: getattr(Columns, part) for part in parts}
            )
        self.revise(study)
        self.changed.emit()

    def revise(self, study: Study, inputs: Inputs | None = None, guessed: bool = False) -> None:
        """Take new settings and data. With `guessed`, the columns that differ are guesses."""
        inputs = inputs or self.inputs
        if study == self.study and inputs is self.inputs:
            return
        if guessed:
            new = asdict(study.columns).items() - asdict(self.study.columns).items()
            self._guesses = replace(self._guesses, **dict(new))
        study = following_defaults(self.study, fitted_to(study, inputs))
        self.history.record((self.study, self.inputs))
        self._become(study, inputs)

    def go_on(self, study: Study, inputs: Inputs) -> None:
        """Take the season's next step. The one that is left stays under its job's button."""
        self._steps.go_on((self.study, self.inputs), study.job)
        self._by_job.pop(study.job, None)
        with self.as_the_example_goes():
            self.project = replace(self.project, study=replace(self.study, masthead=study.masthead))
            self._take_step(study, inputs)

    def begin_season(self, project: Project) -> None:
        """Go on to a later season, which holds all that is kept of this one."""
        self._steps, self._by_job, self.handover = Steps(), {}, None
        with self.as_the_example_goes():
            self.project = Project(
                replace(self.study, masthead=project.study.masthead), self.inputs
            )
            self._take_step(project.study, project.inputs)
        self.awaits_list = self.origin.example is None

    @contextmanager
    def as_the_example_goes(self) -> Iterator[None]:
        """For the steps that an example leads to, which alone leave nothing to save."""
        untouched = self.origin.example and self.origin.runs_itself and not self.modified
        yield
        if untouched:
            self._saved = self.project
            self.changed.emit()

    def once_checked(self, then: Callable[[Check], object]) -> None:
        """Call back when the latest edit has been checked, unless another edit comes first."""
        if self.checking or self.check is None:
            self._once_checked = then
        else:
            then(self.check)

    def outcome_of(self, job: Job) -> Outcome | None:
        """The last results of a job, whether or not they are on show."""
        return self._by_job.get(job)

    def choose_job(self, job: Job) -> None:
        """Change the job. Changing straight back restores the settings exactly."""
        if job == self.study.job:
            return
        if step := self._steps.switch((self.study, self.inputs), job):
            if not JOBS[job].has_returns and (kept := self._by_job.get(job)):
                # Answers are kept to be saved, but bear on no other job's results.
                self._by_job[job] = replace(
                    kept, study=replace(kept.study, answers=step[0].answers)
                )
            with self.as_the_example_goes():
                self._take_step(*step)
            return
        before, after = self._before_switch or (self.study, self.study)
        if after != self.study:
            before = self.study
        earlier = next((old for old, _ in reversed(self.history.past) if old.job == job), None)
        unsure = "y" in self.guessed and not self._by_job

        def switch(study: Study, inputs: Inputs, _: Watch) -> tuple[Study, Inputs]:
            return carry_to_job(study, inputs, job, earlier, unsure), inputs

        def remember() -> None:
            self._before_switch = before, self.study

        if before.job == job:
            self.revise(before)
            remember()
        else:
            self.rework(switch, remember)

    def choose_shape(self, shape: Shape) -> None:
        """Say what a row is. The columns are guessed afresh, and the job follows if it must."""

        def change(study: Study, inputs: Inputs, _: Watch) -> tuple[Study, Inputs]:
            jobs = READERS[shape].jobs
            job = study.job if READERS[shape].has_frame else jobs[0]
            guess = carried_on(guess_study(inputs, job, shape), study)
            if fitted_to(guess, inputs).shape != shape:  # Its weights would make it a survey again.
                guess = replace(guess, columns=replace(guess.columns, weight=""))
            kept = {name: getattr(study, name) for name in ("coverage", "release", "unit_name")}
            return replace(guess, **kept), inputs

        if shape != self.study.shape:
            self.rework(change)

    def rework(
        self, change: Rework, then: Callable[[], object] | None = None, onward: bool = False
    ) -> None:
        """Make, on the worker, an edit that has to read the data. New columns count as guesses.

        One that goes `onward` is the season's next step.
        """
        study, inputs = self.study, self.inputs

        def done(result: tuple[Study, Inputs]) -> None:
            if self.study is not study or self.inputs is not inputs:
                self.rework(change, then, onward)
                return
            if onward:
                self.go_on(*result)
            else:
                self.revise(*result, guessed=True)
            if then:
                then()

        work = partial(change, study, inputs)
        self.tasks.start("read", Task(work, done, self.tr("Reading"), on_cancel=self.changed.emit))

    def undo(self) -> None:
        """Take back the last edit."""
        self._become(*self.history.back((self.study, self.inputs)))

    def redo(self) -> None:
        """Make again the edit that was last taken back."""
        self._become(*self.history.forward((self.study, self.inputs)))

    def set_outcome(self, outcome: Outcome) -> None:
        """Take the results of a run."""
        self.project = replace(self.project, outcome=outcome)
        self._refusal = None
        self._note(outcome)
        self.changed.emit()

    def refuse(self, problem: Problem) -> None:
        """Show, until the next edit, the problem that stopped a run."""
        self._refusal = problem
        self.changed.emit()

    def note_changed_files(self, names: tuple[str, ...]) -> None:
        """Record which files have changed on disk."""
        if names != self.changed_files:
            self.changed_files = names
            self.changed.emit()

    def stop(self) -> None:
        """Start no further check."""
        self._delay.stop()

    def _note(self, outcome: Outcome | None) -> None:
        if outcome:
            self._by_job[outcome.study.job] = outcome
            self.handover = outcome.report.handover or self.handover

    def _take_step(self, study: Study, inputs: Inputs) -> None:
        if self.origin.path and inputs.table is not self.inputs.table:
            # Save must not put other data in the place of the list that the file holds.
            name = self.tr("{0}, continued").format(self.origin.name)
            self.origin = replace(self.origin, name=name, path=None, file=None)
        if inputs is not self.inputs:
            self._guesses = Columns()
        self._before_switch = None
        self.history.record((self.study, self.inputs))
        self._become(fitted_to(study, inputs), inputs)

    def _become(self, study: Study, inputs: Inputs) -> None:
        if inputs is not self.inputs:
            self._before_switch = None
        if study.masthead != self.study.masthead:
            study = replace(study, masthead=self.study.masthead)
        self.awaits_list &= inputs is self.inputs and not job_of(study).knows_y
        self.project = Project(study, inputs, self._by_job.get(study.job, self.project.outcome))
        self._refusal = self._once_checked = None
        self.tasks.drop("check")
        self._delay.start()
        self.changed.emit()

    def _start_check(self) -> None:
        study, inputs = self.study, self.inputs
        self.tasks.start("check", Task(lambda watch: check(study, inputs), self._checked))

    def _checked(self, result: Check) -> None:
        self.check, then, self._once_checked = result, self._once_checked, None
        self.changed.emit()
        if then:
            then(result)
