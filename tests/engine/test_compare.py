"""Compare: its measures, its studies and its advice."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sae_engine.artificial import generate
from sae_engine.checking import check
from sae_engine.estimators import ESTIMATORS
from sae_engine.examples import EXAMPLES
from sae_engine.jobs.sample_size import smallest
from sae_engine.progress import CancelledError
from sae_engine.running import run_study
from sae_engine.study import Artificial, Reading
from tests.engine.support import MU284, PROPERTY, SEATS, TEAL, estimators, report_of, section
from tools import coverage
from tools.make_jodhpur import CIRCLES

EXAMPLE = {example.id: example for example in EXAMPLES}


@pytest.mark.parametrize("design", ["srswor", "stratified", "systematic", "lahiri-midzuno"])
def test_threads_do_not_change_the_results(sae, design):
    flags = (*PROPERTY, "--design", design, "--n", 150, "--replicates", 8000, "--coverage", "--csv")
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
    specs = estimators(*(spec for spec in ESTIMATORS if "two" not in spec))
    found = sae.csv(
        "compare", write(data), *SEATS, *specs, "--replicates", 300, "--coverage"
    ).set_index(["estimator", "domain"])
    assert found.defined["direct-mean", "9"] == pytest.approx(0.2, abs=0.07)
    assert found.mse["direct-mean", "9"] == 0
    assert np.isnan(found.coverage["direct-mean", "9"])


def test_benchmarking_to_the_true_total_removes_the_overall_bias(sae):
    found = sae.csv("compare", *PROPERTY, *estimators("synthetic-mean"), "--benchmark", "official")
    assert found.bias @ found.N == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    "case",
    [case for case in coverage.populations() if "outliers" not in case[0]],
    ids=lambda case: case[0],
)
def test_intervals_cover(case):
    assert (
        min(covered for covered, _, _ in coverage.measured(*case[1:], coverage.ESTIMATORS, 300))
        >= 85
    )


def test_poor_coverage_is_said(sae, tmp_path):
    flags = (
        MU284,
        "--y",
        "ME84",
        "--x",
        "P75",
        "--domain",
        "REG",
        "--coverage",
        *estimators("direct-ratio"),
    )
    assert (
        "error bars will look better than they are"
        in report_of(sae, tmp_path, "compare", *flags).sections[0].warnings[0]
    )


def advice(sae, tmp_path, *flags):
    report = report_of(sae, tmp_path, "compare", *flags)
    return report.handover, " ".join(report.sections[0].paragraphs)


def test_advice_never_needs_the_true_values(sae, tmp_path):
    best = "synthetic-factor:alpha=optimal"
    handover, _ = advice(sae, tmp_path, MU284, *SEATS, *estimators(best, "direct-ratio"))
    assert handover.estimator == "direct-ratio"
    assert advice(sae, tmp_path, MU284, *SEATS, *estimators(best))[1].startswith(
        "No estimator can be recommended"
    )


def test_advice_weighs_undefined_estimates(sae, tmp_path):
    flags = (MU284, *SEATS, "--n", 12, *estimators("direct-mean", "synthetic-power:beta=-0.7"))
    means = sae.csv("compare", *flags).groupby("estimator")[["srse", "defined"]].mean()
    assert means.defined["direct-mean"] < 0.85
    assert means.srse["direct-mean"] < means.srse["synthetic-power:beta=-0.7"]
    assert advice(sae, tmp_path, *flags)[0].estimator == "synthetic-power:beta=-0.7"
    assert "gives no figure" in advice(sae, tmp_path, *flags[:-2])[1]


def test_advice_calls_a_tie_only_when_there_is_one(sae, tmp_path):
    assert (
        "ties with"
        in advice(sae, tmp_path, *PROPERTY, *estimators("direct-ratio", "direct-power:beta=-1"))[1]
    )
    assert (
        "ties with"
        not in advice(sae, tmp_path, *PROPERTY, *estimators("direct-ratio", "direct-mean"))[1]
    )


def test_advice_tells_bias_from_a_small_sample(sae, tmp_path):
    found = sae.csv("compare", *PROPERTY, *estimators("synthetic-ratio"))
    assert found.domain[found.arb > 5].tolist() == ["2", "4", "7", "8"]
    assert (
        "Bias is the cause in domains 2, 4, 7 and 8"
        in advice(sae, tmp_path, *PROPERTY, *estimators("synthetic-ratio"))[1]
    )
    words = advice(sae, tmp_path, *PROPERTY, "--design", "stratified", *estimators("direct-mean"))[
        1
    ]
    assert "sample is too small" in words
    assert "Bias is" not in words


@pytest.mark.parametrize("needed", [2, 3, 57, 199, 200, 201])
def test_the_search_finds_the_smallest_size(needed):
    assert smallest(lambda size: size >= needed, 2, 200) == (needed if needed <= 200 else None)


def test_the_sample_size_is_the_textbook_one(sae, tmp_path):
    y = pd.read_csv(MU284).S82
    flags = (
        MU284,
        "--y",
        "S82",
        "--srse-limit",
        2,
        "--replicates",
        0,
        "--find-size",
        *estimators("direct-mean"),
    )
    assert advice(sae, tmp_path, *flags)[0].size == np.ceil(
        1 / ((0.02 * y.mean()) ** 2 / y.var() + 1 / 284)
    )


def test_bias_can_make_every_size_too_small(sae, tmp_path):
    handover, words = advice(
        sae, tmp_path, *PROPERTY, "--find-size", *estimators("synthetic-ratio", "direct-ratio")
    )
    assert "Bias makes it impossible for Synthetic ratio" in words
    found = sae.csv("compare", *PROPERTY, "--n", handover.size, *estimators(handover.estimator))
    assert ((found.srse <= 10) & (found.arb <= 5)).mean() >= 0.8


def test_head_to_head(sae, tmp_path):
    flags = (
        "compare",
        *PROPERTY,
        "--replicates",
        0,
        *estimators("direct-mean", "direct-ratio", "synthetic-ratio"),
    )
    mse = sae.csv(*flags).theory_mse.to_numpy().reshape(3, 8)
    table = section(
        report_of(sae, tmp_path, *flags, "--pair", "direct-ratio", "synthetic-ratio"),
        "Head to head",
    ).tables[0]
    assert (
        table["winner"].tolist()
        == np.where(mse[1] < mse[2], "Direct ratio", "Synthetic ratio").tolist()
    )


def test_another_reading_reuses_the_simulation():
    project = EXAMPLE["mu284-property"].load()
    study = replace(project.study, replicates=200)
    first = run_study(study, project.inputs)
    again = run_study(replace(study, reading=Reading(totals=True)), project.inputs, previous=first)
    assert again.working.cases is first.working.cases
    assert (
        run_study(replace(study, seed=2), project.inputs, previous=first).working.cases
        is not first.working.cases
    )


def test_cancelling_stops_the_threads():
    def watch(share, doing):
        if doing == "Simulating":
            raise CancelledError

    project = EXAMPLE["mu284-property"].load()
    with pytest.raises(CancelledError):
        run_study(replace(project.study, replicates=10**9), project.inputs, watch)


@pytest.mark.parametrize("name", EXAMPLE)
def test_examples_run(name):
    project = EXAMPLE[name].load()
    assert not any(problem.blocking for problem in check(project.study, project.inputs).problems)
    report = run_study(replace(project.study, replicates=200), project.inputs).report
    assert report.sections[0].paragraphs[0].startswith("Use ")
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


def test_the_share_flagged_publish_is_what_estimate_flags(sae, write, tmp_path):
    sample = ("--n", 40, "--seed", 3)
    drawn, census = sae.csv("draw", MU284, *SEATS, "--id", "LABEL", *sample), pd.read_csv(MU284)
    census["S82"] = census.S82.where(census.LABEL.isin(drawn.LABEL))
    flags = sae.csv("estimate", write(census), *SEATS, *estimators("direct-ratio")).flag
    once = ("--replicates", 1, "--coverage", *estimators("direct-ratio"))
    report = report_of(sae, tmp_path, "compare", MU284, *SEATS, *sample, *once)
    assert section(report, "Error bars").tables[1]["published"].tolist() == list(flags == "publish")
    assert flags.nunique() > 1
    assert f"In the field, {(flags == 'publish').mean():.0%}" in report.sections[0].paragraphs[1]


def test_a_bias_that_a_larger_sample_removes_is_not_blamed(sae, tmp_path):
    flags = (TEAL, "--y", "y", "--x", "x", "--n", 10, *estimators("direct-exponential"))
    assert sae.csv("compare", *flags).arb[0] > 40
    assert advice(sae, tmp_path, *flags)[1].endswith("The sample is too small.")


@pytest.mark.parametrize(("rival", "offered"), [("direct-ratio", False), ("composite", True)])
def test_advice_offers_a_rival_for_publishing_only_if_it_is_accurate(sae, tmp_path, rival, offered):
    _, words = advice(sae, tmp_path, *PROPERTY, "--coverage", *estimators("synthetic-ratio", rival))
    assert words.startswith("Use Synthetic ratio")
    assert ("publishing, against" in words) == offered
