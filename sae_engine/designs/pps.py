"""Sampling with probability proportional to size: systematic, down the list sorted on size."""

import numpy as np
from numpy.random import Generator

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.designs.blocks.tally import Tally
from sae_engine.designs.line import Line, capped_chances
from sae_engine.designs.simple import Design
from sae_engine.designs.sizes import require_sizes
from sae_engine.support import Floats, Ints, later, lazy

_NAME = later("Proportional-to-size")


class BrewerBlock(Block):
    """Brewer's variance, n/(n − 1) Σ (1 − π)(z − z̄)², over a stratum's units with π < 1."""

    conditional = False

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
    """The sizes are x + 0.2 X̄_a, so that a unit with none last season can still be drawn."""

    block_type = BrewerBlock

    @classmethod
    def check(cls, choice: DesignChoice, population: Population, strata: Partition) -> None:
        if not choice.size_measure:
            require_sizes(population, _NAME)

    @lazy
    def _sizes(self) -> Floats:
        layout = self.layout
        if self.choice.size_measure:
            return self.population.size_measures[self.choice.size_measure][layout.order]
        x, domains = require_sizes(self.population, _NAME), self.population.domains
        sizes = (x + 0.2 * domains.mean(x)[domains.codes])[layout.order]
        return np.where(sizes > 0, sizes, 0.2 * x.mean() or 1.0)

    @lazy
    def inclusion(self) -> Floats:
        return capped_chances(self._sizes, self.layout.stratum, self.layout.strata.takes)

    @lazy
    def own_weights(self) -> Floats:
        return 1 / np.maximum(self.inclusion, 1e-300)

    @lazy
    def _line(self) -> Line:
        layout = self.layout
        order = np.lexsort((layout.rank, self._sizes, layout.stratum))
        return Line(self.inclusion, layout.stratum, layout.strata.takes, order)

    def draw(self, rng: Generator, replicates: int) -> Ints:
        return np.sort(self._line.draw(rng, replicates), axis=1)

    def horvitz_thompson_variance(self) -> Floats:
        return self._spread(self.layout.domains, self.layout.values[:1])[0][0, 0]

    def _spread(self, level: Level, centred: Floats) -> tuple[Floats, Floats]:
        totals = self._line.covariances(level, centred)
        return totals / level.sizes**2, np.zeros((len(centred), len(level)))
