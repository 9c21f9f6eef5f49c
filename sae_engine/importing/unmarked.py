"""Totals that look like any unit, so that only their figures give them away."""

import numpy as np

from sae_engine.arrays import Ints
from sae_engine.importing.body import Body
from sae_engine.importing.column import spread
from sae_engine.importing.layout import Verdicts
from sae_engine.importing.sums import Match, best_match, chain_of_subtotals

_HEAD_ROWS = 6000


def find_unmarked_totals(body: Body, verdicts: Verdicts) -> None:
    """An unbroken chain of subtotals, and a first or last row that adds up all the others."""
    rows = verdicts.remaining(body.rows)
    marked = {"total", "sum"} & set(verdicts.left_out.values())
    if not marked and chain_of_subtotals(body.values(rows[:_HEAD_ROWS])):
        subtotals = rows[chain_of_subtotals(body.values(rows))]
        verdicts.left_out |= dict.fromkeys(subtotals.tolist(), "sum")
        rows = verdicts.remaining(rows)
    if len(rows) < 4:
        return
    for row, others in ((int(rows[-1]), rows[:-1]), (int(rows[0]), rows[1:])):
        match = _against(body, row, others)
        if match.telling:
            named = bool(body.naming) and match.terms > 3 and match.digits > 2
            (verdicts.left_out if named or match.beyond_chance else verdicts.doubts)[row] = "sum"
            return


def _against(body: Body, row: int, others: Ints) -> Match:
    """A few rows are tried first: an ordinary unit is not larger than them all."""
    own = body.values(np.array([row]))[0]
    some = np.nan_to_num(body.values(spread(others, 500)))
    if not (np.abs(own) > np.abs(some).max(0)).any():
        return Match()
    values = np.nan_to_num(body.values(others))
    own = np.where((values != 0).sum(0) > 2, own, np.nan)
    return best_match(own, values.sum(0)[None], np.array([len(others)]), 1e-9)
