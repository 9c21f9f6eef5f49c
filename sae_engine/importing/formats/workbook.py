"""What all kinds of workbook share: choosing the sheet, and cells that have no value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from sae_engine.importing.cells.column import CellColumn
from sae_engine.importing.cells.limits import (
    MOST_WORKBOOK_CELLS,
    SPARSE_CELLS,
    check_size,
    too_large,
)
from sae_engine.importing.cells.notes import Listed, Note, refusal
from sae_engine.importing.cells.sheet import Merge, Sheet, cell_name, column_of
from sae_engine.support import Watch, later, name_key, tr

_SURELY_A_TABLE = 60
"""A sheet with this many numbers is taken without looking at the later ones."""


class Workbook(Protocol):
    """An open workbook of any format."""

    @property
    def sheets(self) -> Mapping[str, bool]:
        """Each sheet's name, in order, and whether it is visible."""

    def read(self, name: str, watch: Watch) -> Sheet:
        """The cells of one sheet."""


@dataclass
class Extras:
    """What a sheet holds beyond its values. Cells are (row, position), from 0."""

    merges: list[Merge] = field(default_factory=list)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    """Error values, and formulas that were never calculated."""
    padded: dict[tuple[int, int], str] = field(default_factory=dict)
    """Numbers that are formatted with leading zeros, as they are shown."""
    hidden_rows: bool = False


def read_workbook(workbook: Workbook, chosen: str | None, watch: Watch) -> Sheet:
    """The chosen sheet, or else the first visible one that holds a table."""
    names = tuple(workbook.sheets)
    if chosen is not None:
        name = named_sheet(names, chosen)
        return replace(workbook.read(name, watch), name=name, sheet_names=names)
    visible = [name for name in names if workbook.sheets[name]] or list(names)
    best, most = Sheet(()), -1.0
    for name in visible:
        sheet = workbook.read(name, watch)
        size = _table_size(sheet)
        if size > 2 * most:
            best, most = replace(sheet, name=name), size
        if most >= _SURELY_A_TABLE:
            break
    notes = best.notes
    if others := [f"“{name}”" for name in visible if name != best.name]:
        text = later("Sheet “{name}” was read, not {others}.")
        cure = Note(later("If that is wrong, choose another sheet."))
        notes = (Note(text, name=str(best.name), others=Listed(others), cure=cure), *notes)
    return replace(best, sheet_names=names, notes=notes)


def check_extent(height: int, width: int, filled: int) -> None:
    """Refuse a sheet that is too large, or that a stray cell stretches beyond reason."""
    if height * width > max(SPARSE_CELLS, 30 * filled):
        raise too_large(
            tr(
                "The sheet stretches to cell {cell} although nearly all "
                "of it is empty: something stands far from the table (Ctrl+End in Excel finds it).",
                cell=cell_name(height - 1, width - 1),
            )
        )
    check_size(height, width, MOST_WORKBOOK_CELLS)


def finished(columns: tuple[CellColumn, ...], extras: Extras) -> Sheet:
    """The sheet with its faulty cells written in, so that none of them passes for a blank."""
    texts = extras.padded | extras.faults
    height = max([columns[0].length if columns else 0, *(row + 1 for row, _ in texts)])
    width = max([len(columns), *(position + 1 for _, position in texts)])
    by_column: list[dict[int, str]] = [{} for _ in range(width)]
    for (row, position), text in texts.items():
        by_column[position][row] = text
    whole = []
    for position, changes in enumerate(by_column):
        column = _lengthened(
            columns[position] if position < len(columns) else column_of([]), height
        )
        whole.append(column.with_texts(changes) if changes else column)
    merges = tuple(
        Merge(merge.top, merge.left, min(merge.bottom, height - 1), min(merge.right, width - 1))
        for merge in extras.merges
        if 0 <= merge.top < height and 0 <= merge.left < width
    )
    return Sheet(tuple(whole), merges, notes=tuple(_notes(extras)))


def _notes(extras: Extras) -> list[Note]:
    notes = []
    if extras.faults:
        cells = Listed([cell_name(*cell) for cell in sorted(extras.faults)])
        notes.append(
            Note.counted(
                len(extras.faults),
                "An error or a formula that was never calculated stands in {count:,} cell: "
                "{cells}. These are not read as blanks.",
                "An error or a formula that was never calculated stands in {count:,} cells: "
                "{cells}. These are not read as blanks.",
                cells=cells,
                cure=Note(later("Mend them in the spreadsheet.")),
            )
        )
    if extras.hidden_rows:
        notes.append(
            Note(later("The sheet has hidden or filtered rows. They were read like the others."))
        )
    return notes


def _lengthened(column: CellColumn, height: int) -> CellColumn:
    extra = height - column.length
    if not extra:
        return column
    values = column.values
    if values is not None:
        values = np.append(values, np.full(extra, np.nan))
    return CellColumn.of(column.texts(np.arange(column.length)) + [""] * extra, values)


def named_sheet(names: tuple[str, ...], chosen: str) -> str:
    """The sheet that a name, in any case, or a number stands for."""
    alike = [name for name in names if name_key(name) == name_key(chosen)]
    if alike:
        return chosen if chosen in names else alike[0]
    if chosen.isdecimal() and 1 <= int(chosen) <= len(names):
        return names[int(chosen) - 1]
    cure = Note(later("Choose one of them."))
    text = later("There is no sheet “{chosen}”. The workbook has {there}.")
    there = Listed([f"“{name}”" for name in names], 20)
    raise refusal("missing-sheet", Note(text, chosen=chosen, there=there, cure=cure))


def _table_size(sheet: Sheet) -> float:
    """The figures in rows of several cells; a page of notes or a cover has next to none."""
    rows = np.flatnonzero(sheet.filled_counts > 1)[:200]
    figures = [sum(cell[:1].isdigit() for cell in cells) for cells in sheet.shown(rows)]
    units = np.count_nonzero(figures * (sheet.filled_counts[rows] > 2))
    listed = units > max(0.7 * len(rows), 4) or (units == len(rows) - 1 > 0 and not figures[0])
    words = len(rows) / 10 + min(int(sheet.filled_counts.sum()), 50) / 100
    return sum(figures) + words + listed * _SURELY_A_TABLE
