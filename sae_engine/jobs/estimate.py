"""Estimate: figures for every domain from the field's sample, flagged for release."""

from dataclasses import dataclass

from sae_engine.core.study import Study
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.jobs.planning import plans_for
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.release import Figures, figures_of
from sae_engine.support.progress import Watch


@dataclass(frozen=True, eq=False)
class Estimation:
    """The figures of the user's estimators, the first of them for publication."""

    study: Study
    fieldwork: Fieldwork
    figures: list[Figures]
    direct: Figures
    """The plain direct mean, for diagnostics."""


def estimate(prepared: Preparation, watch: Watch) -> Estimation:
    """Run the estimators of Compare on a block of one sample."""
    study, fieldwork = prepared.study, prepared.fieldwork()
    block = fieldwork.block
    plans = [*prepared.plans(), *plans_for(study, [DIRECT_MEAN.id], block.known.names)]
    block.seed, figures = study.seed, []
    for place, plan in enumerate(plans):
        block.checkpoint = lambda place=place: watch(place / len(plans), "Estimating")  # type: ignore[misc]
        block.checkpoint()
        figures.append(figures_of(plan, fieldwork, study.release))
    return Estimation(study, fieldwork, figures[:-1], figures[-1])
