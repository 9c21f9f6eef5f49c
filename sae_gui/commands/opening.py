"""Every way to begin a study."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication

from sae_engine.core import Artificial, job_of
from sae_engine.export import written_in
from sae_engine.frames import Inputs
from sae_engine.importing import read_pasted
from sae_engine.storage import Project, load_project
from sae_engine.support import InputError, Watch, listing, tr
from sae_engine.workflow import (
    Example,
    LooseSheetError,
    carried_on,
    for_the_window,
    generate,
    guess_study,
    is_drawn,
    retranslated,
)
from sae_gui.commands.arrival import Arrival, read_arrival
from sae_gui.commands.context import Context
from sae_gui.commands.saving import Saving
from sae_gui.commands.tables import MAPS, TABLES, Tables, maps_apart
from sae_gui.state.origin import Origin
from sae_gui.state.recovery import Leftover
from sae_gui.state.tasks import Task
from sae_gui.widgets.banner import Offer

Opened = tuple[Project, Origin]


class Opening(Tables):
    """Reads on the worker. The open study stays as it is if the reading fails."""

    example_opened = Signal()
    season_begun = Signal(object)

    def __init__(self, context: Context, saving: Saving) -> None:
        super().__init__(context)
        self._saving = saving
        self.own_study_wanted.connect(self.open)

    def choose(self) -> None:
        """Ask for a data file, a study, boundaries, or any number of field sheets."""
        drawn = self._document.is_open and job_of(self._document.study).makes_sheet
        self._choose(self._context.newest_field_sheet() if drawn else None)

    def choose_list(self) -> None:
        """Ask for this season's list."""
        self._choose(None, offered=self._document.study.rotation is None)

    def open(self, path: Path, *more: Path, as_list: bool = False, offered: bool = False) -> None:
        """Open a file, or several teams' sheets. What follows from the open study goes on in it."""
        maps, paths = maps_apart((path, *more))
        if not (paths or more or self._document.is_open) and path.suffix.lower() == ".dbf":
            maps, paths = [], maps  # With no data yet, a shapefile's table is wanted as the data.
        if not paths:
            self.boundaries_picked.emit(maps[0])
            return
        document, path = self._document, paths[0]
        waiting = document.project if document.is_open and document.awaits_list else None
        draw = document.outcome_of("draw") if document.is_open else None
        draw = draw if draw and not job_of(document.study).has_returns else None

        current = document.project if document.is_open and not (as_list or offered) else None

        def read(watch: Watch) -> Arrival:
            return read_arrival(paths, current, waiting, draw, as_list, offered, watch)

        def arrived(arrival: Arrival) -> None:
            if arrival.begins:
                self._context.sources.add(path.resolve())
                self.season_begun.emit(arrival.project)
            elif arrival.joins:
                self._take_in(arrival, paths)
                done(arrival)
            elif arrival.follows:
                self._go_on(arrival)
                done(arrival)
            else:
                self._replace(arrival.project, arrival.origin, partial(done, arrival))

        def done(arrival: Arrival) -> None:
            self._context.preferences.remember(path)
            self._context.sources.update(each.resolve() for each in paths)
            if maps:
                self.boundaries_picked.emit(maps[0])
            elif (
                arrival.origin.runs_itself
                or arrival.follows
                or (arrival.joins and is_drawn(arrival.project))
            ):
                self.ready_to_run.emit()
            elif arrival.advised:
                self._context.banner.say(self.tr("The recommendation now applies to this list."))

        def failed(error: Exception) -> None:
            if isinstance(error, LooseSheetError):
                self._offer_joining(paths, error)
            else:
                self._context.tasks.failed.emit(error)

        title = self.tr("Opening {0}").format(path.name)
        self._context.tasks.start("open", Task(read, arrived, title, failed))

    def paste(self) -> None:
        """Open the range of cells on the clipboard."""
        text, name = QGuiApplication.clipboard().text(), self.tr("Pasted table")
        if not text.strip():
            advice = self.tr(
                "There is nothing to paste. Copy the cells, with their headers, first."
            )
            self._context.banner.say(advice, "warning")
            return
        loose = self.tr("These cells are a field sheet. Save them as a file, and open that.")

        def read(watch: Watch) -> Opened:
            inputs = Inputs(read_pasted(text, watch=watch))
            if written_in(inputs.table):
                raise InputError("loose-field-sheet", loose)
            study = for_the_window(guess_study(inputs), inputs)
            return Project(study, inputs), Origin(name, guessed=True, unsaved=True)

        self._begin(self.tr("Pasting"), read)

    def example(self, example: Example) -> None:
        """Open a worked example."""
        origin = Origin(tr(example.title), example=example, runs_itself=True)
        title = self.tr("Opening the example")
        self._begin(title, lambda _: (example.load(), origin), self.example_opened.emit)

    def retranslate_example(self) -> None:
        """The words that an example brought follow the language, as the user's own do not."""
        document = self._document
        if (example := document.origin.example) and document.origin.path is None:
            document.origin = replace(document.origin, name=tr(example.title))
            with document.as_the_example_goes():
                document.set_masthead(retranslated(document.study.masthead))

    def generate(self, artificial: Artificial) -> None:
        """Open an artificial population. The grid kinds build on the open study."""
        grid = self._document.project if artificial.kind.startswith("grid") else None
        origin = Origin(self.tr("Artificial population"))

        def make(_: Watch) -> Opened:
            project = generate(artificial, grid)
            return replace(project, study=replace(project.study, coverage=True)), origin

        self._begin(self.tr("Generating"), make)

    def recover(self, leftover: Leftover) -> None:
        """Open the copy that a crash left behind."""
        origin = Origin(leftover.name, unsaved=True)
        adopt = partial(self._context.recovery.adopt, leftover)
        title = self.tr("Recovering")
        self._begin(title, lambda watch: (load_project(leftover.path, watch), origin), adopt)

    def _offer_joining(self, paths: Sequence[Path], error: LooseSheetError) -> None:
        document = self._document
        offers: list[Offer] = [(self.tr("Choose its study…"), partial(self._join, paths))]
        if document.is_open and (job_of(document.study).makes_sheet or is_drawn(document.project)):
            offers.insert(0, (self.tr("Add it to the open study"), partial(self.add_sheets, paths)))
        else:
            offers.append(
                (self.tr("Open as a plain list"), partial(self.open, paths[0], as_list=True))
            )
        self._context.banner.say(error.problem.message, "warning", *offers)

    def _join(self, paths: Sequence[Path]) -> None:
        title = self.tr("Open the study that drew it, or the original field sheet")
        if study := self._context.ask_source(
            title, self.tr("Studies and field sheets (*.sae *.xlsx)")
        ):
            self.open(*paths, study)

    def _choose(self, likely: Path | None, offered: bool = False) -> None:
        kinds = self.tr("Data, field sheets, boundaries and studies ({0})")
        patterns = f"{TABLES} *.sae {MAPS}"
        if paths := self._context.ask_sources(self.tr("Open"), kinds.format(patterns), likely):
            self.open(*paths, offered=offered)

    def _take_in(self, arrival: Arrival, paths: Sequence[Path]) -> None:
        document, project = self._document, arrival.project
        if project.inputs.table is not document.inputs.table and not (
            document.origin.path or is_drawn(project)
        ):
            document.origin = replace(document.origin, name=arrival.origin.name)
        document.revise(project.study, project.inputs, guessed=True)
        document.opened.emit()

        def alone() -> None:
            document.undo()
            self.open(*paths, as_list=True)

        words = self.tr("Joined to the open study: {0}.").format(
            listing([p.name for p in paths], 3)
        )
        self._context.banner.say(words, "news", (self.tr("Open it by itself"), alone))

    def _go_on(self, arrival: Arrival) -> None:
        document, project = self._document, arrival.project
        self._context.banner.hide()
        if project.inputs.sample is None:
            document.origin = arrival.origin
        if len(project.inputs.past) > len(document.inputs.past):
            document.begin_season(project)
        else:
            document.go_on(carried_on(project.study, document.study), project.inputs)

    def _begin(
        self, title: str, read: Callable[[Watch], Opened], then: Callable[[], object] | None = None
    ) -> None:
        task = Task(read, lambda opened: self._replace(opened[0], opened[1], then), title)
        self._context.tasks.start("open", task)

    def _replace(self, project: Project, origin: Origin, then: Callable[[], object] | None) -> None:
        def proceed() -> None:
            self._context.banner.hide()
            self._document.open(project, origin)
            if then:
                then()

        self._saving.when_safe(proceed)
