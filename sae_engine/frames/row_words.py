"""Rows of a table, named for a sentence."""

from collections.abc import Sequence

from sae_engine.importing import Table
from sae_engine.support import Ints, listing, tr, tr_count


def sheet_rows(table: Table, positions: Sequence[int] | Ints, most: int = 10) -> str:
    """Rows of a table, by the sheet's own numbers: `rows 4 and 9`."""
    numbers = table.row_numbers[positions].tolist()
    return tr_count("row {numbers}", "rows {numbers}", len(numbers), numbers=listing(numbers, most))


def sheet_place(table: Table, positions: Sequence[int] | Ints) -> str:
    """The same, with the table's name: `rows 4 and 9 of wheat.xlsx`."""
    return tr("{rows} of {table}", rows=sheet_rows(table, positions), table=table.name)


def left_out_note(table: Table, count: int, reason: str) -> str:
    """The note on some rows that are not used."""
    return tr_count(
        "{count:,} row of {table} left out: {reason}.",
        "{count:,} rows of {table} left out: {reason}.",
        count,
        table=table.name,
        reason=reason,
    )
