"""The one rule for saying that a figure has risen or fallen since last season."""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.estimators.larger_areas import added_up
from sae_engine.estimators.model_check import fair_direct
from sae_engine.estimators.shared.error_estimates import NORMAL_QUANTILE, half_width
from sae_engine.jobs.release import Verdict
from sae_engine.support.arrays import Flags, Floats, Ints, finite, sum_by, without_noise

_OWN_REACH = 0.84
"""Of a 95% half-width: a one-sided test at 5%."""
_FALSE_DISCOVERIES = 0.05
_DOMINANT = 0.25
"""Of an area's total of x. No sample of the others shows how a unit this large has moved."""


def clear_changes(
    verdict: Verdict, last: Floats, block: Block, level: Level, base: Floats | None = None
) -> Ints:
    """1 for a clear rise, -1 for a clear fall, else 0; replicates × areas. `last` is by domain.

    Last season's mean must lie outside the interval, by enough for the number of areas tested. An
    unchanged area borrows the others' rise, so its own sample must show the change too. And the
    change must be a greater share of the area than any dominant units that the sample missed.
    Where the block holds differences, `base` is the mean that each area has changed from.
    """
    before = level.groups.sum(last * block.known.sizes) / level.sizes
    change = without_noise(verdict.mean - before, abs(before))
    reach = np.where(change > 0, verdict.mean - verdict.lower, verdict.upper - verdict.mean)
    own, own_reach = _own_sample(last, block, level)
    hidden = _missed_share(block, level) * abs(before if base is None else base)
    return claimed(change, reach, own - before, own_reach) * (abs(change) > hidden)


def claimed(change: Floats, reach: Floats, own: Floats, own_reach: Floats) -> Ints:
    """The rule itself, from each change and the direct one, with their 95% half-widths."""
    from scipy.special import ndtr

    chance = 2 * ndtr(-NORMAL_QUANTILE * abs(change) / abs(reach))
    agrees = np.sign(change) * own > _OWN_REACH * own_reach
    return np.where(agrees & _discovered(chance), np.sign(change), 0).astype(np.int8)


def _own_sample(last: Floats, block: Block, level: Level) -> tuple[Floats, Floats]:
    """Direct estimates and their half-widths. A domain with none counts as unchanged."""
    estimator, direct = fair_direct(block)
    if level is not block.layout.domains:
        filled = direct.but(value=finite(direct.value, last))
        direct = added_up(estimator, filled, block, level.groups)
    return direct.value, half_width(direct.errors)


def _missed_share(block: Block, level: Level) -> Floats:
    """How much of each area's x lies in dominant units that have not reported."""
    known = block.known
    if known.frame is None or not known.has_sizes:
        return np.zeros(1)
    totals = level.sizes * level.x_means[0]

    def dominant(x: Floats, area: Ints) -> Floats:
        return np.where(x > _DOMINANT * totals[area], x, 0.0)

    x, area = known.frame[0], level.groups.codes[known.frame[1]]
    seen = level.from_cells(block.cells.sum(dominant(block.layout.values[1], level.of_unit)))
    return finite((sum_by(area, dominant(x, area), len(level)) - seen) / totals, 0.0)


def _discovered(chance: Floats) -> Flags:
    """Benjamini and Hochberg's rule, over the areas that have an interval."""
    ordered, tested = np.sort(chance), np.isfinite(chance).sum(axis=1, keepdims=True)
    passes = ordered * tested < _FALSE_DISCOVERIES * np.arange(1, chance.shape[1] + 1)
    return chance <= np.where(passes, ordered, -1).max(axis=1, keepdims=True)
