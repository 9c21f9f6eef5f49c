"""Going on to the next season."""

from dataclasses import replace

from PySide6.QtCore import QObject

from sae_engine.core import Handover
from sae_engine.importing import read_table
from sae_engine.storage import Project
from sae_engine.support import Watch
from sae_engine.workflow import can_go_on, names_every_unit, next_season, switch_job
from sae_gui.commands.context import Context
from sae_gui.commands.running import Running
from sae_gui.commands.tables import TABLES
from sae_gui.state.tasks import Task


class Seasons(QObject):
    """Draws the next sample from the open estimate, which stays as it is if that fails."""

    def __init__(self, context: Context, running: Running) -> None:
        super().__init__(context)
        self._context, self._document, self._running = context, context.document, running

    @property
    def available(self) -> bool:
        """Whether the open study is an estimate from a list."""
        return self._document.is_open and can_go_on(self._document.study)

    @property
    def plans(self) -> bool:
        """Whether it is a comparison that starts from such an estimate's sample."""
        study = self._document.study
        return bool(study.drawn_by) and can_go_on(replace(study, job="estimate"))

    def draw_as_advised(self) -> None:
        """A sample that was planned from the last one is the next season's, and so keeps it."""
        document = self._document
        if not self.plans:
            self._running.take_on("draw")
            return
        study, inputs, done = document.study, document.inputs, document.outcome_of("estimate")
        if done and done.inputs is inputs and done.study.columns == study.columns:
            project = Project(replace(done.study, masthead=study.masthead), inputs, done)
        else:
            project = Project(switch_job(study, inputs, "estimate"), inputs)
        self._follow(project, document.handover)

    def go_on(self) -> None:
        """Keep the design and the size."""
        project = self._document.project
        self._follow(replace(project, outcome=None) if self._document.stale else project, None)

    def _follow(self, project: Project, plan: Handover | None) -> None:
        """Ask for the list first, if the study names only the sampled units."""
        path = None
        if not names_every_unit(project):
            title = self.tr("Open the whole list, to draw the next sample from")
            if not (path := self._context.ask_source(title, self.tr("Data ({0})").format(TABLES))):
                return
            self._context.sources.add(path.resolve())

        def work(watch: Watch) -> Project:
            found = next_season(project, read_table(path) if path else None, watch=watch)
            if plan is None:
                return found
            study = replace(found.study, designs=(plan.design,), sizes=(str(plan.size),))
            return replace(found, study=study)

        self._context.tasks.start("open", Task(work, self.begin, self.tr("Next season")))

    def begin(self, project: Project) -> None:
        """Show the next season's study, and draw."""
        self._document.begin_season(project)
        self._running.run()
        self._running.taken_on.emit()
