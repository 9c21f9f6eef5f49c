"""The command line, the Python API, the guesses, and the checks before a run."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sae_engine
from sae_engine.checking import check
from sae_engine.examples import EXAMPLES
from sae_engine.guessing import take_on
from sae_engine.opening import open_file
from sae_engine.running import run_study
from sae_engine.study import Columns, DesignChoice, Domains
from tests.engine.support import MU284, PROPERTY, REFERENCE, SEATS, TEAL, estimators

OFFICE = Path(__file__).parent.parent / "office-files"
AREA = ("--y", "Area now", "--x", "Area last", "--domain", "Circle")
SMALL = {"d": list("aabbbb"), "x": [1, 2, 3, 4, 5, 6], "y": [2, 5, 4, 9, 9, 14]}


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


def test_rows_are_left_out_only_when_asked_and_never_silently(sae, write):
    path = write(SMALL | {"y": [2, 5, None, 9, 9, 14]})
    found = sae.csv("compare", path, "--y", "y", "--n", 3, "--leave-out-incomplete")
    assert set(found.N) == {5}
    assert "no value in row 4" in sae.err


def test_domains_are_dropped_renamed_and_merged(sae):
    found = sae.csv(
        "compare",
        *PROPERTY,
        "--drop",
        8,
        "--rename",
        "1=North",
        "--rename",
        "2=north",
        "--rename",
        "3=10",
        *estimators("direct-mean"),
    )
    assert dict(zip(found.domain, found.N, strict=True)) == {
        "4": 38,
        "5": 56,
        "6": 41,
        "7": 15,
        "10": 32,
        "North": 73,
    }
    assert found.domain.tolist()[-2:] == ["10", "North"]


@pytest.mark.parametrize(
    "name",
    [
        "clean.csv",
        "lakh-grouping.csv",
        "decimal-comma.csv",
        "unicode-text.txt",
        "case-and-spaces.csv",
        "merged-and-totals.xlsx",
    ],
)
def test_an_office_file_runs_on_guesses_alone(sae, name):
    guessed = sae_engine.run(OFFICE / name).to_frame()
    assert_allclose(guessed.truth[:4], [117_540.7364, 138_251.0, 89_986.5889, 139_250.9833])
    assert_allclose(guessed.mse, sae.csv("compare", OFFICE / name, *AREA).mse)


def test_a_bare_grid(sae, tmp_path):
    grid = pd.read_csv(TEAL).pivot(index="row", columns="column", values="y")
    grid.to_csv(tmp_path / "grid.csv", header=False, index=False)
    expected = sae.csv("compare", TEAL, "--y", "y", "--design", "adaptive")
    assert sae.csv("compare", tmp_path / "grid.csv", "--grid").equals(expected)
    assert_allclose(sae_engine.run(tmp_path / "grid.csv").to_frame().mse, expected.mse)


@pytest.mark.parametrize(
    ("path", "job", "columns"),
    [
        (
            OFFICE / "clean.csv",
            "compare",
            Columns("Area now", ("Area last",), "Circle", id="Code", labels=("Village",)),
        ),
        (
            REFERENCE / "mu284_srswor_sample.csv",
            "estimate",
            Columns("S82", ("P75",), "REG", id="LABEL"),
        ),
        (
            REFERENCE / "mu284_areas.csv",
            "estimate",
            Columns("direct", ("CS82", "SS82"), "CL", size="N", variance="variance"),
        ),
        (TEAL, "compare", Columns("y", ("x",), row="row", column="column")),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_guesses(path, job, columns):
    project = open_file(path)
    assert (project.study.job, project.study.columns) == (job, columns)
    assert not any(problem.blocking for problem in check(project.study, project.inputs).problems)


def test_checks_name_each_problem_and_its_setting():
    project = open_file(OFFICE / "near-names.csv")
    found = check(project.study, project.inputs)
    assert found.look_alikes == (("Dhawa", "Dhava"),)
    assert len(found.domains) == 5
    assert "direct-two-auxiliary" in found.unavailable
    merged = replace(
        project.study, domains=Domains(renamed=found.look_alikes), sizes=("41",), estimators=()
    )
    found = check(merged, project.inputs)
    assert [(p.name, p.setting) for p in found.problems] == [
        ("no-estimator", "estimators"),
        ("size-too-large", "sizes"),
    ]
    assert found.facts["N"].tolist() == [11, 8, 9, 12]


def test_domain_facts():
    project, data = EXAMPLES[0].load(), pd.read_csv(MU284)
    facts, groups = check(project.study, project.inputs).facts, data.groupby("REG")
    assert_allclose(facts["y_variance"], groups.REV84.var())
    assert_allclose(facts["x0_correlation"], groups.REV84.corr(data.P75))


def test_the_recommendation_goes_on_to_draw():
    project = EXAMPLES[0].load()
    study = replace(
        project.study, designs=(DesignChoice(), DesignChoice("stratified")), replicates=300
    )
    handover = run_study(study, project.inputs).report.handover
    drawing = take_on(study, project.inputs, handover, "draw")
    assert (drawing.designs, drawing.estimators[0]) == ((handover.design,), handover.estimator)
    assert len(run_study(drawing, project.inputs).report.records) == 57


def test_the_python_api(sae, tmp_path):
    assert set(sae_engine.__all__) >= {
        "Columns",
        "DesignChoice",
        "InputError",
        "Results",
        "Study",
        "run",
    }
    study = sae_engine.Study(
        columns=sae_engine.Columns(y="REV84", x=("P75",), domain="REG"),
        designs=(sae_engine.DesignChoice("stratified"),),
        estimators=("composite",),
    )
    results = sae_engine.run(MU284, study)
    expected = sae.csv("compare", *PROPERTY, "--design", "stratified", *estimators("composite"))
    assert_allclose(results.to_frame().mse, expected.mse)
    results.save(tmp_path / "study.sae")
    results.to_excel(tmp_path / "report.xlsx")
    assert sae_engine.run(tmp_path / "study.sae").summary == results.summary
    assert openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames[0] == "Summary"
    with pytest.raises(sae_engine.InputError):
        sae_engine.run(MU284, replace(study, sizes=("285",)))


def test_a_mistyped_domain_is_pointed_out(sae):
    sae("compare", OFFICE / "clean.csv", *AREA, "--drop", "Kerru", "--replicates", 0)
    assert "no domain “Kerru” (perhaps Keru)" in sae.err


def test_a_domain_written_once_for_its_group_points_to_filling_down(sae, write):
    path = write({"d": ["a", "", "", "", "b", "", "", ""], "y": [3, 9, 4, 1, 8, 2, 7, 5], "x": 2})
    flags = ("compare", path, "--y", "y", "--domain", "d")
    assert "fill that column down" in sae.fails(*flags)
    assert set(sae.csv(*flags, "--fill-down", "d").N) == {4}


def test_a_row_that_may_be_a_total_is_named_on_the_first_page(write):
    data = pd.read_csv(OFFICE / "clean.csv", dtype={"Code": str})
    data.loc[5, "Village"] = "Total"
    assert "Row 7 of data.csv may not belong" in sae_engine.run(write(data)).summary
