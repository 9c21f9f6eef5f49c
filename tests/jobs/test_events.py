"""A domain unlike the rest: it is asked about, and stands on its own sample if that is real."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sae_engine.core import reasons
from sae_engine.core.study import Columns, DesignChoice, Domains, Study, Variables
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.preparation import Preparation
from sae_engine.reporting.bulletin.sentences import points
from tools.accuracy.field_runs import estimated, found

FLOODED = 3
STUDY = Study(
    "estimate",
    columns=Columns("y", ("x",), "block"),
    designs=(DesignChoice(cluster=""),),
    estimators=("auto",),
    variables=Variables(last_season=True),
)
CLUSTERED = replace(
    STUDY, columns=replace(STUDY.columns, weight="w"), designs=(DesignChoice(cluster="pair"),)
)


def returns(left=0.5, sampled=6):
    """Forty blocks of thirty villages, 2% up on last season, but for the flooded one."""
    rng, block, place = np.random.default_rng(5), *np.divmod(np.arange(1200), 30)
    x = rng.gamma(6, 20, 1200)
    y = 1.02 * x * rng.lognormal(0, 0.15, 1200) * np.where(block == FLOODED, left, 1)
    seen = place < np.where(block == FLOODED, sampled, 6)
    columns = {"block": np.char.mod("B%02d", block), "x": x, "y": np.where(seen, y, np.nan)}
    columns |= {"pair": np.arange(1200) // 2, "w": np.where(seen, 5.0, np.nan)}
    return Inputs(table_from_columns("returns", columns)), y[block == FLOODED].mean()


def answered(happened, study=STUDY):
    return replace(study, domains=Domains(events=(("b03", happened),)))


@pytest.mark.parametrize("study", [STUDY, CLUSTERED], ids=["units", "clusters"])
def test_it_is_asked_about_and_held_at_caution_with_an_interval_that_reaches_the_truth(study):
    inputs, truth = returns()
    (unlike,) = Preparation(study, inputs).unlike()
    assert (unlike.domain, unlike.name, unlike.since_last_season) == (FLOODED, "B03", True)
    assert_allclose([unlike.change, unlike.gap], -0.5, atol=0.08)
    assert_allclose(unlike.others, 0.02, atol=0.03)
    rows = estimated(study, inputs).at()
    assert [a for a, own in enumerate(rows.reasons) if reasons.UNLIKE in own] == [FLOODED]
    assert rows.flag[FLOODED] != reasons.PUBLISH
    assert rows.lower[FLOODED] < truth < rows.upper[FLOODED]


def test_nothing_is_asked_with_no_flood_or_of_a_direct_estimator():
    assert Preparation(STUDY, returns(left=1)[0]).unlike() == []
    assert Preparation(replace(STUDY, estimators=("direct-ratio",)), returns()[0]).unlike() == []


@pytest.mark.parametrize("study", [STUDY, CLUSTERED], ids=["units", "clusters"])
def test_on_yes_it_stands_on_its_own_sample_and_leaves_the_others_fit(study):
    study = answered(True, replace(study, estimators=("auto", "direct-ratio")))
    table, worse = (estimated(study, returns(left)[0]) for left in (0.5, 0.1))
    rows, direct = table.at(), table.where(estimator=1, level="")
    assert Preparation(study, returns()[0]).unlike() == []
    for name in ("mean", "lower", "upper", "flag"):
        assert_allclose(vars(rows)[name][FLOODED], vars(direct)[name][FLOODED])
        assert_allclose(*(np.delete(vars(each)[name], FLOODED) for each in (rows, worse.at())))
    assert_allclose(table.at("all").total, rows.total.sum())
    assert table.at("all").flag[0] == reasons.PUBLISH


def test_the_bulletin_notes_it_only_on_yes():
    yes, no = (" ".join(points(found(answered(said), returns()[0]), "")) for said in (True, False))
    assert "happened in B03, so its figure rests on its own sample" in yes
    assert "happened" not in no


def test_on_no_the_figure_is_as_it_was_and_the_question_is_closed():
    inputs = returns()[0]
    rows = estimated(answered(False), inputs).at()
    assert Preparation(answered(False), inputs).unlike() == []
    assert_allclose(rows.mean, estimated(STUDY, inputs).at().mean)
    assert reasons.UNLIKE not in rows.reasons[FLOODED]
    assert_allclose(rows.upper - rows.mean, rows.mean - rows.lower)


def test_a_named_estimator_keeps_its_figures_and_is_not_published_there():
    study, inputs = replace(STUDY, estimators=("eblup-ratio",)), returns()[0]
    rows = estimated(answered(True, study), inputs).at()
    assert_allclose(rows.mean, estimated(study, inputs).at().mean)
    assert reasons.EVENT_HIDDEN in rows.reasons[FLOODED]


@pytest.mark.parametrize(
    ("sampled", "reason"),
    [(0, reasons.EVENT_HIDDEN), (1, reasons.ONE_UNIT), (2, reasons.FEW_UNITS)],
)
def test_yes_with_too_few_units_is_not_published(sampled, reason):
    table = estimated(answered(True), returns(sampled=sampled)[0])
    assert reason in table.at().reasons[FLOODED]
    assert np.isfinite(table.at("all").mean[0])
