"""Which columns join a table of areas to the main table."""

from dataclasses import replace

import numpy as np

from sae_engine.core.study import AreaJoin, Study
from sae_engine.frames.area_tables.pairing import match_areas
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.joining_areas import with_areas_joined
from sae_engine.frames.matching import area_key
from sae_engine.guessing.headers import suggests
from sae_engine.importing import Table
from sae_engine.importing.cells.column import spread
from sae_engine.support import name_key

Keys = tuple[tuple[str, str], ...]
_ROWS_SEEN = 5000
_LEAST_MATCHED = 0.5
_MOST_REPEATS = 3


def with_joins(study: Study, inputs: Inputs) -> Study:
    """The study with one join for each table of areas. One that still fits is kept."""
    said, joins = {join.table: join for join in study.joins}, list[AreaJoin]()
    for count, table in enumerate(inputs.areas):
        before, join = replace(inputs, areas=inputs.areas[:count]), said.get(table.name)
        if not (join and join.keys and all(before.home(a) and table.has(b) for a, b in join.keys)):
            main = with_areas_joined(replace(study, joins=tuple(joins)), before).table
            join = AreaJoin(table.name, keys_of(main, table, study.columns.domain))
        joins.append(join)
    return study if tuple(joins) == study.joins else replace(study, joins=tuple(joins))


def keys_of(main: Table, table: Table, domain: str = "", first: str = "") -> Keys:
    """The pair of columns that match most areas, and then the larger areas that agree with it.

    With `first`, that is the table's column in the pair.
    """
    pairs = key_pairs(main, table)
    fit = [pair for pair in pairs if first in ("", pair[1]) and _names_rows(table, pair[1])]
    if not fit:
        return ()
    best = max(fit, key=lambda pair: (pairs[pair], name_key(pair[0]) == name_key(domain)))
    keys, count = [best], len(table.labels(best[1]).names)
    for pair in sorted(pairs, key=lambda pair: -pairs[pair]):
        unused = not any(pair[0] == ours or pair[1] == theirs for ours, theirs in keys)
        larger = len(table.labels(pair[1]).names) < count or count < len(table)
        if (
            unused
            and larger
            and _matched(main, table, (*keys, pair))
            > _LEAST_MATCHED * _matched(main, table, (best,))
        ):
            keys.append(pair)
    return tuple(keys)


def key_pairs(main: Table, table: Table) -> dict[tuple[str, str], int]:
    """The pairs of columns that hold the same names or codes, and how many they share."""
    own = {
        header: {*map(area_key, table.labels(header).names)}
        for header in table.columns
        if _may_name_areas(table, header)
    }
    found = {}
    for name in filter(lambda name: _may_name_areas(main, name), main.columns):
        seen = {*map(area_key, main.text(name)[spread(np.arange(len(main)), _ROWS_SEEN)])}
        for header in (header for header in own if not seen.isdisjoint(own[header])):
            keys = {*map(area_key, main.labels(name).names)}
            shared = keys & own[header]
            coded = all(map(str.isdecimal, shared))
            alike = name_key(name) == name_key(header) or not coded or len(max(shared, key=len)) > 2
            if alike and len(shared) >= _LEAST_MATCHED * min(len(keys), len(own[header])):
                found[name, header] = len(shared)
    return found


def _may_name_areas(table: Table, name: str) -> bool:
    """Any column of words may, and one of numbers if it is headed so."""
    if not table.is_numeric(name):
        return table.type_of(name) != "yes-no"
    return any(suggests(name, role) for role in ("domain", "area", "code", "settlement"))


def _names_rows(table: Table, header: str) -> bool:
    return _MOST_REPEATS * len(table.labels(header).names) >= len(table)


def _matched(main: Table, table: Table, keys: Keys) -> int:
    return int((match_areas(main, table, AreaJoin(table.name, keys)).rows >= 0).sum())
