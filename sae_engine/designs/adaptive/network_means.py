"""What an adaptive sample estimates from: the means of the networks that its initial units hit."""

import numpy as np

from sae_engine.designs.adaptive.networks import Networks
from sae_engine.designs.blocks.layout import Level, UnitLayout
from sae_engine.designs.blocks.tally import CellSums
from sae_engine.designs.simple import FORM_VARIABLES
from sae_engine.support import Memo, lazy
from sae_engine.support.arrays import Flags, Floats, Ints, starts_of, sum_by


class Parts:
    """The parts of each network that lie in each group of a level, sorted by network."""

    def __init__(self, layout: UnitLayout, level: Level, networks: Networks) -> None:
        self.level, self.population_size = level, len(layout)
        keys, part = np.unique(networks.of_unit * len(level) + level.of_unit, return_inverse=True)
        self.network, self.group = np.divmod(keys, len(level))
        self.network_size: Ints = networks.sizes[self.network]
        self.totals = sum_by(part, layout.values[:FORM_VARIABLES], len(keys))
        self.means = self.totals / self.network_size * (len(layout) / level.sizes[self.group])
        """Network means of value × 1[in the group], scaled by N/N_a."""
        self.network_of, self._in_network = networks.of_unit, np.bincount(self.network)
        self._first = starts_of(self._in_network)
        self.split: Flags = self._in_network[networks.of_unit] > 1
        """For each unit, whether its network reaches into another group."""
        self.unsplit_means = np.ascontiguousarray(np.where(self.split, 0, self.means[:, part]))

    def hit_by(self, network: Ints, replicates: Ints) -> tuple[Ints, Ints]:
        """Every part of these networks, and a key for its replicate and group."""
        counts = self._in_network.take(network)
        parts = np.repeat(self._first.take(network) - starts_of(counts), counts)
        parts += np.arange(len(parts))
        return parts, np.repeat(replicates * len(self.level), counts) + self.group.take(parts)


class NetworkMoments:
    """Hansen-Hurwitz means over the initial sample, with λ s of the network means."""

    def __init__(self, parts: Parts, units: Ints, cells: CellSums) -> None:
        self._parts, self._units, self._cells, self._level = parts, units, cells, parts.level
        self._replicates, self._take = units.shape
        self._memo = Memo()
        self.size = self._level.for_domains(self._level.sizes)

    @lazy
    def count(self) -> Floats:
        return self._level.for_domains(self._level.from_cells(self._cells.counts))

    @property
    def estimated_size(self) -> Floats:
        return self.count * self._parts.population_size / self._take

    def mean(self, variable: int) -> Floats:
        return self._level.for_domains(self._memo(variable, lambda: self._group_means(variable)))

    def covariance(self, first: int, second: int) -> Floats:
        return self._memo((first, second), lambda: self._covariance(first, second))

    def ratio_variance(self) -> None:
        return None

    @lazy
    def _all_hits(self) -> tuple[Ints, Ints]:
        replicates = np.repeat(np.arange(self._replicates), self._take)
        return self._parts.hit_by(self._parts.network_of.take(self._units.ravel()), replicates)

    @lazy
    def _split_hits(self) -> tuple[Ints, Ints]:
        places = np.flatnonzero(self._parts.split.take(self._units))
        return self._parts.hit_by(
            self._parts.network_of.take(self._units.take(places)), places // self._take
        )

    def _group_means(self, variable: int) -> Floats:
        """Most networks lie in one group and add up by cell; the others are shared out."""
        sums = self._level.from_cells(self._cells.sum(self._parts.unsplit_means[variable]))
        if len(self._level) > 1:
            parts, keys = self._split_hits
            sums += self._sum(keys, self._parts.means[variable].take(parts))
        return sums / self._take

    def _covariance(self, first: int, second: int) -> Floats:
        (parts, keys), means = self._all_hits, [self._group_means(k) for k in (first, second)]
        centred = [
            self._parts.means[variable].take(parts) - mean.ravel().take(keys)
            for variable, mean in zip((first, second), means, strict=True)
        ]
        held = self._sum(keys, np.ones(len(keys)))
        missed = (self._take - held) * means[0] * means[1]
        products = self._sum(keys, centred[0] * centred[1]) + missed
        spread = products / np.where(held > 1, self._take - 1, np.nan)
        return self._level.for_domains((1 / self._take - 1 / self._parts.population_size) * spread)

    def _sum(self, keys: Ints, values: Floats) -> Floats:
        sums = np.bincount(keys, values, self._replicates * len(self._level))
        return np.asarray(sums, float).reshape(self._replicates, -1)
