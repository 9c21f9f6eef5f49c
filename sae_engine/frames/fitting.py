"""Makes a study say what its table really is, whoever set it up."""

from dataclasses import replace

from sae_engine.core.study import DesignChoice, Study
from sae_engine.designs.registry import DESIGNS
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.survey import is_survey
from sae_engine.frames.variables import with_factors_apart


def fitted_to(study: Study, inputs: Inputs) -> Study:
    """The study with categories set apart, and a weighted sample not taken for a whole list."""
    study, columns = with_factors_apart(study, inputs), study.columns
    if (study.job, study.shape, inputs.sample, columns.selected) != ("estimate", "units", None, ""):
        return study
    choice = (*study.designs, DesignChoice())[0]
    described = columns.weight or columns.stratum_size or choice.cluster
    plain = choice.name in DESIGNS and DESIGNS[choice.name].may_cluster
    if described and plain and is_survey(inputs.table, columns.y, columns.weight):
        return replace(study, shape="survey")
    return study
