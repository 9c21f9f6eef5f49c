"""What a reader must be told beside the figures, wherever they are shown."""

import numpy as np
import openpyxl
import pytest

from sae_engine.reporting import bulletin_of
from sae_engine.storage import load_project
from sae_engine.support.rounding import whole_percent
from tests.helpers import NIL, SEASON, prose, report_of, section, table

COLUMNS = ("--y", "Wheat 2025", "--x", "Wheat 2024", "--domain", "Circle")
RETURNED = ("estimate", SEASON / "returned.xlsx", *NIL)


@pytest.fixture
def saved(sae, tmp_path):
    def run(*arguments):
        sae(*arguments, "--save", tmp_path / "kept.sae")
        project = load_project(tmp_path / "kept.sae")
        return project.outcome.report, bulletin_of(project.outcome.report, project.study)

    return run


@pytest.fixture
def frame():
    """Four circles of twenty villages, a quarter of them visited, and Solo with just one."""
    rng = np.random.default_rng(5)
    last = rng.uniform(80, 120, 81)
    now = np.where(np.arange(81) % 4 == 0, last * rng.normal(1.1, 0.03, 81), np.nan)
    circles = [*np.repeat(list("ABCD"), 20), "Solo"]
    tehsils = ["North"] * 40 + ["South"] * 41
    return {"Tehsil": tehsils, "Circle": circles, "Wheat 2024": last, "Wheat 2025": now}


def test_a_circle_of_one_village_is_withheld_in_every_table(sae, saved, write, frame):
    arguments = ("estimate", write(frame), *COLUMNS, "--estimator", "auto")
    report, bulletin = saved(*arguments)
    for copy in (report, report.for_publication()):
        for title in ("Estimates", "Change"):
            listed = section(copy, title).tables[0]
            assert listed["flag"][listed["domain"] == "Solo"].tolist() == ["Withhold"]
    change = section(report.for_publication(), "Change").tables[0]
    assert change["verdict"][change["domain"] == "Solo"].tolist() == ["Cannot tell"]
    assert "2 should be withheld" in " ".join(section(report, "Estimates").paragraphs)
    assert "and 2 withheld" in prose(bulletin)
    [concern] = report.overviews[0].concerns
    assert "Solo. So that subtraction cannot give it away" in concern.text
    assert sae.csv(*arguments).set_index("domain").flag["Solo"] == "publish"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--drop", "A", "--drop", "C"), "The figures leave out A and C."),
        (("--keep", "Tehsil=North"), "only the part where “Tehsil” is North."),
        ((), "Rows left out for missing values: 2."),
    ],
)
def test_what_is_left_out_stands_beside_the_total(saved, write, frame, flags, words):
    frame["Wheat 2024"][[21, 22]] = np.nan
    report, bulletin = saved("estimate", write(frame), *COLUMNS, "--leave-out-incomplete", *flags)
    assert words in prose(bulletin)
    assert any(words in concern.text for concern in report.overviews[0].concerns)


def test_what_the_draw_left_out_reaches_the_bulletin(sae, saved, write, frame, tmp_path):
    del frame["Wheat 2025"]
    listed = write(frame | {"Soil": ["Loam", "Clay", "Loam"] * 27})
    left_out = ("--drop", "Solo", "--keep", "Tehsil=South", "--keep", "Soil=Loam")
    sheet = tmp_path / "sheet.xlsx"
    sae("draw", listed, *COLUMNS, *left_out, "--n", 12, "--out", sheet)
    book = openpyxl.load_workbook(sheet)
    for line in book.worksheets[0].iter_rows(min_row=2):
        line[-2].value = 100 + line[0].row
    book.save(sheet)
    said = prose(saved("estimate", sheet)[1])
    assert "leave out Solo." in said
    assert "where “Tehsil” is South." in said
    assert "chosen by “Soil”." in said
    assert "Loam" not in said


@pytest.mark.parametrize(("name", "summed"), [("Wheat", True), ("Yield", False)])
def test_last_season_is_on_the_scale_of_this_one(saved, write, frame, name, summed):
    listed = {header.replace("Wheat", name): values for header, values in frame.items()}
    flags = [flag.replace("Wheat", name) for flag in COLUMNS]
    report, _ = saved("estimate", write(listed), *flags, "--estimator", "auto")
    last = frame["Wheat 2024"]
    assert report.findings[0].whole.last[0] == pytest.approx(last.sum() if summed else last.mean())


def test_an_official_total_is_not_called_an_estimate(saved):
    said = prose(saved(*RETURNED, "--official-total", 95_000)[1])
    assert "Wheat: 95,000 in all, by the official total." in said
    assert "the survey shows" not in said


def test_the_method_says_only_what_was_done(saved, write, frame):
    assert "separately in each circle" in prose(saved(*RETURNED)[1])
    whole = prose(saved("estimate", write(frame), *COLUMNS[:4], "--estimator", "auto")[1])
    assert "a sample survey of 21 units, out of 81" in whole
    assert "separately" not in whole
    assert "in the others" not in whole
    frame["Wheat 2025"] = frame["Wheat 2024"] + 5
    census = prose(saved("estimate", write(frame), *COLUMNS)[1])
    assert "all 81 units on the list, with no sampling" in census
    assert "small sample" not in census


@pytest.mark.parametrize(("spread", "alike"), [(0.02, True), (0.6, False)])
def test_a_table_of_rates(saved, write, spread, alike):
    rates = {
        "Circle": [f"C{place}" for place in range(12)],
        "poverty rate": 0.2 + spread * np.linspace(0, 1, 12),
        "Variance": [0.03**2] * 12,
    }
    flags = ("--y", "poverty rate", "--variance", "Variance", "--domain", "Circle")
    _, bulletin = saved("estimate", write(rates), *flags, "--estimator", "direct-mean")
    assert bulletin.title == "Poverty rate"
    assert [head.title for head in table(bulletin).heads[:2]] == ["Circle", "Estimate"]
    assert "A proportion has limits of its own" in prose(bulletin)
    assert ("could all be due to chance" in prose(bulletin)) == alike


def test_a_provisional_bulletin_says_so_above_its_table_too(saved):
    _, bulletin = saved("estimate", SEASON / "returned-with-slip.xlsx", *NIL)
    assert dict(bulletin.facts)["Status"] == "Provisional"
    assert table(bulletin).title.endswith("(provisional)")
    assert "Status" not in dict(saved(*RETURNED)[1].facts)


def test_one_crop_is_not_offered_a_smaller_sample_that_another_cannot_spare(saved):
    crops = ("--y", "Wheat 2024-25", "--y", "Gram 2024-25", "--own-x", "Gram 2024-25=Gram 2023-24")
    flags = (*NIL, *crops, "--x", "Wheat 2023-24", "--domain", "Circle", "--estimator", "auto")
    report, plan = saved("compare", SEASON / "villages.xlsx", *flags, "--replicates", 60)
    wheat, gram = ([each.text for each in overview.concerns] for overview in report.overviews)
    assert any(words.startswith("Too few circles meet") for words in gram)
    assert not any("smaller sample" in words or "Too few" in words for words in wheat)
    assert "falls short of the target for Gram 2024-25." in prose(plan)


def test_the_advised_size_meets_the_target_in_its_own_plan(saved):
    flags = (*NIL, "--y", "Wheat 2024-25", "--x", "Wheat 2023-24", "--domain", "Circle")
    flags += ("--design", "pps", "--estimator", "auto", "--replicates", 300, "--find-size")
    report, plan = saved("compare", SEASON / "villages.xlsx", *flags)
    assert report.plan.forecasts[0].meeting >= 20
    assert "falls short" not in prose(plan)


def test_the_screen_the_plan_and_the_draw_count_the_same_clusters(
    sae, saved, write, frame, tmp_path
):
    frame["Village"] = [f"V{place // 5}" for place in range(81)]
    flags = (write(frame), "--y", "Wheat 2024", "--domain", "Tehsil", "--drop", "South")
    flags += ("--design", "two-stage", "--cluster", "Village", "--per-cluster", 3, "--n", 13)
    report, plan = saved("compare", *flags, "--estimator", "direct-mean", "--replicates", 20)
    asked = "Visit 4 villages and 12 units in them"
    assert report.overviews[0].headline.startswith(asked)
    assert asked in prose(plan)
    assert "leave out South" in prose(plan)
    assert "of the areas" not in prose(plan)
    assert report_of(sae, tmp_path, "draw", *flags).overviews[0].headline == asked


def test_a_promised_share_is_never_rounded_up():
    assert [whole_percent(share) for share in (0.999, 1.0, 0.29)] == [99, 100, 29]
