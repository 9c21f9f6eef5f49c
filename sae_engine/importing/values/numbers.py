"""Reading a column as numbers: one decimal mark for all of it, and no guess at any word."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from sae_engine.importing.cells.column import BLOCK, Column, number_text, spread
from sae_engine.importing.cells.options import DECIMAL_MARKS
from sae_engine.importing.values.marker_words import is_marker
from sae_engine.importing.values.number_spelling import (
    is_number,
    read_number,
    read_numbers,
    undress,
)
from sae_engine.support.arrays import Flags, Floats
from sae_engine.support.names import name_key
from sae_engine.support.wording import counted, listing

SAMPLE = 500
_USUAL_CODES = (-9, -99, -999, -9999, -99999, -88, -888, -98, -998)
_LEADING_ZERO = re.compile(r"""\s*(?:'|=")?[0०]\d+"?\s*""")
_TELLING = re.compile(r"[.,](?!\d{3}(?!\d))|\d{4}[.,]|[.,]\d+[.,]|(?<!\d)0[.,]")


@dataclass(frozen=True, eq=False)
class NumberReading:
    """A column's numbers, and the cells that stand in their way."""

    values: Floats
    """NaN where a cell is blank, marked missing or bad."""
    bad: Flags
    words: dict[str, int]
    """Each text that is no number, with how often it stands; markers with a meaning too."""
    notes: tuple[str, ...]


def sample_of(column: Column) -> list[str]:
    """Some of the filled cells, from all over the column."""
    return column.shown(spread(np.flatnonzero(column.filled), SAMPLE))


def mostly_numbers(cells: Iterable[str]) -> bool:
    """Whether most cells are numbers, leaving aside blanks and the usual markers."""
    kinds = Counter(is_number(cell) for cell in cells if cell.strip() and not is_marker(cell))
    return kinds[True] > 0 and kinds[True] >= kinds[False]


def has_leading_zeros(cells: Iterable[str]) -> bool:
    """Whether any cell is a code such as `007`."""
    return any(_LEADING_ZERO.fullmatch(cell) and cell.strip().strip("0") for cell in cells)


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that more of the cells need than the other; None if they do not tell."""
    lead = sum(
        math.isnan(read_number(cell, ",")) - math.isnan(read_number(cell, ".")) for cell in cells
    )
    return "." if lead > 0 else "," if lead < 0 else None


def column_mark(column: Column) -> str | None:
    """The decimal mark that the column's own texts show, if any do."""
    mark = evident_mark(column.texts(spread(np.flatnonzero(column.typed), SAMPLE)))
    for block in column.blocks:
        if mark is None and ("." in block or "," in block) and _TELLING.search(block):
            mark = evident_mark(filter(_TELLING.search, block.split("\0")))
    return mark


def read_column(
    name: str, column: Column, mark: str, assumed: bool, markers: Mapping[str, str]
) -> NumberReading:
    """Read every cell with this decimal mark; `assumed` if the column does not itself show it."""
    values = read_numbers(column, mark)
    bad = column.typed & np.isnan(values)
    sample = column.texts(spread(np.flatnonzero(column.typed & ~bad), SAMPLE))
    notes = _two_way_note(name, sample, mark) if assumed else []
    notes += _sign_notes(name, sample)
    if column.values is not None and any("%" in block for block in column.blocks):
        # A spreadsheet stores 12% as 0.12, so a typed "12%" beside it has no one scale.
        typed = np.flatnonzero(column.typed)
        if (column.filled & ~column.typed).any():
            bad[typed[["%" in text for text in column.texts(typed)]]] = True
            values[bad] = np.nan
    meanings = {name_key(text): meaning for text, meaning in markers.items()}
    words: Counter[str] = Counter()
    doubtful = np.flatnonzero(bad | ~column.filled if "" in meanings else bad)
    for start in range(0, len(doubtful), BLOCK):
        rows = doubtful[start : start + BLOCK]
        texts = [text.strip() for text in column.texts(rows)]
        words.update(texts)
        if meanings:
            meant = np.array([meanings.get(name_key(text), "") for text in texts])
            values[rows[meant == "zero"]] = 0.0
            bad[rows[meant != ""]] = False
    notes += _apply_codes(name, values, meanings, words)
    for text, count in words.items() if meanings else ():
        if meaning := meanings.get(name_key(text)):
            what = f"“{text}”" if text else "a blank"
            notes.append(f"In “{name}”, {what} was read as {meaning} ({counted(count, 'cell')}).")
    values.flags.writeable = False
    return NumberReading(values, bad, dict(words), tuple(notes))


def _apply_codes(
    name: str, values: Floats, meanings: Mapping[str, str], words: Counter[str]
) -> list[str]:
    """Markers that are numbers, such as -999. One that only looks like a marker gets a note."""
    written = values.copy() if any(map(is_number, meanings)) else values
    for text, meaning in meanings.items():
        coded = written == read_number(text, ".")
        if coded.any():
            words[text] = int(coded.sum())
            values[coded] = 0.0 if meaning == "zero" else np.nan
    negative = values[values < 0]
    if len(negative) and negative[0] in _USUAL_CODES and (negative == negative[0]).all():
        text = number_text(float(negative[0]))
        words[text] = len(negative)
        return [
            f"In “{name}”, {text} ({counted(len(negative), 'cell')}) is the only negative value, "
            "and was read as a number. If it is a marker, say whether it means zero or missing."
        ]
    return []


def _two_way_note(name: str, sample: list[str], mark: str) -> list[str]:
    other = "," if mark == "." else "."
    for text in sample:
        taken, passed_over = read_number(text, mark), read_number(text, other)
        if taken != passed_over and not math.isnan(passed_over):
            return [
                f"“{name}” could be read two ways: {text.strip()} was taken as "
                f"{number_text(taken)}, not {number_text(passed_over)}. If that is wrong, "
                f"set the decimal mark to {DECIMAL_MARKS[other]}."
            ]
    return []


def _sign_notes(name: str, sample: list[str]) -> list[str]:
    notes = []
    units = sorted({parts[2] for parts in map(undress, sample) if parts and parts[2]})
    if units:
        example = " (12% is read as 12)" if "%" in units else ""
        notes.append(f"In “{name}”, numbers were read without {listing(units)}{example}.")
    if bracketed := [text.strip() for text in sample if "(" in text]:
        notes.append(f"In “{name}”, a number in brackets, such as {bracketed[0]}, is negative.")
    return notes
