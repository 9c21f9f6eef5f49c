"""Samples whose units were selected in clusters, with the variances of R's survey package."""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Clusters, Level
from sae_engine.designs.blocks.tally import CellSums
from sae_engine.support import lazy
from sae_engine.support.arrays import Flags, Floats, Ints, distinct, sum_by

_LIKENESS = (0.02, 0.2, 1.0)
"""The correlations within clusters among which smoothing chooses."""


class _Parts:
    """A part is what one replicate has of one group in one cluster; a piece, in one stratum."""

    def __init__(self, block: "ClusterBlock", level: Level) -> None:
        clusters, replicates = block.clusters, block.shape[0]
        count, strata = len(clusters.stratum), len(level.strata.sizes)
        groups = level.of_unit.take(block.units) + len(level) * np.arange(replicates)[:, None]
        keys, self._of_unit = distinct(groups * count + clusters.of_unit.take(block.units))
        self.cluster, self.group = keys % count, keys // count
        keys, self.piece = distinct(self.group * strata + clusters.stratum[self.cluster])
        self.piece_group = keys // strata
        self.piece_stratum = self.piece_group // len(level) * strata + keys % strata
        """A place in replicates × strata."""
        self._shape = replicates, len(level)

    def sum(self, values: Floats) -> Floats:
        """By part, from the sampled units."""
        return np.bincount(self._of_unit, values.ravel()).astype(float, copy=False)

    def by_piece(self, values: Floats) -> Floats:
        """From the parts."""
        return np.bincount(self.piece, values).astype(float, copy=False)

    def by_group(self, owner: Ints, values: Floats | None = None) -> Floats:
        """Replicates × groups, from the parts or the pieces."""
        sums = np.bincount(owner, values, self._shape[0] * self._shape[1])
        return sums.reshape(self._shape).astype(float, copy=False)


class ClusterBlock(Block):
    """V = Σ_h n/(n − 1) Σ (1 − π)(t − t̄)² + Σ π (1 − m/M) m var(z).

    t is a cluster's total of z, and the first sum runs over all of a stratum's n clusters with
    π < 1. A stratum with one of them is centred on the mean of the strata that the group touches.
    A sample with fewer units than the others fills its row by repeating one.
    """

    conditional = False

    @property
    def clusters(self) -> Clusters:
        assert self.layout.clusters is not None
        return self.layout.clusters

    @lazy
    def weights(self) -> Floats:
        return self._present / self._inclusion.take(self.units)

    @lazy
    def cells(self) -> CellSums:
        return CellSums(self.layout, self.units, self._present)

    def draws(self, level: Level) -> Floats:
        parts = self._parts(level)
        return parts.by_group(parts.group)

    def degrees(self, level: Level) -> Floats:
        parts = self._parts(level)
        return np.maximum(self.draws(level) - parts.by_group(parts.piece_group), 1)

    def variance_shapes(self, level: Level) -> tuple[list[Floats], Floats]:
        """ρ Σ (cluster's share of the weight)² + (1 − ρ) Σ (unit's share)².

        Residuals about a group's own mean lose one of its k clusters, and n/(n − 1) restores
        that only if the group is the whole stratum.
        """
        parts, weights = self._parts(level), self.weights
        totals = parts.sum(weights)
        squared = parts.by_group(parts.group, totals) ** 2 / ~self._counted_in_full(level)
        between = parts.by_group(parts.group, totals**2) / squared
        within = parts.by_group(parts.group, parts.sum(weights**2)) / squared
        own = self.draws(level)
        touched = parts.by_group(parts.piece_group, self._by_stratum[0][parts.piece_stratum])
        shortfall = np.maximum(own / (own - 1) * (1 - 1 / np.maximum(touched, own)), 1)
        return [rho * between + (1 - rho) * within for rho in _LIKENESS], shortfall

    def horvitz_thompson_variance(self) -> Floats:
        level, expanded = self.layout.domains, self._expanded
        return self._design_covariance(level, expanded, expanded) / level.sizes**2

    def covariance(self, level: Level, first: Floats, second: Floats) -> Floats:
        """A group inside one cluster has no variance, though the formula gives 0."""
        total = np.where(
            self.draws(level) > 1, self._design_covariance(level, first, second), np.nan
        )
        return np.where(self._counted_in_full(level), 0.0, total)

    @lazy
    def _present(self) -> Floats:
        present = np.ones(self.units.shape)
        present[:, 1:] = self.units[:, 1:] != self.units[:, :-1]
        return present

    @lazy
    def _expanded(self) -> Floats:
        return self.values(0) * self.weights

    @lazy
    def _spare(self) -> Floats:
        """1 − π; but 1 where a single unit cannot show the cluster's spread."""
        clusters = self.clusters
        return np.where((clusters.takes == 1) & (clusters.sizes > 1), 1.0, 1 - clusters.chance)

    @lazy
    def _by_stratum(self) -> tuple[Floats, Floats]:
        """How many clusters with π < 1 were selected, and their Σ (1 − π)."""
        strata, spare, place = len(self.layout.strata.sizes), self._spare, self.clusters.stratum
        if not self.clusters.all_selected:
            parts = self._parts(self.layout.whole)
            spare, place = spare[parts.cluster], parts.piece_stratum[parts.piece]
        count = self.shape[0] * strata
        return sum_by(place, (spare > 0).astype(float), count), sum_by(place, spare, count)

    def _parts(self, level: Level) -> _Parts:
        return self.memo((level, _Parts), lambda: _Parts(self, level))

    def _counted_in_full(self, level: Level) -> Flags:
        return (self.counts(level) == level.sizes) & (not self.known.estimated)

    def _design_covariance(self, level: Level, first: Floats, second: Floats) -> Floats:
        parts, clusters = self._parts(level), self.clusters
        spare = self._spare[parts.cluster]
        count, spares = (values[parts.piece_stratum] for values in self._by_stratum)
        touched = np.maximum(parts.by_group(parts.piece_group, count), 1)

        def moments(values: Floats) -> tuple[Floats, Floats]:
            totals = parts.sum(values)
            drawn = parts.by_piece(totals * (spare > 0))
            grand = (parts.by_group(parts.piece_group, drawn) / touched).ravel()
            return totals, np.where(
                count > 1, drawn / np.maximum(count, 1), grand[parts.piece_group]
            )

        one, one_mean = moments(first)
        other, other_mean = (one, one_mean) if second is first else moments(second)
        about = spare * (one - one_mean[parts.piece]) * (other - other_mean[parts.piece])
        elsewhere = np.maximum(spares - parts.by_piece(spare), 0) * one_mean * other_mean
        between = (
            (parts.by_piece(about) + elsewhere) * np.maximum(count, 1) / np.maximum(count - 1, 1)
        )
        total = parts.by_group(parts.piece_group, between)
        takes, sizes = clusters.takes[parts.cluster], clusters.sizes[parts.cluster]
        factor = (1 - spare) * (1 - takes / sizes) * takes / np.maximum(takes - 1, 1)
        if factor.any():
            within = parts.sum(first * second) - one * other / takes
            total += parts.by_group(parts.group, factor * within)
        return total
