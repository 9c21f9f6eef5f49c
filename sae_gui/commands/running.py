"""Running the job, reading its results another way, and taking its advice."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication

from sae_engine.core import JOBS, Answer, Job, Study
from sae_engine.frames import Inputs
from sae_engine.storage import Outcome
from sae_engine.support import InputError, Watch
from sae_engine.workflow import (
    Check,
    has_example_returns,
    is_invented,
    run_study,
    take_on,
    with_answer,
)
from sae_gui.commands.context import Context
from sae_gui.state.tasks import Task


class Running(QObject):
    """Hands the worker a copy of the study, and the document its results."""

    started = Signal()
    refused = Signal()
    """A problem stands in the way."""
    taken_on = Signal()
    queried = Signal()
    """Sheets have come in with values to query."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context = context
        self._document = context.document
        self.reread = False
        """The last run only read the same results another way."""

    @property
    def only_reading_differs(self) -> bool:
        """Whether the results would be current, were they read as the settings now ask."""
        study, outcome = self._document.study, self._document.project.outcome
        return (
            outcome is not None
            and outcome.inputs is self._document.inputs
            and replace(outcome.study, reading=study.reading) == study
        )

    def run(self) -> None:
        """Run the study, unless it is known to have a problem."""
        commit_typing()
        document = self._document
        if not document.checking and any(problem.blocking for problem in document.problems):
            self.refused.emit()
            return
        self._context.banner.hide()
        self.reread = False
        self._start()
        self.started.emit()

    def read_as(self, **changes: Any) -> None:
        """Change the `Reading`, and apply it at once if the results are otherwise current."""
        before = self._document.study
        self._document.edit("reading", **changes)
        if self._document.study != before and self.only_reading_differs:
            self.reread = not changes.get("find_size")
            self._start()

    def take_on(self, job: Job) -> None:
        """Go on with the recommended design, size and estimator. Draw then runs at once."""
        handover = self._document.handover
        assert handover is not None

        def change(study: Study, inputs: Inputs, _: Watch) -> tuple[Study, Inputs]:
            return take_on(study, inputs, handover, job), inputs

        def done() -> None:
            self._document.awaits_list = not is_invented(self._document.inputs)
            if JOBS[job].makes_sheet:
                self.run()
            self.taken_on.emit()

        self._document.rework(change, done, onward=True)

    def run_returns(self) -> None:
        """Run on sheets that have just come in, and lead to their queries if they raise any."""

        def checked(check: Check) -> None:
            self.run()
            if check.queries and not has_example_returns(self._document.inputs):
                self.queried.emit()

        self._document.once_checked(checked)

    def answer(self, answer: Answer) -> None:
        """Record the answer to a query. After the last one, run again."""

        def checked(check: Check) -> None:
            if not check.queries:
                self.run()

        with self._document.as_the_example_goes():
            self._document.revise(with_answer(self._document.study, answer))
        self._document.once_checked(checked)

    def _start(self) -> None:
        study, inputs = self._document.study, self._document.inputs
        previous, check = self._document.project.outcome, self._document.check

        def work(watch: Watch) -> Outcome:
            return run_study(
                study, inputs, watch, previous, prepared=check.prepared if check else None
            )

        task = Task(work, self._document.set_outcome, self.tr("Running"), self._failed)
        task.on_cancel = self._cancelled
        self._context.tasks.start("run", task)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self._document.refuse(error.problem)
            self.refused.emit()
        else:
            self._context.tasks.failed.emit(error)

    def _cancelled(self) -> None:
        outcome = self._document.project.outcome
        if outcome and self.only_reading_differs:
            self._document.edit(reading=outcome.study.reading)
        self._context.window.statusBar().showMessage(self.tr("The run was cancelled."), 8000)


def commit_typing() -> None:
    """Make the editor with the focus hand over what has been typed into it."""
    if widget := QApplication.focusWidget():
        widget.clearFocus()
        widget.setFocus()
