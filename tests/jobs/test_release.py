"""The release rule: a figure is Publish only when it has earned it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.helpers import (
    MU284,
    POPULATIONS,
    PROPERTY,
    REFERENCE,
    SEATS,
    XY,
    estimators,
    published,
    report_of,
    section,
)

AREAS = ("--y", "y", "--variance", "v", "--domain", "d")


@pytest.fixture
def seats():
    return pd.read_csv(REFERENCE / "mu284_stratified_sample.csv")


def test_the_flag_follows_the_interval(sae):
    found = published(
        sae.csv("estimate", POPULATIONS / "us_permits_field.csv", *XY, *estimators("greg"))
    )
    utah = found.loc["Utah"]
    assert (round(utah.estimate), utah.flag) == (212, "withhold")
    assert utah.cv < 16.5 < 33.3 < utah.margin
    assert (
        found.lower[found.flag == "publish"] > 0.67 * found.estimate[found.flag == "publish"]
    ).all()


def test_every_figure_short_of_publish_says_why_and_what_would_cure_it(sae, tmp_path):
    report = report_of(sae, tmp_path, "estimate", POPULATIONS / "us_permits_field.csv", *XY)
    table, records = report.sections[0].tables[0], report.records
    assert len(set(table["flag"])) > 1
    for key in ("why", "cure"):
        assert ((table[key] != "") == (table["flag"] != "Publish")).all()
    assert all(records["note"][records["flag"] != "publish"])


def test_rounding_noise_in_a_domain_of_zeros_is_no_figure(sae, write):
    rng = np.random.default_rng(5)
    x = rng.gamma(0.5, 9000, 120) * np.repeat([1, 1, 1, 0], 30)
    data = pd.DataFrame(
        {"domain": np.repeat(list("abcd"), 30), "x": x, "y": x * rng.gamma(9, 0.11, 120)}
    )
    data["y"] = data.y.where(data.index % 3 == 0)
    zeros = published(sae.csv("estimate", write(data), *XY, *estimators("greg"))).loc["d"]
    assert (zeros.estimate, zeros.flag) == (0, "withhold")


@pytest.mark.parametrize("noise", [3e-33, 2e-18])
@pytest.mark.parametrize("count", [1, 4])
def test_a_variance_of_rounding_noise_is_withheld_and_stays_out_of_the_fit(
    sae, write, noise, count
):
    rng = np.random.default_rng(2)
    table = pd.DataFrame(
        {"d": range(60), "y": rng.uniform(0.2, 0.7, 60), "v": rng.uniform(2e-3, 9e-3, 60)}
    )
    table.loc[: count - 1, ["y", "v"]] = 0.95, noise
    found = sae.csv("estimate", write(table), *AREAS, *estimators("eblup-area", "direct-mean"))
    without = sae.csv("estimate", write(table[count:]), *AREAS, *estimators("eblup-area"))
    assert_allclose(found[count:60][["estimate", "mse"]], without[["estimate", "mse"]])
    assert set(found.flag[found.domain.astype(int) < count]) == {"withhold"}


def test_a_proportion_and_its_complement_get_one_flag(sae, write):
    p = np.array([0.02, 0.05, 0.1, 0.3, 0.5, 0.8, 0.97])
    tables = ({"d": range(7), "y": y, "v": 0.025**2} for y in (p, 1 - p))
    found, mirrored = (
        sae.csv("estimate", write(t), *AREAS, *estimators("direct-mean")) for t in tables
    )
    rarer = np.minimum(p, 1 - p)
    assert_allclose(found.margin, 100 * 0.025 / (-rarer * np.log(rarer)))
    assert found.flag.tolist() == mirrored.flag.tolist()
    assert set(found.flag) == {"publish", "caution"}


@pytest.mark.parametrize(
    ("kept", "spec", "words"),
    [
        (0, "eblup-unit", "No selected unit has reported"),
        (2, "eblup-unit", "Over half"),
        (3, "eblup-unit", ""),
    ],
)
def test_missing_returns_cap_the_flag(sae, write, seats, kept, spec, words):
    seats["chosen"] = seats.S82.notna().astype(int)
    seats.loc[seats.index[(seats.REG == 3) & (seats.chosen == 1)][kept:], "S82"] = np.nan
    flags = ("--selected", "chosen", "--design", "stratified", *estimators(spec))
    lenient = ("--publish-limit", 60, "--caution-limit", 90)
    found = published(sae.csv("estimate", write(seats), *SEATS, *flags, *lenient))
    assert found.flag["3"] == ("caution" if words else "publish")
    assert words in str(found.note["3"])


def test_a_direct_figure_from_two_units_is_at_best_caution(sae, write):
    data = {"domain": list("aaaabbbb"), "y": [100, 100.1, None, None, 100, 100.1, 100.2, None]}
    found = sae.csv(
        "estimate", write(data), "--y", "y", "--domain", "domain", *estimators("direct-mean")
    )
    assert found.flag.tolist() == ["caution", "publish"]


def test_a_rejected_model_publishes_nothing_and_says_so_on_the_first_page(sae, write, tmp_path):
    """y bends, and the sampled units are all small, so a line through them strays far."""
    rng = np.random.default_rng(1)
    domain, x = np.repeat(np.arange(12), 60), np.tile(np.linspace(50, 150, 60), 12)
    data = write(
        {"domain": domain, "x": x, "y": np.where(x < 65, 80 + rng.normal(0, 1, 720), np.nan)}
    )
    report = report_of(sae, tmp_path, "estimate", data, *XY, *estimators("auto"))
    first = report.sections[0]
    assert section(report, "Checks").tables[0]["p"][0] < 0.05
    assert (first.tables[0]["margin"] < 16.5).all()
    assert set(first.tables[0]["flag"]) == {"Caution"}
    assert "disagrees" in first.warnings[0]


def test_benchmarking_follows_the_ratio_total(sae, write, seats):
    found = sae.csv(
        "estimate", write(seats), *SEATS, "--benchmark", "direct", *estimators("composite")
    )
    sample = seats.dropna()
    assert found.total.sum() == pytest.approx(
        seats.CS82.sum() * sample.S82.sum() / sample.CS82.sum()
    )


def test_compare_counts_what_estimate_would_publish(sae, write):
    frame, specs = pd.read_csv(MU284), estimators("direct-ratio", "greg", "eblup-unit")
    for seed in (1, 2, 3):
        flags = (*PROPERTY[1:], "--n", 70, "--seed", seed)
        drawn = sae.csv("draw", MU284, *flags, "--id", "LABEL")
        simulated = sae.csv("compare", MU284, *flags, "--replicates", 1, "--coverage", *specs)
        field = write(frame.assign(REV84=frame.REV84.where(frame.LABEL.isin(drawn.LABEL))))
        confirmed = [word for unit in drawn.LABEL for word in ("--confirm", unit)]
        found = sae.csv("estimate", field, *PROPERTY[1:], "--id", "LABEL", *confirmed, *specs)
        green, truth = found.flag == "publish", simulated.truth
        assert simulated.published.tolist() == green.tolist()
        assert (simulated.published_coverage == truth.between(found.lower, found.upper))[
            green
        ].all()
        assert (simulated.published_wrong == (abs(found.estimate / truth - 1) > 1 / 3))[green].all()
        assert simulated.published_wrong[~green].isna().all()


def test_a_rare_share_is_published_only_if_its_error_is_small_beside_itself(sae, write):
    table = {"d": range(3), "y": 0.04, "v": np.array([0.006, 0.02, 0.05]) ** 2}
    found = sae.csv("estimate", write(table), *AREAS, *estimators("direct-mean"))
    assert found.flag.tolist() == ["publish", "caution", "withhold"]
