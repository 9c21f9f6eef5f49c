"""The ratio EBLUP: y = (β + u_a) x + e, where larger units vary more, fitted by REML."""

from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models.eblup_unit import NO_DOMAIN_VARIANCE, TOO_FEW
from sae_engine.estimators.models.sized_fit import SizedFit
from sae_engine.estimators.models.sized_sums import Effects, Products, is_sized
from sae_engine.estimators.shared.error_estimates import NO_SPREAD
from sae_engine.estimators.shared.estimator import Constants, Errors, Estimates, Estimator
from sae_engine.estimators.shared.search import least_variance_ratio
from sae_engine.support import Floats, later, tr

_POWER = 1.5
_NEEDS_SIZES = later(
    "It needs an auxiliary that is a measure of size: never negative, and not always 0."
)
NO_SIZE = later("The auxiliary is 0 throughout the area, so the model says nothing of it.")


@dataclass(frozen=True, eq=False, kw_only=True)
class RatioEblup(Estimator):
    """The sampled units' own total, plus b times the other units' total of x."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        if not is_sized(block):
            nothing = np.full(block.shape, np.nan)
            remark = {_NEEDS_SIZES: np.array(True)}
            return Estimates(nothing, lambda: Errors(nothing, nothing, nothing), lambda: remark)
        effects, sizes = Effects(Products(block, _POWER), own_slopes=True), block.known.sizes
        fit = SizedFit(effects, intercept=False, others=False)
        sums = fit.sums

        def deviance(ratio: Floats) -> Floats:
            block.checkpoint()
            return fit.deviance(*effects.pooled(ratio[None]))[0]

        fit.settle(least_variance_ratio(deviance, 1 / effects.typical))
        sizeless, fitted = block.known.x_means[0] == 0, (effects.domains > 0)[:, None]

        def errors() -> Errors:
            judged = ((effects.domains > 1) & (fit.degrees > 1))[:, None]
            mse = np.where(judged & ~fit.exact[:, None] & ~sizeless, fit.mse() / sizes**2, np.nan)
            remarks = {
                TOO_FEW: ~judged,
                NO_SPREAD: fit.exact[:, None],
                NO_SIZE: sizeless,
            }
            mse = np.where(sums.unsampled == 0, 0.0, mse)
            return Errors.of_model(mse, np.maximum(effects.domains[:, None] - 1.0, 1), remarks)

        def residuals() -> tuple[Floats, Floats]:
            left = fit.residuals(block)
            return block.values(0)[0] - left, left

        unit = block.layout.whole.x_means[0, 0]
        model = {
            tr("Ratio to {name}", name=block.known.x_names[0]): (
                fit.solution.coefficients[0] + sums.terms.rough
            )
            / unit,
            tr("Area variance"): fit.ratio * fit.unit_variance / unit**2,
            tr("Unit variance"): fit.unit_variance / unit**_POWER,
        }
        return Estimates(
            np.where(fitted, (sums.observed + fit.predicted) / sizes, np.nan),
            errors,
            lambda: {NO_DOMAIN_VARIANCE: ((effects.domains > 1) & (fit.ratio == 0))[:, None]},
            model,
            residuals,
        )


EBLUP_RATIO = RatioEblup(
    id="eblup-ratio",
    label=later("Ratio model (EBLUP)"),
    family="combined",
    formula=later("(Σ sampled y + b · Σ unsampled x) / N, from y = (β + u) x + e fitted by REML"),
    use=later(
        "For crop areas and counts that keep roughly in proportion to last season's. Each area "
        "gets its own ratio, drawn towards the common one, and large units are allowed to vary "
        "more."
    ),
    source="A random-slope form of Battese, Harter and Fuller (1988); see Rao and Molina (2015)",
    errors=later(
        "The second-order MSE with unit variances of (x + 0.2 X̄)^1.5, raised in an area whose own "
        "units stray further; with Student's t on one fewer than the sampled areas."
    ),
    auxiliaries=1,
    is_model=True,
    needs_sizes=True,
    ignores_weights=True,
    common=True,
)
