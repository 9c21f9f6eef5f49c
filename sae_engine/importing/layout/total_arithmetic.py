"""The arithmetic of totals: whether a row's figures are the sums of other rows."""

from typing import NamedTuple

import numpy as np

from sae_engine.support.arrays import Flags, Floats, Ints

_REACH = 400
ROUNDED, EXACT = 5e-4, 1e-9
LARGE = 30
"""Smaller figures add up by chance too often to prove anything."""


class Match(NamedTuple):
    """How well a row agrees with the sums of some other rows."""

    columns: int = 0
    """Those in which it does."""
    compared: int = 0
    terms: int = 0
    """The rows that were added."""
    size: float = 0
    """The largest figure that agrees."""
    digits: int = 0
    """In all the figures that agree. Round numbers have few, and add up by chance."""

    @property
    def whole(self) -> bool:
        """Whether every column agrees."""
        return self.columns == self.compared > 0

    @property
    def mostly(self) -> bool:
        """Whether at least half of the columns agree; rates and means never do."""
        return self.columns > 0 and 2 * self.columns >= self.compared

    @property
    def telling(self) -> bool:
        """Whether there is an agreement that chance would seldom bring about."""
        return self.columns > 0 and self.terms > 1 and self.size >= LARGE

    @property
    def beyond_chance(self) -> bool:
        """Whether the agreement needs no other evidence."""
        return self.telling and self.mostly and self.columns > 1 and self.digits >= 5


def best_match(own: Floats, sums: Floats, terms: Ints, tolerance: float) -> Match:
    """Compare a row's figures with several sets of sums, each over so many terms."""
    compared = np.nan_to_num(own) != 0
    agree = (np.abs(sums - own) <= tolerance * np.abs(own)) & compared & (terms > 0)[:, None]
    best = int(np.argmax(2 * agree.sum(1) + (terms > 1)))
    size = float(np.abs(own[agree[best]]).max(initial=0))
    digits = digits_in(own[agree[best]])
    return Match(int(agree[best].sum()), int(compared.sum()), int(terms[best]), size, digits)


def digits_in(figures: Floats) -> int:
    """The significant digits of the distinct figures."""
    return sum(
        map(len, {f"{abs(figure):.9e}"[:11].replace(".", "").rstrip("0") for figure in figures})
    )


class Runs:
    """The sums of the units in any run of rows that ends at a break."""

    def __init__(self, values: Floats, units: Flags, breaks: Ints) -> None:
        self.values = values
        self._breaks = np.union1d(breaks, [0, len(values)])
        counted = np.nan_to_num(values) * units[:, None]
        self._sums = np.concatenate([np.zeros((1, values.shape[1])), counted.cumsum(0)])
        self._terms = np.concatenate([[0], units.cumsum()])

    def match(self, place: int, tolerance: float) -> Match:
        """The run directly above or below a row that agrees with it best."""
        middle = int(np.searchsorted(self._breaks, place, "right"))
        starts = np.append(self._breaks[max(middle - _REACH, 0) : middle], 0)
        ends = np.append(self._breaks[middle : middle + _REACH], len(self.values))
        sums, terms = (
            np.concatenate([running[place] - running[starts], running[ends] - running[place + 1]])
            for running in (self._sums, self._terms)
        )
        return best_match(self.values[place], sums, terms, tolerance)

    def outweighs(self, place: int) -> bool:
        """Whether most of a row's figures are near the sums of the run above: a stale total."""
        sums, terms = self._above(place)
        match = best_match(self.values[place], sums, terms, 0.2)
        return match.terms > 2 and (match.whole or (match.mostly and match.size >= LARGE))

    def averages(self, place: int) -> bool:
        """Whether a row's figures are the means of the run above."""
        sums, terms = self._above(place)
        means = sums / max(terms[0], 1)
        return best_match(self.values[place], means, terms, ROUNDED).beyond_chance

    def _above(self, place: int) -> tuple[Floats, Ints]:
        start = self._breaks[max(int(np.searchsorted(self._breaks, place)) - 1, 0)]
        return self._sums[[place]] - self._sums[start], self._terms[[place]] - self._terms[start]
