"""The sample, cut by domain and group, and what the design alone says of the pieces."""

from typing import NamedTuple

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.derived import NEXT_TO_NONE, masses, part_of_sample
from sae_engine.support import Floats, finite, lazy, sum_by


class GroupFigures(NamedTuple):
    """Groups × areas."""

    mean: Floats
    mse: Floats
    part: Floats
    """The group's part of the area's total."""
    part_variance: Floats
    """What the uncertainty of that part adds to the total's relative variance."""


class Gaps(NamedTuple):
    """Departures from what was expected, groups × areas, with the design's variances."""

    value: Floats
    variance: Floats


class Cells:
    """Arrays are groups × domains. `listed` has their units, where a list gives them.

    With a `measure` of each sampled unit, means are per unit of that, and `listed` has its totals.
    """

    def __init__(
        self, block: Block, groups: Partition, listed: Floats | None, measure: Floats | float = 1.0
    ) -> None:
        known, count = block.known, block.shape[1]
        self.block = part_of_sample(block, groups.codes >= 0, known.sizes, known.estimated)
        self.domains, self.whole = block.layout.domains.groups, block.layout.whole.groups
        self.groups, self._domain = groups, block.layout.domain
        self._cell, self._shape = groups.codes * count + self._domain, (len(groups), count)
        self._mass = masses(block)[0] * measure
        self._weighted = (block.weights * block.values(0))[0]
        self.held, self.totals = self._sum(self._mass), self._sum(self._weighted)
        self.listed = listed if known.extents is None else None
        self.sizes = known.sizes if self.listed is None else self.listed.sum(axis=0)
        """What each domain weighs in a larger area."""
        if block.ratios and known.extents is None:
            self.sizes = self.held.sum(axis=0).clip(min=NEXT_TO_NONE)

    @lazy
    def parts(self) -> list[Block]:
        """Each group's own units."""
        sizes = self._sum(self.block.weights[0]) if self.listed is None else self.listed
        return [
            part_of_sample(self.block, self.groups.codes == g, own, self.listed is None)
            for g, own in enumerate(sizes)
        ]

    def direct(self, areas: Partition) -> GroupFigures:
        """Each group's weighted mean, with the design's variance, as R's `svyby` gives them."""
        held, totals = areas.sum(self.held), areas.sum(self.totals)
        mean, variances = totals / held, []
        for own, its_held, block in zip(mean, held, self.parts, strict=True):
            at = areas.codes[block.layout.domain]
            terms = (block.weights * block.values(0) - masses(block) * own[at]) / its_held[at]
            variances.append(block.covariance(block.layout.level(areas), terms, terms)[0])
        parts = self._shares(areas, self._weighted, np.zeros(self._shape))
        return GroupFigures(mean, np.array(variances), parts.value, parts.variance / parts.value**2)

    def differences(self) -> Gaps:
        """Over the whole sample, groups × groups: each mean less each other."""
        held, codes = self.held.sum(axis=1), self.groups.codes
        mean = self.totals.sum(axis=1) / held
        terms = (self._weighted - self._mass * mean[codes]) / held[codes]
        variance = np.zeros((len(mean), len(mean)))
        for g, h in zip(*np.triu_indices(len(mean), 1), strict=True):
            signs = self._marks[g] - self._marks[h]
            variance[g, h] = variance[h, g] = self._variance(self.whole, terms * signs)[0]
        return Gaps(mean[:, None] - mean, variance)

    def share_gaps(self, areas: Partition, expected: Floats) -> Gaps:
        """Each group's share of its area's sample, less what is `expected` in its domains."""
        return self._shares(areas, self._mass, expected)

    def contrasts(self, areas: Partition, line: Floats) -> Gaps:
        """Each group's mean departure from `line`, less its area's."""
        at, left = areas.codes[self._domain], self._weighted - self._mass * line.ravel()[self._cell]
        held, sums = areas.sum(self.held), areas.sum(self._sum(left))
        own, common = sums / held, sums.sum(axis=0) / held.sum(axis=0)
        cell = self.groups.codes, at
        in_area = (left - self._mass * common[at]) / held.sum(axis=0)[at]
        in_cell = (left - self._mass * own[cell]) / held[cell]
        variances = [self._variance(areas, marks * in_cell - in_area) for marks in self._marks]
        return Gaps(own - common, np.array(variances))

    def contrast_squares(self, areas: Partition) -> Floats:
        """The sum of the squares of the units' coefficients in each contrast."""
        held, squares = areas.sum(self.held), areas.sum(self._sum(self._mass**2))
        whole = held.sum(axis=0)
        return squares * (1 / held - 1 / whole) ** 2 + (squares.sum(axis=0) - squares) / whole**2

    @lazy
    def unevenness(self) -> float:
        """By how much the units' unequal measures raise the variance of a mean over them."""
        weights = self.block.weights[0]
        return float((self._mass**2 / weights).sum() * weights.sum() / self._mass.sum() ** 2)

    def draws(self, areas: Partition) -> Floats:
        """How many separate selections each group's units came from."""
        return np.array([part.draws(part.layout.level(areas))[0] for part in self.parts])

    @lazy
    def _marks(self) -> Floats:
        return 1.0 * (self.groups.codes == np.arange(len(self.groups))[:, None])

    def _shares(self, areas: Partition, amounts: Floats, expected: Floats) -> Gaps:
        sums, at = self._sum(amounts), areas.codes[self._domain]
        whole = areas.sum(sums.sum(axis=0))
        gaps = areas.sum(sums - expected * sums.sum(axis=0)) / whole
        terms = (
            amounts * (marks - own[self._domain] - gap[at]) / whole[at]
            for marks, own, gap in zip(self._marks, expected, gaps, strict=True)
        )
        return Gaps(gaps, np.array([self._variance(areas, each) for each in terms]))

    def _sum(self, values: Floats) -> Floats:
        return sum_by(self._cell, values, self._shape[0] * self._shape[1]).reshape(self._shape)

    def _variance(self, areas: Partition, terms: Floats) -> Floats:
        terms = finite(terms, 0.0)[None]
        return self.block.covariance(self.block.layout.level(areas), terms, terms)[0]
