"""Rows that head a group of units, such as `Circle: Keru`."""

import re
from collections.abc import Iterable

import numpy as np

from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.decisions import Verdicts
from sae_engine.importing.layout.rows_without_figures import MOST_BREAKS
from sae_engine.importing.values.marker_words import (
    is_group_word,
    is_label,
    is_marker,
    is_rule,
    names_a_group,
    names_a_summary,
    opens_a_note,
)
from sae_engine.importing.values.number_spelling import is_number
from sae_engine.support import Ints, name_key

_FIRST_FEW = 4
_ENUMERATOR = re.compile(r"\(?(?:[A-Za-z]|[IVX]+|\d\d?)[.)]?")


def find_headings(body: Body, verdicts: Verdicts) -> None:
    """Rows with one text and nothing else: a group's heading, a note, or a unit without data."""
    rows = verdicts.remaining(body.rows)
    if body.mostly_lone or len(body.usual) < 2:
        return _find_keyed(body, rows, verdicts)
    lone = {}
    for row, cells in _short_rows(body, rows[body.sheet.filled_counts[rows] <= 2].tolist()):
        at, text = min(cells), heading_text(cells)
        if not (is_number(text) or (is_marker(text) and not is_rule(text))):
            lone[row] = at, text
    spanning = {merge.top for merge in body.sheet.merges if merge.right > merge.left}
    units = rows[~np.isin(rows, list(lone))]
    after_a_break = {row for row in lone if body.follows_blank(row) or row - 1 in verdicts.left_out}
    headed = len(lone) > 1 and int(rows[0]) in lone
    regular = headed and after_a_break.issuperset(list(lone)[1:_FIRST_FEW])
    for row, (at, text) in lone.items():
        last, wide = not len(units) or row > units[-1], len(body.usual) > 2
        sentence = len(text.split()) > (3 if last else 5)
        misplaced = at in body.numeric and is_label(text) and at == min(body.headers)
        group = not last and names_a_group(text) and not is_group_word(text)  # Mandal is a place.
        signs = (
            group,
            any(other != at for other in body.expected),  # A unit would have those labels too.
            row in after_a_break or (headed and not last),
            regular and not last,
        )
        no_name = row in spanning or misplaced or ":" in text or sentence
        if is_rule(text) or opens_a_note(text):
            verdicts.left_out[row] = "note"
        elif body.is_ordinary(at, text) and row not in spanning:
            continue
        elif no_name or (sum(signs) > 1 and (wide or group)):
            note = last or sentence or names_a_summary(text)
            verdicts.left_out[row] = "note" if note else "heading"
        elif wide or row in after_a_break:
            verdicts.doubts[row] = "heading"


def find_first_heading(body: Body, head_rows: list[int], verdicts: Verdicts) -> None:
    """Where each group has a header under its heading, the first heading looked like a title."""
    later = [row for row, reason in verdicts.left_out.items() if reason == "heading"]
    units = verdicts.remaining(body.rows)
    titles = [row for row in head_rows if row in verdicts.left_out][-3:]
    if not (later and titles and len(units)) or min(later) < units[0]:
        return
    second = min(later)
    cells = body.cells(np.array([*titles, second], np.int64))
    key, colon, _ = heading_text(cells[second]).partition(":")
    repeats = (verdicts.left_out.get(second + step) == "repeat" for step in (1, 2))
    if colon:
        alike = [row for row in titles if _key(heading_text(cells[row])) == name_key(key)]
    else:
        alike = [row for row in titles[-1:] if cells[row].keys() == cells[second].keys()]
        alike = alike if any(repeats) else []
    verdicts.left_out |= dict.fromkeys(alike[-1:], "heading")


def heading_text(cells: dict[int, str]) -> str:
    """A row's words, as `Circle: Keru` also where two cells hold them, or a letter goes before."""
    first, *rest = cells.values()
    if len(rest) != 1:
        return " ".join(cells.values())
    if is_group_word(first) and not first.endswith(":"):
        return f"{first}: {rest[0]}"
    if _ENUMERATOR.fullmatch(first) and is_group_word(_key(rest[0])):
        return rest[0]
    return f"{first} {rest[0]}"


def _key(text: str) -> str:
    key, colon, _ = text.partition(":")
    return name_key(key) if colon else ""


def _find_keyed(body: Body, rows: Ints, verdicts: Verdicts) -> None:
    """Where most units are a name alone, only the form `Circle: Keru` tells a heading."""
    column = body.sheet.columns[min(body.headers)]
    keyed = [row for row, text in column.containing([":"]) if is_group_word(_key(text))]
    lone = rows[np.isin(rows, keyed) & (body.sheet.filled_counts[rows] == 1)]
    if len(lone) < len(rows) / 2:
        verdicts.left_out |= dict.fromkeys(lone.tolist(), "heading")


def _short_rows(body: Body, rows: list[int]) -> Iterable[tuple[int, dict[int, str]]]:
    """Those of the rows that hold one cell, or a pair such as `Circle:` and `Keru`."""
    counts = body.sheet.filled_counts
    wanted = [row for row in rows if counts[row] == 1 or len(body.usual) > 2]
    if len(wanted) > MOST_BREAKS:
        wanted = [row for row in wanted if counts[row] == 1]
    for row, cells in body.cells(np.array(wanted, np.int64)).items():
        # `Mandal` beside its own circle is a unit.
        grouped = max(cells) in body.labels and max(cells) not in body.naming
        keyed = not grouped and is_group_word(_key(heading_text(cells)))
        if len(cells) == 1 or cells[min(cells)].endswith(":") or keyed:
            yield row, cells
