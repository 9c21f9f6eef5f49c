"""The results, and what can be done with them."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from sae_engine.core import JOBS, Job, Report, Study
from sae_gui.commands import Commands
from sae_gui.panels.next_steps import NextSteps
from sae_gui.panels.panel import MARGIN, Panel
from sae_gui.panels.reading import ReadingCard
from sae_gui.results import OverviewView, ReportView
from sae_gui.widgets.banner import Banner
from sae_gui.widgets.editors import Choice
from sae_gui.widgets.layout import STRETCH, boxed, column, row
from sae_gui.widgets.text import OneLine, button, label


class ResultsPanel(Panel):
    """Opens on the last report's answer, with the rest behind Details; marks it when stale."""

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
        self._subject = ""
        self.overview, self.view = OverviewView(), ReportView()
        self.overview.cure_wanted.connect(self._cure)
        self.overview.add_map.clicked.connect(lambda: commands.boundaries.choose())
        self.stale = Banner(closable=False)
        self.empty = label(role="muted")
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.heading = OneLine(role="heading")
        self.variable = Choice()
        self.variable.setAccessibleName(self.tr("The variable on show"))
        self.variable.setProperty("role", "heading")
        self.variable.setMaximumWidth(360)
        self.variable.edited.connect(self._choose_variable)
        self.totals = Choice([(False, self.tr("Means")), (True, self.tr("Totals"))])
        self.totals.setAccessibleName(self.tr("Means or totals"))
        self.totals.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.totals.setMinimumContentsLength(0)
        self.totals.edited.connect(lambda totals: running.read_as(totals=totals))
        self.case = Choice()
        self.case.setAccessibleName(self.tr("The design and size that the plots show"))
        self.case.setMaximumWidth(300)
        self.case.edited.connect(lambda case: running.read_as(case=case))
        self.options = button(self.tr("Options"), self.refresh)
        self.options.setCheckable(True)
        self.options.setToolTip(self.tr("The target, the baseline, and more"))
        self.details = button(self.tr("Details"), self.refresh)
        self.details.setCheckable(True)
        self.details.setToolTip(self.tr("Every table and plot, the methods and the settings"))
        self.steps = NextSteps(commands, self.returns_wanted.emit)
        self.to_draw, self.export = self.steps.to_draw, self.steps.export
        self.reading = ReadingCard(running)
        self.tools = boxed(
            row(
                *((self.heading, 1000), (self.variable, 1000)),
                *(self.totals, (self.case, 1000), self.options, STRETCH, self.details, self.steps),
                gap=6,
            )
        )
        body = row((self.overview, 1), (self.view, 1), (self.empty, 1), self.reading, gap=10)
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
        self._take(report)
        self.tools.setVisible(report is not None)
        self.empty.setVisible(report is None)
        waiting = self.tr("Press Run, and the results appear here.")
        self.empty.setText(self.tr("Running…") if running else waiting)
        overviews = report.overviews if report else ()
        in_detail = report is not None and (self.details.isChecked() or not overviews)
        self.details.setVisible(bool(overviews))
        self.details.setText(self.tr("Hide details") if in_detail else self.tr("Details"))
        comparing = job == study.job and JOBS[job].knows_y
        self._show_reading(study, comparing, in_detail)
        self._show_overview(study, job, in_detail)
        self.heading.setVisible(not comparing if in_detail else len(overviews) == 1)
        self.view.setVisible(in_detail)
        if report:
            self.steps.display(report, job, not self.is_stale)
        self._say_if_stale(study, job)

    def _show_overview(self, study: Study, job: Job, in_detail: bool) -> None:
        report = self._report
        overviews = {each.subject: each for each in report.overviews} if report else {}
        self.variable.setVisible(len(overviews) > 1 and not in_detail)
        self.heading.setText(report.title if report else "")
        if report and overviews and not in_detail:
            overview = overviews.get(self._subject, report.overviews[0])
            self.heading.setText(overview.subject)
            self.variable.display(overview.subject, [(name, name) for name in overviews])
            self.overview.set_overview(report, overview)
            unmapped = study.mapped is None and bool(study.columns.domain)
            self.overview.add_map.setVisible(
                job == study.job and JOBS[job].has_returns and unmapped
            )
            if find_size := self.overview.notes.cures.get("find_size"):
                find_size.setEnabled(not study.reading.find_size and not self.is_stale)
        self.overview.setVisible(bool(overviews) and not in_detail)

    def _show_reading(self, study: Study, comparing: bool, in_detail: bool) -> None:
        cases = [(case, case) for case in self._report.cases] if self._report else []
        self.case.display(study.reading.case, [("", self.tr("Recommended")), *cases])
        offered = comparing and in_detail
        self.case.setVisible(offered and (len(cases) > 1 or bool(study.reading.case)))
        self.totals.display(study.reading.totals)
        self.totals.setVisible(offered)
        self.options.setVisible(offered)
        asked = offered and self.options.isChecked()
        self.reading.setVisible(asked or (comparing and bool(self.problems)))
        self.reading.display(study)

    def _say_if_stale(self, study: Study, job: Job) -> None:
        outcome, running = self.document.project.outcome, self._tasks.busy("run")
        if self.document.changed_files:
            self.stale.hide()  # The workspace says so, and offers to reload.
        elif self.is_stale and not running:
            text = self.tr("These results are out of date: the settings or the data have changed.")
            if outcome and outcome.outdated:
                text = self.tr("An earlier version made these results, under laxer rules.")
            if job != study.job:
                names = (JOBS[each].title for each in (job, study.job))
                text = self.tr("These are the results of {0}. {1} has not been run.").format(*names)
            self.stale.say(text, "warning", (self.tr("Run"), self.commands.running.run))
        elif self.is_stale:
            self.stale.say(self.tr("These are the earlier results. New ones are on their way."))
        else:
            self.stale.hide()

    def _take(self, report: Report | None) -> None:
        """A new report opens on its answer, unless it is the old one read another way."""
        if report is self._report:
            return
        self._report = report
        if self._origin is not self.document.origin:
            self._subject = ""
        if not (self.commands.running.reread and self._origin is self.document.origin):
            self.details.setChecked(False)
            self.view.hide()
            self.view.set_report(None)
            self.overview.forget()
        self._origin = self.document.origin
        self.view.set_report(report)

    def _choose_variable(self, subject: str) -> None:
        self._subject = subject
        self.refresh()

    def _cure(self, setting: str) -> None:
        if setting == "find_size":
            self.commands.running.read_as(find_size=True)
        else:
            self.setting_wanted.emit(setting)

    def _tasks_changed(self) -> None:
        busy = self._tasks.busy("run", "export")
        if busy != self._was_running:
            self._was_running = busy
            self.refresh()
