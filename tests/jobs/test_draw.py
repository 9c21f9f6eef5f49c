"""Draw, and the field sheet's way back into Estimate."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sae_engine.designs.registry import DESIGNS
from tests.helpers import MU284, PROPERTY, SEATS, TEAL, estimators

CENSUS = pd.read_csv(MU284)
SPECS = estimators("direct-ratio", "synthetic-ratio", "horvitz-thompson", "eblup-unit")


def fill(path, value):
    """Write `value(row as a dict)` into the column for y."""
    book = openpyxl.load_workbook(path)
    header, *rows = book.worksheets[0].iter_rows()
    y = [name.value for name in header].index("Remarks") - 1
    for row in rows:
        row[y].value = value(
            {name.value: cell.value for name, cell in zip(header, row, strict=True)}
        )
    book.save(path)


@pytest.mark.parametrize(
    "design",
    [
        ("--design", "srswor"),
        ("--design", "stratified", "--allocation", "neyman"),
        ("--design", "stratified", "--stratum", "half", "--rename", "1=2", "--drop", "8"),
        ("--design", "systematic", "--sort-by", "P75"),
        ("--design", "lahiri-midzuno"),
        ("--design", "pps"),
        ("--design", "pps", "--size-measure", "P75", "--stratum", "half"),
        ("--design", "take-all"),
        ("--design", "two-stage", "--cluster", "CL", "--per-cluster", "4"),
        ("--design", "two-stage", "--cluster", "CL", "--per-cluster", "3", "--stratum", "REG"),
    ],
    ids=" ".join,
)
def test_a_filled_sheet_gives_what_the_frame_gives(sae, write, tmp_path, design):
    frame, sheet = CENSUS.assign(half=CENSUS.LABEL % 2), tmp_path / "sheet.xlsx"
    drawn = sae.csv(
        "draw",
        write(frame.drop(columns="S82")),
        *SEATS,
        "--id",
        "LABEL",
        *design,
        "--n",
        60,
        "--out",
        sheet,
    )
    assert drawn.LABEL.nunique() == 60
    assert drawn.REG.is_monotonic_increasing
    fill(sheet, lambda row: int(CENSUS.S82[int(row["LABEL"]) - 1]))
    specs = (
        [word.replace("eblup-unit", "auto") for word in SPECS] if "two-stage" in design else SPECS
    )
    found = sae.csv("estimate", sheet, *specs)
    frame["S82"] = frame.S82.where(frame.LABEL.isin(drawn.LABEL))
    pd.testing.assert_frame_equal(found, sae.csv("estimate", write(frame), *SEATS, *design, *specs))
    expanded = CENSUS.S82.to_numpy()[drawn.LABEL - 1] / drawn["inclusion_probability"]
    assert found.total[found.estimator == "horvitz-thompson"].sum() == pytest.approx(expanded.sum())


def test_the_seed_fixes_the_sample(sae):
    first, again, other = (
        sae("draw", MU284, "--id", "LABEL", "--seed", seed, "--csv") for seed in (4, 4, 5)
    )
    assert first == again != other


def test_what_is_drawn_is_what_is_simulated(sae, write):
    drawn = sae.csv("draw", MU284, *SEATS, "--id", "LABEL", "--n", 90, "--seed", 8)
    simulated = sae.csv("compare", MU284, *SEATS, "--n", 90, "--seed", 8, "--replicates", 1, *SPECS)
    field = CENSUS.assign(S82=CENSUS.S82.where(CENSUS.LABEL.isin(drawn.LABEL)))
    assert_allclose(
        sae.csv("estimate", write(field), *SEATS, *SPECS).estimate, simulated.truth + simulated.bias
    )


def test_blank_and_deleted_lines_are_non_response(sae, tmp_path):
    sheet = tmp_path / "sheet.xlsx"
    sae("draw", MU284, "--domain", "REG", "--n", 57, "--out", sheet)
    assert "blank for every selected unit" in sae.fails("estimate", sheet)
    fill(sheet, lambda row: int(row["Row in the frame"]))
    book = openpyxl.load_workbook(sheet)
    book.worksheets[0].delete_rows(5)
    book.worksheets[0]["D2"], book.worksheets[0]["D1"] = None, "Area"
    book.save(sheet)
    found = sae.csv("estimate", sheet, *estimators("direct-mean"))
    assert (found.n.sum(), found.nonresponse.sum()) == (55, 2)


def test_an_adaptive_sheet_takes_added_cells(sae, tmp_path):
    sheet, counts = tmp_path / "sheet.xlsx", pd.read_csv(TEAL).set_index(["row", "column"]).y
    flags = (TEAL, "--y", "y", "--design", "adaptive", "--n", 40, "--seed", 2)
    sae("draw", *flags, "--out", sheet)
    fill(sheet, lambda row: int(counts[row["row"], row["column"]]))
    assert "should have been visited" in sae.fails("estimate", sheet)
    book = openpyxl.load_workbook(sheet)
    listed = {row[1:3] for row in book.worksheets[0].values}
    for cell in set(counts.index) - listed:
        book.worksheets[0].append([None, *cell, None, int(counts[cell])])
    book.save(sheet)
    simulated = sae.csv("compare", *flags, "--replicates", 1)
    assert_allclose(sae.csv("estimate", sheet).estimate, simulated.truth + simulated.bias)


def test_codes_stay_as_typed_and_last_seasons_y_stays_behind(sae, write, tmp_path):
    frame = {"Code": ["007", "010", "=1+1", "1.10"], "Name": list("abcd"), "y": [987_654] * 4}
    sae(
        "draw", write(frame), "--id", "Code", "--y", "y", "--n", 4, "--out", tmp_path / "sheet.xlsx"
    )
    rows = list(openpyxl.load_workbook(tmp_path / "sheet.xlsx").worksheets[0].iter_rows(min_row=2))
    assert [(row[0].value, row[0].data_type) for row in rows] == [
        (code, "s") for code in frame["Code"]
    ]
    assert [row[-2].value for row in rows] == [None] * 4
    fill(tmp_path / "sheet.xlsx", lambda row: ord(row["Name"]))
    assert sae.csv("estimate", tmp_path / "sheet.xlsx").estimate[0] == np.mean([97, 98, 99, 100])


def test_a_changed_hidden_sheet_gets_a_message(sae, tmp_path):
    sae("draw", MU284, "--id", "LABEL", "--out", tmp_path / "sheet.xlsx")
    book = openpyxl.load_workbook(tmp_path / "sheet.xlsx")
    book["SAE Workbench study"]["A2"] = "S1234"
    book.save(tmp_path / "sheet.xlsx")
    assert "same seed" in sae.fails("estimate", tmp_path / "sheet.xlsx")


def test_duplicate_ids_stop_a_draw(sae):
    assert "repeats “1” (rows 2, 3" in sae.fails("draw", MU284, "--id", "REG")


PINNED = {
    "srswor": "9 30 50 51 81 83 112 114 138 142 162 199 211 237 250 278",
    "stratified": "23 31 39 42 55 60 92 95 151 157 174 231 234 252 264 284",
    "pps": "10 28 29 46 58 72 85 91 137 138 173 184 230 244 268 275",
    "take-all": "16 30 31 53 57 59 63 76 114 137 157 193 236 244 247 254",
    "two-stage": "102 103 104 105 122 124 125 126 206 207 208 209 266 268 269 270",
    "systematic": "9 41 53 69 88 107 137 155 174 184 199 215 227 254 268 282",
    "lahiri-midzuno": "9 30 50 56 114 138 142 162 199 222 223 237 250 261 275 278",
    "adaptive": "107 301 405 406 501 509 802 804 1004 1006 1203 1206 1310 1707 1806 2006",
}


@pytest.mark.parametrize("design", DESIGNS)
def test_a_seed_selects_what_it_always_has(sae, design):
    """numpy promises no stable stream. If this fails, saved studies would draw other units."""
    on_grid = DESIGNS[design].on_grid
    source = (TEAL, "--y", "y") if on_grid else (*PROPERTY, "--id", "LABEL")
    source += ("--cluster", "CL", "--per-cluster", 4) * DESIGNS[design].clustered
    drawn = sae.csv("draw", *source, "--design", design, "--n", 16, "--seed", 7)
    units = 100 * drawn.row + drawn.column if on_grid else drawn.LABEL
    assert " ".join(map(str, sorted(units))) == PINNED[design]
