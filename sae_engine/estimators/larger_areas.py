"""Domain estimates added up into larger areas, with errors that allow for their correlation."""

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.derived import NEXT_TO_NONE
from sae_engine.designs.blocks.layout import Level
from sae_engine.estimators.models.sized_sums import is_sized
from sae_engine.estimators.shared.error_estimates import smoothed_variance
from sae_engine.estimators.shared.estimator import Errors, Estimates, Estimator
from sae_engine.estimators.whole import table_miss, unit_residuals
from sae_engine.support import Floats, finite

_OWN, _POOLED, _SHARED = 0.6, 0.3, 1.1
_AREA_LEVEL_OWN = 0.8
_TABLE_OWN, _TABLE_GAP, _MOST_POOLED = 0.75, 0.3, 4.0
"""Set by simulation on real lists. The terms that they weigh partly measure the same error."""
_SIZE_EFFECTS = (0.6, 2.0)
"""The bounds of r². Any lower, and coverage under sampling by size falls below 92%."""


def added_up(
    estimator: Estimator, estimates: Estimates, block: Block, areas: Partition
) -> Estimates:
    """Each area's mean, such that the totals add up exactly.

    Domains share their model and their clusters, so their errors are correlated. The design
    measures that: with e each sampled unit's departure from the figures, take the variance of the
    area's mean of e. A direct figure has that MSE, and at least that of independent domains. One
    that borrows has the sum of the two, plus the square of that mean. None exceeds the MSE of
    domains whose errors all go one way. An estimator that corrects its whole has rules of its own,
    unless refusals go by size or areas weigh by extent. Under those rules an area of one domain
    has that domain's error.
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
        plain = not block.refusals_by_size and block.known.extents is None
        corrected = estimator.corrects_whole and plain
        lone = areas.sum(np.ones(len(areas.codes))) == 1
        of_domains = np.broadcast_to(estimates.errors.degrees, block.shape)
        borrowed = np.fmin.reduce(of_domains, axis=1, keepdims=True)
        if corrected and block.variances_given:
            mse = np.where(lone, most, _from_table(estimates, block, level, least, most))
            return Errors.of_model(finite(mse), np.where(lone, borrowed, np.inf))
        variance, gap = _by_design(estimator, own, value, block, level)
        exact = estimator.expands and not block.grows and (len(areas) == 1 or not block.conditional)
        if exact or (direct and (block.known.estimated or block.ratios)):
            mse = variance
        elif direct:
            mse = np.fmin(np.maximum(variance, least), np.maximum(most, least))
        elif corrected:
            mse = np.where(lone, most, _from_units(block, level, least, variance, gap))
            mse = np.fmin(mse, most)
        else:
            mse = np.fmin(least + variance + gap**2, most)
        degrees = block.degrees(level)
        if not direct or block.variances_given:
            degrees = borrowed if block.variances_given else np.fmax(degrees, borrowed)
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


def _from_units(block: Block, level: Level, least: Floats, variance: Floats, gap: Floats) -> Floats:
    """r² [0.6 (M + ē²) + 0.3 φM + 1.1 sV], for an area with the share s of all units.

    M is its MSE if the domains were independent, ē its mean of e, and V the variance of that.
    One gap ē says little of how far an area's domains err together, so φ = Σ s²ē²/Σ s²M pools
    that over the areas. Errors go with size, and r is how large the unsampled units are.
    Area-level models leave gaps that are mostly noise, so they take 0.8 (M + ē²) + sV.
    """
    share, seen = level.sizes / level.sizes.sum(), np.isfinite(gap)
    if block.area_level:
        return _AREA_LEVEL_OWN * (least + gap**2) + share * variance
    gaps, usual = ((share**2 * np.where(seen, v, 0)).sum(axis=1) for v in (gap**2, least))
    pooled = finite(gaps / usual, 0.0)[:, None] * least
    mse = _OWN * (least + gap**2) + _POOLED * pooled + _SHARED * share * variance
    return mse * (_unsampled_size(block, level) ** 2).clip(*_SIZE_EFFECTS)


def _unsampled_size(block: Block, level: Level) -> Floats:
    """The unsampled units' total of x, over what it would be if each were its domain's average."""
    known = block.known
    if known.estimated or not is_sized(block):
        return np.ones(1)
    sampled = level.from_cells(block.cells.sum(block.layout.values[1]))
    average = (known.sizes - block.counts(block.layout.domains)) * known.x_means[0]
    rest = (level.sizes * level.x_means[0] - sampled).clip(min=0)
    return finite(rest / level.groups.sum(average), 1.0)


def _from_table(
    estimates: Estimates, block: Block, level: Level, least: Floats, most: Floats
) -> Floats:
    """0.75 M + min(P, 4M) + 1.1 sV + 0.3 ē²; at least `most` if no domain has a variance.

    A table's variances often rest on a few units, and are then too small in some areas by chance.
    P is what M would be if every domain's MSE were c · mean²/N, with c pooled over the table.
    """
    areas, sizes = level.groups, block.known.sizes
    shape = areas.sum(finite(sizes * estimates.value**2, 0.0) * (estimates.errors.mse > 0))
    pooled = shape * (least * level.sizes**2).sum() / shape.sum() / level.sizes**2
    miss, variance, covered = table_miss(block, estimates.value, areas)
    seen = _SHARED * variance * level.sizes / level.sizes.sum() + _TABLE_GAP * miss**2
    mse = _TABLE_OWN * least + np.fmin(pooled, _MOST_POOLED * least) + seen / level.sizes**2
    return np.where(covered > 0, mse, np.maximum(mse, most))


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
