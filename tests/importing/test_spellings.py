"""Names that differ only in case or spacing: merged, unless the font or the user says otherwise."""

from pathlib import Path

import pytest

from sae_engine.importing import ImportOptions, read_pasted
from sae_engine.workflow import open_file
from tests.helpers import estimators

KRUTI = Path(__file__).parents[1] / "survey-files" / "kruti-dev-case.xlsx"
MEAN = estimators("direct-mean")
FLAGS = ("estimate", KRUTI, "--y", "mit", "--domain", "xzke", "--weight", "Hkkj", *MEAN)


def names(cells, **options):
    text = "\n".join(["name\ty", *(f"{cell}\t{7 + k * k}" for k, cell in enumerate(cells))])
    return read_pasted(text, ImportOptions(**options)).labels("name")


def test_case_is_another_letter_in_kruti_dev(sae, tmp_path):
    found = sae.csv(*FLAGS, "--save", tmp_path / "kruti.sae")
    assert dict(zip(found.domain, found.estimate.round(), strict=True)) == {
        "[ksjk (1)": 24,
        "[kSjk (2)": 28,
        "jkeiqj": 32,
    }
    assert "are kept apart" in sae.err
    assert sae.csv("run", tmp_path / "kruti.sae").equals(found)
    assert sae.csv(*FLAGS, "--drop", "[kSjk (2)").domain.tolist() == ["[ksjk (1)", "jkeiqj"]
    assert sorted(sae.csv(*FLAGS, "--spellings", "xzke=merged").n) == [8, 16]
    assert "COLUMN=apart" in sae.fails(*FLAGS, "--spellings", "xzke")


def test_other_names_in_that_font():
    cities = ["t;iqj", "mn;iqj", "vtesj", "dksVk", "chdkusj", "tks/kiqj", "dey", "Dey", "vt esj"]
    assert len(names(cities).names) == 8


@pytest.mark.parametrize(
    "cells",
    [
        ["Rajkot", "rajkot", "Kakkar", "Jhajjar"],
        ["JK", "jk", "UK", "kk"],
        ["Kecskemét", "KECSKEMÉT"],
    ],
)
def test_ordinary_names_are_merged(cells):
    assert len(names(cells).names) == len(cells) - 1


def test_any_merging_can_be_undone():
    cells = ["Ram pur", "Rampur", "RAMPUR", "Luni"]
    assert len(names(cells).names) == 2
    assert len(set(names(cells, spellings=(("NAME", "apart"),)).codes)) == 4


def test_a_sample_with_one_of_two_spellings_joins_the_right_one(sae, write):
    sizes = write({"d": ["[ksjk", "[kSjk", "jkeiqj"], "N": [40, 50, 61]}, "sizes.csv")
    sample = write({"d": ["[kSjk", "[kSjk", "jkeiqj", "jkeiqj"], "y": [1, 2, 7, 9]})
    flags = ("--sample", sample, "--y", "y", "--domain", "d", "--size", "N", *MEAN)
    found = sae.csv("estimate", sizes, *flags).dropna(subset="estimate")
    assert (found.N.tolist(), found.estimate.tolist()) == ([50, 61], [1.5, 8])


def test_they_stay_apart_from_the_draw_to_the_estimate(sae, write, tmp_path):
    listed = write({"id": range(1, 25), "d": ["Ram pur", "Rampur"] * 12, "x": range(31, 55)})
    flags = ("--id", "id", "--domain", "d", "--x", "x", "--y", "y", "--spellings", "d=apart")
    sae("draw", listed, *flags, "--n", 12, "--out", tmp_path / "sheet.xlsx")
    carried = open_file(tmp_path / "sheet.xlsx").inputs
    assert [len(table.labels("d").names) for table in carried.tables] == [2, 2]
