"""The constants of the forms: estimated from a sample, or optimal for a population."""

from collections.abc import Callable

import numpy as np

from sae_engine.designs.blocks.moments import Moments
from sae_engine.estimators.shared.estimator import Constants
from sae_engine.estimators.shared.search import narrow
from sae_engine.estimators.shared.theory import Theory
from sae_engine.support import Floats, finite

FEWEST_FOR_A_SLOPE = 4

_ALPHAS = np.unique(
    np.concatenate(
        [np.geomspace(1e-6, 0.01, 12), np.linspace(0.01, 6, 1500), np.geomspace(6, 1e5, 400)]
    )
)
_CANDIDATES = 8


def best_power(moments: Moments, auxiliary: int) -> Floats:
    """β = −(V_xy/V_xx)(x̄/ȳ); NaN where x does not vary."""
    x, spread = moments.mean(auxiliary), moments.covariance(auxiliary, auxiliary)
    beta = -moments.covariance(0, auxiliary) / spread * x / moments.mean(0)
    return finite(np.where(spread > (1e-14 * x) ** 2, beta, np.nan))


def from_powers(name: str, constants: Constants, power: Callable[[int], Floats]) -> Floats:
    """A tuned constant, from the best power β of each auxiliary.

    Walsh's w is −β, the general exponential's α is −bβ, and the weight of two auxiliaries is ½.
    """
    if name == "weight":
        return np.array(0.5) if "beta1" in constants else -power(1)
    if name == "alpha":
        return -constants["b"] * power(1)
    return power(2 if name == "beta2" else 1)


def best_weight(theory: Callable[[float], Theory]) -> Floats:
    """The W with the least MSE, which is a parabola in W; ½ where that has no lowest point."""
    zero, half, one = (theory(weight).mse for weight in (0.0, 0.5, 1.0))
    bend = zero - 2 * half + one
    weight = 0.5 + (zero - one) / (4 * bend)
    usable = (bend > 1e-9 * abs(half)) & (half - (zero - one) ** 2 / (8 * bend) >= 0)
    return np.where(usable, weight, 0.5)


def best_alpha(
    theory: Callable[[Floats], Theory], domains: int, checkpoint: Callable[[], None]
) -> Floats:
    """The factor type's α > 0 with the least first-order MSE in each domain.

    The curve has poles and several dips. The lowest dips of a fine scan are each searched; those
    that go negative are dropped, and ties go to the smaller absolute bias (Singh and Seth, remark
    6).
    """
    depth = np.full((_CANDIDATES, domains), np.inf)
    place = np.ones((_CANDIDATES, domains), np.intp)
    stride = max(100_000 // domains, 8)
    for start in range(0, len(_ALPHAS) - 2, stride):
        checkpoint()
        mse = theory(_ALPHAS[start : start + stride + 2, None]).mse
        mse = np.broadcast_to(mse, (len(mse), domains))
        inner = mse[1:-1]
        dips = np.where((inner <= mse[:-2]) & (inner <= mse[2:]) & (inner >= 0), inner, np.inf)
        where = np.broadcast_to(start + 1 + np.arange(len(inner))[:, None], dips.shape)
        depth, place = np.vstack([depth, dips]), np.vstack([place, where])
        keep = np.argpartition(depth, _CANDIDATES, axis=0)[:_CANDIDATES]
        depth, place = np.take_along_axis(depth, keep, 0), np.take_along_axis(place, keep, 0)

    def cost(alpha: Floats) -> Floats:
        checkpoint()
        return theory(alpha).mse

    found = narrow(cost, _ALPHAS[place - 1], _ALPHAS[place + 1], 45)
    ends = np.repeat([[1.0], [4.0], [_ALPHAS[0]], [_ALPHAS[-1]]], domains, axis=1)
    alphas = np.vstack([ends, np.where(np.isfinite(depth), found, 1.0)])
    at = theory(alphas)
    mse = np.where(at.mse >= 0, at.mse, np.inf)
    bias = np.where(mse <= mse.min(axis=0) * (1 + 1e-9), finite(abs(at.bias), 1e300), np.inf)
    return alphas[bias.argmin(axis=0), np.arange(domains)]
