"""What holds of figures by group, whatever the data."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

SURVEYS = Path(__file__).parents[1] / "survey-files"
PLACES = ("--domain", "Circle", "--level", "Tehsil")
DESIGN = (*PLACES, "--weight", "w", "--cluster", "Village", "--stratum", "Tehsil")
BY = ("--by", "Caste")
GAPS = {"A": 0.0, "B": 0.3, "C": 0.7}


def people(seed=0, villages=5):
    """Twelve circles of villages of ten. Castes gather in villages, and differ by `GAPS`."""
    rng, count = np.random.default_rng(seed), 12 * villages
    village = np.arange(count).repeat(10)
    circle, mix = village // villages, rng.dirichlet([3, 2, 1], count)[village]
    caste = (rng.random(len(village))[:, None] > mix.cumsum(axis=1)).sum(axis=1)
    level = np.array([*GAPS.values()])[caste] + rng.normal(0, 0.15, 12)[circle]
    members = rng.integers(2, 9, len(village))
    income = members * np.exp(3 + level + rng.normal(0, 0.3, len(village)))
    columns = {
        "Circle": np.char.mod("C%02d", circle),
        "Tehsil": np.char.mod("T%d", circle // 4),
        "Village": np.char.mod("V%d", village),
        "Caste": np.array([*GAPS])[caste],
        "Sex": rng.choice(["F", "M"], len(village)),
        "w": rng.uniform(20, 40, count)[village],
        "members": members,
        "income": income,
        "balance": income - 150,
        "owns": 1 * (rng.random(len(village)) < 0.2 + 0.6 * level),
    }
    return pd.DataFrame(columns)


def circles(more=2):
    """Those circles, and some that have no sample."""
    at = np.arange(12 + more)
    names = {"Circle": np.char.mod("C%02d", at), "Tehsil": np.char.mod("T%d", at // 4 % 3)}
    return pd.DataFrame(names).assign(N=1400 + 30 * at, Roads=at * 7 % 5, Land=900.5 + 80 * at)


def checked(found, totals=True):
    """The first estimator's rows by group, once every estimator's have been found sound."""
    found = found.fillna({"level": "", "by": ""})
    groups, keys = found[found.by != ""], ["variable", "estimator", "level", "domain"]
    shown = groups[groups.flag != "withhold"]
    assert len(shown) > 0
    assert np.isfinite(shown[["estimate", "lower", "upper", "mse"]]).all(axis=None)
    assert shown.estimate.between(shown.lower, shown.upper).all()
    counted = groups[groups.total_flag.isin(["publish", "caution"])]
    assert np.isfinite(counted[["total", "total_cv"]]).all(axis=None)
    assert (len(counted) > 0) == totals
    areas = found[found.by == ""].set_index(keys)
    for _, own in groups.groupby("by"):
        sums = own.groupby(keys)[["total", "n"]].sum(min_count=1)
        assert_allclose(sums.total, areas.total[sums.index], rtol=1e-9, atol=1e-6)
        assert_allclose(sums.n, areas.n[sums.index])
    return groups[groups.estimator == found.estimator.iloc[0]]


def whole(groups):
    return groups[groups.level == "all"].set_index("group")


def weighted(data, y, by="Caste"):
    return (data.w * data[y]).groupby(data[by]).sum() / data.w.groupby(data[by]).sum()


@pytest.mark.parametrize("y", ["income", "owns", "balance"])
@pytest.mark.parametrize("sized", [False, True])
def test_totals_add_up_both_ways_and_the_whole_is_direct(sae, write, y, sized):
    data, areas = (
        people(),
        ("--areas", write(circles(), "circles.csv"), "--size", "N", "--x", "Roads"),
    )
    groups = checked(sae.csv("estimate", write(data), "--y", y, *DESIGN, *BY, *areas * sized))
    assert_allclose(whole(groups).estimate, weighted(data, y))
    by_level = groups.groupby(["level", "group"]).total.sum().unstack()
    assert_allclose(by_level, [whole(groups).total] * 3)


@pytest.mark.parametrize("seed", range(3))
def test_groups_are_not_drawn_together(sae, write, seed):
    data = people(seed, villages=2)
    groups = checked(sae.csv("estimate", write(data), "--y", "income", *DESIGN, *BY))
    cells = groups[groups.level == ""].pivot(index="domain", columns="group", values="estimate")
    direct = weighted(data, "income")
    assert (cells.C / cells.A).median() == pytest.approx(direct.C / direct.A, rel=0.12)
    assert (cells.C > cells.A).all()


def test_the_offices_survey_keeps_its_differences(sae):
    flags = ("--y", "Poor", "--domain", "Block", "--weight", "Multiplier", "--cluster", "Village")
    found = sae.csv(
        "estimate", SURVEYS / "district-households.xlsx", *flags, "--by", "Social group"
    )
    shares = (100 * whole(checked(found)).estimate).round()
    assert shares[["General", "SC", "ST"]].tolist() == [19, 39, 53]


@pytest.mark.parametrize(
    ("flags", "totals"),
    [
        (("--y", "income", "--by", "Sex"), True),
        (("--y", "income", "--by", "Caste+Sex"), True),
        (("--y", "income", "--per", "members"), False),
        (("--y", "income", "--below", "120"), True),
        (("--y", "income", "--y", "owns"), True),
        (("--y", "income", "--event", "C03"), True),
        (("--y", "income", "--benchmark", "direct"), True),
        (("--y", "income", "--official-total", "3000000"), True),
        (("--y", "income", "--estimator", "direct-mean", "--official-total", "3000000"), True),
        (("--y", "income", "--estimator", "synthetic-mean"), True),
        (("--y", "income", "--estimator", "horvitz-thompson"), True),
    ],
    ids=lambda value: " ".join(value[2:]) if isinstance(value, tuple) else "",
)
def test_groups_go_with_every_other_setting(sae, write, flags, totals):
    groups = checked(sae.csv("estimate", write(people()), *DESIGN, *BY, *flags), totals)
    assert groups.by.nunique() == 1 + flags.count("--by")


def test_production_is_shared_out_among_groups(sae, write):
    areas = ("--areas", write(circles(), "circles.csv"), "--times", "Land", "--x", "Roads")
    found = sae.csv("estimate", write(people()), "--y", "income", *DESIGN, *BY, *areas)
    own = found[(found.estimator == "auto") & found.by.isna() & found.level.isna()]
    assert whole(checked(found)).total.sum() == pytest.approx(own.estimate @ circles().Land.values)


def test_one_domain_has_direct_figures(sae, write):
    data, flags = (
        people().drop(columns=["Circle", "Tehsil"]),
        ("--weight", "w", "--cluster", "Village"),
    )
    groups = checked(sae.csv("estimate", write(data), "--y", "income", *flags, *BY))
    assert_allclose(groups.estimate[:3], weighted(data, "income"))


def test_a_table_of_domains_takes_groups_from_its_sample(sae, write):
    files = (
        write(circles().drop(columns="Land"), "circles.csv"),
        "--sample",
        write(data := people()),
    )
    groups = checked(sae.csv("estimate", *files, "--size", "N", "--y", "income", *DESIGN, *BY))
    assert_allclose(whole(groups).estimate, weighted(data, "income"))
    assert set(groups.flag[groups.domain == "C13"]) == {"withhold"}


def test_a_list_gives_each_group_its_count_and_its_own_sizes(sae, write):
    data = people(villages=20).drop(columns=["w", "Village"])
    data.loc[(data.Circle == "C00") & (data.Caste == "B"), ["members", "income"]] *= 3
    seen = np.random.default_rng(1).random(len(data)) < 0.15
    seen &= (data.Circle != "C00") | (data.Caste != "B")
    file = write(data.assign(income=data.income.where(seen)))
    groups = checked(sae.csv("estimate", file, "--y", "income", "--x", "members", *PLACES, *BY))
    cells = groups[groups.level == ""].set_index(["domain", "group"]).sort_index()
    truth = data.groupby(["Circle", "Caste"]).income
    assert_allclose(cells.N, truth.size())
    assert_allclose(cells.total, cells.N * cells.estimate)
    assert_allclose(cells.estimate, truth.mean(), rtol=0.3)
    assert cells.flag["C00", "B"] == "caution"


def test_a_group_that_a_listed_area_lacks_spoils_no_other(sae, write):
    data = (
        people(villages=20).drop(columns=["w", "Village"]).query("Tehsil != 'T0' or Caste != 'C'")
    )
    file = write(data.assign(income=data.income.where(data.index % 6 == 0)))
    groups = checked(sae.csv("estimate", file, "--y", "income", "--x", "members", *PLACES, *BY))
    assert groups.mse.isna().tolist() == (groups.N == 0).tolist()
    assert groups.flag[groups.N == 0].tolist() == ["withhold"] * 5


def test_blank_groups_and_blank_answers_are_counted(sae, write):
    data = people()
    data.loc[::9, "Caste"], data.loc[::7, "income"] = None, None
    groups = whole(checked(sae.csv("estimate", write(data), "--y", "income", *DESIGN, *BY)))
    castes = data.Caste.fillna("Not stated")
    assert groups.n.to_dict() == data.income.groupby(castes).count().to_dict()
    assert groups.nonresponse.to_dict() == data.income.isna().groupby(castes).sum().to_dict()


@pytest.mark.parametrize(("y", "value"), [("income", 0), ("owns", 0), ("owns", 1)])
def test_a_group_at_a_bound_is_withheld_and_spoils_no_other(sae, write, y, value):
    data = people()
    data.loc[data.Caste == "C", y] = value
    groups = checked(sae.csv("estimate", write(data), "--y", y, *DESIGN, *BY))
    assert set(groups.flag[groups.group == "C"]) == {"withhold"}
    assert_allclose(groups.estimate[groups.group == "C"], value)
    assert groups.mse[groups.group != "C"].notna().all()


def test_a_group_in_one_cluster_is_withheld_and_spoils_no_other(sae, write):
    data = people()
    data.loc[data.Village == "V7", "Caste"] = "D"
    groups = checked(sae.csv("estimate", write(data), "--y", "income", *DESIGN, *BY))
    assert set(groups.flag[groups.group == "D"]) == {"withhold"}
    assert groups.mse[groups.group != "D"].notna().all()


@pytest.mark.parametrize("column", ["Village", "Same"])
def test_a_column_of_too_many_or_too_few_groups_is_refused(sae, write, column):
    file = write(people().assign(Same="x"))
    assert "2 to 30" in sae.fails("estimate", file, "--y", "income", *DESIGN, "--by", column)
