"""Which rows of a table pass a filter, and in what order they stand."""

import operator
import re

import numpy as np

from sae_engine.core import Column, Listing
from sae_engine.export import holds_text, number_format
from sae_engine.support import Flags, Ints, name_key, natural_key

_CONDITION = re.compile(
    r"\s*(<=|>=|<|>|=|)\s*([-+]?(?:\d{1,3}(?:,\d\d)*(?:,\d{3})+|\d*)\.?\d*(?:e[-+]?\d+)?)%?(?![.\d])"
)
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class RowFinder:
    """Sorts and filters with numpy. A text column's distinct values are worked out once."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._distinct: dict[int, tuple[Ints, list[str]]] = {}
        self._keys: dict[int, list[str]] = {}

    def order(self, place: int, descending: bool) -> Ints:
        """All rows by one column, names in natural order; those with no value come last."""
        column = self._listing.columns[place]
        values = column.values
        if holds_text(column):
            codes, names = self._coded(place)
            ranks = np.empty(len(names))
            ranks[sorted(range(len(names)), key=lambda at: natural_key(names[at]))] = range(
                len(names)
            )
            ranks[[at for at, name in enumerate(names) if not name]] = np.nan
            values = ranks[codes]
        return np.argsort(-values if descending else values, kind="stable")

    def matches(self, sought: str, place: int | None) -> Flags | None:
        """The rows that pass; None if `sought` is no condition that a numeric column can meet.

        Text passes if it holds what is sought; commas part things that must all be found.
        """
        columns = self._listing.columns
        if place is not None and not holds_text(columns[place]):
            return _meeting(columns[place], sought)
        places = [at for at, each in enumerate(columns) if holds_text(each) and place in (None, at)]
        passing = np.ones(len(self._listing), dtype=bool)
        for part in filter(None, map(name_key, sought.split(","))):
            passing &= np.any([self._holding(at, part) for at in places], axis=0)
        return passing

    def _holding(self, place: int, part: str) -> Flags:
        codes, names = self._coded(place)
        if place not in self._keys:
            self._keys[place] = [name_key(name) for name in names]
        return np.array([part in key for key in self._keys[place]], dtype=bool)[codes]

    def _coded(self, place: int) -> tuple[Ints, list[str]]:
        if place not in self._distinct:
            values = self._listing.columns[place].values.tolist()
            codes = {name: code for code, name in enumerate(dict.fromkeys(values))}
            coded = np.fromiter(map(codes.__getitem__, values), np.intp, len(values))
            self._distinct[place] = coded, list(codes)
        return self._distinct[place]


def _meeting(column: Column, sought: str) -> Flags | None:
    """Rows that meet conditions such as `> 5 < 10`. A bare number matches as it is shown."""
    values = column.values * 100 if column.kind == "share" else column.values
    passing = np.ones(len(values), dtype=bool)
    rest = sought.strip().lower().replace("≤", "<=").replace("≥", ">=").replace("−", "-")
    while rest:
        found = _CONDITION.match(rest)
        if not found or not re.match(r"[-+.]*\d", found[2]):
            return None
        number, rest = float(found[2].replace(",", "")), rest[found.end() :]
        if found[1] in _COMPARISONS:
            passing &= _COMPARISONS[found[1]](values, number)
        else:
            places = max(number_format(column.values, column.kind).places(number), 0)
            passing &= np.abs(values - number) <= 0.5 * 10.0**-places
    return passing
