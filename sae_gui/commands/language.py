"""Changing the language or the grouping of digits, and writing the results again in it."""

from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QObject, Signal

from sae_engine.core import job_of
from sae_engine.export import holds_text
from sae_engine.storage import Outcome
from sae_engine.support import InputError, Locale, Watch, current_locale, language_name
from sae_engine.workflow import Check, check, run_study
from sae_gui.commands.context import Context
from sae_gui.language import speak
from sae_gui.state.tasks import Task


class Language(QObject):
    """Results that are up to date follow the locale, unless that would take a new simulation."""

    changed = Signal()
    rewritten = Signal(object)
    """Emitted with a function that puts the same results, in other words, in the document."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, self._document = context, context.document
        self._locales: WeakKeyDictionary[Outcome, Locale] = WeakKeyDictionary()
        self._tried: WeakKeyDictionary[Outcome, Locale] = WeakKeyDictionary()
        context.tasks.changed.connect(self._follow)
        context.tasks.finished.connect(self._note)

    def choose(self, chosen: Locale) -> None:
        """Speak in another locale, now and at the next launch."""
        if chosen == current_locale():
            return
        self._context.preferences.locale = chosen
        speak(chosen)
        self._tried.clear()
        if self._document.is_open:
            self._document.check = None
            study, inputs = self._document.study, self._document.inputs
            self._context.tasks.start("check", Task(lambda _: check(study, inputs), self._checked))
        self.changed.emit()

    def _checked(self, found: Check) -> None:
        self._document.check = found
        self._document.changed.emit()

    def _note(self, task: Task) -> None:
        if isinstance(task.result, Outcome):
            self._locales[task.result] = task.locale

    def _follow(self) -> None:
        document, tasks = self._document, self._context.tasks
        old = document.project.outcome if document.is_open else None
        if old is None or document.stale or document.checking or tasks.busy("run", "read"):
            return
        written = self._locales.setdefault(
            old, current_locale()._replace(language=old.report.language)
        )
        if current_locale() in (written, self._tried.get(old)):
            return
        self._tried[old] = current_locale()
        study, inputs = document.study, document.inputs
        if job_of(study).knows_y and old.working is None:
            text = self.tr("The saved comparison stays as it was written. Run writes it again.")
            self._context.banner.say(text)
            return

        def work(watch: Watch) -> Outcome:
            return run_study(study, inputs, watch, old)

        title = self.tr("Writing the results again")
        tasks.start("run", Task(work, partial(self._take, old), title, partial(self._failed, old)))

    def _take(self, old: Outcome, new: Outcome) -> None:
        if self._document.project.outcome is not old:
            del self._tried[old]
        elif _same_figures(old, new):
            self.rewritten.emit(partial(self._swap, new))
        else:
            self._left_as_written(old)

    def _swap(self, new: Outcome) -> None:
        """Other words are no change to the study, so one that was saved still counts as saved."""
        document, origin, saved = self._document, self._document.origin, not self._document.modified
        with document.as_the_example_goes():
            document.set_outcome(new)
        if saved and origin.path:
            document.mark_saved(document.project, origin.path)
            document.origin = origin

    def _failed(self, old: Outcome, error: Exception) -> None:
        if isinstance(error, InputError):
            self._left_as_written(old)
        else:
            self._context.tasks.failed.emit(error)

    def _left_as_written(self, old: Outcome) -> None:
        text = self.tr(
            "The saved results stay in {0}, because this version would not give the same figures."
            " Run replaces them."
        )
        self._context.banner.say(text.format(language_name(old.report.language)), "warning")


def _same_figures(old: Outcome, new: Outcome) -> bool:
    """Whether two runs agree in every number, and for a draw in the units selected."""
    before, after = old.report.records, new.report.records
    if len(before) != len(after):
        return False
    if job_of(old.study).makes_sheet:
        pairs = zip(before.columns, after.columns, strict=False)
        if any(holds_text(one) and list(one.values) != list(two.values) for one, two in pairs):
            return False
    now = {column.key: column.values for column in after.columns}
    return all(
        np.allclose(now[column.key], column.values, rtol=1e-6, atol=1e-12, equal_nan=True)
        for column in before.columns
        if column.key in now and not holds_text(column)
    )
