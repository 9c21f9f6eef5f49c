"""Working out the layout of a sheet, step by step, under the user's choices."""

from dataclasses import replace

import numpy as np

from sae_engine.importing.cells.options import ImportOptions, bad_option
from sae_engine.importing.cells.sheet import Sheet
from sae_engine.importing.layout.asked_rows import take_back_asked
from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.column_names import distinct_names, header_texts, missing_column
from sae_engine.importing.layout.count_grid import grid_layout
from sae_engine.importing.layout.decisions import SheetLayout, Verdicts
from sae_engine.importing.layout.group_headings import find_first_heading, find_headings
from sae_engine.importing.layout.header_rows import find_header
from sae_engine.importing.layout.layout_notes import closing_notes, header_notes, level_notes
from sae_engine.importing.layout.mixed_levels import find_levels, strands
from sae_engine.importing.layout.repeated_labels import (
    ditto_marks,
    fill_down_advice,
    filling_notes,
    group_headings,
    written_once,
)
from sae_engine.importing.layout.row_notes import row_notes
from sae_engine.importing.layout.rows_without_figures import (
    find_footnotes,
    find_numbering,
    find_other_table,
    find_repeats,
)
from sae_engine.importing.layout.totals import find_totals
from sae_engine.importing.values.number_spelling import is_number
from sae_engine.support import InputError, Ints, Watch, later, name_key, tr

_DOING = later("Finding the table")


def detect_layout(sheet: Sheet, options: ImportOptions, watch: Watch) -> SheetLayout:
    """The header, the columns, and which rows are units."""
    watch(0, tr(_DOING))
    filled: Ints = np.arange(sheet.height) if sheet.plain else np.flatnonzero(sheet.filled_counts)
    _check(sheet, options, filled)
    if options.grid:
        return grid_layout(sheet, options)
    if options.header_rows is not None:
        header = tuple(row - 1 for row in options.header_rows)
    else:
        header = (0,) if sheet.plain or sheet.headed else find_header(sheet)
    if len(filled) == 1 and header and options.header_rows is None and not sheet.plain:
        message = tr(
            "There is only one line here, and no rows of data under it. Choose another file."
        )
        raise InputError("empty-file", message)
    start = header[-1] + 1 if header else _first_unit(sheet, filled)
    rows, head = filled[filled >= start], filled[filled < start].tolist()
    verdicts = Verdicts({row: "title" for row in head if row not in header})
    texts = header_texts(sheet, header)
    headers = {
        at: text for at, text in enumerate(texts) if text or sheet.columns[at].filled[rows].any()
    }
    body = Body(sheet, rows, headers, options.decimal) if len(rows) and headers else None
    levels = []
    if body and not sheet.plain:
        watch(0.3, tr(_DOING))
        find_repeats(body, head, verdicts)
        if header:
            find_numbering(body, verdicts)
        find_other_table(body, verdicts)
        find_footnotes(body, verdicts)
        find_headings(body, verdicts)
        watch(0.5, tr(_DOING))
        asked = {name_key(name): own for name, own in options.asked}
        levels = find_levels(body, verdicts, {name_key(n): own for n, own in options.units} | asked)
        for own in strands(body, verdicts, levels):
            find_totals(Body(sheet, own, headers, options.decimal), verdicts)
        find_totals(body, verdicts)
        take_back_asked(body, verdicts, asked)
        find_headings(body, verdicts)  # a heading shows more clearly after a subtotal
        find_first_heading(body, head, verdicts)
    watch(0.9, tr(_DOING))
    verdicts.overrule(options, rows)
    rows = verdicts.remaining(rows)
    headers = {at: t for at, t in headers.items() if t or sheet.columns[at].filled[rows].any()}
    layout = SheetLayout(
        (), tuple(headers), rows, header, decimal=options.decimal or ".", levels=tuple(levels)
    )
    if body and sheet.widths is not None and header:
        overlong = _uneven_lines(body, sheet.widths, layout, verdicts)
        layout = replace(layout, overlong=tuple(r for r in overlong if r + 1 not in options.keep))
    return _described(sheet, body, layout, list(headers.values()), verdicts, options)


def _check(sheet: Sheet, options: ImportOptions, filled: Ints) -> None:
    if not len(filled):
        what = (
            tr("The sheet “{name}” is empty.", name=sheet.name)
            if sheet.name
            else tr("The file is empty.")
        )
        cure = tr("Choose another sheet." if len(sheet.sheet_names) > 1 else "Choose another file.")
        raise InputError("empty-file", f"{what} {cure}")
    named = (*(options.header_rows or ()), *options.leave_out, *options.keep)
    if outside := [row for row in named if not 1 <= row <= sheet.height]:
        raise bad_option(
            tr(
                "There is no row {row}. Choose one from 1 to {last}.",
                row=outside[0],
                last=sheet.height,
            )
        )


def _first_unit(sheet: Sheet, filled: Ints) -> int:
    """In a table without a header, the first row that is more than a title."""
    first = filled[:20]
    several = first[sheet.filled_counts[first] > 1]
    return int(several[0] if len(several) > len(first) / 2 else first[0])


def _uneven_lines(body: Body, widths: Ints, layout: SheetLayout, verdicts: Verdicts) -> list[int]:
    """Mark the lines that are cut short, and give those on which cells may have slipped."""
    rows, columns = layout.rows, body.sheet.columns
    width = int(widths[list(layout.header_rows)].max())
    named = max((at + 1 for at, text in body.headers.items() if text), default=0)
    short = rows[widths[rows] < named]
    if len(short) <= max(len(rows) / 10, 1):
        verdicts.doubts |= {row: "short" for row in short.tolist() if row not in verdicts.doubts}
    longer = rows[widths[rows] > width]
    if not len(longer) or not width:
        return []
    # A separator at the end of a line is harmless, unless it could be a blank last cell.
    blank_ends = len(longer) < len(rows) / 2 and not columns[width - 1].filled[rows].all()
    # If every line has one more, the header may as well lack its first cell as its last.
    some = len(longer) < len(rows)
    slipped = []
    for row, cells in body.cells(longer[: None if blank_ends else 50_000]).items():
        extra = [text for at, text in cells.items() if at >= width]
        remark = some and width - 1 in body.numeric and not any(map(is_number, extra))
        if (extra and not remark) or (not extra and blank_ends):
            slipped.append(row)
    return slipped


def _described(
    sheet: Sheet,
    body: Body | None,
    layout: SheetLayout,
    texts: list[str],
    verdicts: Verdicts,
    options: ImportOptions,
) -> SheetLayout:
    """The layout with its columns named and its notes written."""
    left_out, doubts = verdicts.remarks()
    heading_rows = [row for row, reason in left_out if reason == "heading"]
    places = list(layout.positions)
    if body and len(heading_rows) > 1:
        title, headings = group_headings(body, heading_rows)
        layout = replace(layout, headings=headings)
        texts, places = [*texts, title], [*places, len(sheet.columns)]
    names, notes = distinct_names(texts, places)
    notes = header_notes(layout, notes) + level_notes(layout) + row_notes(sheet, left_out, doubts)
    notes += closing_notes(layout, names)
    named = dict(zip(layout.positions, names, strict=False))
    by_key = {name_key(name): at for at, name in named.items()}
    for name in options.fill_down:
        if name_key(name) not in by_key:
            raise missing_column(name, tr("the table"), names, "file")
    chosen = tuple(by_key[name_key(name)] for name in options.fill_down)
    if body:
        dittos = ditto_marks(body)
        sparse = tuple(
            name
            for at, name in named.items()
            if at not in chosen and written_once(body, at, layout.rows)
        )
        notes += [*filling_notes(body, named, chosen, dittos), *map(fill_down_advice, sparse)]
        layout = replace(layout, decimal=body.decimal, dittos=dittos, written_once=sparse)
    return replace(
        layout,
        names=tuple(names),
        left_out=left_out,
        doubts=doubts,
        filled_down=chosen,
        notes=tuple(notes),
    )
