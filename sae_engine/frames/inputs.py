"""The tables of a study."""

from dataclasses import dataclass

from sae_engine.importing.table import Table


@dataclass(frozen=True, eq=False)
class Inputs:
    """The tables that a study reads."""

    table: Table
    sample: Table | None = None
    """Estimate: the sampled units, when they are not in the main table."""

    @property
    def tables(self) -> list[Table]:
        """Every table, the main one first."""
        return [table for table in (self.table, self.sample) if table is not None]

    def header(self, column: str) -> str:
        """A column's name as its file spells it, or as typed if no file has it."""
        return next((table.find(column) for table in self.tables if table.has(column)), column)
