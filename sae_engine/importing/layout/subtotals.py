"""Rows that add up the run of rows just before them, at any number of levels."""

from typing import NamedTuple

import numpy as np

from sae_engine.importing.cells.column import paced
from sae_engine.importing.layout.agreement import HINT, PROOF, agree, agreeing_digits
from sae_engine.support import Flags, Floats, Ints

_LUCK = 5
"""A run is picked from so many for each start and each column that could have been tried."""
_MOST_ROWS = 2 / 3
_HIGHER_LEVELS = 3
"""So many totals of higher levels may stand about a run."""


class Trial(NamedTuple):
    """What speaks for a table's having subtotals."""

    evidence: float
    """In digits."""
    columns: Flags
    """Those that add up; the others are rates or means."""
    in_several_columns: bool
    in_most_rows: bool


class _Runs(NamedTuple):
    """Runs that do not overlap. Each is the rows from its start up to its total."""

    starts: Ints
    totals: Ints
    agreeing: Flags
    digits: Floats
    """Like `agreeing`, with a row for each run and a column for each figure."""
    between: Ints
    """The number of units before each run and after the last. Each was one more start to try."""

    @property
    def evidence(self) -> Floats:
        return self.digits.sum(1) - np.log10(_LUCK * (1 + self.between[:-1]) * self.digits.shape[1])


def try_subtotals(values: Floats, suspects: Flags) -> Trial:
    """Weigh together all the suspects that add up several rows.

    Figures seen before add nothing, but each run that chance explains counts against.
    """
    places = np.flatnonzero(values.any(1))
    runs = _runs(values[places], suspects[places])
    own, evidence = values[places[runs.totals]], runs.evidence
    _, distinct = np.unique(own * runs.agreeing, return_index=True, axis=0)
    telling = evidence > 0
    return Trial(
        float(evidence[distinct].clip(0).sum() + evidence.clip(max=0).sum()),
        2 * runs.agreeing[telling].sum(0) >= (own[telling] != 0).sum(0).clip(1),
        bool(2 * ((runs.digits > HINT).sum(1) > 1).sum() > len(own)),
        len(own) > 1 and bool(runs.between.sum() < (1 - _MOST_ROWS) * len(places)),
    )


def find_subtotals(values: Floats, suspects: Flags) -> tuple[Ints, Ints]:
    """In a table known to have them: the totals, and the rows that stand where one should."""
    places = np.flatnonzero(values.any(1))
    found, stale = np.zeros(len(values), bool), None
    while True:
        runs = _runs(values[places], (suspects & ~found)[places], found[places])
        # A total of one row, or of round figures, has only its length and its place to show.
        length = (np.log10(1 + np.abs(values[places[runs.totals]])) * runs.agreeing).sum(1)
        placed = runs.between[:-1] + runs.between[1:] <= _HIGHER_LEVELS
        sure = (runs.evidence > 0) | (placed & (length > PROOF / 2))
        found[places[runs.totals[sure]]] = True
        edges = np.zeros(len(places), np.int64)
        edges[runs.starts[sure]], edges[runs.totals[sure]] = 1, -1
        places = places[edges.cumsum() == 0]  # Each total now stands for its run.
        if stale is None:  # Later, a higher total may hide them among its parts.
            stale = places[_stale(values[places], found[places])]
        if not sure.any():
            return np.flatnonzero(found), stale[~found[stale]]


def _runs(values: Floats, suspects: Flags, found: Flags | None = None) -> _Runs:
    """On trial, one column is enough and one row is not. Once proven, it is the other way round."""
    running = np.concatenate([np.zeros((1, values.shape[1])), values.cumsum(0)])
    starts, totals = _candidates(values, running, np.flatnonzero(suspects))
    own, sums = values[totals], running[totals] - running[starts]
    agreeing = agree(own, sums)
    fit = totals - starts > 1 if found is None else 2 * agreeing.sum(1) > (own != 0).sum(1)
    starts, totals = starts[fit], totals[fit]
    latest = np.maximum.accumulate(np.arange(len(values))[:, None] * (values != 0), 0)
    parts = np.take_along_axis(values, latest[totals - 1], 0)
    digits = agreeing_digits(own[fit], sums[fit], (totals - starts)[:, None], parts)
    best = _best_apart(starts, totals, digits.sum(1) + totals - starts)
    starts, totals = starts[best], totals[best]
    units = np.arange(len(running)) if found is None else np.append(0, (~found).cumsum())
    between = units[np.append(starts, len(values))] - units[np.append(0, totals + 1)]
    return _Runs(starts, totals, agreeing[fit][best], digits[best], between)


def _candidates(values: Floats, running: Floats, places: Ints) -> tuple[Ints, Ints]:
    """Each run that one column allows, by looking up where its running sum would have to start."""
    keys = [np.zeros(0, np.int64)]
    for own, sums in paced(zip(values[places].T, running.T, strict=True)):
        order = np.argsort(sums, kind="stable")
        ordered = sums[order]
        nearest = np.searchsorted((ordered[1:] + ordered[:-1]) / 2, sums[places] - own)
        starts = order[np.searchsorted(ordered, ordered[nearest], "right") - 1]
        fit = (starts < places) & agree(own, sums[places] - sums[starts])
        keys.append(places[fit] * len(running) + starts[fit])
    totals, starts = np.divmod(np.unique(np.concatenate(keys)), len(running))
    return starts, totals


def _best_apart(starts: Ints, totals: Ints, worth: Floats) -> list[int]:
    """Of runs in the order of their totals, those worth the most together without overlapping."""
    before = np.searchsorted(totals, starts).tolist()
    most = [0.0]
    for earlier, own in zip(before, worth.tolist(), strict=True):
        most.append(max(most[-1], most[earlier] + own))
    chosen, count = [], len(before)
    while count:
        if most[count] > most[count - 1]:
            chosen.append(count - 1)
            count = before[count - 1]
        else:
            count -= 1
    return chosen[::-1]


def _stale(values: Floats, found: Flags) -> list[int]:
    """The large rows that end each stretch for which no total accounts."""
    left, stale = np.flatnonzero(~found), []
    for stretch in np.split(left, np.flatnonzero(np.diff(left) > 1) + 1):
        sizes = np.abs(values[stretch]).sum(1)
        large = sizes > (sizes.cumsum() - sizes) / 3
        large[: min(2, len(stretch) - 1)] = False
        stale += stretch[np.logical_and.accumulate(large[::-1])[::-1]].tolist()
    return stale
