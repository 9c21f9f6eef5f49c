import numpy as np
import pandas as pd
import pytest

from tests.helpers import MU284, PROPERTY, SEATS, TEAL, advice, estimators, report_of, section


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
        "Bias is the cause in areas 2, 4, 7 and 8"
        in advice(sae, tmp_path, *PROPERTY, *estimators("synthetic-ratio"))[1]
    )
    words = advice(sae, tmp_path, *PROPERTY, "--design", "stratified", *estimators("direct-mean"))[
        1
    ]
    assert "sample is too small" in words
    assert "Bias is" not in words


@pytest.mark.parametrize(
    ("flags", "chosen", "reason"),
    [
        (
            (*PROPERTY, *estimators("synthetic-ratio", "composite")),
            "Composite",
            "could be published",
        ),
        (
            (
                MU284,
                "--y",
                "ME84",
                "--x",
                "P75",
                "--domain",
                "REG",
                *estimators("direct-ratio", "synthetic-ratio"),
            ),
            "Synthetic ratio",
            "hold the truth only",
        ),
    ],
)
def test_advice_says_why_it_passes_over_the_most_accurate(sae, tmp_path, flags, chosen, reason):
    _, words = advice(sae, tmp_path, *flags, "--coverage")
    assert words.startswith(f"Use {chosen},")
    assert reason in words


def test_advice_prefers_passing_everywhere_to_a_smaller_mean_error(sae, write, tmp_path):
    rng, domain = np.random.default_rng(4), np.repeat(np.arange(8), 100)
    y = 100 * np.where(domain == 0, 1.1, 1) + rng.normal(0, 20, 800)
    y -= pd.Series(y).groupby(domain).transform("mean") - 100 * np.where(domain == 0, 1.1, 1)
    flags = (
        write({"domain": domain, "y": y}),
        "--y",
        "y",
        "--domain",
        "domain",
        "--design",
        "stratified",
    )
    _, words = advice(sae, tmp_path, *flags, *estimators("synthetic-mean", "direct-mean"))
    assert words.startswith("Use Direct mean")
    assert "Synthetic mean errs less" in words
    assert "meets the target in 88% of areas, against 100%" in words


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
        "intervals will look better than they are"
        in report_of(sae, tmp_path, "compare", *flags).sections[0].warnings[0]
    )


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


def test_a_bias_that_a_larger_sample_removes_is_not_blamed(sae, tmp_path):
    flags = (TEAL, "--y", "y", "--x", "x", "--n", 10, *estimators("direct-exponential"))
    assert sae.csv("compare", *flags).arb[0] > 40
    assert advice(sae, tmp_path, *flags)[1].endswith("The sample is too small.")
