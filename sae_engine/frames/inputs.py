"""The tables of a study."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sae_engine.core.study import Study
from sae_engine.importing.layout.asked_rows import SUMS
from sae_engine.importing.table import Table
from sae_engine.importing.values.labels import read_labels
from sae_engine.support import name_key


@dataclass(frozen=True, eq=False)
class Inputs:
    """The tables that a study reads."""

    table: Table
    sample: Table | None = None
    """Estimate: the sampled units, when they are not in the main table."""
    more_samples: tuple[Table, ...] = ()
    """The sheets of further teams."""

    @classmethod
    def of(cls, tables: Sequence[Table]) -> "Inputs":
        """The inputs whose `tables` are these."""
        return cls(tables[0], tables[1] if len(tables) > 1 else None, tuple(tables[2:]))

    @property
    def samples(self) -> list[Table]:
        """Every table of sampled units."""
        return [] if self.sample is None else [self.sample, *self.more_samples]

    @property
    def y_tables(self) -> list[Table]:
        """Where y is to be found: the samples, or else the main table."""
        return self.samples or [self.table]

    @property
    def tables(self) -> list[Table]:
        """Every table, the main one first."""
        return [self.table, *self.samples]

    @property
    def headers(self) -> list[str]:
        """The columns of all the tables."""
        return list(dict.fromkeys(name for table in self.tables for name in table.columns))

    def described(self, column: str) -> str:
        """A column's name, with what its file says that it is."""
        header = self.header(column)
        labels = (table.description(header) for table in self.tables if header in table.columns)
        return f"{header} ({label})" if (label := next(labels, "")) else header

    def header(self, column: str) -> str:
        """A column's name as its file spells it, or as typed if no file has it."""
        return next((table.find(column) for table in self.tables if table.has(column)), column)


def with_asked_rows(study: Study, inputs: Inputs) -> Inputs:
    """The inputs, with the rows that the study asks for as units, whatever they look like."""
    table, asked = inputs.table, study.domains.keep
    layout = table.layout
    at_stake = layout.levels or any(why in SUMS for _, why in layout.left_out + layout.doubts)
    if asked == table.options.asked or not (at_stake or table.options.asked):
        return inputs
    return replace(inputs, table=table.reread(replace(table.options, asked=asked)))


def values_to_ask_for(table: Table, column: str) -> tuple[str, ...]:
    """A column's values; and then those that stand only in rows of totals or of another level."""
    names, index = table.labels(column).names, table.columns.index(table.find(column))
    rows = [row for row, why in table.layout.left_out if why in (*SUMS, "level")]
    if not rows or index >= len(table.layout.positions):
        return names
    cells = table.sheet.columns[table.layout.positions[index]].take(np.array(rows))
    known = set(map(name_key, names))
    return (*names, *(n for n in read_labels(column, cells).names if name_key(n) not in known))
