"""The nested-error model, y = x′β + u_a + e, fitted by REML from sufficient statistics."""

from collections.abc import Callable

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.estimators.shared.search import least_variance_ratio
from sae_engine.support import Flags, Floats


class NestedFit:
    """From each replicate's domain counts and means, and its products within domains.

    The columns are the terms and then y.
    """

    def __init__(
        self, counts: Floats, means: Floats, within: Floats, checkpoint: Callable[[], None]
    ) -> None:
        self.counts, self.means, self.within, self._checkpoint = counts, means, within, checkpoint
        units, plain = counts.sum(axis=1), self._solve(np.zeros(len(counts)), None)
        self.used, self.degrees = plain.used, units - plain.used.sum(axis=0)
        self.sampled = (counts > 0).sum(axis=1)
        self.exact = plain.residual_squares <= 1e-14 * (
            within[-1, -1] + (counts * means[-1] ** 2).sum(axis=1)
        )
        self.separable = (self.sampled > 1) & (units > self.sampled) & (self.degrees > 1)
        ratio = least_variance_ratio(self._deviance, self.sampled / units)
        self.ratio = np.where(self.separable & ~self.exact, ratio, 0.0)
        self.solution = self._solve(self.ratio, self.used)
        self.unit_variance = self.solution.residual_squares / self.degrees
        self.shrinkage = 1 - 1 / (1 + counts * self.ratio[:, None])
        self.gap = means[-1] - linear.predict(means[:-1], self.solution.coefficients)

    def _solve(self, ratio: Floats, used: Flags | None) -> linear.Solution:
        weights = self.counts / (1 + self.counts * ratio[:, None])
        return linear.solve(self.within + linear.weighted_products(self.means, weights), used)

    def _deviance(self, ratio: Floats) -> Floats:
        """−2 log restricted likelihood at σ²_u/σ²_e = ratio, with β and σ²_e profiled out."""
        self._checkpoint()
        fit = self._solve(ratio, self.used)
        spread = np.log(1 + self.counts * ratio[:, None]).sum(axis=1)
        return spread + fit.log_determinant + self.degrees * np.log(fit.residual_squares)


def statistics(block: Block, columns: Floats) -> tuple[Floats, Floats, Floats]:
    """What `NestedFit` needs, from columns × replicates × sampled units."""
    tally = block.tally(block.layout.domains)
    counts = np.ascontiguousarray(tally.counts)
    means = np.array([tally.sum(column) for column in columns]) / np.maximum(counts, 1)
    within = columns - np.array([tally.at_units(mean) for mean in means])
    return counts, means, linear.weighted_products(within, np.ones(1))
