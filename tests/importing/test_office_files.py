"""The eleven office files give the outcomes in their README."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sae_engine
from sae_engine.importing import ImportOptions, read_table, sheet_names
from sae_engine.support.names import look_alikes
from sae_engine.support.problems import InputError
from tests.helpers import AREA

CLEAN = {
    "Bisalpur": (11, 117540.7364),
    "Dhava": (8, 138251.0),
    "Keru": (9, 89986.5889),
    "Luni": (12, 139250.9833),
}
CLEAN_FILES = [
    "clean.csv",
    "lakh-grouping.csv",
    "decimal-comma.csv",
    "unicode-text.txt",
    "case-and-spaces.csv",
    "merged-and-totals.xlsx",
]


@pytest.mark.parametrize("name", CLEAN_FILES)
def test_gives_the_clean_result(office, name):
    before = (office / name).read_bytes()
    table = read_table(office / name)
    circles, area = table.labels("Circle"), table.numbers("Area now")
    groups = {circle: area[circles.codes == code] for code, circle in enumerate(circles.names)}
    assert {circle: (len(y), round(y.mean(), 4)) for circle, y in groups.items()} == CLEAN
    assert table.text("code")[0] == "000031"
    assert [table.is_numeric(column) for column in table.columns] == [False] * 3 + [True] * 2
    assert (office / name).read_bytes() == before


@pytest.mark.parametrize("name", CLEAN_FILES)
def test_runs_on_guesses_alone(sae, office, name):
    guessed = sae_engine.run(office / name).to_frame()
    assert_allclose(guessed.truth[:4], [mean for _, mean in CLEAN.values()])
    assert_allclose(guessed.mse, sae.csv("compare", office / name, *AREA).mse)


def test_clean_file_has_nothing_to_note(office):
    table = read_table(office / "clean.csv")
    assert table.notes == table.column_notes("Area now") == table.labels("Circle").notes == ()
    assert table.row_numbers.tolist() == list(range(2, 42))


@pytest.mark.parametrize(
    ("name", "village"), [("decimal-comma.csv", "Localité 1"), ("unicode-text.txt", "गाँव 1")]
)
def test_names_survive(office, name, village):
    assert read_table(office / name).text("Village")[0] == village


def test_detected_settings_are_told(office):
    assert dict(read_table(office / "decimal-comma.csv").detected) == {
        "Header row": "1",
        "Separator": "semicolon",
        "Encoding": "Windows-1252 (Western)",
        "Decimal mark": "comma",
        "Rows left out": "none",
    }


def test_merged_spellings_are_noted(office):
    (note,) = read_table(office / "case-and-spaces.csv").labels("circle").notes
    assert "Keru (also written “KERU”" in note


def test_rows_left_out_are_listed_and_can_be_switched(office):
    table = read_table(office / "merged-and-totals.xlsx")
    assert sheet_names(office / "merged-and-totals.xlsx") == ("Notes", "kharif (2)")
    assert dict(table.detected)["Rows left out"] == "1, 14, 28, 38, 51, 53 and 55"
    assert "row 14 “Total Keru”" in " ".join(table.notes)
    switched = table.reread(ImportOptions(keep=(14,), leave_out=(5,)))
    assert set(switched.row_numbers) ^ set(table.row_numbers) == {5, 14}
    assert switched.text("Circle")[0] == "Keru"


def test_near_names_are_only_suggested(office):
    names = read_table(office / "near-names.csv").labels("Circle").names
    assert len(names) == 5
    assert look_alikes(names) == [("Dhava", "Dhawa")]


@pytest.mark.parametrize(
    ("name", "circles"),
    [
        ("domain-codes.csv", {"007", "010", "1.10", "1.1"}),
        ("formula-like-names.csv", {"=Keru", "+Luni", "#N/A", "NA"}),
    ],
)
def test_codes_stay_as_typed(office, name, circles):
    assert set(read_table(office / name).labels("Circle").names) == circles


def test_markers_wait_for_the_user_and_typos_are_never_guessed(office):
    table = read_table(office / "nil-and-dash.csv")
    with pytest.raises(InputError, match=r"Area now.*row 6 “Nil”, row 19 “-” and row 32 “12O45.5”"):
        table.numbers("Area now")
    table = table.reread(ImportOptions(markers={"NIL": "zero", "-": "missing"}))
    with pytest.raises(InputError, match="1 cell that is not a number: row 32") as caught:
        table.numbers("Area now", "y")
    assert (caught.value.problem.name, caught.value.problem.setting) == ("bad-numbers", "y")
    assert table.numbers("Area now", rows=table.row_numbers < 32)[4] == 0
    table = table.reread(replace(table.options, leave_out=(32,)))
    assert table.row_numbers[np.isnan(table.numbers("Area now"))].tolist() == [19]
    assert "In “Area now”, “Nil” was read as zero (1 cell)." in table.column_notes("Area now")


def test_formulas_without_values_are_not_blanks(office):
    with pytest.raises(InputError, match=r"E4.*E11.*E22.*#DIV/0!.*let it calculate"):
        read_table(office / "formulas-without-values.xlsx").numbers("Area now")
