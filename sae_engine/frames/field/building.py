"""A reader finds the selected units. Here they are checked, and built into the sample."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from sae_engine.core.population import DomainFacts, Partition
from sae_engine.core.study import Study
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Clusters, Strata
from sae_engine.designs.blocks.observed import Selected, observed_block
from sae_engine.designs.registry import designs_in_use
from sae_engine.frames.field.clustering import sample_clusters
from sae_engine.frames.field.grouping import grouping
from sae_engine.frames.field.history import History
from sae_engine.frames.field.returns import Returns
from sae_engine.frames.field.sample import Sample, of_selected, require_answers
from sae_engine.frames.field.weights import Weights, checked_weights
from sae_engine.support import Flags, Floats, InputError, Ints, named, tr


@dataclass(frozen=True, eq=False)
class Placement:
    """Where the selected units lie. Unless it says otherwise, an array follows `units`."""

    known: DomainFacts
    units: Ints
    """Their places among the returns."""
    domain_of: Ints
    """For every unit of the returns."""
    x: Floats
    strata: Partition
    taken: Strata
    rank: Ints
    larger_areas: dict[str, Partition]
    block_type: type[Block] = Block
    inclusion: Floats | None = None
    own_weights: Floats | None = None
    """With `inclusion`: the design's, for a sample that has no weights."""
    clusters: Clusters | None = None
    """Where the design has more to say than a column of clusters does."""
    stratum_of: Ints | None = None
    """For every unit of a list."""
    notes: Sequence[str] = field(default_factory=list)
    warnings: Sequence[str] = field(default_factory=list)
    history: History = field(default_factory=History)
    substitutes: tuple[tuple[int, int], ...] = ()


class FoundUnits(NamedTuple):
    """What a reader finds. `place` is called with the weights, once they have been checked."""

    returns: Returns
    selected: Flags
    listed: float | None
    """The number of units in all, where a list or a table gives it."""
    place: Callable[[Weights], Placement]
    implied_weights: Floats | None = None


def build_sample(study: Study, found: FoundUnits) -> Sample:
    """Values, domain, stratum, cluster, weight and response, as a block of one sample."""
    returns = found.returns
    denominators = returns.denominators()
    require_answers(returns.y, returns.variable, returns.tables)
    weights = checked_weights(study, returns, found.selected, found.listed, found.implied_weights)
    placed = found.place(weights)
    if placed.known.extents is not None and not weights.give_sizes:
        weights = weights._replace(warnings=())
    units, strata, clusters = placed.units, placed.strata, placed.clusters
    if clusters is None and designs_in_use(study)[0].cluster:
        clusters = sample_clusters(study, returns, units, strata.codes)
    y, domain, given = returns.y[units], placed.domain_of[units], weights.values
    selected = Selected(
        np.vstack([y, placed.x]),
        domain,
        strata.codes,
        placed.rank,
        placed.inclusion,
        placed.own_weights if given is None else given[units],
        given is not None,
        clusters,
        None if denominators is None else denominators[units],
    )
    block = observed_block(placed.block_type, placed.known, placed.taken, selected)
    notes, warnings = [*placed.notes, *returns.notes], [*weights.warnings, *placed.warnings]
    sample = of_selected(block, y, domain, strata, notes, warnings)
    partly = np.zeros(len(sample.responded), bool)
    if placed.stratum_of is not None:
        partly[placed.domain_of[block.layout.strata.takes[placed.stratum_of] == 0]] = True
    chosen = weights.selected.copy()
    chosen[units] = True
    unit_at = units[~np.isnan(y)][block.layout.order]
    where = placed.domain_of, placed.known, placed.stratum_of is not None
    groups = (grouping(by, returns, unit_at, units, *where) for by in study.by)
    return replace(
        sample,
        sizes_known=weights.give_sizes,
        partly_observed=partly & (sample.responded > 0),
        returns=returns,
        selected=chosen,
        domain_of=placed.domain_of,
        unit_at=unit_at,
        groupings=tuple(groups),
        history=placed.history,
        substitutes=placed.substitutes,
        larger_areas=placed.larger_areas,
    )


def sized_by_weights(strata: Partition, weights: Floats, domains: int) -> Strata:
    """Strata that no list describes."""
    sizes = np.maximum(strata.sum(weights).round(), strata.sizes).astype(np.intp)
    return Strata(sizes, strata.sizes, np.full(domains, -1))


def refuse_excess(known: DomainFacts, domain: Ints, column: str) -> None:
    """Stop if a domain has more sampled units than its size."""
    counts = np.bincount(domain, minlength=len(known.names))
    if over := [known.names[a] for a in np.flatnonzero(counts > known.sizes)]:
        message = tr(
            "The sample has more units in {domains} than “{column}” says there are. Correct the "
            "sizes.",
            domains=named(over, "area"),
            column=column,
        )
        raise InputError("sample-exceeds-domain", message, "size")
