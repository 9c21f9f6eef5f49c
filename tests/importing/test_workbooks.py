"""Workbooks of every format, and Stata files."""

import base64
import datetime
import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlwt

from sae_engine.importing import ImportOptions, read_table, sheet_names
from sae_engine.support.problems import InputError

SAMPLES = Path(__file__).parent / "samples"


def rewritten(path, part, old, new):
    """The bytes of a zipped workbook with one change to one part."""
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(path) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            data = source.read(name)
            copy.writestr(name, data.replace(old, new, 1) if name == part else data)
    return stream.getvalue()


@pytest.mark.parametrize("suffix", ["ods", "xls", "html"])
def test_every_format_reads_like_xlsx_whatever_its_name(office, read_bytes, suffix):
    expected = read_table(office / "merged-and-totals.xlsx")
    table = read_bytes((SAMPLES / f"merged-and-totals.{suffix}").read_bytes(), "lie.csv")
    assert table.columns == expected.columns
    for column in table.columns:
        assert table.text(column).tolist() == expected.text(column).tolist()


@pytest.mark.parametrize("suffix", ["ods", "xls", "xlsx", "xml"])
def test_calculated_formulas_count_and_errors_are_not_blanks(suffix):
    table = read_table(SAMPLES / f"formulas.{suffix}")
    with pytest.raises(InputError, match=r"1 cell that is not a number: row 4 \(cell C4\) “#DIV"):
        table.numbers("y")
    values = table.numbers("y", rows=table.row_numbers != 4)
    np.testing.assert_array_equal(values, [22, np.nan, np.nan, 7])


def test_text_named_as_a_workbook(read_bytes):
    assert read_bytes(b"a\ty\np\t1\n", "lie.xlsx").numbers("y").tolist() == [1]


def test_an_error_in_the_last_row_and_column_is_seen(write_xlsx):
    path = write_xlsx([["a", "y"], ["p", 1], ["q", 2], ["#REF!", "=B2", "#N/A"]])
    assert read_table(path).sheet.shown([3]) == [("#REF!", "=B2", "#N/A")]


def test_an_error_is_placed_without_its_address(write_xlsx, read_bytes):
    path = write_xlsx([["a", "y"], ["p", "#N/A"], ["q", 2]])
    data = rewritten(path, "xl/worksheets/sheet1.xml", b' r="B2"', b"")
    assert read_bytes(data).text("y").tolist() == ["#N/A", "2"]


def test_a_short_plain_first_sheet_beats_a_longer_one(write_xlsx):
    def second(book):
        sheet = book.create_sheet("By domain")
        for number in range(40):
            sheet.append([f"Circle {number}", number, number])

    path = write_xlsx([["Village", "Circle", "x", "y"], ["Ara", "Keru", 11]], finish=second)
    assert read_table(path).sheet.name == "Sheet"


def test_an_error_far_down_an_ods_keeps_its_row(read_bytes):
    cell = b'<table:table-cell office:value-type="float" office:value="5"/>'
    units = b"<table:table-row>%s</table:table-row>" % (cell * 3) * 4000
    end = b"</table:table-row>"
    table = read_bytes(rewritten(SAMPLES / "formulas.ods", "content.xml", end, end + units))
    assert table.row_numbers[table.reading("y").bad].tolist() == [4004]


def test_cells_show_as_in_the_spreadsheet(write_xlsx):
    def pad(book):
        book.active["A2"].number_format = "000000"

    rows = [["Code", "Ward", "Day", "Seen", "y"], [31, 7, datetime.date(2024, 3, 1), True, 0.1]]
    table = read_table(write_xlsx(rows, finish=pad))
    assert [table.text(c)[0] for c in table.columns] == ["000031", "7", "2024-03-01", "TRUE", "0.1"]


def test_hidden_sheet_is_read_only_by_name(write_xlsx):
    cells = [base64.b64encode(bytes(range(256)) * 90).decode(), "Total", "12345", "+Q=="]

    def hide(book):
        sheet = book.create_sheet("Design", 0)
        for cell in ["record", *cells]:
            sheet.append([cell])
        sheet.sheet_state = "hidden"
        book.active = 1

    path = write_xlsx([["a", "y"], ["p", None]], finish=hide)
    assert sheet_names(path) == ("Design", "Sheet")
    table = read_table(path)
    assert (table.columns, table.notes) == (("a", "y"), ())
    assert table.reread(ImportOptions(sheet="design")).text("record").tolist() == cells
    with pytest.raises(InputError, match="has “Design” and “Sheet”"):
        table.reread(ImportOptions(sheet="Rabi"))


def test_far_off_cell_is_refused_but_far_off_formatting_is_not(write_xlsx):
    def stray(book):
        book.active["XFD1048576"] = "x"

    def paint(book):
        book.active["XFD1048576"].number_format = "0.0"

    with pytest.raises(InputError, match="XFD1048576"):
        read_table(write_xlsx([["a", "y"], ["p", 1]], finish=stray))
    assert len(read_table(write_xlsx([["a", "y"], ["p", 1]], finish=paint))) == 1


def test_workbooks_that_expand_absurdly_are_refused(write_xlsx, read_bytes):
    path = write_xlsx([["a", "y"], ["p", 1]])
    padded = rewritten(path, "xl/worksheets/sheet1.xml", b"<row", b" " * 25_000_000 + b"<row")
    row = b"<table:table-row "
    endless = row + b'table:number-rows-repeated="900000000" '
    for data in (padded, rewritten(SAMPLES / "formulas.ods", "content.xml", row, endless)):
        with pytest.raises(InputError) as caught:
            read_bytes(data)
        assert caught.value.problem.name == "too-large"


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_password_is_named(suffix):
    with pytest.raises(InputError) as caught:
        read_table(SAMPLES / f"password.{suffix}")
    assert caught.value.problem.name == "password-protected"


def test_xls_with_circular_sectors_is_refused(read_bytes):
    data = bytearray((SAMPLES / "formulas.xls").read_bytes())
    links = 512 * (1 + int.from_bytes(data[60:64], "little"))
    data[links + 8 : links + 12] = bytes(4)
    with pytest.raises(InputError, match="damaged"):
        read_bytes(bytes(data))


def test_xls_codes_and_dates(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("list")
    for position, header in enumerate(["Code", "Day"]):
        sheet.write(0, position, header)
    sheet.write(1, 0, 31, xlwt.easyxf(num_format_str="0000"))
    sheet.write(1, 1, datetime.date(2024, 3, 1), xlwt.easyxf(num_format_str="DD-MM-YY"))
    book.save(tmp_path / "old.xls")
    table = read_table(tmp_path / "old.xls")
    assert (table.text("Code")[0], table.text("Day")[0]) == ("0031", "2024-03-01")


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata(tmp_path, version):
    frame = pd.DataFrame({"code": ["007", "010"], "circle": [1, 2], "y": np.float32([0.1, np.nan])})
    labels = {"circle": {1: "Keru", 2: "Luni"}}
    frame.to_stata(tmp_path / "f.txt", write_index=False, version=version, value_labels=labels)
    table = read_table(tmp_path / "f.txt")
    assert table.text("code").tolist() == ["007", "010"]
    assert table.labels("circle").names == ("Keru", "Luni")
    np.testing.assert_array_equal(table.numbers("y"), [0.1, np.nan])


def test_an_ods_keeps_the_zeros_that_a_format_shows():
    table = read_table(SAMPLES / "padded.ods")
    assert table.text("Code").tolist() == ["007", "007", "031", "120"]
    assert table.text("Same").tolist() == ["007", "007", "120", "008"]
    assert table.numbers("y").tolist() == [1.5, 1.5, 2.5, 0]
