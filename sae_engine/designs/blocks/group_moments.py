"""Sample means over domains, regions or everything, and their estimated covariances."""

from collections.abc import Callable

from sae_engine.designs.blocks.layout import Level
from sae_engine.designs.blocks.sample_sums import SampleSums
from sae_engine.support import Floats, finite


class GroupMoments:
    """Weighted means over the groups of one level, and their estimated covariances."""

    def __init__(self, block: SampleSums, level: Level) -> None:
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
        return None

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
        return self.block.counts(self.level)

    @property
    def _weight_totals(self) -> Floats:
        def compute() -> Floats:
            if self.block.own_weights is None:
                return self._expand(self.block.cells.counts)
            return self.level.from_cells(self.block.cells.sum(self.block.own_weights))

        return self._once("weights", compute)

    def _expand(self, cell_sums: Floats) -> Floats:
        layout = self.block.layout
        return self.level.from_cells(cell_sums * layout.strata.weights[layout.cell_stratum])

    def _group_means(self, variable: int) -> Floats:
        def compute() -> Floats:
            block = self.block
            if block.own_weights is not None:
                return self.mean_of(block.values(variable))
            sums = block.memo(
                ("sums", variable), lambda: block.cells.sum(block.layout.values[variable])
            )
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


class RatioMoments(GroupMoments):
    """The same, where the mean of y stands for its ratio to the denominators: Σwy/Σwd."""

    def mean(self, variable: int) -> Floats:
        return self.level.for_domains(self._ratios) if variable == 0 else super().mean(variable)

    def covariance(self, first: int, second: int) -> Floats:
        """The variance of the ratio. Nothing that uses an auxiliary's moments runs on ratios."""
        assert first == second == 0

        def compute() -> Floats:
            block, below = self.block, self.block.denominators
            ratios = block.tally(self.level).at_units(finite(self._ratios, 0.0))
            return self.variance_of(block.values(0) - ratios * below) / self.mean_of(below) ** 2

        return self.level.for_domains(self._once("ratio variance", compute))

    @property
    def _ratios(self) -> Floats:
        return finite(self._group_means(0) / self.mean_of(self.block.denominators))
