"""The scale on which groups differ by the same amount everywhere."""

from typing import NamedTuple

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models.averaging import possible_range
from sae_engine.support import Floats, finite

_ROUNDS, _TOLERANCE = 60, 1e-12


class Link(NamedTuple):
    """The logit for a share, the logarithm for an amount, and else the identity."""

    positive: bool
    bounded: bool

    @classmethod
    def of(cls, block: Block) -> "Link":
        return cls(*(bool(np.isfinite(end).all()) for end in possible_range(block)))

    def slope(self, means: Floats) -> Floats:
        """How fast a mean moves along the scale."""
        return means * (1 - means * self.bounded) if self.positive else np.ones(means.shape)

    def unit_variance(self, means: Floats) -> Floats:
        """What the variance of one unit is in proportion to."""
        return self.slope(means) if self.bounded else self.slope(means) ** 2

    def fitted(self, means: Floats, weights: Floats, wanted: Floats | float) -> Floats:
        """The means, moved together until they average to `wanted` down the first axis."""
        for _ in range(_ROUNDS):
            means, before = self._step(means, weights, wanted), means
            if _settled(means, before):
                break
        return means

    def raked(self, means: Floats, sizes: Floats, of_groups: Floats, of_areas: Floats) -> Floats:
        """Groups × areas, moved to agree with both margins. The areas' is the one that must."""
        for _ in range(_ROUNDS):
            before, means = means, self._step(means.T, sizes.T, of_groups).T
            if _settled(means := self._step(means, sizes, of_areas), before):
                break
        return self.fitted(means, sizes, of_areas)

    def kept_inside(self, means: Floats, line: Floats) -> Floats:
        """No mean goes more than nine tenths of the way from the line to a bound."""
        if not self.positive:
            return means
        return means.clip(0.1 * line, 1 - 0.1 * (1 - line) if self.bounded else np.inf)

    def _step(self, means: Floats, weights: Floats, wanted: Floats | float) -> Floats:
        """One of Newton's."""
        short = (weights * (wanted - means)).sum(axis=0)
        step = finite(short / (weights * self.slope(means)).sum(axis=0), 0.0)
        if not self.positive:
            return means + step
        moved = means * np.exp(step.clip(-1, 1))
        return moved / (1 + (moved - means) * self.bounded)


def _settled(means: Floats, before: Floats) -> bool:
    return bool(abs(means - before).max() <= _TOLERANCE * abs(means).max())
