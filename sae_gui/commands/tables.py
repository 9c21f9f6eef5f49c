"""Changing the tables of the open study."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from sae_engine.core import Study, job_of
from sae_engine.frames import Inputs, with_asked_rows
from sae_engine.importing import (
    BOUNDARY_SUFFIXES,
    ImportOptions,
    is_boundary_file,
    read_layout,
    read_table,
)
from sae_engine.storage import Project
from sae_engine.support import Watch
from sae_engine.workflow import (
    add_sheets,
    carried_on,
    carry_settings,
    for_the_window,
    guess_study,
    has_example_returns,
    is_drawn,
    is_invented,
    read_tables,
    receiving,
    reloaded,
    with_areas_of,
    with_example_returns,
    with_tables,
    without_areas,
)
from sae_gui.commands.context import Context

TABLES = (
    "*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.dta *.sav *.zsav *.sas7bdat *.xpt *.dbf *.dat"
)
MAPS = " ".join(f"*{suffix}" for suffix in BOUNDARY_SUFFIXES)
_LAYOUTS = "*.xlsx *.xlsm *.xls *.ods *.csv *.txt"


class Tables(QObject):
    """Reads on the worker. The tables stay as they are if the reading fails."""

    ready_to_run = Signal()
    """Sheets, or the list that a recommendation waited for, have brought all that a run needs."""
    boundaries_picked = Signal(object)
    own_study_wanted = Signal(object)
    """For a list that must not take on anything of an invented example."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context = context
        self._document = context.document

    def choose_sheets(self) -> None:
        """Ask for sheets to add to the returns."""
        kinds = self.tr("Field sheets and data ({0})").format(TABLES)
        if paths := self._context.ask_sources(self.tr("Add sheets"), kinds):
            self.add_sheets(paths)

    def add_sheets(self, paths: Sequence[Path]) -> None:
        """Add sheets to the open study, or to the sample that it drew."""
        maps, paths = maps_apart(paths)
        if not paths:
            self.boundaries_picked.emit(maps[0])
            return
        project = self._document.project
        self._context.sources.update(path.resolve() for path in paths)

        def change(study: Study, old: Inputs, watch: Watch) -> tuple[Study, Inputs]:
            if has_example_returns(old):  # No sheet is ever pooled with invented values.
                study, old = replace(study, answers=()), old.with_tables([old.table])
            before = replace(project, study=study, inputs=old)
            before = receiving(before, paths[0]) if drawn else before
            after = add_sheets(before, paths, watch=watch)
            if is_drawn(after) or old.sample is not None:
                return carried_on(after.study, study), after.inputs
            return carry_settings(study, old, after.inputs, guessed), after.inputs

        def done() -> None:
            self._context.banner.hide()
            if maps:
                self.boundaries_picked.emit(maps[0])
            elif drawn:
                self.ready_to_run.emit()

        guessed, drawn = self._document.guessed, job_of(project.study).makes_sheet
        self._document.rework(change, done, onward=drawn)

    def choose_areas(self) -> None:
        """Ask for tables with a row for each area."""
        kinds = self.tr("Data ({0})").format(TABLES)
        if paths := self._context.ask_sources(self.tr("Add a table of areas"), kinds):
            self._context.sources.update(path.resolve() for path in paths)

            def change(study: Study, inputs: Inputs, watch: Watch) -> tuple[Study, Inputs]:
                project, tables = Project(study, inputs), read_tables(paths, watch=watch)
                found = with_tables(project, tables) or with_areas_of(project, tables)
                return found.study, found.inputs

            self._document.rework(change, self._context.banner.hide)

    def remove_areas(self, name: str) -> None:
        """Go on without one table of areas."""

        def change(study: Study, inputs: Inputs, _: Watch) -> tuple[Study, Inputs]:
            found = without_areas(Project(study, inputs), name)
            return found.study, found.inputs

        self._document.rework(change)

    def example_returns(self) -> None:
        """Let the example fill in the sheet that was drawn from its list."""
        outcome = self._document.project.outcome

        def change(study: Study, inputs: Inputs, _: Watch) -> tuple[Study, Inputs]:
            filled = with_example_returns(Project(study, inputs, outcome))
            return filled.study, filled.inputs

        self._document.rework(change, self.ready_to_run.emit, onward=True)

    def reload(self, then: Callable[[], object] | None = None) -> None:
        """Read the changed files again, keeping the settings and the answers."""

        def change(study: Study, old: Inputs, watch: Watch) -> tuple[Study, Inputs]:
            return study, reloaded(Project(study, old), watch)

        self._document.rework(change, then)

    def choose_table(self, part: str) -> None:
        """Ask for a file to take the place of `part` of the inputs: `table` or `sample`."""
        title = self.tr("Open the sample") if part == "sample" else self.tr("Open another list")
        path = self._context.ask_source(title, self.tr("Data ({0})").format(TABLES))
        if path is None:
            return
        if part == "table" and is_invented(self._document.inputs):
            self.own_study_wanted.emit(path)
            return
        self._context.sources.add(path.resolve())
        old = getattr(self._document.inputs, part)
        options = ImportOptions(markers=() if old is None else old.options.markers)

        def read(study: Study, inputs: Inputs, watch: Watch) -> Inputs:
            if part == "table":
                return replace(inputs, table=read_table(path, options, watch))
            return add_sheets(
                Project(study, inputs.with_tables([inputs.table])), [path], options, watch
            ).inputs

        self._change_tables(read, self._document.guessed if part == "sample" else ())

    def choose_layout(self, place: int) -> None:
        """Ask for the layout table of a fixed-width file, and read that file again by it."""
        kinds = self.tr("Layout tables ({0})").format(_LAYOUTS)
        path = self._context.ask_source(self.tr("Open the layout table"), kinds)
        if path is None:
            return
        self._context.sources.add(path.resolve())

        def change(study: Study, old: Inputs, watch: Watch) -> tuple[Study, Inputs]:
            tables = old.files
            encoding = tables[place].options.encoding
            options = ImportOptions(encoding=encoding, record_layouts=read_layout(path))
            tables[place] = tables[place].reread(options, watch)
            new = old.with_files(tables)
            if len(tables) == 1:  # Nothing that was guessed from the uncut lines holds.
                return for_the_window(guess_study(new), new), new
            return carry_settings(study, old, new, guessed), new

        guessed = self._document.guessed
        self._document.rework(change, self._context.banner.hide)

    def remove_sample(self, place: int | None = None) -> None:
        """Go on without one of the sample files, or without any."""
        inputs = self._document.inputs
        kept = [each for at, each in enumerate(inputs.samples) if place not in (None, at)]
        self._document.revise(self._document.study, inputs.with_tables([inputs.table, *kept]))

    def reread(self, place: int, options: ImportOptions) -> None:
        """Read one of the tables again, with other choices. Sheets share markers and types."""

        def read(_: Study, inputs: Inputs, watch: Watch) -> Inputs:
            tables, sheets = inputs.files, range(1, len(inputs.tables))
            for at, table in enumerate(tables):
                own = options if at == place else table.options
                own = (
                    replace(own, markers=options.markers, types=options.types)
                    if at in sheets and place in sheets
                    else own
                )
                tables[at] = table if own == table.options else table.reread(own, watch)
            return inputs.with_files(tables)

        self._change_tables(read, self._document.guessed if place else ())

    def _change_tables(
        self, read: Callable[[Study, Inputs, Watch], Inputs], guessed: Collection[str]
    ) -> None:
        def change(study: Study, old: Inputs, watch: Watch) -> tuple[Study, Inputs]:
            new = with_asked_rows(study, read(study, old, watch))
            if (
                new.table is old.table
                and is_drawn(Project(study, new))
                and new.tables[-1].has(study.columns.y)
            ):
                return study, new
            return carry_settings(replace(study, artificial=None), old, new, guessed), new

        self._document.rework(change, self._context.banner.hide)


def maps_apart(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """The boundary files, and the rest."""
    maps = [path for path in paths if is_boundary_file(path)]
    return maps, [path for path in paths if path not in maps]
