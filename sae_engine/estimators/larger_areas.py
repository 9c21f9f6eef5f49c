"""Domain estimates added up into larger areas, with errors that allow for their correlation."""

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.derived import NEXT_TO_NONE
from sae_engine.designs.blocks.layout import Level
from sae_engine.estimators.shared.error_estimates import smoothed_variance
from sae_engine.estimators.shared.estimator import Errors, Estimates, Estimator
from sae_engine.estimators.whole import table_miss, unit_residuals
from sae_engine.support import Floats, finite

_FACTOR, _TABLE_FACTOR = 0.8, 1.25
"""Set by simulation. The domains' MSEs and the area's gap partly measure the same error; but the
variances in a table are often too small."""


def added_up(
    estimator: Estimator, estimates: Estimates, block: Block, areas: Partition
) -> Estimates:
    """Each area's mean, such that the totals add up exactly.

    Domains share their model and their clusters, so their errors are correlated. The design
    measures that: with e each sampled unit's departure from the figures, take the variance of the
    area's mean of e. A direct figure has that MSE, and at least that of independent domains. One
    that borrows has the sum of the two, plus the square of that mean. Once the whole is corrected,
    the variance counts only by the area's share of all units, unless refusals go by size. None
    exceeds the MSE of domains whose errors all go one way.
    """
    sizes = block.known.sizes[None]
    if block.ratios and block.known.extents is None:
        sizes = block.tally(block.layout.domains).sum(block.weights * block.denominators)
    shares = sizes / areas.sum(sizes)[:, areas.codes]
    shares[abs(shares) <= NEXT_TO_NONE] = 0
    own = np.broadcast_to(estimates.value, block.shape)
    if estimator.family == "direct" and not estimator.expands:
        own = np.where((block.direct.count == 0) & (own == 0), np.nan, own)
    value = areas.sum(np.where(shares == 0, 0.0, shares * own))

    def errors() -> Errors:
        level, direct = block.layout.level(areas), estimator.family == "direct"
        least, most = _bounds(estimates, block, areas, shares, direct)
        variance, gap = _by_design(estimator, own, value, block, level)
        exact = estimator.expands and not block.grows and (len(areas) == 1 or not block.conditional)
        if exact or (direct and (block.known.estimated or block.ratios)):
            mse = variance
        elif direct:
            mse = np.fmin(np.maximum(variance, least), np.maximum(most, least))
        elif estimator.corrects_whole and not block.refusals_by_size:
            factor = _TABLE_FACTOR if block.variances_given else _FACTOR
            shared = variance * level.sizes / level.sizes.sum()
            mse = np.fmin(factor * (least + gap**2) + shared, most)
        else:
            mse = np.fmin(least + variance + gap**2, most)
        degrees = block.degrees(level)
        if not direct or block.variances_given:
            borrowed = np.fmin.reduce(
                np.broadcast_to(estimates.errors.degrees, block.shape), axis=1
            )
            degrees = (
                borrowed[:, None] if block.variances_given else np.fmax(degrees, borrowed[:, None])
            )
        return Errors(np.where(direct, finite(mse), np.nan), finite(mse), degrees)

    return Estimates(value, errors)


def total_mse(
    estimator: Estimator, mean: Floats, mse: Floats, block: Block, level: Level
) -> Floats:
    """The MSE of each group's total. Where the weights give N, its error is added."""
    plain = mse * level.sizes**2
    if not block.known.estimated or estimator.expands:
        return plain
    expanded, y = block.weights * block.values(0), block.values(0)
    of_means = block.moments(level).variance_of(y) * level.sizes**2
    added = block.covariance(level, expanded, expanded) - of_means
    if estimator.family == "direct":
        return plain + added
    if level is not block.layout.domains:
        return plain + np.maximum(added, 0)
    # A borrowed mean does not offset a chance excess of weight, as the domain's own mean may.
    return plain + np.maximum(
        added, mean**2 * block.covariance(level, block.weights, block.weights)
    )


def _bounds(
    estimates: Estimates, block: Block, areas: Partition, shares: Floats, direct: bool
) -> tuple[Floats, Floats]:
    """The MSE if the domains' errors were independent, and if they all went one way."""
    errors = estimates.errors
    mse = np.broadcast_to(errors.mse, block.shape)
    if direct and not (block.variances_given or block.grows):
        level = block.known.x_means[0] if block.known.has_sizes else np.ones(1)
        steady = smoothed_variance(errors.variance, block, level)
        mse = np.where(np.isnan(errors.variance), steady, errors.variance)
    widest = np.where(shares == 0, 0, finite(np.fmax(errors.interval_mse, mse), np.inf))
    return areas.sum(shares**2 * finite(mse, 0.0)), areas.sum(abs(shares) * np.sqrt(widest)) ** 2


def _by_design(
    estimator: Estimator, own: Floats, value: Floats, block: Block, level: Level
) -> tuple[Floats, Floats]:
    """The variance of a design-based estimate of each area's mean, and its gap from `value`."""
    areas, known = level.groups, block.known
    if block.grows:
        return np.full(value.shape, np.nan), value
    if block.variances_given:
        miss, variance, covered = table_miss(block, own, areas)
        return variance / covered**2, miss / covered
    moments, y = block.moments(level), block.values(0)
    if estimator.expands:
        expanded = block.weights * y
        return block.covariance(level, expanded, expanded) / level.sizes**2, 0 * value
    below = block.denominators if block.ratios else np.ones(y.shape)
    if known.estimated or block.ratios:
        left, scale = (
            y - block.tally(level).at_units(finite(value, 0.0)) * below,
            moments.mean_of(below),
        )
        gap = moments.mean_of(left) / scale
        left = left - block.tally(level).at_units(finite(gap, 0.0)) * below
        return moments.variance_of(left) / scale**2, gap
    if estimator.auxiliaries or estimator.is_model:
        left = unit_residuals(block, own) * block.refusal_lifts
    else:
        left = y - block.tally(block.layout.domains).at_units(finite(own, 0.0))
    return moments.variance_of(left), moments.mean_of(left)
