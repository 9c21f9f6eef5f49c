"""The one list of readers."""

from dataclasses import replace

import numpy as np

from sae_engine.core.jobs import job_of
from sae_engine.core.population import Population, of_amounts
from sae_engine.core.study import Indicator, Shape, Study
from sae_engine.core.target import Target
from sae_engine.designs.registry import on_grid
from sae_engine.frames.field.sample import Sample
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.areas import Areas
from sae_engine.frames.shapes.domains import DomainSizes, KindCounts
from sae_engine.frames.shapes.reader import Reader
from sae_engine.frames.shapes.summaries import Summaries
from sae_engine.frames.shapes.survey import Survey
from sae_engine.frames.shapes.units import Units
from sae_engine.support import InputError, Memo, tr

READERS: dict[Shape, Reader] = {
    reader.shape: reader
    for reader in (Units(), Survey(), Summaries(), DomainSizes(), KindCounts(), Areas())
}


def reader_of(study: Study) -> Reader:
    """The reader of a study's main table."""
    if study.shape not in READERS:
        raise _wrong_shape(study)
    return READERS[study.shape]


def read_population(study: Study, target: Target, inputs: Inputs) -> Population:
    """The population of a comparison, or the frame of a draw."""
    population = _fit_for_job(study).population(study, target, inputs)
    if (indicator := indicator_of(study, target)) is None:
        return population
    y, *x = population.values
    return replace(
        population, values=np.array([of_amounts(indicator, y), *x]), amounts=(indicator, y)
    )


def read_sample(study: Study, target: Target, inputs: Inputs, shared: Memo) -> Sample:
    """The sample to estimate from."""
    reader = _fit_for_job(study)
    found = reader.sample(study, target, inputs, shared)
    if target.earlier and not found.history.past:
        message = tr("Earlier seasons need a list of all the units, with a column for each season.")
        raise InputError("no-earlier", message, "earlier")
    if (study.by and not found.groupings) or (target.times and on_grid(study)):
        message = tr(
            "Groups need a row for each sampled unit, and an adaptive sample has neither groups "
            "nor a known extent. Do without them here."
        )
        raise InputError("no-groups", message, "by" if study.by else "times")
    if found.is_census and not (study.census_guessed and reader.has_frame):
        warning = tr(
            "Every unit has a value, so this is taken as a census, with no sampling error. If "
            "the field's values are in another file, open it as the sample. If 0 stands for a "
            "unit that was not sampled, make those cells blank."
        )
        found = replace(found, warnings=(*found.warnings, warning))
    if (indicator := indicator_of(study, target)) is None:
        return found
    y = found.block.layout.values[0]
    block = found.block.with_y(of_amounts(indicator, y))
    block.layout.amounts = indicator, y
    return replace(found, block=block, unit_at=None)


def indicator_of(study: Study, target: Target) -> Indicator | None:
    """What is wanted of y, if not its mean."""
    indicator, reader = target.indicator, reader_of(study)
    if indicator.kind == "mean" or not job_of(study).estimates:
        return None
    if not (0 if indicator.kind == "poverty-gap" else -np.inf) < indicator.line < np.inf:
        message = tr(
            "A share below a line needs that line, and a poverty gap one above 0. Give it."
        )
        raise InputError("no-line", message, "indicator")
    if not reader.has_returns or study.columns.per or on_grid(study):
        message = tr(
            "A share below a line needs each unit's own y, with no ratio and no grid. Ask for the "
            "mean."
        )
        raise InputError("no-line", message, "indicator")
    return indicator


def _fit_for_job(study: Study) -> Reader:
    if study.job not in (reader := reader_of(study)).jobs:
        raise _wrong_shape(study)
    return reader


def _wrong_shape(study: Study) -> InputError:
    message = tr(
        "{job} cannot use this kind of table. Open one with a row for each unit.",
        job=job_of(study).title,
    )
    return InputError("wrong-shape", message, "shape")
