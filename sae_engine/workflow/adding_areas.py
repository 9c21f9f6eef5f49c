"""Adding tables of areas to a study, and taking them away."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from sae_engine.core.study import AreaJoin, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import reader_of
from sae_engine.guessing.columns import guess_shape
from sae_engine.guessing.file_roles import sorted_out, with_tables_of_areas
from sae_engine.guessing.headers import suggests
from sae_engine.importing import Table
from sae_engine.importing.cells.options import DETECT, ImportOptions
from sae_engine.importing.reading import read_table
from sae_engine.jobs.planning import default_estimators
from sae_engine.storage.project import Project
from sae_engine.support import InputError, Watch, listing, part_of, tr, unwatched
from sae_engine.workflow.defaults import carried_on, guess_study, with_areas_used


def read_tables(
    paths: Sequence[Path], options: ImportOptions = DETECT, watch: Watch = unwatched
) -> list[Table]:
    """Several files, each under a name of its own."""
    paths, tables = [*dict.fromkeys(paths)], []
    for place, path in enumerate(paths):
        table = read_table(
            path, options, part_of(watch, place / len(paths), (place + 1) / len(paths))
        )
        if sum(other.name == path.name for other in paths) > 1:
            table = replace(table, name=f"{path.absolute().parent.name}/{table.name}")
        tables.append(table)
    return tables


def with_areas_of(project: Project, tables: Sequence[Table]) -> Project:
    """The study with these tables of areas, in place of any of the same names."""
    inputs = with_tables_of_areas(project.inputs, tables)
    if inputs is None:
        message = tr(
            "{names} cannot be joined: a table of areas needs a column with the names or codes of "
            "the areas in {main}, and a row for each. Check that column, or open the file by "
            "itself.",
            names=listing([table.name for table in tables], 3),
            main=project.inputs.table.name,
        )
        raise InputError("no-area-key", message, "joins")
    return _rejoined(project, inputs)


def without_areas(project: Project, name: str) -> Project:
    """The study less one table of areas, and the parts that its columns played."""
    kept = tuple(table for table in project.inputs.areas if table.name != name)
    return _rejoined(project, replace(project.inputs, areas=kept))


def with_tables(project: Project, tables: Sequence[Table]) -> Project | None:
    """The study that these files belong to, as its tables of areas or as the sample that its own
    files describe; None if they are another matter.
    """
    own = project.inputs
    fresh = (
        sorted_out([*own.files, *tables]) if own.sample is None and not project.outcome else None
    )
    if fresh and fresh.table in tables and all(old in fresh.areas for old in own.files):
        study = guess_study(fresh)
        if all(map(partial(_by_areas, study), study.joins)) and len(fresh.table) > len(own.table):
            return Project(study, fresh)
    if (inputs := with_tables_of_areas(own, tables)) is None:
        return None
    found = _rejoined(project, inputs)
    coarser = all(2 * len(table) <= len(own.table) for table in tables)
    wanted = coarser or project.outcome is None or reader_of(project.study).gains_areas
    new = found.study.joins[-len(tables) :]
    return found if wanted and all(_by_areas(project.study, join) for join in new) else None


def _by_areas(study: Study, join: AreaJoin) -> bool:
    """Whether a table is joined by the domains, or by a column that is headed like areas."""
    return any(name == study.columns.domain or suggests(name, "area") for name in join.keys[0])


def _rejoined(project: Project, inputs: Inputs) -> Project:
    """A table can show that what was taken for a whole list is a sample."""
    study, before = project.study, project.inputs
    shape = guess_shape(inputs, None)
    if shape != guess_shape(before, None) == study.shape and not study.columns.selected:
        fresh = carried_on(guess_study(inputs), study)
        return Project(replace(fresh, coverage=study.coverage), inputs)
    changed = with_areas_used(study, inputs, before)
    for brief in (True, False):
        if study.estimators == default_estimators(study, brief):
            changed = replace(changed, estimators=default_estimators(changed, brief))
            break
    return Project(changed, inputs)
