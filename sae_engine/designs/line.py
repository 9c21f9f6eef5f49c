"""Systematic selection with unequal chances."""

import numpy as np
from numpy.random import Generator

from sae_engine.designs.blocks.layout import Level
from sae_engine.support import Floats, Ints, sum_by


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


class Line:
    """Each unit covers a stretch of length π on a line, which is cut at u, u + 1, u + 2, …

    `order` lists the units stratum by stratum, and each stratum has a start u of its own.
    """

    def __init__(self, chances: Floats, stratum: Ints, takes: Ints, order: Ints) -> None:
        self._chances, self._certain = chances, np.flatnonzero(chances == 1)
        self._cuts = takes - np.bincount(stratum[self._certain], minlength=len(takes))
        self._listed = order[chances[order] < 1]
        ends = np.cumsum(chances[self._listed])
        # Each stratum must end on a whole number, whatever rounding has built up.
        last = np.diff(stratum[self._listed], append=-1) != 0
        self._ends = np.where(last, ends.round(), ends)

    def draw(self, rng: Generator, replicates: int) -> Ints:
        """Replicates × the units selected, in no order."""
        cuts, certain = self._cuts, self._certain
        starts = np.repeat(rng.random((replicates, len(cuts))), cuts, axis=1)
        found = np.searchsorted(self._ends, starts + np.arange(cuts.sum()), "right")
        drawn = self._listed.take(found, mode="clip") if len(self._listed) else found
        return np.hstack([drawn, np.broadcast_to(certain, (replicates, len(certain)))])

    def covariances(self, level: Level, values: Floats) -> Floats:
        """The exact covariances, over all starts, of each group's Σ value/π over the units drawn.

        As the start goes from 0 to 1, a unit enters the sample once and leaves it once.
        Sorting those events by piece gives each piece's sum as a step function.
        """
        listed, pieces = self._listed, level.pieces
        chance, piece, count = self._chances[listed], pieces.of_unit[listed], len(pieces)
        loads, leaves = values[:, listed] / chance, self._ends % 1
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
        return pieces.to_groups(sum_by(owner, lasts * errors[:, None] * errors, count))
