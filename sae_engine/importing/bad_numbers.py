"""The message for cells that should be numbers and are not."""

import numpy as np

from sae_engine.importing.cells.sheet import Sheet, cell_name
from sae_engine.importing.layout.decisions import (
    SheetLayout,
    body_column,
    unit_rows,
)
from sae_engine.importing.values.number_spelling import is_number
from sae_engine.support import InputError, Ints, later, listing, quoted, tr, tr_count

_MOST_LISTED = 20


def bad_numbers(
    file: str, sheet: Sheet, layout: SheetLayout, header: str, bad: Ints, setting: str
) -> InputError:
    """The error that lists the cells of a column that are not numbers, with the cure for each."""
    rows, index = unit_rows(layout)[bad] + 1, layout.names.index(header)
    if shifted := [str(row) for row in rows[np.isin(rows - 1, layout.overlong)]]:
        message = tr_count(
            "Row {rows} of {file}: there are more cells than headers, so the numbers in {column} "
            "may have slipped. Put quotation marks round any name or number that has the "
            "separator in it, add any header that is missing, or leave those rows out.",
            "Rows {rows} of {file}: there are more cells than headers, so the numbers in {column} "
            "may have slipped. Put quotation marks round any name or number that has the "
            "separator in it, add any header that is missing, or leave those rows out.",
            len(shifted),
            rows=listing(shifted),
            file=file,
            column=quoted(header),
        )
        return InputError("bad-numbers", message, setting)
    texts = [text.strip() for text in body_column(sheet, layout, index).shown(bad[:_MOST_LISTED])]
    places = []
    for at, row, text in zip(bad.tolist(), rows[:_MOST_LISTED].tolist(), texts, strict=False):
        spot = at % len(layout.positions) if layout.grid else index
        named = (layout.grid or sheet.name) and spot < len(layout.positions)
        cell = cell_name(row - 1, layout.positions[spot]) if named else ""
        place = later("row {row} (cell {cell}) {text}") if named else later("row {row} {text}")
        places.append(tr(place, row=row, cell=cell, text=quoted(text)))
    if len(bad) > len(texts):
        places.append(tr("{count:,} more", count=len(bad) - len(texts)))
    cures = " ".join(dict.fromkeys(map(_cure, texts)))
    message = tr_count(
        "Column {column} has {count:,} cell that is not a number: {places}.",
        "Column {column} has {count:,} cells that are not numbers: {places}.",
        len(bad),
        column=quoted(header),
        places=listing(places, len(places)),
    )
    return InputError("bad-numbers", f"{message} {cures}", setting)


def _cure(text: str) -> str:
    if text.startswith("="):
        return tr(
            "A formula that was never calculated has no value: open the file in Excel or "
            "LibreOffice, let it calculate, and save it."
        )
    if text.startswith("#"):
        return tr("An error value comes from a formula that failed: mend it in the spreadsheet.")
    if is_number(text):
        return tr(
            "A number written unlike the rest of its column is not guessed at: write them all "
            "the same way, or set the decimal mark."
        )
    return tr(
        "Correct any typing mistake in the file; for a marker such as “Nil” or “-”, "
        "say whether it means zero or missing; or leave those rows out."
    )
