from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sae_engine
from sae_engine.core.study import Artificial, Columns, DesignChoice, Domains
from sae_engine.workflow.artificial import generate
from sae_engine.workflow.checking import check
from sae_engine.workflow.defaults import take_on
from sae_engine.workflow.examples import EXAMPLES
from sae_engine.workflow.opening import open_file
from sae_engine.workflow.running import run_study
from tests.helpers import EXAMPLE, MU284, OFFICE, REFERENCE, TEAL, section
from tools.make.jodhpur import CIRCLES


def test_a_bare_grid(sae, tmp_path):
    grid = pd.read_csv(TEAL).pivot(index="row", columns="column", values="y")
    grid.to_csv(tmp_path / "grid.csv", header=False, index=False)
    expected = sae.csv("compare", TEAL, "--y", "y", "--design", "adaptive")
    assert sae.csv("compare", tmp_path / "grid.csv", "--grid").equals(
        expected.assign(variable="count")
    )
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


@pytest.mark.parametrize("name", EXAMPLE)
def test_examples_run(name):
    project = EXAMPLE[name].load()
    assert not any(problem.blocking for problem in check(project.study, project.inputs).problems)
    report = run_study(replace(project.study, replicates=200), project.inputs).report
    advised = report.sections[0].paragraphs[0].startswith("Use ")
    assert advised == (project.study.job == "compare")
    for tab in ("Theory", "Grid", "Correlation"):
        if f"nder {tab}" in EXAMPLE[name].notice:
            assert section(report, tab).charts


def test_the_jodhpur_villages_match_the_published_circles():
    project = EXAMPLE["jodhpur-systematic"].load()
    theory = section(
        run_study(replace(project.study, replicates=0, sizes=("50",)), project.inputs).report,
        "Theory",
    ).tables[0]
    rows = theory["estimator"] == "Synthetic ratio"
    miss = dict(zip(theory["domain"][rows], theory["miss"][rows], strict=True))
    assert_allclose(
        [miss[circle] for circle in CIRCLES],
        [18.78, 17.19, 0.13, 7.86, 0.91, 10.25, 1.58],
        atol=0.02,
    )


@pytest.mark.parametrize("kind", ["normal", "exponential"])
def test_artificial_populations_and_their_sweep(kind):
    project = generate(Artificial(kind, correlation=0.7, sweep=(0.1, 0.5, 0.9)))
    table = project.inputs.table
    assert np.corrcoef(table.numbers("x"), table.numbers("y"))[0, 1] == pytest.approx(0.7, abs=0.03)
    assert project.study.sizes == ("216",)
    study = replace(project.study, estimators=("direct-log:beta=optimal",), replicates=0)
    curve = section(run_study(study, project.inputs).report, "Correlation").charts[0].series[0]
    assert_allclose(curve.y, 100 / (1 - curve.x**2), rtol=0.1)


@pytest.mark.parametrize(("kind", "spread"), [("grid-unit", False), ("grid-network", True)])
def test_artificial_grids(kind, spread):
    table = generate(Artificial(kind), EXAMPLE["teal"].load()).inputs.table
    x, y = table.numbers("x"), table.numbers("y")
    assert (y[x == 0] == 0).all()
    assert y.sum() == pytest.approx(4 * x.sum(), rel=0.01)
    assert (abs(y - 4 * x).max() > 1000) == spread


def test_a_run_goes_on_from_the_checks_preparation(monkeypatch):
    project = EXAMPLE["teal"].load()
    study = replace(project.study, replicates=20)
    with monkeypatch.context() as patch:
        patch.delattr("sae_engine.designs.adaptive.design.Networks")
        found = check(study, project.inputs)
    assert found.strata[0] == (("All", 200, 10),)
    monkeypatch.setattr("sae_engine.jobs.preparation.read_population", pytest.fail)
    outcome = run_study(study, project.inputs, prepared=found.prepared)
    assert outcome.working[0].population is found.prepared.population()
