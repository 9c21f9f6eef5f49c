"""The cells of a file as they stand, before anything is decided about their layout."""

import datetime
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import islice, zip_longest
from operator import iadd
from typing import Any, NamedTuple

import numpy as np

from sae_engine.importing.cells.column import BLOCK, BREAK, CellColumn, paced, pack
from sae_engine.importing.cells.limits import check_size
from sae_engine.importing.cells.notes import Note
from sae_engine.support import Floats, Ints, Watch, tr


class Merge(NamedTuple):
    """A range of merged cells, counted from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, eq=False)
class Sheet:
    """Columns of equal length that start at cell A1, and how they were got from the file."""

    columns: tuple[CellColumn, ...]
    merges: tuple[Merge, ...] = ()
    widths: Ints | None = None
    """In a text file, the number of fields on each line."""
    name: str | None = None
    sheet_names: tuple[str, ...] = ()
    separator: str | None = None
    encoding: str | None = None
    notes: tuple[Note, ...] = ()
    plain: bool = False
    """Whether the format guarantees one row of names and nothing but units below it."""
    headed: bool = False
    """Whether it guarantees only the row of names."""
    value_labels: tuple[tuple[int, tuple[tuple[str, float], ...]], ...] = ()
    """Positions, each with the labels that stand in that column and their codes."""
    descriptions: tuple[tuple[int, str], ...] = ()
    """Positions, each with what the file says that its variable is."""

    @property
    def height(self) -> int:
        """The number of rows."""
        return self.columns[0].length if self.columns else 0

    @cached_property
    def filled_counts(self) -> Ints:
        """How many cells of each row are not blank."""
        counts = np.zeros(self.height, np.int64)
        for column in self.columns:
            counts += column.filled
        return counts

    def shown(self, rows: Sequence[int] | Ints) -> list[tuple[str, ...]]:
        """What these rows show, without spaces at either end."""
        wanted = np.asarray(rows, np.int64)
        return list(zip(*(map(str.strip, c.shown(wanted)) for c in self.columns), strict=True))


def column_letter(position: int) -> str:
    """A spreadsheet's name for the column at this position from 0."""
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def cell_name(row: int, position: int) -> str:
    """A spreadsheet's name for a cell, such as `E4`."""
    return f"{column_letter(position)}{row + 1}"


def gather(
    rows: Iterable[Sequence[Any]], expected: int, watch: Watch, only_text: bool = False
) -> tuple[tuple[CellColumn, ...], Ints]:
    """Turn rows of any lengths into columns; also gives the length of each row."""
    blocks: list[dict[int, tuple[str, Floats | None]]] = []
    widths = [np.zeros(0, np.int64)]
    height, rest = 0, iter(rows)
    doing = tr("Reading rows")
    for batch in paced(iter(lambda: list(islice(rest, BLOCK)), [])):
        widths.append(np.fromiter(map(len, batch), np.int64, len(batch)))
        height += len(batch)
        width = max(len(blocks), int(widths[-1].max()))
        check_size(max(height, expected), width)
        blocks += [{} for _ in range(width - len(blocks))]
        for parts, cells in zip(blocks, _transposed(batch, widths[-1]), strict=False):
            parts[len(widths) - 2] = (pack(cells), None) if only_text else _split_kinds(cells)
        watch(min(height / max(expected, 1), 1), doing)
    return tuple(_joined(parts, height) for parts in blocks), np.concatenate(widths)


def _transposed(rows: list[Sequence[Any]], widths: Ints) -> Iterable[Sequence[Any]]:
    width = int(widths[0])
    if (widths != width).any():
        return zip_longest(*rows, fillvalue="")
    cells: list[Any] = reduce(iadd, rows, [])
    return (cells[position::width] for position in range(width))


def column_of(cells: Sequence[Any]) -> CellColumn:
    """A column from texts, numbers and dates."""
    starts = range(0, len(cells), BLOCK)
    parts = {start // BLOCK: _split_kinds(cells[start : start + BLOCK]) for start in starts}
    return _joined(parts, len(cells))


def _joined(parts: dict[int, tuple[str, Floats | None]], height: int) -> CellColumn:
    blocks, values = [], None
    for start in range(0, height, BLOCK):
        size = min(BLOCK, height - start)
        block, numbers = parts.get(start // BLOCK) or (BREAK * (size - 1), None)
        blocks.append(block)
        if numbers is not None:
            values = np.full(height, np.nan) if values is None else values
            values[start : start + size] = numbers
    return CellColumn(tuple(blocks), height, values)


def _split_kinds(cells: Sequence[Any]) -> tuple[str, Floats | None]:
    """A block's texts and its stored numbers."""
    kinds = set(map(type, cells))
    if kinds == {str}:
        return pack(cells), None
    if kinds <= {float, int}:
        values = np.array(cells, float)
        if not np.isinf(values).any():
            return BREAK * (len(cells) - 1), values
    numbers = [c if type(c) in (float, int) and not math.isinf(c) else np.nan for c in cells]
    texts = [cell if type(cell) is str else _text_of(cell) for cell in cells]
    return pack(texts), np.array(numbers, float)


def _text_of(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if cell is None or (type(cell) in (float, int) and not math.isinf(cell)):
        return ""
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime.date) else str(cell)
