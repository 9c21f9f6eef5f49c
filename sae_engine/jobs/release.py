"""The one release rule. Estimate applies it to its sample, and Compare to every simulated one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from sae_engine.core import reasons
from sae_engine.core.reasons import Reason
from sae_engine.core.study import Release
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.estimators.departures import departures
from sae_engine.estimators.larger_areas import added_up
from sae_engine.estimators.model_check import ModelCheck, check_model
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.error_estimates import NORMAL_QUANTILE, half_width
from sae_engine.estimators.shared.estimator import Estimates, Estimator
from sae_engine.support import lazy
from sae_engine.support.arrays import Flags, Floats, Ints, finite, without_noise

FEWEST_UNITS = 3
_MOST_UNKNOWN_BLANKS = 0.2


@dataclass(frozen=True, eq=False)
class Evidence:
    """What is known of each domain's returns. Arrays broadcast to replicates × domains."""

    responded: Floats
    """NaN where the units are not known."""
    sizes: Floats
    blank: Floats | float = 0.0
    queried: Flags | bool = False
    partly_observed: Flags | bool = False
    """Whether it reaches into a stratum where nothing was observed."""
    level: Level | None = None
    """The larger areas that the figures are for; None for the domains."""
    doubts: Mapping[Reason, Flags | bool] = field(default_factory=dict)
    """Anything else that holds figures back."""
    total_doubts: Mapping[Reason, Flags] = field(default_factory=dict)
    """The same, for the totals alone."""


@dataclass(frozen=True, eq=False)
class Verdict:
    """Figures with their flags, replicates × domains; NaN where there is no value."""

    mean: Floats
    mse: Floats
    lower: Floats
    upper: Floats
    margin: Floats
    """100 × half-width/(1.96 × |mean|): the CV that the interval implies."""
    reasons: dict[Reason, Flags]
    check: ModelCheck | None

    @lazy
    def flag(self) -> Ints:
        flag = np.zeros(self.mean.shape, np.int8)
        for reason, where in self.reasons.items():
            if where.any():
                np.maximum(flag, where * np.int8(reason.flag), out=flag)
        return flag


def is_proportion(block: Block) -> Flags:
    """Whether every y that a sample saw lies from 0 to 1, replicates × 1."""
    least, greatest = block.span
    return (least >= 0) & (greatest > 0) & (greatest <= 1)


def judge(
    estimator: Estimator, estimates: Estimates, block: Block, evidence: Evidence, limits: Release
) -> Verdict:
    """Flag each figure by the larger of its CV and its margin, and then by what it rests on.

    A proportion p has one flag with 1 − p. With q the smaller of them, it is withheld by its errors
    relative to −q ln q. To be published they must be small relative to q as well.
    """
    direct, (least, greatest) = estimator.family == "direct", block.span
    scale, proportion = np.maximum(-least, greatest), is_proportion(block)
    responded = evidence.responded
    unsampled, census = responded == 0, responded == evidence.sizes
    unweighed = np.array(False)
    if block.variances_given and not evidence.level:
        unsampled = np.isnan(block.direct.mean(0))
        unweighed = np.isnan(block.direct.covariance(0, 0)) & ~unsampled & (not direct)
    shape, clustered = (block.shape[0], len(evidence.sizes)), block.layout.clusters is not None
    mean = without_noise(finite(np.broadcast_to(estimates.value, shape)), scale)
    if direct:
        mean[unsampled & (mean == 0)] = np.nan
    given = ~np.isnan(mean)
    mse = np.where(given, finite(estimates.errors.mse), np.nan)
    too_good = (mse <= (1e-14 * scale) ** 2) & ~census
    mse[too_good] = 0.0 if block.variances_given else np.nan
    half = np.where(given & ~too_good, finite(half_width(estimates.errors)), np.nan)
    check = None if direct or evidence.level else check_model(block, mean, half)
    lower, upper, size = mean - half, mean + half, abs(mean)
    borrowed = given & ~estimates.alone & (not (estimator.rests_on_own_units or evidence.level))
    unlike = np.array(False)
    if borrowed.any() and (strays := departures(block)):
        unlike = borrowed & strays.doubt(mean) & ~(block.answered & ~block.happened)
        lower = np.where(unlike, np.minimum(lower, strays.own - strays.reach), lower)
        upper = np.where(unlike, np.maximum(upper, strays.own + strays.reach), upper)
        half = np.where(unlike, (upper - lower) / 2, half)
    if estimator.never_negative:
        lower = lower.clip(np.where(least >= 0, 0.0, -np.inf))
    impossible, rarity = (mean < 0) & (least >= 0), np.ones(1)
    if proportion.any():
        impossible |= proportion & (mean > 1 + 1e-12)
        mean, lower, upper = (np.where(proportion, v.clip(0, 1), v) for v in (mean, lower, upper))
        if (direct and clustered) or estimator.for_shares:
            lower, upper, half = _logit_interval(mean, (lower, upper, half), proportion)
        if estimator.for_shares:
            # The logit never reaches 0 or 1, which a share of N units can.
            step = 0.5 / evidence.sizes
            lower, upper = (
                np.where(lower < step, 0.0, lower),
                np.where(upper > 1 - step, 1.0, upper),
            )
        rarer = without_noise(np.minimum(mean, 1 - mean), 1.0)
        logarithm = finite(-np.log(rarer), 1.0)
        size = np.where(proportion, rarer * logarithm, size)
        rarity = np.where(proportion, np.maximum(logarithm, 1), 1.0)
    margin = finite(100 / NORMAL_QUANTILE * half / size)
    error = np.maximum(margin, 100 * np.sqrt(mse) / size)
    far_too_wide = error > limits.caution_limit
    too_good &= block.variances_given
    no_error = given & np.isnan(half) & ~too_good
    waiting = np.asarray(evidence.blank) > responded
    draws = block.draws(evidence.level or block.layout.domains) if clustered else responded
    grouped = draws < responded
    found = {
        reasons.NO_DIRECT: ~given & unsampled & direct,
        reasons.UNDEFINED: ~given & ~(unsampled & direct),
        reasons.BIASED: given & bool(estimator.warning),
        reasons.NEGATIVE: impossible & ~proportion,
        reasons.OUTSIDE: impossible & proportion,
        reasons.PARTLY_OBSERVED: given & evidence.partly_observed & direct,
        reasons.ONE_UNIT: no_error & (responded == 1),
        reasons.ONE_CLUSTER: no_error & grouped & (draws == 1),
        reasons.NO_ERROR: no_error & (draws != 1),
        reasons.TOO_GOOD: too_good,
        reasons.NO_RELATIVE_ERROR: (size == 0) & ~np.isnan(half) & ~impossible,
        reasons.QUERIED: given & evidence.queried,
        reasons.NOT_REPORTED: given & unsampled & waiting,
        reasons.NOT_SAMPLED: given & unsampled & ~waiting,
        reasons.NO_VARIANCE_GIVEN: given & unweighed,
        reasons.MOSTLY_BLANK: given & waiting & ~unsampled,
        reasons.FAR_TOO_WIDE: far_too_wide,
        reasons.TOO_WIDE: (error * rarity > limits.publish_limit) & ~far_too_wide,
    }
    if not evidence.level:
        found[reasons.UNLIKE] = unlike & ~block.answered
        found[reasons.EVENT_HIDDEN] = borrowed & block.happened
    if (own_units := estimates.alone | estimator.rests_on_own_units).any():
        few = own_units & ~np.isnan(half) & ~unsampled & (draws < FEWEST_UNITS)
        found |= {reasons.FEW_UNITS: few & ~grouped, reasons.FEW_CLUSTERS: few & grouped & ~census}
    doubts = {**evidence.doubts, **_blind_to_blanks(estimator, block, evidence)}
    found |= {reason: given & where for reason, where in doubts.items()}
    if check is not None:
        found[reasons.REJECTED] = given & check.rejects[:, None] & ~census & ~estimates.alone
    return Verdict(mean, mse, lower, upper, margin, found, check)


def judge_larger(
    plan: Plan,
    estimates: Estimates,
    block: Block,
    evidence: Evidence,
    limits: Release,
    check: ModelCheck | None,
) -> tuple[Estimates, Verdict]:
    """Add the domains up to `evidence.level`. A model that fails its check fails there too."""
    assert evidence.level is not None
    estimator = plan.spec.estimator
    added = added_up(estimator, estimates, block, evidence.level.groups)
    rejected = {reasons.REJECTED: check.rejects[:, None]} if check else {}
    evidence = replace(evidence, doubts={**evidence.doubts, **rejected})
    return added, judge(estimator, added, block, evidence, limits)


def _blind_to_blanks(estimator: Estimator, block: Block, evidence: Evidence) -> dict[Reason, Flags]:
    """With no auxiliary, nothing shows whether the units that answered are like the others."""
    blank, responded = np.asarray(evidence.blank), evidence.responded
    uses_x = block.known.x_names and (estimator.auxiliaries or estimator.is_model)
    if not (blank > 0).any() or (uses_x and not block.ratios):
        return {}
    touched = blank > 0 if estimator.rests_on_own_units else responded < evidence.sizes
    if block.refusals_by_size:
        return {reasons.BLANKS_BY_SIZE: touched}
    many = blank.sum() > _MOST_UNKNOWN_BLANKS * (blank + responded).sum()
    return {reasons.UNKNOWN_BLANKS: touched & many}


def _logit_interval(
    mean: Floats, plain: tuple[Floats, Floats, Floats], proportion: Flags
) -> tuple[Floats, Floats, Floats]:
    """The ends and the half-width of an interval that is symmetric in ln[p/(1 − p)]."""
    inside = proportion & (mean > 0) & (mean < 1)
    odds, reach = (1 - mean) / mean, np.exp(plain[2] / (mean * (1 - mean)))
    lower, upper = 1 / (1 + odds * reach), 1 / (1 + odds / reach)
    found = np.where(inside, (lower, upper, np.maximum((upper - lower) / 2, plain[2])), plain)
    return found[0], found[1], found[2]
