"""Adaptive cluster sampling (Thompson 1990; Chaudhry, Liaqat and Hanif)."""

from dataclasses import dataclass, replace

import numpy as np

from sae_engine.core.population import Partition, Population, median_and_deviation
from sae_engine.core.study import DesignChoice
from sae_engine.designs.adaptive.network_means import NetworkMoments, Parts
from sae_engine.designs.adaptive.networks import Networks, log_miss_chances
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.designs.blocks.moments import SampleMoments
from sae_engine.designs.simple import Design
from sae_engine.support import InputError, lazy, tr
from sae_engine.support.arrays import Floats, Ints, correlation, sum_by


@dataclass(frozen=True)
class Effort:
    """What an adaptive design costs, and whether it pays (Thompson's condition)."""

    with_edges: float
    without_edges: float
    variance: float
    """S² of y."""
    threshold: float
    """S²_within E(ν)(N − n)/[N (E(ν) − n)]: the design beats SRSWOR when S² is below it."""


class Adaptive(Design):
    """An initial simple sample, grown round every unit that meets the condition."""

    def __init__(
        self, choice: DesignChoice, population: Population, strata: Partition, takes: Ints
    ) -> None:
        assert population.grid is not None
        super().__init__(choice, population, strata, takes)
        self.grid = population.grid[:, self.layout.order]
        self.networks = Networks(self.grid, self.layout.values[0], choice)
        # The median forms describe the network means of x, not x itself.
        median, deviation = median_and_deviation(self.network_means)
        self.layout.known = replace(population.known, x_median=median, x_deviation=deviation)

    @classmethod
    def check(cls, choice: DesignChoice, population: Population, strata: Partition) -> None:
        if population.grid is None:
            raise InputError(
                "design-needs-grid",
                tr(
                    "Adaptive sampling needs each unit's place on a grid. Choose the columns that "
                    "hold its row and its column."
                ),
                "row",
            )

    @staticmethod
    def details(choice: DesignChoice) -> list[str]:
        sign = "≥" if choice.inclusive else ">"
        return [f"y {sign} {choice.condition:g}", tr("{count} neighbours", count=choice.neighbours)]

    @lazy
    def _log_miss(self) -> Floats:
        return log_miss_chances(len(self.layout), self.size)

    def parts(self, level: Level) -> Parts:
        """The networks, cut by the groups of a level."""
        return self.memo(level, lambda: Parts(self.layout, level, self.networks))

    def hit_chance(self, sizes: Ints) -> Floats:
        """The chance that the initial sample holds at least one of so many units."""
        return -np.expm1(self._log_miss[sizes])

    def block(self, units: Ints) -> Block:
        return AdaptiveBlock(self, units)

    def expected_counts(self) -> Floats:
        """E(ν) by domain, edge units counted."""
        visited = self.hit_chance(self.networks.reach())
        return sum_by(self.layout.domain, visited, len(self.layout.domains))

    def effort(self) -> Effort:
        """The expected final sizes, and the two sides of Thompson's condition."""
        units, y = len(self.layout), self.layout.values[0]
        final = float(self.expected_counts().sum())
        kept = float(self.networks.sizes @ self.hit_chance(self.networks.sizes))
        within = ((y - self.network_means[0]) ** 2).sum() / max(units - 1, 1)
        added = final - self.size
        threshold = (
            within * final * (units - self.size) / (units * added) if added > 1e-9 else np.nan
        )
        return Effort(final, kept, float(y.var() * units / max(units - 1, 1)), float(threshold))

    def reference_mse(self) -> Floats:
        """The variance of the direct mean under SRSWOR of E(ν) units."""
        y, domains = self.population.values[0], self.population.domains
        spare = len(y) / self.expected_counts().sum() - 1
        return spare * domains.covariance(y, y) / domains.sizes

    @lazy
    def network_means(self) -> Floats:
        """For each unit, its network's means of y and of the first auxiliary."""
        of_unit, sizes = self.networks.of_unit, self.networks.sizes
        return (sum_by(of_unit, self.layout.values[:2], len(sizes)) / sizes)[:, of_unit]

    @lazy
    def network_greatest(self) -> Floats:
        """For each unit, the greatest y in its network."""
        greatest = np.full(len(self.networks), -np.inf)
        np.fmax.at(greatest, self.networks.of_unit, self.layout.values[0])
        return greatest[self.networks.of_unit]

    @lazy
    def correlation(self) -> Floats:
        return correlation(*self.network_means)

    def horvitz_thompson_variance(self) -> Floats:
        level = self.layout.domains
        parts = self.parts(level)
        everything = np.arange(len(parts.group))
        return self.network_variance(everything, parts.group, len(level), False) / level.sizes**2

    def network_variance(self, chosen: Ints, keys: Ints, count: int, sampled: bool) -> Floats:
        """Σ Σ t_j t_k (α_jk − α_j α_k)/(α_j α_k) over the chosen parts that share a key.

        For a sample each term is also divided by α_jk. The chances depend on network size alone, so
        totals are first added by size, and there are fewer than √(2N) sizes.
        """
        from scipy.sparse import coo_array

        parts = self.parts(self.layout.domains)
        totals = parts.totals[0, chosen]
        counts = totals != 0
        totals, keys = totals[counts], keys[counts]
        sizes, kind = np.unique(parts.network_size[chosen[counts]], return_inverse=True)
        alone, miss = self.hit_chance(sizes), np.exp(self._log_miss[sizes])
        excess = np.exp(self._log_miss[sizes[:, None] + sizes]) - np.outer(miss, miss)
        pair, own = excess / np.outer(alone, alone), miss / alone
        if sampled:
            joint = excess + np.outer(alone, alone)
            pair = np.divide(pair, joint, out=np.zeros_like(pair), where=joint > 1e-14)
            own = own / alone
        by_size = coo_array((totals, (keys, kind)), (count, len(sizes))).tocsr()
        paired = by_size.multiply(by_size @ pair).sum(axis=1)
        return paired + np.bincount(keys, totals**2 * (own - pair.diagonal())[kind], count)

    def _spread(self, level: Level, centred: Floats) -> tuple[Floats, Floats]:
        """λ times the S of the network means."""
        parts, units = self.parts(level), len(self.layout)
        means = sum_by(parts.group, parts.totals, len(level)) / level.sizes
        apart = parts.means - means[:, parts.group]
        inside = sum_by(parts.group, parts.network_size * apart[:, None] * apart, len(level))
        outside = units - sum_by(parts.group, parts.network_size.astype(float), len(level))
        spread = (inside + outside * means[:, None] * means) / max(units - 1, 1)
        return (1 / self.size - 1 / units) * spread, np.zeros_like(means)


class AdaptiveBlock(Block):
    """Means of network means. `values` still gives the initial units' own values."""

    grows = True

    def __init__(self, design: Adaptive, units: Ints) -> None:
        super().__init__(design.layout, units, design.inclusion)
        self._design = design

    @property
    def direct(self) -> SampleMoments:
        return self._moments(self.layout.domains)

    @property
    def synthetic(self) -> SampleMoments:
        return self._moments(self.layout.regions)

    @lazy
    def correlation(self) -> Floats:
        return correlation(*self._design.network_means[:, self.units])[:, None]

    @lazy
    def span(self) -> tuple[Floats, Floats]:
        greatest = self._design.network_greatest.take(self.units)
        return self.values(0).min(axis=1, keepdims=True), greatest.max(axis=1, keepdims=True)

    def horvitz_thompson(self) -> Floats:
        """Each distinct network's total over its chance of being hit."""
        parts = self._design.parts(self.layout.domains)
        chosen, keys = self._distinct
        expanded = parts.totals[0, chosen] / self._design.hit_chance(parts.network_size[chosen])
        totals = np.bincount(keys, expanded, self.shape[0] * self.shape[1])
        return totals.reshape(self.shape) / self.known.sizes

    def horvitz_thompson_variance(self) -> Floats:
        variances = self._design.network_variance(
            *self._distinct, self.shape[0] * self.shape[1], True
        )
        return variances.reshape(self.shape) / self.known.sizes**2

    def _moments(self, level: Level) -> SampleMoments:
        parts = self._design.parts(level)
        return self.memo(parts, lambda: NetworkMoments(parts, self.units, self.cells))

    @lazy
    def _distinct(self) -> tuple[Ints, Ints]:
        """The parts of the distinct networks hit, each keyed by its replicate and domain."""
        networks = self._design.networks
        hit = np.sort(networks.of_unit.take(self.units), axis=1)
        new = np.diff(hit, axis=1, prepend=-1) != 0
        parts = self._design.parts(self.layout.domains)
        return parts.hit_by(hit[new], np.nonzero(new)[0])
