"""A table with a row for each domain and season, from its file to the copy for publication."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sae_engine.core.reasons import WITHHOLD
from sae_engine.frames.inputs import Inputs
from sae_engine.importing import read_table
from sae_engine.jobs.estimate import estimate
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.publishing import guarded, publish
from sae_engine.support import unwatched
from sae_engine.workflow import guess_study
from tests.helpers import estimators

ONE_SEASON = ("--y", "direct", "--variance", "vardir", "--domain", "block", "--x", "rain")
TABLE = (*ONE_SEASON, "--season", "year")
TIME = estimators("eblup-time")


@pytest.fixture
def data():
    """30 blocks in 5 years. Block 0 jumps in the last."""
    rng, (block, year) = np.random.default_rng(1), np.indices((30, 5)).reshape(2, -1)
    rain, noise = rng.uniform(1, 3, 150), rng.uniform(0.5, 1.5, 150)
    truth = 30 + rain + rng.normal(0, 2, 30)[block] + rng.normal(0, 1, 150)
    direct = rng.normal(truth, np.sqrt(noise)) + 12 * ((block == 0) & (year == 4))
    columns = {"block": [f"B{at}" for at in block], "year": 2020 + year, "direct": direct}
    return pd.DataFrame(columns | {"vardir": noise, "rain": rain})


def by_row(found):
    return found.set_index(["domain", "season"])


def test_changes_add_up_and_only_a_clear_one_is_claimed(sae, write, data):
    found = by_row(sae.csv("estimate", write(data.sample(frac=1, random_state=1)), *TABLE, *TIME))
    assert_allclose(found.previous, found.estimate.groupby("domain").shift())
    assert found.change_claim["B0", 2024] == "rise"
    assert found.change_claim.count() < (found.change_lower * found.change_upper > 0).sum() / 2
    reach = (found.upper - found.estimate).to_numpy().reshape(30, 5)
    own = (found.change_upper - found.change).to_numpy().reshape(30, 5)[:, 1:]
    assert (own < np.hypot(reach[:, 1:], reach[:, :-1])).all()


def test_a_change_that_only_the_auxiliary_shows_is_not_claimed(sae, write, data):
    data["direct"] += 20 * data.rain
    data.loc[9, ["rain", "direct"]] = 3.5, np.nan
    row = by_row(sae.csv("estimate", write(data), *TABLE, *TIME)).loc["B1", 2024]
    assert row.change_lower > 0
    assert pd.isna(row.change_claim)


@pytest.mark.parametrize("spec", ["eblup-area", "direct-mean"])
def test_other_estimators_take_each_season_by_itself(sae, write, data, spec):
    every = sae.csv("estimate", write(data), *TABLE, *estimators(spec))
    one = sae.csv("estimate", write(data[data.year == 2021]), *ONE_SEASON, *estimators(spec))
    assert_allclose(every[every.season == 2021][["estimate", "mse"]], one[["estimate", "mse"]])


def test_a_missing_row_is_a_blank_with_less_sure_auxiliaries(sae, write, data):
    data.loc[9, ["rain", "direct"]] = data.rain[8], np.nan
    blank, gone = (sae.csv("estimate", write(d), *TABLE, *TIME) for d in (data, data.drop(9)))
    assert_allclose(gone.estimate, blank.estimate)
    assert [*np.flatnonzero(gone.mse > blank.mse * 1.0001)] == [9]
    assert gone.flag[9] == "caution"


def test_larger_areas_follow_each_seasons_sizes(sae, write, data):
    data["units"] = 100 + np.arange(150) % 7
    data["direct"] += 2 * (data.year == 2023)
    found = sae.csv("estimate", write(data), *TABLE, "--size", "units", "--level", "all")
    found = found[found.estimator == "auto"]
    whole, blocks = found[found.level == "all"], found[found.level.isna()]
    assert_allclose(whole.total, blocks.groupby("season").total.sum())
    assert [*whole.N] == [*data.groupby("year").units.sum()]
    assert [*whole.change_claim.fillna("")] == ["", "", "", "rise", "fall"]


@pytest.mark.parametrize(
    "names",
    [
        ["8", "9", "10", "11", "12"],
        ["Rabi 2022-23", "Kharif 2023", "Rabi 2023-24", "Zaid 2023-24", "Kharif 2024"],
        ["Oct 2023", "Nov 2023", "Dec 2023", "Jan 2024", "Feb 2024"],
    ],
)
def test_seasons_come_in_their_natural_order(sae, write, data, names):
    plain = sae.csv("estimate", write(data), *TABLE, *TIME)
    found = sae.csv("estimate", write(data.assign(year=names * 30)[::-1]), *TABLE, *TIME)
    assert [*found.season[:5].astype(str)] == names
    assert_allclose(found.estimate, plain.estimate)


def test_two_seasons_hold_rho_and_one_is_too_few(sae, write, data):
    two = sae.csv("estimate", write(data[data.year < 2022]), *TABLE, *TIME)
    assert two.note.str.contains("ρ is held at 0").all()
    one = write(data[data.year == 2020])
    assert "“year” has only 2020" in sae.fails("estimate", one, *TABLE, *TIME)
    plain = sae.csv("estimate", one, *ONE_SEASON)
    assert_allclose(sae.csv("estimate", one, *TABLE).estimate, plain.estimate)


def test_two_domains_are_fitted_season_by_season(sae, write, data):
    found = sae.csv("estimate", write(data[:10]), *TABLE[:6], *TABLE[8:], *TIME)
    assert found.note.str.contains("each season is fitted by itself").all()


def test_a_flat_table_has_no_variance_of_its_own(sae, write, data):
    found = sae.csv("estimate", write(data.assign(direct=7.5)), *TABLE, *TIME)
    assert_allclose(found.estimate, 7.5)
    assert found.change_claim.isna().all()


def test_bad_tables_are_refused_with_the_place(sae, write, data):
    def refusal(table, *flags):
        return sae.fails("estimate", write(table), *(flags or TABLE))

    twice = refusal(pd.concat([data, data[6:7]]))
    assert "B1 has more than one row for 2021: rows 8 and 152" in twice
    empty = data.assign(direct=data.direct.mask(data.year == 2022))
    assert "blank in every row for 2022" in refusal(empty)
    assert "“year” has no value in row 5" in refusal(
        data.assign(year=data.year.mask(data.index == 3))
    )
    assert "at most 120 seasons" in refusal(data, *ONE_SEASON, "--season", "vardir")
    assert "add --variance" in refusal(data, "--y", "direct", "--season", "year")
    assert "column of seasons" in refusal(data[::5], *ONE_SEASON, *TIME)
    assert "choose the column of seasons" in refusal(data, *ONE_SEASON)


@pytest.mark.parametrize(
    ("header", "errors"),
    [("year", "vardir"), ("Crop Year", "SE"), ("वर्ष", "vardir"), ("t", "vardir")],
)
def test_the_column_of_seasons_is_guessed(write, data, header, errors):
    table = read_table(write(data.rename(columns={"year": header, "vardir": errors})))
    columns = guess_study(Inputs(table)).columns
    assert (columns.season, columns.domain, columns.y) == (header, "block", "direct")
    assert (columns.variance, columns.x) == (errors, ("rain",))


def test_a_year_that_tells_no_rows_apart_is_no_season(write, data):
    assert guess_study(Inputs(read_table(write(data[::6])))).columns.season == ""


def test_a_withheld_season_cannot_be_found_from_the_next(write, data, quiet):
    data.loc[7, "vardir"] = 0
    inputs = Inputs(read_table(write(data)))
    estimations, table = estimate(Preparation(guess_study(inputs), inputs), unwatched)
    rows = publish(estimations, guarded(estimations, table)).where(area="B1")
    assert ([*rows.age], rows.flag[2]) == ([4, 3, 2, 1, 0], WITHHOLD)
    assert [*np.flatnonzero(np.isnan(rows.mean))] == [2]
    assert [*np.flatnonzero(np.isnan(rows.last))] == [0, 2, 3]
    assert [*np.flatnonzero(np.isnan(rows.change_upper))] == [0, 2, 3]
