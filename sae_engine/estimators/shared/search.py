"""One-dimensional searches, run for many rows (replicates or domains) at once."""

from collections.abc import Callable

import numpy as np

from sae_engine.support import Floats, finite

_GOLDEN = (3 - 5**0.5) / 2
_KNOTS = np.array([0, 0.05, 0.3, 0.6, 1, 1.5, 2, 2.6, 3.3, 4.2, 5.5, 7, 9, 12.2])


def narrow(cost: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int) -> Floats:
    """Golden-section search for each row's minimum. It always ends, and poles cannot derail it."""
    best = low + _GOLDEN * (high - low)
    least = finite(cost(best), np.inf)
    for _ in range(steps):
        trial = best + _GOLDEN * np.where(high - best > best - low, high - best, low - best)
        value = finite(cost(trial), np.inf)
        better = value < least
        loser, best = np.where(better, best, trial), np.where(better, trial, best)
        least = np.minimum(value, least)
        low, high = np.where(loser < best, loser, low), np.where(loser > best, loser, high)
    return best


def least_variance_ratio(deviance: Callable[[Floats], Floats], scale: Floats) -> Floats:
    """The variance parameter ≥ 0 with the least deviance, for each row.

    A scan from `scale`/400 to 10¹⁰ times `scale` brackets the lowest point, golden sections close
    in on it, and a parabola finishes the job.
    """
    knots = _KNOTS

    def cost(place: Floats) -> Floats:
        return deviance(scale * np.sinh(place) ** 2)

    scan = finite(np.array([cost(np.full(len(scale), knot)) for knot in knots]), np.inf)
    lowest = scan.argmin(axis=0)
    low, high = knots[np.maximum(lowest - 1, 0)], knots[np.minimum(lowest + 1, len(knots) - 1)]
    best = narrow(cost, low, high, 12)
    for reach in (2e-3, 1e-4):
        left, middle, right = cost(best - reach), cost(best), cost(best + reach)
        step = finite(reach * (left - right) / (2 * (left - 2 * middle + right)), 0.0)
        best = best + step.clip(-5e-3, 5e-3)
    at_zero = ~(cost(best) < scan[0] - 1e-9)
    return np.where(at_zero, 0.0, scale * np.sinh(best) ** 2)


LOG_KNOTS = np.arange(-6.0, 7.6, 1.5)[:, None]
"""Where `adjusted_ratio` looks, in the log of a variance over its natural scale."""


def adjusted_ratio(deviance: Floats) -> Floats:
    """That ratio for each replicate, from the deviance at each knot less ln(ratio).

    The adjustment, after Li and Lahiri (2010), keeps the variance from being estimated as 0,
    which is what makes a model's intervals too short. A parabola refines the best knot.
    """
    deviance = finite(deviance - LOG_KNOTS, 1e300)
    place = deviance.argmin(axis=0).clip(1, len(LOG_KNOTS) - 2)
    left, middle, right = np.take_along_axis(deviance, place + np.array([[-1], [0], [1]]), axis=0)
    bend = left - 2 * middle + right
    step = finite(np.where(bend > 0, (left - right) / (2 * bend), np.sign(left - right)), 0.0)
    return np.exp(LOG_KNOTS[place, 0] + step.clip(-1, 1) * (LOG_KNOTS[1] - LOG_KNOTS[0]))


def least_of_one(deviance: Callable[[Floats], Floats], scale: float) -> Floats:
    """`least_variance_ratio` for one row, whose `deviance` takes many trial values at once."""

    def cost(places: Floats) -> Floats:
        return finite(deviance(scale * np.sinh(places) ** 2), np.inf)

    places, values = _KNOTS, cost(_KNOTS)
    at_zero, lowest = values[0], int(values.argmin())
    places = np.linspace(places[max(lowest - 1, 0)], places[min(lowest + 1, len(places) - 1)], 13)
    best = places[cost(places).argmin()]
    for reach in (places[1] - places[0], 5e-3, 1e-4):
        left, middle, right = cost(np.array([best - reach, best, best + reach])).tolist()
        bend = left - 2 * middle + right
        step = reach * (left - right) / (2 * bend) if 0 < bend < np.inf else 0.0
        best += min(max(step, -0.1), 0.1)
    return np.array([scale * np.sinh(best) ** 2 if middle < at_zero - 1e-9 else 0.0])
