"""The results, and what can be done with them."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QWidget

from sae_engine.core import Report, Study
from sae_gui.commands import Commands
from sae_gui.panels.panel import MARGIN, Panel
from sae_gui.panels.reading import ReadingCard
from sae_gui.results import ReportView
from sae_gui.start.jobs import job_words
from sae_gui.widgets.banner import Banner
from sae_gui.widgets.editors import Choice
from sae_gui.widgets.layout import STRETCH, boxed, column, row
from sae_gui.widgets.text import button, label


class ResultsPanel(Panel):
    """Shows the last report, marked when it no longer matches the settings."""

    settings = (
        *("reading", "totals", "baseline", "srse_limit", "arb_limit", "srse_over_estimate"),
        *("case", "pair", "find_size", "target_share"),
    )
    returns_wanted = Signal()

    def __init__(self, commands: Commands, parent: QWidget) -> None:
        super().__init__(commands, parent, self.tr("Results"))
        running, self._tasks = commands.running, commands.context.tasks
        self._report: Report | None = None
        self._origin = self.document.origin
        self._was_running = False
        self.view = ReportView()
        self.stale = Banner(closable=False)
        self.empty = label(role="muted")
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.totals = Choice([(False, self.tr("Means")), (True, self.tr("Totals"))])
        self.totals.setAccessibleName(self.tr("Means or totals"))
        self.totals.edited.connect(lambda totals: running.read_as(totals=totals))
        self.case = Choice()
        self.case.setAccessibleName(self.tr("The design and size that the plots show"))
        self.case.setMaximumWidth(300)
        self.case.edited.connect(lambda case: running.read_as(case=case))
        self.options = button(self.tr("Options"), self.refresh)
        self.options.setCheckable(True)
        self.options.setToolTip(self.tr("The limits for passing, the baseline, and more"))
        find = partial(running.read_as, find_size=True)
        self.find_size = button(self.tr("Find the sample size"), find)
        self.to_draw = button(self.tr("Use in Draw"), partial(running.take_on, "draw"))
        self.to_estimate = button(self.tr("Use in Estimate"), partial(running.take_on, "estimate"))
        for onward in (self.to_draw, self.to_estimate):
            onward.setToolTip(self.tr("Go on with the recommended design, size and estimator"))
        self.open_filled = button(self.tr("Open a filled-in sheet…"), commands.opening.choose)
        self.answer = button(self.tr("Answer the queries"), self.returns_wanted.emit)
        self.export = button("", commands.exporting.export, "primary")
        self.more = button("")
        self.more.setProperty("role", "more")
        self.more.setAccessibleName(self.tr("Other ways to save"))
        self.more.setMenu(QMenu(self.more))
        self.other_export = self.more.menu().addAction("", commands.exporting.export_other)
        self.heading = label(role="title", wrap=False)
        self.reading = ReadingCard(running)
        self.tools = boxed(
            row(
                *(self.heading, self.totals, (self.case, 1000), self.options, self.find_size),
                *(STRETCH, self.to_draw, self.to_estimate, self.open_filled, self.answer),
                row(self.export, self.more, gap=2),
                gap=6,
            )
        )
        body = row((self.view, 1), (self.empty, 1), self.reading, gap=10)
        layout = column(self.tools, self.stale, self.unplaced, (body, 1), on=self, gap=6)
        layout.setContentsMargins(MARGIN, 10, MARGIN, 6)
        self._tasks.changed.connect(self._tasks_changed)

    @property
    def is_stale(self) -> bool:
        """Whether the results are out of date, other than for the moment a new reading takes."""
        catching_up = self._tasks.busy("run") and self.commands.running.only_reading_differs
        return self.document.stale and not catching_up

    def summary(self, study: Study) -> str:
        if self._tasks.busy("run"):
            return self.tr("Running…")
        outcome = self.document.project.outcome
        if outcome is None or outcome.study.job != study.job:
            return self.tr("Not run yet")
        return self.tr("Out of date (stale)") if self.is_stale else self.tr("Up to date")

    def display(self, study: Study) -> None:
        outcome, running = self.document.project.outcome, self._tasks.busy("run")
        report, job = (outcome.report, outcome.study.job) if outcome else (None, study.job)
        comparing = job == study.job == "compare"
        self.tools.setVisible(report is not None)
        self.view.setVisible(report is not None)
        self.empty.setVisible(report is None)
        waiting = self.tr("Press Run, and the results appear here.")
        self.empty.setText(self.tr("Running…") if running else waiting)
        headings = {"draw": self.tr("The sample"), "estimate": self.tr("The estimates")}
        self.heading.setText(headings.get(job, self.tr("The comparison")))
        self.heading.setVisible(not comparing)
        cases = [(case, case) for case in report.cases] if report else []
        self.case.display(study.reading.case, [("", self.tr("Recommended case")), *cases])
        self.case.setVisible(comparing and (len(cases) > 1 or bool(study.reading.case)))
        self.totals.display(study.reading.totals)
        for control in (self.totals, self.options, self.find_size):
            control.setVisible(comparing)
        self.find_size.setEnabled(not study.reading.find_size and not self.is_stale)
        for onward in (self.to_draw, self.to_estimate):
            onward.setVisible(comparing and bool(report and report.handover))
            onward.setEnabled(not self.document.project.stale)
        self.open_filled.setVisible(job == "draw")
        sheet = self.tr("Save field sheet…")
        self.export.setText(sheet if job == "draw" else self.tr("Export to Excel…"))
        tip = self.tr("For publication: no unit's own value, and no withheld figure")
        self.export.setToolTip("" if job == "draw" else tip)
        self.other_export.setText(self.commands.exporting.other_words())
        check = self.document.check
        self.answer.setVisible(job == study.job and bool(check and check.queries))
        self.export.setEnabled(not self._tasks.busy("export"))
        self.reading.setVisible(comparing and (self.options.isChecked() or bool(self.problems)))
        self.reading.display(study)
        if self.document.changed_files:
            self.stale.hide()  # The workspace says so, and offers to reload.
        elif self.is_stale and not running:
            text = self.tr("These results are out of date: the settings or the data have changed.")
            if outcome and outcome.outdated:
                text = self.tr("An earlier version made these results, under laxer rules.")
            if job != study.job:
                names = (job_words()[each][0] for each in (job, study.job))
                text = self.tr("These are the results of {0}. {1} has not been run.").format(*names)
            self.stale.say(text, "warning", (self.tr("Run"), self.commands.running.run))
        elif self.is_stale:
            self.stale.say(self.tr("These are the earlier results. New ones are on their way."))
        else:
            self.stale.hide()
        self._show_report(report)

    def _show_report(self, report: Report | None) -> None:
        """A new report opens on its answer, unless it is the old one read another way."""
        if report is self._report:
            return
        self._report = report
        if not (self.commands.running.reread and self._origin is self.document.origin):
            self.view.set_report(None)
        self._origin = self.document.origin
        self.view.set_report(report)

    def _tasks_changed(self) -> None:
        busy = self._tasks.busy("run", "export")
        if busy != self._was_running:
            self._was_running = busy
            self.refresh()
