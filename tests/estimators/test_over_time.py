"""Tables of direct estimates over several seasons, against R and against dense matrices."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from sae_engine.core.population import Partition
from sae_engine.designs.blocks.series import DirectSeries
from sae_engine.estimators.models.over_time.suited import suited_fit
from sae_engine.estimators.models.over_time.time_fit import time_fit
from tests.helpers import REFERENCE, estimators

pytestmark = pytest.mark.usefixtures("quiet")
TABLE = ("--y", "direct", "--variance", "vardir", "--domain", "domain", "--season", "time")


def series_of(y, noise, x, steps=None):
    source = np.indices(y.shape)[0]
    return DirectSeries(source[:, 0] if steps is None else steps, y, noise, x[None], source)


def made(seed, lasting=1.0, fading=1.0, rho=0.5, domains=12, steps=(0, 1, 2, 4, 5), blank=0.15):
    rng, steps = np.random.default_rng(seed), np.array(steps)
    shape, effects = (len(steps), domains), lasting + fading * rho ** abs(steps[:, None] - steps)
    x, noise = rng.normal(size=shape), rng.uniform(0.3, 2, shape)
    truth = 20 + x + rng.multivariate_normal(0 * steps, effects, domains).T
    y = np.where(rng.random(shape) < blank, np.nan, rng.normal(truth, np.sqrt(noise)))
    return series_of(y, noise, x, steps), truth


def fit_of(series, kind=time_fit):
    return kind(series, lambda: None)


def dense(series, lasting, fading, rho):
    """The restricted deviance, the predictions, and their errors' covariance less g3."""
    y, lags = series.estimates.T.ravel(), abs(series.steps[:, None] - series.steps)
    effects = np.kron(np.eye(series.estimates.shape[1]), lasting + fading * rho**lags)
    seen, terms = np.isfinite(y), np.column_stack([np.ones(len(y)), series.x[0].T.ravel()])
    total = (effects + np.diag(series.variances.T.ravel()))[seen][:, seen]
    precision, x = np.linalg.inv(total), terms[seen]
    spread, weights = np.linalg.inv(x.T @ precision @ x), effects[:, seen] @ precision
    slopes = spread @ x.T @ precision @ y[seen]
    left, loose = y[seen] - x @ slopes, terms - weights @ x
    deviance = np.linalg.slogdet(total)[1] - np.linalg.slogdet(spread)[1] + left @ precision @ left
    errors = effects - weights @ effects[seen] + loose @ spread @ loose.T
    return deviance, terms @ slopes + weights @ left, errors


def effects_of(fit):
    lasting, fading, rho = fit.effects
    return lasting * fit.unit[0] ** 2, fading * fit.unit[0] ** 2, rho


@pytest.mark.parametrize("spec", ["eblup-time", "auto"])
def test_it_matches_r(sae, spec):
    flags = (*TABLE, "--x", "x1", "--x", "x2", *estimators(spec))
    found = sae.csv("estimate", REFERENCE / "raoyu_data.csv", *flags)
    expected = pd.read_csv(REFERENCE / "raoyu_expected.csv", dtype={"domain": str})
    assert (found[["domain", "season"]].to_numpy() == expected[["domain", "time"]].to_numpy()).all()
    assert_allclose(found[["estimate", "mse"]], expected[["eblup", "mse"]], rtol=1e-6)


def test_the_parameters_match_r():
    data = pd.read_csv(REFERENCE / "raoyu_data.csv")
    y, noise, *x = data.iloc[:, 2:].to_numpy().reshape(75, 6, 4).T
    fit = fit_of(DirectSeries(np.arange(6), y, noise, np.array(x), np.indices(y.shape)[0]))
    lasting, fading, rho = effects_of(fit)
    expected = pd.read_csv(REFERENCE / "raoyu_fit.csv").set_index("name").value
    names = ["var_domain", "var_time", "rho_time", "beta:x1", "beta:x2"]
    found = [lasting, fading * (1 - rho**2), rho, *fit.slopes[1:]]
    assert_allclose(found, expected[names], rtol=1e-5)


@pytest.mark.parametrize(
    "truth", [(1, 1, 0.5), (0, 1, 0.8), (1, 0, 0), (0, 0, 0), (1, 1, -0.6), (0, 300, 0.995)]
)
def test_with_blanks_and_at_the_bounds_it_finds_the_greatest_likelihood(truth):
    series = made(1, *truth)[0]
    fit, bounds = fit_of(series), [(0, None), (0, None), (0, 0.99)]
    deviance, value, errors = dense(series, *effects_of(fit))
    for start in ((1, 1, 0.2), effects_of(fit)):
        assert deviance < minimize(lambda p: dense(series, *p)[0], start, bounds=bounds).fun + 1e-6
    assert_allclose(fit.value.ravel(), value, rtol=1e-9)
    assert (fit.mse.ravel() >= np.diag(errors) * (1 - 1e-9)).all()


def test_the_error_of_a_larger_areas_change_is_that_of_its_contrast():
    series = made(2, domains=150)[0]
    fit, weights = fit_of(series), np.random.default_rng(1).random((150, 2))
    contrast = np.zeros((150, 5))
    contrast[:, 2:4] = weights * [-1, 1]
    known = contrast.ravel() @ dense(series, *effects_of(fit))[2] @ contrast.ravel()
    assert known < fit.change_mse(3, weights, Partition.single(150))[0] < 1.05 * known


def test_the_units_of_measure_do_not_matter():
    series = made(3)[0]
    y, noise = 1e9 + 1e3 * series.estimates, 1e6 * series.variances
    plain, large = fit_of(series), fit_of(series_of(y, noise, 1e-6 * series.x[0], series.steps))
    assert_allclose((large.value - 1e9) / 1e3, plain.value, rtol=1e-6)
    assert_allclose(large.mse / 1e6, plain.mse, rtol=1e-5)


def test_under_the_model_the_intervals_cover_levels_and_changes():
    covered, each = [], Partition(("",) * 60, np.arange(60))
    for seed in range(25):
        series, truth = made(seed, domains=60)
        fit = fit_of(series, suited_fit)
        miss = fit.value - truth.T
        change = (miss[:, 4] - miss[:, 3]) ** 2 / fit.change_mse(4, np.ones((60, 2)), each)
        covered.append([np.mean(miss**2 / fit.interval_mse < 4), np.mean(change < 4)])
    assert_allclose(np.mean(covered, axis=0), 0.955, atol=0.02)


def test_auto_gives_a_season_its_own_level_when_all_the_domains_move():
    series, truth = made(4, domains=60, fading=0.1)
    rise = 3.0 * (series.steps == 5)[:, None]
    moved = series_of(series.estimates + rise, series.variances, series.x[0], series.steps)
    suited, plain = (
        np.mean((fit_of(moved, kind).value.T - truth - rise) ** 2)
        for kind in (suited_fit, time_fit)
    )
    assert suited < 0.6 * plain


def test_auto_is_not_pulled_down_by_variances_that_follow_their_estimates():
    rng = np.random.default_rng(5)
    truth = np.exp(rng.normal(3, 1.5, 40))
    units = truth[:, None] * rng.gamma(0.5, 2, (6, 40, 8))
    series = series_of(units.mean(axis=2), units.var(axis=2, ddof=1) / 8, np.ones((6, 40)))
    suited, plain = (
        np.mean(fit_of(series, kind).value.T / truth) for kind in (suited_fit, time_fit)
    )
    assert plain < 0.85 < suited < 1.1


def test_auto_does_not_pool_seasons_that_share_their_units():
    rng = np.random.default_rng(6)
    y = rng.normal(20, 2, 40) + rng.normal(0, 0.3, (5, 40))
    assert fit_of(series_of(y, np.ones(y.shape), rng.normal(size=y.shape)), suited_fit) is None
