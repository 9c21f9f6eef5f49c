"""Studies with sensible defaults: for a new file, another job, or a recommendation."""

from dataclasses import replace

from sae_engine.core.report import Handover
from sae_engine.core.study import DesignChoice, Heading, Job, Shape, Study
from sae_engine.estimators import parse_spec
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.guesses import (
    ColumnGuesser,
    blank_share,
    guess_shape,
    unit_of_measure,
)
from sae_engine.frames.shapes.registry import READERS, reader_of
from sae_engine.jobs.planning import default_estimators, obstacle
from sae_engine.support.problems import InputError


def guess_study(inputs: Inputs, job: Job | None = None, shape: Shape | None = None) -> Study:
    """A study that runs as it stands on an ordinary file."""
    table = inputs.table
    shape = shape or guess_shape(inputs, job)
    columns = ColumnGuesser(inputs, job, shape).columns()
    if job is None:
        reader = READERS[shape]
        sparse = reader.has_frame and table.has(columns.y) and blank_share(table, columns.y) > 0.3
        field = "compare" not in reader.jobs or inputs.sample is not None or sparse
        job = "estimate" if field else "compare"
    design = DesignChoice("adaptive" if columns.row and columns.column else "srswor")
    heading = Heading(unit=unit_of_measure(table, columns.y))
    study = Study(job, shape, columns, designs=(design,), heading=heading)
    return replace(study, estimators=default_estimators(study))


def switch_job(study: Study, inputs: Inputs, job: Job, unsure: bool = False) -> Study:
    """The study for another job: the columns and the design stay, if they still apply.

    A list that has no y yet can have had its x taken for y, by a guess that is `unsure` or not.
    """
    if job == study.job:
        return study
    if not reader_of(study).has_frame:
        return guess_study(inputs, job)
    guessed, columns = guess_study(inputs, job, study.shape).columns, study.columns
    columns = replace(columns, id=columns.id or guessed.id, labels=columns.labels or guessed.labels)
    if job != "draw" and not any(table.has(columns.y) for table in inputs.tables):
        columns = replace(
            columns, y=guessed.y, x=tuple(name for name in columns.x if name != guessed.y)
        )
    if job == "draw" and (unsure or (not columns.x and guessed.x == (columns.y,))):
        columns = replace(columns, y=guessed.y, x=guessed.x)
    switched = replace(study, job=job, columns=columns)
    return replace(switched, estimators=default_estimators(switched))


def take_on(study: Study, inputs: Inputs, handover: Handover, job: Job) -> Study:
    """The study for Draw or Estimate with a comparison's design, size and estimator."""
    study = switch_job(study, inputs, job)
    # A sample that is already drawn keeps the design that drew it.
    if job == "draw" or not study.columns.selected:
        study = replace(study, designs=(handover.design,), sizes=(str(handover.size),))
    field, carried = replace(study, job="estimate"), (typed for _, typed in handover.carried)
    offered = [handover.estimator, *carried, *default_estimators(field)]
    return replace(
        study, estimators=tuple(dict.fromkeys(spec for spec in offered if _runs(spec, field)))
    )


def _runs(text: str, study: Study) -> bool:
    try:
        spec = parse_spec(text)
    except InputError:
        return False
    return not obstacle(spec.estimator, study, spec.complete)
