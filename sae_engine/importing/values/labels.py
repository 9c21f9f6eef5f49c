"""Reading a column as names or codes."""

import heapq
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from sae_engine.importing.cells.column import BLOCK, CellColumn
from sae_engine.importing.cells.notes import Listed, Note, in_words
from sae_engine.support import Ints, later, lazy
from sae_engine.support.names import look_alikes, name_key, natural_key, tidy

_ALSO_WRITTEN = later("{name} (also written {others})")


@dataclass(frozen=True, eq=False)
class Labels:
    """Each row's name, as a position among the distinct names."""

    codes: Ints
    """-1 where the cell is blank."""
    names: tuple[str, ...]
    """In natural order."""
    remarks: tuple[Note, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        """Which spellings were merged, in words."""
        return in_words(self.remarks)

    @lazy
    def look_alikes(self) -> list[tuple[str, str]]:
        """Pairs of names that may be one name spelt two ways."""
        return look_alikes(self.names)


def read_labels(header: str, column: CellColumn) -> Labels:
    """Merge spellings that differ in case or spacing, under the commonest of them."""
    places: dict[str, int] = {}
    spelled = np.empty(column.length, np.int64)
    for index, cells in enumerate(column.shown_blocks()):
        for cell in dict.fromkeys(cells):
            places.setdefault(cell, len(places))
        spelled[index * BLOCK : (index + 1) * BLOCK] = list(map(places.__getitem__, cells))
    counts = np.bincount(spelled, minlength=len(places)).tolist()
    spellings: dict[str, tuple[str, ...]] = {}
    for cell in places:
        if key := name_key(cell):
            spellings[key] = (*spellings.get(key, ()), cell)

    def commonest(cells: tuple[str, ...]) -> str:
        if len(cells) == 1:
            return tidy(cells[0])
        votes: dict[str, int] = defaultdict(int)
        for cell in cells:
            votes[tidy(cell)] += counts[places[cell]]
        return max(votes, key=votes.__getitem__)

    families = {commonest(cells): cells for cells in spellings.values()}
    names = _in_natural_order(list(families))
    code_of = np.full(len(places), -1, np.int64)
    merged = []
    for code, name in enumerate(names):
        for cell in families[name]:
            code_of[places[cell]] = code
        if len(families[name]) > 1:
            others = [f"“{cell}”" for cell in families[name] if cell != name]
            merged.append(Note(_ALSO_WRITTEN, name=name, others=Listed(others, 4)))
    codes = code_of[spelled]
    codes.flags.writeable = False
    text = later("In “{name}”, names that differ only in case or spacing were merged: {names}.")
    cure = Note(later("If they differ, choose to keep its spellings apart."))
    notes = (Note(text, name=header, names=Listed(merged), cure=cure),) if merged else ()
    return Labels(codes, names, notes)


def _in_natural_order(names: list[str]) -> tuple[str, ...]:
    """Sorted a block at a time, since one long sort would hold up every other thread."""
    starts = range(0, len(names), BLOCK)
    runs = [sorted(map(natural_key, names[start : start + BLOCK])) for start in starts]
    return tuple(name for _, name in heapq.merge(*runs))
