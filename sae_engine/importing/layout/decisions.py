"""Where the table stands on its sheet: every decision, as plain data."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sae_engine.importing.cells.column import CellColumn
from sae_engine.importing.cells.notes import Note
from sae_engine.importing.cells.options import ImportOptions
from sae_engine.importing.cells.sheet import Sheet, column_of
from sae_engine.support import Ints, later

GRID_COLUMNS = ("row", "column", "count")

REASONS = {
    "title": later("above the header"),
    "numbering": later("column numbering"),
    "repeat": later("repeated header or title"),
    "heading": later("group heading"),
    "total": later("total or subtotal"),
    "sum": later("adds up other rows"),
    "level": later("another level of the same figures"),
    "companion": later("goes with a total"),
    "note": later("note or ruled line"),
    "other-table": later("part of another table"),
    "chosen": later("your choice"),
}
"""Why a row is left out."""
DOUBTS = {
    "total": later("is named like a total"),
    "sum": later("may be the sum of other rows"),
    "unnamed": later("has figures but no name"),
    "after-total": later("follows a total and lacks a label"),
    "uncoded": later("is the only one without a code"),
    "heading": later("may be a heading or a note"),
    "numbering": later("may be column numbering"),
    "short": later("has fewer cells than the header"),
}
"""Why a row that is kept deserves a look; each goes on from "it"."""


class Remark(NamedTuple):
    """A row, counted from 0, with a key of `REASONS` or of `DOUBTS`."""

    row: int
    reason: str


class MixedLevel(NamedTuple):
    """A column whose values are levels, such as Total, Rural and Urban."""

    column: str
    values: tuple[str, ...]
    finest: tuple[str, ...]
    units: tuple[str, ...]
    """Those whose rows are taken as the units."""


@dataclass
class Verdicts:
    """What has been found about rows so far."""

    left_out: dict[int, str] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)

    def remaining(self, rows: Ints) -> Ints:
        """Those of the rows that are not left out."""
        return rows[~np.isin(rows, list(self.left_out))] if self.left_out else rows

    def leave_out(self, rows: Ints | list[int], reason: str) -> None:
        """Take these rows from the units, for one of `REASONS`."""
        self.left_out |= dict.fromkeys(np.asarray(rows).tolist(), reason)

    def doubt(self, rows: Ints | list[int], reason: str) -> None:
        """Ask for a look at these rows, for one of `DOUBTS`, unless they have one already."""
        self.doubts = dict.fromkeys(np.asarray(rows).tolist(), reason) | self.doubts

    def overrule(self, options: ImportOptions, rows: Ints) -> None:
        """Apply the user's choices on these rows. A doubtful heading, left out, is a heading."""
        for row in rows[np.isin(rows + 1, options.keep)].tolist():
            self.left_out.pop(row, None)
            self.doubts.pop(row, None)
        for row in rows[np.isin(rows + 1, options.leave_out)].tolist():
            self.left_out.setdefault(
                row, "heading" if self.doubts.get(row) == "heading" else "chosen"
            )

    def remarks(self) -> tuple[tuple[Remark, ...], tuple[Remark, ...]]:
        """The rows left out and the rows kept in doubt, each in order."""
        left_out = tuple(map(Remark._make, sorted(self.left_out.items())))
        doubts = (pair for pair in sorted(self.doubts.items()) if pair[0] not in self.left_out)
        return left_out, tuple(map(Remark._make, doubts))


@dataclass(frozen=True, eq=False)
class SheetLayout:
    """Rows and positions count from 0."""

    names: tuple[str, ...]
    positions: tuple[int, ...]
    """The sheet's column for each name; for a grid, the columns that it covers."""
    rows: Ints
    """The rows that are units."""
    header_rows: tuple[int, ...] = ()
    left_out: tuple[Remark, ...] = ()
    doubts: tuple[Remark, ...] = ()
    headings: tuple[tuple[int, str], ...] = ()
    """Group headings and their rows. They make one more column, after those of the sheet."""
    filled_down: tuple[int, ...] = ()
    dittos: tuple[tuple[int, str], ...] = ()
    """Positions, each with a text that means there the same as the cell above."""
    overlong: tuple[int, ...] = ()
    """Lines of a text file with more cells than the header, whose numbers cannot be trusted."""
    decimal: str = "."
    """For columns that do not show their own."""
    marks: dict[str, str | None] = field(default_factory=dict)
    """The mark that each column showed when the table was stored."""
    grid: bool = False
    notes: tuple[Note, ...] = ()
    written_once: tuple[str, ...] = ()
    """The columns that may want filling down."""
    levels: tuple[MixedLevel, ...] = ()


def unit_rows(layout: SheetLayout) -> Ints:
    """The sheet's row for each row of the table."""
    return np.repeat(layout.rows, len(layout.positions)) if layout.grid else layout.rows


def body_column(sheet: Sheet, layout: SheetLayout, index: int) -> CellColumn:
    """One column of the table, cut from the sheet."""
    if layout.grid:
        return _grid_column(sheet, layout, index)
    if index == len(layout.positions):
        starts, texts = zip(*layout.headings, strict=True)
        return CellColumn.of(["", *texts]).take(np.searchsorted(starts, layout.rows))
    position = layout.positions[index]
    return sheet.columns[position].take(origin_rows(sheet, layout, position))


def origin_rows(sheet: Sheet, layout: SheetLayout, position: int) -> Ints:
    """The row in which each unit's cell is written: its own, or one above that it repeats."""
    repeating = (*layout.filled_down, *(at for at, _ in layout.dittos))
    if position not in repeating and not any(merge.left == position for merge in sheet.merges):
        return layout.rows
    column = sheet.columns[position]
    origins = np.arange(sheet.height)
    for merge in sheet.merges:
        if merge.left == position and merge.top not in layout.header_rows:
            origins[merge.top : merge.bottom + 1] = merge.top
    origins = origins[layout.rows]
    own = column.filled[origins] | (position not in layout.filled_down)
    if dittos := {text for at, text in layout.dittos if at == position}:
        own &= [text.strip() not in dittos for text in column.texts(origins)]
    if not own.all():
        origins = origins[np.maximum.accumulate(np.where(own, np.arange(len(origins)), 0))]
    return origins


def _grid_column(sheet: Sheet, layout: SheetLayout, index: int) -> CellColumn:
    height, width = len(layout.rows), len(layout.positions)
    if index < 2:
        places = np.divmod(np.arange(height * width), width)[index] + 1
        return column_of(places.tolist())
    strips = [sheet.columns[position].take(layout.rows) for position in layout.positions]
    texts = zip(*(strip.texts(np.arange(height)) for strip in strips), strict=True)
    stored = [np.full(height, np.nan) if s.values is None else s.values for s in strips]
    return CellColumn.of([text for row in texts for text in row], np.column_stack(stored).ravel())
