"""Open whatever the user has: a data file, a saved study, or filled-in field sheets."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sae_engine.core.study import Job
from sae_engine.export.field_sheet import (
    carried_by,
    is_field_sheet,
    read_form,
    read_hidden,
    written_in,
)
from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.file_roles import sorted_out
from sae_engine.importing.cells.options import DETECT, ImportOptions
from sae_engine.importing.formats.layout_table import NoLayoutError
from sae_engine.importing.reading import read_layout, read_table
from sae_engine.storage.project import Outcome, Project
from sae_engine.storage.study_file import is_study_file, load_project
from sae_engine.support import InputError, Watch, listing, part_of, tr, unwatched
from sae_engine.workflow.adding_areas import read_tables, with_areas_of
from sae_engine.workflow.defaults import guess_study
from sae_engine.workflow.following import receiving
from sae_engine.workflow.relisting import is_list_of, with_list
from sae_engine.workflow.sheets import LooseSheetError, add_sheets, from_same_draw

_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv")


def open_file(
    path: str | Path,
    options: ImportOptions = DETECT,
    job: Job | None = None,
    watch: Watch = unwatched,
    as_list: bool = False,
) -> Project:
    """A study ready to run. A data file's columns are guessed, and its job unless given.

    A field sheet that has lost its hidden part is refused, unless it is wanted `as_list`.
    """
    if is_study_file(Path(path)):
        return load_project(Path(path), watch)
    if is_field_sheet(path):
        carried = read_hidden(path, part_of(watch, 0, 0.4))
        return add_sheets(carried, [Path(path)], options, part_of(watch, 0.4, 1))
    table = read_table(path, options, part_of(watch, 0, 0.8))
    if written_in(table) and not as_list:
        raise LooseSheetError(table.name)
    if options == DETECT and table.looks_like_grid:
        table = table.reread(replace(options, grid=True))
    watch(0.8, tr("Looking at the columns"))
    inputs = Inputs(table)
    return Project(guess_study(inputs, job), inputs)


def returns_of(draw: Outcome, opened: Project) -> bool:
    """Whether a study that was opened holds sheets of this draw."""
    carried = carried_by(draw.report)
    return bool(carried and opened.inputs.sample is not None and from_same_draw(carried, opened))


def open_together(
    paths: Sequence[Path], options: ImportOptions = DETECT, watch: Watch = unwatched
) -> Project:
    """Several teams' sheets. One of the files must carry the draw: a study, or a whole sheet.

    Or else fixed-width text and its layout table; or a list, a sample and tables of areas.
    """
    studies = [path for path in paths if is_study_file(path)]
    carriers = studies or [path for path in paths if is_field_sheet(path)]
    if not carriers and (project := _with_its_layout(paths, options, watch)):
        return project
    tables = [] if carriers else read_tables(paths, options, watch)
    if loose := next(filter(written_in, tables), None):
        raise LooseSheetError(loose.name)
    if inputs := sorted_out(tables):
        return Project(guess_study(inputs), inputs)
    if not carriers or len(studies) > 1:
        raise InputError(
            "several-files",
            tr(
                "{names} are not the sheets of one draw, and share no column of areas or units. "
                "Open one of them by itself.",
                names=listing([path.name for path in paths], 4),
            ),
        )
    project = load_project(studies[0]) if studies else read_hidden(carriers[0])
    sheets = [path for path in paths if path not in studies]
    project = receiving(project, max(sheets, key=is_field_sheet))
    for path in [path for path in sheets if not is_field_sheet(path)]:
        with suppress(InputError):
            table = read_form(path, options)
            if not (written_in(table) or table.has(project.study.columns.y)):
                listed = is_list_of(project, table)
                project = with_list(project, table) if listed else with_areas_of(project, [table])
                sheets.remove(path)
    return add_sheets(project, sheets, options, watch)


def _with_its_layout(paths: Sequence[Path], options: ImportOptions, watch: Watch) -> Project | None:
    for layout, text in (paths, paths[::-1]) if len(paths) == 2 else ():
        if layout.suffix.lower() in _TABLES and text.suffix.lower() not in _TABLES:
            try:
                layouts = read_layout(layout)
            except NoLayoutError:
                continue
            return open_file(text, replace(options, record_layouts=layouts), watch=watch)
    return None
