"""From a finished estimate to the next season's draw; and a later season's sheet to its study."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.jobs import job_of
from sae_engine.core.study import ListChanges, Masthead, Rotation, Study, Variables
from sae_engine.core.target import Target
from sae_engine.designs.registry import designs_in_use, kind_of, strata_of
from sae_engine.designs.rotation import numbers_behind
from sae_engine.designs.seeding import generator
from sae_engine.estimators import parse_spec
from sae_engine.export.field_sheet import is_field_sheet, read_hidden
from sae_engine.frames.field.joining import marks
from sae_engine.frames.inputs import Inputs, PastSeason
from sae_engine.frames.shapes.registry import reader_of
from sae_engine.frames.variables import auxiliaries_of, settings_of, y_names
from sae_engine.guessing.columns import ColumnGuesser
from sae_engine.guessing.headers import is_last_season, next_season_of, season_in, without_season
from sae_engine.guessing.seasons import newer_census
from sae_engine.importing import Table
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.carried_frame import NUMBER
from sae_engine.jobs.preparation import Preparation
from sae_engine.storage.project import Project
from sae_engine.support import Floats, InputError, Watch, name_key, tr, unwatched
from sae_engine.workflow.relisting import cells_of, names_every_unit, with_list
from sae_engine.workflow.running import run_study
from sae_engine.workflow.sheets import awaiting_returns, from_same_draw, is_drawn


def can_go_on(study: Study) -> bool:
    """Whether a study estimates from a list, and so can draw the next season's sample from it."""
    plain = not (study.columns.per or study.variables.indicator.kind != "mean")
    return job_of(study).has_returns and reader_of(study).has_frame and plain


def next_season(
    project: Project,
    listed: Table | None = None,
    share: float | None = None,
    watch: Watch = unwatched,
) -> Project:
    """The study for the next draw, which keeps this season's returns and its figures."""
    if not can_go_on(project.study):
        message = tr(
            "The next season follows an estimate of means or totals from a list of all the units. "
            "Open such a study."
        )
        raise InputError("no-next-season", message, "job")
    if listed is None and not names_every_unit(project):
        message = tr(
            "This study names only the units that were sampled. Open the whole list as well, to "
            "draw the next sample from."
        )
        raise InputError("needs-list", message)
    found = _a_season_on(project, watch)
    if listed is not None:
        found = on_newer_list(found, listed)
    if share is None or found.study.rotation is None:
        return found
    return replace(
        found, study=replace(found.study, rotation=replace(found.study.rotation, share=share))
    )


def goes_with(project: Project, sheet: Project) -> bool:
    """Whether a sheet is one of this study's seasons: the same thing, on the same list."""
    study, own = project.study, sheet.study.columns
    later = can_go_on(study) and is_last_season(own.y, study.columns.y)
    kin = without_season(own.y) == without_season(study.columns.y)
    table = project.inputs.table
    same_list = (own.id, own.domain) == (study.columns.id, study.columns.domain) and all(
        map(table.has, own.x)
    )
    if not (same_list and kin and (later or study.variables.earlier) and table.has(own.id)):
        return False
    ours, theirs = (
        {*map(name_key, t.labels(own.domain or own.id).names)} for t in (table, sheet.inputs.table)
    )
    return 2 * len(ours & theirs) > len(theirs)


def receiving(project: Project, path: Path) -> Project:
    """The study that takes a sheet. One of a later season, or of another draw for the season
    that was begun, brings its own sample.
    """
    study = project.study
    sheet = read_hidden(path) if is_field_sheet(path) else None
    if sheet and can_go_on(study) and is_last_season(sheet.study.columns.y, study.columns.y):
        return _on_own_draw(_a_season_on(project, unwatched), sheet)
    waiting = awaiting_returns(project)
    begun = job_of(study).makes_sheet and bool(study.variables.earlier)
    if sheet and begun and name_key(sheet.study.columns.y) == name_key(waiting.study.columns.y):
        return waiting if from_same_draw(waiting, sheet) else _on_own_draw(project, sheet)
    return waiting


def _a_season_on(project: Project, watch: Watch) -> Project:
    """The list gains a column for this season, blank outside the sample."""
    study, inputs, outcome = project.study, project.inputs, project.outcome
    prepared, table = Preparation(study, inputs), inputs.table
    if outcome is None or project.stale or not outcome.report.findings:
        outcome = run_study(study, inputs, watch, prepared=prepared)
    given, old = study.columns, study.rotation or Rotation()
    spent = {table.find(n) for n in (given.selected, given.weight, old.column) if table.has(n)}
    columns = {name: cells_of(table, name) for name in table.columns if name not in spent}
    with np.errstate(all="ignore"):
        columns |= {target.header: _reported(prepared, target) for target in prepared.targets}
        columns[tr(NUMBER)] = _numbers(prepared)
    later = {name_key(t.y): next_season_of(t.header) for t in prepared.targets}
    past = PastSeason(
        tuple(target.header for target in prepared.targets),
        tuple(inputs.samples),
        tuple(
            replace(each, map=None, change_map=None, series=None)
            for each in outcome.report.findings
        ),
    )
    sample, design = prepared.sample(), designs_in_use(study)[0]
    if not kind_of(design).has_next_season:
        design = replace(design, name="stratified" if design.stratum else "srswor")
    guessed = ColumnGuesser(Inputs(table), "draw", study.shape).columns()
    labels = given.labels or tuple(
        name for name in (guessed.id, *guessed.labels) if table.has(name) and name != given.domain
    )
    uses_x = [text for text in study.estimators[:1] if _uses_x(text)]
    study = replace(
        study,
        job="draw",
        columns=replace(given, y=later[name_key(given.y)], selected="", weight="", labels=labels),
        domains=replace(study.domains, events=()),
        designs=(design if kind_of(design).clustered else replace(design, cluster=None),),
        sizes=(str(round(sample.responded.sum() + sample.blank.sum())),),
        estimators=tuple(dict.fromkeys([*(uses_x or ["auto"]), *study.estimators])),
        seed=study.seed + 1,
        release=replace(study.release, benchmark="none", official_totals=()),
        heading=replace(study.heading, title=""),
        answers=(),
        variables=_moved_on(study.variables, later, prepared.targets),
        masthead=_next_masthead(study.masthead),
        rotation=replace(old, column=tr(NUMBER)),
        substitutes=None,
        list_changes=ListChanges(),
    )
    listed = table_from_columns(table.name, columns)
    return Project(study, Inputs(listed, areas=inputs.areas, past=(*inputs.past, past)))


def _uses_x(text: str) -> bool:
    """An estimator that does not could gain nothing from the seasons before."""
    estimator = parse_spec(text).estimator
    return bool(estimator.is_model or estimator.auxiliaries)


def _reported(prepared: Preparation, target: Target) -> NDArray[Any]:
    """Each unit's value as it was used; for a share, its answer as it was written."""
    returns, rows = prepared.sample(target).returns, prepared.population(target).rows
    assert returns is not None
    cells = np.full(len(prepared.given.table), np.nan, object)
    for unit in np.flatnonzero(~np.isnan(returns.y)).tolist():
        cells[rows[unit]] = returns.cell(target.y, unit) if target.counted else returns.y[unit]
    return cells


def _numbers(prepared: Preparation) -> Floats:
    """The permanent numbers that chose this sample, or else some that would have."""
    study, table, population = prepared.settled, prepared.given.table, prepared.population()
    if study.rotation and table.has(study.rotation.column):
        return table.numbers(study.rotation.column)
    choice, numbers = designs_in_use(study)[0], np.full(len(table), np.nan)
    if kind_of(choice).rotates:
        drawn = table.has(study.columns.selected)
        selected = (
            marks(table, study.columns.selected)[population.rows]
            if drawn
            else prepared.sample().selected
        )
        design = kind_of(choice).design_type.of_sample(
            choice, population, strata_of(choice, population), selected
        )
        numbers[population.rows] = numbers_behind(design, selected, generator(study.seed, 1))
    return numbers


def _moved_on(variables: Variables, later: dict[str, str], targets: list[Target]) -> Variables:
    """What was said of each variable holds for its next season, which has one more behind it."""
    earlier = (*variables.earlier, *((target.y, target.header) for target in targets))
    lists = ("own_x", "counted", "report", "no_answer", "choice_lists", "times", "earlier")
    said = vars(variables) | {"earlier": earlier}
    moved: dict[str, Any] = {
        name: tuple((later.get(name_key(y), y), value) for y, value in said[name]) for name in lists
    }
    more = tuple(later[name_key(y)] for y in variables.more)
    return replace(variables, more=more, last_season=None, **moved)


def _next_masthead(masthead: Masthead) -> Masthead:
    def moved(text: str) -> str:
        return next_season_of(text) if season_in(text) else text

    return replace(
        masthead,
        subject=moved(masthead.subject),
        season=moved(masthead.season) if season_in(masthead.season) else "",
        date="",
        units=tuple((next_season_of(name), unit) for name, unit in masthead.units),
        names=tuple((next_season_of(name), moved(words)) for name, words in masthead.names),
    )


def on_newer_list(draw: Project, listed: Table) -> Project:
    """A newer census in it takes the place of x, and of the samples that it follows."""
    project = with_list(draw, listed)
    study, table = project.study, project.inputs.table
    variables, earlier = study.variables, list[tuple[str, str]]()
    for y in y_names(study):
        x = auxiliaries_of(study, y)[:1]
        census = newer_census(table, x[0]) if x else ""
        earlier += [
            (y, name)
            for name in settings_of(y, variables.earlier)
            if (census,) == x or not x or is_last_season(name, census)
        ]
    x = tuple(newer_census(table, name) for name in study.columns.x)
    own_x = tuple((y, newer_census(table, name) if name else "") for y, name in variables.own_x)
    variables = replace(variables, own_x=own_x, earlier=tuple(earlier))
    study = replace(study, columns=replace(study.columns, x=x), variables=variables)
    return replace(project, study=study)


def _on_own_draw(draw: Project, sheet: Project) -> Project:
    """The sheet's own sample and design, on the study's list and with its seasons."""
    study, table = draw.study, draw.inputs.table
    unused = study.rotation.column if study.rotation else ""
    kept = {name: cells_of(table, name) for name in table.columns if name != unused}
    found = with_list(sheet, table_from_columns(table.name, kept))
    assert is_drawn(found)
    later = dict(zip(map(name_key, y_names(study)), y_names(sheet.study), strict=False))
    earlier = tuple(
        (later[name_key(y)], n) for y, n in study.variables.earlier if name_key(y) in later
    )
    own = replace(
        found.study,
        variables=replace(found.study.variables, earlier=earlier),
        estimators=study.estimators,
        boundaries=study.boundaries,
        adjacency=study.adjacency,
        masthead=study.masthead,
        list_changes=study.list_changes,
        by=study.by,
        joins=study.joins,
    )
    return Project(own, replace(draw.inputs, table=found.inputs.table))
