"""What an adaptive sample estimates from: the means of the networks that its initial units hit."""

import numpy as np

from sae_engine.arrays import Floats, Ints, starts_of, sum_by
from sae_engine.caching import Memo, lazy
from sae_engine.designs.design import FORM_VARIABLES
from sae_engine.designs.layout import Layout, Level
from sae_engine.designs.networks import Networks
from sae_engine.designs.tally import Tally


class Parts:
    """The parts of each network that lie in each group of a level, sorted by network."""

    def __init__(self, layout: Layout, level: Level, networks: Networks) -> None:
        self.level, self.population_size = level, len(layout)
        keys, part = np.unique(networks.of_unit * len(level) + level.of_unit, return_inverse=True)
        self.network, self.group = np.divmod(keys, len(level))
        self.network_size: Ints = networks.sizes[self.network]
        self.totals = sum_by(part, layout.values[:FORM_VARIABLES], len(keys))
        self.means = self.totals / self.network_size * (len(layout) / level.sizes[self.group])
        """Network means of value × 1[in the group], scaled by N/N_a."""
        self.in_network = np.bincount(self.network)
        self.first = starts_of(self.in_network)
        self.split = len(keys) > len(networks)

    def of_networks(self, hit: Ints) -> tuple[Ints, Ints]:
        """For a flat list of networks, each of their parts, and its place in the list."""
        places, parts = np.arange(len(hit)), self.first.take(hit)
        if not self.split:
            return parts, places
        more = self.in_network.take(hit) - 1
        wide = np.flatnonzero(more)
        more = more[wide]
        extra = np.repeat(parts[wide] + 1 - starts_of(more), more) + np.arange(more.sum())
        return np.concatenate([parts, extra]), np.concatenate([places, np.repeat(wide, more)])


class NetworkMoments:
    """Hansen-Hurwitz means over the initial sample, with λ s of the network means."""

    def __init__(self, parts: Parts, units: Ints, hit: Ints) -> None:
        self._parts, self._units, self._level = parts, units, parts.level
        self._replicates, self._take = units.shape
        self._hit, places = parts.of_networks(hit.ravel())
        self._keys = parts.group.take(self._hit) + places // self._take * len(self._level)
        self._memo = Memo()
        self.size = self._level.for_domains(self._level.sizes)

    @lazy
    def count(self) -> Floats:
        tally = Tally(self._level.of_unit.take(self._units), len(self._level))
        return self._level.for_domains(tally.counts)

    @property
    def estimated_size(self) -> Floats:
        return self.count * self._parts.population_size / self._take

    def mean(self, variable: int) -> Floats:
        return self._level.for_domains(self._group_means(variable))

    def covariance(self, first: int, second: int) -> Floats:
        return self._memo((first, second), lambda: self._covariance(first, second))

    def ratio_variance(self) -> None:
        return None

    def _covariance(self, first: int, second: int) -> Floats:
        means = self._group_means(first), self._group_means(second)
        centred = [
            self._parts.means[variable].take(self._hit) - mean.take(self._keys)
            for variable, mean in zip((first, second), means, strict=True)
        ]
        held = self._sum(np.ones(len(self._hit)))
        products = self._sum(centred[0] * centred[1]) + (self._take - held) * means[0] * means[1]
        spread = products / np.where(held > 1, self._take - 1, np.nan)
        return self._level.for_domains((1 / self._take - 1 / self._parts.population_size) * spread)

    def _group_means(self, variable: int) -> Floats:
        values = self._parts.means[variable]
        return self._memo(variable, lambda: self._sum(values.take(self._hit)) / self._take)

    def _sum(self, values: Floats) -> Floats:
        sums = np.bincount(self._keys, values, self._replicates * len(self._level))
        return np.asarray(sums, float).reshape(self._replicates, -1)
