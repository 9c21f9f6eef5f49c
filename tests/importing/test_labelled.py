"""Value labels, variable labels and whole files from SPSS, Stata and SAS."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from sae_engine.importing import ImportOptions, read_table, table_from_files, table_to_files
from sae_engine.importing.cells import limits
from sae_engine.support import InputError
from tests.helpers import estimators

FILES, SAMPLES = Path(__file__).parents[1] / "survey-files", Path(__file__).parent / "samples"
MEAN = estimators("direct-mean")
SURVEY = ("--domain", "area", "--weight", "w", "--cluster", "psu", *MEAN)


@pytest.fixture(params=["sav", "dta"])
def labelled(request, tmp_path):
    def write(columns, labels, name="labelled"):
        path = tmp_path / f"{name}.{request.param}"
        writer = getattr(pyreadstat, f"write_{request.param}")
        writer(pd.DataFrame(columns), path, variable_value_labels=labels)
        return path

    return write


def test_labels_that_say_their_codes_are_numbers(sae, tmp_path):
    flags = ("estimate", FILES / "labelled-numbers.sav", "--y", "books", *SURVEY)
    found = sae.csv(*flags, "--save", tmp_path / "books.sae")
    assert found.estimate[found.domain == "North"].item() == pytest.approx(2.03275, abs=1e-5)
    assert "“NONE” = 0" in sae.err
    assert sae.csv("run", tmp_path / "books.sae").equals(found)
    assert "Choose the one whose share" in sae.fails(*flags, "--type", "books=category")
    data = pyreadstat.read_sav(FILES / "labelled-numbers.sav")[0].query("area == 'North'")
    share = sae.csv(*flags, "--category", "TWO").set_index("domain").estimate["North"]
    assert share == pytest.approx(np.average(data.books == 2, weights=data.w))


@pytest.mark.parametrize(
    ("codes", "labels", "numbers"),
    [
        ([34, 95, 60], {95: "95+"}, [34, 95, 60]),
        ([0, 0, 0, 0, 3], {0: "None"}, [0, 0, 0, 0, 3]),
        ([1, 2, 3], {1: "1 room", 2: "2 rooms", 3: "Three or more"}, [1, 2, 3]),
        ([1, 2, 1], {1: "2019", 2: "2020"}, [2019, 2020, 2019]),
    ],
)
def test_amounts(labelled, codes, labels, numbers):
    table = read_table(labelled({"v": codes}, {"v": labels}))
    for each in (table, table_from_files(table_to_files(table))):
        assert (each.is_numeric("v"), each.numbers("v").tolist()) == (True, numbers)


@pytest.mark.parametrize(
    "labels",
    [
        ["YES", "NO", "NO RESPONSE"],
        ["Ward 1", "Ward 2", "Ward 3"],
        ["1. Hills", "2. Plains", "3. Coast"],
        ["1-4", "5-9", "10+"],
        ["None", "One", "Two"],
        ["One", "Several", "Many"],
    ],
)
def test_other_labels_stay_categories(labelled, labels):
    table = read_table(labelled({"v": [1, 2, 3] * 4}, {"v": dict(enumerate(labels, 1))}))
    assert (table.is_numeric("v"), table.text("v")[:3].tolist()) == (False, labels)


@pytest.mark.parametrize("unanswered", [1, 9])
@pytest.mark.parametrize("top", [{}, {95: "95+"}])
def test_a_non_answer_is_never_averaged_in(labelled, top, unanswered):
    path = labelled({"age": [30, 41, 95, *[98] * unanswered]}, {"age": top | {98: "Don't know"}})
    assert read_table(path).type_of("age") == "number"
    for types in ((), (("age", "number"),)):
        with pytest.raises(InputError, match="Don't know"):
            read_table(path, ImportOptions(types=types)).numbers("age")
    table = read_table(path, ImportOptions(markers={"Don't know": "missing"}))
    assert np.nansum(table.numbers("age")) == 166


def test_the_user_can_ask_for_the_codes():
    options = ImportOptions(types=(("vacc", "number"),), markers={"NO RESPONSE": "missing"})
    table = read_table(FILES / "no-answer-as-no.sav")
    assert table.labels("vacc").names == ("NO", "NO RESPONSE", "YES")
    np.testing.assert_array_equal(table.reread(options).numbers("vacc")[:3], [1, 1, np.nan])


def test_a_labelled_sample_joins_a_table_of_codes(sae):
    flags = ("--sample", FILES / "labelled-join.sav", "--y", "income", "--domain", "district")
    flags += ("--weight", "w")
    found = sae.csv("estimate", FILES / "labelled-join-sizes.csv", *flags, "--size", "N", *MEAN)
    assert found.estimate.tolist() == pytest.approx([866.8, 904.954, 911.716], abs=1e-3)


@pytest.mark.parametrize("sample", ["padded codes", "names", "other codes"])
def test_a_labelled_table_joins_a_sample(sae, write, labelled, sample):
    sizes = labelled({"d": [1, 2], "N": [50, 60]}, {"d": {1: "Hills", 2: "Plains"}})
    y = [1.5, 2.5, 10.5, 11.5]
    file = {
        "padded codes": lambda: write({"d": ["01", "01", "02", "02"], "y": y}),
        "names": lambda: write({"d": ["Hills", "hills", "Plains", "Plains"], "y": y}),
        "other codes": lambda: labelled(
            {"d": [2, 2, 1, 1], "y": y}, {"d": {2: "Hills", 1: "Plains"}}, "sample"
        ),
    }[sample]()
    flags = ("--sample", file, "--y", "y", "--domain", "d", "--size", "N", *MEAN)
    found = sae.csv("estimate", sizes, *flags)
    assert dict(zip(found.domain, found.estimate, strict=True)) == {"Hills": 2, "Plains": 11}


def test_labelled_ids_join_a_frame_of_codes(sae, write, labelled):
    frame = write({"id": range(101, 111), "d": [1] * 5 + [2] * 5})
    labels = {"id": {101: "Amra", 104: "Bela", 110: "Chas"}, "d": {1: "Hills", 2: "Plains"}}
    sample = labelled({"id": [101, 104, 110], "d": [1, 1, 2], "y": [2, 4, 9]}, labels)
    flags = ("--sample", sample, "--id", "id", "--y", "y", "--domain", "d", *MEAN)
    assert sae.csv("estimate", frame, *flags).estimate.tolist() == [3, 9]


def test_statas_variable_labels():
    table = read_table(FILES / "scaled-weights.dta")
    assert table.description("v005") == "women's individual sample weight (6 decimals)"
    assert "v005 is “women's individual" in " ".join(table.notes)


def test_half_a_transport_file_is_refused(sae):
    flags = ("--y", "y", "--x", "x", "--domain", "circle")
    assert "cut short" in sae.fails("estimate", FILES / "cut-short.xpt", *flags)


WRITERS = {
    "sav": pyreadstat.write_sav,
    "packed sav": lambda *given: pyreadstat.write_sav(*given, row_compress=True),
    "zsav": lambda *given: pyreadstat.write_sav(*given, compress=True),
    "dta": pyreadstat.write_dta,
    "old dta": lambda data, path: data.to_stata(path, version=114, value_labels={"a": {1: "One"}}),
    "xpt": pyreadstat.write_xport,
    "old xpt": lambda *given: pyreadstat.write_xport(*given, file_format_version=5),
    "xlsx": lambda data, path: data.to_excel(path, index=False, engine="openpyxl"),
    "sas7bdat": lambda _, path: path.write_bytes((SAMPLES / "survey.sas7bdat").read_bytes()),
    "xls": lambda _, path: path.write_bytes((SAMPLES / "merged-and-totals.xls").read_bytes()),
    "ods": lambda _, path: path.write_bytes((SAMPLES / "merged-and-totals.ods").read_bytes()),
    "html": lambda _, path: path.write_bytes((SAMPLES / "merged-and-totals.html").read_bytes()),
}


def written(kind, folder):
    data = pd.DataFrame({"a": np.arange(90), "b": np.arange(90) ** 1.5, "c": "village"})
    WRITERS[kind](data, folder / "whole.xlsx")
    return folder / "whole.xlsx"


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_that_is_cut_short_is_refused_or_loses_nothing(tmp_path, read_bytes, kind):
    path = written(kind, tmp_path)
    data, whole = path.read_bytes(), table_to_files(read_table(path))["cells.csv"]
    refused = 0
    for end in [*range(len(data) // 3, len(data), len(data) // 23), *range(-40, 0, 8)]:
        try:
            assert table_to_files(read_bytes(data[:end]))["cells.csv"] == whole, end
        except InputError:
            refused += 1
    assert refused > 3


@pytest.mark.parametrize("kind", ["sav", "zsav", "dta", "old dta", "xpt", "old xpt"])
def test_too_many_rows_are_refused_before_any_is_read(tmp_path, monkeypatch, kind):
    path = written(kind, tmp_path)
    monkeypatch.setattr(limits, "MOST_ROWS", 50)
    for module in ("stata", "labelled"):  # The first imports the name from the second.
        monkeypatch.setattr(f"sae_engine.importing.formats.{module}.labelled_sheet", None)
    with pytest.raises(InputError, match="more than 50 rows"):
        read_table(path)
