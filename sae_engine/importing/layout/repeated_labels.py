"""Labels that are written once for several rows: merges, ditto marks, headings and blanks."""

import re
from collections.abc import Sequence

import numpy as np

from sae_engine.importing.cells.notes import Listed, Note
from sae_engine.importing.cells.sheet import cell_name
from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.group_headings import heading_text
from sae_engine.importing.values.marker_words import DITTO
from sae_engine.support import Ints, later, name_key, tidy


def group_headings(body: Body, rows: Sequence[int]) -> tuple[str, tuple[tuple[int, str], ...]]:
    """A name for the column that headings make, and each one's row and text."""
    cells = body.cells(np.array(rows, np.int64))
    texts = [tidy(heading_text(found)) for found in cells.values()]
    parts = [text.partition(":") for text in texts]
    if len({name_key(part[0]) for part in parts}) == 1 and all(part[2] for part in parts):
        values = [part[2].lstrip("- ") for part in parts]
        return parts[0][0].strip(), tuple(zip(rows, values, strict=True))
    return "Group heading", tuple(zip(rows, texts, strict=True))


def ditto_marks(body: Body) -> tuple[tuple[int, str], ...]:
    """Each column of words that has ditto marks in it, with each mark as it is typed."""
    marks: list[tuple[int, str]] = []
    for at in body.headers:
        column = body.sheet.columns[at]
        sampled = any(re.fullmatch(DITTO, cell) for cell in body.samples[at])
        if sampled or at not in body.numeric:  # among figures, a stray one is refused anyway
            rows = column.matching(DITTO)
            cells = map(str.strip, column.texts(rows[rows > body.rows[0]]))
            marks += [(at, cell) for cell in dict.fromkeys(cells)]
    return tuple(marks)


def filling_notes(
    body: Body,
    names: dict[int, str],
    chosen: Sequence[int],
    dittos: Sequence[tuple[int, str]],
) -> list[Note]:
    """What was carried down."""
    notes = []
    merged: dict[int, list[str]] = {}
    for merge in sorted(body.sheet.merges):
        if merge.bottom > merge.top >= body.rows[0] and merge.left in names:
            merged.setdefault(merge.left, []).append(cell_name(merge.top, merge.left))
    for at, cells in merged.items():
        text = later(
            "In “{name}”, each merged cell was read for every row that it covers ({cells})."
        )
        if at in body.figures:
            text = later(
                "In “{name}”, each merged cell was read for every row that it covers ({cells}). "
                "A figure counts once for each of those rows."
            )
        notes.append(Note(text, name=names[at], cells=Listed(cells, 4)))
    for at, mark in dittos:
        if at in names:
            text = later("In “{name}”, {mark} was read as the same as the cell above.")
            notes.append(Note(text, name=names[at], mark=mark))
    for at, name in names.items():
        if at in chosen:
            text = later("In “{name}”, each blank was read as the same as the cell above.")
            notes.append(Note(text, name=name))
    return notes


def written_once(body: Body, position: int, rows: Ints) -> bool:
    """Whether a column's labels look as if each also held for the blank rows under it."""
    if position in body.numeric or not len(rows):
        return False
    filled, cells = body.filled(position)[rows], body.samples[position]
    return bool(filled[0]) and filled.mean() <= 0.5 and 1 < len(cells) == len(set(cells))


def fill_down_advice(name: str) -> Note:
    """What to do about such a column."""
    text = later(
        "“{name}” is mostly blank. If each name there also holds for the rows under it, "
        "choose to fill that column down."
    )
    return Note(text, name=name)
