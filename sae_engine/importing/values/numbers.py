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
from sae_engine.support.arrays import Flags, Floats, seldom_negative
from sae_engine.support.names import name_key
from sae_engine.support.wording import counted, listing

SAMPLE = 500
ANY_NEGATIVE = "negative"
"""As a marker, it stands for every negative number."""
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
    doubted: Flags
    """A few negatives among positive values, of which the user has not said what they are."""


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
            bad[rows[(meant == "zero") | (meant == "missing")]] = False
    doubted = _apply_codes(values, meanings, words)
    if doubted.any():
        text = (
            number_text(float(values[doubted][0])) if np.ptp(values[doubted]) == 0 else ANY_NEGATIVE
        )
        words[text] = count = int(doubted.sum())
        notes.append(
            f"“{name}” is {text} in {counted(count, 'cell')}, among values that are otherwise 0 or "
            f"more. That may be a code: say whether “{text}” means zero, missing or a real number."
        )
    for text, count in words.items() if meanings else ():
        if meaning := meanings.get(name_key(text)):
            what = f"“{text}”" if text else "a blank"
            notes.append(f"In “{name}”, {what} was read as {meaning} ({counted(count, 'cell')}).")
    values.flags.writeable = False
    return NumberReading(values, bad, dict(words), tuple(notes), doubted)


def _apply_codes(values: Floats, meanings: Mapping[str, str], words: Counter[str]) -> Flags:
    """Markers that are numbers, such as -999. Returns the negatives that may be more of them."""
    written, unsaid = values.copy() if meanings else values, values < 0
    for text, meaning in meanings.items():
        coded = written < 0 if text == ANY_NEGATIVE else written == read_number(text, ".")
        if coded.any():
            words[text], unsaid = int(coded.sum()), unsaid & ~coded
            if meaning != "number":
                values[coded] = 0.0 if meaning == "zero" else np.nan
    return unsaid & (unsaid.any() and seldom_negative(values[~np.isnan(values)]))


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
