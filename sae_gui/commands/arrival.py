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
    add_sheets,
    can_go_on,
    carry_settings,
    for_the_window,
    goes_with,
    is_drawn,
    is_list_of,
    next_season,
    on_newer_list,
    open_file,
    open_together,
    read_tables,
    receiving,
    returns_of,
    with_list,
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
    begins: bool = False
    """It is the open study's next season, to be drawn."""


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
    path, several = paths[0], len(paths) > 1
    plain = not any(is_field_sheet(each) or is_study_file(each) for each in paths)
    if several:
        if plain and (joined := _joined(current, lambda: read_tables(paths))):
            return joined
        project = open_together(paths, watch=watch)
    else:
        project = open_file(path, watch=watch, as_list=as_list)
        if is_study_file(path):
            return Arrival(project, Origin(path.stem, path, file=SourceFile.now(path)))
        if plain and (
            joined := _relisted(current, project.inputs.table)
            or _joined(current, lambda: project.inputs.files)
        ):
            return joined
    if not plain:
        return _returned(paths, project, _taker(project, current, draw), watch)
    if waiting and (offered or _related(waiting.study, project.inputs.table)):
        return _advised(waiting, project, path.stem)
    study = for_the_window(project.study, project.inputs)
    name = Path(project.inputs.table.name).stem
    return Arrival(Project(study, project.inputs), Origin(name, guessed=True))


def _taker(returns: Project, current: Project | None, draw: Outcome | None) -> Project | None:
    """The open draw or study that these returns belong to."""
    if draw and draw.inputs and returns_of(draw, returns):
        return Project(draw.study, draw.inputs, draw)
    return current if current and goes_with(current, returns) else None


def _returned(
    paths: Sequence[Path], project: Project, taker: Project | None, watch: Watch
) -> Arrival:
    sheets = [*filter(is_field_sheet, paths)]
    if taker and sheets and not any(map(is_study_file, paths)):
        project = add_sheets(receiving(taker, sheets[0]), paths, watch=watch)
    project = replace(project, study=without_idle_rivals(project.study))
    return Arrival(project, Origin(paths[0].stem, runs_itself=True), taker is not None)


def _advised(waiting: Project, project: Project, name: str) -> Arrival:
    study = replace(carry_settings(waiting.study, waiting.inputs, project.inputs), artificial=None)
    follows = job_of(study).makes_sheet and all(
        map(project.inputs.table.has, _needed(waiting.study))
    )
    inputs = with_asked_rows(study, project.inputs)
    origin = Origin(name, guessed=True, unsaved=True)
    return Arrival(Project(study, inputs), origin, follows, advised=True)


def _relisted(current: Project | None, table: Table) -> Arrival | None:
    """A list for a study whose sample is drawn. Once it has figures, it is the next season's."""
    if current is None or not is_list_of(current, table):
        return None
    study, origin = current.study, Origin(Path(table.name).stem)
    if job_of(study).makes_sheet and study.rotation:
        return Arrival(on_newer_list(current, table), origin, begins=True)
    if not is_drawn(current) or table.has(study.columns.y):
        return None
    findings = current.outcome.report.findings if current.outcome and not current.stale else ()
    if findings and can_go_on(study) and not any(each.open_question for each in findings):
        return Arrival(next_season(current, table), origin, begins=True)
    return Arrival(with_list(current, table), origin, joins=True)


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
