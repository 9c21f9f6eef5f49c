"""The designs that go by size, against R and against their definitions."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.helpers import MU284, PROPERTY, REFERENCE, XY, estimators

PPS = (
    "--y",
    "y",
    "--domain",
    "domain",
    "--design",
    "pps",
    "--size-measure",
    "size",
    "--stratum",
    "none",
)


@pytest.mark.parametrize(
    ("statistic", "spec"), [("ht_total", "horvitz-thompson"), ("hajek_mean", "direct-mean")]
)
def test_pps_matches_r(sae, write, statistic, spec):
    frame = pd.read_csv(REFERENCE / "pps_frame.csv")
    field = write(frame.assign(y=frame.y.where(frame.in_sample == 1), everyone="ALL"))
    by_domain = sae.csv("estimate", field, *PPS, *estimators(spec))
    found = pd.concat(
        [by_domain, sae.csv("estimate", field, *PPS, "--domain", "everyone", *estimators(spec))]
    ).set_index("domain")
    expected = (
        pd.read_csv(REFERENCE / "pps_expected.csv")
        .query("statistic == @statistic")
        .set_index("domain")
    )
    scale = found.N if statistic == "ht_total" else 1
    assert_allclose((found.estimate * scale)[expected.index], expected.estimate, rtol=1e-6)
    assert_allclose(
        (np.sqrt(found.variance) * scale)[expected.index], expected.se_brewer, rtol=1e-4
    )


def test_pps_chances_match_r(sae):
    frame = pd.read_csv(REFERENCE / "pps_frame.csv").set_index("id")
    drawn = sae.csv("draw", REFERENCE / "pps_frame.csv", *PPS, "--id", "id", "--n", 70)
    assert_allclose(drawn.inclusion_probability, frame.pi[drawn.id])


def test_take_all_takes_the_largest_shares_of_their_own_domains(sae):
    frame = pd.read_csv(MU284).set_index("LABEL")
    drawn = sae.csv("draw", *PROPERTY, "--id", "LABEL", "--design", "take-all", "--n", 62)
    shares = frame.P75 / frame.groupby("REG").P75.transform("sum")
    assert set(drawn.LABEL[drawn.inclusion_probability == 1]) == set(shares.nlargest(20).index)
    assert_allclose(drawn.inclusion_probability[drawn.inclusion_probability < 1], 42 / 264)


@pytest.mark.parametrize("design", ["pps", "take-all"])
def test_a_negative_auxiliary_is_refused_and_a_domain_of_zeros_is_not(sae, write, design):
    data = pd.DataFrame({"domain": list("aaaabbbb"), "x": [0, 0, 0, 0, 1, 5, 9, 2], "y": range(8)})
    flags = (*XY, "--design", design, "--n", 4, *estimators("horvitz-thompson"))
    found = sae.csv("compare", write(data), *flags, "--replicates", 4000)
    assert_allclose(found.mse, found.theory_mse, rtol=0.1)
    assert "negative for 1 unit" in sae.fails(
        "compare", write(data.replace({"x": {9: -9}})), *flags
    )
