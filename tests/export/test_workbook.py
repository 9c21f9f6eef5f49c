"""Workbooks, read back."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from sae_engine.core.report import Report, Section
from sae_engine.core.study import Heading
from sae_engine.export.workbook import sections, write_workbook
from sae_engine.support.problems import InputError
from sae_engine.support.progress import CancelledError


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.xlsx"


@pytest.fixture
def written(path):
    def write(*given, records=None):
        report = given[0] if isinstance(given[0], Report) else Report("Title", given, records)
        write_workbook(report, path)
        return openpyxl.load_workbook(path)

    return write


def test_a_sheet_for_each_section_with_the_chart_data_last(report, written):
    book = written(report)
    names = ["Answer", "Plots", "Heat map", "One sample", "Results", "Methods", "Record"]
    assert book.sheetnames == [*names, "Chart data"]
    assert book.active.title == "Answer"
    assert book["Record"].sheet_state == "hidden"
    words = [row[0] for row in book.active.values]
    assert words[0] == report.title
    assert "Its typical error is <b>8.1%</b> & no more." in words
    assert any(text.startswith("Warning: Two domains") for text in filter(None, words))
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert "&P" in sheet.oddFooter.right.text


def test_a_long_table_is_exact_formatted_frozen_and_filtered(report, written):
    sheet, listing = written(report)["Results"], report.records
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("C4", "A3:F51")
    assert sheet.print_title_rows == "$3:$3"
    assert [cell.value for cell in sheet[3]] == [column.title for column in listing.columns]
    mse = np.array([cell.value for cell in sheet["E"][3:51]], dtype=float)
    np.testing.assert_array_equal(mse, listing["mse"])
    assert [cell.number_format for cell in sheet[4][2:]] == [
        "#,##0",
        "#,##0.0",
        "#,##0",
        "#,##0.0%",
    ]
    assert len({cell.fill.fgColor.rgb for cell in sheet["D"][3:51]}) == 4
    assert sheet.column_dimensions["A"].width > 0.85 * max(map(len, listing["estimator"]))


def test_long_words_go_under_a_frozen_table(report, written):
    sheet = written(Section("Estimates", ("Word " * 200,), tables=(report.records,))).active
    assert sheet.freeze_panes == "C4"
    assert sheet["A2"].hyperlink.location.startswith("'Estimates'!")
    assert sheet["A53"].value.startswith("Word Word")


def test_a_short_table_is_frozen_too(report, make_listing, written):
    listing = make_listing(name=["Keru", "Luni"], y=[1.0, 2.0])
    book = written(
        Section("Estimates", ("Word " * 200,), tables=(listing,)),
        Section("Domains", charts=report.sections[0].charts[:1], tables=(listing,)),
    )
    for sheet in book["Estimates"], book["Domains"]:
        assert sheet.cell(sheet[sheet.freeze_panes].row, 1).value == "Keru"


def test_text_stays_text(make_listing, written, path):
    names = ["=1+1", "#N/A", "007", " a & <b> ", "bell\x07", "_x0041_", "जोधपुर", "two\nlines"]
    listing = make_listing(name=names, y=[np.inf, np.nan, 1e-300, 0.1 + 0.2, -1e22, 0, 1, 2])
    sheet = written(Section("Form", tables=(listing,), sheet="form")).active
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    with CalamineWorkbook.from_path(path) as book:
        read = book.get_sheet_by_index(0).to_python()[1:]
    assert [row[0] for row in read] == names
    assert [row[1] for row in read] == ["∞", "", 1e-300, 0.1 + 0.2, -1e22, 0, 1, 2]


def test_a_text_too_long_for_excel_is_cut_only_where_it_is_not_read_back(make_listing, written):
    listing = make_listing(name=["x" * 40_000])
    assert written(Section("Page", tables=(listing,))).active["A3"].value.endswith("x…")
    with pytest.raises(InputError, match="32,767"):
        written(Section("Form", tables=(listing,), sheet="form"))


def test_sheet_names_are_legal_and_distinct(written):
    titles = ["a/b: [c]?", "x" * 40, "X" * 40, "History", "'", "Chart data"]
    names = written(*(Section(title, ("Words",)) for title in titles)).sheetnames
    assert names[0] == "a b c"
    assert len({name.lower() for name in names} - {"history"}) == len(titles)
    assert max(map(len, names)) == 31


def test_a_form_starts_at_a1_and_takes_only_numbers(make_listing, written):
    listing = make_listing({"y": "entry"}, village=["A", "B"], y=["", ""])
    heading = Heading("57 villages & towns. " * 40, "hectares " * 40)
    listing = replace(
        listing, columns=(listing.columns[0], replace(listing.columns[1], help="Do. " * 99))
    )
    sheet = written(Section("Field sheet", tables=(listing,), sheet="form", heading=heading)).active
    assert list(sheet.values) == [("Village", "Y"), ("A", None), ("B", None)]
    _, rule = sheet.data_validations.dataValidation
    assert (rule.type, str(rule.sqref), rule.showErrorMessage) == ("decimal", "B2:B3", True)
    assert sheet["B2"].fill.fill_type == "solid"
    assert sheet.oddHeader.left.text.startswith("&B57 villages && towns.")
    assert "Unit of measure: hectares" in sheet.oddHeader.left.text
    assert "Signature" in sheet.oddFooter.left.text
    assert max(len(str(sheet.oddHeader)), len(str(sheet.oddFooter))) <= 255


@pytest.mark.parametrize("kind", ["page", "form"])
def test_a_table_past_the_row_limit_continues(make_listing, written, monkeypatch, kind):
    monkeypatch.setattr(sections, "ROWS_PER_SHEET", 40)
    book = written(Section("Units", tables=(make_listing(y=range(100)),), sheet=kind))
    assert book.sheetnames == ["Units", "Units (2)", "Units (3)"]
    numbers = [row[0] for sheet in book for row in sheet.values if isinstance(row[0], int)]
    assert numbers == list(range(100))


def test_maps_are_coloured_numbers(report, written):
    book, (*_, heat, grid) = written(report), report.sections[1].charts
    cells = np.array(list(book["Heat map"].values)[3:])[:, 1:].astype(float)
    np.testing.assert_array_equal(cells.T, heat.values)
    assert len({cell.fill.fgColor.rgb for cell in book["Heat map"]["C"]}) > 5
    units = [cell for row in book["One sample"]["B5:M16"] for cell in row]
    assert [cell.value for cell in units] == grid.values.tolist()
    assert ["●" in cell.number_format for cell in units] == (grid.role == 1).tolist()
    first = units[np.flatnonzero(grid.network >= 0)[0]].border
    assert (first.top.style, first.left.style, first.right.style) == ("medium", "medium", "thin")


def test_an_empty_table_keeps_its_header(make_listing, written):
    sheet = written(Section("Nothing", tables=(make_listing(y=[]),))).active
    assert "Y" in [row[0] for row in sheet.values]


def test_cancelling_at_any_point_keeps_the_old_file(make_report, path):
    report = make_report(300)
    report, shares = replace(report, sections=report.sections[2:3]), []
    write_workbook(report, path, lambda share, _: shares.append(share))
    assert shares == sorted(shares)
    assert (len(shares) >= 4, shares[-1]) == (True, 1)
    path.write_text("old")
    for stop in shares:

        def cancel(share, _, stop=stop):
            if share >= stop:
                raise CancelledError

        with pytest.raises(CancelledError):
            write_workbook(report, path, cancel)
        assert [each.read_text() for each in path.parent.iterdir()] == ["old"]
