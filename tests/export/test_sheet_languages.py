"""A field sheet written in one language comes back in another; lakhs in tables and workbooks."""

import csv
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from sae_engine.core import Column, Columns, Listing, Report, Section, Study
from sae_engine.export import export_report, number_text, write_workbook
from sae_engine.export.workbook.page import LINE, text_height
from sae_engine.frames import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.storage import Project, load_project, save_project
from sae_engine.support import InputError, Locale, choose_locale, in_locale
from sae_engine.workflow import open_file, run_study
from sae_engine.workflow.opening import open_together

SIZE = 12
PAIRS = [("hi", "en"), ("en", "hi"), ("hi", "hi")]


@pytest.fixture
def draw():
    """A list with no codes, so that the sheet's id is a column of the product's own."""
    columns = {"Circle": ["Keru", "Luni"] * 20, "Last": np.linspace(100.5, 490.5, 40)}
    study = Study(job="draw", columns=Columns("Wheat", ("Last",), "Circle"), sizes=(str(SIZE),))
    return Project(study, Inputs(table_from_columns("villages", columns)))


def drawn_in(language, draw):
    with in_locale(Locale(language)):
        return replace(draw, outcome=run_study(draw.study, draw.inputs))


def filled_in(language, draw, path, form="whole"):
    with in_locale(Locale(language)):
        export_report(drawn_in(language, draw).outcome.report, path)
    book = openpyxl.load_workbook(path)
    sheet = book.worksheets[0]
    for row in range(2, SIZE + 2):
        sheet.cell(row, 4).value = 50 + row
    if form in ("utf-8", "cp1252"):
        path = path.with_suffix(".csv")
        with path.open("w", newline="", encoding=form, errors="replace") as file:
            csv.writer(file).writerows(sheet.values)
        return path
    if form == "visible":
        del book["SAE Workbench study"]
    book.move_sheet(sheet, 1)
    book.save(path)
    return path


def means(project):
    return run_study(project.study, project.inputs).report.records["estimate"]


def test_a_hindi_sheet_has_no_english_of_its_own(draw, tmp_path):
    sheet = openpyxl.load_workbook(filled_in("hi", draw, tmp_path / "s.xlsx"))["सर्वे प्रपत्र"]
    headings = ["Circle", "सूची में पंक्ति", "चयन की प्रायिकता", "Wheat", "टिप्पणी"]
    assert [cell.value for cell in sheet[1]] == headings
    assert "माप की इकाई" in sheet.oddHeader.left.text
    assert "Write" not in sheet.oddHeader.left.text
    assert "हस्ताक्षर" in sheet.oddFooter.left.text


def test_a_hindi_sheet_is_read_under_its_retired_name(draw, tmp_path):
    path = filled_in("hi", draw, tmp_path / "s.xlsx")
    expected = means(open_file(path))
    book = openpyxl.load_workbook(path)
    book["सर्वे प्रपत्र"].title = "फ़ील्ड शीट"
    book.save(tmp_path / "older.xlsx")
    np.testing.assert_array_equal(means(open_file(tmp_path / "older.xlsx")), expected)


@pytest.mark.parametrize(("written", "read"), PAIRS)
@pytest.mark.parametrize("form", ["whole", "visible", "utf-8", "cp1252"])
def test_a_sheet_gives_the_same_figures_in_any_language(draw, tmp_path, written, read, form):
    expected = means(open_file(filled_in("en", draw, tmp_path / "english.xlsx")))
    sheet = filled_in(written, draw, tmp_path / "sheet.xlsx", form)
    choose_locale(Locale(read))
    save_project(drawn_in(read, draw), tmp_path / "draw.sae")
    save_project(open_together([tmp_path / "draw.sae", sheet]), tmp_path / "estimate.sae")
    assert means(load_project(tmp_path / "estimate.sae")) == pytest.approx(expected)
    if form == "whole":
        assert means(open_file(sheet)) == pytest.approx(expected)
    with pytest.raises(InputError) as refusal:
        export_report(drawn_in(read, draw).outcome.report, sheet)
    assert refusal.value.problem.name == "sheet-has-values"


def test_a_hindi_csv_alone_is_known_for_a_field_sheet(draw, tmp_path):
    with pytest.raises(InputError) as refusal:
        open_file(filled_in("hi", draw, tmp_path / "sheet.xlsx", "utf-8"))
    assert refusal.value.problem.name == "loose-field-sheet"


def test_lakhs_change_the_format_and_not_the_value(tmp_path):
    values = [1234567.0, -1234567.0, 12345678901.0]
    listing = Listing("Totals", (Column("total", "Total", np.array(values)),))
    choose_locale(Locale(lakh=True))
    assert [*map(number_text, values)] == ["12,34,567", "-12,34,567", "12,34,56,78,901"]
    write_workbook(Report("T", (Section("T", tables=(listing,)),), listing), tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert {cell.value: cell.number_format for cell in sheet["A"] if cell.value in values} == {
        1234567: r"[<100000]#,##0;[<10000000]##\,##\,##0;##\,##\,##\,##0",
        -1234567: r"##\,##\,##0",
        12345678901: r"##\,##\,##\,##\,##0",
    }


def test_devanagari_gets_taller_lines():
    assert text_height("Keru", 20) == text_height("Jämtland", 20) == LINE
    assert text_height("केरू", 20) > LINE
