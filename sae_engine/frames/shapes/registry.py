"""The one list of readers."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import Population, of_amounts
from sae_engine.core.study import Measure, Shape, Study
from sae_engine.designs.registry import on_grid
from sae_engine.frames.fieldwork import Fieldwork, with_census_doubt
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.areas import Areas
from sae_engine.frames.shapes.domains import DomainSizes, KindCounts
from sae_engine.frames.shapes.reader import Reader
from sae_engine.frames.shapes.summaries import Summaries
from sae_engine.frames.shapes.survey import Survey
from sae_engine.frames.shapes.units import Units
from sae_engine.support.caching import Memo
from sae_engine.support.language import tr
from sae_engine.support.problems import InputError

READERS: dict[Shape, Reader] = {
    reader.shape: reader
    for reader in (Units(), Survey(), Summaries(), DomainSizes(), KindCounts(), Areas())
}


def reader_of(study: Study) -> Reader:
    """The reader of a study's main table."""
    if study.shape not in READERS:
        raise _wrong_shape(study)
    return READERS[study.shape]


def read_population(study: Study, inputs: Inputs) -> Population:
    """The population of a comparison, or the frame of a draw."""
    population, measure = _fit_for_job(study).population(study, inputs), _measure(study)
    if measure is None:
        return population
    y, *x = population.values
    return replace(population, values=np.array([of_amounts(measure, y), *x]), amounts=(measure, y))


def read_fieldwork(study: Study, inputs: Inputs, shared: Memo) -> Fieldwork:
    """The sample to estimate from."""
    found, measure = _fit_for_job(study).fieldwork(study, inputs, shared), _measure(study)
    found = with_census_doubt(found, study.census_guessed and reader_of(study).has_frame)
    if measure is None:
        return found
    y = found.block.layout.values[0]
    block = found.block.with_y(of_amounts(measure, y))
    block.layout.amounts = measure, y
    return replace(found, block=block, unit_at=None)


def _measure(study: Study) -> Measure | None:
    """What is wanted of y, if not its mean."""
    measure, reader = study.variables.measure, reader_of(study)
    if measure.indicator == "mean" or study.job == "draw":
        return None
    if not 0 < measure.line < np.inf:
        raise InputError(
            "no-line", tr("A share below a line needs that line, above 0. Give it."), "measure"
        )
    if not reader.has_returns or study.columns.per or on_grid(study):
        message = tr(
            "A share below a line needs each unit's own y, with no ratio and no grid. Ask for the "
            "mean."
        )
        raise InputError("no-line", message, "measure")
    return measure


def _fit_for_job(study: Study) -> Reader:
    if study.job not in (reader := reader_of(study)).jobs:
        raise _wrong_shape(study)
    return reader


def _wrong_shape(study: Study) -> InputError:
    jobs = {"compare": tr("Compare"), "draw": tr("Draw"), "estimate": tr("Estimate")}
    message = tr(
        "{job} cannot use this kind of table. Open one with a row for each unit.",
        job=jobs[study.job],
    )
    return InputError("wrong-shape", message, "shape")
