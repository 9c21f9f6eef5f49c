"""The tables of a study."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import PurePath

import numpy as np

from sae_engine.core.findings import Findings
from sae_engine.core.study import Study
from sae_engine.importing.layout.asked_rows import SUMS
from sae_engine.importing.table import Table
from sae_engine.importing.values.labels import read_labels
from sae_engine.support import lazy, name_key


@dataclass(frozen=True, eq=False)
class PastSeason:
    """What is kept of a season that is over. Its values are also a column of the list."""

    columns: tuple[str, ...]
    returns: tuple[Table, ...]
    published: tuple[Findings, ...]
    """One for each of the columns."""


@dataclass(frozen=True, eq=False)
class Inputs:
    """The tables that a study reads."""

    table: Table
    sample: Table | None = None
    """Estimate: the sampled units, when they are not in the main table."""
    more_samples: tuple[Table, ...] = ()
    """The sheets of further teams."""
    areas: tuple[Table, ...] = ()
    """Tables with a row for each area, whose columns join the main table's."""
    past: tuple[PastSeason, ...] = ()

    def with_tables(self, tables: Sequence[Table]) -> "Inputs":
        """The inputs whose `tables` are these."""
        sample = tables[1] if len(tables) > 1 else None
        return replace(self, table=tables[0], sample=sample, more_samples=tuple(tables[2:]))

    def with_files(self, files: Sequence[Table]) -> "Inputs":
        """The inputs in which these take the places of `files`, one for one."""
        count = len(self.tables)
        return replace(self.with_tables(files[:count]), areas=tuple(files[count:]))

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
        """The main table, and then the samples."""
        return [self.table, *self.samples]

    @property
    def files(self) -> list[Table]:
        """Those, and then the tables of areas."""
        return [*self.tables, *self.areas]

    @lazy
    def added(self) -> dict[str, tuple[Table, str]]:
        """The columns that the tables of areas bring, each with its table and its header there.

        Names under a header that is there already bring nothing. Numbers take their file's name.
        """
        found, taken = {}, {name_key(name) for table in self.tables for name in table.columns}
        for table in self.areas:
            for header in table.columns:
                name = header
                if name_key(header) in taken and table.type_of(header) == "number":
                    name = f"{PurePath(table.name).stem}: {header}"
                if name_key(name) not in taken:
                    found[name] = table, header
                    taken.add(name_key(name))
        return found

    @property
    def headers(self) -> list[str]:
        """The columns of all the tables."""
        own = (name for table in self.tables for name in table.columns)
        return list(dict.fromkeys([*own, *self.added]))

    def home(self, column: str) -> tuple[Table, str] | None:
        """The first table that has a column, and its header there."""
        own = ((table, table.find(column)) for table in self.tables if table.has(column))
        return next(own, None) or self.added.get(self.header(column))

    def described(self, column: str) -> str:
        """A column's name, with what its file says that it is."""
        header, home = self.header(column), self.home(column)
        return f"{header} ({label})" if home and (label := home[0].description(home[1])) else header

    def header(self, column: str) -> str:
        """A column's name as its file spells it, or as typed if no file has it."""
        own = (table.find(column) for table in self.tables if table.has(column))
        added = (name for name in self.added if name_key(name) == name_key(column))
        return next(chain(own, added), column)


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
