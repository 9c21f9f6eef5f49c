"""What kind of value a column holds."""

from typing import Literal

from sae_engine.importing.cells.column import Column
from sae_engine.importing.values.numbers import has_leading_zeros, mostly_numbers, sample_of

ColumnType = Literal["number", "code", "name"]
"""A `code` is made of digits, and is no quantity: `007`."""


def column_type(cells: Column) -> ColumnType:
    """The type that most of a column's cells show."""
    sample = sample_of(cells)
    if not mostly_numbers(sample):
        return "name"
    return "code" if has_leading_zeros(sample) else "number"
