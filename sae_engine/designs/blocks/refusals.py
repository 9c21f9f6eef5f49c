"""Whether blanks go by the size of the unit, and the weights that make up for it."""

import numpy as np

from sae_engine.support import Flags, Floats, Ints, sum_by
from sae_engine.support.arrays import correlation

_CLASSES = 5
_CRITICAL = 2.58
"""Random blanks pass it in one sample of a hundred."""


def goes_by_size(x: Floats, answered: Flags, domain: Ints) -> bool:
    """Whether, within domains, answering is correlated with ln x beyond chance."""
    if answered.all() or not x.min() >= 0 < x.max():
        return False
    counts, both = np.bincount(domain), np.array([np.log(x + 0.05 * x.mean()), answered])
    within = both - (sum_by(domain, both, len(counts)) / np.maximum(counts, 1))[:, domain]
    if not (abs(within).max(axis=1) > 1e-9).all():
        return False
    degrees = len(x) - np.count_nonzero(counts)
    return bool(abs(correlation(within[0], within[1])) * np.sqrt(degrees) > _CRITICAL)


def lifts(x: Floats, answered: Flags, weights: Floats) -> Floats:
    """A factor for each respondent's weight, that divides it by the response in its class of x.

    The weights keep their sum.
    """
    own = x[answered]
    edges = np.quantile(own, np.arange(1, _CLASSES) / _CLASSES, method="lower")
    classes = np.searchsorted(edges[edges < own.max()], x)
    factors = 1 / np.maximum(np.bincount(classes, answered), 1) * np.bincount(classes)
    return factors[classes[answered]] * weights.sum() / (factors[classes[answered]] @ weights)
