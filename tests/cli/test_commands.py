"""The command line, the Python API, the guesses, and the checks before a run."""

import openpyxl
import pytest

import sae_engine
from tests.helpers import MU284, PROPERTY, REFERENCE, SEATS, SMALL, estimators


def test_the_promised_columns(sae):
    promised = (
        "design n estimator domain N truth defined bias mse mse_se arb srse pre coverage "
        "theory_bias theory_mse assumed_mse expected_n"
    )
    found = sae.csv(
        "compare", *PROPERTY, "--n", 30, "--n", "20%", *estimators("Synthetic-factor:alpha=3, r=1")
    )
    assert list(found)[:18] == promised.split()
    assert (set(found.n), set(found.estimator)) == ({30, 57}, {"Synthetic-factor:alpha=3, r=1"})
    found = sae.csv("estimate", REFERENCE / "mu284_srswor_sample.csv", *SEATS)
    assert (
        " ".join(list(found)[:12])
        == "estimator domain N n estimate total variance mse cv lower upper flag"
    )


@pytest.mark.parametrize(
    "command",
    [
        ("compare", *PROPERTY, "--coverage", "--replicates", 300),
        ("draw", MU284, "--id", "LABEL", "--seed", 3),
        ("estimate", REFERENCE / "mu284_srswor_sample.csv", *SEATS),
    ],
    ids=lambda command: command[0],
)
def test_a_saved_study_runs_to_the_same_numbers(sae, tmp_path, command):
    first = sae(
        *command, "--csv", "--save", tmp_path / "study.sae", "--out", tmp_path / "report.xlsx"
    )
    assert sae("run", tmp_path / "study.sae", "--csv") == first
    settings = {
        row[0]: row[1]
        for row in openpyxl.load_workbook(tmp_path / "report.xlsx")["Settings"].values
    }
    assert settings["Source file"] == command[1].name
    assert sae_engine.__version__ in settings["Made by"]
    assert "Seed" in settings


@pytest.mark.parametrize(
    ("changes", "flags", "words"),
    [
        ({}, ("--y", "yield"), "yield"),
        ({"y": [2, 5, "four", 9, 9, 14]}, (), "row 4"),
        ({"y": [2, 5, None, 9, 9, 14]}, (), "no value in row 4"),
        ({"d": ["a", "", *"bbbb"]}, (), "no value in row 3"),
        ({}, ("--n", 7), "from 1 to 6"),
        ({}, ("--n", 1, "--design", "stratified"), "at least 2"),
        ({"x": [-1, 2, 3, 4, 5, 6]}, ("--design", "lahiri-midzuno"), "negative"),
        ({}, ("--design", "adaptive"), "row and its column"),
        ({}, ("--design", "srswor", "--stratum", "d"), "no effect"),
        ({}, ("--design", "cluster"), "invalid choice"),
        ({}, ("--keep", "d=c"), "never holds"),
        ({}, ("--region", "x"), "one region"),
        ({}, ("--replicates", -1), "Replicates"),
        ({}, ("--seed", -1), "seed"),
        ({}, estimators("direct-two-auxiliary"), "two auxiliaries"),
        ({}, estimators("direct-ration"), "direct-ratio"),
    ],
)
def test_bad_input_gets_one_clear_message(sae, write, changes, flags, words):
    assert words in sae.fails(
        "compare", write(SMALL | changes), "--y", "y", "--x", "x", "--domain", "d", *flags
    )


def test_an_empty_file_and_a_missing_flag(sae, tmp_path):
    (tmp_path / "empty.csv").touch()
    assert "empty" in sae.fails("compare", tmp_path / "empty.csv", "--y", "y")
    assert "(--y)" in sae.fails("compare", MU284)


def test_the_source_is_never_written_over(sae, write):
    path = write(SMALL)
    before = path.read_bytes()
    sae.fails("compare", path, "--y", "y", "--out", path)
    assert path.read_bytes() == before
