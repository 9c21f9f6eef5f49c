"""Systematic sampling in each stratum (Pandey and Tikkiwal 2010).

Linear sampling is the circular kind with a whole step: a start in 1..N then gives the same k
samples, equally often, as a start in 1..k. So one piece of code serves both.
"""

import numpy as np
from numpy.random import Generator

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.designs.simple import Design
from sae_engine.designs.subsets import uniform_below
from sae_engine.support import lazy
from sae_engine.support.arrays import Floats, Ints, finite, places_within, starts_of, sum_by


def steps_for(sizes: Ints, takes: Ints) -> Ints:
    """N/n rounded half up, or down where that step would come back to a unit."""
    nearest = (2 * sizes + takes) // (2 * takes)
    return np.where(sizes // np.gcd(sizes, nearest) < takes, sizes // takes, nearest)


class SystematicBlock(Block):
    """Variances from successive differences along the list (the paper's eq. 5.1 to 5.5)."""

    def covariance(self, level: Level, first: Floats, second: Floats) -> Floats:
        """v_xy = r √(v_xx v_yy), with r the correlation in the sample."""
        if first is second:
            return super().covariance(level, first, first)
        plain = self._unordered
        spreads = plain.covariance(level, first, first) * plain.covariance(level, second, second)
        correlation = finite(plain.covariance(level, first, second) / np.sqrt(spreads), 0.0)
        variances = self.covariance(level, first, first) * self.covariance(level, second, second)
        return correlation * np.sqrt(variances)

    @lazy
    def _unordered(self) -> Block:
        return Block(self.layout, self.units, self._inclusion, self.own_weights)

    def _within_pieces(
        self, level: Level, first: Floats, second: Floats, between: Floats
    ) -> Floats:
        """Half the squared difference from the unit before, within each piece."""
        before = self.memo(("before", level), lambda: self._unit_before(level))
        differences = first - np.take_along_axis(first, before, axis=1)
        return self._piece_tally(level).sum(differences**2) / 2

    def _unit_before(self, level: Level) -> Ints:
        """The column of each sampled unit's predecessor in its piece; its own, for the first."""
        piece, rank = (
            level.pooled_pieces.of_unit.take(self.units),
            self.layout.rank.take(self.units),
        )
        order = np.argsort(piece * (rank.max() + 1) + rank, axis=1)
        piece = np.take_along_axis(piece, order, axis=1)
        previous = order.copy()
        previous[:, 1:] = np.where(piece[:, 1:] == piece[:, :-1], order[:, :-1], order[:, 1:])
        before = np.empty_like(order)
        np.put_along_axis(before, order, previous, axis=1)
        return before


class Systematic(Design):
    """Every k-th unit from a random start, going round the list of each stratum."""

    block_type = SystematicBlock

    @lazy
    def _rings(self) -> tuple[Ints, Ints, Ints]:
        """The units in the order that stepping visits them; each ring's stratum, and its length.

        Steps of k split a list of N into gcd(N, k) rings. A sample is n neighbours on one ring.
        """
        sizes = self.strata.sizes
        steps = steps_for(sizes, self.layout.strata.takes)
        rings = np.gcd(sizes, steps)
        stratum, place = self.layout.stratum, places_within(sizes)
        ring, turn = np.divmod(place, (sizes // rings)[stratum])
        on_list = (ring + turn * steps[stratum]) % sizes[stratum] + starts_of(sizes)[stratum]
        listed = np.lexsort((self.layout.rank, stratum))
        return (
            listed[on_list],
            np.repeat(np.arange(len(sizes)), rings),
            np.repeat(sizes // rings, rings),
        )

    @lazy
    def _laps(self) -> tuple[Ints, Ints]:
        """Each ring laid out twice, so that a sample is a slice; and each start's place there."""
        units, _, lengths = self._rings
        first = starts_of(lengths)
        twice = places_within(2 * lengths) % np.repeat(lengths, 2 * lengths)
        laps = units[np.repeat(first, 2 * lengths) + twice].astype(np.int32)
        return laps, np.repeat(2 * first, lengths) + places_within(lengths)

    def draw(self, rng: Generator, replicates: int) -> Ints:
        sizes, takes = self.strata.sizes, self.layout.strata.takes
        laps, entry = self._laps
        starts = entry.take(starts_of(sizes) + uniform_below(rng, sizes, (replicates, len(sizes))))
        units = laps.take(np.repeat(starts, takes, axis=1) + places_within(takes))
        units.sort(axis=1)
        return units.astype(np.intp)

    def horvitz_thompson_variance(self) -> Floats:
        level, y = self.layout.domains, self.layout.values[:1]
        pieces = level.pieces
        piece, chance, _, sums = self._over_starts(level, y)
        errors = (
            sums[0] * self.layout.strata.weights[pieces.stratum[piece]] - pieces.sum(y[0])[piece]
        )
        missed = np.maximum(1 - sum_by(piece, chance, len(pieces)), 0)
        squares = sum_by(piece, chance * errors**2, len(pieces)) + missed * pieces.sum(y[0]) ** 2
        return pieces.to_groups(squares) / level.sizes**2

    def _spread(self, level: Level, centred: Floats) -> tuple[Floats, Floats]:
        """Exact over all starts; a group that spans strata and cuts one of them is linearised."""
        pieces, count = level.pieces, len(level.pieces)
        piece, chance, held, sums = self._over_starts(level, centred)
        expansion = self.layout.strata.weights[pieces.stratum] / level.sizes[pieces.group]
        errors = sums * np.where(pieces.nested[piece], 1 / held, expansion[piece])
        chance = chance / np.where(pieces.nested, sum_by(piece, chance, count), 1)[piece]
        means = sum_by(piece, chance * errors, count)
        products = sum_by(piece, chance * errors[:, None] * errors, count)
        products -= np.where(pieces.nested, 0, means[:, None] * means)
        return pieces.to_groups(products), pieces.to_groups(np.where(pieces.nested, means, 0))

    def _over_starts(self, level: Level, values: Floats) -> tuple[Ints, Floats, Floats, Floats]:
        """Each distinct, non-empty sample of each piece: the piece, its chance, count and sums.

        As the start moves round a ring, a unit enters the sample once and leaves it once. Sorting
        those 2N events by piece gives every piece's samples in N log N.
        """
        units, ring_stratum, lengths = self._rings
        ring = np.repeat(np.arange(len(lengths)), lengths)
        turn, length = places_within(lengths), lengths[ring]
        take = self.layout.strata.takes[ring_stratum][ring]
        keys, track = np.unique(
            level.pieces.of_unit[units] * len(lengths) + ring, return_inverse=True
        )
        loads = np.vstack([np.ones(len(units)), values[:, units]])
        # A unit is in the samples that start from turn − take + 1 to turn.
        enters, leaves = turn - take + 1, turn + 1
        wraps = enters < 0
        times = np.concatenate(
            [np.maximum(enters, 0), leaves, (enters + length)[wraps], length[wraps]]
        )
        tracks = np.concatenate([track, track, track[wraps], track[wraps]])
        changes = np.hstack([loads, -loads, loads[:, wraps], -loads[:, wraps]])
        order = np.argsort(tracks * (lengths.max() + 1) + times)
        tracks, state = tracks[order], np.cumsum(changes[:, order], axis=1)
        ends = np.flatnonzero(np.diff(tracks))
        state -= np.hstack([np.zeros((len(loads), 1)), state[:, ends]])[:, tracks]
        lasts = np.diff(times[order], append=0)
        kept = (state[0] > 0) & (lasts > 0)
        piece = (keys // len(lengths))[tracks[kept]]
        chance = lasts[kept] / self.strata.sizes[level.pieces.stratum[piece]]
        return piece, chance, state[0, kept], state[1:, kept]
