"""Which domains touch, from the areas of a boundary file or of a list of pairs."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import DomainFacts
from sae_engine.core.study import Neighbours
from sae_engine.frames.matching import Match, Renamed, matched
from sae_engine.frames.suggestions import with_suggestions
from sae_engine.support import InputError, Ints, listing, tr


def with_neighbours(
    known: DomainFacts, neighbours: Neighbours | None, renamed: Renamed = ()
) -> DomainFacts:
    """What is known, with the domains that touch."""
    if neighbours is None:
        return known
    match, count = matched(neighbours, known.names, renamed), len(known.names)
    consequence = tr("Such an area borrows from no neighbour."), tr("To match it, rename it.")
    words = unmatched_words(neighbours, match, " ".join(consequence))
    if len(match.lost) == count:
        raise InputError("no-match", words, "adjacency")
    ends = match.domain[touching(neighbours)]
    ends = ends[:, (ends >= 0).all(axis=0) & (ends[0] != ends[1])]
    keys = np.unique(np.concatenate([ends[0] * count + ends[1], ends[1] * count + ends[0]]))
    return replace(known, neighbours=np.divmod(keys, count), unplaced=words)


def touching(neighbours: Neighbours) -> Ints:
    """The two ends of each link between areas."""
    counts = [len(own) for own in neighbours.links]
    others = [area for own in neighbours.links for area in own]
    return np.array([np.repeat(np.arange(len(counts)), counts), others], np.intp)


def unmatched_words(areas: Neighbours, match: Match, consequence: str, most: int = 10) -> str:
    """Which domains have no area, and what follows; nothing if all have one."""
    if not match.lost:
        return ""
    spare = match.spare
    lack = tr(
        "“{field}” in {file} has no {names}.",
        field=match.field,
        file=areas.source,
        names=listing(
            [*(with_suggestions([n], spare) for n in match.lost[:most]), *match.lost[most:]], most
        ),
    )
    if (match.domain < 0).all():
        return " ".join([lack, tr("Choose the field that holds the areas' names or codes.")])
    words = [lack, consequence]
    if spare:
        words.append(tr("Left over in that file: {names}.", names=listing(spare, most)))
    return " ".join(words)
