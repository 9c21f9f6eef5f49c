"""The one list of readers."""

from sae_engine.core.population import Population
from sae_engine.core.study import Study
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.areas import Areas
from sae_engine.frames.shapes.domains import DomainSizes
from sae_engine.frames.shapes.reader import Reader
from sae_engine.frames.shapes.summaries import Summaries
from sae_engine.frames.shapes.survey import Survey
from sae_engine.frames.shapes.units import Units
from sae_engine.support.caching import Memo
from sae_engine.support.problems import InputError

READERS = {
    reader.shape: reader for reader in (Units(), Survey(), Summaries(), DomainSizes(), Areas())
}


def reader_of(study: Study) -> Reader:
    """The reader of a study's main table."""
    if study.shape not in READERS:
        raise _wrong_shape(study)
    return READERS[study.shape]


def read_population(study: Study, inputs: Inputs) -> Population:
    """The population of a comparison, or the frame of a draw."""
    return _fit_for_job(study).population(study, inputs)


def read_fieldwork(study: Study, inputs: Inputs, shared: Memo) -> Fieldwork:
    """The sample to estimate from."""
    return _fit_for_job(study).fieldwork(study, inputs, shared)


def _fit_for_job(study: Study) -> Reader:
    if study.job not in (reader := reader_of(study)).jobs:
        raise _wrong_shape(study)
    return reader


def _wrong_shape(study: Study) -> InputError:
    message = (
        f"{study.job.capitalize()} cannot use this kind of table. Open one with a row "
        "for each unit."
    )
    return InputError("wrong-shape", message, "shape")
