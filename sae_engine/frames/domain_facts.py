"""What the rows of a table tell of the domains."""

import numpy as np

from sae_engine.core.population import DomainFacts, Partition
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.frames.adjacency import with_neighbours
from sae_engine.frames.area_tables.joined import JoinedTable, is_joined
from sae_engine.frames.levels import namesakes
from sae_engine.frames.rows import Rows
from sae_engine.frames.variables import indicators
from sae_engine.support import (
    Floats,
    InputError,
    later,
    listing,
    name_key,
    named,
    tr,
)


def domain_facts(
    rows: Rows,
    study: Study,
    target: Target,
    domains: Partition,
    sizes: Floats,
    x: dict[str, Floats],
) -> DomainFacts:
    """What is known of the domains, from rows that each stand for `sizes` units."""
    levels = {}
    for column in study.domains.larger:
        by_row = rows.partition(column, "levels")
        levels[rows.table.find(column)] = Partition(by_row.names, domains.holder(by_row.codes))
    names, factors = (*x,), [*map(rows.table.find, study.columns.factors)]
    marks = (next(c for c in factors if n.startswith(f"{c}: ")) for n in names[len(target.x) :])
    given = filter(rows.table.has, (*target.x, *[target.y] * bool(study.columns.variance)))
    odd = [rows.table.reading(name).doubted[rows.used] for name in given]
    values = np.array([*x.values()]).reshape(-1, len(rows))
    columns = (*names[: len(target.x)], *marks)
    of_areas = tuple(name for name in columns if is_joined(rows.table, name))
    extents = None
    if times := target.times:
        extents = times.factor * domains.sum(by_area(rows, study, times.column, "times", domains))
    known = DomainFacts(
        domains.names,
        domains.sum(sizes),
        domains.mean(values),
        names,
        *_regions_and_groups(rows, study, domains),
        only_categories=not target.x or columns[0] in of_areas,
        levels=levels,
        namesakes=namesakes(study, rows.table, rows.positions, domains),
        x_columns=columns,
        kinds=(values, domains.codes, sizes),
        doubted=domains.codes[np.any(odd, axis=0)] if odd else None,
        incomplete=rows.incomplete,
        of_areas=of_areas,
        extents=extents,
    )
    events = [name for name, _ in study.domains.events]
    rows.note_unknown(
        events,
        domains.names,
        later("There is no area {names}, so what was said to have happened there is not used."),
    )
    known = with_neighbours(known, study.adjacency, study.domains.renamed)
    rows.notes += filter(None, [known.unplaced, *_look_alike_notes(rows, study, domains)])
    return known


def by_area(rows: Rows, study: Study, column: str, setting: str, domains: Partition) -> Floats:
    """An amount that belongs to a whole area, shared among its rows so as to count once."""
    rows.complete([(column, setting)], [], False)
    values = rows.numbers(column, setting)
    rows.refuse(values < 0, column, setting, later("“{column}” is negative in {place}."))
    if isinstance(rows.table, JoinedTable) and is_joined(rows.table, column):
        areas = rows.table.origins(column)
    else:
        areas = np.zeros(len(rows.table), np.intp)
        for name in filter(None, (study.columns.domain, *study.domains.larger)):
            crossing = areas * (len(areas) + 1) + rows.table.labels(name).codes
            areas = np.unique(crossing, return_inverse=True)[1]
    if np.isin(areas[rows.filtered], areas[rows.used]).any():
        message = tr(
            "“{column}” is for whole areas, but only some of their rows are kept. Keep them "
            "all and report by group, or do without that column.",
            column=column,
        )
        raise InputError("part-of-area", message, setting)
    _, first, own = np.unique(areas[rows.used], return_index=True, return_inverse=True)
    for alike, fault in (
        (values, later("“{column}” must have one value for each area, but varies in {place}.")),
        (domains.codes, later("“{column}” would count for several areas in {place}.")),
    ):
        rows.refuse(alike != alike[first][own], column, setting, fault)
    return values / np.bincount(own)[own]


def read_auxiliaries(rows: Rows, study: Study, target: Target) -> dict[str, Floats]:
    """The auxiliaries by name: the numbers, and then the marks of each category."""
    found = {rows.table.find(name, "x"): rows.numbers(name, "x") for name in target.x}
    for name in study.columns.factors:
        found |= indicators(rows.partition(name, "x"), rows.table.find(name))
    return found


def _look_alike_notes(rows: Rows, study: Study, domains: Partition) -> list[str]:
    """A warning for domains that may be one domain spelt two ways."""
    column, kept = study.columns.domain, set(domains.names)
    alike = rows.table.labels(column).look_alikes if column else []
    pairs = [
        listing([f"“{first}”", f"“{second}”"]) for first, second in alike if kept >= {first, second}
    ]
    if not pairs:
        return []
    return [
        tr(
            "Some area names look alike: {names}. They are kept apart; merge them if they are one "
            "area.",
            names=listing(pairs),
        )
    ]


def _regions_and_groups(
    rows: Rows, study: Study, domains: Partition
) -> tuple[Partition, Partition]:
    """The regions, and the groups of similar domains."""
    by_row = rows.partition(study.columns.region, "region")
    holder = domains.holder(by_row.codes)
    if split := [domains.names[a] for a in np.flatnonzero(holder < 0)]:
        raise InputError(
            "domain-spans-regions",
            tr(
                "“{column}” has more than one value in {domains}. Each area must lie in one "
                "region: correct the column, or choose another.",
                column=study.columns.region,
                domains=named(split, "area"),
            ),
            "region",
        )
    if not study.domains.groups:
        return Partition(by_row.names, holder), Partition(domains.names, np.arange(len(domains)))
    rows.note_unknown(
        [name for name, _ in study.domains.groups],
        domains.names,
        later("There is no area {names}, so it was not grouped."),
    )
    group = {name_key(domain): name for domain, name in study.domains.groups if name.strip()}
    keys = [
        f"group {group[key]}" if key in group else f"alone {key}"
        for key in map(name_key, domains.names)
    ]
    names, codes = np.unique(keys, return_inverse=True)
    return Partition(by_row.names, holder), Partition(tuple(names.tolist()), codes)
