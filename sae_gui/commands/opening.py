"""Every way to begin a study, and to change the tables of an open one."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from sae_engine.core import Artificial, Study
from sae_engine.frames import Inputs
from sae_engine.importing import ImportOptions, Table, read_pasted, read_table
from sae_engine.storage import Project, is_study_file, load_project
from sae_engine.support import Watch
from sae_engine.workflow import (
    Example,
    carry_settings,
    generate,
    guess_study,
    open_file,
    with_coverage,
)
from sae_gui.commands.context import Context
from sae_gui.commands.saving import Saving
from sae_gui.state.document import Origin
from sae_gui.state.recovery import Leftover
from sae_gui.state.tasks import Task

TABLES = "*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.dta"
Opened = tuple[Project, Origin]


class Opening(QObject):
    """Reads on the worker. The open study stays as it is if the reading fails."""

    example_opened = Signal()

    def __init__(self, context: Context, saving: Saving) -> None:
        super().__init__(context)
        self._context = context
        self._document = context.document
        self._saving = saving

    def choose(self) -> None:
        """Ask for a data file, a field sheet or a study."""
        kinds = self.tr("Data, field sheets and studies ({0} *.sae)").format(TABLES)
        if path := self._context.ask_source(self.tr("Open"), kinds):
            self.open(path)

    def open(self, path: Path) -> None:
        """Open a file. A plain list takes on a recommendation that is waiting for one."""
        waiting = self._document.project if self._document.awaits_list else None

        def read(watch: Watch) -> Opened:
            project = open_file(path, watch=watch)
            if is_study_file(path):
                return project, Origin(path.stem, path)
            if project.inputs.sample is not None:  # Only a field sheet brings its own sample.
                return project, Origin(path.stem)
            study = with_coverage(project.study)
            if waiting:
                study = carry_settings(waiting.study, waiting.inputs, project.inputs)
                study = replace(study, artificial=None)
            origin = Origin(path.stem, guessed=True, unsaved=waiting is not None)
            return Project(study, project.inputs), origin

        def done() -> None:
            self._context.preferences.remember(path)
            self._context.sources.add(path.resolve())
            if waiting and self._document.origin.guessed:
                self._context.banner.say(self.tr("The recommendation now applies to this list."))

        self._begin(self.tr("Opening {0}").format(path.name), read, done)

    def paste(self) -> None:
        """Open the range of cells on the clipboard."""
        text, name = QGuiApplication.clipboard().text(), self.tr("Pasted table")
        if not text.strip():
            advice = self.tr(
                "There is nothing to paste. Copy the cells, with their headers, first."
            )
            self._context.banner.say(advice, "warning")
            return

        def read(watch: Watch) -> Opened:
            inputs = Inputs(read_pasted(text, watch=watch))
            study = with_coverage(guess_study(inputs))
            return Project(study, inputs), Origin(name, guessed=True, unsaved=True)

        self._begin(self.tr("Pasting"), read)

    def example(self, example: Example) -> None:
        """Open a worked example."""
        origin = Origin(example.title, notice=example.notice, credit=example.credit)
        title = self.tr("Opening the example")
        self._begin(title, lambda _: (example.load(), origin), self.example_opened.emit)

    def generate(self, artificial: Artificial) -> None:
        """Open an artificial population. The grid kinds build on the open study."""
        grid = self._document.project if artificial.kind.startswith("grid") else None
        origin = Origin(self.tr("Artificial population"))

        def make(_: Watch) -> Opened:
            project = generate(artificial, grid)
            return replace(project, study=with_coverage(project.study)), origin

        self._begin(self.tr("Generating"), make)

    def recover(self, leftover: Leftover) -> None:
        """Open the copy that a crash left behind."""
        origin = Origin(leftover.name, unsaved=True)
        adopt = partial(self._context.recovery.adopt, leftover)
        title = self.tr("Recovering")
        self._begin(title, lambda watch: (load_project(leftover.path, watch), origin), adopt)

    def choose_table(self, part: str) -> None:
        """Ask for a file to take the place of `part` of the inputs: `table` or `sample`."""
        title = self.tr("Open the sample") if part == "sample" else self.tr("Open another list")
        path = self._context.ask_source(title, self.tr("Data ({0})").format(TABLES))
        if path is None:
            return

        self._context.sources.add(path.resolve())
        old = getattr(self._document.inputs, part)
        options = ImportOptions(markers=() if old is None else old.options.markers)
        self._change_table(part, lambda _, watch: read_table(path, options, watch))

    def remove_sample(self) -> None:
        """Go on without the separate sample file."""
        self._document.revise(self._document.study, Inputs(self._document.inputs.table))

    def reread(self, part: str, options: ImportOptions) -> None:
        """Read `part` of the inputs again, with other import choices."""
        self._change_table(part, lambda old, watch: getattr(old, part).reread(options, watch))

    def _change_table(self, part: str, read: Callable[[Inputs, Watch], Table]) -> None:
        guessed = self._document.guessed if part == "sample" else ()

        def change(study: Study, old: Inputs, watch: Watch) -> tuple[Study, Inputs]:
            new = replace(old, **{part: read(old, watch)})
            return carry_settings(replace(study, artificial=None), old, new, guessed), new

        self._document.rework(change, self._context.banner.hide)

    def _begin(
        self, title: str, read: Callable[[Watch], Opened], then: Callable[[], object] | None = None
    ) -> None:
        def replace_study(opened: Opened) -> None:
            self._context.banner.hide()
            self._document.open(*opened)
            if then:
                then()

        def done(opened: Opened) -> None:
            self._saving.when_safe(partial(replace_study, opened))

        self._context.tasks.start("open", Task(read, done, title))
