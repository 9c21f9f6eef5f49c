"""Direct figures by group, and their differences, against R's survey package."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sae_engine.core.reasons import WITHHOLD
from sae_engine.core.study import Columns, DesignChoice, Domains, Study
from sae_engine.estimators.groups.cells import Cells
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import read_table
from sae_engine.jobs.estimate import estimate
from sae_engine.jobs.preparation import Preparation
from sae_engine.support.progress import unwatched
from tests.helpers import REFERENCE

FIGURES = pd.read_csv(REFERENCE / "groups_expected.csv").groupby(["case", "statistic"])
CONTRASTS = pd.read_csv(REFERENCE / "groups_contrasts.csv").groupby(["case", "statistic"])
COUNTS = {
    "twostage": {"stratum_size": "psus_in_stratum", "cluster_size": "units_in_psu"},
    "stratified": {"stratum_size": "N"},
}


def sample_of(case):
    """As in tools/make/group_references.R."""
    if case == "stratified":
        data = pd.read_csv(REFERENCE / "mu284_stratified_sample.csv")
        return data.assign(
            y=data.S82,
            x=data.CS82,
            stratum=data.REG,
            domain="R" + data.REG.astype(str),
            area=np.where(data.REG < 5, "A", "B"),
            group=np.where(data.P75 < 16, "small", "large"),
            N=data.groupby("REG").REG.transform("size"),
            weight=data.groupby("REG").REG.transform("size") / 6,
        ).dropna()
    data = pd.read_csv(REFERENCE / f"{case}_data.csv")
    if case == "cluster":
        race, age = data.domain.str[:5], data.domain.str[6:]
        return data.assign(domain=race, group=age, area=np.where(race < "race3", "A", "B"))
    group = np.select([data.x < 600, data.x < 750], ["low", "middle"], "high")
    return data.assign(group=group, area=np.where(data.domain == "E", "A", "B"))


@pytest.fixture
def estimated(write, quiet):
    def run(case, statistic):
        more = COUNTS.get(case, {}) | {"per": "x" * (statistic == "ratio")}
        cluster = "" if case == "stratified" else "psu"
        study = Study(
            "estimate",
            "survey",
            Columns("y", domain="domain", weight="weight", **more),
            Domains(levels=("area",)),
            designs=(DesignChoice("stratified", "stratum", cluster=cluster),),
            estimators=("direct-mean",),
            by=("group",),
        )
        inputs = Inputs(read_table(write(sample_of(case))))
        [estimation], table = estimate(Preparation(study, inputs), unwatched)
        return estimation, pd.DataFrame(vars(table.where(by="group"))).set_index(["area", "group"])

    return run


@pytest.mark.parametrize(("case", "statistic"), FIGURES.groups)
def test_figures_and_errors_are_those_of_svyby(estimated, case, statistic):
    expected = FIGURES.get_group((case, statistic)).set_index(["domain", "group"])
    every = estimated(case, statistic)[1]
    found = every.loc[expected.index]
    assert len(found) == (every.responded > 0).sum()
    value, error = found["mean"], np.sqrt(found.mse)
    if statistic == "total":
        value, error = found.total, found.total * found.total_cv / 100
    assert_allclose(value, expected.estimate, rtol=1e-9)
    known = error.notna().to_numpy()
    assert_allclose(error[known], expected.se[known], rtol=1e-6)
    # R gives a number even for one cluster, or for values that are all alike.
    assert (found.flag[~known] == WITHHOLD).all()
    assert known.mean() > 0.8


def test_a_list_gives_the_same_means_and_errors(sae, write):
    towns = pd.read_csv(REFERENCE / "mu284_stratified_sample.csv")
    towns = towns.assign(
        domain="R" + towns.REG.astype(str), group=np.where(towns.P75 < 16, "small", "large")
    )
    flags = ("--y", "S82", "--domain", "domain", "--design", "stratified", "--by", "group")
    found = sae.csv("estimate", write(towns), *flags, "--estimator", "direct-mean")
    expected = FIGURES.get_group(("stratified", "mean"))
    both = found[found.mse.notna()].merge(expected, on=["domain", "group"])
    assert len(both) >= 14
    assert_allclose(both.estimate_x, both.estimate_y)
    assert_allclose(np.sqrt(both.mse), both.se)


@pytest.mark.parametrize(("case", "statistic"), CONTRASTS.groups)
def test_clear_differences_are_those_of_svycontrast_with_holms_rule(estimated, case, statistic):
    expected = CONTRASTS.get_group((case, statistic))
    estimation, _ = estimated(case, statistic)
    [grouping] = estimation.sample.groupings
    gaps, variance = Cells(estimation.sample.block, grouping.groups, None).differences()
    at = tuple([*map(grouping.groups.names.index, expected[key])] for key in ("first", "second"))
    assert_allclose(gaps[at], expected.estimate, rtol=1e-9)
    assert_allclose(np.sqrt(variance[at]), expected.se, rtol=1e-6)
    assert {*estimation.differences["group"]} == {
        (row.first, row.second) if row.estimate > 0 else (row.second, row.first)
        for row in expected.query("holm < 0.05").itertuples()
    }
