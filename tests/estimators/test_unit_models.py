"""The logistic model, the empirical best predictor and the nested-error model, against R."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.helpers import POPULATIONS, REFERENCE, XY, estimators, report_of, section

SCHOOLS = ("--y", "y", "--x", "meals", "--x", "school_type", "--domain", "domain")
LINE = 6477.48423337962


@pytest.fixture
def schools():
    frame = pd.read_csv(REFERENCE / "logit_frame.csv")
    return frame.assign(y=frame.y.where(frame.in_sample == 1))


def test_the_logistic_model(sae, write, tmp_path, schools):
    report = report_of(
        sae, tmp_path, "estimate", write(schools), *SCHOOLS, *estimators("eblup-logit")
    )
    expected = pd.read_csv(REFERENCE / "logit_expected.csv").query("variant == 'agq25_tight'")
    found, fit = (
        report.records,
        pd.read_csv(REFERENCE / "logit_fit.csv").query("variant == 'agq25_tight'"),
    )
    assert_allclose(
        found["estimate"], expected.set_index("domain").plugin_observed[found["domain"]], atol=2e-6
    )
    assert_allclose(
        section(report, "Checks").tables[1]["value"], fit.value.iloc[[0, 1, 2, 3, 8]], rtol=1e-5
    )
    assert 0 <= found["lower"].min() < found["upper"].max() <= 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda f: f.y * 3, "not a Yes/No"),
        (lambda f: 0 * f.y + (f.meals < 0.5), "could not be fitted"),
    ],
)
def test_it_falls_back_on_the_linear_model(sae, write, schools, change, words):
    flags = (write(schools.assign(y=change(schools))), *SCHOOLS)
    found, linear = (
        sae.csv("estimate", *flags, *estimators(spec)) for spec in ("eblup-logit", "eblup-unit")
    )
    assert found.note.str.contains(words).all()
    assert_allclose(found.estimate, linear.estimate)


def test_logistic_intervals_hold_on_a_real_list(sae):
    flags = (*SCHOOLS, "--n", 1000, "--coverage", "--replicates", 60, *estimators("eblup-logit"))
    assert sae.csv("compare", REFERENCE / "logit_frame.csv", *flags).coverage.mean() > 0.9


def incomes(write, count="count"):
    """The flags for R's sample, beside a count of each kind of unit."""
    sample, rest = (pd.read_csv(REFERENCE / f"ebp_{name}.csv") for name in ("sample", "nonsample"))
    x = list(sample.columns[2:])
    kinds = (
        pd.concat([sample.assign(k=1), rest.assign(k=rest[count])]).groupby(["domain", *x]).k.sum()
    )
    flags = ("--y", "income", "--domain", "domain", *(word for name in x for word in ("--x", name)))
    return (
        write(kinds.reset_index(), "kinds.csv"),
        "--count",
        "k",
        "--sample",
        REFERENCE / "ebp_sample.csv",
        *flags,
    )


def test_the_three_measures_with_their_direct_estimates_beside_them(sae, write):
    specs = {
        name: f"ebp:indicator={name},line={LINE},shift=3500"
        for name in ("head-count", "poverty-gap", "mean")
    }
    found = sae.csv(
        "estimate", *incomes(write), *estimators(*specs.values(), "direct-mean")
    ).astype({"domain": int})
    expected = pd.read_csv(REFERENCE / "ebp_expected.csv")
    sample = pd.read_csv(REFERENCE / "ebp_sample.csv")
    direct = {
        "head-count": sample.income < LINE,
        "poverty-gap": (LINE - sample.income).clip(lower=0) / LINE,
        "mean": sample.income,
    }
    for name, spec in specs.items():
        theirs = expected[expected.indicator == name.replace("-", "_")].set_index("domain")
        own = found[found.estimator == spec].set_index("domain")
        assert_allclose(own.estimate[theirs.index], theirs.eb_exact, rtol=1e-5)
        # Each bootstrap has its own Monte Carlo error: 9% for R's, and 5% for ours.
        assert_allclose(own.mse[theirs.index], theirs.mse_boot, rtol=0.4)
        assert (own.mse / theirs.mse_boot).mean() == pytest.approx(1, abs=0.15)
        beside = found[
            (found.variable == own.variable.iloc[0]) & (found.estimator == "direct-mean")
        ]
        assert_allclose(beside.estimate.dropna(), direct[name].groupby(sample.domain).mean())


def test_a_row_for_each_unit_is_the_same_as_counts(sae, write):
    kinds, _, _, _, _, *flags = every = incomes(write)
    sample, rest = (pd.read_csv(REFERENCE / f"ebp_{name}.csv") for name in ("sample", "nonsample"))
    frame = write(pd.concat([sample, rest.loc[rest.index.repeat(rest["count"])]])[sample.columns])
    asked = ("--below", LINE, *estimators("ebp:shift=3500"))
    found, expected = (
        sae.csv("estimate", frame, *flags, *asked),
        sae.csv("estimate", *every, *asked),
    )
    assert kinds != frame
    assert_allclose(found.estimate, expected.estimate, rtol=1e-6)


def test_compare_judges_a_share_below_a_line_against_the_true_share(sae):
    data = pd.read_csv(POPULATIONS / "us_large_farms.csv")
    flags = (*XY, "--below", 20, "--n", "10%", "--coverage", "--replicates", 20)
    found = sae.csv("compare", POPULATIONS / "us_large_farms.csv", *flags).set_index(
        ["estimator", "domain"]
    )
    assert_allclose(
        found.truth["ebp"], (data.y < 20).groupby(data.domain).mean()[found.truth["ebp"].index]
    )
    assert found.coverage["ebp"].mean() > 0.85


def test_amounts_without_a_logarithm_fall_back_and_a_line_is_needed(sae, write):
    flags = (POPULATIONS / "us_permits_field.csv", *XY)
    found = sae.csv("estimate", *flags, *estimators("ebp:shift=-5", "direct-mean"))
    own, direct = (each for _, each in found.groupby("estimator", sort=False))
    assert own.note.str.contains("The direct estimate is used").all()
    assert_allclose(own.estimate, direct.estimate)
    assert "needs that line" in sae.fails(
        "estimate", *flags, *estimators("ebp:indicator=head-count")
    )


@pytest.mark.parametrize("variant", ["corn_36", "soy_36", "corn_37", "soy_37"])
def test_iowa_crops(sae, write, variant):
    sample = pd.read_csv(REFERENCE / "bhf_sample.csv")
    flags = (
        "--sample",
        write(sample[(sample.outlier == 0) | variant.endswith("37")]),
        "--y",
        variant[:-3],
    )
    flags += (
        "--domain",
        "domain",
        "--x",
        "corn_pix",
        "--x",
        "soy_pix",
        *estimators("eblup-unit:mse=bootstrap"),
    )
    found = sae.csv("estimate", REFERENCE / "bhf_domains.csv", *flags)
    expected = pd.read_csv(REFERENCE / "bhf_expected.csv").query("variant == @variant")
    assert_allclose(found.estimate, expected.eblup, rtol=1e-6)
    if variant.endswith("37"):
        return
    assert_allclose(found.mse, expected.mse_boot, rtol=0.3)
    assert np.mean(found.mse.to_numpy() / expected.mse_boot) == pytest.approx(1, abs=0.1)
