"""The search for the smallest sample."""

import numpy as np
import pandas as pd
import pytest

from sae_engine.jobs.compare.sample_size import smallest
from tests.helpers import MU284, POPULATIONS, PROPERTY, advice, estimators


@pytest.mark.parametrize("needed", [2, 3, 57, 199, 200, 201])
def test_the_search_finds_the_smallest_size(needed):
    assert smallest(lambda size: size >= needed, 2, 200) == (needed if needed <= 200 else None)


def test_the_sample_size_is_the_textbook_one_with_a_margin(sae, tmp_path):
    y = pd.read_csv(MU284).S82
    flags = (MU284, "--y", "S82", "--srse-limit", 2, "--replicates", 0, "--find-size")
    handover, words = advice(sae, tmp_path, *flags, *estimators("direct-mean"))
    least = np.ceil(1 / ((0.02 * y.mean()) ** 2 / y.var() + 1 / 284))
    assert handover.size == np.ceil(1 / ((1 / least - 1 / 284) / 2 + 1 / 284))
    assert f"a sample of at least {handover.size} " in words
    assert f"with {least:.0f}, confirmed" in words


def test_the_advised_size_holds_next_season_and_with_another_seed(sae, tmp_path):
    farms = (POPULATIONS / "us_large_farms.csv", "--domain", "domain", "--design", "take-all")
    flags = (*farms, "--replicates", 200, *estimators("auto"))
    size = advice(sae, tmp_path, *flags, "--y", "y", "--x", "x", "--find-size")[0].size
    found = sae.csv(
        "compare", *flags, "--y", "y_next", "--x", "y", "--n", size, "--seed", 50
    ).dropna(subset="srse")
    assert ((found.srse <= 10) & (found.arb <= 5)).mean() >= 0.8


def test_bias_can_make_every_size_too_small(sae, tmp_path):
    handover, words = advice(
        sae, tmp_path, *PROPERTY, "--find-size", *estimators("synthetic-ratio", "direct-ratio")
    )
    assert "Bias makes it impossible for Synthetic ratio" in words
    found = sae.csv("compare", *PROPERTY, "--n", handover.size, *estimators(handover.estimator))
    assert ((found.srse <= 10) & (found.arb <= 5)).mean() >= 0.8
