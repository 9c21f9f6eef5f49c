"""Two stages: clusters in proportion to their number of units, and then a few units in each."""

from dataclasses import replace
from typing import Self

import numpy as np
from numpy.random import Generator

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice
from sae_engine.designs.allocation import largest_remainder
from sae_engine.designs.blocks.cluster_block import ClusterBlock
from sae_engine.designs.blocks.layout import Clusters, Level
from sae_engine.designs.line import capped_chances
from sae_engine.designs.simple import Design
from sae_engine.designs.subsets import draw_subsets
from sae_engine.support import InputError, lazy, tr
from sae_engine.support.arrays import Flags, Floats, Ints, distinct, starts_of, sum_by


def clusters_within(codes: Ints, stratum: Ints) -> tuple[Ints, Ints]:
    """Each unit's cluster and each cluster's stratum. A code need only be unique in its stratum."""
    count = int(codes.max()) + 1
    keys, of_unit = distinct(stratum.astype(np.int64) * count + codes)
    return of_unit, keys // count


def clusters_of(
    choice: DesignChoice, population: Population, strata: Partition
) -> tuple[Ints, Ints]:
    """The same for a design's clusters."""
    if not choice.cluster:
        message = tr(
            "Choose the column that says which cluster, such as a village, each unit lies in."
        )
        raise InputError("no-column", message, "cluster")
    return clusters_within(population.partitions[choice.cluster].codes, strata.codes)


class TwoStage(Design):
    """n/m clusters, systematically down a list in order of domain, which spreads them evenly.

    Within a domain the order is random: a fixed one would allow only a handful of samples.
    A cluster of fewer than m units is taken whole, so a sample can fall short of n.
    """

    block_type = ClusterBlock
    has_theory = False

    def __init__(
        self,
        choice: DesignChoice,
        population: Population,
        strata: Partition,
        takes: Ints,
        counts: Ints | None = None,
    ) -> None:
        super().__init__(choice, population, strata, takes)
        of_unit, stratum = clusters_of(choice, population, strata)
        sizes, available = np.bincount(of_unit).astype(float), np.bincount(stratum)
        if counts is None:
            wanted = np.clip(int(self.size / choice.per_cluster + 0.5), len(strata), len(sizes))
            counts = largest_remainder(takes.astype(float), available, wanted)
        self.counts = counts
        """The clusters taken from each stratum."""
        chance, each = capped_chances(sizes, stratum, counts), np.minimum(sizes, choice.per_cluster)
        self._clusters = Clusters(of_unit[self.layout.order], stratum, chance, sizes, each, False)
        self.layout.clusters = self._clusters
        home = np.full(len(sizes), len(population.domains))
        np.minimum.at(home, of_unit, population.domains.codes)
        self._place = stratum * (len(population.domains) + 1) + home
        self._members = np.argsort(self._clusters.of_unit, kind="stable")

    @classmethod
    def check(cls, choice: DesignChoice, population: Population, strata: Partition) -> None:
        clusters_of(choice, population, strata)
        if choice.per_cluster < 1:
            raise InputError(
                "bad-size", tr("Take at least one unit in each cluster."), "per_cluster"
            )

    @classmethod
    def of_sample(
        cls, choice: DesignChoice, population: Population, strata: Partition, selected: Flags
    ) -> Self:
        of_unit, stratum = clusters_of(choice, population, strata)
        visited, takes = np.unique(of_unit[selected], return_counts=True)
        counts = np.bincount(stratum[visited], minlength=len(strata))
        units = np.bincount(strata.codes[selected], minlength=len(strata))
        design = cls(choice, population, strata, units, counts)
        actual = design._clusters.takes.copy()
        actual[visited] = takes
        design.layout.clusters = design._clusters = replace(design._clusters, takes=actual)
        return design

    @classmethod
    def largest(cls, choice: DesignChoice, population: Population, strata: Partition) -> int:
        return min(
            len(clusters_of(choice, population, strata)[1]) * choice.per_cluster, len(population)
        )

    @lazy
    def inclusion(self) -> Floats:
        clusters = self._clusters
        return (clusters.chance * clusters.takes / clusters.sizes)[clusters.of_unit]

    @lazy
    def own_weights(self) -> Floats:
        return 1 / np.maximum(self.inclusion, 1e-300)

    def draw(self, rng: Generator, replicates: int) -> Ints:
        sizes, takes = self._clusters.sizes.astype(np.intp), self._clusters.takes.astype(np.intp)
        drawn = self._first_stage(rng, replicates)
        chosen = drawn.ravel()
        places = draw_subsets(rng, sizes[chosen], takes[chosen], 1)[0]
        places += np.repeat(starts_of(sizes)[chosen] - starts_of(sizes[chosen]), takes[chosen])
        counts, found = takes[drawn].sum(axis=1), self._members[places]
        slots = np.minimum(np.arange(counts.max()), counts[:, None] - 1)
        return np.sort(found[starts_of(counts)[:, None] + slots], axis=1)

    def _first_stage(self, rng: Generator, replicates: int) -> Ints:
        """Replicates × the clusters selected."""
        chance, stratum = self._clusters.chance, self._clusters.stratum
        certain, listed = np.flatnonzero(chance == 1), np.flatnonzero(chance < 1)
        order = listed[np.argsort(self._place[listed] + rng.random((replicates, len(listed))))]
        last = np.diff(np.sort(stratum[listed]), append=-1) != 0
        ends = np.cumsum(chance[order], axis=1)
        ends[:, last] = ends[:, last].round()
        starts = rng.random((replicates, len(self.counts)))[:, np.sort(stratum[listed])]
        cut = np.diff(np.ceil(ends - starts), axis=1, prepend=0) > 0
        drawn = order[cut].reshape(replicates, -1)
        return np.hstack([drawn, np.broadcast_to(certain, (replicates, len(certain)))])

    def _spread(self, level: Level, centred: Floats) -> tuple[Floats, Floats]:
        """Σ (1/π − 1) T² + Σ M² (1/m − 1/M) S²/π: rough, but enough for optimal constants."""
        clusters, count = self._clusters, len(self._clusters.sizes)
        keys, part = np.unique(level.of_unit * count + clusters.of_unit, return_inverse=True)
        sizes, takes, chance = (
            v[keys % count] for v in (clusters.sizes, clusters.takes, clusters.chance)
        )
        totals = sum_by(part, centred, len(keys))
        between = totals[:, None] * totals
        within = sum_by(part, centred[:, None] * centred, len(keys)) - between / sizes
        within *= sizes * (sizes / takes - 1) / np.maximum(sizes - 1, 1)
        both = sum_by(keys // count, ((1 - chance) * between + within) / chance, len(level))
        return both / level.sizes**2, np.zeros((len(centred), len(level)))
