"""A table as JSON and CSV files. Every decision is stored, so none is made again on loading."""

import base64
import csv
import io
import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np

from sae_engine.importing.cells.column import BLOCK, CellColumn
from sae_engine.importing.cells.limits import MOST_ROWS, damaged
from sae_engine.importing.cells.notes import in_english, restored_notes, stored_parts
from sae_engine.importing.cells.options import DECIMAL_MARKS, ImportOptions
from sae_engine.importing.cells.sheet import Merge, Sheet, gather
from sae_engine.importing.formats.delimited import lines_of
from sae_engine.importing.layout.decisions import GRID_COLUMNS, MixedLevel, Remark, SheetLayout
from sae_engine.importing.table import Table
from sae_engine.importing.values.number_spelling import read_numbers
from sae_engine.support import Flags, InputError, Ints, Watch, later, tr, unwatched

VERSION = 1


def table_to_files(table: Table, watch: Watch = unwatched) -> dict[str, bytes]:
    """`cells.csv` is the sheet, `table.json` how it is read, `source.json` the original file."""
    sheet = table.sheet
    layout = replace(table.layout, marks={name: table.own_mark(name) for name in table.columns})
    units = np.zeros(sheet.height, bool)
    units[layout.rows] = True
    description = {
        "version": VERSION,
        "name": table.name,
        "options": asdict(table.options),
        "height": sheet.height,
        "stored_numbers": [_runs(column.filled & ~column.typed) for column in sheet.columns],
        "sheet": _plain(sheet, "columns") | {"widths": _runs(sheet.widths)},
        "layout": _plain(layout) | {"rows": _runs(units)},
        "note_parts": {
            "sheet": list(map(stored_parts, sheet.notes)),
            "layout": list(map(stored_parts, layout.notes)),
        },
    }
    files = {
        "table.json": json.dumps(description).encode(),
        "cells.csv": b"".join(_csv(sheet, watch)),
    }
    if table.source is not None:
        files["source.json"] = b'{"base64": "%s"}' % base64.b64encode(table.source)
    return files


def table_from_files(files: Mapping[str, bytes], watch: Watch = unwatched) -> Table:
    """The table that `table_to_files` stored."""
    try:
        description = json.loads(files["table.json"])
        if description["version"] > VERSION:
            message = tr(
                "This table was saved by a newer version of the program. Update to open it."
            )
            raise InputError("newer-version", message)
        source = None
        if "source.json" in files:
            source = base64.b64decode(json.loads(files["source.json"])["base64"], validate=True)
        for key in ("sheet", "layout"):
            about, parts = description[key], description.get("note_parts", {}).get(key, ())
            about["notes"] = restored_notes(about.get("notes", ()), parts)
        sheet = _sheet(description, files["cells.csv"], watch)
        layout = _layout(description["layout"], sheet)
        options = ImportOptions(**description["options"])
        return Table(str(description["name"]), options, sheet, layout, source)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, csv.Error) as error:
        raise damaged(later("stored table")) from error


def _csv(sheet: Sheet, watch: Watch) -> Iterator[bytes]:
    doing = tr("Storing the table")
    columns = (column.shown_blocks() for column in sheet.columns)
    for index, blocks in enumerate(zip(*columns, strict=True)):
        watch(index * BLOCK / sheet.height, doing)
        stream = io.StringIO()
        csv.writer(stream).writerows(zip(*blocks, strict=True))
        yield stream.getvalue().encode("utf-8", "replace")


def _plain(value: Any, *without: str) -> dict[str, Any]:
    plain = {f.name: getattr(value, f.name) for f in fields(value) if f.name not in without}
    return plain | {"notes": in_english(value.notes)}


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


def _runs(values: Flags | Ints | None) -> list[list[int]] | None:
    """Run-length coding: the values, then how many times each is repeated."""
    if values is None:
        return None
    whole = values.astype(np.int64)
    starts = np.flatnonzero(np.diff(whole, prepend=-1))
    return [whole[starts].tolist(), np.diff(starts, append=len(whole)).tolist()]


def _unrolled(runs: list[list[int]], height: int) -> Ints:
    if not sum(runs[1]) == height <= MOST_ROWS:
        raise ValueError("The runs do not cover the sheet.")
    return np.repeat(np.array(runs[0], np.int64), np.array(runs[1], np.int64))


def _sheet(description: dict[str, Any], cells: bytes, watch: Watch) -> Sheet:
    height, about = description["height"], description["sheet"]
    texts, _ = gather(csv.reader(lines_of(cells, "utf-8"), strict=True), height, watch, True)
    columns = []
    for column, runs in zip(texts, description["stored_numbers"], strict=True):
        if column.length != height:
            raise ValueError("Rows are missing.")
        stored = _unrolled(runs, height) > 0
        if stored.any():
            values = np.where(stored, read_numbers(column, "."), np.nan)
            cleared = np.where(stored, "", np.array(column.texts(np.arange(height)), object))
            column = CellColumn.of(cleared.tolist(), values)
        columns.append(column)
    settings = {key: _tuples(value) for key, value in about.items()}
    settings["merges"] = tuple(Merge(*map(int, merge)) for merge in about["merges"])
    settings["widths"] = about["widths"] and _unrolled(about["widths"], height)
    return Sheet(tuple(columns), **settings)


def _layout(about: dict[str, Any], sheet: Sheet) -> SheetLayout:
    settings = {key: _tuples(value) for key, value in about.items()}
    settings["rows"] = np.flatnonzero(_unrolled(about["rows"], sheet.height))
    for key in ("left_out", "doubts"):
        settings[key] = tuple(Remark(*remark) for remark in about[key])
    settings["levels"] = tuple(MixedLevel(*level) for level in settings.get("levels", ()))
    layout = SheetLayout(**settings)
    names = len(GRID_COLUMNS) if layout.grid else len(layout.positions) + bool(layout.headings)
    rows = [*layout.header_rows, *(remark.row for remark in layout.left_out + layout.doubts)]
    if (
        len(layout.names) != names
        or not all(0 <= position < len(sheet.columns) for position in layout.positions)
        or not all(0 <= row < sheet.height for row in rows)
        or not {layout.decimal, *filter(None, layout.marks.values())} <= set(DECIMAL_MARKS)
    ):
        raise ValueError("The layout does not fit the sheet.")
    return layout
