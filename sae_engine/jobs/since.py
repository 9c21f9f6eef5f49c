"""Each area's change since the season before, with its own interval."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.target import Target
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.automatic import AUTOMATIC
from sae_engine.estimators.larger_areas import added_up
from sae_engine.estimators.shared.error_estimates import half_width
from sae_engine.estimators.shared.estimator import Errors, Estimates
from sae_engine.frames.field.sample import Sample
from sae_engine.jobs.change import clear_changes
from sae_engine.jobs.release import Verdict
from sae_engine.support import Floats, Ints, finite


class Change(NamedTuple):
    """The mean of the season before, the ends of the change's interval, and any clear way."""

    last: Floats | float
    lower: Floats | float
    upper: Floats | float
    moved: Ints | int


NO_CHANGE = Change(np.nan, np.nan, np.nan, 0)


class Since:
    """Against the latest of the earlier samples; or else against a census of the same thing."""

    def __init__(self, target: Target, sample: Sample) -> None:
        self._block, self._history = block, _ = sample.block, sample.history
        known, self._weights = block.known, sample.by_extent.known.sizes
        unlike = not known.x_names or known.only_categories or block.ratios or block.layout.amounts
        against = target.has_last_season and not (unlike or target.times)
        self._census = known.x_means[0] if against else None
        if self._history.matched is not None:
            self._history.matched.happened = block.happened

    def change(
        self, domains: Estimates, found: tuple[Estimates, Verdict], areas: Partition
    ) -> Change:
        """`found` is for the `areas`, and is made of the estimates for the `domains`."""
        if self._history.past:
            return self._since_a_sample(domains, *found, areas)
        if self._census is None:
            return NO_CHANGE
        last, verdict = self._mean(self._census, areas), found[1]
        moved = clear_changes(verdict, self._census, self._block, self._block.layout.level(areas))
        return Change(last, verdict.lower - last, verdict.upper - last, moved)

    def _since_a_sample(
        self, domains: Estimates, own: Estimates, verdict: Verdict, areas: Partition
    ) -> Change:
        """Larger areas' changes are the sums of their domains', so that the table adds up.

        Their V is `_combined` at that level, plus the squared gap between the two changes.
        """
        block, matched = self._block, self._history.matched
        by_domain = self._combined(domains, block.layout.domains.groups)[0]
        change, (alone, variance) = self._mean(by_domain, areas), self._combined(own, areas)
        degrees = np.full(1, max(np.count_nonzero(block.direct.count) - 1, 1))
        if block.shape[1] == 1:
            degrees = own.errors.degrees
        half = half_width(Errors.of_model(variance + (change - alone) ** 2, degrees))
        if matched is None:
            tested, before, centre = block, (domains.value - by_domain)[0], verdict.mean
        else:
            tested, before, centre = matched, np.zeros(block.shape[1]), change
        claim = replace(verdict, mean=centre, lower=centre - half, upper=centre + half)
        revised = verdict.mean - change
        moved = clear_changes(claim, before, tested, tested.layout.level(areas), revised)
        return Change(revised, change - half, change + half, moved)

    def _combined(self, now: Estimates, areas: Partition) -> tuple[Floats, Floats]:
        """D = w D₁ + (1 − w) D₂ and V = w V₁ [1 + ½ √(w(1 − w))], with w = V₂/(V₁ + V₂).

        D₁ is from the units seen in both seasons, and D₂ the difference of the two levels.
        """
        before, matched = automatic_in(self._history.past[-1], areas), self._history.matched
        apart, spread = now.value - before.value, now.errors.mse + before.errors.mse
        if matched is None:
            return apart, spread
        paired = automatic_in(matched, areas)
        weight = finite(spread / (paired.errors.mse + spread), 0.0) * np.isfinite(paired.value)
        variance = weight * paired.errors.mse * (1 + 0.5 * np.sqrt(weight * (1 - weight)))
        change = apart + np.where(weight > 0, weight * (paired.value - apart), 0)
        return change, np.where(weight > 0, variance, spread)

    def _mean(self, values: Floats, areas: Partition) -> Floats:
        return areas.sum(values * self._weights) / areas.sum(self._weights)


def automatic_in(block: Block, areas: Partition) -> Estimates:
    """The automatic estimates for the domains, or for larger areas."""
    own = AUTOMATIC.estimate(block, {})
    domains = np.array_equal(areas.codes, np.arange(len(areas.codes)))
    return own if domains else added_up(AUTOMATIC, own, block, areas)
