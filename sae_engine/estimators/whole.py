"""Small biases of one sign add up. The whole is corrected by as much as the sample can show."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import SIZE_CUSHION, Partition
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.sized_sums import is_sized
from sae_engine.estimators.shared.estimator import Errors, Estimates
from sae_engine.support import Flags, Floats, finite

_DOUBT, _TABLE_DOUBT = 1.25, 4.0
"""k: half of a miss of √k standard errors is believed. A table's variances are often too small."""
_MOST_CHANGE = 1.0


def unit_residuals(block: Block, means: Floats) -> Floats:
    """What the domains' `means` leave of each sampled y: e = y − x′b − z (mean − X̄_a′b).

    z is a unit's size x + 0.2 X̄_a over its domain's mean of that, or 1 with no measure of size.
    b is by least squares, with weights w over that size. If the means are right, e adds up to 0
    over each domain's whole list.
    """
    layout = block.layout

    def of_units() -> tuple[Floats, Floats, Floats]:
        centred = layout.values[1:] - linear.centre(block)[:, None]
        relative = precision = np.ones(len(layout))
        if is_sized(block):
            sizes = block.known.cushioned(layout.values[1], layout.domain)
            usual = (1 + SIZE_CUSHION) * block.known.x_means[0][layout.domain]
            relative = finite(sizes / usual, 1.0)
            precision = finite(1 / sizes, 0.0)
        return np.vstack([np.ones(len(layout)), centred, layout.values[0]]), relative, precision

    def about_line() -> tuple[Floats, Floats, Floats]:
        columns, relative, weights = (
            each.take(block.units, axis=-1) for each in layout.memo(unit_residuals, of_units)
        )
        weights *= block.weights
        slopes = linear.solve(linear.weighted_products(columns, weights)).coefficients
        left = columns[-1] - np.einsum("kru,kr->ru", columns[:-1], slopes)
        return left, relative, linear.predict(linear.domain_terms(block), slopes)

    left, relative, line = block.memo(unit_residuals, about_line)
    return left - relative * block.tally(layout.domains).at_units(finite(means - line, 0.0))


def table_miss(block: Block, means: Floats, areas: Partition) -> tuple[Floats, Floats, Floats]:
    """For a table of direct estimates d: each area's Σ N (d − mean), its variance, and Σ N.

    The sums are over the domains that have an estimate and a variance.
    """
    gaps, noise = block.direct.mean(0) - means, block.direct.covariance(0, 0)
    sizes = block.known.sizes * np.isfinite(gaps + noise)
    return (
        areas.sum(sizes * finite(gaps, 0.0)),
        areas.sum(sizes**2 * finite(noise, 0.0)),
        areas.sum(sizes),
    )


def with_whole_corrected(estimates: Estimates, block: Block, apart: Flags) -> Estimates:
    """With d what the sample says that the whole misses, and v its variance, add d³/(d² + kv).

    It is shared out in proportion to what each domain has beyond its sampled units, but for those
    that stand `apart`. That needs amounts that are never negative: from units, with a measure of
    size; from a table, with the domains' sizes. A domain's interval takes in its change.
    A carried list has taken in what earlier samples showed, and mostly gains noise from more.
    """
    if block.known.carried:
        return estimates
    (least, greatest), sizes, value = block.span, block.known.sizes, estimates.value
    if block.variances_given and (sizes != 1).any():
        miss, variance, _ = table_miss(block, value, block.layout.whole.groups)
        doubt = _TABLE_DOUBT * variance
        rest = value * (block.direct.covariance(0, 0) != 0)
        rest = np.where(greatest <= 1, rest * (1 - value), rest)
    elif not (block.variances_given or block.ratios) and is_sized(block) and (greatest > 1).any():
        terms = unit_residuals(block, value)
        terms *= block.weights
        terms *= block.refusal_lifts
        miss = terms.sum(axis=1, keepdims=True)
        doubt = _DOUBT * block.covariance(block.layout.whole, terms, terms)
        seen = block.layout.domains.from_cells(block.cells.sum(block.layout.values[0]))
        rest = (value - seen / sizes) * (block.direct.count < sizes) * (greatest > 1)
    else:
        return estimates
    rest = finite(rest, 0.0).clip(min=0) * ~apart * (least >= 0)
    change = finite(miss**3 / (miss**2 + doubt) / (rest * sizes).sum(axis=1, keepdims=True), 0.0)
    added = change.clip(-_MOST_CHANGE, _MOST_CHANGE) * rest

    def errors() -> Errors:
        own = estimates.errors
        return replace(own, guarded=lambda: own.interval_mse + added**2)

    return estimates.but(value=value + added, errors=errors)
