"""Estimate: figures for every domain from the field's sample, flagged for release."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.population import Partition
from sae_engine.core.study import WHOLE_LEVEL, Release, Study
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.larger_areas import total_mse
from sae_engine.estimators.model_check import ModelCheck
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.error_estimates import NORMAL_QUANTILE, half_width
from sae_engine.estimators.shared.estimator import Errors, Estimates
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.frames.levels import is_area
from sae_engine.jobs import reasons
from sae_engine.jobs.planning import plans_for
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.queries import Query
from sae_engine.jobs.reasons import CAUTION, PUBLISH, WITHHOLD, Reason
from sae_engine.jobs.release import Evidence, Verdict, judge, judge_larger
from sae_engine.support.arrays import Flags, Floats, Ints, finite
from sae_engine.support.language import tr
from sae_engine.support.problems import InputError
from sae_engine.support.progress import Watch, part_of

_MOST_BLANK = 0.05
"""Beyond this share of blanks, a total that leaves them out is at best Caution."""


@dataclass(frozen=True, eq=False)
class Figures:
    """One estimator's results, by domain or by larger area."""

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
    effect: Floats
    """The design effect: the direct variance over that of a simple random sample of as many."""
    total_error: Floats
    """The CV of the total, which is above the mean's where the weights give N."""
    total_flag: Ints
    total_reasons: dict[Reason, Flags]
    """Why a total has a worse flag than its mean."""


@dataclass(frozen=True, eq=False)
class Tier:
    """The figures of the domains, or of one level of larger areas."""

    key: str
    """Empty for the domains; else the level's column, or `WHOLE_LEVEL`."""
    areas: Partition
    """Of the domains."""
    evidence: Evidence
    figures: list[Figures]


@dataclass(frozen=True, eq=False)
class Estimation:
    """The figures of the user's estimators, the first of them for publication."""

    study: Study
    fieldwork: Fieldwork
    queries: list[Query]
    tiers: list[Tier]
    """The domains first, and the whole last."""
    direct: Figures
    """The plain direct mean, as a yardstick."""

    @property
    def figures(self) -> list[Figures]:
        """Those of the domains."""
        return self.tiers[0].figures


def estimate(prepared: Preparation, watch: Watch) -> Estimation:
    """Run the estimators of Compare on a block of one sample."""
    study, fieldwork, queries = prepared.own, prepared.fieldwork(), prepared.queries()
    block, names, limits = fieldwork.block, fieldwork.block.known.names, study.release
    plans = [*prepared.plans(), *plans_for(study, [DIRECT_MEAN.id], names)]
    evidence, figures = _evidence(fieldwork, queries), []
    block.seed = study.seed
    for place, plan in enumerate(plans):
        _watch_fit(block, part_of(watch, place / len(plans), (place + 1) / len(plans)), plan.label)
        estimates = plan.estimate(block)
        verdict = judge(plan.spec.estimator, estimates, block, evidence, limits)
        figures.append(_figures(plan, estimates, verdict, block, evidence, limits))
    tiers = [Tier("", block.layout.domains.groups, evidence, figures[:-1])]
    for key, areas in levels_of(study, fieldwork).items():
        own, added = _added_evidence(evidence, block.layout.level(areas)), []
        for one in figures[: -1 if study.domains.levels else 1]:
            found = judge_larger(one.plan, one.estimates, block, own, limits, one.check)
            added.append(_figures(one.plan, *found, block, own, limits))
        tiers.append(Tier(key, areas, own, added))
    return Estimation(study, fieldwork, queries, tiers, figures[-1])


def _watch_fit(block: Block, watch: Watch, label: str) -> None:
    reached = 0.0

    def progress(share: float) -> None:
        nonlocal reached
        reached = max(reached, share)
        watch(reached, tr("Estimating: {estimator}", estimator=label))

    block.progress, block.checkpoint = progress, partial(progress, 0.0)
    block.checkpoint()


def levels_of(study: Study, fieldwork: Fieldwork) -> dict[str, Partition]:
    """The larger areas that were chosen, or else found, from the smallest; and then the whole."""
    known = fieldwork.block.known
    if not (fieldwork.sizes_known or known.estimated):
        if study.domains.levels:
            message = tr(
                "Larger areas add up the domains, so they need each domain's size. Choose that "
                "column."
            )
            raise InputError("levels-need-sizes", message, "levels")
        return {}
    found = {name: areas for name, areas in fieldwork.larger_areas.items() if is_area(name)}
    levels = found if study.domains.levels is None else known.levels
    ordered = sorted(levels.items(), key=lambda level: -len(level[1]))
    return {**dict(ordered), WHOLE_LEVEL: fieldwork.block.layout.whole.groups}


def _evidence(fieldwork: Fieldwork, queries: list[Query]) -> Evidence:
    known = fieldwork.block.known
    every = np.arange(len(known.names))
    doubts: dict[Reason, Flags | bool] = {
        reasons.MAY_CLUSTER: bool(fieldwork.cluster_question),
        reasons.MAY_BE_SAMPLE: bool(fieldwork.census_question),
        reasons.MAY_BE_CODE: np.isin(every, [] if known.doubted is None else known.doubted),
        reasons.NAMESAKES: np.isin(every, known.namesakes[1] if known.namesakes else []),
    }
    queried = np.isin(every, [query.domain for query in queries])
    counts = fieldwork.responded, known.sizes, fieldwork.blank
    return Evidence(
        *counts,
        queried,
        fieldwork.partly_observed,
        doubts=doubts,
        sizes_guessed=bool(fieldwork.size_question),
    )


def _added_evidence(domains: Evidence, level: Level) -> Evidence:
    def added(values: Floats | Flags | float) -> Floats:
        return level.groups.sum(np.broadcast_to(values, domains.sizes.shape).astype(float))

    silent = (domains.responded == 0) & (np.asarray(domains.blank) > 0)
    doubts = {
        reasons.MAY_CLUSTER: domains.doubts[reasons.MAY_CLUSTER],
        reasons.MAY_BE_SAMPLE: domains.doubts[reasons.MAY_BE_SAMPLE],
        reasons.MAY_BE_CODE: added(domains.doubts[reasons.MAY_BE_CODE]) > 0,
        reasons.GUESSED_SIZES: domains.sizes_guessed,
        reasons.PARTLY_REPORTED: added(domains.sizes * silent) > level.sizes / 4,
    }
    counts = added(domains.responded), level.sizes, added(domains.blank)
    return Evidence(
        *counts, added(domains.queried) > 0, added(domains.partly_observed) > 0, level, doubts
    )


def _design_effect(plan: Plan, variance: Floats, block: Block, level: Level) -> Floats:
    """Over s²(1 − n/N)/n, with s² the weighted variance of y, as in R's survey."""
    if block.variances_given or block.grows:
        return np.full(len(level), np.nan)
    moments, tally, count = block.moments(level), block.tally(level), block.counts(level)
    below = block.denominators if block.ratios else np.ones(block.units.shape)
    scale, y = moments.mean_of(below), block.values(0)
    left = y - tally.at_units(finite(moments.mean_of(y) / scale, 0.0)) * below
    simple = moments.mean_of(left**2) / scale**2 * (1 - count / level.sizes) / (count - 1)
    actual = variance if plan.spec.estimator.expands else moments.variance_of(left) / scale**2
    return finite(actual / simple)[0]


def _judge_total(
    plan: Plan, verdict: Verdict, block: Block, evidence: Evidence, limits: Release
) -> tuple[Floats, Ints, dict[Reason, Flags]]:
    """The CV of each total, its flag, and why that is worse than the mean's."""
    level, flag = evidence.level or block.layout.domains, verdict.flag[0]
    mse = total_mse(plan.spec.estimator, verdict.mean, verdict.mse, block, level) / level.sizes**2
    error = finite(100 * np.sqrt(mse) / abs(verdict.mean))[0]
    if evidence.sizes_guessed:
        return error, np.maximum(flag, CAUTION), {reasons.GUESSED_SIZES: flag == PUBLISH}
    if not block.known.estimated:
        return error, flag, {}
    per_error = half_width(Errors(mse, np.ones(1), block.degrees(level)))
    half = ((verdict.upper - verdict.lower) / 2) ** 2 + per_error**2 * (mse - verdict.mse)
    margin = np.fmax(100 * np.sqrt(half) / NORMAL_QUANTILE / abs(verdict.mean), error)[0]
    own = np.where(margin <= limits.caution_limit, margin > limits.publish_limit, WITHHOLD)
    short = (evidence.blank > _MOST_BLANK * evidence.responded) & (flag == PUBLISH)
    faults = {reasons.UNSURE_TOTAL: own > flag, reasons.SHORT_TOTAL: short}
    return error, np.maximum(flag, np.maximum(own, short)), faults


def _figures(
    plan: Plan,
    estimates: Estimates,
    verdict: Verdict,
    block: Block,
    evidence: Evidence,
    limits: Release,
) -> Figures:
    def row(values: NDArray[Any]) -> NDArray[Any]:
        return np.broadcast_to(values, verdict.mean.shape)[0]

    mean, mse, variance = verdict.mean[0], verdict.mse[0], row(estimates.errors.variance)
    noise = (1e-14 * np.max(np.abs(block.span))) ** 2
    given, census = ~np.isnan(mean), evidence.responded == evidence.sizes
    remarks = {tr(text): row(where) for text, where in estimates.remarks().items()}
    remarks |= {tr(text): row(where) & given for text, where in estimates.errors.remarks.items()}
    level = evidence.level or block.layout.domains
    error, total_flag, faults = _judge_total(plan, verdict, block, evidence, limits)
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
        _design_effect(plan, variance, block, level),
        error,
        total_flag,
        faults,
    )
