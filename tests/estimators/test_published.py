"""Figures from the papers and from R."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import build_design
from sae_engine.jobs.preparation import Preparation
from sae_engine.workflow.examples import EXAMPLES
from tests.helpers import MU284, PROPERTY, REFERENCE, SEATS, TEAL, estimators, report_of, section

PUBLISHED = pd.read_csv(REFERENCE / "published.csv", dtype={"domain": str}).fillna({"keep": ""})
STUDIES = dict(list(PUBLISHED.groupby(["paper", "y", "x", "keep", "n"])))


def test_every_published_row_is_checked():
    assert sum(map(len, STUDIES.values())) == 138


@pytest.mark.parametrize("key", STUDIES, ids=lambda key: f"{key[0]}-n{key[-1]}")
def test_published_figures(sae, key):
    (_, y, x, keep, size), rows = key, STUDIES[key]
    found = sae.csv(
        *("compare", MU284, "--y", y, "--x", x, "--domain", "REG", "--n", size, "--replicates", 0),
        *estimators(*rows.estimator.unique()),
        *(["--keep", keep] if keep else []),
    ).set_index(["estimator", "domain"])
    ours = [found.loc[(row.estimator, row.domain), row.column] for row in rows.itertuples()]
    assert_allclose(ours, rows.recomputed, rtol=1e-4)


def test_the_assumed_mse_hides_the_bias_in_region_7(sae):
    spec = estimators("synthetic-log:beta=optimal")
    row = sae.csv("compare", *PROPERTY, "--n", 57, "--replicates", 20000, *spec).iloc[6]
    assert row.assumed_mse == pytest.approx(22_310, rel=1e-4)
    assert row.theory_mse == pytest.approx(762_000, rel=1e-3)
    assert row.mse == pytest.approx(775_000, rel=0.02)
    assert row.needs_true_values == "yes"


@pytest.mark.parametrize(
    ("neighbours", "size", "final", "without_edges", "mean", "horvitz_thompson"),
    [
        (4, 10, 17.24, 11.57, 343_623.2, 319_791.9),
        (4, 20, 33.03, 22.85, 162_768.9, 138_794.4),
        (4, 30, 47.54, 33.87, 102_484.1, 79_347.1),
        (4, 40, 60.92, 44.66, 72_341.7, 50_330.2),
        (4, 50, 73.31, 55.24, 54_256.3, 33_517.3),
        (8, 10, 23.67, 12.36, 273_844.6, 248_650.3),
    ],
)
def test_teal(sae, neighbours, size, final, without_edges, mean, horvitz_thompson):
    found = sae.csv(
        *(
            "compare",
            TEAL,
            "--y",
            "y",
            "--design",
            "adaptive",
            "--row",
            "row",
            "--column",
            "column",
        ),
        *("--condition", 0, "--neighbours", neighbours, "--n", size, "--replicates", 0),
        *estimators("direct-mean", "horvitz-thompson"),
    )
    assert_allclose(found.theory_mse, [mean, horvitz_thompson], atol=0.051)
    assert_allclose(found.expected_n, final, atol=0.0051)
    assert_allclose(found.truth, 282.42)
    equal_effort = (1 / found.expected_n - 1 / 200) * 7_259_352.26
    assert_allclose(found.pre, 100 * equal_effort / found.theory_mse)
    effort = teal_design(neighbours, size).effort()
    assert effort.without_edges == pytest.approx(without_edges, abs=0.0051)
    assert (effort.variance < effort.threshold) == (found.pre[0] > 100)


def teal_design(neighbours, size):
    project = next(example for example in EXAMPLES if example.id == "teal").load()
    frame = Preparation(project.study, project.inputs).population()
    return build_design(DesignChoice("adaptive", neighbours=neighbours), frame, size)


def test_teal_networks():
    design = teal_design(4, 10)
    networks, wide = design.networks, teal_design(8, 10).networks
    sizes = networks.sizes[np.unique(networks.of_unit[networks.meets])]
    assert sorted(sizes) == [1] * 7 + [2, 2, 3, 4, 4]
    assert len(np.unique(wide.of_unit[wide.meets])) == 9
    assert design.network_means[0].var(ddof=1) == pytest.approx(3_617_086.58, abs=0.01)
    assert design.effort().variance == pytest.approx(7_259_352.26, abs=0.01)


def test_teal_median_forms_shrink_by_63_percent(sae):
    specs = ("direct-mean", "direct-median-sd", "direct-exponential-median-sd")
    found = sae.csv(
        *("compare", TEAL, "--y", "y", "--x", "x", "--design", "adaptive", "--n", 10),
        *("--replicates", 1000, *estimators(*specs)),
    )
    means = found.bias + found.truth
    assert_allclose(means[1:3], [means[0], means[0] / np.e])
    assert "biased even in a census" in sae.err


def test_teal_exponential_bias_under_simple_random_sampling(sae):
    found = sae.csv(
        *("compare", TEAL, "--y", "y", "--x", "x", "--n", 10, "--n", 50, "--replicates", 100_000),
        *estimators("direct-exponential"),
    )
    assert_allclose(found.bias / found.truth, [-0.49, -0.27], atol=0.015)


@pytest.mark.parametrize("design", ["srswor", "stratified"])
def test_field_estimates_match_r(sae, design):
    expected = pd.read_csv(REFERENCE / f"mu284_{design}_expected.csv")
    sample = REFERENCE / f"mu284_{design}_sample.csv"
    found = sae.csv(
        "estimate", sample, *SEATS, "--design", design, *estimators(*expected.estimator.unique())
    )
    assert found[["estimator", "N", "n"]].equals(expected[["estimator", "N", "n"]])
    model, given = expected.estimator == "eblup-unit", expected.variance.notna()
    assert_allclose(found.estimate[~model], expected.estimate[~model], rtol=1e-6)
    assert_allclose(found.estimate[model], expected.estimate[model], rtol=1e-4)
    assert_allclose(found.variance[given], expected.variance[given], rtol=1e-6)
    assert_allclose(found.mse[model], expected.mse[model], rtol=0.15)
    bootstrap = sae.csv(
        "estimate", sample, *SEATS, "--design", design, *estimators("eblup-unit:mse=bootstrap")
    )
    assert_allclose(bootstrap.mse, expected.mse[model], rtol=0.2)


AREAS = ("--y", "direct", "--variance", "variance", "--domain", "CL", "--x", "CS82", "--x", "SS82")


def test_fay_herriot_matches_r(sae):
    expected = pd.read_csv(REFERENCE / "mu284_areas_expected.csv")
    found = sae.csv("estimate", REFERENCE / "mu284_areas.csv", *AREAS, *estimators("eblup-area"))
    assert_allclose(found.estimate, expected.estimate, rtol=1e-6)
    assert_allclose(found.mse, expected.mse, rtol=1e-6)
    assert found.flag[expected.mse == 0].tolist() == ["withhold"]


@pytest.mark.parametrize(
    ("file", "flags", "parameters"),
    [
        ("srswor_sample", SEATS, [36.13261, 1.349483, 32.78796, 50.74325]),
        ("stratified_sample", SEATS, [32.18170, 1.720092, 30.96992, 49.09068]),
        ("areas", AREAS, [18.16060, 0.8742162, 0.9306959, 4.837032]),
    ],
)
def test_fitted_models_match_r(sae, tmp_path, file, flags, parameters):
    report = report_of(sae, tmp_path, "estimate", REFERENCE / f"mu284_{file}.csv", *flags)
    assert_allclose(section(report, "Checks").tables[1]["value"], parameters, rtol=1e-4)
