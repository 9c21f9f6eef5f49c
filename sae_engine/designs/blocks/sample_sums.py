"""Sums and design covariances over many samples at once."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np

from sae_engine.designs.blocks.layout import Level, UnitLayout
from sae_engine.designs.blocks.tally import CellSums, Tally, runs_down
from sae_engine.support import Memo, lazy
from sae_engine.support.arrays import Flags, Floats, Ints, correlation, sum_by


class SampleSums:
    """Replicates × sampled units, with sums computed once and on demand.

    `units` holds sorted positions in the layout. `inclusion` and `own_weights` have one entry for
    each position; without the latter, a unit weighs N_h/n_h. A design whose units are not
    drawn independently, such as one with clusters, overrides `covariance`.
    """

    conditional = True
    """Whether a group within one stratum has its variance for the sample size that it got."""
    weights_given = False
    """Whether the user's own weights vary within a domain and stratum, and so may depend on y."""
    answered: Flags = np.array(False)
    happened: Flags = np.array(False)
    """The domains of which the user has said whether something happened there; and said Yes."""
    refusals_by_size = False
    refusal_lifts: Floats = np.ones(1)
    """If blanks go by size: for each sampled unit, the factor that corrects its weight for it."""

    def __init__(
        self, layout: UnitLayout, units: Ints, inclusion: Floats, own_weights: Floats | None = None
    ) -> None:
        self.layout, self.units, self.known = layout, units, layout.known
        self.shape = (len(units), len(self.known.names))
        self.own_weights, self._inclusion = own_weights, inclusion
        self.memo = Memo()
        self.checkpoint: Callable[[], None] = lambda: None
        """For estimators to call in long loops; raises once the run is cancelled."""
        self.progress: Callable[[float], None] = lambda share: None
        """For a long fit to say how far it is."""
        self.seed = 0
        """For estimators that draw random numbers of their own."""

    def release(self) -> None:
        """Drop what was computed. Kept estimates refer back to the block, so it would linger."""
        self.memo = Memo()

    @lazy
    def targets(self) -> list[Floats]:
        """Each auxiliary's known domain means, laid out in memory as the block's sums are."""
        if not runs_down(*self.shape):
            return list(self.known.x_means)
        return [np.asfortranarray(np.broadcast_to(x, self.shape)) for x in self.known.x_means]

    def values(self, variable: int) -> Floats:
        """The sampled values of y (0) or of an auxiliary."""
        return self.memo(variable, lambda: self.layout.values[variable].take(self.units))

    @lazy
    def span(self) -> tuple[Floats, Floats]:
        """The least and the greatest y that each sample saw, replicates × 1."""
        y = self.values(0)
        least, greatest = y.min(axis=1, keepdims=True), y.max(axis=1, keepdims=True)
        if self.layout.denominators is None:
            return least, greatest
        # A ratio has the sign of y, and is never taken for a proportion.
        scale = abs(self.denominators).mean(axis=1, keepdims=True)
        return least / scale, np.maximum(greatest / scale, 2.0)

    @lazy
    def denominators(self) -> Floats:
        """The sampled values of the column that y is taken per."""
        assert self.layout.denominators is not None
        return self.layout.denominators.take(self.units)

    def with_y(self, y: Floats) -> Self:
        """The same samples, had the layout's units given other values."""
        layout = copy(self.layout)
        layout.values, layout.memo = np.vstack([y, layout.values[1:]]), Memo()
        block = type(self)(layout, self.units, self._inclusion, self.own_weights)
        block.weights_given, block.happened = self.weights_given, self.happened
        block.refusal_lifts = self.refusal_lifts
        return block

    def without(self, domains: Flags) -> Self:
        """A block of one, less the units of some domains. The others keep their weights."""
        old, present = self.layout, (self.weights[0] > 0)
        present &= ~domains[old.domain[self.units[0]]]
        kept = self.units[0, present]
        takes = np.bincount(old.stratum[kept], minlength=len(old.strata.sizes))
        layout = UnitLayout(
            self.known,
            replace(old.strata, takes=takes),
            old.values[:, kept],
            old.domain[kept],
            old.stratum[kept],
            old.rank[kept],
            old.clusters and old.clusters.of(kept),
            None if old.denominators is None else old.denominators[kept],
        )
        units, weights = np.arange(len(kept))[None], self.weights[0, present][layout.order]
        block = type(self)(layout, units, self._inclusion[kept][layout.order], weights)
        block.weights_given, block.checkpoint = self.weights_given, self.checkpoint
        block.refusal_lifts = np.broadcast_to(self.refusal_lifts, len(present))[present]
        return block

    @lazy
    def correlation(self) -> Floats:
        """Of y and the first auxiliary in each sample, replicates × 1."""
        return correlation(self.values(0), self.values(1))[:, None]

    @lazy
    def weights(self) -> Floats:
        """The sampled units' weights."""
        if self.own_weights is not None:
            return self.own_weights.take(self.units)
        strata = self.layout.strata
        return np.broadcast_to(np.repeat(strata.weights, strata.takes), self.units.shape)

    @lazy
    def cells(self) -> CellSums:
        """Sums by stratum and domain."""
        return CellSums(self.layout, self.units)

    def tally(self, level: Level) -> Tally:
        """Sums by the groups of a level."""
        return self.memo(level, lambda: Tally(level.of_unit.take(self.units), len(level)))

    def counts(self, level: Level) -> Floats:
        """How many sampled units each group has."""
        return self.memo((level, "counts"), lambda: level.from_cells(self.cells.counts))

    def draws(self, level: Level) -> Floats:
        """How many separate selections they came from."""
        return self.counts(level)

    def degrees(self, level: Level) -> Floats:
        """The degrees of freedom of each group's variance."""
        return np.maximum(self.counts(level) - 1, 1)

    def variance_shapes(self, level: Level) -> tuple[list[Floats], Floats | float]:
        """The ways in which a group's variance may go with its sample, for smoothing; and the
        factor by which the variance from its own sample falls short.
        """
        counts = self.counts(level)
        return [np.where(counts > 0, 1 / counts - 1 / level.sizes, np.nan)], 1.0

    def horvitz_thompson(self) -> Floats:
        """Σ y/π over each domain's sampled units, over N_a."""
        level = self.layout.domains
        return self.tally(level).sum(self._expanded) / level.sizes

    def horvitz_thompson_variance(self) -> Floats:
        """Its variance, with each unit's own 1 − π as the finite population correction."""
        terms = self._expanded * np.sqrt(np.maximum(1 - self._inclusion.take(self.units), 0))
        level = self.layout.domains
        by_piece = self._between_units(level, terms, terms, conditional=False)
        return level.pooled_pieces.to_groups(by_piece) / self.known.sizes**2

    def covariance(self, level: Level, first: Floats, second: Floats) -> Floats:
        """The design covariance, by group, of the totals of two linearised variables.

        Within one stratum it is conditional on the group's sample size, (1 − n_a/N_a) s/n_a for a
        mean. Across strata it is Σ_h (1 − f_h) n_h s_h of the variable, taken as 0 outside the
        group.
        """
        pieces, strata = level.pooled_pieces, self.layout.strata
        counts = self.tally(level).counts
        if not level.nested.all():
            correction = self.memo(
                ("correction", level),
                lambda: np.where(
                    level.nested[level.of_unit.take(self.units)],
                    1.0,
                    np.repeat(np.sqrt(strata.unsampled_share), strata.takes),
                ),
            )
            first, second = first * correction, second * correction
        total = pieces.to_groups(self._between_units(level, first, second, conditional=True))
        total *= np.where(level.nested, 1 - counts / level.sizes, 1.0)
        return np.where(counts > 1, total, np.nan)

    @lazy
    def _expanded(self) -> Floats:
        return self.values(0) / self._inclusion.take(self.units)

    def _piece_tally(self, level: Level) -> Tally:
        pieces = level.pooled_pieces
        return self.memo(pieces, lambda: Tally(pieces.of_unit.take(self.units), len(pieces)))

    def _within_pieces(
        self, level: Level, first: Floats, second: Floats, between: Floats
    ) -> Floats:
        """Sums of products about each piece's own means."""
        return self._piece_tally(level).sum(first * second) - between

    def _between_units(
        self, level: Level, first: Floats, second: Floats, conditional: bool
    ) -> Floats:
        """n/(n − 1) times the sum of products about the stratum's mean, for each piece."""
        pieces, strata, tally = level.pooled_pieces, self.layout.strata, self._piece_tally(level)
        pooled_takes = sum_by(strata.pools, strata.takes.astype(float), len(strata.takes))
        held = np.maximum(tally.counts, 1)
        own = held if conditional else strata.takes[level.home[pieces.group]]
        among = np.maximum(np.where(pieces.nested, own, pooled_takes[pieces.stratum]), 2)
        between = tally.sum(first) * tally.sum(second) / held
        within = self._within_pieces(level, first, second, between)
        return (within + between * (1 - held / among)) * among / (among - 1)
