"""A field sample, from any of the shapes that Estimate takes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from sae_engine.core.findings import Scale
from sae_engine.core.population import Partition
from sae_engine.core.target import Target
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.derived import weighed_by
from sae_engine.designs.blocks.layout import Clusters, Strata
from sae_engine.frames.field.grouping import Grouping
from sae_engine.frames.field.history import History
from sae_engine.frames.field.returns import Returns
from sae_engine.importing.table import Table
from sae_engine.support import InputError, lazy, listing, named, tr, tr_count
from sae_engine.support.arrays import Flags, Floats, Ints, seldom_negative


@dataclass(frozen=True, eq=False)
class Sample:
    """What came back from the field."""

    block: Block
    responded: Floats
    blank: Floats
    """With `responded`: counts of selected units by domain; NaN when the units are not known."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    gaps: tuple[str, ...] = ()
    """Warnings of selected units, and whole strata, that gave no value."""
    sizes_known: bool = True
    partly_observed: Flags = field(default_factory=lambda: np.array(False))
    """Domains that reach into a stratum where nothing was observed."""
    returns: Returns | None = None
    """None when the units are not known."""
    selected: Flags = field(default_factory=lambda: np.zeros(0, bool))
    domain_of: Ints = field(default_factory=lambda: np.zeros(0, np.intp))
    """With `selected`: for each unit of `returns`."""
    unit_at: Ints | None = None
    """The unit of `returns` at each position of the block; None if y cannot be varied there."""
    larger_areas: dict[str, Partition] = field(default_factory=dict)
    """The columns that sort the domains into larger areas."""
    groupings: tuple[Grouping, ...] = ()
    history: History = field(default_factory=History)
    substitutes: tuple[tuple[int, int], ...] = ()
    """(a selected unit, the one visited in its place), among those of `returns`."""
    season: str = ""
    earlier_seasons: tuple["Sample", ...] = ()
    """Of a table over several seasons: this one's name, and those before it, oldest first."""

    @lazy
    def by_extent(self) -> Block:
        """The block in which domains weigh by their known extents, if they have any."""
        extents = self.block.known.extents
        return self.block if extents is None else weighed_by(self.block, extents)

    @lazy
    def is_share(self) -> bool:
        """Whether y is 0 or 1 for each unit."""
        plain = not (self.block.ratios or self.block.variances_given)
        return plain and bool(np.isin(self.block.values(0), (0, 1)).all())

    def has_totals(self, target: Target) -> bool:
        """Whether a total means anything: for a yield only with its extent, and else with N."""
        return bool(target.times) or (self.sizes_known and not target.is_rate)

    def scale(self, target: Target) -> Scale:
        """What leads. Unless the user asks for it, a total does so only where N is counted."""
        usual = not (self.is_share or self.block.known.estimated or target.times)
        if self.has_totals(target) and (usual or target.report == "total"):
            return "total"
        if self.is_share:
            return "share"
        return "rate" if self.block.variances_given or target.is_rate or target.times else "mean"

    @property
    def is_census(self) -> bool:
        """Whether every unit that is known of has a value."""
        known = self.block.known
        return bool(self.responded.sum() == known.sizes.sum()) and not known.estimated


def most_of(part: float, whole: float) -> bool:
    """Over half: more of a list than a survey would visit."""
    return 2 * part > whole


def of_selected(
    block: Block, y: Floats, domain: Ints, strata: Partition, notes: list[str], warnings: list[str]
) -> Sample:
    """Count the answers and the blanks among the selected units, and say how gaps are treated."""
    names, answered = block.known.names, ~np.isnan(y)
    blank = np.bincount(domain[~answered], minlength=len(names))
    responded = np.bincount(domain, minlength=len(names)) - blank
    gaps = []
    if blank.any():
        places = named([names[a] for a in np.flatnonzero(blank)], "area", most=6)
        treatment = (
            tr(
                "A blank is not read as 0: it is left out, so N and the totals cover only the "
                "units like those that answered."
            )
            if block.known.estimated
            else tr(
                "A blank is not read as 0: the other sampled units of its stratum stand in for "
                "it, as if it were missing at random."
            )
        )
        if block.refusals_by_size:
            treatment = tr(
                "A blank is not read as 0. The blanks go by the size of “{column}”, so they are "
                "not missing at random. The Automatic estimator reweights for that; a figure that "
                "makes no use of that column is at best Caution.",
                column=block.known.x_names[0],
            )
        extent = tr_count(
            "Non-response: {blank:,} of {count:,} selected unit came back blank, in {domains}.",
            "Non-response: {blank:,} of {count:,} selected units came back blank, in {domains}.",
            len(y),
            blank=blank.sum(),
            domains=places,
        )
        gaps.append(f"{extent} {treatment}")
    if (y < 0).any() and seldom_negative(y[answered]):
        places = named([names[a] for a in np.unique(domain[y < 0])], "area")
        warnings.append(
            tr(
                "Among values that are otherwise 0 or more stands a negative one, in {domains}. "
                "If that is a code for no answer, treat it as missing.",
                domains=places,
            )
        )
    clusters = block.layout.clusters
    lonely = (
        _lone_cluster_notes(clusters, strata)
        if clusters
        else _lonely_notes(block.layout.strata, strata)
    )
    return Sample(
        block,
        responded.astype(float),
        blank.astype(float),
        tuple(dict.fromkeys(notes + lonely)),
        tuple(warnings),
        tuple(gaps + _empty_warnings(block.layout.strata, strata)),
    )


def require_answers(y: Floats, column: str, tables: Sequence[Table]) -> None:
    """Stop if the field gave nothing."""
    if np.isnan(y).all():
        names = listing([table.name for table in tables])
        message = tr(
            "“{column}” is blank for every selected unit in {tables}. Fill in the field's values, "
            "and open it again.",
            column=column,
            tables=names,
        )
        raise InputError("no-sample", message, "y")


def _lonely_notes(taken: Strata, strata: Partition) -> list[str]:
    lonely = [strata.names[h] for h in np.flatnonzero(taken.lonely)]
    if not lonely or len(strata) == 1:
        return []
    return [
        tr(
            "Only one unit was sampled in {strata}. For variances across strata, each such "
            "stratum is pooled with its neighbour, which errs on the high side.",
            strata=named(lonely, "stratum", "strata"),
        )
    ]


def _empty_warnings(taken: Strata, strata: Partition) -> list[str]:
    empty = [strata.names[h] for h in np.flatnonzero(taken.takes == 0)]
    if not empty:
        return []
    return [
        tr(
            "No unit was observed in {strata}, so overall means rest on the other strata.",
            strata=named(empty, "stratum", "strata", 6),
        )
    ]


def _lone_cluster_notes(clusters: Clusters, strata: Partition) -> list[str]:
    """A note on the strata whose variance has only one cluster to go on."""
    drawn = np.bincount(clusters.stratum, clusters.chance < 1, len(strata))
    lone = [strata.names[h] for h in np.flatnonzero(drawn == 1)]
    if not lone or len(strata) == 1:
        return []
    return [
        tr(
            "Only one cluster was sampled in {strata}. It is measured from the mean of all the "
            "strata, which errs on the high side.",
            strata=named(lone, "stratum", "strata"),
        )
    ]
