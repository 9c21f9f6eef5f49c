"""One estimator's verdict on one level, as rows of the table of figures."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sae_engine.core import reasons
from sae_engine.core.figures import FigureTable, by_row
from sae_engine.core.population import Partition
from sae_engine.core.reasons import CAUTION, PUBLISH, WITHHOLD, Reason
from sae_engine.core.study import Release
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.estimators.larger_areas import total_mse
from sae_engine.estimators.shared.error_estimates import NORMAL_QUANTILE, half_width
from sae_engine.estimators.shared.estimator import Errors, Estimates, Estimator
from sae_engine.frames.field.sample import Sample
from sae_engine.jobs.release import Evidence, Verdict
from sae_engine.jobs.since import NO_CHANGE, Change
from sae_engine.support import Flags, Floats, Ints, finite, tr

_MOST_BLANK = 0.05
"""Beyond this share of blanks, a total that leaves them out is at best Caution."""


class Multipliers(NamedTuple):
    """What turns each area's mean into its total. NaN stands for what is not known."""

    listed: Floats
    extent: Floats
    times: Floats
    mse: Floats | None = None
    """Of the total over `times`, where that is itself uncertain."""
    half: Floats | None = None
    """The half-width that goes with `mse`, unless it follows from the mean's."""


def totals_of(
    sample: Sample, estimator: Estimator, verdict: Verdict, areas: Partition
) -> Multipliers:
    """By the known extents, or else by the numbers of units."""
    block, known = sample.block, sample.block.known
    sizes = areas.sum(known.sizes)
    listed = np.where(sample.sizes_known & (sizes > 1e-6), sizes, np.nan)
    if known.extents is not None:
        return Multipliers(listed, areas.sum(known.extents), areas.sum(known.extents))
    totals = Multipliers(listed, np.nan * sizes, listed * (np.nan if block.ratios else 1))
    if not known.estimated:
        return totals
    level = block.layout.level(areas)
    return totals._replace(
        mse=total_mse(estimator, verdict.mean, verdict.mse, block, level) / sizes**2
    )


def remarks_on(estimates: Estimates, verdict: Verdict) -> dict[str, Flags]:
    """What an estimator has to say, and of which areas."""
    given = ~np.isnan(verdict.mean)
    said = {**estimates.remarks()}
    said |= {text: where & given for text, where in estimates.errors.remarks.items()}
    rows = {tr(text): np.broadcast_to(where, given.shape)[0] for text, where in said.items()}
    return {text: where for text, where in rows.items() if where.any()}


def figure_rows(
    keys: tuple[int, int, str],
    estimator: Estimator,
    estimates: Estimates,
    verdict: Verdict,
    sample: Sample,
    evidence: Evidence,
    totals: Multipliers,
    limits: Release,
    change: Change = NO_CHANGE,
) -> FigureTable:
    """`keys` are the target's place, the estimator's, and the level."""
    block, sizes = sample.block, evidence.sizes
    level, count = evidence.level or block.layout.domains, len(sizes)

    def row(values: Any, kind: type = float) -> NDArray[Any]:
        return np.broadcast_to(np.asarray(values, kind), (1, count))[0]

    mean, mse, variance = verdict.mean[0], verdict.mse[0], row(estimates.errors.variance)
    believable = (variance > (1e-14 * np.max(np.abs(block.span))) ** 2) | (
        evidence.responded == sizes
    )
    times, lower, upper = totals.times, verdict.lower, verdict.upper
    of_total = verdict.mse if totals.mse is None else row(totals.mse)[None]
    if totals.mse is not None:  # The error of N widens the total's interval.
        per_error = half_width(Errors(of_total, np.ones(1), block.degrees(level)))
        squared = ((upper - lower) / 2) ** 2 + per_error**2 * (of_total - verdict.mse)
        half = np.sqrt(np.maximum(squared, 0)) if totals.half is None else totals.half[None]
        lower, upper = mean - half, mean + half
    total_cv = finite(100 * np.sqrt(of_total) / abs(mean))[0]
    margin = np.fmax(50 * (upper - lower)[0] / NORMAL_QUANTILE / abs(mean), total_cv)
    total_flag, total_reasons = _judge_total(verdict.flag[0], margin, totals, evidence, limits)
    return FigureTable(
        target=row(keys[0], int),
        estimator=row(keys[1], int),
        level=row(keys[2], object),
        area=row(level.groups.names, object),
        by=row("", object),
        group=row("", object),
        season=row("", object),
        age=row(0, int),
        listed=totals.listed,
        extent=totals.extent,
        responded=evidence.responded,
        blank=row(evidence.blank),
        single=sizes == 1,
        last=row(change.last),
        change_lower=row(change.lower),
        change_upper=row(change.upper),
        moved=row(change.moved, int),
        mean=mean,
        lower=verdict.lower[0],
        upper=verdict.upper[0],
        floor=np.where((mean >= 0) & (block.span[0][0] >= 0), 0, -np.inf),
        variance=finite(np.where(~np.isnan(mean) & believable, variance, np.nan)),
        mse=mse,
        cv=finite(np.where(np.isnan(verdict.lower[0]), np.nan, 100 * np.sqrt(mse) / abs(mean))),
        margin=verdict.margin[0],
        reach=np.maximum(verdict.upper - mean, mean - verdict.lower)[0]
        / (1 if sample.is_share else abs(mean)),
        effect=_design_effect(estimator, variance, block, level),
        flag=verdict.flag[0],
        reasons=by_row(verdict.reasons, count),
        remarks=by_row(remarks_on(estimates, verdict), count),
        total=mean * times,
        total_lower=lower[0] * times,
        total_upper=upper[0] * times,
        total_cv=total_cv + 0 * times,
        total_flag=total_flag,
        total_reasons=by_row(total_reasons, count),
    )


def _judge_total(
    flag: Ints, margin: Floats, totals: Multipliers, evidence: Evidence, limits: Release
) -> tuple[Ints, dict[Reason, Flags]]:
    """The flag of each total, and why that is worse than the mean's."""
    faults = {reason: (flag == PUBLISH) & where for reason, where in evidence.total_doubts.items()}
    own = flag
    if totals.mse is not None:
        own = np.where(margin <= limits.caution_limit, margin > limits.publish_limit, WITHHOLD)
        short = (evidence.blank > _MOST_BLANK * evidence.responded) & (flag == PUBLISH)
        faults |= {reasons.UNSURE_TOTAL: own > flag, reasons.SHORT_TOTAL: short}
    return np.maximum.reduce([flag, own, *(CAUTION * where for where in faults.values())]), faults


def _design_effect(estimator: Estimator, variance: Floats, block: Block, level: Level) -> Floats:
    """Over s²(1 − n/N)/n, with s² the weighted variance of y, as in R's survey."""
    if block.variances_given or block.grows:
        return np.full(len(level), np.nan)
    moments, tally, count = block.moments(level), block.tally(level), block.counts(level)
    below = block.denominators if block.ratios else np.ones(block.units.shape)
    scale, y = moments.mean_of(below), block.values(0)
    left = y - tally.at_units(finite(moments.mean_of(y) / scale, 0.0)) * below
    simple = moments.mean_of(left**2) / scale**2 * (1 - count / level.sizes) / (count - 1)
    actual = variance if estimator.expands else moments.variance_of(left) / scale**2
    return finite(actual / simple)[0]
