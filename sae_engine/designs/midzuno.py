"""Lahiri-Midzuno sampling (Tikkiwal and Pandey 2007): a sample's chance goes with its Σx."""

import numpy as np
from numpy.random import Generator

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.group_moments import GroupMoments
from sae_engine.designs.blocks.layout import Level
from sae_engine.designs.simple import Design
from sae_engine.designs.sizes import require_sizes
from sae_engine.designs.subsets import uniform_below
from sae_engine.support import InputError, later, lazy, named, tr
from sae_engine.support.arrays import Floats, Ints, starts_of


class MidzunoMoments(GroupMoments):
    """Adds the unbiased variance estimator of the ratio."""

    def ratio_variance(self) -> Floats:
        """(ȳ/x̄)² − (ȳ² − λ s²)/(x̄ X̄), the paper's eq. 4.4, for a group that is a stratum."""
        level, y, x = self.level, self.mean(0), self.mean(1)
        known = level.for_domains(np.where(level.is_stratum, level.x_means[0], np.nan))
        return (y**2 * (known - x) / x + self.covariance(0, 0)) / (x * known)


class MidzunoBlock(Block):
    """A block whose means offer that estimator."""

    moments_type = MidzunoMoments


class Midzuno(Design):
    """The first unit of each stratum in proportion to x, the others by simple random sampling."""

    block_type = MidzunoBlock

    def __init__(
        self, choice: DesignChoice, population: Population, strata: Partition, takes: Ints
    ) -> None:
        super().__init__(choice, population, strata, takes)
        self._x_totals = strata.sum(population.values[1])
        self._first_chance = self.layout.values[1] / self._x_totals[self.layout.stratum]
        eligible = np.flatnonzero(self._first_chance)
        counts = np.bincount(self.layout.stratum[eligible])
        self._eligible, self._lowest = eligible, starts_of(counts)
        self._highest = self._lowest + counts - 1
        self._cumulative = np.cumsum(self._first_chance[eligible])

    @classmethod
    def check(cls, choice: DesignChoice, population: Population, strata: Partition) -> None:
        if not np.array_equal(
            require_sizes(population, later("Lahiri-Midzuno")), population.values[1:2].ravel()
        ):
            message = tr(
                "Lahiri-Midzuno sampling needs one auxiliary for all the variables. Choose "
                "another design."
            )
            raise InputError("design-needs-x", message, "designs")
        x = population.values[1]
        if empty := [strata.names[h] for h in np.flatnonzero(strata.sum(x) == 0)]:
            raise InputError(
                "zero-x",
                tr(
                    "The auxiliary is 0 throughout {strata}, so no unit there can be drawn in "
                    "proportion to it. Correct the values, or choose another design.",
                    strata=named(empty, "stratum", "strata"),
                ),
                "designs",
            )

    def draw(self, rng: Generator, replicates: int) -> Ints:
        """Put the first unit in place of a random member of a simple sample that lacks it."""
        takes, shape = self.layout.strata.takes, (replicates, len(self.strata))
        found = np.searchsorted(
            self._cumulative, np.arange(len(takes)) + rng.random(shape), "right"
        )
        first = self._eligible.take(found.clip(self._lowest, self._highest)).astype(np.int32)
        units = super().draw(rng, replicates).astype(np.int32)
        slots = starts_of(takes) + uniform_below(rng, takes, shape)
        rows, held = np.divmod(np.flatnonzero(units == np.repeat(first, takes, axis=1)), self.size)
        slots[rows, np.repeat(np.arange(len(takes)), takes)[held]] = held
        np.put_along_axis(units, slots, first, axis=1)
        units.sort(axis=1)
        return units.astype(np.intp)

    @lazy
    def inclusion(self) -> Floats:
        """π = p (N − n)/(N − 1) + (n − 1)/(N − 1)."""
        later = self._later_chance(1)[self.layout.stratum]
        return self._first_chance * (1 - later) + later

    def horvitz_thompson_variance(self) -> Floats:
        """From π_ij = (p_i + p_j)(q₁ − q₂) + q₂, where q_k is the chance of k given later units."""
        if self.population.moments_only:  # It turns on each unit's x, and only moments are known.
            return np.full(len(self.layout.domains), np.nan)
        level, y = self.layout.domains, self.layout.values[0]
        pieces, p, inclusion = level.pieces, self._first_chance, self.inclusion
        one, two = (self._later_chance(k)[pieces.stratum] for k in (1, 2))
        expanded = y / inclusion
        total, squares = pieces.sum(expanded), pieces.sum(expanded**2)
        pairs = 2 * (one - two) * (pieces.sum(p * expanded) * total - pieces.sum(p * expanded**2))
        second_moment = pieces.sum(y * expanded) + pairs + two * (total**2 - squares)
        return np.maximum(pieces.to_groups(second_moment - pieces.sum(y) ** 2), 0) / level.sizes**2

    def _later_chance(self, units: int) -> Floats:
        """The chance that so many given units are all among the n − 1 drawn after the first."""
        sizes, takes = self.strata.sizes, self.layout.strata.takes
        factors = [np.maximum(takes - k, 0) / np.maximum(sizes - k, 1) for k in range(1, units + 1)]
        return np.prod(factors, axis=0)

    def _spread(self, level: Level, centred: Floats) -> tuple[Floats, Floats]:
        """SRSWOR's covariances. Each mean is shifted by Σ_h Cov(mean, x̄_h)/X̄_h."""
        covariances, _ = super()._spread(level, centred)
        strata, stratum = self.layout.strata, self.layout.stratum
        surplus = self._first_chance - 1 / strata.sizes[stratum]
        scale = (strata.weights - 1) * strata.sizes / np.maximum(strata.sizes - 1, 1)
        shifts = level.pieces.to_groups(level.pieces.sum(centred * surplus * scale[stratum]))
        return covariances, shifts / level.sizes
