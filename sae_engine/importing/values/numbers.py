"""Reading a column as numbers: one decimal mark for all of it, and no guess at any word."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from sae_engine.importing.cells.column import BLOCK, CellColumn, number_text, spread
from sae_engine.importing.cells.notes import Note, in_words
from sae_engine.importing.values.marker_words import is_marker
from sae_engine.importing.values.number_notes import (
    ANY_NEGATIVE,
    code_note,
    marker_note,
    sign_notes,
    two_way_note,
)
from sae_engine.importing.values.number_spelling import (
    is_number,
    read_number,
    read_numbers,
)
from sae_engine.support import name_key
from sae_engine.support.arrays import Flags, Floats, seldom_negative

SAMPLE = 500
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
    remarks: tuple[Note, ...]
    doubted: Flags
    """Negatives that are few, or in brackets, and of which the user has not said what they are."""
    bracketed: bool = False
    """Whether any of those is in brackets."""

    @property
    def notes(self) -> tuple[str, ...]:
        """How the numbers were read, in words."""
        return in_words(self.remarks)


def sample_of(column: CellColumn) -> list[str]:
    """Some of the filled cells, from all over the column."""
    return column.shown(spread(np.flatnonzero(column.filled), SAMPLE))


def mostly_numbers(cells: Iterable[str]) -> bool:
    """Whether most cells are numbers, leaving aside blanks and the usual markers."""
    counts = Counter(cells)
    kinds, unseen = {True: 0, False: 0}, counts.total()
    for cell, count in counts.items():
        if abs(kinds[True] - kinds[False]) > unseen:  # The rest cannot turn the vote.
            break
        unseen -= count
        if cell.strip() and not is_marker(cell):
            kinds[is_number(cell)] += count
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


def column_mark(column: CellColumn) -> str | None:
    """The decimal mark that the column's own texts show, if any do."""
    mark = evident_mark(column.texts(spread(np.flatnonzero(column.typed), SAMPLE)))
    for block in column.blocks:
        if mark is None and ("." in block or "," in block) and _TELLING.search(block):
            mark = evident_mark(filter(_TELLING.search, block.split("\0")))
    return mark


def read_column(
    name: str, column: CellColumn, mark: str, assumed: bool, markers: Mapping[str, str]
) -> NumberReading:
    """Read every cell with this decimal mark; `assumed` if the column does not itself show it."""
    values = read_numbers(column, mark)
    bad = column.typed & np.isnan(values)
    sample = column.texts(spread(np.flatnonzero(column.typed & ~bad), SAMPLE))
    notes = two_way_note(name, sample, mark) if assumed else []
    notes += sign_notes(name, sample)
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
    # Offices put brackets round shares and provisional figures too, however many they are.
    bracketed = bool(doubted.any() and doubted[_bracketed(column)].any())
    if doubted.any() and not bracketed:
        doubted &= seldom_negative(values[~np.isnan(values)])
    if doubted.any():
        text = (
            number_text(float(values[doubted][0])) if np.ptp(values[doubted]) == 0 else ANY_NEGATIVE
        )
        words[text] = count = int(doubted.sum())
        notes.append(code_note(name, text, count))
    for text, count in words.items() if meanings else ():
        if meaning := meanings.get(name_key(text)):
            notes.append(marker_note(name, text, meaning, count))
    values.flags.writeable = False
    return NumberReading(values, bad, dict(words), tuple(notes), doubted, bracketed)


def _apply_codes(values: Floats, meanings: Mapping[str, str], words: Counter[str]) -> Flags:
    """Markers that are numbers, such as -999. Returns the negatives that may be more of them."""
    written, unsaid = values.copy() if meanings else values, values < 0
    for text, meaning in meanings.items():
        coded = written < 0 if text == ANY_NEGATIVE else written == read_number(text, ".")
        if coded.any():
            words[text], unsaid = int(coded.sum()), unsaid & ~coded
            if meaning != "number":
                values[coded] = 0.0 if meaning == "zero" else np.nan
    return unsaid


def _bracketed(column: CellColumn) -> list[int]:
    return column.matching(r"\([^\0]*").tolist() if any("(" in b for b in column.blocks) else []
