"""The one rule for saying that a figure has risen or fallen since last season."""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.estimators.larger_areas import added_up
from sae_engine.estimators.model_check import fair_direct
from sae_engine.estimators.shared.error_estimates import NORMAL_QUANTILE, half_width
from sae_engine.jobs.release import Verdict
from sae_engine.support.arrays import Flags, Floats, Ints, finite, without_noise

_OWN_REACH = 0.84
"""Of a 95% half-width: a one-sided test at 5%."""
_FALSE_DISCOVERIES = 0.05


def clear_changes(verdict: Verdict, last: Floats, block: Block, level: Level) -> Ints:
    """1 for a clear rise, -1 for a clear fall, else 0; replicates × areas. `last` is by domain.

    Last season's mean must lie outside the interval, by enough for the number of areas tested. An
    unchanged area borrows the others' rise, so its own sample must show the change too.
    """
    before = level.groups.sum(last * block.known.sizes) / level.sizes
    change = without_noise(verdict.mean - before, abs(before))
    reach = np.where(change > 0, verdict.mean - verdict.lower, verdict.upper - verdict.mean)
    own, own_reach = _own_sample(last, block, level)
    return claimed(change, reach, own - before, own_reach)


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


def _discovered(chance: Floats) -> Flags:
    """Benjamini and Hochberg's rule, over the areas that have an interval."""
    ordered, tested = np.sort(chance), np.isfinite(chance).sum(axis=1, keepdims=True)
    passes = ordered * tested < _FALSE_DISCOVERIES * np.arange(1, chance.shape[1] + 1)
    return chance <= np.where(passes, ordered, -1).max(axis=1, keepdims=True)
