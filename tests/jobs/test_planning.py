"""Compare where y is known for a sample alone, or for one year."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sae_engine.core import Columns, DesignChoice, Study
from sae_engine.frames import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.compare.reach import miss_chance
from sae_engine.jobs.preparation import Preparation
from sae_engine.storage import load_project
from sae_engine.workflow import run_study, take_on
from tests.helpers import EXAMPLE, PROPERTY, advice, estimators, report_of

OFFICE_JOBS = Path(__file__).parents[1] / "office-jobs"
XY = ("--y", "y", "--x", "x", "--domain", "d", "--replicates", 100)
WHEAT = ("--y", "Wheat area 2024-25 (ha)", "--domain", "Block", "--replicates", 100)
SURVEY = (OFFICE_JOBS / "last-years-sample.xlsx", *WHEAT)
PPS = ("--design", "pps", *estimators("auto"))


@pytest.fixture
def census():
    rng, d = np.random.default_rng(2), np.repeat(np.arange(12), 50)
    x = rng.gamma(2, 50, 600)
    y = x * rng.normal(1, 0.1, 12)[d] + x**0.75 * rng.normal(0, 0.5, 600)
    frame = {"id": [f"u{n}" for n in range(600)], "d": d, "t": d // 4, "x": x, "y": y.clip(min=0)}
    return pd.DataFrame(frame | {"wet": (y > 90).astype(int), "gain": y - x})


def blanked(census):
    shown = census.index % 5 == 0
    return census.assign(**{y: census[y].where(shown) for y in ("y", "wet", "gain")})


def population_from(frame, y="y", x=("x",)):
    table = table_from_columns("list", {name: frame[name].to_numpy() for name in frame})
    study = Study(columns=Columns(y, x, "d"), estimators=("auto",))
    return Preparation(study, Inputs(table)).population()


@pytest.mark.parametrize("x", [("x",), ("x", "t"), ()])
@pytest.mark.parametrize("y", ["y", "wet", "gain"])
def test_stand_ins_keep_the_sample_and_resemble_the_census(census, y, x):
    made, true = population_from(blanked(census), y, x).stand_ins.y, census[y].to_numpy()
    assert made[:, ::5] == pytest.approx(np.tile(true[::5], (len(made), 1)))
    assert abs(made.mean() - true.mean()) < 0.3 * true.std()
    assert made.std() == pytest.approx(true.std(), rel=0.3)
    assert (made.min() < 0, set(made.ravel()) == {0, 1}) == (y == "gain", y == "wet")


def test_a_tiny_domain_stays_tiny_with_no_x(census):
    census.loc[census.d == 0, "y"] /= 1000
    truth = population_from(blanked(census), x=()).truth
    assert truth[0] < truth[1:].min() / 100


def test_the_range_holds_the_error_on_the_census(sae, write, census, tmp_path):
    true = sae.csv("compare", write(census), *XY, *PPS).srse.mean()
    plan = report_of(sae, tmp_path, "compare", write(blanked(census)), *XY, *PPS).plan
    low, high = np.array(plan.from_sample.span) * plan.forecasts[0].errors.mean()
    assert (plan.size, plan.listed.sum(), plan.from_sample.sampled) == (120, 600, 120)
    assert low < true < high


def test_a_separate_sample_gives_the_same_plan_and_the_next_draw(sae, write, census, tmp_path):
    inside = sae.csv("compare", write(blanked(census)), *XY, *PPS)
    listed = write(census[["id", "d", "x"]], "list.csv")
    sample = write(census[["id", "y"]][::5], "sample.csv")
    flags = (listed, "--sample", sample, "--id", "id", *XY, *PPS, "--save", tmp_path / "s.sae")
    pd.testing.assert_frame_equal(sae.csv("compare", *flags, "--threads", 2), inside)
    saved = load_project(tmp_path / "s.sae")
    drawing = take_on(saved.study, saved.inputs, saved.outcome.report.handover, "draw")
    assert (drawing.columns.y, drawing.columns.x) == ("y (new)", ("x",))
    assert len(run_study(drawing, saved.inputs).report.records) == 120


def test_leaving_out_the_blanks_does_not_make_a_sample_the_list(sae, write, census):
    found = sae.csv("compare", write(blanked(census)), *XY, *PPS, "--leave-out-incomplete")
    assert found.N.sum() == 600
    census.loc[:9, "y"] = np.nan
    assert "has no value in" in sae.fails("compare", write(census), *XY)
    assert sae.csv("compare", write(census), *XY, *PPS, "--leave-out-incomplete").N.sum() == 590


@pytest.mark.parametrize(
    "flags",
    [
        ("--y", "wet", "--coverage"),
        ("--below", 50, *estimators("auto")),
        ("--level", "t", "--benchmark", "official", *estimators("auto")),
        ("--design", "systematic", "--stratum", "t", "--sort-by", "x", *estimators("auto")),
        ("--replicates", 0, *estimators("direct-ratio")),
        ("--replicates", 3, *estimators("auto", "direct-ratio")),
        ("--find-size", *PPS),
    ],
)
def test_other_settings_give_a_range_too(sae, write, census, tmp_path, flags):
    flags = (*XY, "--replicates", 100, *flags)
    report = report_of(sae, tmp_path, "compare", write(blanked(census)), *flags)
    assert report.plan.listed.sum() == 600
    assert "% to " in " ".join(report.sections[0].paragraphs)


def test_a_survey_stands_for_its_weights_unless_that_is_denied(sae):
    few = ("--design", "stratified", *estimators("direct-mean"))
    for flags in (("--weight", "Weight"), ()):
        assert sae.csv("compare", *SURVEY, *few, *flags).N.sum() == 818
    for flags in (("--weight", "none"), ("--x", "Weight")):
        assert sae.csv("compare", *SURVEY, *few, *flags).N.sum() == 164
        assert 'Add --weight "Weight"' in sae.err


def test_a_survey_in_clusters_is_warned_that_the_plan_has_none(sae):
    flags = ("--y", "MPCE (Rs)", "--domain", "Block", "--replicates", 4, *estimators("direct-mean"))
    sae("compare", OFFICE_JOBS / "households.xlsx", *flags)
    assert "The survey was taken in clusters" in sae.err


def test_a_survey_may_be_planned_within_larger_areas(sae):
    found = sae.csv("compare", *SURVEY, "--stratum", "Tehsil", *estimators("direct-mean"))
    assert found.expected_n.sum() == pytest.approx(164)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--design", "pps"), "With no list"),
        (("--stratum", "Village"), "With no list"),
        (("--cluster", "Village"), "how alike neighbours are"),
        (("--per", "LGD Code"), "a ratio cannot be planned"),
        (("--weight-divisor", 4.98), "number of units in all"),
        (("--weight-divisor", 1e-4), "divide the weights"),
        (("--keep", "Block=Lakhimpur"), "only 3 of the units"),
    ],
)
def test_what_a_survey_cannot_plan_is_refused(sae, flags, cause):
    assert cause in sae.fails("compare", *SURVEY, *flags)


def test_one_year_is_advised_as_x_at_the_size_compared(sae, write, census, tmp_path):
    flags = (write(census), "--y", "y", "--domain", "d", "--replicates", 50)
    for more in ((), ("--y", "x"), ("--find-size",)):
        advised, words = advice(sae, tmp_path, *flags, *more)
        assert (advised.design, advised.size, advised.estimator) == (
            DesignChoice("pps"),
            120,
            "auto",
        )
        assert "One season cannot show" in words
    assert advice(sae, tmp_path, *flags, "--n", 8)[0].design == DesignChoice("pps", "")
    assert advice(sae, tmp_path, *flags, "--stratum", "t")[0].design.stratum == "t"
    assert advice(sae, tmp_path, flags[0], "--y", "gain", *flags[3:])[0].design.name == "srswor"


def test_the_first_example_leaves_no_circle_without_a_village():
    project = EXAMPLE["season"].load()
    report = run_study(replace(project.study, replicates=200), project.inputs).report
    assert (report.handover.design, report.handover.estimator) == (DesignChoice("pps"), "auto")
    assert report.plan.expected.min() >= 1


def test_the_chance_of_missing_a_domain_is_the_true_one(census):
    population = population_from(census[census.d < 2])
    exact = 2 * np.prod((50 - np.arange(3)) / (100 - np.arange(3)))
    assert miss_chance(DesignChoice(), population, 3) == pytest.approx(exact, abs=0.04)
    assert miss_chance(DesignChoice("stratified"), population, 3) == 0
    assert miss_chance(DesignChoice(), population, 1) == 0


def test_a_design_that_misses_domains_is_warned_of_if_it_is_the_only_one(sae, tmp_path):
    flags = ("compare", *PROPERTY, "--n", 20, "--replicates", 50, *estimators("direct-ratio"))
    assert "Draw within each" in " ".join(report_of(sae, tmp_path, *flags).sections[0].warnings)
    both = report_of(sae, tmp_path, *flags, "--design", "srswor", "--design", "stratified")
    assert both.handover.design.name == "stratified"
    assert "Draw within each" not in " ".join(both.sections[0].warnings)


def test_automatic_yields_only_to_a_rival_that_is_clearly_better(sae, write, census, tmp_path):
    census["y"] = census.x + census.x**0.5 * np.random.default_rng(3).normal(0, 1, 600)
    flags = (write(census), *XY, "--design", "stratified", *estimators("synthetic-ratio", "auto"))
    advised, words = advice(sae, tmp_path, *flags, "--replicates", 3)
    assert (advised.estimator, "Automatic is kept" in words) == ("auto", True)
    assert advice(sae, tmp_path, *flags, "--replicates", 1000)[0].estimator == "synthetic-ratio"
