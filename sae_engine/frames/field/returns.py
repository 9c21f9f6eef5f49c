"""What the field reported of each unit, in any number of sheets, and the user's answers."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sae_engine.core.study import CROSSED, Answer, Study
from sae_engine.core.target import Target
from sae_engine.frames.answers import measured, without_codes
from sae_engine.frames.area_tables.joined import merged_labels
from sae_engine.frames.row_words import sheet_place
from sae_engine.frames.variables import settings_of
from sae_engine.importing.table import Table
from sae_engine.support import Flags, Floats, Ints, lazy, listing, name_key, tr


class Source(NamedTuple):
    """A table, and each unit's position in it: −1 where it has none."""

    table: Table
    rows: Ints

    @property
    def among(self) -> Flags:
        """The table's rows that hold a unit."""
        among = np.zeros(len(self.table), bool)
        among[self.rows[self.rows >= 0]] = True
        return among


class Returns:
    """The values of y for a list of units.

    A unit that is reported with different values has none until the user says which is right.
    `directory` is a table that names the units, where the sheets may not.
    """

    def __init__(
        self,
        study: Study,
        target: Target,
        sheets: Sequence[Source],
        directory: Source | None = None,
    ) -> None:
        self._columns, self._sheets = study.columns, sheets
        self._named_in = [directory, *sheets] if directory else list(sheets)
        self.notes: list[str] = []
        self._per_codes = settings_of(study.columns.per, study.variables.no_answer)
        self.variable, self.tables = target.y, [table for table, _ in sheets]
        values = measured(target, self.tables, [source.among for source in sheets])
        self._reported = np.array(
            [np.append(own, np.nan)[rows] for own, (_, rows) in zip(values, sheets, strict=True)]
        )
        if not target.counted:
            self.notes += [note for t in self.tables for note in t.column_notes(self.variable, "y")]
        self.bracketed = any(t.reading(self.variable, "y").bracketed for t in self.tables)
        least, greatest = np.fmin.reduce(self._reported), np.fmax.reduce(self._reported)
        self.came_back: Flags = ~np.isnan(least)
        self.disputed: Flags = greatest - least > 1e-9 * abs(greatest)
        self.y: Floats = np.where(self.disputed, np.nan, least)
        self.answered: dict[int, Answer] = {}
        own = [a for a in study.answers if name_key(a.variable) == name_key(target.y)]
        self.lapsed = [answer for answer in own if not self._apply(answer)]

    def numbers(self, column: str, setting: str) -> Floats:
        """Another column of the sheets, or of the directory if no sheet has it."""
        sources = [source for source in self._sheets if source.table.has(column)]
        return np.fmax.reduce(self._read(column, setting, sources or self._named_in[:1]))

    def listed(self, column: str) -> Floats:
        """A column of the directory."""
        table, rows = self._named_in[0]
        return table.reading(column).values[rows]

    def codes(self, column: str, setting: str) -> Ints:
        """Each unit's group in a column of names; −1 where it has none."""
        return self.labels(column, setting)[1]

    def labels(self, column: str, setting: str) -> tuple[tuple[str, ...], Ints]:
        """A column's names, and each unit's among them, from the first table that gives one."""
        sources = [source for source in self._named_in if source.table.has(column)]
        if CROSSED in column and not sources:
            (outer, first), (inner, rest) = (
                self.labels(part, setting) for part in column.split(CROSSED, 1)
            )
            given = (first >= 0) & (rest >= 0)
            pairs, crossed = np.unique((first * len(inner) + rest)[given], return_inverse=True)
            codes = np.full(len(given), -1)
            codes[given] = crossed
            return tuple(f"{outer[p // len(inner)]}, {inner[p % len(inner)]}" for p in pairs), codes
        return merged_labels(
            [(table.labels(column, setting), rows) for table, rows in sources or self._named_in[:1]]
        )

    def denominators(self) -> Floats | None:
        """The column that y is taken per. A unit that lacks it loses its y."""
        if not self._columns.per:
            return None
        values = without_codes(self.numbers(self._columns.per, "per"), self._per_codes)
        self.y[np.isnan(values)] = np.nan
        return values

    @property
    def headers(self) -> list[str]:
        """The columns of all the tables."""
        return list(dict.fromkeys(c for table, _ in self._named_in for c in table.columns))

    def reported(self, unit: int) -> tuple[float, ...]:
        """A unit's distinct values, in ascending order."""
        values = self._reported[:, unit]
        return tuple(np.unique(values[~np.isnan(values)]).tolist())

    def entries(self, unit: int) -> list[tuple[float, str]]:
        """Each value reported for a unit, with where it stands."""
        return [
            (value, sheet_place(table, [rows[unit]]))
            for (table, rows), value in zip(
                self._sheets, self._reported[:, unit].tolist(), strict=True
            )
            if not np.isnan(value)
        ]

    def place(self, units: Flags) -> str:
        """Where some units stand: in the sheets if they are there."""
        inside = np.any([rows[units] >= 0 for _, rows in self._sheets], axis=0).all()
        found = [
            (t, np.sort(rows[units & (rows >= 0)]))
            for t, rows in (self._sheets if inside else self._named_in[:1])
        ]
        return listing([sheet_place(t, rows) for t, rows in found if len(rows)])

    def key(self, unit: int) -> str:
        """What an answer knows a unit by, in every language: its id, or else its row."""
        if found := self.cell(self._columns.id, unit):
            return found
        row, table = self._row(unit)
        return f"row {row} of {table}" if table else f"row {row}"

    def name(self, unit: int) -> str:
        """What people call a unit."""
        if name := self.cell(self._name_column, unit):
            return name
        if key := self.cell(self._columns.id, unit):
            return f"{self._columns.id} {key}" if key[0].isdigit() else key[0].upper() + key[1:]
        row, table = self._row(unit)
        return tr("Row {row} of {table}" if table else "Row {row}", row=row, table=table)

    def cell(self, column: str, unit: int) -> str:
        """A unit's text in a column, from the first table that has it."""
        cells = (
            table.text(column)[rows[unit]].strip()
            for table, rows in self._named_in
            if rows[unit] >= 0 and table.has(column)
        )
        return next(filter(None, cells), "")

    def misnamed(self) -> dict[int, str]:
        """The units that a sheet calls otherwise than the directory does, if they are few."""
        column, found = self._name_column, {}
        for table, rows in (
            self._sheets if column and self._named_in[0].table not in self.tables else ()
        ):
            for unit in np.flatnonzero((rows >= 0) & ~np.isnan(self.y)).tolist() * table.has(
                column
            ):
                written = table.text(column)[rows[unit]].strip()
                if written and name_key(written) != name_key(self.cell(column, unit)):
                    found[unit] = written
        return found if 3 * len(found) < self.came_back.sum() else {}

    def counts(self) -> dict[str, int]:
        """How many values each sheet brought, by its name."""
        counts = Counter[str]()
        for (table, _), values in zip(self._sheets, self._reported, strict=True):
            counts[table.name] += int((~np.isnan(values)).sum())
        return dict(counts)

    @lazy
    def by_key(self) -> dict[str, int]:
        """The units that came back, by the `name_key` of their keys."""
        return {name_key(self.key(unit)): unit for unit in np.flatnonzero(self.came_back).tolist()}

    @lazy
    def _name_column(self) -> str:
        """Of the labels that are words, the one that tells most units apart; a code comes last."""
        table = self._named_in[0].table
        worded = [
            c
            for c in self._columns.labels
            if table.has(c) and table.type_of(c) in ("name", "category")
        ]
        names = {column: table.labels(column).names for column in worded}
        telling = [c for c in worded if len(names[c]) > self.came_back.sum() / 3]
        coded = {c for c in telling if all(re.search(r"\d", name) for name in names[c])}
        return max(telling, key=lambda c: (c not in coded, len(names[c])), default="")

    def _row(self, unit: int) -> tuple[int, str]:
        """A unit's row; and the name of its table, if there are several that it could be in."""
        table, rows = next(source for source in self._named_in if source.rows[unit] >= 0)
        several = len(self._sheets) > 1 and self._named_in[0] is self._sheets[0]
        return int(table.row_numbers[rows[unit]]), table.name if several else ""

    def _read(self, column: str, setting: str, sources: Sequence[Source]) -> Floats:
        values = np.full((len(sources), len(sources[0].rows)), np.nan)
        for own, source in zip(values, sources, strict=True):
            table, rows = source
            own[:] = np.append(table.numbers(column, setting, source.among), np.nan)[rows]
            self.notes += table.column_notes(column, setting)
        return values

    def _apply(self, answer: Answer) -> bool:
        unit = self.by_key.get(name_key(answer.unit))
        if unit is None or answer.reported != self.reported(unit):
            return False
        if answer.verdict != "right":
            self.y[unit] = answer.value if answer.verdict == "corrected" else np.nan
        self.answered[unit], self.disputed[unit] = answer, False
        return True
