"""The area-level EBLUP: direct = X̄′β + u_a + sampling error (Fay and Herriot 1979), by REML."""

from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.observed import GivenBlock
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.eblup_unit import NO_DOMAIN_VARIANCE, TOO_FEW
from sae_engine.estimators.shared.error_estimates import smoothed_variance
from sae_engine.estimators.shared.estimator import Constants, Errors, Estimates, Estimator
from sae_engine.estimators.shared.search import least_variance_ratio
from sae_engine.support.arrays import Flags, Floats, finite, mean_known

_MOST_SWAY = 0.25


class _AreaFit:
    """The model fitted to each replicate's `present` domains."""

    def __init__(self, block: Block, direct: Floats, noise: Floats, present: Flags) -> None:
        self.block, self.present = block, present
        typical = finite(np.exp(mean_known(np.where(noise > 0, np.log(noise), np.nan))), 1.0)
        self.middle = mean_known(np.where(present, direct, np.nan))[:, None]
        terms = linear.domain_terms(block)
        self.terms = np.broadcast_to(terms, (len(terms), *block.shape))
        centred = np.where(present, direct - self.middle, 0)
        self._columns = np.concatenate([self.terms, centred[None]])
        self._noise = np.where(present, np.where(noise > 0, noise, 1e-9 * typical[:, None]), np.inf)
        self._used = linear.solve(
            linear.weighted_products(self._columns, present.astype(float))
        ).used
        self.degrees = (present.sum(axis=1) - self._used.sum(axis=0))[:, None]
        self.spread = least_variance_ratio(self._deviance, typical)
        self.solution = self._solve(self.spread)
        self.precision = 1 / (self.spread[:, None] + self._noise)
        self.shrinkage = self.spread[:, None] * self.precision
        self.line = self.middle + linear.predict(self.terms, self.solution.coefficients)
        self.residuals = np.where(present, direct - self.line, 0)

    def mse(self) -> Floats:
        """g1 + g2 + 2 g3."""
        rest = 1 - self.shrinkage
        g2 = rest**2 * linear.quadratic(self.terms, self.solution.inverse)
        g3 = rest**2 * self.precision * 2 / (self.precision**2).sum(axis=1, keepdims=True)
        return self.spread[:, None] * rest + g2 + 2 * g3

    def _solve(self, spread: Floats) -> linear.Solution:
        weights = 1 / (spread[:, None] + self._noise)
        return linear.solve(linear.weighted_products(self._columns, weights), self._used)

    def _deviance(self, spread: Floats) -> Floats:
        """−2 log restricted likelihood at σ²_u = spread, with β profiled out."""
        self.block.checkpoint()
        fit = self._solve(spread)
        total = np.log(np.where(self.present, spread[:, None] + self._noise, 1)).sum(axis=1)
        return total + fit.log_determinant + fit.residual_squares


@dataclass(frozen=True, eq=False, kw_only=True)
class AreaEblup(Estimator):
    """γ direct + (1 − γ) X̄′β̂, with γ = σ²_u/(σ²_u + ψ).

    A domain with ψ = 0 keeps its direct estimate. It can pin the line and make every other domain
    look exact, so it stays out of the fit. The exception, to agree with R's sae, is a table's only
    0, written as such, while it does not dominate.
    """

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        direct, noise = _direct_and_variance(block)
        known = np.isfinite(direct + noise)
        exact = known & (noise == 0)
        lone = isinstance(block, GivenBlock) and exact.sum() == 1 and not block.rounded_away.any()
        fit = _AreaFit(block, direct, noise, known if lone else known & ~exact)
        if (fit.precision * exact).sum() > _MOST_SWAY * fit.precision.sum():
            fit = _AreaFit(block, direct, noise, known & ~exact)
        fitted = fit.degrees > 0
        value = np.where(fitted, fit.line + fit.shrinkage * fit.residuals, np.nan)

        def errors() -> Errors:
            mse = np.where(exact, 0, np.where(fitted, fit.mse(), np.nan))
            return Errors(np.full((1, 1), np.nan), mse, np.maximum(fit.degrees, 1.0))

        return Estimates(
            np.where(exact, direct, value),
            errors,
            lambda: {
                linear.COLLINEAR: fit.solution.collinear & fitted,
                NO_DOMAIN_VARIANCE: (fit.spread[:, None] == 0) & fitted,
                TOO_FEW + " It needs more domains with a variance than terms.": ~fitted,
                "Its direct estimate has no usable variance, so the figure is the regression "
                "estimate alone.": np.isfinite(direct) & ~known & fitted,
            },
            linear.described(block, fit.solution, fit.middle) | {"Domain variance": fit.spread},
            lambda: (fit.line[fit.present], fit.residuals[fit.present]),
        )


def _direct_and_variance(block: Block) -> tuple[Floats, Floats]:
    """Direct means with their variances ψ: as given, or smoothed if they were computed here.

    A domain's own variance is left out: with skewed values it is small just when the mean is too
    low.
    """
    direct = DIRECT_MEAN.estimate(block, {})
    if block.variances_given:
        return direct.value, direct.errors.mse
    level = block.known.x_means[0] if len(block.known.x_means) else np.ones(1)
    return direct.value, smoothed_variance(direct.errors.variance, block, level, own=False)


EBLUP_AREA = AreaEblup(
    id="eblup-area",
    label="Area-level model (EBLUP)",
    family="combined",
    formula="γ · direct mean + (1 − γ) · X̄′β, with γ = σ²/(σ² + the direct variance), by REML",
    use="When there are many domains, or when all you have is each domain's direct estimate "
    "and its variance. It takes any number of auxiliaries.",
    source="Fay and Herriot (1979); Datta and Lahiri (2000)",
    errors="The second-order MSE, g1 + g2 + 2 g3, with Student's t on the domains less the terms. "
    "Direct variances worked out from a sample are first smoothed across domains.",
    is_model=True,
    pools_errors=True,
    needs_units=False,
    common=True,
)
