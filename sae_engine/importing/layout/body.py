"""The rows below the header, and the part that each column plays in them."""

import re
from functools import cached_property
from itertools import pairwise

import numpy as np

from sae_engine.importing.cells.column import spread
from sae_engine.importing.cells.sheet import Sheet
from sae_engine.importing.values.marker_words import is_identifier, names_a_summary
from sae_engine.importing.values.number_spelling import is_number, read_numbers
from sae_engine.importing.values.numbers import evident_mark, has_leading_zeros, mostly_numbers
from sae_engine.support import Flags, Floats, Ints

_SAMPLE = 300
_MOST_FIGURES = 12
_NEARLY_ALL = 0.8


class Body:
    """Columns are `figures`, which could be added up, or `labels`, which tell what a row is."""

    def __init__(self, sheet: Sheet, rows: Ints, headers: dict[int, str], mark: str | None) -> None:
        self.sheet, self.rows, self.headers = sheet, rows, headers
        several = rows[sheet.filled_counts[rows] > 1]
        self.mostly_lone = len(several) < len(rows) / 2
        sampled = spread(rows if self.mostly_lone else several, _SAMPLE)
        shown = sheet.shown(sampled)
        ordinary = [not any(map(_names_a_summary, cells)) for cells in shown]
        if sum(ordinary) > len(shown) / 4:
            sampled = sampled[ordinary]
            shown = [cells for cells, wanted in zip(shown, ordinary, strict=True) if wanted]
        self.samples = {at: [cells[at] for cells in shown if cells[at]] for at in headers}
        shares = {at: float(self.filled(at)[sampled].mean()) for at in headers}
        self.usual = [at for at, share in shares.items() if share >= 0.5]
        self.numeric = [at for at, cells in self.samples.items() if mostly_numbers(cells)]
        self.figures = [at for at in self.numeric if not self._is_code(at)]
        self.labels = [at for at in self.usual if at not in self.figures]
        self.naming = [at for at in self.labels if self._is_distinct(at)]
        self.codes = [at for at in self.naming if at in self.numeric]
        self.expected = [at for at in self.labels if shares[at] >= _NEARLY_ALL]
        """The labels that a unit can be expected to have."""
        self.marks = {
            at: mark or evident_mark(sheet.columns[at].texts(sampled)) for at in self.figures
        }
        votes = [found for found in self.marks.values() if found]
        usual_mark = "," if sheet.separator == ";" else "."
        self.decimal = mark or max((usual_mark, ".", ","), key=votes.count)
        self._amounts: Floats | None = None

    def filled(self, position: int) -> Flags:
        """Which cells of a column are filled, themselves or by a merge from above."""
        filled = self.sheet.columns[position].filled
        merges = [merge for merge in self.sheet.merges if merge.left == position]
        if merges:
            filled = filled.copy()
            for merge in merges:
                filled[merge.top : merge.bottom + 1] = filled[merge.top]
        return filled

    def amounts(self, rows: Ints) -> Floats:
        """The figures of these rows, a column for each of the first few; 0 for any other cell."""
        if self._amounts is None and 2 * len(rows) > len(self.rows):
            self._amounts = self._read(None)
        return self._read(rows) if self._amounts is None else self._amounts[rows]

    def cells(self, rows: Ints) -> dict[int, dict[int, str]]:
        """The filled cells of each row, by position."""
        shown = ({at: c for at, c in enumerate(cells) if c} for cells in self.sheet.shown(rows))
        return dict(zip(rows.tolist(), shown, strict=True))

    def follows_blank(self, row: int) -> bool:
        """Whether the row above is empty."""
        return row > 0 and not self.sheet.filled_counts[row - 1]

    def is_ordinary(self, position: int, cell: str) -> bool:
        """Whether the cell is numbered like others in its column, as `V-17` is like `V-3`."""
        return (position, _pattern(cell)) in self._patterns

    def in_a_group(self, cells: dict[int, str]) -> bool:
        """Whether a row names a group that other rows are in too, beside something else."""
        groups = (at for at in self.labels if at not in self.naming and at in cells)
        return len(cells) > 1 and any(self.samples[at].count(cells[at]) > 1 for at in groups)

    def unlabelled(self, position: int) -> Flags:
        """Which cells of a column are blank, or hold only a dash or dots."""
        blank = ~self.filled(position)
        blank[self.sheet.columns[position].matching("[-–—.…]+")] = True
        return blank

    @cached_property
    def _patterns(self) -> set[tuple[int, str]]:
        patterns = {(at, _pattern(cell)) for at, cells in self.samples.items() for cell in cells}
        return {pattern for pattern in patterns if "0" in pattern[1]}

    def _read(self, rows: Ints | None) -> Floats:
        columns = []
        for at in self.figures[:_MOST_FIGURES]:
            column = self.sheet.columns[at] if rows is None else self.sheet.columns[at].take(rows)
            columns.append(read_numbers(column, self.marks[at] or self.decimal))
        values = np.column_stack(columns)
        values[~(np.abs(values) < 1e200)] = 0  # so that no sum overflows
        return values

    def _is_code(self, position: int) -> bool:
        cells = [cell for cell in self.samples[position] if is_number(cell)]
        if has_leading_zeros(cells) or is_identifier(self.headers[position]):
            return True
        whole = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20]
        steps = [after - before for before, after in pairwise(whole)]
        return len(whole) == len(cells) > 2 and steps.count(1) > 0.6 * len(steps)

    def _is_distinct(self, position: int) -> bool:
        cells = self.samples[position]
        written = len(cells) / max(len(self.samples[at]) for at in self.headers) if cells else 0
        return written > 0.5 and (position in self.numeric or len(set(cells)) > 0.7 * len(cells))


def _pattern(cell: str) -> str:
    return re.sub(r"\d+", "0", cell.lower())


def _names_a_summary(cell: str) -> bool:
    return bool(cell) and not cell.replace(".", "").isdigit() and names_a_summary(cell)
