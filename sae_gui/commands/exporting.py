"""Exporting the report, the field sheet, and the open queries."""

import re
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from sae_engine.core import JOBS, Bulletin, Job, job_of
from sae_engine.export import Copy, export_report, hidden_part
from sae_engine.support import InputError, Watch
from sae_engine.workflow import open_queries, opening_pages
from sae_gui.commands.context import Context, show_file
from sae_gui.state.office import remembered_office
from sae_gui.state.tasks import Task
from sae_gui.widgets.banner import Offer


class Exporting(QObject):
    """Writes workbooks on the worker, and says what each one holds."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, self._document = context, context.document
        self._waiting: deque[Task] = deque()
        context.tasks.changed.connect(self._start_next)

    def export(self) -> None:
        """Ask where to write the copy for publication, or in Draw the field sheet."""
        self._ask(usual=True)

    def export_other(self) -> None:
        """Ask where to write the working copy, or in Draw the sheet with no hidden part."""
        self._ask(usual=False)

    def export_pages(self, bulletin: Bulletin) -> bool:
        """As `export`, opening on pages that were previewed. Returns whether a file was chosen."""
        return self._ask(usual=True, bulletin=bulletin)

    def other_words(self) -> str:
        """What `export_other` is called."""
        outcome = self._document.project.outcome if self._document.is_open else None
        if outcome and job_of(outcome.study).makes_sheet:
            return self.tr("Save a copy with no &hidden part…")
        return self.tr("Export the &working copy, with units' own values…")

    def export_to(
        self, path: Path, copy: Copy | None = None, bulletin: Bulletin | None = None
    ) -> None:
        """Write the results on show; unless `copy` says otherwise, in the usual way."""
        self._context.disk.look()
        outcome, stale = self._document.project.outcome, self._document.stale
        assert outcome is not None
        copy, hidden = copy or _copy_for(outcome.study.job, usual=True), hidden_part(outcome.report)
        if outcome.outdated and (hidden or copy == "publication"):
            refusal = self.tr("An earlier version made these results. Run again, and then export.")
            self._context.banner.say(refusal, "problem")
            return
        if stale and copy == "publication":
            refusal = self.tr("These results are out of date. Run again before you hand them over.")
            self._context.banner.say(refusal, "warning")
            return
        words = {
            "publication": self.tr(
                "It is for publication: no unit's own value, and no withheld figure."
            ),
            "working": self.tr(
                "It holds units' own values and withheld figures: keep it in the office."
            ),
            "visible": self.tr(
                "It has no hidden part. Save this study, to open the filled-in sheet with it."
            ),
        }[copy]
        offer = None
        if hidden and copy == "working":
            words, offer = (
                hidden.paragraphs[0],
                (self.tr("Copy with no hidden part…"), self.export_other),
            )
        if stale:
            words = f"{self.tr('It holds the last run, without the changes since.')} {words}"
        project = self._document.project
        office = remembered_office(self._context.preferences)

        def write(overwrite: bool, watch: Watch) -> list[Path]:
            pages = bulletin or opening_pages(project, copy, office)
            return export_report(outcome.report, path, copy, overwrite, watch, pages)

        self._write(write, path, words, "warning" if stale else "news", offer)

    def export_queries(self) -> None:
        """Ask where to write the open queries, as a list for the field."""
        check = self._document.check
        if check and (path := self._target(self.tr("Export the open queries"), self.tr("queries"))):
            words = self.tr("Type the field's replies in here, with Correct or It is right.")

            def write(overwrite: bool, watch: Watch) -> list[Path]:
                return export_report(
                    open_queries(check.prepared), path, "working", overwrite, watch
                )

            self._write(write, path, words)

    def _ask(self, usual: bool, bulletin: Bulletin | None = None) -> bool:
        if (outcome := self._document.project.outcome) is None:
            return False
        job = outcome.study.job
        ending, sheet = JOBS[job].file_name, JOBS[job].makes_sheet
        title = self.tr("Save the field sheet") if sheet else self.tr("Export for publication")
        if not usual:
            title = re.sub(r" ?\(&.\)|[&…]", "", self.other_words())
            ending += " " + (self.tr("(no hidden part)") if sheet else self.tr("(working copy)"))
        if path := self._target(title, ending):
            self.export_to(path, _copy_for(job, usual), bulletin)
        return path is not None

    def _target(self, title: str, ending: str) -> Path | None:
        stem, kinds = f"{self._document.origin.name} {ending}", self.tr("Excel workbooks (*.xlsx)")
        return self._context.ask_target(title, kinds, stem, ".xlsx")

    def _write(
        self,
        write: Callable[[bool, Watch], list[Path]],
        path: Path,
        words: str,
        tone: str = "news",
        offer: Offer | None = None,
    ) -> None:
        if path.resolve() in self._context.sources:
            refusal = self.tr("“{0}” holds your data, so it was left alone. Choose another name.")
            self._context.banner.say(refusal.format(path.name), "problem")
            return

        def start(overwrite: bool) -> None:
            work = partial(write, overwrite)
            self._waiting.append(Task(work, done, self.tr("Exporting"), failed))
            self._start_next()

        def done(files: list[Path]) -> None:
            saved, show = (
                self.tr("Saved {0}.").format(files[0]),
                (self.tr("Open in Excel"), partial(show_file, files[0])),
            )
            if len(files) > 1:
                saved = self.tr("Saved {0} files, one for each team, in {1}.").format(
                    len(files), path.parent
                )
                show = self.tr("Show the folder"), partial(show_file, path.parent)
            self._context.preferences.set("folder", str(path.absolute().parent))
            self._context.banner.say(f"{saved} {words}", tone, show, offer)

        def failed(error: Exception) -> None:
            if isinstance(error, InputError) and error.problem.name == "sheet-has-values":
                anyway = self.tr("Overwrite it, and lose those lines"), partial(start, True)
                self._context.banner.say(error.problem.message, "problem", anyway)
            else:
                self._context.tasks.failed.emit(error)

        start(overwrite=False)

    def _start_next(self) -> None:
        if self._waiting and not self._context.tasks.busy("export"):
            self._context.tasks.start("export", self._waiting.popleft())


def _copy_for(job: Job, usual: bool) -> Copy:
    if JOBS[job].makes_sheet:
        return "working" if usual else "visible"
    return "publication" if usual else "working"
