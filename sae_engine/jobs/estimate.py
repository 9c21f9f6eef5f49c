"""Estimate: figures for every domain from the field's sample, flagged for release."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.study import Release, Study
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.model_check import ModelCheck
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.estimator import Estimates
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.jobs.planning import plans_for
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.queries import Query
from sae_engine.jobs.reasons import Reason
from sae_engine.jobs.release import Evidence, judge
from sae_engine.support.arrays import Flags, Floats, Ints, finite
from sae_engine.support.progress import Watch


@dataclass(frozen=True, eq=False)
class Figures:
    """One estimator's results, by domain."""

    plan: Plan
    estimates: Estimates
    mean: Floats
    variance: Floats
    mse: Floats
    cv: Floats
    margin: Floats
    lower: Floats
    upper: Floats
    flag: Ints
    reasons: dict[Reason, Flags]
    """Why figures are not Publish."""
    remarks: dict[str, Flags]
    """What else the estimator has to say."""
    check: ModelCheck | None


@dataclass(frozen=True, eq=False)
class Estimation:
    """The figures of the user's estimators, the first of them for publication."""

    study: Study
    fieldwork: Fieldwork
    queries: list[Query]
    figures: list[Figures]
    direct: Figures
    """The plain direct mean, as a yardstick."""


def estimate(prepared: Preparation, watch: Watch) -> Estimation:
    """Run the estimators of Compare on a block of one sample."""
    study, fieldwork, queries = prepared.study, prepared.fieldwork(), prepared.queries()
    block, sizes = fieldwork.block, fieldwork.block.known.sizes
    plans = [*prepared.plans(), *plans_for(study, [DIRECT_MEAN.id], block.known.names)]
    queried = np.isin(np.arange(len(sizes)), [query.domain for query in queries])
    evidence = Evidence(
        fieldwork.responded, sizes, fieldwork.blank, queried, fieldwork.partly_observed
    )
    block.seed, figures = study.seed, []
    for place, plan in enumerate(plans):
        block.checkpoint = partial(watch, place / len(plans), "Estimating")
        block.checkpoint()
        figures.append(_figures(plan, block, evidence, study.release))
    return Estimation(study, fieldwork, queries, figures[:-1], figures[-1])


def _figures(plan: Plan, block: Block, evidence: Evidence, limits: Release) -> Figures:
    estimates = plan.estimate(block)
    verdict = judge(plan.spec.estimator, estimates, block, evidence, limits)

    def row(values: NDArray[Any]) -> NDArray[Any]:
        return np.broadcast_to(values, block.shape)[0]

    mean, mse, variance = verdict.mean[0], verdict.mse[0], row(estimates.errors.variance)
    noise = (1e-14 * np.max(np.abs(block.span))) ** 2
    given, census = ~np.isnan(mean), evidence.responded == evidence.sizes
    remarks = {text: row(where) for text, where in estimates.remarks().items()}
    remarks |= {text: row(where) & given for text, where in estimates.errors.remarks.items()}
    return Figures(
        plan,
        estimates,
        mean,
        finite(np.where(given & ((variance > noise) | census), variance, np.nan)),
        mse,
        finite(np.where(np.isnan(verdict.lower[0]), np.nan, 100 * np.sqrt(mse) / abs(mean))),
        verdict.margin[0],
        verdict.lower[0],
        verdict.upper[0],
        verdict.flag[0],
        {reason: row(where) for reason, where in verdict.reasons.items() if where.any()},
        {text: where for text, where in remarks.items() if where.any()},
        verdict.check,
    )
