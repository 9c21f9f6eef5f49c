"""Larger areas: the columns that put whole domains together."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.study import Study
from sae_engine.importing.table import Table
from sae_engine.support import Ints, name_key

_MOST_SPLIT = 0.25


def crossed(parts: Sequence[Partition]) -> Partition:
    """The combinations of groups that occur, such as `North, Rural`."""
    keys, codes = np.unique([part.codes for part in parts], axis=1, return_inverse=True)
    names = (", ".join(p.names[at] for p, at in zip(parts, key, strict=True)) for key in keys.T)
    return Partition(tuple(names), codes)


def within_levels(domains: Partition, levels: Sequence[Partition]) -> Partition:
    """The domains, with a name that occurs in several larger areas made into one for each."""
    for level in levels:
        keys, codes = np.unique(domains.codes * len(level) + level.codes, return_inverse=True)
        own, areas = (part.tolist() for part in np.divmod(keys, len(level)))
        shared = np.bincount(own) > 1
        names = tuple(
            domains.names[a] + f" ({level.names[area]})" * bool(shared[a])
            for a, area in zip(own, areas, strict=True)
        )
        domains = Partition(names, codes)
    return domains


def larger_areas(
    table: Table, rows: Ints, domains: Partition, also: Sequence[str]
) -> dict[str, Partition]:
    """The columns of names, and those in `also`, that put whole domains together."""
    found = {}
    chosen = [table.find(name) for name in also if table.has(name)]
    for name in table.columns:
        if name in chosen or not table.is_numeric(name):
            labels = table.labels(name)
            holder = domains.holder(labels.codes[rows])
            if (holder >= 0).all() and 1 < len(np.unique(holder)) < len(domains):
                found[name] = Partition.of_codes(labels.names, holder)
    return found


def namesakes(
    study: Study, table: Table, rows: Ints, domains: Partition
) -> tuple[str, Ints] | None:
    """A column of areas that splits a few domains, or any if it lies above them; and those."""
    settled = {*map(name_key, (study.columns.domain, *study.domains.undivided))}
    renamed = {name_key(new) for _, new in study.domains.renamed}
    for name in table.columns:
        if name in (*study.meanings.areas, *study.meanings.above) and name_key(name) not in settled:
            labels = table.labels(name)
            codes = labels.codes[rows]
            filled = Partition(domains.names, domains.codes[codes >= 0])
            split = (filled.holder(codes[codes >= 0]) < 0) & (filled.sizes > 0)
            merged = np.array([name_key(own) in renamed for own in domains.names])
            count = (split & ~merged).sum()
            few = count <= _MOST_SPLIT * (domains.sizes > 1).sum() and len(labels.names) < len(
                domains
            )
            finer = (Partition(labels.names, codes[codes >= 0]).holder(filled.codes) >= 0).all()
            if count and (few or (name in study.meanings.above and not finer)):
                return name, np.flatnonzero(split & ~merged)
    return None
