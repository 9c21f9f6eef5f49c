"""What a field sheet holds, and what it must not."""

import base64
import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.helpers import SEASON, cells_of, edited_sheet, read_excel

VILLAGES = (
    SEASON / "villages.xlsx",
    "--y",
    "Wheat 2025-26",
    "--x",
    "Wheat 2024-25",
    "--domain",
    "Circle",
)
TRUTH = pd.read_csv(SEASON / "truth.csv", dtype={"Village Code": str}).set_index("Village Code")


def visit(line):
    line["Wheat 2025-26"].value = TRUTH["Wheat 2025-26"][line["Village Code"].value]


@pytest.mark.parametrize(
    "design",
    [
        ("--design", "srswor"),
        ("--design", "systematic", "--sort-by", "Income"),
        ("--stratum", "Grade", "--y", "Grade"),
    ],
    ids=" ".join,
)
def test_the_hidden_part_names_no_unselected_unit_and_has_no_y(sae, write, tmp_path, design):
    people = pd.DataFrame({"Code": [f"C{k:03}x" for k in range(90)], "Block": np.arange(90) // 30})
    people = people.assign(
        Name="Name" + people.Code,
        Phone="Tel" + people.Code,
        Land=np.arange(90) % 7,
        Income=np.random.default_rng(1).permutation(90) + 770_001,
        Grade=np.where(np.arange(90) % 2, "Rich", "Poor"),
    )
    flags = (
        "--id",
        "Code",
        "--domain",
        "Block",
        "--x",
        "Land",
        "--y",
        "Income",
        "--label",
        "Name",
        "--label",
        "Phone",
    )
    drawn = sae.csv(
        "draw", write(people), *flags, *design, "--n", 12, "--out", tmp_path / "sheet.xlsx"
    )
    assert "for every unit on the list" in sae.err
    packed = "".join(
        cell[1:] for cell in cells_of(tmp_path / "sheet.xlsx")["SAE Workbench study"][1:]
    )
    with zipfile.ZipFile(io.BytesIO(base64.b64decode(packed))) as study:
        content = "".join(study.read(name).decode() for name in study.namelist())
    assert {code for code in people.Code if code in content} == set(drawn.Code)
    assert not re.search("7700|Rich|Poor", content)


def test_the_sheet_has_the_real_code_a_remarks_column_and_its_heading(sae, tmp_path):
    drawn = sae.csv("draw", *VILLAGES, "--title", "Rabi 2025-26", "--out", tmp_path / "sheet.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "sheet.xlsx").worksheets[0]
    assert [cell.value for cell in sheet[1]] == [
        *(
            "Circle",
            "Village Code",
            "Tehsil",
            "Village",
            "Inclusion probability",
            "Wheat 2025-26",
            "Remarks",
            "Code of any substitute",
        )
    ]
    assert "Rabi 2025-26" in sheet.oddHeader.left.text
    assert "Unit of measure: hectares" in sheet.oddHeader.left.text
    assert "Row in the frame" in drawn


def test_a_sheet_for_each_team_comes_back_as_one(sae, tmp_path):
    flags = ("draw", *VILLAGES, "--design", "stratified", "--n", 75)
    sae(*flags, "--out", tmp_path / "whole.xlsx", "--save", tmp_path / "draw.sae")
    sae(*flags, "--out", tmp_path / "bare.xlsx", "--no-hidden-part")
    sae(*flags, "--split-by", "Tehsil", "--out", tmp_path / "team.xlsx")
    teams = sorted(tmp_path.glob("team*.xlsx"))
    assert [set(read_excel(path).Tehsil) for path in teams] == [{path.stem[7:]} for path in teams]
    assert len(teams) == 5
    assert "SAE Workbench study" not in cells_of(tmp_path / "bare.xlsx")
    for path in tmp_path.glob("*.xlsx"):
        edited_sheet(path, path, visit)
    whole = sae("estimate", tmp_path / "whole.xlsx", "--csv")
    assert sae("estimate", *teams, "--csv") == whole
    assert (
        sae("estimate", tmp_path / "draw.sae", "--sample", tmp_path / "bare.xlsx", "--csv") == whole
    )


@pytest.mark.parametrize("flags", [(), ("--no-hidden-part",)])
def test_a_sheet_with_values_is_overwritten_only_when_told(sae, tmp_path, flags):
    sheet = tmp_path / "sheet.xlsx"
    command = ("draw", *VILLAGES, *flags, "--out", sheet)
    sae(*command)
    sae(*command)
    filled = edited_sheet(sheet, sheet, visit).read_bytes()
    assert "--overwrite" in sae.fails(*command)
    assert "filled in" in sae.fails("example", "teal", "--out", sheet)
    assert "filled in" in sae.fails("draw", *VILLAGES, "--save", sheet)
    assert sheet.read_bytes() == filled
    sae(*command, "--overwrite")
    assert sheet.read_bytes() != filled
