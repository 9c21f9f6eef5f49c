"""Joining each table of areas in turn."""

from dataclasses import replace

import numpy as np

from sae_engine.core.jobs import job_of
from sae_engine.core.population import Partition
from sae_engine.core.study import AreaJoin, Study
from sae_engine.frames.area_tables.joined import JoinedTable, Part
from sae_engine.frames.area_tables.pairing import AreaMatch, match_areas
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import READERS
from sae_engine.importing import Table
from sae_engine.support import Ints, name_key


def with_areas_joined(study: Study, inputs: Inputs) -> Inputs:
    """The inputs whose main table has the columns of the tables of areas."""
    if not inputs.areas:
        return inputs
    main, everyone = inputs.table, np.arange(len(inputs.table))
    joined = JoinedTable(
        main.name,
        main.options,
        main.sheet,
        main.layout,
        parts={name: (Part(main, name, everyone),) for name in main.columns},
        homes=(Part(main, "", everyone),),
    )
    for table, join in zip(inputs.areas, study.joins, strict=False):
        joined = _with_table(joined, table, join, study, inputs)
    return replace(inputs, table=joined)


def _with_table(
    joined: JoinedTable, table: Table, join: AreaJoin, study: Study, inputs: Inputs
) -> JoinedTable:
    usable = all(joined.has(ours) and table.has(theirs) for ours, theirs in join.keys)
    keys = [(joined.find(ours), table.find(theirs)) for ours, theirs in join.keys if usable]
    match = match_areas(joined, table, replace(join, keys=tuple(keys)))
    domain, count = study.columns.domain, len(joined)
    gains = study.shape in READERS and READERS[study.shape].gains_areas and keys
    finer, coarser = _against_domains(joined, keys[0][0], domain) if gains else (False, False)
    new = match.spare if gains and job_of(study).has_returns and not coarser else match.spare[:0]
    rows, only_new = np.append(match.rows, new), np.append(np.full(count, -1), new)
    longer: dict[int, Ints] = {}

    def lengthened(own: Ints) -> Ints:
        if id(own) not in longer:
            longer[id(own)] = np.append(own, np.full(len(new), -1))
        return longer[id(own)]

    parts = {
        name: tuple(part._replace(rows=lengthened(part.rows)) for part in own)
        for name, own in joined.parts.items()
    }
    amounts = {*map(name_key, (study.columns.size, *(name for _, name in study.variables.times)))}
    pooled = match.leaders if join.repeated == "sum" else None
    added = {header: name for name, (home, header) in inputs.added.items() if home is table}
    for header, name in added.items():
        parts[name] = (Part(table, header, rows, pooled, name_key(name) in amounts),)
    shared = [(joined.find(h), h) for h in table.columns if h not in added and joined.has(h)]
    named = (
        [(joined.find(domain), keys[0][1])] if len(new) and joined.has(domain) and not finer else []
    )
    beyond = np.where(np.arange(len(rows)) < len(joined.main), -1, rows)
    for ours, theirs in keys[1:]:
        parts[ours] += (_as_spelt(parts[ours][0], table, theirs, beyond, match),)
    for ours, theirs in dict.fromkeys((*keys, *shared, *named)):
        parts[ours] += (Part(table, theirs, beyond),)
    names = tuple(match.own_names[at] for at in new.tolist())
    matches = [
        replace(
            each,
            rows=rows if each is match else lengthened(each.rows),
            names=each.names + names,
            places=np.append(each.places, len(each.names) + np.arange(len(new))),
        )
        for each in (*joined.matches, match)
    ]
    homes = [part._replace(rows=lengthened(part.rows)) for part in joined.homes]
    return replace(
        joined, parts=parts, homes=(*homes, Part(table, "", only_new)), matches=tuple(matches)
    )


def _against_domains(table: Table, key: str, domain: str) -> tuple[bool, bool]:
    """Whether a key's areas are parts of the domains; and whether they hold several domains."""
    if not table.has(domain):
        return True, False
    areas, domains = table.labels(key), table.labels(domain)
    both = (areas.codes >= 0) & (domains.codes >= 0)
    pairs = len(np.unique(areas.codes[both] * len(domains.names) + domains.codes[both]))
    own, others = (len(Partition.of_codes(e.names, e.codes[both])) for e in (areas, domains))
    return pairs > others and own > others, pairs > own and others > own


def _as_spelt(ours: Part, table: Table, header: str, rows: Ints, match: AreaMatch) -> Part:
    """A new area's larger area, from a matched row in the same one, and so as that spells it."""
    theirs, matched = np.append(table.labels(header).codes, -1), np.flatnonzero(match.rows >= 0)
    example = np.full(theirs.max() + 2, -1)
    example[theirs[match.rows[matched[::-1]]]] = ours.rows[matched[::-1]]
    example[-1] = -1
    return ours._replace(rows=example[theirs[rows]])
