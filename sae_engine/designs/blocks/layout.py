"""The units that a sample can hold, sorted by stratum and domain so that sums are cheap."""

from dataclasses import dataclass, replace

import numpy as np

from sae_engine.core.population import DomainFacts, Partition
from sae_engine.core.study import Indicator
from sae_engine.support import Memo, lazy
from sae_engine.support.arrays import Flags, Floats, Ints, run_starts, sum_by


@dataclass(frozen=True, eq=False)
class Strata:
    """The strata of a design, and what is taken from each."""

    sizes: Ints
    takes: Ints
    home: Ints
    """For each domain, the stratum that holds all of it, or -1."""

    @lazy
    def weights(self) -> Floats:
        """N_h/n_h."""
        return self.sizes / np.maximum(self.takes, 1)

    @lazy
    def unsampled_share(self) -> Floats:
        """1 − n_h/N_h."""
        return 1 - self.takes / self.sizes

    @lazy
    def lonely(self) -> Flags:
        """Strata whose one sampled unit cannot show their spread."""
        return (self.takes == 1) & (self.sizes > 1)

    @lazy
    def pools(self) -> Ints:
        """Strata for variances: one with a single unit joins the next, or else the one before."""
        pools = np.arange(len(self.sizes))
        if self.lonely.any():
            sampled = np.flatnonzero((self.takes > 0) & (self.takes < self.sizes)).tolist()
            waiting = -1
            for stratum in sampled:
                if waiting >= 0:
                    pools[stratum], waiting = waiting, -1
                elif self.takes[stratum] == 1:
                    waiting = stratum
            if waiting >= 0 and len(sampled) > 1:
                pools[waiting] = pools[sampled[-2]]
        return pools


@dataclass(frozen=True, eq=False)
class Clusters:
    """The groups in which units were selected. Every array but the first is by cluster."""

    of_unit: Ints
    stratum: Ints
    chance: Floats
    """Of selecting the cluster; 0 where that is unknown, as if it were drawn with replacement."""
    sizes: Floats
    takes: Floats
    """With `sizes`: its units, and those selected."""
    all_selected: bool = True
    """Whether these are the clusters of one sample, even if some gave no value."""

    def of(self, units: Ints | Flags | slice) -> "Clusters":
        """The same clusters, for some of the units or for them in another order."""
        return replace(self, of_unit=self.of_unit[units])


class UnitLayout:
    """A whole frame in a simulation; only the units that responded in the field.

    A cell is the part of one domain that lies in one stratum. `order` leads from a position here
    back to the arrays given; `rank` is the order of the list within a stratum.
    """

    def __init__(
        self,
        known: DomainFacts,
        strata: Strata,
        values: Floats,
        domain: Ints,
        stratum: Ints,
        rank: Ints | None = None,
        clusters: Clusters | None = None,
        denominators: Floats | None = None,
    ) -> None:
        self.known, self.strata = known, strata
        self.memo = Memo()
        """For what estimators work out once for every unit."""
        rank = np.arange(len(domain)) if rank is None else rank
        cells = stratum.astype(np.int64) * len(known.names) + domain
        listed = bool((rank[1:] >= rank[:-1]).all())
        self.order = np.argsort(cells, kind="stable") if listed else np.lexsort((rank, cells))
        self.values = values.take(self.order, axis=1)
        self.domain, self.stratum = domain[self.order], stratum[self.order]
        self.rank = rank[self.order]
        self.amounts: tuple[Indicator, Floats] | None = None
        """As in `Population`."""
        self.clusters = clusters and clusters.of(self.order)
        self.denominators = None if denominators is None else denominators[self.order]
        first = run_starts(cells[self.order])
        self.cell_starts = starts = np.flatnonzero(first)
        self.cell = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(first)))
        self.cell_domain, self.cell_stratum = self.domain[starts], self.stratum[starts]
        count = len(known.names)
        self.domains = Level(self, Partition(known.names, np.arange(count)))
        self.whole = Level(self, Partition.single(count))
        self.regions = Level(self, known.regions) if len(known.regions) > 1 else self.whole

    def __len__(self) -> int:
        return len(self.order)

    def level(self, areas: Partition) -> "Level":
        """The level of some larger areas."""
        if areas is self.domains.groups:
            return self.domains
        return self.whole if len(areas) == 1 else self.memo(areas, lambda: Level(self, areas))


class Level:
    """Groups of whole domains over which means are taken: domains, regions, or everything."""

    def __init__(self, layout: UnitLayout, groups: Partition) -> None:
        self.groups, self.strata = groups, layout.strata
        self._cell, self._cell_stratum = layout.cell, layout.cell_stratum
        self.of_cell = groups.codes[layout.cell_domain]
        self.sizes = groups.sum(layout.known.sizes)
        self.x_means = groups.sum(layout.known.x_means * layout.known.sizes) / self.sizes
        self.home = groups.holder(layout.strata.home)
        self.nested = self.home >= 0
        """Whether each group lies within one stratum."""
        self.is_stratum = self.nested & (layout.strata.sizes[self.home] == self.sizes)
        self._cells_are_groups = np.array_equal(self.of_cell, np.arange(len(groups)))
        self._groups_are_domains = np.array_equal(groups.codes, np.arange(len(groups.codes)))

    def __len__(self) -> int:
        return len(self.groups)

    @lazy
    def of_unit(self) -> Ints:
        return self.of_cell[self._cell]

    @lazy
    def pieces(self) -> "Pieces":
        """The parts of each group that lie in one stratum."""
        return Pieces(self, self._cell, self._cell_stratum)

    @lazy
    def pooled_pieces(self) -> "Pieces":
        """The same, with one-unit strata pooled."""
        return Pieces(self, self._cell, self.strata.pools[self._cell_stratum])

    def from_cells(self, values: Floats) -> Floats:
        """Add up replicates × cells into replicates × groups."""
        if self._cells_are_groups:
            return values
        if len(self) == 1:
            return values.sum(axis=1, keepdims=True)
        return sum_by(self.of_cell, values, len(self))

    def for_domains(self, values: Floats) -> Floats:
        """Give each domain its group's value, in a form that broadcasts against the domains."""
        if self._groups_are_domains or len(self) == 1:
            return values
        return values[..., self.groups.codes]


class Pieces:
    """A level's groups, cut by strata."""

    def __init__(self, level: Level, cell: Ints, cell_stratum: Ints) -> None:
        count = len(level.strata.sizes)
        keys, of_cell = np.unique(level.of_cell * count + cell_stratum, return_inverse=True)
        self.of_unit: Ints = of_cell[cell]
        self.group: Ints = keys // count
        self.stratum: Ints = keys % count
        self.nested: Flags = level.nested[self.group]
        self._groups = len(level)

    def __len__(self) -> int:
        return len(self.group)

    def sum(self, values: Floats) -> Floats:
        """Totals by piece of a value for every unit of the layout."""
        return sum_by(self.of_unit, values, len(self))

    def to_groups(self, values: Floats) -> Floats:
        """Totals by group of a value for every piece."""
        return sum_by(self.group, values, self._groups)
