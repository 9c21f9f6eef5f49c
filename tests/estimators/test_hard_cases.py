"""The cases in which Publish is hardest to earn, on real lists and on generated villages."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sae_engine.core import reasons
from sae_engine.core.study import Columns, DesignChoice, Domains, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.preparation import Preparation
from tests.helpers import POPULATIONS
from tools.accuracy import hard_cases
from tools.accuracy.field_runs import FullList, estimated
from tools.accuracy.populations import real_populations
from tools.accuracy.villages import PersonSurvey


@pytest.fixture(autouse=True)
def _quiet():
    with np.errstate(all="ignore"):
        yield


def real(name):
    return FullList.of(next(case for case in real_populations(POPULATIONS) if case.name == name))


def villages(power=0.8, size=600, noise=0.2):
    """Sixty tehsils of a hundred, in twelve districts. y bends away from a straight line in x."""
    rng, tehsil = np.random.default_rng(1), np.arange(6000) // 100
    x = rng.lognormal(5, 0.9, 6000)
    y = x**power * rng.lognormal(0, 0.08, 60)[tehsil] * rng.lognormal(0, noise, 6000)
    return FullList(np.char.mod("d%02d", tehsil), np.char.mod("a%02d", tehsil // 5), x, y, size)


@pytest.mark.parametrize("covariates", [("sc",), ("hh", "fem", "child", "sc", "st", "cult")])
def test_a_rare_share_in_clusters_is_unbiased_covered_and_seldom_published_wrong(covariates):
    rng, tehsil = np.random.default_rng(2), np.arange(2400) // 60
    persons = rng.integers(300, 3000, 2400)
    share = 0.04 * rng.gamma(8, 1 / 8, 40)[tehsil] * rng.gamma(0.7, 1 / 0.7, 2400)
    columns = {name: persons * rng.uniform(0.1, 0.3, 40)[tehsil] for name in covariates}
    columns |= {"pop": persons, "aglab": (persons * share.clip(max=1)).round()}
    columns |= {
        "tehsil": np.char.mod("t%02d", tehsil),
        "district": np.char.mod("d%d", tehsil // 8),
    }
    tehsils, districts = hard_cases.rare_share(PersonSurvey(columns, "aglab"), 40)
    assert abs(tehsils.bias) < 5
    assert min(tehsils.coverage, districts.coverage) > 90
    assert tehsils.wrong < 2


def test_a_flooded_domain_is_seldom_published_wrong_and_the_others_still_are_published():
    found = hard_cases.flood(villages(power=1, size=360), 100)
    assert found["In the worst domain"] < 20
    assert found["Coverage"] > 80
    assert found["Publish, with no flood"] > 95


def test_the_whole_is_as_good_as_a_ratio_estimate_though_no_model_is_true():
    assert hard_cases.larger_areas(villages(size=1500), 200)["÷ ratio estimate"] < 1.1


def test_the_whole_keeps_its_gain_where_the_models_are_sound():
    assert hard_cases.larger_areas(real("us_unemployed"), 200)["÷ ratio estimate"] < 0.6


@pytest.mark.parametrize(
    ("name", "design", "widest"),
    [("us_large_farms", "srswor", 1.28), ("us_permits", "pps", 1.2), ("us_unemployed", "pps", 1.2)],
)
def test_the_intervals_of_larger_areas_are_about_as_wide_as_they_need_be(name, design, widest):
    found = hard_cases.larger_areas(real(name), 200, design)
    assert 0.9 < found["Areas: width"] < widest
    assert found["Areas: coverage"] > 92
    assert found["Whole: coverage"] > 92


def test_larger_areas_are_covered_though_no_model_is_true():
    found = hard_cases.larger_areas(villages(), 200)
    assert found["Areas: width"] < 1.5
    assert found["Areas: coverage"] > 95
    assert found["Whole: coverage"] > 88


def test_larger_areas_are_covered_where_a_tables_variances_rest_on_a_few_units():
    found = hard_cases.table_of_estimates(real("us_unemployed"), 30)
    assert found["Areas: width"] < 1.35
    assert found["Areas: coverage"] > 88


def test_an_area_of_a_table_keeps_its_precision_and_an_area_of_one_domain_its_interval():
    area = np.repeat(["a", "b", "c", "d"], [5, 5, 5, 1])
    columns = {"d": np.char.mod("d%02d", np.arange(16)), "area": area, "N": np.full(16, 100)}
    columns |= {"y": np.linspace(50, 150, 16), "v": np.where(area == "a", 0.05, 100)}
    study = Study(
        "estimate",
        "areas",
        Columns("y", domain="d", variance="v", size="N"),
        domains=Domains(levels=("area",)),
        estimators=("auto",),
    )
    table = estimated(study, Inputs(table_from_columns("table", columns)))
    domains, areas = table.at(), table.at("area")
    assert areas.mse[0] < 6 * 0.05 / 5
    assert_allclose([areas.lower[-1], areas.upper[-1]], [domains.lower[-1], domains.upper[-1]])


def test_a_table_with_a_blank_area_holds_it_back_and_keeps_the_wholes_interval_short():
    found = hard_cases.table_of_estimates(villages(power=1), 40)
    assert found["Publish, with no sample"] == 0
    assert 0.9 < found["Whole: width"] < 1.6
    assert found["Whole: coverage"] >= 90


def test_a_table_says_whether_the_estimate_or_its_variance_is_missing():
    y, v = np.linspace(98, 102, 12), np.ones(12)
    y[0] = v[1] = np.nan
    table = table_from_columns("table", {"d": np.char.mod("d%02d", np.arange(12)), "y": y, "v": v})
    columns = Columns("y", domain="d", variance="v")
    rows = estimated(Study("estimate", "areas", columns, estimators=("auto",)), Inputs(table)).at()
    assert [*rows.reasons[:3]] == [(reasons.NOT_SAMPLED,), (reasons.NO_VARIANCE_GIVEN,), ()]


def test_a_tables_whole_is_not_pulled_down_by_its_small_and_sure_estimates():
    rng = np.random.default_rng(3)
    values = rng.lognormal(0, 1, (200, 8))
    columns = {"y": values.mean(axis=1), "v": values.var(axis=1, ddof=1) / 8}
    columns |= {"d": np.char.mod("d%03d", np.arange(200)), "N": np.full(200, 500)}
    study = Study(
        "estimate", "areas", Columns("y", domain="d", variance="v", size="N"), estimators=("auto",)
    )
    whole = estimated(study, Inputs(table_from_columns("table", columns))).at("all")
    assert_allclose(whole.mean, values.mean(), rtol=0.04)


def test_refusals_by_size_are_corrected_or_held_at_caution():
    found = hard_cases.refusals(villages(), 20)
    assert found["No x: bias"] < -10
    assert found["No x: published"] == 0
    assert abs(found["With x: bias"]) < 2.5
    assert found["With x: published"] > 70


@pytest.mark.parametrize("by_size", [True, False])
def test_only_blanks_that_go_by_size_are_called_so_and_hold_back_the_plain_mean(by_size):
    units, rng = villages(), np.random.default_rng(4)
    chosen, chance = units.drawn(rng), np.where(units.x > 200, 0.6, 1) if by_size else 0.85
    y = np.where(chosen & (rng.random(6000) < chance), units.y, np.nan)
    study = Study(
        "estimate",
        columns=Columns("y", ("x",), "domain", selected="selected"),
        domains=Domains(levels=("all",)),
        designs=(DesignChoice(cluster=""),),
        estimators=("auto", "direct-mean"),
    )
    inputs = units.inputs(y=y, selected=1 * chosen)
    sample, whole = Preparation(study, inputs).sample(), estimated(study, inputs).where(level="all")
    assert ("go by the size of “x”" in sample.gaps[0]) == by_size
    assert [*whole.reasons] == [(), (reasons.BLANKS_BY_SIZE,) * by_size]
    assert_allclose(whole.mean[0], units.y.mean(), rtol=0.04)
    if by_size:
        large, wanted = sample.block.values(1)[0] > 200, (units.x[chosen] > 200).mean()
        lifted = np.average(large, weights=sample.block.refusal_lifts)
        assert abs(lifted - wanted) < abs(large.mean() - wanted) / 2
    bare = replace(study, columns=replace(study.columns, x=()))
    assert estimated(bare, inputs).at("all").flag[0] == reasons.PUBLISH  # Under a fifth are blank.


def test_an_unchanged_domain_among_rising_ones_is_seldom_called_a_change():
    found = hard_cases.false_change(real("us_unemployed"), 200)
    assert found["Interval alone: false"] > 30
    assert found["The rule: false"] < 8
    assert found["The rule: rises"] > 50


def test_no_change_is_claimed_that_a_city_outside_the_sample_could_undo():
    found = hard_cases.false_change(real("MU284 ME84"), 300)
    assert found["Interval alone: false"] > 10
    assert found["The rule: false"] < 5
    assert found["The rule: rises"] > 5


@pytest.mark.parametrize(
    ("reported", "factor", "moved"), [(True, 0.85, -1), (False, 0.85, 0), (False, 0.5, -1)]
)
def test_a_dominant_unit_must_report_unless_the_change_outweighs_it(reported, factor, moved):
    rng, domain = np.random.default_rng(5), np.arange(240) // 40
    x = np.append(1700, rng.uniform(80, 120, 239))
    chosen = np.append(reported, np.arange(1, 240) % 2 == 1)
    y = np.where(chosen, factor * x * rng.normal(1, 0.02, 240), np.nan)
    columns = {"d": np.char.mod("d%d", domain), "wheat_2023": x, "wheat_2024": y}
    study = Study(
        "estimate",
        columns=Columns("wheat_2024", ("wheat_2023",), "d"),
        designs=(DesignChoice(cluster=""),),
        estimators=("auto",),
    )
    rows = estimated(study, Inputs(table_from_columns("list", columns))).at()
    assert [*rows.moved] == [moved, *[-1] * 5]
