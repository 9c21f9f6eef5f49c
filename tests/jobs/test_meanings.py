"""What the data mean: each doubt is a question, each reply a setting, and all is read back."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sae_engine.guessing.headers import suggests
from sae_engine.guessing.values import heaped_codes, unlike_counts
from sae_engine.importing import ImportOptions
from sae_engine.workflow import EXAMPLES, check, open_file
from sae_engine.workflow.district import data_file
from tests.helpers import POPULATIONS, REFERENCE, SEASON, cells_of, published, report_of, section

FILES = Path(__file__).parents[1] / "survey-files"
DIRECT = ("--estimator", "direct-mean")
SURVEY = ("--domain", "area", "--weight", "w", "--cluster", "psu", *DIRECT)
SPEND = ("--y", "Spend", "--domain", "District", "--weight", "Weight", "--cluster", "FSU", *DIRECT)
SCALED = ("--y", "v201", "--domain", "v024", "--weight", "v005", "--cluster", "v021", *DIRECT)
AREAS = ("--y", "direct", "--x", "x", "--domain", "area", "--estimator", "eblup-area")
AGE, VACCINATED = ("--y", "head_age", *SURVEY), ("--y", "vacc", "--category", "YES", *SURVEY)
MAIZE = ("--y", "farm/crops", "--category", "maize", *SURVEY)
CODES = ("--no-answer", "98", "--no-answer", "99")


@pytest.mark.parametrize(
    ("file", "flags", "reply", "domain", "right"),
    [
        ("namesake-districts.csv", SPEND, ("--level", "State"), "01 (08)", 9133.07),
        ("scaled-weights.dta", SCALED, ("--weights", "relative"), "Coast", 2.8299),
        ("no-answer-as-no.sav", VACCINATED, ("--no-answer", "NO RESPONSE"), "North", 0.909906),
        ("missing-codes.csv", AGE, CODES, "Hills", 46.936),
        ("select-multiple.csv", MAIZE, ("--choices", "several"), "North", 0.865561),
        ("se-as-variance.csv", (*AREAS, "--variance", "se"), ("--se", "se"), "A1", 653.767),
    ],
)
def test_a_doubt_holds_every_figure_back_until_it_is_answered(
    sae, tmp_path, file, flags, reply, domain, right
):
    doubted = sae.csv("estimate", FILES / file, *flags)
    assert "publish" not in {*doubted.flag, *doubted.total_flag}
    assert " ".join(reply) in sae.err.replace('"', "").replace("=", " ")
    found = sae.csv("estimate", FILES / file, *flags, *reply, "--save", tmp_path / "said.sae")
    assert " Add --" not in sae.err
    assert not re.search("Answer the question|several larger", found.to_csv())
    assert published(found).estimate[domain] == pytest.approx(right, rel=2e-5)
    pd.testing.assert_frame_equal(sae.csv("run", tmp_path / "said.sae"), found)


@pytest.mark.parametrize(
    ("file", "flags", "domain", "as_it_stands"),
    [
        ("no-answer-as-no.sav", (*VACCINATED, "--no-answer", "none"), "North", 0.753),
        ("missing-codes.csv", (*AGE, "--no-answer", "none"), "Hills", 56.05),
        ("select-multiple.csv", (*MAIZE, "--choices", "one"), "North", 0.544),
        ("se-as-variance.csv", (*AREAS, "--variance", "se", "--errors", "variances"), "A1", 562),
    ],
)
def test_the_other_reply_takes_the_data_as_they_stand(sae, file, flags, domain, as_it_stands):
    found = published(sae.csv("estimate", FILES / file, *flags))
    assert found.estimate[domain] == pytest.approx(as_it_stands, rel=2e-3)
    assert " Add --" not in sae.err


def test_weights_are_counts_relative_or_divided(sae):
    def totals(*flags):
        return published(sae.csv("estimate", FILES / "scaled-weights.dta", *SCALED, *flags)).total

    counts = totals("--weights", "counts")
    assert totals("--weights", "relative").isna().all()
    assert_allclose(totals("--weight-divisor", "100", "--weights", "counts"), counts / 100)
    assert totals("--weight-divisor", "1000000").isna().all()
    too_far = ("--weight-divisor", "1e9", "--weights", "counts")
    assert "fewer units" in sae.fails("estimate", FILES / "scaled-weights.dta", *SCALED, *too_far)


@pytest.mark.parametrize(
    ("weights", "doubted"),
    [
        ([1_057_651, 906_131], True),
        ([980, 1020], True),
        ([3000, 7000], True),
        ([18_250, 21_033], True),
        ([0.6, 1.9, 1.4], True),
        ([92.6, 107.9], False),
        ([100, 100], False),
        ([1, 1, 4.5], False),
        ([2417.3, 5120.9], False),
    ],
)
def test_weights_that_are_no_counts(weights, doubted):
    assert unlike_counts(np.array(weights * 20, float)) == doubted


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        ([*range(1500, 4600, 50), 9996, 9998, 9998], ["9996", "9998"]),
        ([*range(20, 96), *[98] * 30], ["98"]),
        ([*range(20, 60), 999], ["999"]),
        ([1, 2, 2, 1, 1, 2, 9, 9], ["9"]),
        ([*np.arange(5, 30, 0.5), 99.9, 99.9], ["99.9"]),
        ([*range(1, 9)] * 20 + [99] * 10 + [120], ["99"]),
        ([*range(30)] * 3 + [555, 666] * 2, ["555", "666"]),
        ([*range(30)] * 3 + [-99] * 3, ["-99"]),
        ([-1, 0, 1, 2] * 9, []),
        ([0, 1, 2, 3, 7] * 9, []),
        ([*range(20, 60), 99], []),
        ([*range(100)] * 3, []),
        ([*range(1, 10)] * 9, []),
        ([99] * 9, []),
    ],
)
def test_heaps_of_nines(values, codes):
    assert heaped_codes(np.array(values, float)) == codes


@pytest.mark.parametrize("word", ["Refused", "Don't know", "9", "पता नहीं"])
def test_a_non_answer_is_not_a_no(sae, write, word):
    file = write({"d": ["a"] * 40, "y": ["Yes", "Yes", "No", word] * 10, "w": [30] * 40})
    flags = ("--y", "y", "--domain", "d", "--weight", "w", "--cluster", "none", *DIRECT)
    [row] = sae.csv("estimate", file, *flags).itertuples()
    assert (row.estimate, row.nonresponse, row.flag) == (pytest.approx(2 / 3), 10, "caution")
    assert sae.csv("estimate", file, *flags, "--category", word).estimate[0] == pytest.approx(0.25)


def test_a_repeated_category_counts_too_and_any_other_repeat_gets_a_note(sae):
    flags = ("estimate", FILES / "flag-twice.csv", "--y", "certificate", *SURVEY)
    found = published(sae.csv(*flags, "--category", "Seen", "--category", "Not seen"))
    assert found.estimate["North"] == pytest.approx(0.757372, abs=1e-6)
    assert "Note: --" not in sae.err
    sae(*flags, "--category", "Seen", "--seed", "2", "--seed", "3")
    assert "--seed was given more than once. Only the last, “3”, is used." in sae.err
    assert "choices" not in sae.err
    assert "never holds “Sen”" in sae.fails(*flags, "--category", "Seen", "--category", "Sen")


def test_total_or_mean_is_a_setting(sae, tmp_path):
    flags = ("estimate", FILES / "slash-in-header.csv", "--y", "SC/ST households")
    flags += ("--x", "Wheat 2024-25", "--domain", "Circle")
    [found] = report_of(sae, tmp_path, *flags).findings
    assert (found.scale, found.whole.estimate[0]) == ("total", pytest.approx(83_600, rel=0.02))
    [mean] = report_of(sae, tmp_path, *flags, "--report", "mean").findings
    assert mean.whole.estimate[0] == pytest.approx(found.whole.estimate[0] / 570)
    assert "total or mean" in sae.fails(*flags, "--report", "sum")


@pytest.mark.parametrize(
    ("header", "rate"),
    [
        ("SC/ST households", False),
        ("High yield wheat (ha)", False),
        ("Yield (q/ha)", True),
        ("Area per household (ha)", True),
        ("उपज (क्विं./हे.)", True),
        ("Literacy %", True),
    ],
)
def test_what_is_guessed_to_have_no_total(header, rate):
    assert suggests(header, "rate") == rate


@pytest.mark.parametrize("line", [-2, 0])
def test_a_line_at_or_below_zero(sae, line):
    found = sae.csv(
        "estimate", FILES / "negative-line.csv", "--y", "haz", f"--below={line}", *SURVEY
    )
    north = pd.read_csv(FILES / "negative-line.csv").query("area == 'North'")
    right = np.average(north.haz < line, weights=north.w)
    assert published(found).estimate["North"] == pytest.approx(0.24895 if line else right, abs=1e-5)


def test_keep_names_a_value_with_a_comma(sae, write):
    crops = ["Gram, green", "Rice", "Gram"] * 6
    file = write({"crop": crops, "y": np.arange(18) ** 2})
    found = sae.csv("compare", file, "--y", "y", "--keep", "crop=Gram, green,Rice", "--n", "4")
    assert set(found.N) == {12}


@pytest.fixture
def restarting(write):
    rng = np.random.default_rng(3)
    state, sector, psu, _ = np.indices((3, 2, 4, 5)).reshape(4, -1)
    serial = 8 * state + 4 * sector + psu
    y = 50 + 9 * rng.normal(size=24)[serial] + rng.normal(size=120)
    columns = {"State": state, "Sector": sector, "PSU": 4 * sector + psu, "y": y, "w": 41.5}
    file = write(columns | {"serial": serial, "both": 2 * state + sector})
    return "estimate", file, "--y", "y", "--domain", "Sector", "--weight", "w", *DIRECT


def test_cluster_codes_that_start_again_are_asked_about(sae, restarting):
    assert "publish" not in set(sae.csv(*restarting, "--cluster", "PSU").flag)
    assert '--cluster "State+PSU"' in sae.err
    crossed = sae.csv(*restarting, "--cluster", "State+PSU")
    pd.testing.assert_frame_equal(crossed, sae.csv(*restarting, "--cluster", "serial"))
    assert set(crossed.flag) == {"publish"}


def test_repeated_strata_are_crossed(sae, restarting, tmp_path):
    strata = ("--stratum", "State", "--stratum", "Sector")
    crossed = sae.csv(*restarting, "--cluster", "serial", *strata)
    single = sae.csv(*restarting, "--cluster", "serial", "--stratum", "both")
    pd.testing.assert_frame_equal(crossed, single)
    draw = ("draw", restarting[1], "--n", "12", "--out", tmp_path / "sheet.xlsx")
    pd.testing.assert_frame_equal(sae.csv(*draw, *strata), sae.csv(*draw, "--stratum", "both"))
    drawn = open_file(tmp_path / "sheet.xlsx")
    assert drawn.inputs.table.has(drawn.study.designs[0].stratum)


CLEAN = [
    *data_file("mu284.csv").parent.glob("*.csv"),
    *POPULATIONS.glob("*.csv"),
    *(path for path in REFERENCE.glob("*_data.csv") if "raoyu" not in path.name),  # A few x < 0.
    *(path for path in SEASON.glob("*.xlsx") if path.stem != "two-rampurs"),
    FILES / "district-households.xlsx",
]


@pytest.mark.parametrize("path", sorted(CLEAN), ids=lambda path: path.name)
def test_nothing_is_asked_of_a_clean_file_but_how_it_was_sampled(path):
    project = open_file(path, ImportOptions(markers={"Nil": "zero"}))
    asked = {each.name for each in check(project.study, project.inputs).questions}
    assert asked <= {"clusters-unsaid"}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.id)
def test_nothing_is_asked_of_an_example(example):
    project = example.load()
    found = check(project.study, project.inputs)
    assert found.questions == ()
    assert found.read_back


HOUSEHOLDS = ("estimate", FILES / "district-households.xlsx", "--weight", "Multiplier")
HOUSEHOLDS += ("--cluster", "Village")


def test_the_sentences_head_the_report_and_stand_in_both_workbooks(sae, tmp_path):
    flags = (*HOUSEHOLDS, "--y", "Poor", "--y", "MPCE (Rs)", "--domain", "Block")
    head = " ".join(sae(*flags, "--out", tmp_path / "working.xlsx").split("\n\n")[1].split())
    sae(*flags, "--out", tmp_path / "public.xlsx", "--for-publication")
    working, public = (
        " ".join(map(str, cells_of(tmp_path / f"{copy}.xlsx")["Settings"]))
        for copy in ("working", "public")
    )
    for words in (
        "has 708 households",
        "13 blocks",
        "Clusters: 59 by Village",
        "add up to 166,202 households",
        "Poor: 211 Yes; 497 No; 0 blank. We report its share",
    ):
        assert all(words in text for text in (head, working, public)), words
    assert ["from 316 to 8,933" in text for text in (head, working, public)] == [True, True, False]
    assert "% of households" in cells_of(tmp_path / "public.xlsx")["Bulletin"].__repr__()


def test_no_plural_is_made_from_a_header_and_the_unit_can_be_named(sae, tmp_path):
    flags = (*HOUSEHOLDS, "--y", "Poor", "--domain", "Sex of head", "--unit-name", "family")
    report = report_of(sae, tmp_path, *flags)
    assert report.title == "Estimates of Poor = Yes by Sex of head"
    assert report.overviews[0].headline.endswith("% of families")
    assert any(each.label.startswith("groups can be") for each in report.overviews[0].figures)


def test_people_see_the_margin_of_the_interval_and_programs_the_old_column(sae, tmp_path):
    report = report_of(sae, tmp_path, *HOUSEHOLDS, "--y", "MPCE (Rs)", "--domain", "Block", *DIRECT)
    [table] = section(report, "Estimates").tables
    assert_allclose(table["margin"], 100 * (table["upper"] / table["estimate"] - 1))
    assert_allclose(report.records["margin"] * 1.959964, table["margin"], rtol=1e-6)


def test_an_event_has_a_flag_and_is_kept_with_the_study(sae, write, tmp_path):
    rng, (block, place) = np.random.default_rng(5), np.divmod(np.arange(1200), 30)
    x = rng.gamma(6, 20, 1200)
    y = x * rng.lognormal(0, 0.15, 1200) * np.where(block == 3, 0.5, 1)
    file = write({"d": block, "x": x, "y": np.where(place < 6, y, np.nan)})
    flags = ("estimate", file, "--y", "y", "--x", "x", "--domain", "d")
    assert published(sae.csv(*flags)).flag["3"] != "publish"
    assert '--event "3", or --no-event "3"' in sae.err
    found = sae.csv(*flags, "--event", "3", "--event", "333", "--save", tmp_path / "said.sae")
    assert "There is no area “333”" in sae.err
    assert published(found).estimate["3"] == pytest.approx(y[block == 3].mean(), rel=0.08)
    pd.testing.assert_frame_equal(sae.csv("run", tmp_path / "said.sae"), found)


@pytest.mark.parametrize(
    ("cells", "flags", "reply", "right"),
    [
        (
            ["Yes", "Yes", "No", "Ne sait pas"],
            ("--category", "Yes"),
            ("--no-answer", "Ne sait pas"),
            2 / 3,
        ),
        ([1, 2, 2, 2], (), ("--category", "1"), 1 / 4),
        ([1, 2, 2, 2], (), ("--type", "y=number"), 7 / 4),
        (["A", "AB", "B", "BC", "C"], ("--category", "B"), ("--choices", "several"), 3 / 5),
        ([40, 50, 60, 70], ("--per", "members"), ("--no-answer", "members=99"), 150 / 9),
    ],
)
def test_further_doubts_about_values(sae, write, cells, flags, reply, right):
    file = write({"y": cells * 200, "members": [2, 3, 4, 99] * (50 * len(cells)), "w": 30.5})
    flags = ("estimate", file, "--y", "y", "--weight", "w", "--cluster", "none", *DIRECT, *flags)
    assert "Answer the question" in sae.csv(*flags).note[0]
    [row] = sae.csv(*flags, *reply).itertuples()
    assert row.estimate == pytest.approx(right)
    assert " Add --" not in sae.err


def test_a_count_headed_st_is_no_state(sae, write):
    rows = pd.read_csv(FILES / "namesake-districts.csv").drop(columns="State")
    sae("estimate", write(rows.assign(st=np.arange(60) % 7)), *SPEND)
    assert " Add --" not in sae.err


@pytest.mark.parametrize("header", ["st", "v024", "County"])
def test_codes_that_start_again_under_a_short_header(sae, write, header):
    rows = pd.read_csv(FILES / "namesake-districts.csv").rename(columns={"State": header})
    assert "publish" not in set(sae.csv("estimate", write(rows), *SPEND).flag)
    assert f'--level "{header}"' in sae.err


def test_blocks_that_a_level_cuts_into_parts_are_not_called_blocks(sae):
    printed = sae(*HOUSEHOLDS, "--y", "Poor", "--domain", "Block", "--level", "Social group")
    assert "52 groups" in printed
