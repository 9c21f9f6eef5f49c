"""First-order bias and MSE, once, for every estimator of the form ȳ · g(x̄)."""

from collections.abc import Sequence

import numpy as np

from sae_engine.designs.blocks.moments import Moments, TrueMoments
from sae_engine.estimators.forms.derivatives import Formula, gradient, hessian
from sae_engine.estimators.shared.theory import Theory
from sae_engine.support import Floats


def linear_variance(moments: Moments, level: Floats | float, slopes: Sequence[Floats]) -> Floats:
    """g² V_yy + 2 ν g g′ V_xy + ν² g′² V_xx, with true or with sample moments."""
    terms = [level, *(moments.mean(0) * slope for slope in slopes)]
    places = range(len(terms))
    return np.asarray(
        sum(
            (1 if i == j else 2) * terms[i] * terms[j] * moments.covariance(i, j)
            for i in places
            for j in places[i:]
        )
    )


def first_order(g: Formula, auxiliaries: int, moments: TrueMoments, truth: Floats) -> Theory:
    """bias = b0 + b1 and mse = b0² + var + 2 b0 b1, with b0 = ν g − Ȳ_a.

    b1 = g′ V_xy + ν g″ V_xx / 2, plus whatever bias the design gives the means themselves. The MSE
    can come out negative, where the expansion fails; callers must not show that.
    """
    y, at = moments.mean(0), [moments.mean(1 + k) for k in range(auxiliaries)]
    level, slopes, bends = g(at), gradient(g, at), hessian(g, at)
    lasting = y * level - truth
    passing = level * moments.shift(0)
    for i, slope in enumerate(slopes, 1):
        passing = passing + slope * (moments.covariance(0, i) + y * moments.shift(i))
        for j, bend in enumerate(bends[i - 1], 1):
            passing = passing + y * bend * moments.covariance(i, j) / 2
    mse = lasting**2 + linear_variance(moments, level, slopes) + 2 * lasting * passing
    # Where y is in proportion to x the terms cancel, and rounding may leave them just below zero.
    rounding = 1e-12 * level**2 * moments.covariance(0, 0) + (1e-14 * truth) ** 2
    return Theory(lasting + passing, np.where(abs(mse) <= rounding, 0.0, mse), lasting)
