"""Which domain each area of a boundary file is. Near names are suggested, and never applied."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import permutations

import numpy as np

from sae_engine.core.study import Neighbours, Study
from sae_engine.support import InputError, Ints, listing, name_key, tr

Renamed = tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False)
class Match:
    """The areas of a file, set against the domains."""

    field: str
    names: tuple[str, ...]
    """What that field calls each area."""
    domain: Ints
    """For each area, the place of its domain, or −1."""
    lost: tuple[str, ...]
    """The domains that have no area."""

    @property
    def spare(self) -> list[str]:
        """The names of the areas that are no domain."""
        pairs = zip(self.names, self.domain.tolist(), strict=True)
        return list(dict.fromkeys(name for name, domain in pairs if domain < 0 and name))


@lru_cache(maxsize=4)
def matched(areas: Neighbours, domains: tuple[str, ...], renamed: Renamed = ()) -> Match:
    """By the field that was chosen; or else by the one that names most domains.

    An area may bear a domain's name from before it was renamed or merged. Namesakes, such as
    “Rampur (Luni)”, are told apart by any other field that holds the larger area's name.
    """
    place = {area_key(name): a for a, name in enumerate(domains)}
    new_names = {area_key(old): new for old, new in renamed if new.strip()}
    shared = {area_key(name[:at]) for name in domains for at in _brackets(name)}

    def domain_of(area: tuple[str, ...], field: int) -> int:
        key = area_key(name := area[field])
        if key in new_names:
            key = area_key(name := new_names[key])
        if key in place or key not in shared:
            return place.get(key, -1)
        others = [value for value in dict.fromkeys(area) if value]
        within = (own for depth in (1, 2) for own in permutations(others, depth))
        keys = (area_key(name + "".join(f" ({value})" for value in own)) for own in within)
        found = {place[own] for own in keys if own in place}
        return found.pop() if len(found) == 1 else -1

    tried = {field: [domain_of(area, field) for area in areas.areas] for field in _fields(areas)}
    best = max(tried, key=lambda field: len({*tried[field]} - {-1}))
    present = set(tried[best])
    return Match(
        areas.fields[best],
        tuple(area[best] for area in areas.areas),
        np.array(tried[best], np.intp),
        tuple(name for a, name in enumerate(domains) if a not in present),
    )


def paired(areas: Neighbours, field: str, domains: Mapping[str, str]) -> Neighbours:
    """The areas, of which some now bear their domain's name in place of the file's own."""
    at = areas.fields.index(field)
    named = ((*own[:at], domains.get(own[at], own[at]), *own[at + 1 :]) for own in areas.areas)
    return replace(areas, areas=tuple(named))


def handed_on(study: Study, domains: tuple[str, ...], to: Study) -> Study:
    """Give a study's boundaries to another, whose table has the domains under their final names.

    Only the names go with the shapes: a boundary file's other fields may hold anything.
    """

    def named(areas: Neighbours | None) -> Neighbours | None:
        if areas is None:
            return None
        match = matched(areas, domains, study.domains.renamed)
        pairs = zip(match.names, match.domain.tolist(), strict=True)
        names = tuple((domains[domain] if domain >= 0 else name,) for name, domain in pairs)
        kept = replace(areas, fields=(match.field,), areas=names, key="")
        return kept if len(match.lost) < len(domains) else None

    return replace(to, adjacency=named(study.adjacency), boundaries=named(study.boundaries))


def _fields(areas: Neighbours) -> range:
    """The places of the fields that may name the domains."""
    if not areas.key:
        return range(len(areas.fields))
    keys = [*map(name_key, areas.fields)]
    if name_key(areas.key) not in keys:
        message = tr(
            "{file} has no field “{field}” that could name areas. It has {fields}.",
            file=areas.source,
            field=areas.key,
            fields=listing(areas.fields),
        )
        raise InputError("bad-boundaries", message, "adjacency")
    chosen = keys.index(name_key(areas.key))
    return range(chosen, chosen + 1)


def _brackets(name: str) -> Iterator[int]:
    return (at for at in range(len(name) * name.endswith(")")) if name.startswith(" (", at))


def area_key(name: str) -> str:
    """Names match whatever their case and spacing, and codes whatever zeros lead them."""
    key = name_key(name)
    return key.lstrip("0") or key if key.isdecimal() else key
