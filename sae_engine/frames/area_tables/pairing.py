"""Which row of a table of areas belongs to each row of the main table."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from sae_engine.core.study import AreaJoin
from sae_engine.frames.matching import area_key
from sae_engine.frames.suggestions import with_suggestions
from sae_engine.importing import Table
from sae_engine.support import Flags, InputError, Ints, tr

Place = tuple[str, ...]
"""An area's name or code, and then those of its larger areas; "" where one is blank."""


@dataclass(frozen=True, eq=False)
class AreaMatch:
    """A table of areas, set against the main table. Near names are suggested, and never applied."""

    table: Table
    join: AreaJoin
    rows: Ints
    """For each row of the main table, the row here that stands for its area; or −1."""
    leaders: Ints
    """For each row here, the one that stands for its area."""
    own_names: tuple[str, ...]
    """What each row here calls its area."""
    names: tuple[str, ...]
    places: Ints
    """With `names`: what each row of the main table calls its area."""
    spare: Ints
    """The leaders whose areas the main table lacks."""

    @property
    def spare_names(self) -> list[str]:
        """The areas that are only here."""
        return [self.own_names[at] for at in self.spare.tolist()]

    @property
    def repeats(self) -> Ints:
        """The rows here that share an area with another, where that area is in use."""
        shared = np.bincount(self.leaders, minlength=1)[self.leaders] > 1
        return np.flatnonzero(shared & np.isin(self.leaders, self.rows))

    def lost(self, among: Flags | bool = True) -> list[str]:
        """The main table's areas that have no row here."""
        return [self.names[at] for at in np.unique(self.places[(self.rows < 0) & among]).tolist()]

    def refusal(self, among: Flags) -> InputError:
        """What stops a run on some rows whose areas are lost."""
        if not self.join.keys:
            message = tr(
                "No column of {table} holds the names or codes of the areas in the data. Add one "
                "to it, or remove that table.",
                table=self.table.name,
            )
            return InputError("no-area-key", message, "joins")
        message = tr(
            "{table} has no row for {names}. Match the names, or leave those areas out.",
            table=self.table.name,
            names=with_suggestions(self.lost(among), self.spare_names),
        )
        return InputError("unmatched-areas", message, "joins")


def match_areas(main: Table, table: Table, join: AreaJoin) -> AreaMatch:
    """Rows match if their names agree, and their larger areas too wherever both give one."""
    ours, places = _places(main, [name for name, _ in join.keys])
    distinct, own = _places(table, [name for _, name in join.keys])
    order = np.arange(len(own))[:: 1 if join.repeated == "last" else -1]
    leader = np.zeros(len(distinct), np.intp)
    leader[own[order]] = order
    by_name, paired = defaultdict(list), {area_key(a): area_key(b) for a, b in join.paired}
    our_names, their_names = _spoken(ours, distinct), _spoken(distinct, ours)
    by_hand = {}
    for at, (place, name) in enumerate(zip(distinct, their_names, strict=True)):
        if area_key(name) in paired:
            by_hand[paired[area_key(name)]] = at
        elif place[0]:
            by_name[area_key(place[0])].append(at)

    def row_for(place: Place, name: str) -> int:
        found = [at for at in by_name.get(area_key(place[0]), ()) if _within(place, distinct[at])]
        at = by_hand.get(area_key(name), found[0] if len(found) == 1 else -1)
        return -1 if at < 0 else int(leader[at])

    found = np.array([*map(row_for, ours, our_names)], np.intp)
    named = np.array([bool(place[0]) for place in distinct], bool)
    spare = np.setdiff1d(leader[named], found)
    own_names = tuple(their_names[at] for at in own.tolist())
    return AreaMatch(table, join, found[places], leader[own], own_names, our_names, places, spare)


def _places(table: Table, columns: list[str]) -> tuple[list[Place], Ints]:
    """The distinct places, and each row's among them."""
    every, codes = [table.labels(name) for name in columns], np.zeros(len(table), np.intp)
    first = codes[:1]
    for labels in every:
        crossed = codes * (len(labels.names) + 1) + labels.codes + 1
        _, first, codes = np.unique(crossed, return_index=True, return_inverse=True)
    named = [np.array([*each.names, ""], object)[each.codes[first]] for each in every]
    return [*zip(*named, strict=True)] if named else [("",)], codes


def _within(one: Place, other: Place) -> bool:
    pairs = zip(one[1:], other[1:], strict=True)
    return all(not (a and b) or area_key(a) == area_key(b) for a, b in pairs)


def _spoken(places: list[Place], others: list[Place]) -> tuple[str, ...]:
    """Each place's name, with its larger areas where the name alone would not tell it."""
    count, there = Counter(area_key(place[0]) for place in places), defaultdict(list)
    for other in others:
        there[area_key(other[0])].append(other)

    def spoken(place: Place) -> str:
        key = area_key(place[0])
        plain = count[key] == 1 and all(_within(place, other) for other in there.get(key, ()))
        return place[0] + "".join(f" ({larger})" for larger in place[1:] if larger and not plain)

    return tuple(map(spoken, places))
