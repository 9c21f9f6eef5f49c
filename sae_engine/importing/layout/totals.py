"""Which rows are totals. The more a row looks like a unit, the more its figures have to prove.

A row that calls itself a total and is no place is left out by its words. One with such a word
beside its own code, or with no name, needs `HINT` digits that agree with a sum; any other needs
`PROOF`. With less, or where a subtotal should stand and does not add up, it is kept in doubt.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from sae_engine.importing.cells.column import spread
from sae_engine.importing.layout.agreement import HINT, PROOF, agreeing_digits, smallest_part
from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.decisions import Verdicts
from sae_engine.importing.layout.row_labels import RowLabels
from sae_engine.importing.layout.subtotals import find_subtotals, try_subtotals
from sae_engine.importing.values.marker_words import names_a_statistic, names_the_whole
from sae_engine.support import Flags, Ints, name_key

_ROWS_SEEN = 6000
"""So many rows tell whether it is worth adding up a long table."""


def find_totals(body: Body, verdicts: Verdicts) -> None:
    """Leave out the rows that sum up others, and mark those that only might."""
    rows = verdicts.remaining(body.rows)
    if len(rows) < 2 or not (body.figures or len(body.headers) > 1):
        return
    labels = RowLabels(body, rows)
    declared, doubtful = labels.by_their_words()
    verdicts.leave_out(declared, "total")
    verdicts.doubt(doubtful, "total")
    if body.figures:
        _find_subtotals(body, verdicts, labels.marked, HINT)
        _find_subtotals(body, verdicts, labels.incomplete, PROOF)
        _find_subtotals(body, verdicts, np.ones(body.sheet.height, bool), PROOF)
        _find_abstract(body, verdicts, labels)
        _find_means(body, verdicts, labels.nameless)
        _find_companions(body, verdicts, labels)
        _find_overall_row(body, verdicts, labels)
        with_figures = np.any([body.filled(at) for at in body.figures], 0)
        verdicts.doubt(rows[(labels.nameless & with_figures)[rows]], "unnamed")
    verdicts.leave_out([row for row in doubtful if row in verdicts.left_out], "total")


def _find_subtotals(body: Body, verdicts: Verdicts, suspects: Flags, needed: float) -> None:
    """Suspects that add up the rows above them, or those below."""
    for direction in (1, -1):
        rows = verdicts.remaining(body.rows)[::direction]
        places = np.flatnonzero(suspects[rows])
        if not len(places):
            return
        head = rows[: places[:_ROWS_SEEN][-1] + 1]
        trial = try_subtotals(body.amounts(head), suspects[head])
        widespread = trial.in_most_rows or trial.in_several_columns or len(places) < len(rows)
        if widespread and trial.evidence >= HINT:
            totals, stale = find_subtotals(body.amounts(rows)[:, trial.columns], suspects[rows])
            (verdicts.leave_out if trial.evidence >= needed else verdicts.doubt)(
                rows[totals], "sum"
            )
            verdicts.doubt(rows[stale][suspects[rows[stale]]], "sum")


def _find_abstract(body: Body, verdicts: Verdicts, labels: RowLabels) -> None:
    """A row at one end, or a few set apart, that add up to as much as all the rest."""
    rows = verdicts.remaining(body.rows)
    some = np.abs(body.amounts(spread(rows[2:-2], _ROWS_SEEN)).sum(0))
    for few, rest in _ways_to_divide(rows, labels):
        if len(rest) < max(2 * len(few), 3):
            continue
        own = body.amounts(few).sum(0, keepdims=True)
        if (2 * np.abs(own) <= some).all():
            continue
        values = body.amounts(rest)
        terms = np.count_nonzero(values, 0)
        if digits := agreeing_digits(own, values.sum(0), terms, smallest_part(values)).sum():
            # That the largest row of so many stands at the end is evidence too.
            odds = terms.max() if len(rest) == len(rows) - 1 else 1
            evidence = digits + np.log10(odds / np.count_nonzero(own))
            if digits > HINT and (evidence >= PROOF or labels.nameless[few].all()):
                verdicts.leave_out(few, "sum")
            if evidence >= HINT:
                return verdicts.doubt(rows[~np.isin(rows, rest)], "sum")


def _ways_to_divide(rows: Ints, labels: RowLabels) -> Iterator[tuple[Ints, Ints]]:
    """The few and the rest. The country's figures may stand beyond the state's total."""
    yield rows[labels.nameless[rows]], rows[~labels.nameless[rows]]
    blocks = rows - np.searchsorted(labels.rows, rows)
    for ordered in (rows, rows[::-1]):
        yield ordered[:1], ordered[1:]
        yield ordered[1:2], ordered[2:]
        apart = blocks == blocks[rows == ordered[:1]]
        yield rows[apart], rows[~apart]


def _find_means(body: Body, verdicts: Verdicts, nameless: Flags) -> None:
    """Rows without a name that hold the means of the named rows just above."""
    rows = verdicts.remaining(body.rows)
    places = np.flatnonzero(nameless[rows])
    if not len(places):
        return
    values = body.amounts(rows)
    breaks = np.union1d(np.flatnonzero(np.diff(rows, prepend=-2) > 1), places + 1)
    starts = breaks[np.searchsorted(breaks, places - 1, "right") - 1].clip(0, places)
    running, terms = values.cumsum(0) - values, (places - starts)[:, None]
    means = (running[places] - running[starts]) / terms.clip(1)
    digits = agreeing_digits(values[places], means, terms, values[places - 1]).sum(1)
    verdicts.leave_out(rows[places[digits >= PROOF]], "sum")


def _find_companions(body: Body, verdicts: Verdicts, labels: RowLabels) -> None:
    """Rows without a code that follow a total, such as `% to district` or `of which irrigated`."""
    units = verdicts.remaining(body.rows)
    totals = [row for row, reason in verdicts.left_out.items() if reason in ("total", "sum")]
    places = np.unique(np.searchsorted(units, totals))
    captions: dict[int, str] = {}
    while len(places := places[(places > 0) & (places < len(units))]):
        found = {
            row: caption
            for row, caption in labels.uncoded_captions(units[places]).items()
            if row not in captions and (labels.incomplete[row] or names_a_statistic(caption))
        }
        captions |= found
        places = np.searchsorted(units, list(found)) + 1
    counts = Counter(map(name_key, captions.values()))
    for row, caption in captions.items():
        # `Rural` after every total is no unit, but `Ward 1` may be.
        recurs = counts[name_key(caption)] > 1 and not any(map(str.isdigit, caption))
        if names_a_statistic(caption) or (caption and recurs):
            verdicts.left_out[row] = "companion"
    verdicts.doubt(list(captions), "after-total")


def _find_overall_row(body: Body, verdicts: Verdicts, labels: RowLabels) -> None:
    """A first or last row that alone has no code, as the state's among its districts."""
    rows = verdicts.remaining(body.rows)
    for at in body.codes[:1]:
        uncoded = rows[labels.blank[at][rows]]
        if len(uncoded) == 1 and uncoded[0] in rows[[0, -1]] and body.amounts(uncoded).any():
            if any(map(names_the_whole, labels.uncoded_captions(uncoded).values())):
                verdicts.leave_out(uncoded, "total")
            verdicts.doubt(uncoded, "uncoded")
