"""Studies with sensible defaults: for a new file, another job, or a recommendation."""

from dataclasses import replace

from sae_engine.estimators import parse_spec
from sae_engine.estimators.plan import obstacle
from sae_engine.frames.guesses import (
    ColumnGuesser,
    blank_share,
    guess_shape,
)
from sae_engine.frames.rows import has_column
from sae_engine.problems import InputError
from sae_engine.project import Inputs
from sae_engine.reporting.model import Handover
from sae_engine.study import DesignChoice, Job, Shape, Study


def guess_study(inputs: Inputs, job: Job | None = None, shape: Shape | None = None) -> Study:
    """A study that runs as it stands on an ordinary file."""
    table = inputs.table
    shape = shape or guess_shape(inputs, job)
    columns = ColumnGuesser(inputs, job, shape).columns()
    if job is None:
        sparse = (
            shape == "units"
            and has_column(table, columns.y)
            and blank_share(table, columns.y) > 0.3
        )
        field = shape in ("areas", "domains") or inputs.sample is not None or sparse
        job = "estimate" if field else "compare"
    design = DesignChoice("adaptive" if columns.row and columns.column else "srswor")
    study = Study(job, shape, columns, designs=(design,))
    return replace(study, estimators=default_estimators(study))


def default_estimators(study: Study) -> tuple[str, ...]:
    """What to run when the user has not said. In Estimate, the first is the one to publish."""
    if study.job == "draw":
        return ()
    if study.shape == "areas":
        return ("eblup-area", "direct-mean")
    if study.designs and all(choice.name == "adaptive" for choice in study.designs):
        return ("horvitz-thompson", "direct-mean")
    if not study.columns.x:
        plain = ("direct-mean", "synthetic-mean", "eblup-unit")
        return (
            ("eblup-unit", "direct-mean")
            if study.job == "estimate" and study.columns.domain
            else plain
        )
    if study.job == "estimate":
        if not study.columns.domain:
            return ("greg", "direct-mean", "direct-ratio")
        return ("eblup-unit", "composite", "direct-mean", "direct-ratio", "synthetic-ratio")
    forms = tuple(
        f"{family}-{form}"
        for family in ("direct", "synthetic")
        for form in ("mean", "ratio", "exponential", "log")
    )
    if study.shape == "summaries":
        # With no sample to estimate it from, β is the papers' optimal one.
        return tuple(f"{spec}:beta=optimal" if spec.endswith("-log") else spec for spec in forms)
    return (*forms, "composite", "eblup-unit")


def switch_job(study: Study, inputs: Inputs, job: Job) -> Study:
    """The study for another job: the columns and the design stay, if they still apply."""
    if job == study.job:
        return study
    if study.shape != "units":
        return guess_study(inputs, job)
    guessed, columns = guess_study(inputs, job, "units").columns, study.columns
    columns = replace(columns, id=columns.id or guessed.id, labels=columns.labels or guessed.labels)
    if job != "draw" and not any(
        has_column(t, columns.y) for t in (inputs.table, inputs.sample) if t is not None
    ):
        columns = replace(
            columns, y=guessed.y, x=tuple(name for name in columns.x if name != guessed.y)
        )
    if job == "draw" and not columns.x and guessed.x == (columns.y,):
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
