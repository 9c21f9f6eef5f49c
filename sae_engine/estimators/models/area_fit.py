"""The Fay-Herriot model, d = X̄′β + u_a + sampling error, fitted by REML."""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.models import linear
from sae_engine.estimators.shared.error_estimates import smoothed_variance
from sae_engine.estimators.shared.search import least_of_one, least_variance_ratio
from sae_engine.support import lazy
from sae_engine.support.arrays import Flags, Floats, finite, mean_known


class AreaFit:
    """The model fitted to each replicate's `present` domains, with the terms that are `chosen`."""

    def __init__(
        self,
        block: Block,
        direct: Floats,
        noise: Floats,
        present: Flags,
        chosen: Flags | None = None,
    ) -> None:
        self.block, self.present = block, present
        typical = finite(np.exp(mean_known(np.where(noise > 0, np.log(noise), np.nan))), 1.0)
        self.middle = mean_known(np.where(present, direct, np.nan))[:, None]
        terms = linear.domain_terms(block)
        self.terms = np.broadcast_to(terms, (len(terms), *block.shape))
        if chosen is not None:
            self.terms = self.terms * chosen[:, :, None]
        centred = np.where(present, direct - self.middle, 0)
        self._columns = np.concatenate([self.terms, centred[None]])
        self._pairs = linear.PairProducts(self._columns[:, 0]) if len(present) == 1 else None
        self._noise = np.where(present, np.where(noise > 0, noise, 1e-9 * typical[:, None]), np.inf)
        self._used = linear.solve(self._products(present.astype(float))).used
        lost = ~self._used if chosen is None else chosen & ~self._used
        self.collinear = lost.sum(axis=0)[:, None] > 0
        self.degrees = (present.sum(axis=1) - self._used.sum(axis=0))[:, None]
        if self._pairs:
            self.spread = least_of_one(self._deviance, typical[0])
        else:
            self.spread = least_variance_ratio(self._deviance, typical)
        self.precision = 1 / (self.spread[:, None] + self._noise)
        self.solution = linear.solve(self._products(self.precision), self._used)
        self.shrinkage = self.spread[:, None] * self.precision
        self.line = self.middle + linear.predict(self.terms, self.solution.coefficients)
        self.residuals = np.where(present, direct - self.line, 0)
        self.value = np.where(self.degrees > 0, self.line + self.shrinkage * self.residuals, np.nan)

    @lazy
    def g1(self) -> Floats:
        """The MSE, if β and the domain variance were known."""
        return self.spread[:, None] * (1 - self.shrinkage)

    @lazy
    def mse(self) -> Floats:
        """g1 + g2 + 2 g3."""
        g2 = linear.quadratic(self.terms, self.solution.inverse)
        g3 = self.precision * 2 / (self.precision**2).sum(axis=1, keepdims=True)
        return np.where(
            self.degrees > 0, self.g1 + (1 - self.shrinkage) ** 2 * (g2 + 2 * g3), np.nan
        )

    def _products(self, weights: Floats) -> Floats:
        if self._pairs:
            return self._pairs.weighted(weights)
        return linear.weighted_products(self._columns, weights)

    def _deviance(self, spread: Floats) -> Floats:
        """−2 log restricted likelihood at σ²_u = spread, with β profiled out."""
        self.block.checkpoint()
        total = spread[:, None] + self._noise
        logs = np.log(total if self.present.all() else np.where(self.present, total, 1)).sum(axis=1)
        return logs + linear.restricted_deviance(self._products(1 / total), self._used)


def direct_and_variance(block: Block) -> tuple[Floats, Floats]:
    """Direct means with their variances ψ: as given, or smoothed if they were computed here.

    A domain's own variance is left out: with skewed values it is small just when the mean is too
    low.
    """
    direct = DIRECT_MEAN.estimate(block, {})
    if block.variances_given:
        return direct.value, direct.errors.mse
    level = block.known.x_means[0] if len(block.known.x_means) else np.ones(1)
    return direct.value, smoothed_variance(direct.errors.variance, block, level, own=False)
