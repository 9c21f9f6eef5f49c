"""Rows that carry no figures of their own: repeated headers, numbering, headings and notes."""

import numpy as np

from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.decisions import Verdicts
from sae_engine.importing.values.marker_words import (
    is_label,
    is_loose_numbering,
    is_marker,
    is_numbering,
    is_rule,
    is_year,
    opens_a_note,
)
from sae_engine.importing.values.number_spelling import is_number
from sae_engine.support import name_key

_FOOT_ROWS = 30
MOST_BREAKS = 20_000


def find_repeats(body: Body, head_rows: list[int], verdicts: Verdicts) -> None:
    """Titles and headers printed again on a later page, and the rules under them."""
    if len(body.headers) < 2:
        return
    head = body.cells(np.array(head_rows[-20:], np.int64)).values()
    known = {_signature(cells) for cells in head}
    hits = {head_rows[-1]} if head_rows else set()
    for cells in head:
        if words := [at for at in cells if is_label(cells[at])]:
            at = max(words, key=lambda at: (at in body.figures, at in body.numeric, len(cells[at])))
            key, fragment = name_key(cells[at]), max(cells[at].lower().split(), key=len)
            found = body.sheet.columns[at].containing([fragment])
            hits.update(row for row, text in found if name_key(text) == key)
    for at in [at for at in body.figures if is_year(body.headers[at])][:1]:
        column, year = body.sheet.columns[at], body.headers[at]
        hits.update(column.matching(year)[:MOST_BREAKS].tolist())
        if column.values is not None:
            hits.update(np.flatnonzero(column.values == int(year))[:MOST_BREAKS].tolist())
    nearby = np.add.outer(np.array(sorted(hits), np.int64), np.arange(-2, 4))
    rows = np.union1d(body.rows[np.isin(body.rows, nearby)], body.rows[:2])
    for row, cells in body.cells(rows).items():
        texts = list(cells.values())
        if _signature(cells) in known or _heads_figures(body, cells):
            verdicts.left_out[row] = "repeat"
        elif all(map(is_rule, texts)):
            verdicts.left_out[row] = "note"


def find_numbering(body: Body, verdicts: Verdicts) -> None:
    """Rows such as `(1) (2) (3)`: under a header, or wherever a number stands among names."""
    rows = verdicts.remaining(body.rows)
    under_header = np.union1d(rows[:1], rows[np.isin(rows - 1, list(verdicts.left_out))])
    suspects = under_header
    for at in [at for at in body.labels if at not in body.numeric][:1]:
        column = body.sheet.columns[at]
        stored = np.flatnonzero(column.filled & ~column.typed)
        numbered = np.union1d(column.matching(r"[(\[-]?\d\d?[)\].]?"), stored)[:MOST_BREAKS]
        suspects = np.union1d(suspects, rows[np.isin(rows, numbered)])
    for row, cells in body.cells(suspects).items():
        _judge_numbering(body, row, cells, verdicts, row in under_header)


def find_other_table(body: Body, verdicts: Verdicts) -> None:
    """A table of another shape further down, such as an abstract by district."""
    breaks = body.rows[1:][np.diff(body.rows) > 1][:MOST_BREAKS]
    starts = body.rows[np.isin(body.rows, np.add.outer(breaks, np.arange(3)))]
    names = {name_key(header) for header in body.headers.values()}
    for row, cells in body.cells(starts[starts < body.rows[-1]]).items():
        texts = list(cells.values())
        if row in verdicts.left_out or len(cells) < 2 or set(cells) >= set(body.usual):
            continue
        worded = all(is_label(text) and not is_marker(text) and ":" not in text for text in texts)
        if worded and not any(body.is_ordinary(at, text) for at, text in cells.items()):
            shared = sum(name_key(text) in names for text in texts)
            if shared >= 2 or (shared and set(cells) & set(body.numeric)):
                rest = body.rows[body.rows >= row].tolist()
                verdicts.left_out |= dict.fromkeys(rest, "other-table")
                return


def find_footnotes(body: Body, verdicts: Verdicts) -> None:
    """Notes, sources and signatures after the last unit."""
    rows = verdicts.remaining(body.rows)[1:][-_FOOT_ROWS:]
    pending: list[int] = []
    for row, cells in reversed(body.cells(rows).items()):
        texts = list(cells.values())
        sparse = len(cells) < len(body.usual) or (len(cells) == 1 and len(body.headers) > 1)
        sparse = sparse and not body.in_a_group(cells)
        if all(map(is_rule, texts)) or (sparse and opens_a_note(texts[0])):
            verdicts.left_out[row] = "note"
        elif sparse and _is_prose(body, cells):
            pending.append(row)
        else:
            return
        if row in verdicts.left_out or body.follows_blank(row):
            verdicts.left_out |= dict.fromkeys(pending, "note")
            pending.clear()


def _is_prose(body: Body, cells: dict[int, str]) -> bool:
    if any(at in body.figures and is_number(text) for at, text in cells.items()):
        return False
    misplaced = any(at in body.numeric and is_label(text) for at, text in cells.items())
    ordinary = any(body.is_ordinary(at, text) and is_label(text) for at, text in cells.items())
    wordy = any(
        len(text.split()) > 3 for at, text in cells.items() if len(cells) < 2 or at in body.usual
    )
    return not ordinary and (misplaced or wordy)


def _judge_numbering(
    body: Body, row: int, cells: dict[int, str], verdicts: Verdicts, expected: bool
) -> None:
    texts = list(cells.values())
    exact = is_numbering(texts)
    unlabelled = bool(body.expected) and cells.keys().isdisjoint(body.labels)
    if expected and unlabelled and (exact or is_loose_numbering(texts, longest_step=1)):
        verdicts.left_out[row] = "numbering"
        return
    over_figures = expected and exact and len(cells) > 2 and cells.keys() >= set(body.figures)
    if not (over_figures or len(cells) >= len(body.usual)) or not (
        exact or is_loose_numbering(texts)
    ):
        return
    among_words = sum(at not in body.numeric or len(body.samples[at]) < 2 for at in cells)
    partial = len(cells) < len(body.usual)
    if (
        partial
        or all(text[0] in "([" for text in texts)
        or among_words >= (1 if exact and expected else 2)
    ):
        verdicts.left_out[row] = "numbering"
    elif among_words and (exact or expected):
        verdicts.doubts[row] = "numbering"
    elif exact and len(cells) > 2:
        # Among nothing but numbers it is a unit, unless the real first unit has its number too.
        again = body.samples[min(cells)][1:2] == texts[:1] and min(cells) in body.naming
        (verdicts.left_out if again else verdicts.doubts)[row] = "numbering"


def _heads_figures(body: Body, cells: dict[int, str]) -> bool:
    """Whether a row repeats the headers of all the figures, however it words the others."""
    same = {at for at in cells if name_key(cells[at]) == name_key(body.headers.get(at, ""))}
    worded = any(is_label(cells[at]) for at in same)
    others = all(is_label(cells[at]) for at in cells.keys() - same)
    return len(body.figures) > 1 and same >= set(body.figures) and worded and others


def _signature(cells: dict[int, str]) -> tuple[tuple[int, str], ...]:
    return tuple((at, name_key(text)) for at, text in cells.items())
