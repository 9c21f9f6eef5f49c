"""Estimate: its four kinds of input, and the hard cases."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from sae_engine.estimators import ESTIMATORS
from tests.helpers import MU284, REFERENCE, SEATS, TEAL, estimators, report_of, section

USUAL = (
    "direct-mean",
    "direct-ratio",
    "synthetic-ratio",
    "composite",
    "greg",
    "eblup-unit",
    "eblup-area",
    "horvitz-thompson",
)
NUMBERS = ["estimate", "total", "variance", "mse", "lower", "upper"]


@pytest.fixture
def frame():
    return pd.read_csv(REFERENCE / "mu284_srswor_sample.csv")


@pytest.fixture
def run(sae, write):
    def estimate(data, *flags, specs=USUAL):
        found = sae.csv("estimate", write(data), *SEATS, *estimators(*specs), *flags)
        return found.set_index(["estimator", "domain"]).sort_index()

    return estimate


def same(first, second):
    """Intervals draw on each unit's x where a frame gives it, and so may differ a little."""
    assert_allclose(first[NUMBERS[:4]], second[NUMBERS[:4]], rtol=1e-6)
    assert_allclose(first[NUMBERS[4:]], second[NUMBERS[4:]], rtol=0.01)


def test_totals_intervals_and_flags(run, frame):
    found = run(frame)
    direct = found.loc["direct-mean"]
    assert_allclose(found.total, found.estimate * found.N)
    assert_allclose(found.cv, 100 * np.sqrt(found.mse) / found.estimate)
    assert_allclose(
        direct.upper - direct.estimate, stats.t.ppf(0.975, direct.n - 1) * np.sqrt(direct.variance)
    )
    assert_allclose(found.margin, 100 * (found.upper - found.estimate) / 1.959964 / found.estimate)
    for flags, (low, high) in [
        ((), (16.5, 33.3)),
        (("--publish-limit", 5, "--caution-limit", 7), (5, 7)),
    ]:
        error = np.maximum(found.cv, found.margin)
        own = found.index.get_level_values(0).str.match("direct|horvitz|greg")
        expected = np.select(
            [(error <= low) & ~(own & (found.n < 3)), error <= high],
            ["publish", "caution"],
            "withhold",
        )
        assert run(frame, *flags).flag.tolist() == expected.tolist()
        assert len(set(expected)) == 3


def test_a_sample_joined_on_an_id(run, frame, write):
    sample = write(frame.dropna()[["S82", "LABEL"]][::-1], "sample.csv")
    same(run(frame.drop(columns="S82"), "--sample", sample, "--id", "LABEL"), run(frame))


@pytest.mark.parametrize("design", ["srswor", "stratified", "systematic"])
def test_a_sample_with_a_table_of_domains(run, frame, write, design):
    table = frame.groupby("REG").agg(N=("CS82", "size"), CS82=("CS82", "mean")).reset_index()[::-1]
    sample = write(frame.dropna(), "sample.csv")
    same(
        run(table, "--sample", sample, "--size", "N", "--design", design),
        run(frame, "--design", design),
    )


def test_own_weights(run, frame):
    same(run(frame.assign(w=284 / 57), "--weight", "w"), run(frame))
    frame["w"] = (1 + frame.LABEL % 7).where(frame.S82.notna())
    found, own = run(frame, "--weight", "w"), frame.dropna().query("REG == 5")
    mean = np.average(own.S82, weights=own.w)
    variance = (1 - 13 / 56) * 13 / 12 * ((own.w * (own.S82 - mean) / own.w.sum()) ** 2).sum()
    assert_allclose(
        found.loc["direct-mean", "5"][["estimate", "variance"]].astype(float), [mean, variance]
    )
    assert found.loc["horvitz-thompson", "5"].total == pytest.approx(own.w @ own.S82)


def test_a_domain_with_no_sampled_unit(run, frame):
    frame.loc[frame.REG == 4, "S82"] = np.nan
    found = run(frame).xs("4", level="domain")
    direct = found.loc[["direct-mean", "direct-ratio", "horvitz-thompson"]]
    assert direct[NUMBERS].isna().all(axis=None)
    assert set(direct.flag) == {"withhold"}
    borrowed = found.drop(direct.index)
    assert (borrowed.mse > 0).all()
    assert borrowed.note.str.contains("borrowed from other areas").all()
    assert found.estimate["composite"] == found.estimate["synthetic-ratio"]


def test_one_unit_gives_no_variance(run, frame, sae):
    frame.loc[frame.dropna().query("REG == 4").index[0], "S82"] = np.nan
    for design in ("srswor", "stratified", "systematic", "lahiri-midzuno"):
        found = run(frame, "--design", design).xs("4", level="domain")
        direct = found.loc[["direct-mean", "direct-ratio", "greg", "horvitz-thompson"]]
        assert direct.estimate.notna().all()
        assert direct[["variance", "mse", "cv", "lower"]].isna().all(axis=None)
        assert set(direct.flag) == {"withhold"}
        assert found.variance["synthetic-ratio"] > 0
        assert ("pooled with its neighbour" in sae.err) == (design in ("stratified", "systematic"))


@pytest.mark.parametrize("value", [41.1, 0])
def test_identical_values_are_not_perfectly_precise(run, frame, value):
    frame.loc[(frame.REG == 3) & frame.S82.notna(), "S82"] = value
    found = run(
        frame,
        specs=[
            spec
            for spec in ESTIMATORS
            if not any(word in spec for word in ("two", "spatial", "time"))
        ],
    ).xs("3", level="domain")
    assert found.estimate["direct-mean"] == pytest.approx(value)
    assert found.flag["direct-mean"] == "withhold"
    assert "no spread" in found.note["direct-mean"]
    assert not (found[["variance", "mse", "cv"]] < 1e-9).any(axis=None)


def test_a_fully_counted_domain_is_exact(run, frame):
    frame.loc[frame.REG == 7, "S82"] = pd.read_csv(MU284).S82
    found = (
        run(frame)
        .xs("7", level="domain")
        .loc[["direct-mean", "composite", "eblup-unit", "eblup-area"]]
    )
    assert_allclose(found.estimate, frame.S82[frame.REG == 7].mean())
    assert_allclose(found.mse, 0, atol=1e-20)
    assert set(found.flag) == {"publish"}


def test_a_blank_is_non_response_and_not_zero(run, frame, write, sae):
    sample = frame.dropna()[["LABEL", "S82"]]
    sample.iloc[[0, 20], 1] = np.nan
    frame.loc[sample.index, "S82"] = sample.S82
    without = run(frame)
    found = run(frame.drop(columns="S82"), "--sample", write(sample, "sample.csv"), "--id", "LABEL")
    same(found, without)
    assert found.loc["direct-mean"].nonresponse.sum() == 2
    assert "2 of 57 selected units came back blank" in sae.err


def test_ids_and_domains_that_do_not_match_are_listed(sae, write):
    frame = write(
        {"id": ["A-101", "A-102", "B-201", "B-202"], "d": ["Keru", "Keru", "Dhava", "Dhava"]}
    )

    def fails(ids, domains):
        sample = write({"id": ids, "d": domains, "y": 1}, "sample.csv")
        return sae.fails(
            "estimate", frame, "--y", "y", "--domain", "d", "--id", "id", "--sample", sample
        )

    assert "“A-101” (rows 2 and 4)" in fails(["A-101", "B-201", "a-101"], "")
    assert "“B-2O1” (perhaps B-201" in fails(["A-101", "B-2O1"], "")
    assert "“Dhawa” (perhaps Dhava)" in fails(["A-101", "B-201"], ["Keru", "Dhawa"])
    assert "row 3" in fails(["A-101", "B-201"], ["Keru", "Keru"])


def test_a_model_variance_of_zero_is_a_result(run, frame):
    sampled = frame.dropna()
    noise = sampled.LABEL % 5 - (sampled.LABEL % 5).groupby(sampled.REG).transform("mean")
    frame["S82"] = 30 + 2 * frame.CS82 + noise
    found = run(frame, specs=["eblup-unit", "eblup-area"])
    assert found.loc["eblup-unit"].note.str.contains("area variance is 0").all()
    assert (found.mse > 0).all()
    assert_allclose(
        found.loc["eblup-unit"].estimate, 30 + 2 * frame.groupby("REG").CS82.mean(), rtol=0.01
    )


def test_collinear_auxiliaries_are_left_out_with_a_note(run, frame):
    models = ["synthetic-regression", "greg", "eblup-unit", "eblup-area"]
    found = run(
        frame.assign(twice=2.1 * frame.CS82 + 1, flat=0.7),
        "--x",
        "twice",
        "--x",
        "flat",
        specs=models,
    )
    same(found, run(frame, specs=models))
    assert found.note.str.contains("collinear").all()


@pytest.mark.parametrize("binary", [True, False])
def test_proportions_stay_between_0_and_1(run, frame, binary):
    frame["S82"] = (
        ((frame.S82 > 45) * 1.0).where(frame.S82.notna()) if binary else frame.S82 / frame.S82.max()
    )
    found = run(frame)
    ends = found[["estimate", "lower", "upper"]]
    assert not ((ends < 0) | (ends > 1)).any(axis=None)
    assert set(found.flag[found.note.astype("string").str.contains("outside", na=False)]) <= {
        "withhold"
    }
    assert_allclose(found.loc["direct-mean"].estimate, frame.groupby("REG").S82.mean())


def test_y_that_is_zero_everywhere(run, frame):
    found = run(frame.assign(S82=frame.S82 * 0))
    assert set(found.flag) == {"withhold"}
    assert set(found.estimate.dropna()) == {0}


def test_large_values_with_a_small_spread_keep_their_precision(run, frame):
    specs = ["direct-mean", "synthetic-mean", "greg", "eblup-unit"]
    plain, shifted = (
        run(frame, specs=specs),
        run(frame.assign(S82=frame.S82 + 1e9, CS82=frame.CS82 + 1e9), specs=specs),
    )
    assert_allclose(shifted.estimate - 1e9, plain.estimate, atol=1e-4)
    assert_allclose(shifted.variance, plain.variance, rtol=1e-5)


def test_benchmarking(run, frame):
    plain, direct = run(frame), run(frame, "--benchmark", "direct")
    assert_allclose(
        direct.total.groupby("estimator").sum(),
        frame.CS82.sum() * frame.S82.mean() / frame.dropna().CS82.mean(),
    )
    assert_allclose(direct.mse, plain.mse + (direct.estimate - plain.estimate) ** 2)
    frame["half"] = np.where(frame.REG < 4, "South", "North")
    found = run(
        frame,
        "--region",
        "half",
        "--official-total",
        "south=5000",
        "--official-total",
        "North=8000",
    )
    assert_allclose(np.add.reduceat(found.loc["composite"].total.to_numpy(), [0, 3]), [5000, 8000])


def test_browns_test(run, frame, sae, write, tmp_path):
    direct, model = (run(frame).loc[spec] for spec in ("direct-ratio", "eblup-unit"))
    variances = sum(((one.upper - one.estimate) / 1.959964) ** 2 for one in (direct, model))
    statistic = ((direct.estimate - model.estimate) ** 2 / variances).sum()
    checks = section(
        report_of(sae, tmp_path, "estimate", write(frame), *SEATS, *estimators("eblup-unit")),
        "Checks",
    )
    assert checks.tables[0]["W"][0] == pytest.approx(statistic)
    assert checks.tables[0]["p"][0] == pytest.approx(stats.chi2.sf(statistic, 8), abs=1e-4)
    assert len(checks.charts[1].series[0].y) == 57


def test_optimal_constants_must_be_carried_over(run, frame, sae, write, tmp_path):
    spec = estimators("synthetic-log:beta=optimal")
    assert "--constants-from" in sae.fails("estimate", write(frame), *SEATS, *spec)
    report = report_of(sae, tmp_path, "compare", MU284, *SEATS, *spec, "--n", 57, "--replicates", 0)
    beta = section(report, "Theory").tables[1].columns[1].values
    found = sae.csv(
        "estimate", write(frame), *SEATS, *spec, "--constants-from", tmp_path / "kept.sae"
    )
    sample, known = frame.dropna().mean(), frame.groupby("REG").CS82.mean()
    assert_allclose(found.estimate, sample.S82 * (1 + beta * np.log(sample.CS82 / known)))


def test_adaptive_cells(sae, write):
    grid = pd.read_csv(TEAL).set_index(["row", "column"])
    initial = [(4, 4), (1, 1), (12, 7), (20, 1)]
    visited = [*initial, (4, 5), (3, 4), (5, 4), (4, 3), (3, 5), (5, 5), (4, 6)]
    grid["y"], grid["first"] = grid.y[visited], grid.index.isin(initial) * 1
    flags = (
        "--y",
        "y",
        "--design",
        "adaptive",
        "--initial",
        "first",
        *estimators("direct-mean", "horvitz-thompson"),
    )
    found = sae.csv("estimate", write(grid.reset_index()), *flags)
    assert_allclose(found.estimate, [44 / 4, 88 / (1 - 196 * 195 / (200 * 199)) / 200])
    assert found.variance[0] == pytest.approx((1 / 4 - 1 / 200) * np.var([44, 0, 0, 0], ddof=1))
    grid.loc[(4, 6), "y"] = np.nan
    assert "row 4, column 6" in sae.fails("estimate", write(grid.reset_index()), *flags)


def test_one_exact_domain_does_not_make_the_others_look_exact(sae, write):
    table = {"d": list("abcdef"), "y": [50, 52, 47, 55, 49, 51], "v": [90, 0, 80, 100, 70, 95]}
    flags = ("--y", "y", "--variance", "v", "--domain", "d", *estimators("eblup-area"))
    found = sae.csv("estimate", write(table), *flags)
    without = sae.csv("estimate", write(pd.DataFrame(table).drop(1)), *flags)
    assert_allclose(found.drop(1)[["estimate", "mse"]], without[["estimate", "mse"]])


def test_totals_given_for_means_are_refused(sae, write, frame):
    table = frame.groupby("REG").agg(N=("CS82", "size"), CS82=("CS82", "sum")).reset_index()
    sample = write(frame.dropna(), "sample.csv")
    assert "looks like totals" in sae.fails("estimate", write(table), *SEATS, "--sample", sample)


def test_a_stratum_with_no_response_withholds_the_domains_that_reach_into_it(run, frame):
    frame["size"] = np.where(frame.P75 > 130, "large", "small")
    frame.loc[frame["size"] == "large", "S82"] = np.nan
    found = run(frame, "--stratum", "size").loc["direct-mean"]
    reaching = frame.REG[frame["size"] == "large"].astype(str)
    assert set(found.index[found.flag == "withhold"]) == set(reaching)


def test_a_one_unit_stratum_leaves_its_neighbours_own_variance_alone(run, frame):
    frame.loc[frame.dropna().query("REG == 4").index[0], "S82"] = np.nan
    found = run(frame, "--design", "stratified")
    same(found.loc["horvitz-thompson"], found.loc["direct-mean"])


def test_weights_mark_the_selected_and_are_checked_against_the_frame(run, frame, sae):
    frame["w"] = frame.S82 * 0 + 1
    frame.loc[frame.dropna().index[0], "S82"] = np.nan
    found = run(frame, "--weight", "w")
    assert "add up to 57, but there are 284" in sae.err
    assert found.loc["direct-mean"].nonresponse.sum() == 1
    same(found, run(frame))


@pytest.mark.parametrize(
    ("change", "words"),
    [(lambda y: y.fillna(0), "taken as a census"), (lambda y: y.replace(y.max(), -99), "-99")],
)
def test_values_that_may_be_codes_get_a_warning(run, frame, sae, change, words):
    run(frame.assign(S82=change(frame.S82)))
    assert words in sae.err


def test_an_id_that_lost_its_zeros_is_recognised(sae, write):
    frame, sample = write({"id": ["0212", "0012", "0120"]}), write({"id": [12], "y": 1}, "s.csv")
    assert "(perhaps 0012)" in sae.fails(
        "estimate", frame, "--y", "y", "--id", "id", "--sample", sample
    )
