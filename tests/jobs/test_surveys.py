"""Surveys that someone else drew: weights, strata and clusters, against R's survey package."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sae_engine
from tests.helpers import REFERENCE, SEASON, estimators, published, report_of, section

DESIGN = ("--domain", "domain", "--weight", "weight", "--stratum", "stratum", "--cluster", "psu")
COUNTS = ("--stratum-size", "psus_in_stratum", "--cluster-size", "units_in_psu")
STATISTICS = {
    "mean": ("--y", "y"),
    "total": ("--y", "y"),
    "ratio": ("--y", "y", "--per", "x"),
    "proportion": ("--y", "flag"),
}
HOUSEHOLDS = (SEASON / "households.xlsx", "--domain", "Circle", "--weight", "Weight")
VILLAGES = ("--cluster", "Village Code", "--stratum", "Circle")
DIRECT = estimators("direct-mean")


def beside_r(sae, case, statistic, *flags):
    found = sae.csv(
        "estimate", REFERENCE / f"{case}_data.csv", *STATISTICS[statistic], "--level", "all", *flags
    )
    expected = pd.read_csv(REFERENCE / f"{case}_expected.csv").query("statistic == @statistic")
    expected = expected.assign(domain=expected.domain.replace("ALL", "All")).set_index("domain")
    return found.set_index("domain").loc[expected.index], expected


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize("case", ["cluster", "lonely", "twostage"])
def test_direct_figures_match_r(sae, case, statistic):
    flags = (*DESIGN, *(COUNTS if case == "twostage" else ()), *DIRECT)
    found, expected = beside_r(sae, case, statistic, *flags)
    error = expected.se_adjust_v45 if case == "lonely" else expected.se
    known = (expected.n_psu > 1) & (error > 1e-9 * abs(expected.estimate))
    assert found.n.tolist() == expected.n.tolist()
    assert found.mse[~known].isna().all()
    assert (found.flag[~known] == "withhold").all()
    if statistic == "total":
        assert_allclose(found.total, expected.estimate, rtol=1e-9)
        own = found.total_cv * found.total / 100
        assert_allclose(own[own.notna()], error[own.notna()], rtol=1e-6)
        assert own.notna().sum() >= 0.8 * known.sum()
        return
    assert_allclose(found.estimate, expected.estimate, rtol=1e-9, atol=1e-15)
    assert_allclose(np.sqrt(found.mse[known]), error[known], rtol=1e-6)
    assert_allclose(found.deff[known], expected.deff[known], rtol=1e-6)
    bounded = known & expected.ci_low.notna()
    if case != "cluster" or statistic != "mean":  # That y is 0/1, and gets the logit interval.
        assert_allclose(found.lower[bounded], expected.ci_low[bounded], rtol=1e-5)
        assert_allclose(found.upper[bounded], expected.ci_high[bounded], rtol=1e-5)


@pytest.mark.parametrize("case", ["cluster", "lonely"])
def test_horvitz_thompson_has_the_error_of_the_total(sae, case):
    found, expected = beside_r(sae, case, "total", *DESIGN, *estimators("horvitz-thompson"))
    error = expected.se_adjust_v45 if case == "lonely" else expected.se
    known = (expected.n_psu > 1) & (error > 0)
    assert_allclose((np.sqrt(found.mse) * found.N)[known], error[known], rtol=1e-6)
    assert_allclose(
        found.deff["All"], expected.deff["All"], rtol=1e-6 if case == "cluster" else 0.2
    )


def test_counts_alone_give_the_weights_and_one_count_only_the_first_stage(sae):
    plain = ("--domain", "domain", "--cluster", "psu", *DIRECT)
    found, expected = beside_r(sae, "twostage", "total", *plain, *COUNTS)
    assert_allclose(found.total, expected.estimate)
    found, expected = beside_r(sae, "twostage", "mean", *DESIGN, *COUNTS[:2], *DIRECT)
    assert_allclose(np.sqrt(found.mse), expected.se_first_stage_only)


@pytest.mark.parametrize("leaving", ["a weight of 0", "a dropped domain"])
def test_rows_left_out_stay_in_the_design(sae, write, leaving):
    data, flags = pd.read_csv(REFERENCE / "lonely_data.csv"), ("--y", "y", *DESIGN, *DIRECT)
    whole = published(sae.csv("estimate", write(data), *flags)).drop("Alameda")
    if leaving == "a weight of 0":
        data.loc[data.domain == "Alameda", "weight"] = 0
    else:
        flags += ("--drop", "Alameda")
    found = published(sae.csv("estimate", write(data), *flags))
    assert_allclose(found[["total", "mse", "total_cv"]], whole[["total", "mse", "total_cv"]])


def test_the_household_survey_alone_is_no_census(sae):
    flags = ("--y", "Production (qtl)", "--y", "Yield (qtl/ha)", *VILLAGES, *DIRECT)
    found = sae.csv("estimate", *HOUSEHOLDS, *flags).set_index(["variable", "domain"])
    assert round(found.total["Production (qtl)", "Asafpur"]) == 286_084
    assert found.cv["Yield (qtl/ha)", "Asafpur"] == pytest.approx(22, abs=1)
    assert found.cv["Yield (qtl/ha)"].median() == pytest.approx(8.1, abs=0.1)


@pytest.mark.parametrize("with_sizes", [False, True])
def test_nothing_is_published_until_the_clusters_are_settled(sae, tmp_path, with_sizes):
    flags = (*HOUSEHOLDS, "--y", "Yield (qtl/ha)")
    if with_sizes:
        sizes = (SEASON / "households-by-circle.xlsx", "--size", "Households", "--sample")
        flags = (*sizes, *flags)
    report = report_of(sae, tmp_path, "estimate", *flags)
    assert "publish" not in report.records["flag"]
    assert "Several units share each “Village Code”" in report.sections[0].warnings[0]
    single, grouped = (
        published(sae.csv("estimate", *flags, *answer))
        for answer in (("--cluster", "none"), VILLAGES)
    )
    assert (single.flag == "publish").all()
    assert grouped.cv.median() > 1.5 * single.cv.median()


def test_the_first_page_says_what_the_errors_assume_and_totals_no_yield(sae, tmp_path):
    report = report_of(sae, tmp_path, "estimate", *HOUSEHOLDS, "--y", "Yield (qtl/ha)", *VILLAGES)
    assert (
        "allow for clusters (Village Code), strata and weights" in report.sections[0].paragraphs[1]
    )
    for table in (report.sections[0].tables[0], section(report, "Larger areas").tables[0]):
        assert "deff" in (keys := [column.key for column in table.columns])
        assert "total" not in keys


def test_a_model_that_ignores_the_design_is_refused(sae):
    flags = (*HOUSEHOLDS, "--y", "Yield (qtl/ha)", *VILLAGES)
    assert "no account of clusters" in sae.fails("estimate", *flags, *estimators("eblup-unit"))
    assert "survey alone" in sae.fails("estimate", *flags, *estimators("greg"))


def test_weights_that_give_no_size_give_no_totals(sae, write):
    data = pd.read_csv(REFERENCE / "lonely_data.csv")
    flags = ("--y", "y", *DESIGN, *DIRECT)
    found = sae.csv("estimate", write(data.assign(weight=data.weight / data.weight.mean())), *flags)
    assert found.total.isna().all()
    assert_allclose(found.mse, sae.csv("estimate", write(data), *flags).mse)


def test_a_program_that_gives_weights_gets_no_census():
    columns = sae_engine.Columns("Production (qtl)", domain="Circle", weight="Weight")
    found = sae_engine.run(
        SEASON / "households.xlsx", sae_engine.Study("estimate", columns=columns)
    )
    assert (found.to_frame().cv > 1).all()


def test_bad_counts_are_named(sae, write):
    data = pd.read_csv(REFERENCE / "twostage_data.csv")
    data.loc[3, "units_in_psu"] = 1
    message = sae.fails("estimate", write(data), "--y", "y", *DESIGN, *COUNTS)
    assert "“units_in_psu” must be the same throughout a cluster" in message
    assert "row 5" in message


def test_clusters_count_the_same_in_a_frame_and_beside_a_table_of_sizes(sae, write):
    sample = pd.read_csv(REFERENCE / "twostage_data.csv").rename(columns={"ssu": "id"})
    sizes = pd.DataFrame({"domain": list("EHM"), "N": [3500, 700, 900]})
    rest = sizes.N - sample.groupby("domain").size().to_numpy()
    others = pd.DataFrame(
        {"domain": sizes.domain.repeat(rest), "id": range(10**4, 10**4 + rest.sum())}
    )
    frame = write(pd.concat([sample[["domain", "id"]], others]), "frame.csv")
    flags = ("--sample", write(sample), "--y", "y", "--domain", "domain", "--weight", "weight")
    flags += ("--cluster", "psu", *COUNTS, *DIRECT)
    expected = pd.read_csv(REFERENCE / "twostage_expected.csv").query("statistic == 'mean'").se[1:]
    for source in ((frame, "--id", "id"), (write(sizes, "sizes.csv"),)):
        assert_allclose(np.sqrt(sae.csv("estimate", *source, *flags).mse), expected)
