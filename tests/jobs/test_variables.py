"""Several study variables, shares of a category, ratios, and auxiliaries that are categories."""

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from numpy.testing import assert_allclose

from sae_engine.importing import ImportOptions, read_table
from tests.helpers import MU284, REFERENCE, SEASON, estimators, report_of

VILLAGES = SEASON / "villages.xlsx"
CROPS = (
    "--y",
    "Wheat 2024-25",
    "--y",
    "Mustard 2024-25",
    "--x",
    "Wheat 2023-24",
    "--domain",
    "Circle",
)
CROPS += ("--own-x", "Mustard 2024-25=Mustard 2023-24")
HOUSEHOLDS = ("--domain", "Circle", "--weight", "Weight", "--cluster", "Village Code")
FIGURES = ["estimate", "mse", "lower", "upper"]


def test_each_column_has_a_type_that_can_be_changed():
    table = read_table(SEASON / "households.xlsx")
    names = ("Tehsil", "Village", "Village Code", "Weight", "Has KCC", "KCC 1/0")
    types = ["category", "name", "code", "number", "yes-no", "yes-no"]
    assert [table.type_of(name) for name in names] == types
    changed = read_table(
        SEASON / "households.xlsx", ImportOptions(types=(("kcc 1/0", "category"),))
    )
    assert (changed.type_of("KCC 1/0"), changed.is_numeric("KCC 1/0")) == ("category", False)


@pytest.mark.parametrize(
    ("spelling", "flags"),
    [
        (("No", "Yes"), ()),
        (("FALSE", "TRUE"), ()),
        ((2, 1), ("--category", "1")),
        (("Rainfed", "Irrigated"), ("--category", "y=irrigated")),
        (("Yes", "No"), ("--category", "No")),
    ],
)
def test_a_share_is_the_mean_of_its_zeros_and_ones(sae, write, spelling, flags):
    data = pd.read_excel(SEASON / "households.xlsx", engine="openpyxl").rename(
        columns={"KCC 1/0": "y"}
    )
    data["y"] = data.y.where(data.index % 11 > 0)
    expected = sae.csv("estimate", write(data), "--y", "y", *HOUSEHOLDS)
    worded = write(data.assign(y=data.y.map(dict(enumerate(map(str, spelling))))))
    assert_allclose(
        sae.csv("estimate", worded, "--y", "y", *HOUSEHOLDS, *flags)[FIGURES], expected[FIGURES]
    )


def test_a_category_is_never_guessed(sae, write):
    answers = write(pd.DataFrame({"y": ["Yes", "No"] * 20 + ["Yse"]}))
    assert "Choose the one whose share is wanted. (--category)" in sae.fails(
        "compare", answers, "--y", "y"
    )
    assert "never holds “Maybe”" in sae.fails("compare", answers, "--y", "y", "--category", "Maybe")


@pytest.mark.parametrize("kind", ["sav", "dta", "xport"])
def test_labelled_files_are_read_with_their_labels(sae, tmp_path, kind):
    data = pd.DataFrame({"owns": [1, 2, 1, 1, np.nan, 2], "w": [10.5, 10, 20, 20, 30, 40]})
    labels = {} if kind == "xport" else {"variable_value_labels": {"owns": {1: "Yes", 2: "No"}}}
    file = tmp_path / "survey.data"
    getattr(pyreadstat, f"write_{kind}")(data, file, column_labels=["Owns land", None], **labels)
    flags = (
        "--y",
        "owns",
        "--weight",
        "w",
        *estimators("direct-mean"),
        *["--category=1"] * (not labels),
    )
    assert sae.csv("estimate", file, *flags).estimate.item() == pytest.approx(50.5 / 100.5)
    assert kind == "dta" or "owns is “Owns land”" in " ".join(read_table(file).notes)


def test_a_sas_table_takes_its_labels_from_the_catalogue_beside_it(sae):
    file = SEASON.parent / "importing" / "samples" / "survey.sas7bdat"
    found = sae.csv("estimate", file, "--y", "owns", "--weight", "w", *estimators("direct-mean"))
    assert found.estimate.item() == pytest.approx(50.5 / 100.5)


def test_a_sheet_for_a_yes_or_no_takes_words(sae, tmp_path):
    sheet = tmp_path / "sheet.xlsx"
    sae("draw", VILLAGES, "--y", "Has a bank", "--category", "Yes", "--n", 40, "--out", sheet)
    book = openpyxl.load_workbook(sheet)
    assert not any(rule.type for rule in book.worksheets[0].data_validations.dataValidation)
    for place, row in enumerate(book.worksheets[0].iter_rows(min_row=2)):
        row[-3].value = "no" if place % 4 else "Y"
    book.save(sheet)
    assert sae.csv("estimate", sheet, *estimators("direct-mean")).estimate.item() == pytest.approx(
        0.25
    )


def test_a_category_as_auxiliary_is_its_indicators(sae, write):
    data = pd.read_csv(REFERENCE / "mu284_stratified_sample.csv")
    data["kind"] = np.array(["low", "mid", "top"])[np.arange(284) % 3]
    file = write(data.assign(mid=1 * (data.kind == "mid"), top=1 * (data.kind == "top")))
    flags = (
        file,
        "--y",
        "S82",
        "--domain",
        "REG",
        *estimators("greg", "eblup-unit", "eblup-area", "auto"),
    )
    found = sae.csv("estimate", *flags, "--x", "kind", "--x", "CS82")
    expected = sae.csv("estimate", *flags, "--x", "CS82", "--x", "mid", "--x", "top")
    assert_allclose(found[FIGURES], expected[FIGURES], rtol=1e-6)
    assert sae.csv("estimate", *flags[:5], "--x", "kind").estimate.notna().all()
    assert "not of categories" in sae.fails(
        "estimate", *flags[:5], "--x", "kind", *estimators("direct-ratio")
    )


def test_a_ratio_is_judged_against_the_ratio_of_totals(sae):
    flags = ("--y", "RMT85", "--per", "P85", "--domain", "REG", "--level", "all", "--n", "100%")
    found = sae.csv("compare", MU284, *flags, "--replicates", 2, *estimators("direct-mean"))
    totals = pd.read_csv(MU284).groupby("REG")[["RMT85", "P85"]].sum()
    assert_allclose(
        found.truth, [*(totals.RMT85 / totals.P85), totals.RMT85.sum() / totals.P85.sum()]
    )
    assert_allclose(found.bias, 0, atol=1e-12)


def test_a_ratio_has_no_total(sae):
    flags = ("--y", "Production (qtl)", "--per", "Wheat area (ha)", *HOUSEHOLDS, "--level", "all")
    found = sae.csv("estimate", SEASON / "households.xlsx", *flags)
    assert found.total.isna().all()
    assert found.estimate.between(15, 60).all()
    assert found.mse.notna().all()


def test_several_variables_are_each_as_they_would_be_alone(sae):
    both = sae.csv("compare", VILLAGES, *CROPS, "--replicates", 50).set_index("variable")
    mustard = (
        "--y",
        "Mustard 2024-25",
        "--x",
        "Mustard 2023-24",
        "--domain",
        "Circle",
        "--replicates",
        50,
    )
    assert_allclose(both.mse["Mustard 2024-25"], sae.csv("compare", VILLAGES, *mustard).mse)


def test_one_design_serves_them_all(sae, tmp_path):
    flags = (
        *CROPS,
        "--design",
        "pps",
        "--design",
        "srswor",
        "--replicates",
        100,
        *estimators("auto"),
    )
    report = report_of(sae, tmp_path, "compare", VILLAGES, *flags)
    found = pd.DataFrame({column.key: column.values for column in report.records.columns})
    errors = found.groupby(["design", "variable"]).srse.mean().unstack()
    assert report.handover.design.name == errors.prod(axis=1).idxmin()
    assert "for every variable" in report.sections[0].paragraphs[0]
    assert_allclose(*(own.expected_n for _, own in found.groupby("variable")))


def test_one_field_sheet_and_one_report(sae, tmp_path):
    sheet, truth = (
        tmp_path / "sheet.xlsx",
        pd.read_csv(SEASON / "truth.csv").set_index("Village Code"),
    )
    flags = [flag.replace("2024-25", "2025-26").replace("2023-24", "2024-25") for flag in CROPS]
    sae(
        "draw",
        VILLAGES,
        *flags,
        "--x",
        "Irrigation source",
        "--design",
        "pps",
        "--level",
        "Tehsil",
        "--out",
        sheet,
    )
    book = openpyxl.load_workbook(sheet)
    header, *rows = book.worksheets[0].iter_rows()
    assert [cell.value for cell in header[-4:-1]] == ["Wheat 2025-26", "Mustard 2025-26", "Remarks"]
    for row in rows:
        for name, cell in zip(header[-4:-2], row[-4:-2], strict=True):
            cell.value = float(truth[name.value][int(row[1].value)])
    slipped = max(rows, key=lambda row: row[-3].value)
    right, slipped[-3].value = slipped[-3].value, 10 * slipped[-3].value
    book.save(sheet)
    asked = report_of(sae, tmp_path, "estimate", sheet).sections[0].warnings
    assert any(words.startswith("Mustard 2025-26: ") and "open" in words for words in asked)
    report = report_of(sae, tmp_path, "estimate", sheet, "--correct", f"{slipped[1].value}={right}")
    for table, crop in zip(report.sections[0].tables, ("Wheat", "Mustard"), strict=True):
        assert table["total"].sum() == pytest.approx(truth[f"{crop} 2025-26"].sum(), rel=0.06)
    titles = [each.title for each in report.for_publication().sections]
    assert titles[:3] == ["Estimates", "Larger areas", "Change"]
    assert "All estimators" not in titles
