"""One column of cells, packed so that millions of them take little memory."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from sae_engine.arrays import Flags, Floats, Ints

BLOCK = 4096
"""Cells are handled this many at a time, so that no step keeps the window's thread waiting."""
BREAK = "\0"


def number_text(value: float) -> str:
    """The shortest text that reads back as the number, without `.0` on a whole one."""
    return repr(value).removesuffix(".0")


def pack(cells: Sequence[str]) -> str:
    """One block of cells as a single string."""
    block = BREAK.join(cells)
    if block.count(BREAK) >= len(cells):
        return BREAK.join(cell.replace(BREAK, "") for cell in cells)
    return block


@dataclass(frozen=True, eq=False)
class Column:
    """Each cell is a text, or a number that the file stored as one, or blank."""

    blocks: tuple[str, ...]
    """The texts, `BLOCK` to a string, with `BREAK` between them; empty for a stored number."""
    length: int
    values: Floats | None = None
    """The stored numbers, NaN elsewhere; None if there are none."""

    @classmethod
    def of(cls, texts: Sequence[str], values: Floats | None = None) -> "Column":
        """Pack a list of texts."""
        blocks = (pack(texts[start : start + BLOCK]) for start in range(0, len(texts), BLOCK))
        return cls(tuple(blocks), len(texts), values)

    @cached_property
    def typed(self) -> Flags:
        """Which cells hold a text other than spaces."""
        typed = np.zeros(self.length, bool)
        for index, block in enumerate(self.blocks):
            if block.strip(BREAK):
                cells = list(map(str.strip, block.split(BREAK)))
                part = typed[index * BLOCK : (index + 1) * BLOCK]
                part[:] = all(cells) or list(map(bool, cells))
        return typed

    @cached_property
    def filled(self) -> Flags:
        """Which cells are not blank."""
        return self.typed if self.values is None else self.typed | ~np.isnan(self.values)

    def texts(self, rows: Ints) -> list[str]:
        """The texts in these rows; empty for a stored number."""
        found: list[str] = []
        for index, offsets in _by_block(rows):
            cells = self.blocks[index].split(BREAK)
            found += map(cells.__getitem__, offsets)
        return found

    def shown(self, rows: Ints) -> list[str]:
        """What these rows show: their text, or their stored number written out."""
        cells = self.texts(rows)
        if self.values is not None:
            values = self.values[rows]
            stored = np.flatnonzero(~np.isnan(values))
            for place, value in zip(stored.tolist(), values[stored].tolist(), strict=True):
                cells[place] = cells[place] or number_text(value)
        return cells

    def shown_blocks(self) -> Iterator[list[str]]:
        """What every cell shows, a block at a time."""
        for index, block in enumerate(self.blocks):
            rows = np.arange(index * BLOCK, min((index + 1) * BLOCK, self.length))
            yield block.split(BREAK) if self.values is None else self.shown(rows)

    def take(self, rows: Ints) -> "Column":
        """A column of these rows."""
        starts = range(0, len(rows), BLOCK)
        blocks = tuple(BREAK.join(self.texts(rows[start : start + BLOCK])) for start in starts)
        return Column(blocks, len(rows), None if self.values is None else self.values[rows])

    def with_texts(self, texts: Mapping[int, str]) -> "Column":
        """A copy in which these rows hold these texts."""
        blocks = list(self.blocks)
        for index, rows in groupby(sorted(texts), lambda row: row // BLOCK):
            cells = blocks[index].split(BREAK)
            for row in rows:
                cells[row % BLOCK] = texts[row]
            blocks[index] = pack(cells)
        values = None if self.values is None else self.values.copy()
        if values is not None:
            values[list(texts)] = np.nan
        return Column(tuple(blocks), self.length, values)

    def containing(self, fragments: Iterable[str]) -> Iterator[tuple[int, str]]:
        """The rows whose text holds one of these lower-case words, each with that text."""
        wanted = list(fragments)
        plain = [fragment for fragment in wanted if fragment.isascii()]
        for index, block in enumerate(self.blocks):
            lowered = block.lower()
            if lowered.isascii() and not lowered.islower():
                continue
            present = [word for word in (plain if lowered.isascii() else wanted) if word in lowered]
            if present:
                cells, small = block.split(BREAK), lowered.split(BREAK)
                hits = {at for word in present for at, cell in enumerate(small) if word in cell}
                yield from ((index * BLOCK + at, cells[at]) for at in sorted(hits))


def spread(rows: Ints, most: int) -> Ints:
    """At most so many of the rows, in a few runs from the first to the last."""
    if len(rows) <= most:
        return rows
    run = max(most // 10, 1)
    starts = np.linspace(0, len(rows) - run, most // run).astype(np.int64)
    return rows[(starts[:, None] + np.arange(run)).ravel()]


def _by_block(rows: Ints) -> Iterator[tuple[int, list[int]]]:
    if len(rows):
        for run in np.split(rows, np.flatnonzero(np.diff(rows // BLOCK)) + 1):
            yield int(run[0]) // BLOCK, (run % BLOCK).tolist()
