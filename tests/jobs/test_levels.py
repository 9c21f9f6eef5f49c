"""Larger areas: totals that add up, errors of their own, and domains known within them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.helpers import (
    POPULATIONS,
    REFERENCE,
    SEASON,
    SEATS,
    XY,
    estimators,
    published,
    report_of,
    section,
)

NIL = ("--marker", "Nil=zero")
LEVELS = ("--level", "Tehsil", "--level", "all")
WHEAT = ("--y", "Wheat 2024-25", "--x", "Wheat 2023-24", "--domain", "Circle")


def test_totals_add_up_at_every_level_and_hold_the_truth(sae):
    specs = estimators("auto", "eblup-unit", "composite", "direct-ratio", "horvitz-thompson")
    found = sae.csv("estimate", SEASON / "returned.xlsx", *NIL, *LEVELS, *specs).fillna(
        {"level": ""}
    )
    totals = found.groupby(["estimator", "level"]).total.sum().unstack()
    assert_allclose(totals[["Tehsil", "all"]], totals[["", ""]], rtol=1e-12)
    assert found[found.level != ""].mse.notna().all()
    whole = found[found.level == "all"]
    assert ((whole.lower * whole.N < 85_380.4) & (whole.upper * whole.N > 85_380.4)).all()
    assert whole.flag.iloc[0] == "publish"


def test_the_report_shows_them_unasked_and_the_csv_does_not(sae, tmp_path):
    report = report_of(sae, tmp_path, "estimate", SEASON / "returned.xlsx", *NIL)
    assert set(report.records["level"]) == {""}
    assert "overall: a total of" in report.sections[0].paragraphs[0]
    table = section(report.for_publication(), "Larger areas").tables[0]
    assert table["level"].tolist() == ["Overall", *["Tehsil"] * 5]
    assert table["total"][0] == round(report.sections[0].tables[0]["total"].sum(), -2)


def test_late_returns_and_open_queries_reach_the_larger_areas(sae):
    def flags(name):
        found = published(sae.csv("estimate", SEASON / name, *NIL, *LEVELS))
        return found.flag[found.level.notna()]

    assert set(flags("team-a.xlsx").loc[lambda flag: flag == "publish"].index) == {
        "Hasanpur",
        "Sadar",
    }
    assert "publish" not in set(flags("returned-with-slip.xlsx")[["Hasanpur", "All"]])


def test_strata_add_their_variances_as_the_textbook_says(sae):
    flags = (*SEATS, "--design", "stratified", "--level", "all", *estimators("direct-mean"))
    found = sae.csv("estimate", REFERENCE / "mu284_stratified_sample.csv", *flags)
    domains, whole = found.iloc[:-1], found.iloc[-1]
    assert whole.mse == pytest.approx((domains.N**2 * domains.mse).sum() / 284**2)


def test_the_whole_under_pps_matches_r(sae, write):
    frame = pd.read_csv(REFERENCE / "pps_frame.csv")
    flags = ("--y", "y", "--domain", "domain", "--size-measure", "size", "--stratum", "none")
    field = write(frame.assign(y=frame.y.where(frame.in_sample == 1)))
    whole = sae.csv(
        "estimate", field, *flags, "--level", "all", *estimators("horvitz-thompson")
    ).iloc[-1]
    expected = (
        pd.read_csv(REFERENCE / "pps_expected.csv")
        .set_index(["domain", "statistic"])
        .loc["ALL", "ht_total"]
    )
    assert_allclose([whole.total, 284 * whole.mse**0.5], [expected.estimate, expected.se_brewer])


@pytest.mark.parametrize("name", ["us_large_farms", "us_unemployed"])
def test_larger_areas_cover_on_real_lists(sae, write, name):
    data = pd.read_csv(POPULATIONS / f"{name}.csv")
    data["area"] = pd.factorize(data.domain)[0] // 5
    flags = (
        *XY,
        "--n",
        "10%",
        "--level",
        "area",
        "--level",
        "all",
        "--coverage",
        "--replicates",
        300,
    )
    found = sae.csv("compare", write(data), *flags, *estimators("auto", "synthetic-ratio"))
    assert_allclose(found.truth[found.level == "area"][:9], data.groupby("area").y.mean()[:9])
    assert (found.groupby(["estimator", "level"]).coverage.mean() > 0.87).all()


def test_two_rampurs_are_a_question_and_then_two_domains(sae, tmp_path):
    flags = ("compare", SEASON / "two-rampurs.xlsx", *WHEAT, "--replicates", 20)
    asked = report_of(sae, tmp_path, *flags)
    assert "Rampur lies in more than one Tehsil" in asked.sections[0].warnings[0]
    for answer, count in ((("--level", "Tehsil"), 2), (("--undivided", "Tehsil"), 1)):
        report = report_of(sae, tmp_path, *flags, *answer)
        assert sum(name.startswith("Rampur") for name in set(report.records["domain"])) == count
        assert not any("more than one" in note for note in report.notes)


def test_a_merged_namesake_is_not_published_and_sizes_find_their_own(sae, write):
    rng, domain = np.random.default_rng(1), np.repeat(list("abcdea"), 20)
    sample = pd.DataFrame(
        {"d": domain, "Tehsil": np.repeat(["N", "S"], 60), "y": rng.normal(50, 1, 120)}
    )
    flags = ("--y", "y", "--domain", "d", *estimators("direct-mean"))
    merged = sae.csv("estimate", write(sample.assign(y=sample.y[::2])), *flags)
    assert merged.flag.tolist() == ["caution", *["publish"] * 4]
    sizes = write(
        sample.drop_duplicates(["d", "Tehsil"])[["d", "Tehsil"]].assign(N=99), "sizes.csv"
    )
    found = published(
        sae.csv("estimate", sizes, "--sample", write(sample), *flags, "--level", "Tehsil")
    )
    assert_allclose(
        found.estimate[["a (N)", "a (S)"]], [sample.y[:20].mean(), sample.y[100:].mean()]
    )


def test_last_season_stands_beside_this_one(sae, write, tmp_path):
    rng, domain = np.random.default_rng(2), np.repeat(list("abcde"), 60)
    last = rng.uniform(50, 150, 300)
    now = last * np.repeat([1, 1.3, 0.7, 1, 1], 60) + rng.normal(size=300)
    data = pd.DataFrame({"d": domain, "Rice 2023": last, "Rice 2024": now, "Wells": last})
    file = write(data.assign(**{"Rice 2024": data["Rice 2024"][::5]}))
    flags = ("estimate", file, "--y", "Rice 2024", "--domain", "d", "--x")
    table = section(report_of(sae, tmp_path, *flags, "Rice 2023"), "Change").tables[0]
    assert_allclose(table["last"], [last.sum(), *last.reshape(5, 60).sum(axis=1)])
    assert table["verdict"][2:5].tolist() == ["Up", "Down", "Within the error"]
    assert_allclose(table["change"][2:4], [30, -30], atol=1)
    for more, shown in (((), False), (("--last-season",), True)):
        titles = [each.title for each in report_of(sae, tmp_path, *flags, "Wells", *more).sections]
        assert ("Change" in titles) == shown
