"""The message for cells that should be numbers and are not."""

import numpy as np

from sae_engine.importing.cells.sheet import Sheet, cell_name
from sae_engine.importing.layout.decisions import (
    Layout,
    body_column,
    unit_rows,
)
from sae_engine.importing.values.number_spelling import is_number
from sae_engine.support.arrays import Ints
from sae_engine.support.problems import InputError
from sae_engine.support.wording import counted, listing, quoted

_MOST_LISTED = 20


def bad_numbers(
    file: str, sheet: Sheet, layout: Layout, header: str, bad: Ints, setting: str
) -> InputError:
    """The error that lists the cells of a column that are not numbers, with the cure for each."""
    rows, index = unit_rows(layout)[bad] + 1, layout.names.index(header)
    if shifted := [str(row) for row in rows[np.isin(rows - 1, layout.overlong)]]:
        message = (
            f"{'Row' if len(shifted) == 1 else 'Rows'} {listing(shifted)} of {file}: there "
            f"are more cells than headers, so the numbers in {quoted(header)} may have slipped. "
            "Put quotation marks round any name or number that has the separator in it, "
            "add any header that is missing, or leave those rows out."
        )
        return InputError("bad-numbers", message, setting)
    texts = [text.strip() for text in body_column(sheet, layout, index).shown(bad[:_MOST_LISTED])]
    places = []
    for at, row, text in zip(bad.tolist(), rows[:_MOST_LISTED].tolist(), texts, strict=False):
        spot = at % len(layout.positions) if layout.grid else index
        named = (layout.grid or sheet.name) and spot < len(layout.positions)
        cell = f" (cell {cell_name(row - 1, layout.positions[spot])})" if named else ""
        places.append(f"row {row}{cell} {quoted(text)}")
    if len(bad) > len(texts):
        places.append(f"{len(bad) - len(texts):,} more")
    count = counted(len(bad), "cell that is not a number", "cells that are not numbers")
    cures = " ".join(dict.fromkeys(map(_cure, texts)))
    message = f"Column {quoted(header)} has {count}: {listing(places, len(places))}. {cures}"
    return InputError("bad-numbers", message, setting)


def _cure(text: str) -> str:
    if text.startswith("="):
        return (
            "A formula that was never calculated has no value: open the file in Excel or "
            "LibreOffice, let it calculate, and save it."
        )
    if text.startswith("#"):
        return "An error value comes from a formula that failed: mend it in the spreadsheet."
    if is_number(text):
        return (
            "A number written unlike the rest of its column is not guessed at: write them all "
            "the same way, or set the decimal mark."
        )
    return (
        "Correct any typing mistake in the file; for a marker such as “Nil” or “-”, "
        "say whether it means zero or missing; or leave those rows out."
    )
