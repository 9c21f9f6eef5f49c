"""A block of samples: the one place where designs and estimators meet."""

from collections.abc import Callable

import numpy as np

from sae_engine.arrays import Floats, Ints, correlation, sum_by
from sae_engine.caching import Memo, lazy
from sae_engine.designs.layout import Layout, Level
from sae_engine.designs.moments import SampleMoments
from sae_engine.designs.tally import RunTally, Tally, runs_down

_LONG_RUN = 16


class Block:
    """Replicates × sampled units, with sums computed once and on demand.

    `units` holds sorted positions in the layout. `inclusion` and `own_weights` have one entry for
    each position; without the latter, a unit weighs N_h/n_h.
    """

    variances_given = False
    """Whether direct variances come from the user, and are to be taken as they stand."""

    def __init__(
        self, layout: Layout, units: Ints, inclusion: Floats, own_weights: Floats | None = None
    ) -> None:
        self.layout, self.units, self.known = layout, units, layout.known
        self.shape = (len(units), len(self.known.names))
        self.own_weights, self._inclusion = own_weights, inclusion
        self.memo = Memo()
        self.checkpoint: Callable[[], None] = lambda: None
        """For estimators to call in long loops; raises once the run is cancelled."""
        self.seed = 0
        """For estimators that draw random numbers of their own."""

    def release(self) -> None:
        """Drop what was computed. Kept estimates refer back to the block, so it would linger."""
        self.memo = Memo()

    @property
    def direct(self) -> SampleMoments:
        """Means over each domain's own sampled units."""
        return GroupMoments(self, self.layout.domains)

    @property
    def synthetic(self) -> SampleMoments:
        """Means over the whole sample, or over the region that holds each domain."""
        return GroupMoments(self, self.layout.regions)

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
    def cells(self) -> Tally | RunTally:
        """Sums by stratum and domain."""
        starts = self.layout.cell_starts
        if self.units.shape[1] >= _LONG_RUN * len(starts):
            return RunTally(self.units, starts, len(self.layout))
        return Tally(self.layout.cell.take(self.units), len(starts))

    def tally(self, level: Level) -> Tally:
        """Sums by the groups of a level."""
        return self.memo(level, lambda: Tally(level.of_unit.take(self.units), len(level)))

    def horvitz_thompson(self) -> Floats:
        """Σ y/π over each domain's sampled units, over N_a."""
        return self.layout.domains.from_cells(self.cells.sum(self._expanded)) / self.known.sizes

    def horvitz_thompson_variance(self) -> Floats:
        """Its variance, with each unit's own 1 − π as the finite population correction."""
        terms = self._expanded * np.sqrt(np.maximum(1 - self._inclusion.take(self.units), 0))
        level = self.layout.domains
        by_piece = self._between_units(level, terms, terms, conditional=False)
        return level.pooled_pieces.to_groups(by_piece) / self.known.sizes**2

    def covariance(self, level: Level, first: Floats, second: Floats) -> Floats:
        """The design covariance, by group, of the totals of two linearised variables.

        Within one stratum it is conditional on the group's sample size, (1 − n_a/N_a) s/n_a for a
        mean. Across strata it is Σ_h (1 − f_h) n_h s_h of the variable, taken as 0 outside the group.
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

    def ratio_variance(self, moments: "GroupMoments") -> Floats | None:
        """An unbiased variance of ȳ/x̄, for the designs that have one."""
        return None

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
        among = np.maximum(
            np.where(pieces.nested & conditional, held, pooled_takes[pieces.stratum]), 2
        )
        between = tally.sum(first) * tally.sum(second) / held
        within = self._within_pieces(level, first, second, between)
        return (within + between * (1 - held / among)) * among / (among - 1)


class GroupMoments:
    """Weighted means over the groups of one level, and their estimated covariances."""

    def __init__(self, block: Block, level: Level) -> None:
        self.block, self.level = block, level
        self.size = level.for_domains(level.sizes)
        self._self_weighting = block.own_weights is None and bool(level.nested.all())

    @property
    def count(self) -> Floats:
        return self.level.for_domains(self._counts)

    @property
    def estimated_size(self) -> Floats:
        return self.level.for_domains(self._weight_totals)

    def mean(self, variable: int) -> Floats:
        return self.level.for_domains(self._group_means(variable))

    def covariance(self, first: int, second: int) -> Floats:
        def compute() -> Floats:
            terms = self._linearised(first), self._linearised(second)
            return self.level.for_domains(self.block.covariance(self.level, *terms))

        return self._once(("covariance", *sorted((first, second))), compute)

    def ratio_variance(self) -> Floats | None:
        return self.block.ratio_variance(self)

    def mean_of(self, values: Floats) -> Floats:
        """The weighted mean, by group, of any value of the sampled units."""
        return self.block.tally(self.level).sum(values * self.block.weights) / self._weight_totals

    def variance_of(self, values: Floats) -> Floats:
        """The variance of `mean_of`."""
        terms = self._influence(values, self.mean_of(values))
        return self.block.covariance(self.level, terms, terms)

    def _once(self, key: object, compute: Callable[[], Floats]) -> Floats:
        return self.block.memo((self.level, key), compute)

    @property
    def _counts(self) -> Floats:
        return self._once("counts", lambda: self.level.from_cells(self.block.cells.counts))

    @property
    def _weight_totals(self) -> Floats:
        def compute() -> Floats:
            if self.block.own_weights is None:
                return self._expand(self.block.cells.counts)
            return self.level.from_cells(self.block.cells.sum(self.block.weights))

        return self._once("weights", compute)

    def _expand(self, cell_sums: Floats) -> Floats:
        layout = self.block.layout
        return self.level.from_cells(cell_sums * layout.strata.weights[layout.cell_stratum])

    def _group_means(self, variable: int) -> Floats:
        def compute() -> Floats:
            block = self.block
            if block.own_weights is not None:
                return self.mean_of(block.values(variable))
            sums = block.memo(("sums", variable), lambda: block.cells.sum(block.values(variable)))
            if self._self_weighting:
                return self.level.from_cells(sums) / self._counts
            return self._expand(sums) / self._weight_totals

        return self._once(("mean", variable), compute)

    def _linearised(self, variable: int) -> Floats:
        return self._once(
            ("linearised", variable),
            lambda: self._influence(self.block.values(variable), self._group_means(variable)),
        )

    def _influence(self, values: Floats, means: Floats) -> Floats:
        """Each unit's part in the error of its group's mean: w (value − mean)/Σw."""
        tally = self.block.tally(self.level)
        shares = self._once(
            "shares", lambda: self.block.weights / tally.at_units(self._weight_totals)
        )
        return (values - tally.at_units(means)) * shares
