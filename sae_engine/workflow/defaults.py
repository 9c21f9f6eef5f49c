"""Studies with sensible defaults: for a new file, another job, or a recommendation."""

from dataclasses import replace
from typing import Any

from sae_engine.core.jobs import JOBS, job_of
from sae_engine.core.report import Handover
from sae_engine.core.study import Columns, DesignChoice, Heading, Job, Shape, Study, Variables
from sae_engine.designs.registry import kind_of
from sae_engine.estimators import parse_spec
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import READERS, reader_of
from sae_engine.guessing.area_columns import amounts_of_areas, with_area_columns
from sae_engine.guessing.area_keys import with_joins
from sae_engine.guessing.columns import ColumnGuesser, auxiliary_for, blank_share, guess_shape
from sae_engine.guessing.headers import headed, next_season_of, unit_of_measure
from sae_engine.guessing.sampled import only_sampled
from sae_engine.guessing.seasons import as_register
from sae_engine.jobs.planning import default_estimators, obstacle
from sae_engine.support import InputError, name_key
from sae_engine.workflow.usual_designs import planned_from_sample


def guess_study(inputs: Inputs, job: Job | None = None, shape: Shape | None = None) -> Study:
    """A study that runs as it stands on an ordinary file."""
    table = inputs.table
    shape = shape or guess_shape(inputs, job)
    columns = ColumnGuesser(inputs, job, shape).columns()
    if job is None:
        reader = READERS[shape]
        sparse = reader.has_frame and table.has(columns.y) and blank_share(table, columns.y) > 0.3
        field = reader.jobs[0] != "compare" or inputs.sample is not None or sparse
        job = "estimate" if field else "compare"
    design = DesignChoice("adaptive" if columns.row and columns.column else "srswor")
    if shape == "survey" and (strata := headed("stratum", table.columns)):
        design = DesignChoice("stratified", strata[0])
    heading = Heading(unit=unit_of_measure(table, columns.y))
    study = Study(
        job,
        shape,
        columns,
        designs=(design,),
        heading=heading,
        size_guessed=shape == "areas" and bool(columns.size),
        census_guessed=True,
    )
    if JOBS[job].has_returns and reader_of(study).has_frame and inputs.sample is None:
        study = as_register(study, table)
    study = with_areas_used(study, inputs, Inputs(table))
    return replace(study, estimators=default_estimators(study))


def with_areas_used(study: Study, inputs: Inputs, before: Inputs) -> Study:
    """The study with a part for each column that tables of areas have brought since `before`.

    Those that have gone lose theirs.
    """
    study, gone = with_joins(study, inputs), before.added.keys() - inputs.added.keys()
    given = study.columns
    kept = replace(
        given,
        x=tuple(name for name in given.x if name not in gone),
        factors=tuple(name for name in given.factors if name not in gone),
        size=given.size * (given.size not in gone),
        region=given.region * (given.region not in gone),
    )
    levels = study.domains.levels and tuple(n for n in study.domains.levels if n not in gone)
    times = tuple(entry for entry in study.variables.times if entry[1] not in gone)
    study = replace(
        study,
        columns=kept,
        domains=replace(study.domains, levels=levels),
        variables=replace(study.variables, times=times),
        by=tuple(name for name in study.by if name not in gone),
    )
    new = [name for name in amounts_of_areas(study, inputs) if name not in before.added]
    if not new or not job_of(study).estimates:
        return study
    sized = reader_of(study).gains_areas and reader_of(study).has_returns
    return replace(study, columns=with_area_columns(study, inputs, new, sized))


def carried_on(study: Study, earlier: Study) -> Study:
    """A step of a season, with what belongs to all of it: the map, the masthead and the answers."""
    return replace(
        study,
        boundaries=earlier.boundaries,
        adjacency=earlier.adjacency or study.adjacency,
        masthead=earlier.masthead,
        answers=earlier.answers,
        joins=earlier.joins or study.joins,
    )


def switch_job(study: Study, inputs: Inputs, job: Job, unsure: bool = False) -> Study:
    """The study for another job: the columns and the design stay, if they still apply.

    A list that has no y yet can have had its x taken for y, by a guess that is `unsure` or not.
    """
    if job == study.job:
        return study
    if study.drawn_by:
        designs = (study.drawn_by,) if JOBS[job].has_returns else study.designs
        study = replace(study, designs=designs, drawn_by=None)
    switched = replace(study, job=job)
    if job_of(study).has_returns and only_sampled(switched, inputs):
        switched = planned_from_sample(switched, inputs, (*study.designs, DesignChoice())[0])
        return replace(switched, estimators=default_estimators(switched))
    reader = reader_of(study)
    if not reader.has_frame and job in reader.jobs:
        return replace(switched, estimators=default_estimators(switched))
    if not reader.has_frame or (JOBS[job].has_returns and guess_shape(inputs, job) == "survey"):
        return replace(carried_on(guess_study(inputs, job), study), unit_name=study.unit_name)
    guessed, columns = guess_study(inputs, job, study.shape).columns, study.columns
    columns = replace(columns, id=columns.id or guessed.id, labels=columns.labels or guessed.labels)
    if JOBS[job].makes_sheet:
        if unsure or (not columns.x and guessed.x == (columns.y,)):
            columns = replace(columns, y=guessed.y, x=guessed.x)
        columns = replace(columns, per="")
    elif not any(table.has(columns.y) for table in inputs.tables):
        columns = replace(
            columns, y=guessed.y, x=tuple(name for name in columns.x if name != guessed.y)
        )
    switched = replace(study, job=job, columns=columns)
    return replace(switched, estimators=default_estimators(switched))


def take_on(study: Study, inputs: Inputs, handover: Handover, job: Job) -> Study:
    """The study for Draw or Estimate with a comparison's design, size and estimator."""
    compared, sampled = study.columns, only_sampled(study, inputs)
    study = switch_job(study, inputs, job)
    design = handover.design
    if JOBS[job].makes_sheet and sampled:
        study = _with_next_headings(study, compared, inputs)
    elif JOBS[job].makes_sheet:
        study, design = _a_season_on(study, compared, design, inputs)
    # A sample that is already drawn keeps the design that drew it.
    if JOBS[job].selects or not (sampled or study.columns.selected):
        study = replace(study, designs=(design,), sizes=(str(handover.size),))
    field, carried = replace(study, job="estimate"), (typed for _, typed in handover.carried)
    offered = [handover.estimator, *carried, *default_estimators(field)]
    return replace(
        study, estimators=tuple(dict.fromkeys(spec for spec in offered if _runs(spec, field)))
    )


def without_idle_rivals(study: Study) -> Study:
    """A field study less the further estimators that a later change of design has ruled out."""
    rivals = (spec for spec in study.estimators[1:] if _runs(spec, study))
    return replace(study, estimators=(*study.estimators[:1], *rivals))


def with_y(study: Study, inputs: Inputs, y: str) -> Study:
    """The study of another variable, with the auxiliary that goes with it."""
    table, columns = inputs.table, study.columns
    taken = {
        *map(
            name_key,
            (*headed("id", table.columns), columns.domain, columns.weight, columns.selected),
        )
    }
    full = [
        n
        for n in table.columns
        if table.is_numeric(n) and name_key(n) not in taken and blank_share(table, n) <= 0.3
    ]
    x = auxiliary_for(table, y, full) if y and reader_of(study).has_frame else ()
    return replace(
        study,
        columns=replace(
            columns,
            y=y,
            x=(*x, *(n for n in columns.x[1:] if n not in (y, *x))) if x else columns.x,
        ),
    )


def with_more(study: Study, inputs: Inputs, names: tuple[str, ...]) -> Study:
    """The study with these further variables; a new one gets the auxiliary that goes with it."""
    own = dict(study.variables.own_x)
    for name in names:
        x = with_y(study, inputs, name).columns.x[:1]
        if name not in own and study.columns.x and x and x[0] not in (study.columns.y, *names):
            own[name] = x[0]
    kept = tuple((name, x) for name, x in own.items() if name in names)
    return replace(study, variables=replace(study.variables, more=names, own_x=kept))


def _a_season_on(
    study: Study, compared: Columns, design: DesignChoice, inputs: Inputs
) -> tuple[Study, DesignChoice]:
    """Last season's y becomes the auxiliary, wherever the old one served."""
    last = inputs.header(compared.y)
    if not inputs.table.is_numeric(last) or kind_of(design).on_grid:
        return study, design
    moved: dict[str, Any] = {
        setting: last
        for setting in ("sort_by", "size_measure")
        if (getattr(design, setting),) == compared.x[:1]
    }
    columns = replace(study.columns, y=next_season_of(last), x=(last, *compared.x[1:]))
    more = [inputs.header(y) for y in study.variables.more]
    variables = Variables(
        tuple(map(next_season_of, more)),
        tuple((next_season_of(y), y) for y in more),
        report=tuple((next_season_of(y), figure) for y, figure in study.variables.report),
    )
    units = dict(study.masthead.units)
    units = {next_season_of(y): units[y] for y in (last, *more) if y in units} | units
    masthead = replace(study.masthead, units=tuple(units.items()))
    domains = replace(study.domains, events=())
    study = replace(study, columns=columns, variables=variables, masthead=masthead, domains=domains)
    return study, replace(design, **moved)


def _with_next_headings(study: Study, compared: Columns, inputs: Inputs) -> Study:
    """For a sample that `next_season` cannot carry on, such as one of a ratio.

    A y that only a sample has cannot be the auxiliary, so the list's own stays.
    """

    def renamed(y: str) -> str:
        return next_season_of(inputs.header(y))

    variables = Variables(
        tuple(map(renamed, study.variables.more)),
        tuple((renamed(y), x) for y, x in study.variables.own_x),
        report=tuple((renamed(y), figure) for y, figure in study.variables.report),
    )
    columns = replace(study.columns, y=renamed(compared.y), x=compared.x, weight="", selected="")
    domains = replace(study.domains, events=())
    return replace(study, columns=columns, variables=variables, domains=domains)


def _runs(text: str, study: Study) -> bool:
    try:
        spec = parse_spec(text)
    except InputError:
        return False
    return not obstacle(spec.estimator, study, spec.complete)
