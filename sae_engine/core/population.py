"""A population as validated, read-only arrays."""

from dataclasses import dataclass, field, replace

import numpy as np

from sae_engine.core.study import Indicator
from sae_engine.support import Floats, Ints, lazy, sum_by

WHOLE = "All"
"""The name of the one domain, stratum or region, when no column gives them."""

SIZE_CUSHION = 0.2


@dataclass(frozen=True, eq=False)
class Partition:
    """Things sorted into named groups."""

    names: tuple[str, ...]
    codes: Ints

    @classmethod
    def single(cls, count: int) -> "Partition":
        """One group that holds everything."""
        return cls((WHOLE,), np.zeros(count, np.intp))

    @classmethod
    def of_codes(cls, names: tuple[str, ...], codes: Ints) -> "Partition":
        """The groups that have a member."""
        present = np.bincount(codes, minlength=len(names)) > 0
        kept = tuple(name for name, there in zip(names, present.tolist(), strict=True) if there)
        return cls(kept or (WHOLE,), (np.cumsum(present) - 1)[codes])

    def __len__(self) -> int:
        return len(self.names)

    @lazy
    def sizes(self) -> Ints:
        return np.bincount(self.codes, minlength=len(self))

    def sum(self, values: Floats) -> Floats:
        """Totals of the last axis, by group."""
        return sum_by(self.codes, values, len(self))

    def mean(self, values: Floats) -> Floats:
        """Means of the last axis, by group; a second pass removes the first one's rounding."""
        rough = self.sum(values) / self.sizes
        return rough + self.sum(values - rough[..., self.codes]) / self.sizes

    def covariance(self, first: Floats, second: Floats) -> Floats:
        """Covariances by group, on N − 1; NaN for a group of one."""
        centred = [values - self.mean(values)[self.codes] for values in (first, second)]
        return self.sum(centred[0] * centred[1]) / np.where(self.sizes > 1, self.sizes - 1, np.nan)

    def holder(self, codes: Ints) -> Ints:
        """For each group, the one value of `codes` that its members share, or -1."""
        any_one = np.full(len(self), -1)
        any_one[self.codes] = codes
        any_one[self.codes[any_one[self.codes] != codes]] = -1
        return any_one


@dataclass(frozen=True, eq=False)
class DomainFacts:
    """What is known of the domains without a survey: all that an estimator may use of the frame."""

    names: tuple[str, ...]
    sizes: Floats
    x_means: Floats
    """Auxiliaries × domains."""
    x_names: tuple[str, ...]
    regions: Partition
    """Of the domains: where synthetic estimators borrow."""
    similar: Partition
    """Of the domains: where the composite's estimated weights are averaged."""
    x_median: float = np.nan
    x_deviation: float = np.nan
    """With `x_median`: of the first auxiliary over all units, where the units are known."""
    frame: tuple[Floats, Ints] | None = None
    """The first auxiliary and the domain of every unit, where they are known."""
    only_categories: bool = False
    """Whether even the first auxiliary merely marks a category, or describes a whole area."""
    estimated: bool = False
    """Whether `sizes` are only the sums of a sample's weights."""
    levels: dict[str, Partition] = field(default_factory=dict)
    """Of the domains: the larger areas that were asked for, by their column."""
    namesakes: tuple[str, Ints] | None = None
    """A column of larger areas, and the few domains that occur in more than one of them."""
    x_columns: tuple[str, ...] = ()
    """The column that each auxiliary comes from; a category's marks share one."""
    kinds: tuple[Floats, Ints, Floats] | None = None
    """The auxiliaries, the domain and the number of each kind of unit, where those are known."""
    neighbours: tuple[Ints, Ints] | None = None
    """The pairs of domains that touch, both ways round."""
    doubted: Ints | None = None
    """The domains with a negative value that may be a code."""
    unplaced: str = ""
    """A warning on the domains whose neighbours are not known."""
    incomplete: int = 0
    """The rows of the list that were left out for lack of a value."""
    of_areas: tuple[str, ...] = ()
    """Those of `x_columns` that come from a table of areas."""
    extents: Floats | None = None
    """What each domain's mean is multiplied by for its total, where that is no count of units."""
    guessed: Floats | None = None
    """The relative variance of each domain's total of the first auxiliary, from new units."""
    carried: bool = False
    """Whether earlier samples have brought the first auxiliary up to date."""

    @property
    def has_sizes(self) -> bool:
        """Whether the first auxiliary can serve as a measure of size."""
        x = self.frame[0] if self.frame else self.x_means[:1]
        return bool(x.size and not self.only_categories and x.min() >= 0 and x.max() > 0)

    def cushioned(self, x: Floats, domain: Ints) -> Floats:
        """x + 0.2 X̄_a: a size that is above 0 even for a unit that had none last season."""
        return x + SIZE_CUSHION * self.x_means[0][domain]

    def region_means(self, domain_means: Floats) -> Floats:
        """The mean of each region's units, from the means of its domains (the last axis)."""
        return self.regions.sum(domain_means * self.sizes) / self.regions.sum(self.sizes)


@dataclass(frozen=True)
class SampleBasis:
    """The sample that a plan is made from."""

    sampled: int
    span: tuple[float, float]
    """What the typical error on its stand-ins is multiplied by, for the range to expect."""
    listed: bool
    """Whether there is a list of the units, and not just weights that count them."""
    clustered: bool
    queries: int
    """Those that are still open."""


@dataclass(frozen=True, eq=False)
class StandIns:
    """Values of y that were made up from a sample, several times over."""

    y: Floats
    """Populations × units."""
    amounts: Floats
    """The same, before any indicator was taken of them."""
    observed: Floats
    """The sample's own amounts, and NaN for the other units."""
    basis: SampleBasis
    named: bool
    """Whether a list names every unit, so that a sample can be drawn from it."""


@dataclass(frozen=True, eq=False)
class Population:
    """Every unit of a frame, in the order of its file."""

    values: Floats
    """y (NaN where it is not known) and then each auxiliary, × units."""
    domains: Partition
    known: DomainFacts
    rows: Ints
    """Each unit's position in the table."""
    partitions: dict[str, Partition] = field(default_factory=dict)
    """The stratum columns, by the name that the design gives."""
    orders: dict[str, Ints] = field(default_factory=dict)
    """Each unit's rank in the sort columns."""
    grid: Ints | None = None
    """Row and column, × units."""
    notes: tuple[str, ...] = ()
    size_measures: dict[str, Floats] = field(default_factory=dict)
    """The columns of sizes, by the name that the design gives."""
    moments_only: bool = False
    """Whether only its moments are real, so that it serves for theory alone."""
    denominators: Floats | None = None
    """Each unit's value of the column that y is taken per."""
    amounts: tuple[Indicator, Floats] | None = None
    """Where y stands for an indicator of some amounts: that indicator, and the amounts."""
    design_x: Floats | None = None
    """The auxiliary that designs go by, where it is not this variable's own."""
    stand_ins: StandIns | None = None
    """Where only a sample has y. Then `values` holds the first of them, and `truth` their mean."""

    def __post_init__(self) -> None:
        self.values.setflags(write=False)

    def __len__(self) -> int:
        return self.values.shape[1]

    @lazy
    def truth(self) -> Floats:
        """The domain means of y, or its ratios to the denominators."""
        means = self.domains.mean(self._y)
        return means if self.denominators is None else means / self.domains.mean(self.denominators)

    def truth_of(self, areas: Partition) -> Floats:
        """The same for larger areas."""
        below = (
            self.known.sizes if self.denominators is None else self.domains.sum(self.denominators)
        )
        return areas.sum(self.domains.sum(self._y)) / areas.sum(below)

    @property
    def _y(self) -> Floats:
        return self.stand_ins.y.mean(axis=0) if self.stand_ins else self.values[0]

    @property
    def given(self) -> Floats:
        """The values of y as the file gives them: no indicator, and nothing made up."""
        if self.stand_ins:
            return self.stand_ins.observed[np.isfinite(self.stand_ins.observed)]
        return self.amounts[1] if self.amounts else self.values[0]

    def stand_in(self, place: int) -> "Population":
        """One of the stand-ins, as a population whose y is known."""
        assert self.stand_ins is not None
        values = np.vstack([self.stand_ins.y[place], self.values[1:]])
        amounts = self.amounts and (self.amounts[0], self.stand_ins.amounts[place])
        return replace(self, values=values, amounts=amounts, stand_ins=None)

    @property
    def leading_x(self) -> Floats | None:
        """The auxiliary that designs go by, if there is one."""
        if self.design_x is not None:
            return self.design_x
        return None if len(self.values) < 2 or self.known.only_categories else self.values[1]


def population_of(values: Floats, domains: Partition) -> Population:
    """A population from bare arrays."""
    count, units = len(domains), values.shape[1]
    known = DomainFacts(
        domains.names,
        domains.sizes.astype(float),
        domains.mean(values[1:]),
        tuple(f"x{k}" for k in range(1, len(values))),
        Partition.single(count),
        Partition(domains.names, np.arange(count)),
        kinds=(values[1:], domains.codes, np.ones(units)),
    )
    return Population(values, domains, with_frame(known, values, domains), np.arange(units))


def with_frame(known: DomainFacts, values: Floats, domains: Partition) -> DomainFacts:
    """The facts, with those that need every unit's first auxiliary, if there is one."""
    if len(values) < 2:
        return known
    x, spread = values[1], median_and_deviation(values)
    return replace(known, frame=(x, domains.codes), x_median=spread[0], x_deviation=spread[1])


def median_and_deviation(values: Floats) -> tuple[float, float]:
    """Those of the first auxiliary, if there is one."""
    if min(values.shape) < 2:
        return np.nan, np.nan
    return float(np.median(values[1])), float(np.std(values[1], ddof=1))


def of_amounts(indicator: Indicator, amounts: Floats) -> Floats:
    """Each unit's part in an indicator, which is then their mean."""
    if indicator.kind == "mean":
        return amounts
    short = np.maximum(indicator.line - amounts, 0)
    return np.sign(short) if indicator.kind == "head-count" else short / indicator.line
