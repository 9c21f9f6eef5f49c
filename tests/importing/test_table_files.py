"""A table in a study file, and the choices on the command line."""

import argparse
import json

import numpy as np
import pytest

from sae_engine.cli.import_flags import add_import_arguments, import_options
from sae_engine.importing import (
    ImportOptions,
    read_pasted,
    read_table,
    table_from_columns,
    table_from_files,
    table_to_files,
)
from sae_engine.support.problems import InputError


def described(table):
    readings = [table.reading(column) for column in table.columns]
    return (
        (table.name, table.columns, table.options, table.notes, table.detected),
        table.row_numbers.tolist(),
        [table.text(column).tolist() for column in table.columns],
        [(reading.values.tobytes(), reading.bad.tolist(), reading.notes) for reading in readings],
    )


def test_stored_tables_read_back_without_any_detection(office, monkeypatch):
    options = ImportOptions(markers={"Nil": "zero"}, leave_out=(7,))
    tables = [read_table(path, options) for path in office.glob("*-*.*")]
    tables.append(read_pasted("0,,5\n1,0,0", ImportOptions(grid=True)))
    tables.append(read_pasted('V,x\nZone: A,\n"a\r\nb",1\nZone: B,\n-do-,2'))
    tables.append(table_from_columns("made", {"y": [0.1 + 0.2, np.nan, -1e-300, np.nan]}))
    stored = [(table_to_files(table), described(table)) for table in tables]
    monkeypatch.delattr("sae_engine.importing.table.detect_layout")
    monkeypatch.delattr("sae_engine.importing.table.column_mark")
    for files, expected in stored:
        assert described(table_from_files(files)) == expected


def test_choices_can_be_changed_after_storing(office):
    table = table_from_files(table_to_files(read_table(office / "merged-and-totals.xlsx")))
    assert len(table.reread(ImportOptions(keep=(14,)))) == 41
    assert len(table.reread(ImportOptions(sheet="Notes", header_rows=()))) == 1
    table = table_from_files(table_to_files(read_table(office / "clean.csv")))
    assert len(table.reread(ImportOptions(separator=";")).columns) == 1


def test_damaged_or_newer_files_are_refused(office):
    files = table_to_files(read_table(office / "clean.csv"))
    for name, data in files.items():
        with pytest.raises(InputError, match="damaged"):
            table_from_files(files | {name: data[: len(data) // 2]})
    newer = json.dumps(json.loads(files["table.json"]) | {"version": 99}).encode()
    with pytest.raises(InputError, match="newer version"):
        table_from_files(files | {"table.json": newer})


def parsed(line, prefix=""):
    parser = argparse.ArgumentParser()
    add_import_arguments(parser)
    add_import_arguments(parser, "sample-")
    return import_options(parser.parse_args(line.split()), prefix)


def test_command_line_overrides():
    line = (
        "--sheet Rabi --header-row 3-4 --separator tab --encoding cp1252 --decimal comma "
        "--leave-out-rows 7,9-10 --keep-rows 14 --marker Nil=zero --marker=-=missing "
        "--fill-down Circle --sample-header-row 0 --sample-grid"
    )
    markers = {"Nil": "zero", "-": "missing"}
    assert parsed(line) == ImportOptions(
        "Rabi", (3, 4), "\t", "cp1252", ",", (7, 9, 10), (14,), markers, ("Circle",)
    )
    assert parsed(line, "sample-") == ImportOptions(header_rows=(), grid=True)
    assert parsed("") == ImportOptions()


@pytest.mark.parametrize(
    "line", ["--marker Nil", "--keep-rows 9-3", "--decimal x", "--separator ab", "--encoding hex"]
)
def test_bad_overrides_are_explained(office, line):
    with pytest.raises(InputError) as caught:
        read_table(office / "clean.csv", parsed(line))
    assert caught.value.problem.name == "bad-import-option"
