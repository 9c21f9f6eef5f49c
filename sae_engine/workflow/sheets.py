"""Gathering the sheets that come back from the field, and reading changed files again."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from sae_engine.core.jobs import job_of
from sae_engine.designs.registry import on_grid
from sae_engine.export.field_sheet import (
    carried_by,
    is_field_sheet,
    read_form,
    read_hidden,
    with_id_header,
    written_in,
)
from sae_engine.frames.field.joining import marks
from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.headers import is_last_season
from sae_engine.importing.cells.options import DETECT, ImportOptions
from sae_engine.importing.reading import read_table
from sae_engine.importing.table import Table
from sae_engine.jobs.carried_frame import carried_frame
from sae_engine.jobs.draw import draw
from sae_engine.jobs.preparation import Preparation
from sae_engine.storage.project import Project
from sae_engine.support import InputError, Watch, name_key, part_of, shortened, tr, unwatched
from sae_engine.workflow.running import run_study


class LooseSheetError(InputError):
    """A field sheet has lost its hidden part, and with it the frame and the design."""

    def __init__(self, name: str) -> None:
        super().__init__(
            "loose-field-sheet",
            tr(
                "{name} is a field sheet without its hidden part, so it does not say what it was "
                "drawn from. Open it together with the saved study or the original field sheet.",
                name=name,
            ),
        )


def awaiting_returns(project: Project) -> Project:
    """The study that takes a draw's sheets; any other study as it is."""
    if not job_of(project.study).makes_sheet:
        return project
    outcome = project.outcome
    if outcome is None or outcome.study != project.study or outcome.inputs is not project.inputs:
        outcome = run_study(project.study, project.inputs)
    sent, prepared = carried_by(outcome.report), Preparation(project.study, project.inputs)
    with np.errstate(all="ignore"):
        own = carried_frame(draw(prepared), prepared.inputs.table, private=True)
    kept = Project(own.study, Inputs(own.table, past=project.inputs.past))
    # Another version of numpy may draw another sample from the seed than the one that was sent.
    return kept if sent is None or from_same_draw(kept, sent) else sent


def add_sheets(
    project: Project,
    paths: Sequence[Path],
    options: ImportOptions = DETECT,
    watch: Watch = unwatched,
) -> Project:
    """The study with more sample files. A file that it has already is read afresh."""
    samples, study = project.inputs.samples, project.study
    if samples and not options.markers:
        options = replace(options, markers=samples[0].options.markers)
    for place, path in enumerate(paths):
        sheet = _read_sheet(
            project, path, options, part_of(watch, place / len(paths), (place + 1) / len(paths))
        )
        same = next((old for old in samples if _same_file(old, sheet)), None)
        if same is None and any(old.name == sheet.name for old in samples):
            sheet = replace(sheet, name=f"{path.absolute().parent.name}/{sheet.name}")
        samples = (
            [replace(sheet, name=old.name) if old is same else old for old in samples]
            if same is not None
            else [*samples, sheet]
        )
    written = written_in(samples[0]) if samples else None
    if written and not any(sheet.has(study.columns.y) for sheet in samples):
        # The empty column's heading was retyped.
        study = replace(study, columns=replace(study.columns, y=written[0]))
    return Project(study, project.inputs.with_tables([project.inputs.table, *samples]))


def from_same_draw(first: Project, second: Project) -> bool:
    """Whether two studies for Estimate mark the same units, with the same auxiliaries."""
    if not _selected_ids(first) or _selected_ids(first) != _selected_ids(second):
        return False

    def total(project: Project, name: str) -> float:
        table = project.inputs.table
        return np.nansum(table.reading(name).values[marks(table, project.study.columns.selected)])

    return all(
        first.inputs.table.has(name) and math.isclose(total(first, name), total(second, name))
        for name in second.study.columns.x
    )


def is_drawn(project: Project) -> bool:
    """Whether a study knows which units were selected, and so can tell its own sheets."""
    columns, table = project.study.columns, project.inputs.table
    return (
        job_of(project.study).has_returns and table.has(columns.selected) and table.has(columns.id)
    )


def changed_files(inputs: Inputs) -> list[str]:
    """The names of the tables whose files have been saved since they were read."""
    return [table.name for table in inputs.files if table.file and table.file.changed()]


def reloaded(project: Project, watch: Watch = unwatched) -> Inputs:
    """The inputs, with each changed file read again under the same choices."""
    tables = []
    for old in project.inputs.files:
        if old.file is None or not old.file.changed():
            tables.append(old)
            continue
        options, path = replace(old.options, leave_out=(), keep=()), old.file.path
        sheet = any(old is each for each in project.inputs.samples)
        new = (
            _read_sheet(project, path, options, watch)
            if sheet
            else read_table(path, options, watch)
        )
        if old.options != options:
            moved = {
                name: _same_rows(old, new, getattr(old.options, name))
                for name in ("leave_out", "keep")
            }
            new = new.reread(replace(options, **moved))  # type: ignore[arg-type]
        tables.append(replace(new, name=old.name))
    return project.inputs.with_files(tables)


def _same_rows(old: Table, new: Table, numbers: tuple[int, ...]) -> tuple[int, ...]:
    """Where some rows now stand, by their cells. A row that was edited is judged afresh."""
    now = defaultdict(list)
    for number, cells in enumerate(new.sheet.shown(range(new.sheet.height)), 1):
        now[cells].append(number)
    before = zip(numbers, old.sheet.shown([number - 1 for number in numbers]), strict=True)
    return tuple(min(now[cells], key=lambda n: abs(n - was)) for was, cells in before if now[cells])


def _read_sheet(project: Project, path: Path, options: ImportOptions, watch: Watch) -> Table:
    sheet = with_id_header(read_form(path, options, watch), project.study.columns.id)
    if not is_drawn(project) or (on_grid(project.study) and not is_field_sheet(path)):
        return sheet
    sent = read_hidden(path) if is_field_sheet(path) else None
    _refuse_other_season(
        project, sheet.name, sent.study.columns.y if sent else (*(written_in(sheet) or ()), "")[0]
    )
    if sent and project.inputs.table.file is None:
        belongs = from_same_draw(project, sent)
    else:
        column = project.study.columns.id
        ids = {*map(name_key, sheet.text(column))} if sheet.has(column) else set()
        belongs = not written_in(sheet) or 2 * len(ids & _selected_ids(project)) > len(ids)
    if not belongs:
        raise InputError(
            "other-draw",
            tr(
                "{name} comes from another draw: its list or its selected units are not those "
                "of this study. It was not added. Open it by itself, or with its own study.",
                name=sheet.name,
            ),
            "sample",
        )
    return sheet


def _refuse_other_season(project: Project, name: str, y: str) -> None:
    own, earlier = project.study.columns.y, [n for _, n in project.study.variables.earlier]
    if y in earlier or is_last_season(own, y) or is_last_season(y, own):
        message = tr(
            "{name} is the sheet for “{other}”, but this study is for “{own}”. It was not added, "
            "and nothing was changed. Open this season's sheet.",
            name=name,
            other=shortened(y, 50),
            own=shortened(own, 50),
        )
        raise InputError("other-season", message, "sample")


def _selected_ids(project: Project) -> set[str]:
    if not is_drawn(project):
        return set()
    table, columns = project.inputs.table, project.study.columns
    return set(map(name_key, table.text(columns.id)[marks(table, columns.selected)]))


def _same_file(old: Table, new: Table) -> bool:
    """A saved study keeps no paths, so there a name with the same units is the same file."""
    if old.file and new.file:
        return old.file.path.resolve() == new.file.path.resolve()
    same_shape = old.name == new.name and old.columns[:2] == new.columns[:2]
    return same_shape and all(set(old.text(c)) & set(new.text(c)) for c in old.columns[:2])
