"""The rows of several sample files, read as one list."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.frames.field.joining import unique_ids
from sae_engine.frames.field.returns import Source
from sae_engine.frames.row_words import sheet_place
from sae_engine.frames.rows import Rows
from sae_engine.importing.table import Table
from sae_engine.support import Flags, Floats, InputError, name_key, natural_key, tr


class SampleRows:
    """Each file keeps its own notes, decimal marks and row numbers."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self.parts = [Rows(table) for table in tables]

    def __len__(self) -> int:
        return sum(map(len, self.parts))

    @property
    def notes(self) -> list[str]:
        return [note for part in self.parts for note in part.notes]

    def sources(self) -> list[Source]:
        """Where each row in use stands."""
        sources = [Source(part.table, np.full(len(self), -1)) for part in self.parts]
        for part, source, own in zip(self.parts, sources, self._slices(), strict=True):
            source.rows[own] = part.positions
        return sources

    def numbers(self, column: str, setting: str) -> Floats:
        """A column of numbers, NaN where blank."""
        return np.concatenate([part.numbers(column, setting) for part in self.parts])

    def partition(self, column: str, setting: str) -> Partition:
        """A column of names, none of them blank."""
        found = [part.partition(column, setting) for part in self.parts]
        if len(found) == 1:
            return found[0]
        spelling = {name_key(name): name for each in reversed(found) for name in each.names}
        names = tuple(sorted(spelling.values(), key=natural_key))
        code = {name_key(name): place for place, name in enumerate(names)}
        codes = [np.array([code[name_key(n)] for n in each.names])[each.codes] for each in found]
        return Partition(names, np.concatenate(codes))

    def refuse(self, wrong: Flags, column: str, setting: str, fault: str) -> None:
        """Stop if any row is wrong."""
        for part, own in zip(self.parts, self._slices(), strict=True):
            part.refuse(wrong[own], column, setting, fault)

    def require_unique(self, column: str) -> None:
        """Stop if two rows, in one file or in two, have the same id."""
        seen: dict[str, Table] = {}
        for part in self.parts:
            own = unique_ids(part.table, [column], part.positions, "sample")
            if twice := [key for key in own if key in seen]:
                place = sheet_place(part.table, [own[key] for key in twice])
                message = tr(
                    "The ids in {place} are in {table} too. Keep each unit in one file.",
                    place=place,
                    table=seen[twice[0]].name,
                )
                raise InputError("duplicate-ids", message, "sample")
            seen |= dict.fromkeys(own, part.table)

    def _slices(self) -> list[slice]:
        ends = np.cumsum([0, *map(len, self.parts)]).tolist()
        return [slice(start, end) for start, end in pairwise(ends)]
