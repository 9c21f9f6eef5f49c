"""Covariates for an area-level model, chosen step by step by BIC under maximum likelihood."""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.support import Flags, Floats

_TRIALS = np.append(0, np.geomspace(1e-6, 2, 96))
"""Domain variances, as shares of the variance of the direct estimates."""


class Subsets:
    """The BIC of any set of terms in one sample, from products made once at each variance."""

    def __init__(self, terms: Floats, direct: Floats, noise: Floats) -> None:
        total = direct.var() * _TRIALS[:, None] + noise
        self._count, self._logs = len(direct), np.log(2 * np.pi * total).sum(axis=1)
        columns = np.vstack([terms, direct - direct.mean()])
        self._products = linear.PairProducts(columns).weighted(1 / total)

    def criterion(self, chosen: Flags) -> float:
        """It counts the coefficients and the domain variance."""
        if chosen.sum() > max(self._count - 2, 1):
            return np.inf
        kept = np.flatnonzero(np.append(chosen, True))
        fit = linear.solve(self._products[np.ix_(kept, kept)])
        deviance = self._logs + fit.residual_squares
        place = int(deviance.argmin())
        least = deviance[place]
        if 1 < place < len(deviance) - 1:
            left, right = deviance[place - 1], deviance[place + 1]
            least -= (left - right) ** 2 / (8 * (left - 2 * least + right))
        return float(least + (chosen.sum() + 1) * np.log(self._count))


def chosen_terms(block: Block, direct: Floats, noise: Floats, present: Flags) -> Flags:
    """Terms × replicates. From the intercept, add or drop whichever column lowers the BIC most."""
    terms, known = linear.domain_terms(block)[:, 0], block.known
    names = np.array(["", *(known.x_columns or known.x_names)])
    columns = [names == name for name in dict.fromkeys(names[1:])]
    found = np.tile(names == "", (len(present), 1))
    for row in np.flatnonzero(present.sum(axis=1) > 3):
        own = present[row]
        subsets = Subsets(terms[:, own], direct[row, own], noise[row, own])
        least = subsets.criterion(found[row])
        while columns:
            block.checkpoint()
            trials = [subsets.criterion(found[row] ^ column) for column in columns]
            if not min(trials) < least - 1e-9:
                break
            least, found[row] = min(trials), found[row] ^ columns[int(np.argmin(trials))]
    return found.T
