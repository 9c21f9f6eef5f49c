"""Matching the areas of a boundary file, or of a list of pairs, to the domains."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import Known
from sae_engine.core.study import Neighbours
from sae_engine.frames.suggestions import with_suggestions
from sae_engine.support.names import name_key
from sae_engine.support.problems import InputError
from sae_engine.support.wording import listing


def matching_field(neighbours: Neighbours, domains: tuple[str, ...]) -> int:
    """The place of the field that was chosen; or else of the one that names most domains."""
    if neighbours.key:
        keys = [*map(name_key, neighbours.fields)]
        if name_key(neighbours.key) not in keys:
            message = f"{neighbours.source} has no field “{neighbours.key}” that could name areas."
            raise InputError(
                "bad-boundaries", f"{message} It has {listing(neighbours.fields)}.", "adjacency"
            )
        return keys.index(name_key(neighbours.key))
    wanted = set(map(_key, domains))
    return int(
        np.argmax([len(wanted & {*map(_key, own)}) for own in zip(*neighbours.areas, strict=True)])
    )


def with_neighbours(known: Known, neighbours: Neighbours | None) -> Known:
    """What is known, with the domains that touch. Near names are suggested, and never applied."""
    if neighbours is None:
        return known
    field, place = (
        matching_field(neighbours, known.names),
        {_key(name): a for a, name in enumerate(known.names)},
    )
    names = [area[field] for area in neighbours.areas]
    domain = np.array([place.get(_key(name), -1) for name in names], np.intp)
    spare = list(
        dict.fromkeys(name for name, a in zip(names, domain, strict=True) if a < 0 and name)
    )
    lost = [known.names[a] for a in np.setdiff1d(np.arange(len(known.names)), domain)]
    words = ""
    if lost:
        where = f"“{neighbours.fields[field]}” in {neighbours.source}"
        words = f"{where} has no {with_suggestions(lost, spare)}. "
        if len(lost) == len(known.names):
            message = f"{words}Choose the field that holds the domains' names or codes."
            raise InputError("no-match", message, "adjacency")
        words += "Such a domain borrows from no neighbour. To match it, rename it."
        words += f" Left over in that file: {listing(spare)}." if spare else ""
    counts = [len(own) for own in neighbours.links]
    ends = np.array(
        [np.repeat(domain, counts), domain[[a for own in neighbours.links for a in own]]]
    )
    ends = ends[:, (ends >= 0).all(axis=0) & (ends[0] != ends[1])]
    keys = np.unique(
        np.concatenate([ends[0] * len(place) + ends[1], ends[1] * len(place) + ends[0]])
    )
    return replace(known, neighbours=np.divmod(keys, len(place)), unplaced=words)


def _key(name: str) -> str:
    """Codes match whatever zeros lead them."""
    key = name_key(name)
    return key.lstrip("0") or key if key.isdecimal() else key
