"""Regression on the whole sample: synthetic, and with the domain's own residuals added (GREG)."""

from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.group_moments import GroupMoments
from sae_engine.estimators.models import linear
from sae_engine.estimators.shared.error_estimates import (
    MODERATED_METHOD,
    SYNTHETIC_METHOD,
    direct_errors,
    moderated,
    synthetic_errors,
)
from sae_engine.estimators.shared.estimator import Constants, Errors, Estimates, Estimator
from sae_engine.support import Floats, later, lazy, tr
from sae_engine.support.descriptions import composed


class _Regression:
    """Design-weighted least squares with an intercept."""

    def __init__(self, block: Block) -> None:
        self.block = block
        columns, middle = linear.unit_columns(block)
        self.terms = columns[:-1]
        self.fit = linear.solve(linear.weighted_products(columns, block.weights))
        self.model = linear.described(block, self.fit, middle)
        self.residuals = columns[-1] - linear.predict(self.terms, self.fit.coefficients)
        self.value = middle + linear.predict(linear.domain_terms(block), self.fit.coefficients)
        self.collinear = self.fit.collinear
        self.moments = GroupMoments(block, block.layout.domains)

    def plotted(self) -> tuple[Floats, Floats]:
        return self.block.values(0)[0] - self.residuals[0], self.residuals[0]

    @lazy
    def corrected(self) -> Estimates:
        """The fit plus the domain's mean residual; undefined where no unit was sampled."""
        value = self.value + self.moments.mean_of(self.residuals)

        def errors() -> Errors:
            variance = self.moments.variance_of(self.residuals)
            fitted = self.moments.variance_of(self.block.values(0) - self.residuals)
            own = direct_errors(value, variance, self.block, self.moments.covariance(0, 0) + fitted)
            return moderated(own, self.block, self.block.known.x_means[0])

        return Estimates(value, errors)

    @lazy
    def synthetic_errors(self) -> Errors:
        """X̄′ V X̄, with V the linearised covariance of the coefficients; then the pooled bias."""
        block, scores = self.block, self.terms * (self.residuals * self.block.weights)
        influence = [linear.predict(scores, row) for row in self.fit.inverse]
        matrix = np.array(
            [
                [block.covariance(block.layout.whole, a, b)[:, 0] for a in influence]
                for b in influence
            ]
        )
        variance = np.maximum(linear.quadratic(linear.domain_terms(block), matrix), 0)
        return synthetic_errors(self.value, variance, self.corrected)


def _regression(block: Block) -> _Regression:
    return block.memo(_Regression, lambda: _Regression(block))


@dataclass(frozen=True, eq=False, kw_only=True)
class SyntheticRegression(Estimator):
    """X̄_a′ B̂."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        fitted = _regression(block)
        return Estimates(
            fitted.value,
            lambda: fitted.synthetic_errors,
            lambda: {linear.COLLINEAR: fitted.collinear},
            fitted.model,
            fitted.plotted,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Greg(Estimator):
    """X̄_a′ B̂ plus the weighted mean residual, which is 0 in a domain with no sampled unit."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        fitted = _regression(block)
        missed = fitted.moments.count == 0

        def errors() -> Errors:
            own = fitted.corrected.errors
            if not missed.any():
                return own
            borrowed = fitted.synthetic_errors
            return Errors(
                np.where(missed, borrowed.variance, own.variance),
                np.where(missed, borrowed.mse, own.mse),
                np.where(missed, borrowed.degrees, own.degrees),
                own.remarks,
                lambda: np.where(missed, borrowed.mse, own.interval_mse),
            )

        uncorrected = later(
            "With no sampled unit to correct it, this is the regression estimate alone."
        )
        return Estimates(
            np.where(missed, fitted.value, fitted.corrected.value),
            errors,
            lambda: {linear.COLLINEAR: fitted.collinear, uncorrected: missed},
            fitted.model,
            fitted.plotted,
        )


_SOURCE = "Särndal, Swensson and Wretman (1992)"
SYNTHETIC_REGRESSION = SyntheticRegression(
    id="synthetic-regression",
    label=later("Synthetic regression"),
    family="synthetic",
    formula=later("X̄′B, with B from weighted least squares on the whole sample"),
    use=later("When one straight line, in any number of auxiliaries, fits every area."),
    errors=SYNTHETIC_METHOD,
    pools_errors=True,
    is_model=True,
    source=_SOURCE,
    auxiliaries=1,
    common=True,
)
GREG = Greg(
    id="greg",
    label=later("Regression with correction (GREG)"),
    family="combined",
    formula=later("X̄′B + the weighted mean residual of the area's sampled units"),
    use=later(
        "When areas have several sampled units each, and you want the auxiliaries' help with "
        "almost no bias."
    ),
    errors=composed(
        lambda: (
            tr(MODERATED_METHOD)
            + " "
            + tr("With no sampled unit, as for the synthetic regression.")
        )
    ),
    corrected=True,
    is_model=True,
    source=_SOURCE,
    auxiliaries=1,
    common=True,
)
