"""Rows that go with totals without being sums: shares, parts, statistics and overall means."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.decisions import Verdicts
from sae_engine.importing.values.marker_words import is_label, names_a_statistic, names_the_whole
from sae_engine.support.names import name_key

_LONGEST_RUN = 12


def find_companions(body: Body, verdicts: Verdicts) -> None:
    """Rows such as `% to district` or `of which irrigated`, straight after a total."""
    found = dict(_after_totals(body, verdicts))
    captions = Counter(map(name_key, found.values()))
    for row, caption in found.items():
        # `Rural` after every total is no unit, but `Ward 1` may be.
        recurs = captions[name_key(caption)] > 1 and not any(map(str.isdigit, caption))
        if names_a_statistic(caption) or (caption and recurs):
            verdicts.left_out[row] = "companion"
        else:
            verdicts.doubts.setdefault(row, "after-total")


def find_overall_row(body: Body, verdicts: Verdicts) -> None:
    """A first or last row that alone has no code, as the state's among its districts."""
    rows = verdicts.remaining(body.rows)
    for at in [at for at in body.naming if at in body.numeric][:1]:
        uncoded = rows[body.unlabelled(at)[rows]]
        if len(rows) > 3 and len(uncoded) == 1 and uncoded[0] in rows[[0, -1]]:
            ((row, cells),) = body.cells(uncoded).items()
            if np.isnan(body.values(uncoded)).all():
                return
            if names_the_whole(_caption(body, cells)):
                verdicts.left_out[row] = "total"
            else:
                verdicts.doubts.setdefault(row, "uncoded")


def _after_totals(body: Body, verdicts: Verdicts) -> Iterator[tuple[int, str]]:
    """Each such row that names a statistic, or lacks a label that the unit before it has."""
    totals = [row for row, reason in verdicts.left_out.items() if reason in ("total", "sum")]
    units = verdicts.remaining(body.rows)
    places = np.unique(np.searchsorted(units, totals))
    places = places[(places > 0) & (places < len(units))]
    if not len(places):
        return
    blank = np.array([body.unlabelled(at) for at in body.labels], bool)
    blank = blank.reshape(len(body.labels), body.sheet.height)
    before = units[places - 1]
    for _ in range(_LONGEST_RUN):
        inside = places < len(units)
        places, before = places[inside], before[inside]
        rows = units[places]
        goes_on = (blank[:, rows] & ~blank[:, before]).any(0)
        cells = body.cells(rows)
        for index, row in enumerate(rows.tolist()):
            caption = _caption(body, cells[row])
            coded = any(at in body.numeric and at in cells[row] for at in body.naming)
            goes_on[index] = not coded and (goes_on[index] or names_a_statistic(caption))
            if goes_on[index]:
                yield row, caption
        places, before = places[goes_on] + 1, before[goes_on]


def _caption(body: Body, cells: dict[int, str]) -> str:
    """What a row is called: its name, or else a word that is no group's."""
    for at in (*body.naming, *body.labels):
        text = cells.get(at, "")
        worded = text == "%" or is_label(text)
        if worded and (at in body.naming or not body.in_a_group(cells)):
            return text
    return ""
