"""The reader for each shape of data."""

from sae_engine.frames.domain_tables import read_summaries
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.frames.sample_by_domain import read_areas, read_sample_by_domain
from sae_engine.frames.sample_in_frame import read_sample_in_frame
from sae_engine.frames.units import read_units
from sae_engine.population import Population
from sae_engine.problems import InputError
from sae_engine.project import Inputs
from sae_engine.study import Study


def read_population(study: Study, inputs: Inputs) -> Population:
    """The population of a comparison, or the frame of a draw."""
    if study.shape == "units":
        return read_units(study, inputs.table)
    if study.shape == "summaries" and study.job == "compare":
        return read_summaries(study, inputs.table)
    raise _wrong_shape(study)


def read_fieldwork(study: Study, inputs: Inputs) -> Fieldwork:
    """The sample to estimate from."""
    if study.shape == "units":
        return read_sample_in_frame(study, inputs)
    if study.shape == "domains":
        return read_sample_by_domain(study, inputs)
    if study.shape == "areas":
        return read_areas(study, inputs.table)
    raise _wrong_shape(study)


def _wrong_shape(study: Study) -> InputError:
    message = (
        f"{study.job.capitalize()} cannot use this kind of table. Open one with a row "
        "for each unit."
    )
    return InputError("wrong-shape", message, "shape")
