"""A bare grid of counts, with or without headings along its edges."""

import numpy as np

from sae_engine.importing.cells.notes import Note
from sae_engine.importing.cells.options import ImportOptions
from sae_engine.importing.cells.sheet import Sheet, column_letter
from sae_engine.importing.layout.decisions import GRID_COLUMNS, SheetLayout, Verdicts
from sae_engine.importing.layout.row_notes import row_notes
from sae_engine.importing.values.marker_words import is_label, is_marker, names_a_summary
from sae_engine.importing.values.number_spelling import is_number, read_number, read_numbers
from sae_engine.importing.values.numbers import evident_mark, mostly_numbers
from sae_engine.support import Floats, InputError, Ints, later, tr

_EDGE_ROWS = 30
_TOTALS = later("Column {letter} holds totals, and was left out.")
_SUMS = later("Column {letter} adds up the others, and was left out.")
_ROW_HEADINGS = later("Column {letter} was taken as row headings, not as counts.")
_COLUMN_HEADINGS = later("Row {row} was taken as column headings, not as counts.")


def grid_layout(sheet: Sheet, options: ImportOptions) -> SheetLayout:
    """The rectangle of counts. Blank rows and columns inside it keep their place."""
    filled = np.flatnonzero(sheet.filled_counts)
    edges = np.union1d(filled[:_EDGE_ROWS], filled[-_EDGE_ROWS:]).tolist()
    shown = dict(zip(edges, sheet.shown(edges), strict=True))
    widest = int(sheet.filled_counts.max())
    counting = [row for row, cells in shown.items() if _has_counts(cells, widest)]
    if not counting:
        raise InputError(
            "not-a-grid",
            tr(
                "There is no grid of counts here: no row holds numbers. "
                "Choose another sheet or layout."
            ),
        )
    top, bottom = counting[0], counting[-1]
    used = [at for at, column in enumerate(sheet.columns) if column.filled[top : bottom + 1].any()]
    left, right = used[0], used[-1]
    if options.header_rows is not None:
        header = tuple(row - 1 for row in options.header_rows)
    elif _is_scale([c for c in shown[top][left + 1 :] if not names_a_summary(c)], shown[top][left]):
        header = (top,)
    else:
        header = (top - 1,) if top - 1 in shown and sheet.filled_counts[top - 1] > 1 else ()
    top = max(top, max(header, default=-1) + 1)
    corner = sheet.shown(header[-1:])[0] if header else None

    verdicts = Verdicts(
        {row: "title" for row in filled.tolist() if row < top and row not in header}
    )
    verdicts.left_out |= {row: "note" for row in edges if row > bottom}
    if any(map(names_a_summary, shown[bottom])):
        verdicts.left_out[bottom] = "total"
    notes = []
    if corner and right > left and names_a_summary(corner[right]):
        notes.append(Note(_TOTALS, letter=column_letter(right)))
        right -= 1
    first = sheet.columns[left].shown(verdicts.remaining(np.arange(top, bottom + 1)))
    if right > left and _heads_rows(
        [cell.strip() for cell in first], corner[left] if corner else None
    ):
        notes.append(Note(_ROW_HEADINGS, letter=column_letter(left)))
        left += 1
    inner = verdicts.remaining(np.arange(top, bottom + 1))
    if len(inner) > 2 and right > left + 1 and corner and names_a_summary(corner[left]):
        notes.append(Note(_TOTALS, letter=column_letter(left)))
        left += 1
    if top < bottom and any(map(names_a_summary, shown.get(top, ()))):
        verdicts.left_out[top] = "total"
        inner = inner[1:]
    last_row, last_column = _unlabelled_margins(sheet, inner, range(left, right + 1))
    if last_row:
        verdicts.left_out[int(inner[-1])] = "sum"
    if last_column:
        notes.append(Note(_SUMS, letter=column_letter(right)))
        right -= 1
    verdicts.overrule(options, np.arange(top, sheet.height))
    kept = [row - 1 for row in options.keep if top < row <= sheet.height]
    rows = verdicts.remaining(np.arange(top, max([bottom, *kept]) + 1))
    positions = tuple(range(left, right + 1))
    size = Note(
        later("Read as a grid of {rows} and {columns}."),
        rows=Note.counted(len(rows), "{count:,} row", "{count:,} rows"),
        columns=Note.counted(len(positions), "{count:,} column", "{count:,} columns"),
    )
    if header:
        notes.append(Note(_COLUMN_HEADINGS, row=header[-1] + 1))
    left_out, _ = verdicts.remarks()
    sample = (cell for at in positions[:50] for cell in sheet.columns[at].texts(rows[:50]))
    return SheetLayout(
        GRID_COLUMNS,
        positions,
        rows,
        header,
        left_out,
        decimal=options.decimal or evident_mark(sample) or ".",
        grid=True,
        notes=(size, *notes, *row_notes(sheet, left_out, ())),
    )


def looks_like_grid(sheet: Sheet, layout: SheetLayout) -> bool:
    """Whether a table has no words for headers and holds nothing but whole numbers."""
    worded = any(
        len(cell) > 3 and is_label(cell)
        for row in sheet.shown(layout.header_rows)
        for cell in row[1:]
    )
    lettered = [name.upper() for name in layout.names[-3:]]
    named = layout.header_rows and not all(name[-1].isdigit() for name in lettered)
    if named and not (len(layout.names) > 4 and all(len(name) == 1 for name in lettered)):
        return False
    inner = layout.positions[1:]
    cells = [row[at] for row in sheet.shown(layout.rows[:_EDGE_ROWS]) for at in inner if row[at]]
    counts = all(cell.isdecimal() for cell in cells) and cells.count("0") > len(cells) / 5
    return not worded and len(inner) > 1 and len(layout.rows) > 2 and counts


def _unlabelled_margins(sheet: Sheet, rows: Ints, positions: range) -> tuple[bool, bool]:
    """Whether the last row, and the last column, add up all the others."""
    if min(len(rows), len(positions)) < 3:
        return False, False
    strips = [read_numbers(sheet.columns[at].take(rows), ".") for at in positions]
    counts = np.clip(np.nan_to_num(np.array(strips)), -1e200, 1e200)

    def adds_up(lines: Floats) -> bool:
        telling = np.count_nonzero(np.count_nonzero(lines[:-1], axis=0) > 1) > 1
        return bool(telling and np.allclose(lines[:-1].sum(0), lines[-1], rtol=1e-9))

    return adds_up(counts.T), adds_up(counts)


def _has_counts(cells: tuple[str, ...], widest: int) -> bool:
    """A row heading may stand before the counts, but a title with a year in it is no such row."""
    filled = [cell for cell in cells if cell]
    if is_label(filled[0]) and not is_marker(filled[0]):
        filled = filled[1:]
        if len(filled) < (widest - 1) / 2:
            return False
    return mostly_numbers(filled) or (len(filled) > 1 and all(map(is_marker, filled)))


def _steps(cells: list[str]) -> set[float]:
    """The differences between neighbours; NaN among them if any cell is no number."""
    return set(np.diff([read_number(cell, ".") for cell in cells]).round(9).tolist())


def _is_scale(cells: list[str], corner: str) -> bool:
    """Whether a first row numbers the columns: evenly spaced after a corner, or 1, 2, 3."""
    while cells and not cells[-1]:
        cells = cells[:-1]
    if is_number(corner):
        return len(cells) > 1 and corner in ("0", "1") and _steps([corner, *cells]) == {1}
    steps = _steps(cells)
    even = len(steps) == 1 and min(steps) > 0
    return even and (len(cells) > 3 or (cells[0] in ("0", "1") and steps == {1}))


def _heads_rows(cells: list[str], corner: str | None) -> bool:
    if corner == "" or sum(is_label(c) and not is_marker(c) for c in cells) > len(cells) / 2:
        return True
    steps = _steps(cells)
    if corner is not None and is_number(corner):
        return corner == "0" and steps == {1} and cells[0] == "1"
    return steps in ({1}, {-1}) and (len(cells) > 3 or corner is not None)
