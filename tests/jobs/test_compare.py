"""Compare: its measures, its studies and its advice."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sae_engine.core.study import Reading
from sae_engine.estimators import ESTIMATORS
from sae_engine.jobs.compare import simulation
from sae_engine.support.progress import CancelledError
from sae_engine.workflow.running import run_study
from tests.helpers import EXAMPLE, MU284, PROPERTY, SEATS, TEAL, estimators, report_of, section


@pytest.mark.parametrize("design", ["srswor", "stratified", "systematic", "lahiri-midzuno"])
def test_threads_do_not_change_the_results(sae, design, monkeypatch):
    monkeypatch.setattr(simulation, "_UNITS_IN_A_BLOCK", 150 * 100)
    flags = (*PROPERTY, "--design", design, "--n", 150, "--replicates", 250, "--coverage", "--csv")
    assert sae("compare", *flags, "--threads", 1) == sae("compare", *flags, "--threads", 2)


def test_other_estimators_do_not_change_the_samples(sae):
    alone = sae.csv("compare", *PROPERTY, *estimators("direct-ratio"))
    together = sae.csv(
        "compare", *PROPERTY, *estimators("direct-ratio", "eblup-unit"), "--coverage"
    )
    assert alone.mse.equals(together.mse[:8])


def test_measures_follow_their_definitions(sae):
    flags = (
        *PROPERTY,
        *estimators("direct-mean", "direct-ratio", "synthetic-mean", "synthetic-ratio"),
    )
    found = sae.csv("compare", *flags)
    mse = found.mse.to_numpy().reshape(4, 8)
    assert_allclose(found.truth[:8], pd.read_csv(MU284).groupby("REG").REV84.mean())
    assert_allclose(found.arb, 100 * abs(found.bias) / found.truth)
    assert_allclose(found.srse, 100 * np.sqrt(found.mse) / found.truth)
    assert_allclose(found.expected_n, 57 * found.N / 284)
    for baseline, rows in {
        "direct-mean": [0] * 4,
        "family": [0, 0, 2, 2],
        "direct-ratio": [1] * 4,
    }.items():
        assert_allclose(
            sae.csv("compare", *flags, "--baseline", baseline).pre, (100 * mse[rows] / mse).ravel()
        )
    over_estimate = sae.csv("compare", *flags, "--srse-over-estimate").srse
    assert_allclose(over_estimate, 100 * np.sqrt(found.mse) / (found.truth + found.bias))


def test_totals_scale_the_tables(sae, tmp_path):
    means, totals = (
        section(report_of(sae, tmp_path, "compare", *PROPERTY, *flag), "Results").tables[0]
        for flag in ([], ["--totals"])
    )
    for key, power in {"truth": 1, "bias": 1, "mse": 2, "theory_mse": 2, "srse": 0}.items():
        assert_allclose(totals[key], means[key] * means["N"] ** power)


def test_values_near_a_billion_keep_their_precision(sae, write):
    data = pd.read_csv(MU284)
    for design in ("srswor", "stratified", "systematic"):
        flags = (
            *SEATS,
            "--design",
            design,
            *estimators("direct-mean", "synthetic-mean"),
            "--coverage",
        )
        plain, shifted = (
            sae.csv("compare", write(data.assign(S82=data.S82 / 7 + shift)), *flags)
            for shift in (0, 1e9)
        )
        assert_allclose(shifted[["mse", "theory_mse"]], plain[["mse", "theory_mse"]], rtol=1e-5)


def test_theory_from_summaries_is_theory_from_the_units(sae, write):
    groups = pd.read_csv(MU284).groupby("REG")
    table = groups.agg(
        N=("P75", "size"),
        REV84=("REV84", "mean"),
        P75=("P75", "mean"),
        vy=("REV84", "var"),
        vx=("P75", "var"),
    )
    table["rho"] = groups.REV84.corr(pd.read_csv(MU284).P75)
    flags = (
        *(
            "--design",
            "srswor",
            "--design",
            "stratified",
            "--design",
            "lahiri-midzuno",
            "--allocation",
            "neyman",
        ),
        *estimators("direct-ratio", "synthetic-log:beta=optimal", "synthetic-factor:alpha=3"),
    )
    summaries = ("--variance", "vy", "--x-variance", "vx", "--correlation", "rho")
    found = sae.csv("compare", write(table.reset_index()), *PROPERTY[1:], *summaries, *flags)
    assert found.mse.isna().all()
    pd.testing.assert_frame_equal(found, sae.csv("compare", *PROPERTY, *flags, "--replicates", 0))


def test_a_log_of_nothing_is_undefined_and_not_zero(sae):
    found = sae.csv(
        "compare",
        TEAL,
        "--y",
        "y",
        "--x",
        "x",
        "--n",
        10,
        *estimators("direct-log:beta=-1", "direct-ratio"),
    )
    assert_allclose(
        found.defined, 1 - np.prod((178 - np.arange(10)) / (200 - np.arange(10))), atol=0.03
    )
    assert found.mse[1] < 1e-20


def test_a_one_unit_domain(sae, write):
    data = pd.read_csv(MU284)
    data.loc[0, "REG"] = 9
    specs = estimators(
        *(
            spec
            for spec in ESTIMATORS
            if not any(word in spec for word in ("two", "spatial", "time"))
        )
    )
    found = sae.csv(
        "compare", write(data), *SEATS, *specs, "--replicates", 300, "--coverage"
    ).set_index(["estimator", "domain"])
    assert found.defined["direct-mean", "9"] == pytest.approx(0.2, abs=0.07)
    assert found.mse["direct-mean", "9"] == 0
    assert np.isnan(found.coverage["direct-mean", "9"])


def test_benchmarking_to_the_true_total_removes_the_overall_bias(sae):
    found = sae.csv("compare", *PROPERTY, *estimators("synthetic-mean"), "--benchmark", "official")
    assert found.bias @ found.N == pytest.approx(0, abs=1e-6)


def test_another_reading_reuses_the_simulation():
    project = EXAMPLE["mu284-property"].load()
    study = replace(project.study, replicates=200)
    first = run_study(study, project.inputs)
    again = run_study(replace(study, reading=Reading(totals=True)), project.inputs, previous=first)
    assert again.working[0].cases[0].totals is first.working[0].cases[0].totals
    assert (
        run_study(replace(study, seed=2), project.inputs, previous=first).working[0].cases[0].totals
        is not first.working[0].cases[0].totals
    )


def test_cancelling_stops_the_threads():
    def watch(share, doing):
        if doing == "Simulating":
            raise CancelledError

    project = EXAMPLE["mu284-property"].load()
    with pytest.raises(CancelledError):
        run_study(replace(project.study, replicates=10**9), project.inputs, watch)


def test_the_share_flagged_publish_is_what_estimate_flags(sae, write, tmp_path):
    sample = ("--n", 40, "--seed", 3)
    drawn, census = sae.csv("draw", MU284, *SEATS, "--id", "LABEL", *sample), pd.read_csv(MU284)
    census["S82"] = census.S82.where(census.LABEL.isin(drawn.LABEL))
    flags = sae.csv("estimate", write(census), *SEATS, *estimators("direct-ratio")).flag
    once = ("--replicates", 1, "--coverage", *estimators("direct-ratio"))
    report = report_of(sae, tmp_path, "compare", MU284, *SEATS, *sample, *once)
    assert section(report, "Intervals").tables[1]["published"].tolist() == list(flags == "publish")
    assert flags.nunique() > 1
    assert f"In the field, {(flags == 'publish').mean():.0%}" in report.sections[0].paragraphs[1]
