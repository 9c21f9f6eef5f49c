"""Totals that look like any unit, so that only their figures give them away."""

import numpy as np

from sae_engine.importing.cells.column import spread
from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.chained_subtotals import rules
from sae_engine.importing.layout.decisions import Verdicts
from sae_engine.importing.layout.total_arithmetic import EXACT, Match, best_match
from sae_engine.support.arrays import Floats, Ints

_HEAD_ROWS = 6000


def find_unmarked_totals(body: Body, verdicts: Verdicts) -> None:
    """Subtotals below or above their groups, an abstract, and a total first or last."""
    rows = verdicts.remaining(body.rows)
    if _find_chain(body, rows, verdicts) or _find_chain(body, rows[::-1], verdicts):
        rows = verdicts.remaining(rows)
    elif abstract := _abstract(body, rows):
        verdicts.left_out |= dict.fromkeys(abstract, "sum")
        rows = verdicts.remaining(rows)
    for ordered in (rows, rows[::-1]):
        for outer in (0, 1):  # the country's figures may stand beyond the state's total
            place = len(rows) - 1 - outer
            if place < 3 + outer:
                break
            others = rows[:place] if ordered is rows else rows[outer + 1 :]
            match = _against(body, ordered[[place]], others)
            if match.telling and (not outer or match.digits > 2):
                named = bool(body.naming) and match.terms > 3 and match.digits > 2
                sure = (named and not outer) or match.beyond_chance
                (verdicts.left_out if sure else verdicts.doubts)[int(ordered[place])] = "sum"
                verdicts.doubts |= dict.fromkeys(ordered[place + 1 :].tolist(), "sum")
                return


def _find_chain(body: Body, rows: Ints, verdicts: Verdicts) -> bool:
    """The first few rows tell whether it is worth adding up the rest."""
    head = _in_order(body, rows[:_HEAD_ROWS])
    for index, rule in enumerate(rules(head)):
        chain = rule.follow(head)
        if len(rows) > len(head) and chain.proven:
            chain = rule.follow(_in_order(body, rows))
        if chain.proven and (index == 0 or chain.spans(len(rows))):
            verdicts.left_out |= dict.fromkeys(rows[chain.totals].tolist(), "sum")
            verdicts.doubts |= dict.fromkeys(rows[chain.stale].tolist(), "sum")
            return True
        if chain.spans(len(rows)) and body.naming and len(chain.totals) <= len(chain.telling) + 1:
            verdicts.doubts |= dict.fromkeys(rows[chain.totals].tolist(), "sum")
    return False


def _in_order(body: Body, rows: Ints) -> Floats:
    upwards = len(rows) > 1 and rows[0] > rows[1]
    return body.values(rows[::-1])[::-1] if upwards else body.values(rows)


def _abstract(body: Body, rows: Ints) -> list[int]:
    """A few rows, set apart at the end or the start, that add up to as much as all the rest."""
    breaks = np.flatnonzero(np.diff(rows) > 1) + 1
    if not len(breaks):
        return []
    for few, rest in (np.split(rows, breaks[-1:])[::-1], np.split(rows, breaks[:1])):
        brief = 1 < len(few) < min(len(rest) / 2, _HEAD_ROWS)
        if brief and _against(body, few, rest).beyond_chance:
            return list(few.tolist())
    return []


def _against(body: Body, rows: Ints, others: Ints) -> Match:
    """A few rows are tried first: an ordinary unit is not larger than them all."""
    own = np.nansum(body.values(rows), 0)
    some = np.nan_to_num(body.values(spread(others, 500)))
    least = np.maximum(np.abs(some).max(0), np.abs(some.sum(0)) / 2)
    if not (np.abs(own) > least).any():
        return Match()
    values = np.nan_to_num(body.values(others))
    own = np.where((values != 0).sum(0) > 2, own, np.nan)
    return best_match(own, values.sum(0)[None], np.array([len(others)]), EXACT)
