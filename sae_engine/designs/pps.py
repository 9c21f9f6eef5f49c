"""Sampling with probability proportional to size: systematic, down the list sorted on size."""

import numpy as np
from numpy.random import Generator

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.designs.blocks.tally import Tally
from sae_engine.designs.simple import Design
from sae_engine.designs.sizes import require_sizes
from sae_engine.support.arrays import Floats, Ints, sum_by
from sae_engine.support.caching import lazy


def capped_chances(sizes: Floats, stratum: Ints, takes: Ints) -> Floats:
    """Chances in proportion to size that add up to each stratum's take, with none above 1."""
    certain = np.zeros(len(sizes), bool)
    while True:
        left = takes - np.bincount(stratum, certain, len(takes))
        totals = np.bincount(stratum, np.where(certain, 0, sizes), len(takes))
        chances = np.where(certain, 1.0, sizes * (left / np.where(totals > 0, totals, 1))[stratum])
        if np.array_equal(capped := chances >= 1 - 1e-12, certain):
            return chances
        certain = capped


class BrewerBlock(Block):
    """Brewer's variance, n/(n − 1) Σ (1 − π)(z − z̄)², over a stratum's units with π < 1."""

    def covariance(self, level: Level, first: Floats, second: Floats) -> Floats:
        """A stratum's one such unit is taken about 0; a group with no other has no variance."""
        total = self._about_stratum_means(level, first, second)
        counts = self.tally(level).counts
        drawn = self.memo(("drawn", level), lambda: self.tally(level).sum(self._drawn))
        return np.where((counts > 1) & ((drawn > 1) | (counts == level.sizes)), total, np.nan)

    def horvitz_thompson_variance(self) -> Floats:
        expanded, level = self._expanded, self.layout.domains
        return self._about_stratum_means(level, expanded, expanded) / level.sizes**2

    @lazy
    def _spare(self) -> Floats:
        return np.maximum(1 - self._inclusion.take(self.units), 0)

    @lazy
    def _drawn(self) -> Floats:
        return (self._spare > 1e-12).astype(float)

    @lazy
    def _by_stratum(self) -> tuple[Floats, Floats]:
        tally = Tally(self.layout.stratum.take(self.units), len(self.layout.strata.sizes))
        return tally.sum(self._drawn), tally.sum(self._spare)

    def _about_stratum_means(self, level: Level, first: Floats, second: Floats) -> Floats:
        pieces, spare = level.pieces, self._spare
        tally = self.memo(pieces, lambda: Tally(pieces.of_unit.take(self.units), len(pieces)))
        count, spares = (values[:, pieces.stratum] for values in self._by_stratum)
        share = np.where(count > 1, 1 / count, 0.0)

        def parts(values: Floats) -> tuple[Floats, Floats]:
            return tally.sum(values * self._drawn) * share, tally.sum(values * spare)

        mean, total = parts(first)
        other_mean, other_total = (mean, total) if second is first else parts(second)
        products = tally.sum(spare * first * second) - mean * other_total - other_mean * total
        return pieces.to_groups((products + mean * other_mean * spares) / (1 - share))


class Pps(Design):
    """Each unit covers a stretch of length π on a line, which is cut at u, u + 1, u + 2, …"""

    block_type = BrewerBlock

    @classmethod
    def check(cls, choice: DesignChoice, population: Population, strata: Partition) -> None:
        if not choice.size_measure:
            require_sizes(population, "Proportional-to-size")

    @lazy
    def _sizes(self) -> Floats:
        layout = self.layout
        if self.choice.size_measure:
            return self.population.measures[self.choice.size_measure][layout.order]
        sizes = layout.known.cushioned(layout.values[1], layout.domain)
        return np.where(sizes > 0, sizes, 0.2 * layout.values[1].mean() or 1.0)

    @lazy
    def inclusion(self) -> Floats:
        return capped_chances(self._sizes, self.layout.stratum, self.layout.strata.takes)

    @lazy
    def own_weights(self) -> Floats:
        return 1 / np.maximum(self.inclusion, 1e-300)

    @lazy
    def _line(self) -> tuple[Ints, Floats]:
        """The units with π < 1 by stratum and size, and where each one's stretch ends."""
        listed = np.lexsort((self.layout.rank, self._sizes, self.layout.stratum))
        listed = listed[self.inclusion[listed] < 1]
        ends = np.cumsum(self.inclusion[listed])
        # Each stratum must end on a whole number, whatever rounding has built up.
        last = np.diff(self.layout.stratum[listed], append=-1) != 0
        return listed, np.where(last, ends.round(), ends)

    def draw(self, rng: Generator, replicates: int) -> Ints:
        (listed, ends), certain = self._line, np.flatnonzero(self.inclusion == 1)
        strata = len(self.strata)
        cuts = self.layout.strata.takes - np.bincount(
            self.layout.stratum[certain], minlength=strata
        )
        starts = np.repeat(rng.random((replicates, strata)), cuts, axis=1)
        found = np.searchsorted(ends, starts + np.arange(cuts.sum()), "right")
        units = np.hstack(
            [
                listed.take(found, mode="clip") if len(listed) else found,
                np.broadcast_to(certain, (replicates, len(certain))),
            ]
        )
        units.sort(axis=1)
        return units

    def horvitz_thompson_variance(self) -> Floats:
        return self._over_starts(self.layout.domains, self.layout.values[:1])[0, 0]

    def _spread(self, level: Level, centred: Floats) -> tuple[Floats, Floats]:
        return self._over_starts(level, centred), np.zeros((len(centred), len(level)))

    def _over_starts(self, level: Level, values: Floats) -> Floats:
        """The exact covariances of each group's Σ (value/π)/N_a, over all starts.

        As the start goes from 0 to 1, a unit enters the sample once and leaves it once. Sorting
        those events by piece gives each piece's sum as a step function.
        """
        (listed, ends), pieces = self._line, level.pieces
        chance, piece, count = self.inclusion[listed], pieces.of_unit[listed], len(pieces)
        loads, leaves = values[:, listed] / chance, ends % 1
        enters = (leaves - chance) % 1
        initially = sum_by(piece, loads * (enters > leaves) - values[:, listed], count)
        owner = np.concatenate([np.arange(count), piece, piece])
        times = np.concatenate([np.full(count, -1.0), enters, leaves])
        order = np.lexsort((times, owner))
        owner, times = owner[order], times[order].clip(min=0)
        running = np.cumsum(np.hstack([0 * initially, loads, -loads])[:, order], axis=1)
        first = np.searchsorted(owner, np.arange(count))
        errors = running + (initially - running[:, first])[:, owner]
        lasts = np.where(np.diff(owner, append=-1) == 0, np.roll(times, -1), 1.0) - times
        return (
            pieces.to_groups(sum_by(owner, lasts * errors[:, None] * errors, count))
            / level.sizes**2
        )
