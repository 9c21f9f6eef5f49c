"""The main table with the columns of its tables of areas, read like any other table."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sae_engine.frames.area_tables.pairing import AreaMatch
from sae_engine.importing import Table
from sae_engine.importing.cells.column import CellColumn
from sae_engine.importing.values.column_types import ColumnType
from sae_engine.importing.values.labels import Labels
from sae_engine.importing.values.numbers import NumberReading
from sae_engine.support import Flags, Floats, InputError, Ints, name_key, natural_key, sentences


class Part(NamedTuple):
    """A column of a file, and for each joined row its cell there: −1 where it has none."""

    table: Table
    header: str
    rows: Ints
    pooled: Ints | None = None
    """For each row of the file, the one into whose number its own goes."""
    summed: bool = False
    """Whether pooled numbers are added up, and not averaged."""

    def numbers(self) -> Floats:
        """A number for each row of the file."""
        values = self.table.reading(self.header).values
        if self.pooled is None:
            return values
        counts = 1 if self.summed else np.bincount(self.pooled, minlength=len(values)).clip(min=1)
        return np.bincount(self.pooled, values, len(values)) / counts


@dataclass(frozen=True, eq=False, repr=False)
class JoinedTable(Table):
    """The main table's rows come first; then any areas that only a table of areas has.

    A cell comes from the first of its column's parts that has one, and is parsed in its own file.
    """

    parts: dict[str, tuple[Part, ...]] = field(default_factory=dict)
    homes: tuple[Part, ...] = ()
    """Where each row itself stands: in the main table, or else in a table of areas."""
    matches: tuple[AreaMatch, ...] = ()

    @property
    def main(self) -> Table:
        """The main table by itself."""
        return self.homes[0].table

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.parts)

    @cached_property
    def row_numbers(self) -> Ints:
        return _gathered(self.homes, [part.table.row_numbers for part in self.homes], 0)

    @property
    def notes(self) -> tuple[str, ...]:
        tables = (match.table for match in self.matches)
        return (*self.main.notes, *(f"{t.name}: {note}" for t in tables for note in t.notes))

    def origins(self, name: str) -> Ints:
        """For each row, the one in its own table that a joined column's cell comes from."""
        return self.parts[self.find(name)][0].rows

    def find(self, name: str, setting: str = "file") -> str:
        if name in self.parts:
            return name
        return self.main.find(name) if self.main.has(name) else super().find(name, setting)

    def numbers(self, name: str, setting: str = "file", rows: Flags | None = None) -> Floats:
        header = self.find(name, setting)
        part = self.parts[header][0]
        wanted = np.zeros(len(part.table) + 1, bool)
        wanted[part.rows if rows is None else part.rows[rows]] = True
        wanted = wanted[:-1] if part.pooled is None else wanted[part.pooled]
        try:
            part.table.numbers(part.header, setting, wanted)
        except InputError as error:
            if part.table is self.main:
                raise
            message = sentences(f"{part.table.name}:", error.problem.message)
            raise InputError(error.problem.name, message, setting) from None
        return self.reading(header).values.copy()

    def type_of(self, name: str, setting: str = "file") -> ColumnType:
        table, header, *_ = self.parts[self.find(name, setting)][0]
        return table.type_of(header)

    def is_numeric(self, name: str) -> bool:
        part = self.parts[self.find(name)][0] if self.has(name) else None
        return part is not None and part.table.is_numeric(part.header)

    def value_labels(self, header: str) -> dict[str, float]:
        table, own, *_ = self.parts[header][0]
        return table.value_labels(own)

    def description(self, header: str) -> str:
        table, own, *_ = self.parts[header][0]
        return table.description(own)

    def stored_as(self, header: str) -> dict[str, str]:
        table, own, *_ = self.parts[header][0]
        return table.stored_as(own)

    def cells(self, header: str) -> CellColumn:
        if len(self) == len(self.main) and header in self.main.columns:
            return self.main.cells(header)
        return self._once("cells", header, lambda _: CellColumn.of(self.text(header).tolist()))

    def _text(self, header: str) -> NDArray[np.object_]:
        parts = self.parts[header]
        return _gathered(parts, [part.table.text(part.header) for part in parts], "")

    def _labels(self, header: str) -> Labels:
        every = [(part.table.labels(part.header), part.rows) for part in self.parts[header]]
        names, codes = merged_labels(every)
        return Labels(codes, names, every[0][0].remarks)

    def _reading(self, header: str) -> NumberReading:
        parts = self.parts[header]
        own = parts[0].table.reading(parts[0].header)
        return replace(
            own,
            values=_gathered(parts, [part.numbers() for part in parts], np.nan),
            bad=_gathered(parts[:1], [own.bad], False),
            doubted=_gathered(parts[:1], [own.doubted], False),
        )


def _gathered(parts: Sequence[Part], values: Sequence[NDArray[Any]], blank: object) -> NDArray[Any]:
    found = np.full(len(parts[0].rows), blank, values[0].dtype)
    for part, own in reversed([*zip(parts, values, strict=True)]):
        found[part.rows >= 0] = own[part.rows[part.rows >= 0]]
    return found


def merged_labels(every: Sequence[tuple[Labels, Ints]]) -> tuple[tuple[str, ...], Ints]:
    """Names from some rows of several columns, each row's from the first column that has one."""
    picked = [np.append(labels.codes, -1)[rows] for labels, rows in every]
    if len(every) == 1:
        return every[0][0].names, picked[0]
    spelling, taken = dict[str, str](), np.zeros(len(picked[0]), bool)
    for (labels, _), own in zip(every, picked, strict=True):
        own[taken] = -1
        taken |= own >= 0
        for at in np.unique(own[own >= 0]).tolist():
            spelling.setdefault(name_key(labels.names[at]), labels.names[at])
    names = tuple(sorted(spelling.values(), key=natural_key))
    code = {name_key(name): at for at, name in enumerate(names)}
    codes = (
        np.array([*(code.get(name_key(name), -1) for name in labels.names), -1])[own]
        for (labels, _), own in zip(every, picked, strict=True)
    )
    return names, np.maximum.reduce([*codes])


def is_joined(table: Table, column: str) -> bool:
    """Whether a column comes from a table of areas."""
    return isinstance(table, JoinedTable) and table.has(column) and not table.main.has(column)


def matches_of(table: Table) -> tuple[AreaMatch, ...]:
    """How each table of areas met the main table."""
    return table.matches if isinstance(table, JoinedTable) else ()


def unjoined(table: Table) -> Table:
    """The main table as its file has it."""
    return table.main if isinstance(table, JoinedTable) else table


def traced(table: Table, column: str, positions: Ints) -> tuple[Table, Ints]:
    """The file in which some rows' cells of a column stand, or else the rows; and their places."""
    if not isinstance(table, JoinedTable):
        return table, positions
    parts = (*(table.parts[table.find(column)] if table.has(column) else ()), *table.homes)
    found = ((part.table, part.rows[positions]) for part in parts)
    return next((own, np.unique(rows[rows >= 0])) for own, rows in found if (rows >= 0).any())
