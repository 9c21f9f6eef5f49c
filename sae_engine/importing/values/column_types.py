"""What kind of value a column holds."""

import re
from typing import Literal

from sae_engine.importing.cells.column import CellColumn
from sae_engine.importing.values.numbers import has_leading_zeros, mostly_numbers, sample_of
from sae_engine.support import name_key
from sae_engine.support.vocabulary import any_of, terms, words_of

ColumnType = Literal["number", "category", "yes-no", "code", "name"]
"""A `code` is made of digits, and is no quantity: `007`."""

YES, NO, UNANSWERED = terms("yes"), terms("no"), terms("blank")
_MOST_CATEGORIES = 20
_ENDS_AS_CODE = re.compile(f"(^| ){any_of('code', 'serial')}$")


def spelling_type(cells: CellColumn) -> ColumnType:
    """`number`, `code` or `name`, by how most of a column's cells are written."""
    sample = sample_of(cells)
    if not mostly_numbers(sample):
        return "name"
    return "code" if has_leading_zeros(sample) else "number"


def column_type(header: str, cells: CellColumn) -> ColumnType:
    """What a column stands for, judged by its header and by cells from all over it."""
    spelling, sample = spelling_type(cells), sample_of(cells)
    words = set(map(name_key, sample)) - UNANSWERED
    if spelling == "number" and all(word.isdecimal() for word in words):
        if _ENDS_AS_CODE.search(" ".join(words_of(header))) or re.search(r"(?i) no\.?$", header):
            return "code"
        return "yes-no" if words == {"0", "1"} else "category" if words == {"1", "2"} else "number"
    if spelling != "name":
        return spelling
    if words and words <= YES | NO:
        return "yes-no"
    return "category" if 0 < len(words) <= min(len(sample) / 2, _MOST_CATEGORIES) else "name"
