"""A problem takes three lines, however many rows have it. Every other test checks that too."""

import numpy as np
import pytest

from sae_engine.support.problems import LONGEST

ROWS, BAD = 1200, slice(100, 1100, 2)
LIST = {
    "Village code": [f"V{k:05}" for k in range(ROWS)],
    "Circle": [f"Revenue circle number {k // 2}" for k in range(ROWS)],
    "Tehsil": [f"T{k // 400}" for k in range(ROWS)],
    "x": 10.5 + np.arange(ROWS) % 37,
    "y": 12.5 + np.arange(ROWS) % 31,
    "w": np.full(ROWS, 20.5),
    "N": np.full(ROWS, 40),
    "psu": [f"P{k // 10}" for k in range(ROWS)],
    "mark": ["yes"] * ROWS,
}
NAMES = [f"Some unknown place {k}" for k in range(500)]
BY = ("--y", "y", "--domain", "Circle")
JOINED = (*BY, "--id", "Village code")


@pytest.fixture
def spoilt(write):
    def make(column, value, name="The list of the villages of the district.csv"):
        cells = np.array(LIST[column], object)
        cells[BAD] = value
        return write(LIST | {column: cells}, name)

    return make


@pytest.mark.parametrize(
    ("column", "value", "command", "cure"),
    [
        ("x", "", ("compare", *BY, "--x", "x"), "Fill in"),
        ("Circle", "", ("compare", *BY), "Fill in"),
        ("x", 1e60, ("compare", *BY, "--x", "x"), "Correct it"),
        ("x", -1, ("compare", *BY, "--size-measure", "x"), "Correct it"),
        ("Tehsil", "Elsewhere", ("compare", *BY, "--region", "Tehsil"), "correct the column"),
        ("Village code", "", ("draw", "--id", "Village code"), "Give every"),
        (
            "Village code",
            LIST["Village code"][101:1101:2],
            ("draw", "--id", "Village code"),
            "Give",
        ),
        ("w", -3, ("estimate", *BY, "--weight", "w"), "Give every"),
        ("psu", "", ("estimate", *BY, "--weight", "w", "--cluster", "psu"), "Give every"),
        ("N", 7, ("estimate", *BY, "--cluster", "psu", "--cluster-size", "N"), "Correct it"),
        ("mark", NAMES, ("estimate", *BY, "--selected", "mark"), "Mark selected"),
        ("y", 3, ("estimate", *BY, "--variance", "w"), "Combine them"),
        ("y", 3, ("compare", *BY, "--keep", "Circle=" + ",".join(NAMES)), "Keep only"),
        ("y", 3, ("estimate", "--y", "Circle", "--category", "None"), "Choose one"),
    ],
)
def test_five_hundred_bad_rows(sae, spoilt, column, value, command, cure):
    arguments = (command[0], spoilt(column, value), *command[1:])
    short = sae.fails(*arguments)
    assert cure in short
    assert len(short.rsplit(" (--", 1)[0]) <= LONGEST + len("sae: \n")
    assert len(sae.fails(*arguments, "--details")) > 2000


@pytest.mark.parametrize(
    ("column", "value"),
    [("Village code", NAMES), ("Circle", NAMES), ("Circle", LIST["Circle"][0])],
    ids=["ids", "domains", "other domains"],
)
def test_five_hundred_rows_that_do_not_join(sae, write, spoilt, column, value):
    arguments = ("estimate", write(LIST), *JOINED, "--sample", spoilt(column, value))
    assert len(sae.fails(*arguments)) <= LONGEST + len("sae: \n")
    assert "1100 of The list" in sae.fails(*arguments, "--details")
