"""Reading what the user opens, and telling whether it is the next step of the open study."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from sae_engine.core import Study, job_of
from sae_engine.export import is_field_sheet
from sae_engine.frames import with_asked_rows
from sae_engine.importing import SourceFile, Table
from sae_engine.storage import Outcome, Project, is_study_file
from sae_engine.support import InputError, Watch
from sae_engine.workflow import (
    carried_on,
    carry_settings,
    for_the_window,
    is_drawn,
    open_file,
    open_together,
    read_tables,
    returns_of,
    with_tables,
    without_idle_rivals,
)
from sae_gui.state.origin import Origin


class Arrival(NamedTuple):
    """What was read."""

    project: Project
    origin: Origin
    follows: bool = False
    """It holds the returns of the open draw, or is a newer list with the same columns."""
    advised: bool = False
    """It took on the open study's recommendation."""
    joins: bool = False
    """It is the open study, with these files joined to its own."""


def read_arrival(
    paths: Sequence[Path],
    current: Project | None,
    waiting: Project | None,
    draw: Outcome | None,
    as_list: bool,
    offered: bool,
    watch: Watch,
) -> Arrival:
    """Read on the worker. A plain list takes on the recommendation of a study that is `waiting`.

    Unless it was `offered` as that study's list, it must have a column in common with it. Plain
    tables that describe the areas of the `current` study, or that it describes, join it.
    """
    path = paths[0]
    if len(paths) > 1:
        plain = not any(is_study_file(each) or is_field_sheet(each) for each in paths)
        if plain and (joined := _joined(current, lambda: read_tables(paths))):
            return joined
        project = open_together(paths, watch=watch)
    else:
        project = open_file(path, watch=watch, as_list=as_list)
        if is_study_file(path):
            return Arrival(project, Origin(path.stem, path, file=SourceFile.now(path)))
        if project.inputs.sample is None and (
            joined := _joined(current, lambda: project.inputs.files)
        ):
            return joined
    if project.inputs.sample is not None and is_drawn(project):
        follows = draw is not None and returns_of(draw, project)
        study = carried_on(project.study, draw.study) if draw and follows else project.study
        project = replace(project, study=without_idle_rivals(study))
        return Arrival(project, Origin(path.stem, runs_itself=True), follows)
    if waiting is None or not (offered or _related(waiting.study, project.inputs.table)):
        study = for_the_window(project.study, project.inputs)
        name = Path(project.inputs.table.name).stem
        return Arrival(Project(study, project.inputs), Origin(name, guessed=True))
    study = replace(carry_settings(waiting.study, waiting.inputs, project.inputs), artificial=None)
    follows = job_of(study).makes_sheet and all(
        map(project.inputs.table.has, _needed(waiting.study))
    )
    origin = Origin(path.stem, guessed=True, unsaved=True)
    inputs = with_asked_rows(study, project.inputs)
    return Arrival(Project(study, inputs), origin, follows, advised=True)


def _joined(current: Project | None, tables: Callable[[], list[Table]]) -> Arrival | None:
    with suppress(InputError):
        if current and (found := with_tables(current, tables())):
            if found.inputs.table is not current.inputs.table:
                found = Project(for_the_window(found.study, found.inputs), found.inputs)
            return Arrival(found, Origin(Path(found.inputs.table.name).stem), joins=True)
    return None


def _needed(study: Study) -> list[str]:
    return [name for name in (study.columns.domain, *study.columns.x) if name]


def _related(study: Study, table: Table) -> bool:
    return bool(study.artificial) or any(map(table.has, _needed(study)))
