"""The first screen's sentences and figures, held against the numbers behind them."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sae_engine.core.report import MARKED, QUIET
from sae_engine.support.language import Locale, in_locale
from sae_engine.support.rounding import supported
from tests.helpers import NIL, PROPERTY, SEASON, TEAL, XY, estimators, report_of

BOTH = estimators("direct-ratio", "direct-mean")
CROPS = ("--x", "Last", "--domain", "Circle", "--replicates", 200, *BOTH)
SURVEY = (SEASON / "households.xlsx", "--domain", "Circle", "--weight", "Weight")


@pytest.fixture
def villages(write):
    rng = np.random.default_rng(3)
    last = rng.gamma(4, 50, 240)
    return write(
        {
            "Village": [f"V{place}" for place in range(240)],
            "Circle": np.repeat(list("ABCD"), 60),
            "Ward": np.repeat(np.arange(40), 6),
            "Last": last,
            "Wheat": last * rng.normal(1, 0.2, 240),
            "Gram": last * rng.normal(1, 0.4, 240),
        }
    )


@pytest.fixture
def compare(sae, tmp_path):
    return lambda *flags: report_of(sae, tmp_path, "compare", *flags)


@pytest.fixture
def estimate(sae, tmp_path):
    return lambda *flags: report_of(sae, tmp_path, "estimate", *flags)


def numbers(words):
    return [float(found.replace(",", "")) for found in re.findall(r"\d[\d,]*\.?\d*", words)]


def typical_error(report, variable=None):
    records = report.records
    own = records["estimator"] == report.handover.estimator
    return records["srse"][own & (records["variable"] == variable if variable else True)].mean()


def first_exhibit(report, place=0):
    return report.exhibit(report.overviews[place].exhibits[0])


def test_compare_says_what_to_visit_and_the_error_at_that_size(compare, villages):
    report = compare(villages, "--y", "Wheat", *CROPS, "--n", 40, "--design", "stratified")
    (overview,) = report.overviews
    assert overview.headline.startswith(
        "Visit 40 villages; circle figures will typically be off by "
    )
    assert numbers(overview.headline)[1] == pytest.approx(typical_error(report), abs=0.05)
    assert report.sections[0].headline == overview.headline
    assert "at random within each circle" in overview.support
    bars = first_exhibit(report)
    assert bars.categories == ("Recommended: Direct ratio", "Direct mean")
    assert bars.category_colours == (MARKED, QUIET)


def test_a_searched_size_goes_with_the_target_and_not_the_compared_error(compare, villages):
    report = compare(villages, "--y", "Wheat", *CROPS, "--n", 12, "--find-size")
    size = report.handover.size
    assert size > 12
    assert report.overviews[0].headline == (
        f"Visit at least {size} villages; "
        "80% of circle figures will typically be off by 10% or less"
    )
    bars = first_exhibit(report)
    assert bars.series[0].y[bars.category_colours.index(MARKED)] == size


def test_a_search_that_fails_keeps_the_compared_size_and_says_so(compare):
    (overview,) = compare(
        *PROPERTY, "--n", 57, "--find-size", *estimators("synthetic-ratio")
    ).overviews
    assert overview.headline.startswith("Visit 57 units;")
    assert any("impossible" in each.text and each.warns for each in overview.concerns)


def test_clusters_count_what_is_really_visited(compare, villages):
    design = ("--design", "two-stage", "--cluster", "Ward", "--per-cluster", 4, "--n", 50)
    (overview,) = compare(villages, "--y", "Wheat", *CROPS, *design).overviews
    assert overview.headline.startswith("Visit 13 wards and 52 villages in them;")


def test_an_adaptive_sample_says_how_far_it_grows(compare):
    grid = ("--design", "adaptive", "--row", "row", "--column", "column", "--n", 10)
    (overview,) = compare(TEAL, "--y", "y", *grid, "--replicates", 200).overviews
    start, expected, _ = numbers(overview.headline)
    assert overview.headline.startswith("Start with 10 ")
    assert "the overall figure" in overview.headline
    assert expected > start


def test_theory_alone_and_no_recommendation_are_said(compare):
    assert "; in theory, " in compare(*PROPERTY, "--replicates", 0, *BOTH).overviews[0].headline
    report = compare(*PROPERTY, *estimators("synthetic-factor:alpha=optimal"))
    assert report.overviews[0].headline == "No estimator can be recommended"
    assert MARKED not in first_exhibit(report).category_colours


def test_several_variables_share_a_headline_that_spans_their_errors(compare, villages):
    report = compare(villages, "--y", "Wheat", "--y", "Gram", *CROPS, "--n", 60)
    wheat, gram = report.overviews
    errors = [typical_error(report, name) for name in ("Wheat", "Gram")]
    assert wheat.headline == gram.headline == report.sections[0].headline
    assert_allclose(numbers(wheat.headline), [60, *errors], atol=0.05)
    for place, error in enumerate(errors):
        assert first_exhibit(report, place).series[0].y[0] == pytest.approx(error)


def test_several_searches_give_the_largest_size(compare, villages):
    report = compare(villages, "--y", "Wheat", "--y", "Gram", *CROPS, "--n", 12, "--find-size")
    needs = [numbers(overview.figures[0].value)[0] for overview in report.overviews]
    assert needs[0] < needs[1] == report.handover.size == numbers(report.overviews[0].headline)[0]


def test_estimate_opens_on_the_total_as_the_bulletin_rounds_it(estimate):
    report = estimate(SEASON / "returned.xlsx", *NIL)
    (overview,), whole = report.overviews, report.findings[0].whole
    half = (whole.upper[0] - whole.lower[0]) / 2
    figure, lower, upper = (
        supported(v[0], half) for v in (whole.estimate, whole.lower, whole.upper)
    )
    assert overview.headline.startswith(figure)
    assert f"{lower} to {upper}" in overview.support
    assert overview.flag == "Publish"
    assert [each.setting for each in overview.concerns] == ["answers"]
    assert overview.concerns[0].text == "3 of 75 villages selected have not reported."


def test_a_total_stands_beside_its_own_interval(estimate):
    table = estimate(SEASON / "returned.xlsx", *NIL).sections[0].tables[0]
    assert [column.title for column in table.columns[:6]] == [
        *("Circle", "Villages (N)", "Sampled (n)", "Total", "Total: 95% from", "Total: 95% to")
    ]
    assert_allclose(table["total_upper"], table["upper"] * table["N"])


def test_where_weights_give_n_the_interval_of_a_total_has_its_error(estimate):
    flags = ("--y", "Production (qtl)", "--cluster", "Village Code", *estimators("direct-mean"))
    whole = estimate(*SURVEY, *flags).sections[1].tables[0].rows(np.array([0]))
    multiple = (whole["total_upper"] / whole["total"] - 1) / (whole["total_cv"] / 100)
    of_mean = (whole["upper"] / whole["estimate"] - 1) / (whole["cv"] / 100)
    assert whole["total_cv"] != pytest.approx(whole["cv"], rel=0.01)
    assert multiple == pytest.approx(of_mean, rel=0.02)


def test_an_open_query_comes_first_and_flags_the_whole(estimate):
    (overview,) = estimate(SEASON / "returned-with-slip.xlsx", *NIL).overviews
    assert overview.flag == "Caution"
    assert overview.concerns[0].text.startswith("1 query is open")
    assert "Nurkhera" in overview.concerns[0].help


def test_a_withheld_whole_is_no_headline(estimate, write):
    y = [1, 900, 2, *[None] * 17]
    frame = write({"domain": list("ab") * 10, "x": range(1, 21), "y": [*y[:-1], 1]})
    report = estimate(frame, *XY, *estimators("direct-mean"))
    (overview,) = report.overviews
    assert (overview.headline, overview.flag) == ("The overall figure is withheld", "Withhold")
    assert overview.exhibits[0].is_table
    assert numbers(report.for_publication().sections[0].headline) == []
    assert report.for_publication().overviews == ()


def test_without_sizes_there_is_no_whole(estimate, write):
    areas = write({"domain": list("abcde"), "y": [5, 6, 7, 6, 5], "v": [0.1] * 5})
    flags = ("--y", "y", "--domain", "domain", "--variance", "v", *estimators("direct-mean"))
    (overview,) = estimate(areas, *flags).overviews
    assert (overview.headline, overview.flag) == ("Figures for 5 domains", "")


def test_in_hindi_every_exhibit_is_found_and_the_public_copy_is_whole(estimate, compare):
    english = estimate(SEASON / "returned.xlsx", *NIL)
    with in_locale(Locale("hi")):
        reports = [estimate(SEASON / "returned.xlsx", *NIL), compare(*PROPERTY, *BOTH)]
    for report in reports:
        (overview,) = report.overviews
        assert re.search("[क-ह]", overview.headline)
        assert all(report.exhibit(each) is not None for each in overview.exhibits)
    assert len(reports[0].for_publication().sections) == len(english.for_publication().sections)
    assert set(reports[0].records["flag"]) == set(english.records["flag"])
