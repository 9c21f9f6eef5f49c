"""The area-level EBLUP: direct = X̄′β + u_a + sampling error (Fay and Herriot 1979), by REML."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.observed import GivenBlock
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.area_fit import AreaFit, direct_and_variance
from sae_engine.estimators.models.covariate_choice import chosen_terms
from sae_engine.estimators.models.eblup_unit import NO_DOMAIN_VARIANCE
from sae_engine.estimators.shared.error_estimates import smoothed_variance
from sae_engine.estimators.shared.estimator import (
    Constant,
    Constants,
    Errors,
    Estimates,
    Estimator,
    or_else,
)
from sae_engine.support import Flags, Floats, finite, later, listing, tr, tr_count

_MOST_SWAY = 0.25
_NOT_POSITIVE = later("The log scale needs positive direct estimates, so the plain scale is used.")
_NO_SHARES = later("The arcsine scale needs proportions, so the plain scale is used.")
_TOO_FEW = later(
    "The sample has too few units or areas to fit this model. It needs more areas with a variance "
    "than terms."
)
_NO_VARIANCE = later(
    "Its direct estimate has no usable variance, so the figure is the regression estimate alone."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class AreaEblup(Estimator):
    """γ direct + (1 − γ) X̄′β̂, with γ = σ²_u/(σ²_u + ψ), on the scale that is asked for."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        scale, select = constants.get("scale", "plain"), constants.get("select") == "bic"
        if scale == "plain":
            return _plain(block, select)
        found, unfit = (_on_logs if scale == "log" else _on_arcsines)(block, select)
        why = _NOT_POSITIVE if scale == "log" else _NO_SHARES
        return or_else(found, unfit, lambda: _plain(block, select), why)


def _plain(block: Block, select: bool) -> Estimates:
    """A domain with ψ = 0 keeps its direct estimate.

    It can pin the line and make every other domain look exact, so it stays out of the fit. The
    exception, to agree with R's sae, is a table's only 0, written as such, while it does not
    dominate.
    """
    direct, noise = direct_and_variance(block)
    model = _Model(block, direct, noise, select)
    if (
        isinstance(block, GivenBlock)
        and model.exact.sum() == 1
        and not (select or block.rounded_away.any())
    ):
        fit = AreaFit(block, direct, noise, np.isfinite(direct + noise))
        if (fit.precision * model.exact).sum() <= _MOST_SWAY * fit.precision.sum():
            model.fit = fit
    return model.estimates(model.fit.value, lambda: model.fit.mse)


def _on_logs(block: Block, select: bool) -> tuple[Estimates, Flags]:
    """ln d, with ψ = v/d². The estimate is exp(θ + m/2), and its MSE that squared times m."""
    direct = DIRECT_MEAN.estimate(block, {})
    positive = np.where(direct.value > 0, direct.value, np.nan)
    noise = direct.errors.mse / positive**2
    if not block.variances_given:
        noise = smoothed_variance(
            direct.errors.variance / positive**2, block, np.ones(1), own=False
        )
    model = _Model(block, np.log(positive), noise, select)
    value = np.exp(model.fit.value + model.fit.mse / 2)
    unfit = np.asarray((direct.value < 0).any(axis=1) | ~np.isfinite(value).all(axis=1))
    return model.estimates(value, lambda: value**2 * model.fit.mse), unfit


def _on_arcsines(block: Block, select: bool) -> tuple[Estimates, Flags]:
    """asin √p, with ψ = 1/(4 n_eff). The estimate is the mean of sin²t for t ~ N(θ, g1)."""
    direct, (least, greatest) = DIRECT_MEAN.estimate(block, {}), block.span
    share = direct.value.clip(0, 1)
    if not isinstance(block, GivenBlock):
        counts = block.direct.count
        spread = finite(counts * share * (1 - share), 0.0).sum(axis=1) / (counts - 1).clip(
            min=0
        ).sum(axis=1)
        noise = smoothed_variance(direct.errors.variance, block, np.ones(1), own=False) / (
            4 * spread[:, None]
        )
    elif block.effective is not None:
        noise = 1 / (4 * block.effective[None])
    else:
        noise = direct.errors.mse / (4 * share * (1 - share))
    model = _Model(block, np.arcsin(np.sqrt(share)), noise, select)
    fit = model.fit
    angle = 2 * fit.value.clip(0, np.pi / 2)
    value = (1 - np.cos(angle) * np.where(fit.present, np.exp(-2 * fit.g1), 1)) / 2

    def mse() -> Floats:
        mean = np.cos(angle) * np.exp(-2 * fit.mse)
        variance = ((1 + np.cos(2 * angle) * np.exp(-8 * fit.mse)) / 2 - mean**2) / 4
        return variance + ((1 - mean) / 2 - value) ** 2

    unfit = ((least < 0) | (greatest > 1))[:, 0] | np.isnan(value).any(axis=1)
    return model.estimates(value, mse), unfit


class _Model:
    """The fit on some scale, and what there is to say of it."""

    def __init__(self, block: Block, direct: Floats, noise: Floats, select: bool) -> None:
        self._block, self._known = block, np.isfinite(direct + noise)
        self.exact = self._known & (noise == 0)
        self._data = direct, noise, self._known & ~self.exact
        self._chosen = chosen_terms(block, *self._data) if select else None
        self.fit = AreaFit(block, *self._data, self._chosen)

    def estimates(self, value: Floats, mse: Callable[[], Floats]) -> Estimates:
        """From the figures on the scale of y."""
        block, fit, fitted = self._block, self.fit, self.fit.degrees > 0
        direct = DIRECT_MEAN.estimate(block, {}).value
        return Estimates(
            np.where(self.exact, direct, value),
            lambda: Errors.of_model(
                np.where(self.exact, 0, mse()),
                np.maximum(fit.degrees, 1.0),
            ),
            lambda: {
                linear.COLLINEAR: fit.collinear & fitted,
                NO_DOMAIN_VARIANCE: (fit.spread[:, None] == 0) & fitted,
                _TOO_FEW: ~fitted,
                _NO_VARIANCE: np.isfinite(direct) & ~self._known & fitted,
            },
            linear.described(block, fit.solution, fit.middle) | {tr("Area variance"): fit.spread},
            lambda: (fit.line[fit.present], fit.residuals[fit.present]),
            self._account,
        )

    def _account(self) -> str:
        """Which covariates were chosen, and what they explain."""
        known = self._block.known
        if self._chosen is None or not known.x_names:
            return ""
        offered = known.x_columns or known.x_names
        names = [f"“{name}”" for name in dict.fromkeys(compress(offered, self._chosen[1:, 0]))]
        count = len(set(offered))
        if not names:
            return tr_count(
                "Of {count:,} auxiliary, BIC chose none.",
                "Of {count:,} auxiliaries, BIC chose none.",
                count,
            )
        bare = AreaFit(self._block, *self._data, (np.arange(len(self._chosen)) == 0)[:, None])
        explained = float(finite(1 - self.fit.spread / bare.spread, 0.0).clip(0, 1)[0])
        return tr_count(
            "Of {count:,} auxiliary, BIC chose {names}, explaining {share:.0%} of the variance "
            "between areas.",
            "Of {count:,} auxiliaries, BIC chose {names}, explaining {share:.0%} of the variance "
            "between areas.",
            count,
            names=listing(names, 20),
            share=explained,
        )


EBLUP_AREA = AreaEblup(
    id="eblup-area",
    label=later("Area-level model (EBLUP)"),
    family="combined",
    formula=later(
        "γ · direct mean + (1 − γ) · X̄′β, with γ = σ²/(σ² + the direct variance), by REML"
    ),
    use=later(
        "When there are many areas, or when all you have is each area's direct estimate and its "
        "variance. It takes any number of auxiliaries."
    ),
    source="Fay and Herriot (1979); Datta and Lahiri (2000)",
    errors=later(
        "The second-order MSE, g1 + g2 + 2 g3, with Student's t on the areas less the terms. "
        "Direct variances worked out from a sample are first smoothed across areas."
    ),
    is_model=True,
    pools_errors=True,
    needs_units=False,
    constants=(
        Constant(
            "scale",
            later("scale"),
            later("Plain; log, for amounts that vary by factors; or arcsine, for proportions."),
            "plain",
            ("plain", "log", "arcsine"),
            numeric=False,
        ),
        Constant(
            "select",
            later("auxiliaries"),
            later("All of the auxiliaries, or only those that earn their place (BIC)."),
            "all",
            ("all", "bic"),
            numeric=False,
        ),
    ),
    common=True,
)
