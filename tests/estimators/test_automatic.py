"""The ratio model against R and plain matrix algebra, and the automatic estimator on any input."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.helpers import MU284, POPULATIONS, REFERENCE, SEATS, XY, estimators, report_of, section
from tools.accuracy import estimators as accuracy
from tools.accuracy.populations import real_populations


@pytest.fixture
def frame():
    return pd.read_csv(REFERENCE / "mu284_srswor_sample.csv")


def test_the_ratio_model_matches_nlme(sae, tmp_path):
    file = REFERENCE / "mu284_srswor_sample.csv"
    expected = pd.read_csv(REFERENCE / "mu284_ratio_expected.csv")
    report = report_of(sae, tmp_path, "estimate", file, *SEATS, *estimators("eblup-ratio"))
    assert_allclose(report.records["estimate"], expected.estimate, rtol=1e-6)
    assert_allclose(section(report, "Checks").tables[1]["value"], expected.iloc[0, 2:], rtol=1e-4)


def test_the_ratio_models_error_follows_its_formula(sae, write, frame):
    fitted = pd.read_csv(REFERENCE / "mu284_ratio_expected.csv").iloc[0]
    ratio, variance = fitted.var_domain / fitted.var_unit, fitted.var_unit
    x, y, domain = frame.CS82, frame.S82, frame.REG
    v, sampled = (x + 0.2 * x.groupby(domain).transform("mean")) ** 1.5, y.notna()

    def total(values, among=sampled):
        return values.where(among, 0).groupby(domain).sum()

    a = total(x**2 / v)
    o = a / (1 + ratio * a)
    g = ratio * o
    b = fitted.beta + g * (total(x * y / v) / a - fitted.beta)
    own = (total((y - domain.map(b) * x) ** 2 / v) / variance + 4) / (total(sampled * 1) - g + 4)
    slope = ratio * (1 - g) + (1 - g) ** 2 / o.sum() + 4 * a / (1 + ratio * a) ** 3 / (o**2).sum()
    mse = own.clip(lower=1) * variance * (total(x, ~sampled) ** 2 * slope + total(v, ~sampled))
    found = sae.csv("estimate", write(frame), *SEATS, *estimators("eblup-ratio"))
    assert_allclose(found.mse * found.N**2, mse, rtol=1e-4)


@pytest.mark.parametrize("name", ["us_unemployed", "us_large_farms", "MU284 S82"])
def test_it_is_accurate_and_its_intervals_hold_on_real_populations(name):
    case = next(case for case in real_populations(POPULATIONS) if case.name == name)
    specs = ("auto", "synthetic-ratio", "composite", "eblup-unit", "eblup-area")
    simple, by_size = accuracy.measured(case, 150, specs, ("srswor", "pps"))
    assert max(by_size[0, 0], simple[0, 0]) < 1.1
    assert (simple[:, 1] > 92).all()
    assert (simple[:, 2] > 88).all()
    assert simple[0, 3] > 90
    assert simple[0, 4] < 0.5


def test_it_is_published_by_default_says_what_it_leaned_on_and_is_never_negative(sae, tmp_path):
    report = report_of(sae, tmp_path, "estimate", POPULATIONS / "us_permits_field.csv", *XY)
    found, first = report.records, report.sections[0].paragraphs[1]
    assert list(dict.fromkeys(found["estimator"])) == [
        *("auto", "eblup-unit", "composite", "direct-mean", "direct-ratio", "synthetic-ratio")
    ]
    assert not (found["lower"][found["estimator"] == "auto"] < 0).any()
    assert (found["estimate"][found["estimator"] == "auto"] >= 0).all()
    assert first.startswith("Automatic")
    assert "It leaned on “x”" in first
    assert "large units straying further" in first


CHANGES = {
    "negative x": lambda f: f.assign(CS82=f.CS82 - 9),
    "constant x": lambda f: f.assign(CS82=4),
    "x all 0": lambda f: f.assign(CS82=0),
    "x 0 in one domain": lambda f: f.assign(CS82=f.CS82 * (f.REG != 2)),
    "negative y": lambda f: f.assign(S82=f.S82 - 47),
    "0 or 1": lambda f: f.assign(S82=(f.S82 > 45).astype(float).where(f.S82.notna())),
    "one domain": lambda f: f.assign(REG=1),
    "two domains": lambda f: f.assign(REG=f.REG % 2),
    "an unsampled domain": lambda f: f.assign(S82=f.S82.where(f.REG != 2)),
    "tiny values": lambda f: f.assign(S82=f.S82 * 1e-9, CS82=f.CS82 * 1e-9),
    "huge values": lambda f: f.assign(S82=f.S82 + 1e9, CS82=f.CS82 + 1e9),
}


@pytest.mark.parametrize("flags", [(), ("--x", "P75"), ("--weight", "w")], ids=" ".join)
@pytest.mark.parametrize("change", CHANGES)
def test_it_answers_whatever_the_input(sae, write, frame, change, flags):
    truth = CHANGES[change](frame.assign(S82=pd.read_csv(MU284).S82)).groupby("REG").S82.mean()
    data = CHANGES[change](frame).assign(w=284 / 57)
    found = sae.csv("estimate", write(data), *SEATS, *flags, *estimators("auto"))
    assert found[["estimate", "lower", "upper"]].notna().all(axis=None)
    missed = (truth.to_numpy() < found.lower) | (truth.to_numpy() > found.upper)
    assert missed.sum() <= 1
    assert (found.upper - found.lower < 9 * data.S82.std()).all()


@pytest.mark.parametrize("sampled", [[0], [0, 1], [0, 30], [0, 1, 2], [0, 30, 80]])
def test_a_sample_too_small_gets_a_figure_and_a_reason(sae, write, sampled):
    data = pd.read_csv(MU284)
    found = sae.csv(
        "estimate", write(data.assign(S82=data.S82[sampled])), *SEATS, *estimators("auto")
    )
    assert found.estimate.ge(0).all()
    assert found.note.notna().all()
    assert set(found.flag) == {"withhold"}


def test_it_does_not_depend_on_the_units_of_measure(sae, write, frame):
    plain, scaled = (
        sae.csv("estimate", write(data), *SEATS, *estimators("auto"))
        for data in (frame, frame.assign(S82=frame.S82 * 1000, CS82=frame.CS82 / 7))
    )
    assert_allclose(scaled[["estimate", "upper"]], plain[["estimate", "upper"]] * 1000, rtol=1e-6)


def test_it_works_from_domain_means_and_from_direct_estimates(sae, write, frame):
    whole = sae.csv("estimate", write(frame), *SEATS, *estimators("auto"))
    table = frame.groupby("REG").agg(N=("CS82", "size"), CS82=("CS82", "mean")).reset_index()
    sample = ("--sample", write(frame.dropna(), "sample.csv"))
    found = sae.csv("estimate", write(table), *SEATS, *sample, *estimators("auto"))
    assert_allclose(found.estimate, whole.estimate, rtol=0.005)
    assert_allclose(found.mse, whole.mse, rtol=0.1)
    areas = pd.read_csv(REFERENCE / "mu284_areas.csv")
    columns = (
        "--y",
        areas.columns[2],
        "--variance",
        areas.columns[3],
        "--domain",
        areas.columns[0],
    )
    found = sae.csv(
        "estimate", REFERENCE / "mu284_areas.csv", *columns, "--x", areas.columns[4]
    ).set_index("estimator")
    assert found.mse["auto"].median() < found.mse["direct-mean"].median()
    assert_allclose(found.estimate["auto"], found.estimate["eblup-area"], rtol=0.08)
