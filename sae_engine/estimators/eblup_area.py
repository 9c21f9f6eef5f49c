"""The area-level EBLUP: direct = X̄′β + u_a + sampling error (Fay and Herriot 1979), by REML."""

from dataclasses import dataclass

import numpy as np

from sae_engine.arrays import Flags, Floats, finite, mean_known
from sae_engine.designs.block import Block
from sae_engine.estimators import linear
from sae_engine.estimators.base import Constants, Errors, Estimates, Estimator
from sae_engine.estimators.eblup_unit import NO_DOMAIN_VARIANCE, TOO_FEW
from sae_engine.estimators.errors import smoothed_variance
from sae_engine.estimators.form_estimator import FORM_ESTIMATORS
from sae_engine.estimators.search import least_variance_ratio


@dataclass(frozen=True, eq=False, kw_only=True)
class AreaEblup(Estimator):
    """γ direct + (1 − γ) X̄′β̂, with γ = σ²_u/(σ²_u + ψ); MSE g1 + g2 + 2 g3."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        direct, noise = _direct_and_variance(block)
        present, exact = np.isfinite(direct + noise), np.isfinite(direct) & (noise == 0)
        typical = finite(np.exp(mean_known(np.where(present & ~exact, np.log(noise), np.nan))), 1.0)
        middle = mean_known(np.where(present, direct, np.nan))[:, None]
        terms = np.broadcast_to(
            linear.domain_terms(block), (1 + len(block.known.x_means), *block.shape)
        )
        columns = np.concatenate([terms, np.where(present, direct - middle, 0)[None]])
        noise = np.where(present, np.maximum(noise, 1e-9 * typical[:, None] * exact), np.inf)

        def solve(spread: Floats, used: Flags | None) -> linear.Solution:
            return linear.solve(
                linear.weighted_products(columns, 1 / (spread[:, None] + noise)), used
            )

        used = linear.solve(linear.weighted_products(columns, present * 1.0)).used

        def deviance(spread: Floats) -> Floats:
            block.checkpoint()
            fit = solve(spread, used)
            total = np.log(np.where(present, spread[:, None] + noise, 1)).sum(axis=1)
            return total + fit.log_determinant + fit.residual_squares

        degrees = (present.sum(axis=1) - used.sum(axis=0))[:, None]
        spread = least_variance_ratio(deviance, typical)
        fit = solve(spread, used)
        precision = 1 / (spread[:, None] + noise)
        shrinkage = spread[:, None] * precision
        line = linear.predict(terms, fit.coefficients)
        value = np.where(degrees > 0, middle + line + shrinkage * (columns[-1] - line), np.nan)

        def errors() -> Errors:
            rest = 1 - shrinkage
            g2 = rest**2 * linear.quadratic(terms, fit.inverse)
            g3 = rest**2 * precision * 2 / (precision**2).sum(axis=1, keepdims=True)
            mse = np.where(degrees > 0, spread[:, None] * rest + g2 + 2 * g3, np.nan)
            return Errors(
                np.full((1, 1), np.nan), np.where(exact, 0, mse), np.maximum(degrees, 1.0)
            )

        return Estimates(
            np.where(exact, direct, value),
            errors,
            lambda: {
                linear.COLLINEAR: fit.collinear & (degrees > 0),
                NO_DOMAIN_VARIANCE: (spread[:, None] == 0) & (degrees > 0),
                TOO_FEW + " It needs more domains with a variance than terms.": degrees <= 0,
                "Its direct estimate has no usable variance, so the figure is the regression "
                "estimate alone.": np.isfinite(direct) & ~present & (degrees > 0),
            },
            linear.described(block, fit, middle) | {"Domain variance": spread},
            lambda: ((middle + line)[present], (columns[-1] - line)[present]),
        )


def _direct_and_variance(block: Block) -> tuple[Floats, Floats]:
    """Direct means with their variances ψ: as given, or smoothed if they were computed here.

    A domain's own variance is left out: with skewed values it is small just when the mean is too
    low.
    """
    direct = FORM_ESTIMATORS["direct-mean"].estimate(block, {})
    if block.variances_given:
        return direct.value, direct.errors.mse
    level = block.known.x_means[0] if len(block.known.x_means) else np.ones(1)
    return direct.value, smoothed_variance(direct.errors.variance, block.direct, level, own=False)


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
    common=True,
)
