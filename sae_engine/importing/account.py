"""Telling the user how a file was read, and what stands in the way."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from sae_engine.arrays import Ints
from sae_engine.importing.formats.decoding import encoding_name
from sae_engine.importing.layout import DOUBTS, REASONS, Layout, Remark
from sae_engine.importing.names import near_matches, tidy
from sae_engine.importing.options import DECIMAL_MARKS, SEPARATORS, ImportOptions, row_spans
from sae_engine.importing.sheet import Sheet, cell_name
from sae_engine.importing.spelling import is_number
from sae_engine.importing.words import is_label, names_a_summary
from sae_engine.problems import InputError, counted, listing

if TYPE_CHECKING:
    from sae_engine.importing.table import Table

_MOST_LISTED = 20


def quoted(text: str, most: int = 40) -> str:
    """A user's text for a sentence, cut short if it is long."""
    text = tidy(text)
    return f"“{text if len(text) <= most else text[: most - 1] + '…'}”"


def settings(sheet: Sheet, layout: Layout, options: ImportOptions) -> tuple[tuple[str, str], ...]:
    """The settings that apply to this kind of file, in words."""
    separator = sheet.separator
    markers = [f"{quoted(text)} is {meaning}" for text, meaning in dict(options.markers).items()]
    found = {
        "Sheet": sheet.name,
        "Header row": _spans(layout.header_rows),
        "Separator": separator and SEPARATORS.get(separator, separator),
        "Encoding": sheet.encoding and encoding_name(sheet.encoding),
        "Decimal mark": DECIMAL_MARKS[layout.decimal],
        "Rows left out": _spans(remark.row for remark in layout.left_out),
        "Rows kept by choice": options.keep and _spans(row - 1 for row in options.keep),
        "Markers": "; ".join(markers),
        "Filled down": listing(options.fill_down),
        "Layout": layout.grid and "a grid of counts",
    }
    return tuple((setting, str(value)) for setting, value in found.items() if value)


def row_notes(sheet: Sheet, left_out: Sequence[Remark], doubts: Sequence[Remark]) -> list[str]:
    """A sentence for each reason why rows were left out, or kept in doubt."""
    notes = [
        f"Left out ({REASONS[reason]}): {_rows(sheet, rows)}."
        for reason, rows in _by_reason(left_out).items()
    ]
    return notes + [
        f"Kept, but please check ({DOUBTS[reason].removeprefix('is ')}): {_rows(sheet, rows)}. "
        "Leave out any row that is not a unit."
        for reason, rows in _by_reason(doubts).items()
    ]


def row_captions(sheet: Sheet, rows: Sequence[int]) -> list[str]:
    """The cell that best tells each row apart: a word for total, a name, or else a number."""
    filled = ([cell for cell in cells if cell] for cells in sheet.shown(rows))
    return [max(cells, key=_telling, default="") for cells in filled]


def missing_column(name: str, file: str, columns: Sequence[str], setting: str) -> InputError:
    """The error for a name that is no header."""
    near = " or ".join(map(quoted, near_matches(name, columns)))
    return InputError(
        "missing-column",
        f"There is no column {quoted(name)} in {file}. "
        + (f"Did you mean {near}? " if near else "")
        + f"Its columns are {listing([quoted(column) for column in columns], _MOST_LISTED)}.",
        setting,
    )


def bad_numbers(table: "Table", header: str, bad: Ints, setting: str) -> InputError:
    """The error that lists the cells of a column that are not numbers, with the cure for each."""
    layout, rows = table.layout, table.row_numbers[bad]
    if shifted := [str(row) for row in rows[np.isin(rows - 1, layout.overlong)]]:
        message = (
            f"{'Row' if len(shifted) == 1 else 'Rows'} {listing(shifted)} of {table.name}: there "
            f"are more cells than headers, so the numbers in {quoted(header)} may have slipped. "
            "Put quotation marks round any name or number that has the separator in it, "
            "add any header that is missing, or leave those rows out."
        )
        return InputError("bad-numbers", message, setting)
    texts = [text.strip() for text in table.cells(header).shown(bad[:_MOST_LISTED])]
    index, places = table.columns.index(header), []
    for at, row, text in zip(bad.tolist(), rows[:_MOST_LISTED].tolist(), texts, strict=False):
        spot = at % len(layout.positions) if layout.grid else index
        named = (layout.grid or table.sheet.name) and spot < len(layout.positions)
        cell = f" (cell {cell_name(row - 1, layout.positions[spot])})" if named else ""
        places.append(f"row {row}{cell} {quoted(text)}")
    if len(bad) > len(texts):
        places.append(f"{len(bad) - len(texts):,} more")
    count = counted(len(bad), "cell that is not a number", "cells that are not numbers")
    cures = " ".join(dict.fromkeys(map(_cure, texts)))
    message = f"Column {quoted(header)} has {count}: {listing(places, len(places))}. {cures}"
    return InputError("bad-numbers", message, setting)


def _telling(cell: str) -> tuple[bool, bool]:
    return names_a_summary(cell), is_label(cell)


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


def _spans(rows: Iterable[int]) -> str:
    return listing(row_spans(row + 1 for row in rows), 50) or "none"


def _by_reason(remarks: Sequence[Remark]) -> dict[str, list[int]]:
    grouped = defaultdict(list)
    for row, reason in remarks:
        grouped[reason].append(row)
    return grouped


def _rows(sheet: Sheet, rows: list[int]) -> str:
    if len(rows) > _MOST_LISTED:
        return f"{len(rows):,} rows, numbered {_spans(rows)}"
    pairs = zip(rows, row_captions(sheet, rows), strict=True)
    return listing([f"row {row + 1} {quoted(text)}" for row, text in pairs], _MOST_LISTED)
