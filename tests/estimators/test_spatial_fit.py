"""The spatial model's MSE, against its definition worked out with dense matrices."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.linalg import inv
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

from sae_engine.estimators.models import spatial_fit
from sae_engine.estimators.models.spatial_fit import Lattice, SpatialFit

UNWATCHED = SimpleNamespace(checkpoint=lambda: None, progress=lambda _: None)


def by_definition(weights, terms, noise, spread, rho):
    """Singh, Shukla and Kundu (2005), from the covariance V of the direct estimates."""
    lag = np.eye(len(noise)) - rho * weights
    shape, turned = inv(lag.T @ lag), -weights.T @ lag - lag.T @ weights
    effects, slopes = spread * shape, [shape, -spread * shape @ turned @ shape]
    inverse = inv(effects + np.diag(noise))
    line = inv(terms @ inverse @ terms.T)
    projected = inverse - inverse @ terms.T @ line @ terms @ inverse
    unsure = inv([[np.trace(projected @ a @ projected @ b) / 2 for a in slopes] for b in slopes])
    rest = noise[:, None] * inverse
    known = effects @ rest.T + rest @ terms.T @ line @ terms @ rest.T
    g3 = sum(unsure[k, m] * slopes[k] @ inverse @ slopes[m] for k, m in np.ndindex(2, 2))
    bend = -2 * slopes[1] @ turned @ shape - 2 * effects @ weights.T @ weights @ shape
    g4 = unsure[0, 1] * slopes[1] / spread + unsure[1, 1] * bend / 2
    return np.diag(known + rest @ (2 * g3 - g4) @ rest.T)


@pytest.mark.parametrize(
    ("count", "most_in_full", "place"),
    [
        (230, 0, (0, 0.5)),
        (230, 0, (-2, 2)),
        (230, 0, (3, -1)),
        (230, 230, (0, 0.5)),
        (40, 40, (-3, 3.8)),
    ],
)
def test_the_mse_is_that_of_the_definition(count, most_in_full, place, monkeypatch):
    monkeypatch.setattr(spatial_fit, "_MOST_IN_FULL", most_in_full)
    monkeypatch.setattr(SpatialFit, "_search", lambda _: (np.array(place, float), True))
    rng = np.random.default_rng(1)
    pairs = KDTree(rng.random((count, 2))).query_pairs(1.5 / count**0.5, output_type="ndarray")
    pairs, links = tuple(np.vstack([pairs, pairs[:, ::-1]]).T), np.zeros((count, count))
    links[pairs] = 1
    weights = links / links.sum(axis=1, keepdims=True).clip(min=1)
    terms, noise = np.vstack([np.ones(count), rng.normal(size=count)]), rng.uniform(0.5, 2, count)
    lattice = Lattice(pairs, count)
    assert count < 64 or len(lattice.blocks) > 5
    fit = SpatialFit(lattice, terms, rng.normal(size=count), 1 / noise, UNWATCHED)
    expected = by_definition(weights, terms, noise, fit.spread, fit.rho)
    assert_allclose(fit.mse, expected, rtol=1e-9 if abs(fit.rho) < 0.99 else 1e-5)
