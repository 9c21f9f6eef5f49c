"""The tables of a study."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sae_engine.core.study import Study
from sae_engine.importing.table import Table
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
    def tables(self) -> list[Table]:
        """Every table, the main one first."""
        return [self.table, *self.samples]

    @property
    def headers(self) -> list[str]:
        """The columns of all the tables."""
        return list(dict.fromkeys(name for table in self.tables for name in table.columns))

    def header(self, column: str) -> str:
        """A column's name as its file spells it, or as typed if no file has it."""
        return next((table.find(column) for table in self.tables if table.has(column)), column)


def with_asked_rows(study: Study, inputs: Inputs) -> Inputs:
    """The inputs, with the rows that the study asks for as units, whatever they look like."""
    table, asked = inputs.table, {name_key(name): own for name, own in study.domains.keep}
    if not asked:
        return inputs
    mixed = {
        each.column: asked[key]
        for each in table.layout.levels
        if (key := name_key(each.column)) in asked
    }
    if mixed:
        table = table.reread(replace(table.options, units=(*table.options.units, *mixed.items())))
    totals = [row for row, reason in table.layout.left_out if reason in ("total", "sum")]
    wanted = []
    for name, position in zip(table.columns, table.layout.positions, strict=False):
        if totals and name_key(name) in asked:
            lacking = {*map(name_key, asked[name_key(name)])} - {
                *map(name_key, table.labels(name).names)
            }
            cells = zip(totals, table.sheet.shown(totals), strict=True)
            wanted += [row + 1 for row, own in cells if name_key(own[position]) in lacking]
    if wanted:
        table = table.reread(replace(table.options, keep=(*table.options.keep, *wanted)))
    return inputs if table is inputs.table else replace(inputs, table=table)
