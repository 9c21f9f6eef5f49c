"""One column of cells, packed so that millions of them take little memory."""

import re
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, groupby, islice, pairwise
from typing import TypeVar

import numpy as np

from sae_engine.support import Flags, Floats, Ints
from sae_engine.support.arrays import run_starts

BLOCK = 4096
"""Cells are handled this many at a time, so that no step keeps the window's thread waiting."""
BREAK = "\0"
_STINT, _REST = 0.02, 0.0005
_MAY_BEGIN_A_SPACE = np.isin(np.arange(256), [*range(1, 33), 0xC2, 0xE1, 0xE2, 0xE3])

Step = TypeVar("Step")


def paced(steps: Iterable[Step]) -> Iterator[Step]:
    """The same steps with a brief rest now and then.

    Numpy frees the interpreter's lock for instants too short for the window's thread to wake,
    and each of them restarts that thread's wait.
    """
    rested = time.perf_counter()
    for step in steps:
        yield step
        if time.perf_counter() - rested > _STINT:
            time.sleep(_REST)
            rested = time.perf_counter()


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
class CellColumn:
    """Each cell is a text, or a number that the file stored as one, or blank."""

    blocks: tuple[str, ...]
    """The texts, `BLOCK` to a string, with `BREAK` between them; empty for a stored number."""
    length: int
    values: Floats | None = None
    """The stored numbers, NaN elsewhere; None if there are none."""

    @classmethod
    def of(cls, texts: Sequence[str], values: Floats | None = None) -> "CellColumn":
        """Pack a list of texts."""
        blocks = (pack(texts[start : start + BLOCK]) for start in range(0, len(texts), BLOCK))
        return cls(tuple(blocks), len(texts), values)

    @cached_property
    def typed(self) -> Flags:
        """Which cells hold a text other than spaces."""
        typed = np.zeros(self.length, bool)
        for index, block in paced(enumerate(self.blocks)):
            typed[index * BLOCK : (index + 1) * BLOCK] = _typed(block)
        return typed

    @cached_property
    def filled(self) -> Flags:
        """Which cells are not blank."""
        return self.typed if self.values is None else self.typed | ~np.isnan(self.values)

    def texts(self, rows: Ints) -> list[str]:
        """The texts in these rows; empty for a stored number."""
        return list(chain.from_iterable(self._pieces(rows)))

    def _pieces(self, rows: Ints) -> Iterator[Iterable[str]]:
        blocks = rows // BLOCK
        ends = [*np.flatnonzero(run_starts(blocks)), len(rows)]
        for start, end in paced(pairwise(ends)):
            offsets = (rows[start:end] % BLOCK).tolist()
            cells = self.blocks[blocks[start]].split(BREAK, max(offsets) + 1)
            yield map(cells.__getitem__, offsets)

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
        for index, block in paced(enumerate(self.blocks)):
            rows = np.arange(index * BLOCK, min((index + 1) * BLOCK, self.length))
            yield block.split(BREAK) if self.values is None else self.shown(rows)

    def take(self, rows: Ints) -> "CellColumn":
        """A column of these rows."""
        cells = chain.from_iterable(self._pieces(rows))
        blocks = tuple(BREAK.join(islice(cells, BLOCK)) for _ in range(0, len(rows), BLOCK))
        return CellColumn(blocks, len(rows), None if self.values is None else self.values[rows])

    def with_texts(self, texts: Mapping[int, str]) -> "CellColumn":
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
        return CellColumn(tuple(blocks), self.length, values)

    def matching(self, pattern: str) -> Ints:
        """The rows whose whole text matches a regular expression, but for spaces around it."""
        whole = re.compile(f"{BREAK} *(?:{pattern}) *(?={BREAK})")
        rows = []
        for index, block in enumerate(self.blocks):
            wrapped, row, seen = f"{BREAK}{block}{BREAK}", index * BLOCK, 0
            for found in whole.finditer(wrapped):
                row, seen = row + wrapped.count(BREAK, seen, found.start()), found.start()
                rows.append(row)
        return np.array(rows, np.int64)

    def containing(self, fragments: Iterable[str]) -> Iterator[tuple[int, str]]:
        """The rows whose text holds one of these lower-case words, each with that text."""
        wanted = list(fragments)
        plain = [fragment for fragment in wanted if fragment.isascii()]
        for index, block in enumerate(self.blocks):
            lowered = block.lower()
            if lowered.isascii() and lowered == block.upper():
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


def _typed(block: str) -> Flags:
    """A cell's first byte tells whether it is blank, unless that byte could begin a space."""
    data = np.frombuffer(f"{BREAK}{block}{BREAK}".encode("utf-8", "replace"), np.uint8)
    firsts = data[np.flatnonzero(data == 0)[:-1] + 1]
    if _MAY_BEGIN_A_SPACE[firsts].any():
        return np.array([bool(cell.strip()) for cell in block.split(BREAK)])
    return firsts > 0
