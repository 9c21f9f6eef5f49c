"""Open whatever the user has: a data file, a saved study, or a filled-in field sheet."""

from dataclasses import replace
from pathlib import Path

from sae_engine.core.study import Job
from sae_engine.export.field_sheet import is_field_sheet, open_field_sheet
from sae_engine.frames.inputs import Inputs
from sae_engine.importing import ImportOptions, read_table
from sae_engine.importing.cells.options import DETECT
from sae_engine.storage import is_study_file, load_project
from sae_engine.storage.project import Project
from sae_engine.support.progress import Watch, part_of, unwatched
from sae_engine.workflow.guessing import guess_study


def open_file(
    path: str | Path,
    options: ImportOptions = DETECT,
    job: Job | None = None,
    watch: Watch = unwatched,
) -> Project:
    """A study ready to run. A data file's columns are guessed, and its job unless given."""
    if is_study_file(Path(path)):
        return load_project(Path(path), watch)
    if is_field_sheet(path):
        return open_field_sheet(path, options, watch)
    table = read_table(path, options, part_of(watch, 0, 0.8))
    if options == DETECT and table.looks_like_grid:
        table = table.reread(replace(options, grid=True))
    watch(0.8, "Looking at the columns")
    inputs = Inputs(table)
    return Project(guess_study(inputs, job), inputs)
