"""Any table reads back the same in any spelling, and damaged bytes never give a traceback."""

import csv
import io
import os
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from sae_engine.importing import table_from_files, table_to_files
from sae_engine.support.names import name_key
from sae_engine.support.problems import InputError

TESTS = Path(__file__).parents[1]
HEADER = ["Code", "Village", "Circle", "Area last", "Area now"]
NAMES = ["Keru", "Totalpur", "São Tomé", "O'Neil; East", 'The "Old", Town', "NA", "1.10", "=Luni"]
EASTERN_NAMES = ["गाँव", "कुलधरा", "Łódź", "村"]


def seeded(examples):
    """IMPORT_EFFORT=50 tries fifty times as many examples."""
    limits = settings(
        max_examples=examples * int(os.environ.get("IMPORT_EFFORT", "1")),
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    return lambda test: seed(5)(limits(test))


def tables(names):
    """Rows of a name, a circle, and two figures in hundredths; the last is often blank."""
    figures = st.integers(-(10**5), 10**10)
    row = st.tuples(st.sampled_from(names), st.sampled_from(names), figures, st.none() | figures)
    return st.lists(row, min_size=1, max_size=12).map(
        lambda rows: [(f"{7 * number:04}", *row) for number, row in enumerate(rows, 1)]
    )


def spell(hundredths, style):
    if hundredths is None:
        return ""
    western = f"{hundredths / 100:,.2f}"
    plain = western.replace(",", "")
    return {
        "plain": plain,
        "western": western,
        "indian": re.sub(r"(\d)(?=(\d\d)*\d{3}\.)", r"\1,", plain),
        "comma": plain.replace(".", ","),
        "continental": western.translate(str.maketrans(",.", ".,")),
        "spaced": western.replace(",", "\u00a0").replace(".", ","),
        "currency": f" £{western} ",
        "devanagari": plain.translate(str.maketrans("0123456789", "०१२३४५६७८९")),
    }[style]


def dressed(rows, dress, figure):
    """The rows as a sheet, with the chosen trimmings of a printed table."""
    sheet = [["Crop statement"], []] if "title" in dress else []
    two_rows = [["Code", "Village", "Circle", "Area", ""], ["", "", "", "last", "now"]]
    sheet += two_rows if "two-row header" in dress else [HEADER]
    sheet += [[f"({number})" for number in range(1, 6)]] * ("numbering" in dress)
    sheet += [[*row[:3], figure(row[3]), figure(row[4])] for row in rows]
    if "total" in dress:
        sheet.append(["", "Total", "", *(figure(sum(r[i] or 0 for r in rows)) for i in (3, 4))])
    sheet += [[], ["Source: land records"]] * ("footnote" in dress)
    return [["", *row] for row in sheet] if "margin" in dress else sheet


DRESS = st.sets(
    st.sampled_from(["title", "two-row header", "numbering", "total", "footnote", "margin"])
)


def assert_reads_as(table, rows):
    for version in (table, table_from_files(table_to_files(table))):
        assert [name_key(name) for name in version.columns] == [name_key(h) for h in HEADER]
        for index, column in enumerate(version.columns):
            cells = [row[index] for row in rows]
            if index < 3:
                assert [unicodedata.normalize("NFC", t) for t in version.text(column)] == cells
            else:
                np.testing.assert_array_equal(version.numbers(column), np.array(cells, float) / 100)


@seeded(150)
@given(st.data(), DRESS, st.sampled_from(",;\t|"), st.sampled_from(["\n", "\r\n", "\r"]))
def test_any_text_spelling_reads_back(read_bytes, data, dress, separator, ending):
    encoding = data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    styles = ["plain", "western", "indian", "comma", "continental", "spaced", "currency"]
    unicode = encoding != "cp1252"
    style = data.draw(st.sampled_from(styles + ["devanagari"] * unicode))
    rows = data.draw(tables(NAMES + EASTERN_NAMES * unicode))
    stream = io.StringIO()
    quoting = data.draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer = csv.writer(stream, delimiter=separator, lineterminator=ending, quoting=quoting)
    writer.writerows(dressed(rows, dress, lambda value: spell(value, style)))
    form = data.draw(st.sampled_from(["NFC"] + ["NFD"] * unicode))
    text = unicodedata.normalize(form, stream.getvalue())
    assert_reads_as(read_bytes(text.encode(encoding)), rows)


@seeded(40)
@given(tables(NAMES + EASTERN_NAMES), DRESS, st.sampled_from(["xlsx", "xls", "dta"]))
def test_any_binary_format_reads_back(read_bytes, rows, dress, kind):
    stream = io.BytesIO()
    sheet = dressed(rows, dress, lambda value: "" if value is None else value / 100)
    cells = [(r, c, v) for r, row in enumerate(sheet) for c, v in enumerate(row) if v != ""]
    if kind == "xlsx":
        book = openpyxl.Workbook()
        for row, position, value in cells:
            cell = book.active.cell(row + 1, position + 1, value)
            cell.data_type = "s" if isinstance(value, str) else "n"
        book.save(stream)
    elif kind == "xls":
        book = xlwt.Workbook()
        page = book.add_sheet("list")
        for cell in cells:
            page.write(*cell)
        book.save(stream)
    else:
        frame = pd.DataFrame(rows, columns=[header.replace(" ", "") for header in HEADER])
        frame[["Arealast", "Areanow"]] = frame[["Arealast", "Areanow"]].astype(float) / 100
        frame.to_stata(stream, write_index=False, version=118)
    assert_reads_as(read_bytes(stream.getvalue()), rows)


def use(read, data, **options):
    """Read every column in every way; only an InputError with a whole sentence may come of it."""
    try:
        table = read(data, **options)
    except InputError as error:
        table, message = None, str(error)
    if table is None:
        assert message.endswith(".")
        return
    for column in table.columns:
        assert len(table.text(column)) == len(table.labels(column).codes) == len(table)
        with suppress(InputError):
            assert len(table.numbers(column)) == len(table)
    assert table_from_files(table_to_files(table)).detected == table.detected
    assert table.looks_like_grid in (True, False)


@pytest.mark.parametrize(
    "name",
    [
        "office-files/lakh-grouping.csv",
        "office-files/unicode-text.txt",
        "office-files/merged-and-totals.xlsx",
        *(f"importing/samples/formulas.{suffix}" for suffix in ("ods", "xls", "xml", "dta")),
        "importing/samples/merged-and-totals.html",
    ],
)
@seeded(25)
@given(st.integers(0, 2**32), st.booleans(), st.integers(0, 6))
def test_damaged_bytes_give_a_table_or_a_clear_error(read_bytes, name, start, cut, changes):
    random = np.random.default_rng(start)
    data = np.frombuffer((TESTS / name).read_bytes(), np.uint8).copy()
    data[random.integers(len(data), size=changes)] = random.integers(256, size=changes)
    use(read_bytes, data[: random.integers(len(data)) if cut else None].tobytes())


CELLS = ["", "", " ", "1", "2", "3", "40", "2024", "(1)", "-", "Total", "a", "Zone: A", "*", "---"]


@seeded(200)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=8), st.booleans())
def test_any_jumble_of_cells_gives_a_table_or_a_clear_error(read_bytes, rows, grid):
    use(read_bytes, "\n".join(map(",".join, rows)).encode(), grid=grid)
