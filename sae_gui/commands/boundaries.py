"""Opening a boundary file for the open study."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from sae_engine.core import Neighbours, Study, job_of
from sae_engine.estimators import ESTIMATORS
from sae_engine.frames import Match, matched, paired
from sae_engine.importing import read_neighbours
from sae_engine.storage import Outcome
from sae_engine.support import InputError, Watch, listing
from sae_engine.workflow import remapped, run_study, with_borrowing, with_boundaries
from sae_gui.commands.context import Context
from sae_gui.commands.tables import MAPS
from sae_gui.state.specs import id_of, with_estimators
from sae_gui.state.tasks import Task

_PAIRS = "*.xlsx *.xls *.csv"


class Boundaries(QObject):
    """Reads the boundaries on the worker, puts them in the study, and maps the results on show."""

    matched = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, self._document = context, context.document
        self.match: Match | None = None
        """Of the study's boundaries to its domains, once that has been worked out."""
        self._asked: object = None
        self._just_opened = False
        self._document.changed.connect(self._match_again)

    def choose(self) -> None:
        """Ask for a boundary file."""
        kinds = [self.tr("Boundaries ({0})").format(MAPS)]
        if self._document.is_open and job_of(self._document.study).estimates:
            kinds.append(self.tr("Pairs of neighbours ({0})").format(_PAIRS))
        if path := self._context.ask_source(self.tr("Open the boundaries"), ";;".join(kinds)):
            self.open(path)

    def open(self, path: Path) -> None:
        """Read a boundary file, or a list of pairs."""
        if not self._document.is_open:
            words = self.tr("{0} holds boundaries. Open your data first, and then this file.")
            self._context.banner.say(words.format(path.name), "warning")
            return
        self._context.sources.add(path.resolve())
        check, renamed = self._document.check, self._document.study.domains.renamed

        def read(watch: Watch) -> Neighbours:
            areas = read_neighbours(path, watch)
            if check and check.domains and areas.shapes:
                # Both are remembered. Made later, they would hold up the window's own drawing.
                _ = matched(areas, check.domains, renamed), areas.shapes.plane
            return areas

        self._context.tasks.start("read", Task(read, self._opened, self.tr("Reading")))

    def borrow(self, wanted: bool) -> None:
        """Let domains borrow from their neighbours on the map, or stop that."""
        self._revise(with_borrowing(self._document.study, wanted))

    def choose_key(self, key: str) -> None:
        """Name the field that holds the domains' names; "" for the best match."""
        study = self._document.study
        if study.boundaries:
            self._revise(replace(study, boundaries=replace(study.boundaries, key=key)))
        elif study.adjacency:
            self._revise(replace(study, adjacency=replace(study.adjacency, key=key)))

    def pair(self, domains: dict[str, str]) -> None:
        """Say which domain some of the file's areas are, by their names there."""
        study = self._document.study
        if study.mapped and self.match:
            areas = paired(study.mapped, self.match.field, domains)
            self._revise(with_boundaries(study, areas))

    def remove(self) -> None:
        """Do without boundaries and neighbours."""
        self._revise(replace(self._document.study, adjacency=None, boundaries=None))

    def _opened(self, areas: Neighbours) -> None:
        self._just_opened, self._asked = areas.shapes is not None, None
        self._revise(with_boundaries(self._document.study, areas))
        self._match_again()

    def _match_again(self) -> None:
        study, check = self._document.study, self._document.check
        areas, domains = study.mapped, check.domains if check else ()
        asked = areas, domains, study.domains.renamed
        if asked == self._asked:
            return
        self._asked, self.match = asked, None
        if areas and domains:
            work = partial(matched, areas, domains, study.domains.renamed)
            task = Task(lambda _: work(), partial(self._take_match, asked), "", self._failed)
            self._context.tasks.start("match", task)
        self.matched.emit()

    def _take_match(self, asked: object, match: Match) -> None:
        if asked is not self._asked:
            return
        self.match = match
        self.matched.emit()
        if self._just_opened and (areas := self._document.study.mapped):
            self._just_opened = False
            self._tell(areas.source, match)

    def _tell(self, source: str, match: Match) -> None:
        """The file may have been dropped on any page."""
        words = self.tr("{0} has a boundary for every area.").format(source)
        if match.lost:
            words = self.tr("{0} has no boundary for {1}. See the Areas step.")
            words = words.format(source, listing(match.lost, 3))
        if (match.domain < 0).all():
            self._context.banner.say(words, "warning")
        else:
            self._context.window.statusBar().showMessage(words, 8000)

    def _revise(self, study: Study) -> None:
        document, before = self._document, self._document.study
        if (study.adjacency is None) != (document.study.adjacency is None):
            specs = [spec for spec in study.estimators if not needs_neighbours(spec)]
            if study.adjacency and job_of(study).estimates:
                specs += [name for name in ESTIMATORS if needs_neighbours(name)]
            study = with_estimators(study, specs)
        document.revise(study)
        outcome = document.project.outcome
        same_data = outcome and outcome.inputs is document.inputs and not document.changed_files
        if outcome and same_data and (previous := remapped(outcome, document.study)):
            self._map_again(previous)
        elif self._context.tasks.busy("run") and document.study != before:
            self._map_again(None)

    def _map_again(self, previous: Outcome | None) -> None:
        study, inputs = self._document.study, self._document.inputs

        def work(watch: Watch) -> Outcome:
            return run_study(study, inputs, watch, previous)

        task = Task(work, self._document.set_outcome, self.tr("Running"), self._failed)
        self._context.tasks.start("run", task)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self._document.refuse(error.problem)
        else:
            self._context.tasks.failed.emit(error)


def needs_neighbours(spec: str) -> bool:
    """Whether a SPEC names an estimator that does."""
    return id_of(spec) in ESTIMATORS and ESTIMATORS[id_of(spec)].needs_neighbours
