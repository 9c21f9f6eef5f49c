"""Going on to the next season."""

from dataclasses import replace

from PySide6.QtCore import QObject

from sae_engine.importing import read_table
from sae_engine.storage import Project
from sae_engine.support import Watch
from sae_engine.workflow import can_go_on, names_every_unit, next_season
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

    def go_on(self) -> None:
        """Ask for the list first, if the study names only the sampled units."""
        project, path = self._document.project, None
        if not names_every_unit(project):
            title = self.tr("Open the whole list, to draw the next sample from")
            if not (path := self._context.ask_source(title, self.tr("Data ({0})").format(TABLES))):
                return
            self._context.sources.add(path.resolve())
        stale = self._document.stale

        def work(watch: Watch) -> Project:
            finished = replace(project, outcome=None) if stale else project
            return next_season(finished, read_table(path) if path else None, watch=watch)

        self._context.tasks.start("open", Task(work, self.begin, self.tr("Next season")))

    def begin(self, project: Project) -> None:
        """Show the next season's study, and draw."""
        self._document.begin_season(project)
        self._running.run()
        self._running.taken_on.emit()
