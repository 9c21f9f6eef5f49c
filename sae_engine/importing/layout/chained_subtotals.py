"""Subtotals with codes and names of their own, told by one following another down the table."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from sae_engine.importing.cells.column import paced
from sae_engine.importing.layout.total_arithmetic import EXACT, LARGE, ROUNDED, digits_in
from sae_engine.support.arrays import Flags, Floats

_SHORT_GROUP, _LONGEST_GROUP = 200, 5000
_MOST_PARTS = 400
_PROOF = 8
"""So many digits do not agree by chance."""


@dataclass
class Chain:
    """Places among the rows, in the order in which they were tried."""

    totals: list[int] = field(default_factory=list)
    telling: list[int] = field(default_factory=list)
    """Those of the totals that add up several units. The rest repeat one, or add up totals."""
    stale: list[int] = field(default_factory=list)
    """Rows that stand where a total should, but do not add up."""
    proven: bool = False

    def spans(self, rows: int) -> bool:
        """Whether it runs to the end of the table, and is more than a value that repeats."""
        several = len(self.telling) > max(1, len(self.totals) / 4)
        return several and self.totals[-1] >= rows - 2


@dataclass(frozen=True)
class Rule:
    """Which figures must add up, and how closely."""

    columns: tuple[int, ...] | None = None
    """These alone, for tables in which the others are rates. At least half must agree."""
    tolerance: float = EXACT

    def follow(self, values: Floats) -> Chain:
        """Rows that each add up all the rows since the last of them, from the first row on."""
        values = np.nan_to_num(values if self.columns is None else values[:, self.columns])
        chain, start = Chain(), 0
        parts: list[int] = []
        for _ in paced(range(len(values))):
            total = self._next_total(values, start, _SHORT_GROUP)
            total = total or self._next_total(values, start, _LONGEST_GROUP)
            if not total and chain.proven and (resumed := self._resume(values, start)):
                start, total = resumed
                chain.stale.append(start - 1)
            if not total:
                break
            if total > start + 1:
                chain.telling.append(total)
                if not chain.proven and len(chain.telling) > 1:
                    chain.proven = digits_in(values[chain.telling[-20:]].ravel()) >= _PROOF
            while True:
                chain.totals.append(total)
                parts.append(total)
                start = total = total + 1
                if not (count := self._parts_added(values, parts, total)):
                    break
                del parts[-count:]
        return chain

    def _agrees(self, sums: Floats, own: Floats) -> Flags:
        agree = (np.abs(sums - own) <= self.tolerance * np.abs(own)) & (own != 0)
        width = sums.shape[1]
        enough: Flags = agree.sum(1) >= max(min(2, width), width / 2)
        return enough & (np.abs(own * agree).max(1) >= LARGE)

    def _next_total(self, values: Floats, start: int, reach: int) -> int | None:
        window = values[start : start + reach]
        hits = np.flatnonzero(self._agrees(window.cumsum(0)[:-1], window[1:]))
        if not start and hits.any():
            hits = hits[hits > 0]
        return start + int(hits[0]) + 1 if len(hits) else None

    def _resume(self, values: Floats, start: int) -> tuple[int, int] | None:
        """Where the next group starts and ends, after one whose total was mistyped."""
        for later in range(start + 1, min(start + _SHORT_GROUP, len(values))):
            total = self._next_total(values, later, _SHORT_GROUP)
            if total and total > later + 1 and digits_in(values[total]) >= 5:
                return later, total
        return None

    def _parts_added(self, values: Floats, parts: list[int], place: int) -> int:
        """How many of the latest totals a row adds up, as a district's does its tehsils'."""
        if place >= len(values):
            return 0
        sums = values[parts[: -_MOST_PARTS - 1 : -1]].cumsum(0)
        hits = np.flatnonzero(self._agrees(sums, values[[place]]))
        return int(hits[0]) + 1 if len(hits) else 0


def rules(values: Floats) -> Iterator[Rule]:
    """The strictest first. Chance upsets one column more easily than several together."""
    yield Rule()
    if values.shape[1] > 1:
        yield Rule(tolerance=ROUNDED)
        adding = tuple(
            at for at in range(values.shape[1]) if len(Rule((at,)).follow(values).telling) > 1
        )
        if len(adding) > 1:
            yield Rule(adding)
        yield from (Rule((at,)) for at in adding)
