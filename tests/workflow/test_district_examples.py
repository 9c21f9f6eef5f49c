"""The examples that join a table of circles."""

import pandas as pd
from numpy.testing import assert_allclose

from sae_engine.workflow.examples import data_file


def test_crop_cutting_gives_every_circle_its_production(sae):
    found = sae.csv("example", "crop-cutting").query("estimator == 'auto'").set_index("domain")
    sown = pd.read_csv(data_file("invented-sown-areas.csv"), index_col="Circle")
    circles = found.loc[sown.index]
    assert_allclose(circles.total, circles.estimate * sown["Area sown (hectares)"])
    assert_allclose(found.total["All"], circles.total.sum())
    assert circles.flag[circles.n == 0].tolist() == ["caution"] * 4
    assert circles.n.sum() == 170


def test_the_household_survey_is_reported_by_social_group(sae):
    found = sae.csv("example", "households").query("estimator == 'auto' and level == 'all'")
    assert found.groupby("variable").group.nunique().tolist() == [4] * 4
