"""Area-level models on other scales, with chosen covariates and with neighbours, against R."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sae_engine.estimators.models.covariate_choice import Subsets
from tests.helpers import POPULATIONS, REFERENCE, XY, estimators, report_of, section

AREAS = ("--y", "direct", "--variance", "vardir", "--domain", "domain")
INCOMES = (REFERENCE / "fht_data.csv", "--domain", "domain")
MEANS = ("--y", "direct_mean", "--variance", "var_mean")
GRAPES = (*AREAS, "--x", "area", "--x", "workdays", "--adjacency", REFERENCE / "sfh_edges.csv")


def in_r(name, variant):
    found = pd.read_csv(REFERENCE / f"{name}_expected.csv", dtype={"domain": str})
    return found[found.variant == variant].set_index("domain")


def ours(sae, spec, *flags):
    return (
        sae.csv("estimate", *flags, *estimators(spec)).astype({"domain": str}).set_index("domain")
    )


def test_a_categorical_covariate(sae):
    found = ours(sae, "eblup-area", REFERENCE / "fh_data.csv", *AREAS, "--x", "major_area")
    expected = in_r("fh", "REML_tight").loc[found.index]
    assert_allclose(found[["estimate", "mse"]], expected[["eblup", "mse"]], rtol=1e-6)


@pytest.mark.parametrize(("scale", "variant"), [("plain", "none_reml"), ("log", "log_crude_reml")])
def test_incomes_in_and_out_of_the_sample(sae, scale, variant):
    found = ours(
        sae, f"eblup-area:scale={scale}", *INCOMES, *MEANS, "--x", "cash", "--x", "self_empl"
    )
    expected = in_r("fht", f"{variant}_tight").loc[found.index]
    assert_allclose(found[["estimate", "mse"]], expected[["estimate", "mse"]], rtol=1e-6)


def test_proportions_on_the_arcsine_scale(sae):
    flags = ("--y", "direct_prop", "--effective-n", "n_eff", "--x", "cash")
    found = ours(sae, "eblup-area:scale=arcsine", *INCOMES, *flags)
    expected = in_r("fht", "arcsin_bc_reml_tight").loc[found.index]
    inside = expected.eblup_model_scale.between(0.35, 1.2) | (expected.out_of_sample == 1)
    assert inside.mean() > 0.85
    assert_allclose(found.estimate[inside], expected.estimate[inside], rtol=1e-6)
    assert found.estimate["Mödling"] == pytest.approx(0.998, abs=0.001)
    assert found[["lower", "upper"]].stack().between(0, 1).all()
    bootstrap = in_r("fht", "arcsin_bc_reml_default").mse[found.index]
    assert (found.mse / bootstrap)[inside].median() == pytest.approx(1, abs=0.15)


def test_a_scale_that_does_not_suit_falls_back_and_says_so(sae):
    plain, found = (
        ours(sae, spec, *INCOMES, *MEANS) for spec in ("eblup-area", "eblup-area:scale=arcsine")
    )
    assert_allclose(found.estimate, plain.estimate)
    assert found.note.str.contains("so the plain scale is used").all()


def test_the_bic_of_every_subset():
    data = pd.read_csv(INCOMES[0]).dropna(subset="direct_mean")
    names = list(data.columns[6:])
    terms = np.vstack([np.ones(len(data)), data[names].T])
    subsets = Subsets(terms, data.direct_mean.to_numpy(), data.var_mean.to_numpy())
    models = pd.read_csv(REFERENCE / "step_models.csv")
    found = [
        subsets.criterion(np.array([True, *(name in own.split("+") for name in names)]))
        for own in models.terms
    ]
    assert_allclose(found, models.BIC, atol=0.01)


def test_covariates_are_chosen_as_in_r_and_named(sae, tmp_path):
    def auxiliaries(names):
        return [word for name in names for word in ("--x", name)]

    every = auxiliaries(pd.read_csv(INCOMES[0]).columns[6:])
    chosen = (
        pd.read_csv(REFERENCE / "step_path.csv")
        .query("criterion == 'BIC'")
        .terms.iloc[-1]
        .split("+")
    )
    report = report_of(
        sae, tmp_path, "estimate", *INCOMES, *MEANS, *every, *estimators("eblup-area:select=bic")
    )
    expected = ours(sae, "eblup-area", *INCOMES, *MEANS, *auxiliaries(chosen))
    assert_allclose(report.records["estimate"], expected.estimate, rtol=1e-6)
    words = "Of 7 auxiliaries, BIC chose “cash”, “unempl_ben”, “age_ben” and “rent”, explaining 9"
    assert words in report.sections[0].paragraphs[0]


def test_a_category_is_chosen_as_a_whole(sae, write, tmp_path):
    data = pd.read_csv(REFERENCE / "fh_data.csv").assign(noise=np.arange(43) % 7)
    flags = (*AREAS, "--x", "noise", "--x", "major_area", *estimators("eblup-area:select=bic"))
    report = report_of(sae, tmp_path, "estimate", write(data), *flags)
    assert "Of 2 auxiliaries, BIC chose “major_area”," in report.sections[0].paragraphs[0]


def test_the_spatial_model(sae, tmp_path):
    spec = estimators("eblup-spatial:intercept=no")
    report = report_of(sae, tmp_path, "estimate", REFERENCE / "sfh_data.csv", *GRAPES, *spec)
    expected = in_r("sfh", "REML_tight").loc[report.records["domain"]]
    assert_allclose(report.records["estimate"], expected.eblup, rtol=1e-6)
    assert_allclose(report.records["mse"], expected.mse, rtol=1e-5)
    assert_allclose(
        section(report, "Checks").tables[1]["value"],
        [-0.0123646, 0.499788, 69.74896, 0.614268],
        rtol=1e-5,
    )


def test_unsampled_domains_are_the_limit_of_huge_variances_and_islands_are_ordinary(sae, write):
    data, pairs = pd.read_csv(REFERENCE / "sfh_data.csv"), pd.read_csv(GRAPES[-1])
    pairs = write(pairs[(pairs["from"] != 5) & (pairs.to != 5)], "pairs.csv")
    gone, flags = data.domain % 9 == 5, (*GRAPES[:-1], pairs)
    blank = ours(sae, "eblup-spatial", write(data.assign(direct=data.direct.mask(gone))), *flags)
    vague = ours(
        sae, "eblup-spatial", write(data.assign(vardir=data.vardir.mask(gone, 1e11))), *flags
    )
    assert_allclose(blank[["estimate", "mse"]], vague[["estimate", "mse"]], rtol=1e-4)


def test_a_spatial_fit_that_fails_falls_back(sae, write):
    data = pd.read_csv(REFERENCE / "sfh_data.csv")
    flat = write(data.assign(direct=0.5 * data.workdays + 0.01 * (data.domain % 3)))
    found = ours(sae, "eblup-spatial", flat, *GRAPES)
    assert found.note.str.contains("so the plain area-level model is used").all()
    assert_allclose(found.estimate, ours(sae, "eblup-area", flat, *GRAPES).estimate)
    assert "open their boundaries" in sae.fails(
        "estimate", flat, *AREAS, *estimators("eblup-spatial")
    )


@pytest.mark.parametrize(
    ("name", "spec"),
    [
        ("us_large_farms", "scale=log"),
        ("us_metro01", "scale=arcsine"),
        ("us_large_farms", "select=bic"),
    ],
)
def test_intervals_hold_on_real_lists(sae, name, spec):
    flags = (
        *XY,
        "--n",
        "10%",
        "--coverage",
        "--replicates",
        100,
        *estimators(f"eblup-area:{spec}"),
    )
    assert sae.csv("compare", POPULATIONS / f"{name}.csv", *flags).coverage.mean() > 0.9


def test_automatic_chooses_among_dozens_of_covariates(sae, write, tmp_path):
    data, rng = pd.read_csv(INCOMES[0]), np.random.default_rng(1)
    names = [*data.columns[6:], *(f"noise{k}" for k in range(30))]
    file = write(data.assign(**{name: rng.normal(size=len(data)) for name in names[7:]}))
    flags = (*INCOMES[1:], *MEANS, *(word for name in names for word in ("--x", name)))
    report = report_of(sae, tmp_path, "estimate", file, *flags)
    found = (
        pd.DataFrame({key: report.records[key] for key in ("estimator", "mse")})
        .groupby("estimator")
        .mse.mean()
    )
    assert "It leaned on “cash”" in report.sections[0].paragraphs[0]
    assert found["auto"] < 0.7 * found["eblup-area"]
