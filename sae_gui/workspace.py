"""An open study: the job across the top, the steps at the left, and the current panel."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QWidget

from sae_engine.core import JOBS, Job, job_of
from sae_engine.support import listing, shortened
from sae_engine.workflow import is_drawn, is_invented
from sae_gui.commands import Commands
from sae_gui.panels.design import DesignPanel
from sae_gui.panels.domains.step import DomainsPanel
from sae_gui.panels.estimators import EstimatorsPanel
from sae_gui.panels.panel import Panel
from sae_gui.panels.population import PopulationPanel
from sae_gui.panels.results import ResultsPanel
from sae_gui.panels.returns import ReturnsPanel
from sae_gui.questions import Questions
from sae_gui.rail import WIDTH, Rail, Step
from sae_gui.start.guide import Guide
from sae_gui.widgets.banner import Banner
from sae_gui.widgets.layout import STRETCH, boxed, column, row
from sae_gui.widgets.text import OneLine, button, label


class Workspace(QWidget):
    """Decides which panel is on show. It is ready once `build` has run to its end."""

    start_wanted = Signal()

    def __init__(self, commands: Commands, parent: QWidget) -> None:
        super().__init__(parent)
        self._commands, self._document = commands, commands.context.document

    def build(self) -> Iterator[None]:
        """Make the contents, pausing after each panel so that the window can answer the user."""
        commands = self._commands
        # Panels are born in their place: each change of parent would style them all over again.
        self._pages = QStackedWidget(self)
        self.population = PopulationPanel(commands, self._pages)
        yield
        self.returns = ReturnsPanel(commands, self._pages)
        yield
        self.domains = DomainsPanel(commands, self._pages)
        yield
        self.design = DesignPanel(commands, self._pages)
        yield
        self.estimators = EstimatorsPanel(commands, self._pages)
        yield
        self.results = ResultsPanel(commands, self._pages)
        yield
        self.panels = (
            self.population,
            self.returns,
            self.domains,
            self.design,
            self.estimators,
            self.results,
        )
        self.current: Panel = self.population
        self._job: Job | None = None
        for panel in self.panels:
            self._pages.addWidget(panel)
        self.rail = Rail(commands, self.panels)
        self.jobs = {
            job: button(kind.title, partial(self._choose_job, job), "job")
            for job, kind in JOBS.items()
        }
        group = QButtonGroup(self)
        for choice in self.jobs.values():
            choice.setCheckable(True)
            group.addButton(choice)
        self.purpose = OneLine(role="muted")
        self.start = button(self.tr("‹ Start page"), self.start_wanted.emit, "link")
        self.save = button(self.tr("Save study"), commands.saving.save)
        self.invented = label(self.tr("Invented data"), "tag", wrap=False)
        corner = boxed(
            row(self.start, STRETCH, column(STRETCH, self.invented, STRETCH, gap=0), 12, gap=0)
        )
        corner.setFixedWidth(WIDTH)
        self.guide = Guide(commands)
        middle = (self.purpose, 1), (self.guide, 1)
        top = row(corner, *self.jobs.values(), 8, *middle, 8, self.save, gap=4)
        top.setContentsMargins(10, 2, 14, 7)
        self.on_disk = Banner(closable=False)
        self.on_disk.setObjectName("message")
        self.questions = Questions(self._document, self.rail.show_setting, self._answered)
        self.page_column = column(self.on_disk, self.questions, (self._pages, 1), gap=0)
        body = row(self.rail, (self.page_column, 1), gap=0)
        column(boxed(top, "top"), (body, 1), on=self, gap=0)
        self.results.returns_wanted.connect(self._show_queries)
        self.guide.returns_wanted.connect(self._show_queries)
        commands.running.queried.connect(self._show_queries)
        self.returns.population_wanted.connect(partial(self.rail.show_setting, "sample"))
        self.rail.chosen.connect(self.go_to)
        self._document.changed.connect(self._refresh)
        commands.context.tasks.changed.connect(self._refresh)
        commands.running.started.connect(self._show_results)
        commands.running.refused.connect(self._show_problem)
        commands.running.taken_on.connect(self._offer_next_list)

    def begin(self) -> None:
        """Show a study that has just been opened: its results, if it has any."""
        self.go_to(self.results if self._document.project.outcome else self.population)
        self.rail.steps[self.current].setFocus()

    def go_to(self, panel: Panel) -> None:
        """Show a panel, if the job has a use for it."""
        if panel.applies(self._document.study):
            focused = self.window().focusWidget()
            if (
                panel is not self.current
                and focused
                and (isinstance(focused, Step) or self._pages.isAncestorOf(focused))
            ):
                self.rail.steps[panel].setFocus()
            self.current = panel
            self._pages.setCurrentWidget(panel)
        self._refresh()

    def _refresh(self) -> None:
        if not self._document.is_open:
            return
        study = self._document.study
        if not self.current.applies(study):
            self.go_to(self.population)
        if not self._document.tasks.busy("read"):
            self.jobs[study.job].setChecked(True)
        if study.job != self._job:
            self._job = study.job
            self._commands.context.banner.hide()
        self.purpose.setText(job_of(study).purpose)
        self.guide.display(at_returns=self.current is self.returns)
        self.purpose.setVisible(self.guide.isHidden())
        self.invented.setVisible(is_invented(self._document.inputs))
        outcome = self._document.project.outcome
        same_job = outcome is not None and outcome.study.job == study.job
        self.rail.display(self.current, same_job and self.results.is_stale)
        if changed := self._document.changed_files:
            text = self.tr("{0} changed on disk. Reload keeps your settings and answers.")
            self.on_disk.say(
                text.format(listing(changed, 4)), "warning", (self.tr("Reload"), self._reload)
            )
        else:
            self.on_disk.hide()

    def _choose_job(self, job: Job) -> None:
        """After an estimate that has no draw behind it, Draw means the next season's."""
        document, seasons = self._document, self._commands.seasons
        finished = seasons.available and (
            is_drawn(document.project) or document.study.variables.earlier
        )
        if JOBS[job].makes_sheet and finished and document.outcome_of(job) is None:
            seasons.go_on()
            self._refresh()
        else:
            document.choose_job(job)

    def _reload(self) -> None:
        showing = self.current is self.results and self._document.project.outcome
        self._commands.opening.reload(self._commands.running.run if showing else None)

    def _answered(self) -> None:
        if self.current is self.results and self._document.project.outcome:
            self._commands.running.run()

    def _show_results(self) -> None:
        self.go_to(self.results)

    def _show_problem(self) -> None:
        blocked = (p for p in self.panels if any(problem.blocking for problem in p.problems))
        self.go_to(next(blocked, self.current))
        self.current.show_problem()
        advice = self.tr("Not run: mend the problem shown in red, then run again.")
        self._commands.context.window.statusBar().showMessage(advice, 8000)

    def _show_queries(self) -> None:
        self.go_to(self.returns)
        self.returns.await_answer()

    def _offer_next_list(self) -> None:
        document, banner = self._document, self._commands.context.banner
        choose = self._commands.opening.choose_list
        if job_of(document.study).has_returns:
            self.go_to(self.population)
            text = self.tr(
                "The recommended design and estimator are set. Open the list with this season's"
                " measurements: the recommendation goes with it."
            )
            if document.awaits_list:
                banner.say(text, "news", (self.tr("Open this season's list…"), choose))
        elif document.awaits_list:
            text = self.tr("This sample is for “{0}”, from the list in {1}.")
            banner.say(
                text.format(shortened(document.study.columns.y, 60), document.inputs.table.name),
                "news",
                (self.tr("Open a newer list…"), choose),
                (self.tr("Rename"), self._rename),
            )

    def _rename(self) -> None:
        self.rail.show_setting("y")
        self.population.y_name.editor.setFocus()
        self.population.y_name.editor.selectAll()
