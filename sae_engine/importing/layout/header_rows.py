"""Finding the rows that name the columns."""

import re

import numpy as np

from sae_engine.importing.cells.column import spread
from sae_engine.importing.cells.sheet import Sheet
from sae_engine.importing.values.marker_words import (
    is_label,
    is_marker,
    is_numbering,
    is_rule,
    is_year,
)
from sae_engine.importing.values.number_spelling import is_number
from sae_engine.support import name_key

_HEAD_ROWS = 100
_MOST_ROWS = 5
_PERIOD = re.compile(r"\d{4}\s*[-–/]\s*\d{2,4}")


def find_header(sheet: Sheet) -> tuple[int, ...]:
    """The header's rows; none if the table starts straight away with units."""
    head = _Head(sheet)
    main = head.main_row()
    if main is None:
        return ()
    rows = [main]
    while len(rows) < _MOST_ROWS and head.continues_below(rows):
        rows.append(rows[-1] + 1)
    while len(rows) < _MOST_ROWS and head.continues_above(rows):
        rows.insert(0, rows[0] - 1)
    return tuple(rows)


class _Head:
    """The first filled rows, and what kind of thing each column holds further down."""

    def __init__(self, sheet: Sheet) -> None:
        filled = np.flatnonzero(sheet.filled_counts)
        rows = np.union1d(filled[:_HEAD_ROWS], spread(filled, _HEAD_ROWS)).tolist()
        self.merges = [merge for merge in sheet.merges if merge.top <= rows[:_HEAD_ROWS][-1]]
        shown = [{at: cell for at, cell in enumerate(row) if cell} for row in sheet.shown(rows)]
        self.cells = dict(zip(rows[:_HEAD_ROWS], shown, strict=False))
        wide = [cells for cells in shown if len(cells) > 1] or shown
        self.used = sorted({at for cells in wide for at in cells})
        self.numeric, self.textual, self.yearly = set(), set(), set()
        for at in self.used:
            column = [cells[at] for cells in wide if at in cells and not is_marker(cells[at])]
            numbers = sum(map(is_number, column))
            if numbers and numbers >= (len(column) - numbers) - (len(wide) < 8):
                self.numeric.add(at)
            elif len(column) > len(wide) / 2:
                self.textual.add(at)
            if sum(map(is_year, column)) > max(numbers / 2, 1):
                self.yearly.add(at)

    def figures(self, row: int) -> int:
        """How many cells are numbers, other than years that stand over other numbers."""
        return sum(
            is_number(cell) and (at in self.yearly or not is_year(cell))
            for at, cell in self.cells[row].items()
        )

    def titles(self, row: int) -> list[str]:
        """The cells that could name a column of numbers."""
        return [
            cell
            for at, cell in self.cells[row].items()
            if at in self.numeric
            and not (is_marker(cell) or is_rule(cell))
            and (not is_number(cell) or (is_year(cell) and at not in self.yearly))
        ]

    def main_row(self) -> int | None:
        """The row above the units that names the most columns."""
        wide = [row for row, cells in self.cells.items() if len(cells) >= min(len(self.used), 2)]
        best, highest, units = None, 0.0, 0
        for row in wide:
            cells, titles, figures = self.cells[row], self.titles(row), self.figures(row)
            fields = sum(":" in cell for cell in cells.values())
            if not self.numeric and len(cells) - fields >= 0.6 * len(self.used):
                return row
            if figures > len(titles) or not titles:
                units += figures > 0 and not fields and len(cells) > len(self.used) / 2
                if units >= 3 or (units and highest > len(self.used)):
                    break
                continue
            score = len(cells) + len(titles) - 2 * figures - min(fields, len(cells) / 2)
            afresh = row - 1 not in self.cells or len(self.used) == 1
            if score > highest or (score == highest and afresh and not self._repeats(row, best)):
                best, highest = row, score
        return self._unusual_row(wide) if best is None else best

    def continues_below(self, rows: list[int]) -> bool:
        """Whether the next row holds sub-headings or units of measure."""
        row, above = rows[-1] + 1, self.cells[rows[-1]]
        cells = self.cells.get(row, {})
        lower = {at: cell for at, cell in cells.items() if at not in self.textual}
        if not lower or self.figures(row) or is_numbering(list(cells.values())):
            return False
        bracketed = all(cell[0] in "([" for cell in lower.values())
        if not bracketed and not all(map(_could_head, lower.values())):
            return False
        if any(merge.top in rows and merge.bottom >= row for merge in self.merges):
            return True
        if len(cells) == 1:
            return bracketed and min(cells) > self.used[0]
        names = [name_key(cell) for cell in above.values()]
        unnamed = [at for at in lower if at not in above or names.count(name_key(above[at])) > 1]
        distinct = len(set(lower.values())) == len(lower) > 1 and set(lower) >= self.numeric
        worded = not any(map(is_year, lower.values())) and not self._repeats(row, rows[-1])
        return (
            (len(cells) == len(lower) and bool(self.textual or unnamed))
            or (bool(set(unnamed) & self.numeric) and min(unnamed) > self.used[0])
            or (worded and (distinct or (bracketed and set(lower) >= self.numeric)))
        )

    def continues_above(self, rows: list[int]) -> bool:
        """Whether the row before holds headings over groups of columns, and not a title."""
        row, below = rows[0] - 1, self.cells[rows[0]]
        cells = self.cells.get(row, {})
        if not cells or self.figures(row) or any(":" in c or is_rule(c) for c in cells.values()):
            return False
        merges = [merge for merge in self.merges if merge.top == row]
        if any(merge.bottom > row for merge in merges):
            return True
        if min(cells) <= self.used[0]:
            return len(cells) > 1 and (not set(cells) <= set(below) or self._has_twins(rows[0]))
        if any(cell[0] in "([" for cell in cells.values()):
            return False
        words = max(len(cell.split()) for cell in cells.values())
        over_numbers = set(cells) <= self.numeric and min(cells) < self.used[-1]
        return self._has_twins(rows[0]) or (over_numbers and words <= (6 if merges else 2))

    def _has_twins(self, row: int) -> bool:
        return len(set(self.cells[row].values())) < len(self.cells[row])

    def _repeats(self, row: int, other: int | None) -> bool:
        return other is not None and self.cells[row] == self.cells[other]

    def _unusual_row(self, wide: list[int]) -> int | None:
        """A header with no word over any column of numbers, or with a single cell."""
        if not wide:
            return None
        first, cells = wide[0], self.cells[wide[0]]
        numbers = [cell for cell in cells.values() if is_number(cell)]
        if not self.numeric or all(map(is_year, numbers)) or is_numbering(numbers, fewest=3):
            lettered = len(numbers) < len(cells)
            return first if lettered and not any(map(is_marker, cells.values())) else None
        above = self.cells.get(first - 1, {})
        return first - 1 if len(self.used) == 2 and self.used[1] in above else None


def _could_head(cell: str) -> bool:
    period = is_year(cell) or bool(_PERIOD.fullmatch(cell))
    return period or cell == "%" or (is_label(cell) and not is_marker(cell))
