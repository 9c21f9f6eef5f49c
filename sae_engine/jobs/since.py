"""Each area's change since the season before, with its own interval."""

from typing import NamedTuple

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.target import Target
from sae_engine.estimators.shared.estimator import Estimates
from sae_engine.frames.field.sample import Sample
from sae_engine.jobs.change import clear_changes
from sae_engine.jobs.release import Verdict
from sae_engine.support import Floats, Ints


class Change(NamedTuple):
    """The mean of the season before, the ends of the change's interval, and any clear way."""

    last: Floats | float
    lower: Floats | float
    upper: Floats | float
    moved: Ints | int


NO_CHANGE = Change(np.nan, np.nan, np.nan, 0)


class Since:
    """Against a census, the change has the error of this season's figure."""

    def __init__(self, target: Target, sample: Sample) -> None:
        self._block = block = sample.block
        known = block.known
        unlike = not known.x_names or known.only_categories or block.ratios or block.layout.amounts
        against = target.has_last_season and not (unlike or target.times)
        self._census = known.x_means[0] if against else None

    def change(
        self, domains: Estimates, found: tuple[Estimates, Verdict], areas: Partition
    ) -> Change:
        """`found` is for the `areas`, and is made of the estimates for the `domains`."""
        if self._census is None:
            return NO_CHANGE
        block, verdict = self._block, found[1]
        level = block.layout.level(areas)
        last = areas.sum(self._census * block.known.sizes) / level.sizes
        moved = clear_changes(verdict, self._census, block, level)
        return Change(last, verdict.lower - last, verdict.upper - last, moved)
