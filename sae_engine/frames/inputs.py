"""The tables of a study."""

from collections.abc import Sequence
from dataclasses import dataclass

from sae_engine.importing.table import Table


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

    def header(self, column: str) -> str:
        """A column's name as its file spells it, or as typed if no file has it."""
        return next((table.find(column) for table in self.tables if table.has(column)), column)
