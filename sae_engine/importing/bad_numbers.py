"""The message for cells that should be numbers and are not."""

import numpy as np

from sae_engine.importing.cells.notes import Listed, Note, refusal
from sae_engine.importing.cells.sheet import Sheet, cell_name
from sae_engine.importing.layout.decisions import (
    SheetLayout,
    body_column,
    unit_rows,
)
from sae_engine.importing.values.number_spelling import is_number
from sae_engine.support import InputError, Ints, later, quoted

_MOST_LISTED = 20


def bad_numbers(
    file: str, sheet: Sheet, layout: SheetLayout, header: str, bad: Ints, setting: str
) -> InputError:
    """The error that lists the cells of a column that are not numbers, with the cure for each."""
    rows, index = unit_rows(layout)[bad] + 1, layout.names.index(header)
    if shifted := rows[np.isin(rows - 1, layout.overlong)].tolist():
        note = Note.counted(
            len(shifted),
            "Row {rows} of {file}: there are more cells than headers, so {column} may have "
            "slipped. Put quotation marks round any cell with the separator in it, add any "
            "missing header, or leave the row out.",
            "Rows {rows} of {file}: there are more cells than headers, so {column} may have "
            "slipped. Put quotation marks round any cell with the separator in it, add any "
            "missing header, or leave those rows out.",
            rows=Listed([*map(str, shifted[:10])], count=len(shifted)),
            file=file,
            column=quoted(header),
        )
        return refusal("bad-numbers", note, setting)
    texts = [text.strip() for text in body_column(sheet, layout, index).shown(bad[:_MOST_LISTED])]
    places = []
    for at, row, text in zip(bad.tolist(), rows[:_MOST_LISTED].tolist(), texts, strict=False):
        spot = at % len(layout.positions) if layout.grid else index
        named = (layout.grid or sheet.name) and spot < len(layout.positions)
        cell = cell_name(row - 1, layout.positions[spot]) if named else ""
        place = later("row {row} (cell {cell}) {text}") if named else later("row {row} {text}")
        places.append(Note(place, row=str(row), cell=cell, text=quoted(text)))
    note = Note.counted(
        len(bad),
        "Column {column} has {count:,} cell that is not a number: {places}.",
        "Column {column} has {count:,} cells that are not numbers: {places}.",
        column=quoted(header),
        places=Listed(places, _MOST_LISTED, len(bad)),
        cure=Note(_cure(texts[0])),
    )
    return refusal("bad-numbers", note, setting)


def _cure(text: str) -> str:
    if text.startswith(("=", "#")):
        return later(
            "Open the file in Excel or LibreOffice, let it calculate, mend any formula that "
            "fails, and save it."
        )
    if is_number(text):
        return later("Write all its numbers the same way, or set the decimal mark.")
    return later(
        "Correct any typing mistake in the file; for a marker such as “Nil” or “-”, "
        "say whether it means zero or missing; or leave those rows out."
    )
