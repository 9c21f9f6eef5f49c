"""The average of the unit-level models in which larger units may vary more."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.models.averaging import Average, lean_words, possible_range
from sae_engine.estimators.models.eblup_ratio import NO_SIZE
from sae_engine.estimators.models.eblup_unit import TOO_FEW
from sae_engine.estimators.models.sized_fit import SizedFit
from sae_engine.estimators.models.sized_sums import Effects, Products, is_sized, totals_of
from sae_engine.estimators.shared.error_estimates import NO_SPREAD
from sae_engine.estimators.shared.estimator import Errors, Estimates
from sae_engine.estimators.shared.search import LOG_KNOTS, adjusted_ratio
from sae_engine.support import Flags, Floats, finite, later, lazy, tr

_POWERS = (0.0, 1.0, 1.5, 2.0)
_TEMPER = 24.0
"""Far above the 2 of a likelihood, since no member is true and a few units can sway the BIC."""
_ALONE = later(
    "Only one area has sampled units, so nothing shows how far the others differ from it."
)
_OWN_MEAN = later(
    "The auxiliary is 0 throughout the area, so the figure is the mean of its own sample."
)


class Member(NamedTuple):
    """What is kept of one model's fit."""

    power: float
    own_slopes: bool
    predicted: Floats
    mse: Floats
    criterion: Floats
    shrinkage: Floats
    degrees: Floats
    exact: Flags
    fit: SizedFit | None
    """The whole of it, for a block of one."""


def _members(block: Block) -> Iterator[Member]:
    """The plain nested-error model first. With a measure of size, three models for each power."""
    sized = is_sized(block)
    for power in _POWERS if sized else _POWERS[:1]:
        products = Products(block, power)
        for own_slopes in (False, True)[: 1 + sized]:
            block.checkpoint()
            effects = Effects(products, own_slopes)
            scan = effects.pooled(np.exp(LOG_KNOTS) / effects.typical)
            for intercept in (True, False)[: 1 + own_slopes]:
                fit = SizedFit(effects, intercept)
                fit.settle(adjusted_ratio(fit.deviance(*scan)) / effects.typical)
                criterion = fit.criterion + power * fit.sums.log_sizes
                yield Member(
                    power,
                    own_slopes,
                    fit.predicted,
                    fit.mse(),
                    np.where(fit.degrees > 0, criterion, np.inf),
                    fit.shrinkage,
                    fit.degrees,
                    fit.exact,
                    fit if block.shape[0] == 1 else None,
                )


class UnitAverage:
    """The sampled units keep their own y, and the models predict the others."""

    def __init__(self, block: Block) -> None:
        self.block, self.members, self.sums = block, list(_members(block)), totals_of(block)
        low, high = possible_range(block)
        criteria, totals = self._each("criterion"), self._each("predicted")
        criteria[1:, np.isfinite(high[:, 0])] = np.inf  # A share does not grow with size.
        totals.clip(low, np.where(np.isinf(high), np.inf, self.sums.unsampled), out=totals)
        self.average = Average(totals, finite(self._each("mse"), 0.0), criteria, _TEMPER)
        self._sizeless = (block.known.x_means[0] == 0) if self.sums.sized else np.array(False)
        self._domains = (self.sums.counts > 0).sum(axis=1, keepdims=True)

    @lazy
    def own_weight(self) -> Floats:
        """How far each domain's figure follows its own sample."""
        alone = (self._domains == 1) & (self.sums.counts > 0)
        return np.where(alone, 1.0, self.average.of(self._each("shrinkage")))

    def estimates(self) -> Estimates:
        total = self.sums.observed + self.average.value
        value = np.where(self._domains > 0, total / self.block.known.sizes, np.nan)
        if self._sizeless.any():
            own = DIRECT_MEAN.estimate(self.block, {}).value
            value = np.where(self._sizeless, finite(own, 0.0), value)
        sampled = self.block.direct.count > 0
        return Estimates(
            value.clip(*possible_range(self.block)),
            self._errors,
            lambda: {_OWN_MEAN: self._sizeless & sampled, NO_SIZE: self._sizeless & ~sampled},
            residuals=self._residuals,
            account=self._account,
        )

    def _each(self, name: str) -> NDArray[Any]:
        return np.array([getattr(member, name) for member in self.members])

    def _errors(self) -> Errors:
        sums, domains = self.sums, self._domains
        spare = self._each("degrees").min(axis=0)[:, None]
        exact = (self._each("exact").sum(axis=0)[:, None] > 0) & (spare > 0)
        unjudged = (spare < 2) | ((sums.units[:, None] == domains) & (domains < 5))
        stranded = (domains == 1) & (sums.counts == 0)
        mse = np.where(
            unjudged | exact | stranded, np.nan, self.average.mse / self.block.known.sizes**2
        )
        own = np.minimum(self.own_weight * sums.counts - 1, spare)
        degrees = np.maximum(np.maximum(domains - 1, own), 1)
        if self._sizeless.any():
            direct = DIRECT_MEAN.estimate(self.block, {}).errors
            mse = np.where(self._sizeless, direct.mse, mse)
            degrees = np.where(self._sizeless, direct.degrees, degrees)
        remarks = {
            TOO_FEW: unjudged,
            NO_SPREAD: exact,
            _ALONE: stranded,
        }
        return Errors.of_model(np.where(sums.unsampled == 0, 0.0, mse), degrees, remarks)

    def _residuals(self) -> tuple[Floats, Floats]:
        each = [member.fit.residuals(self.block) for member in self.members if member.fit]
        left = self.average.weights[:, 0] @ np.array(each)
        return self.block.values(0)[0] - left, left

    def _account(self) -> str:
        names, sampled = self.block.known.x_names, self.sums.counts[0] > 0
        weight = float(np.median(self.own_weight[0, sampled])) if sampled.any() else 0.0
        weights = self.average.weights[:, 0]
        slopes, power = weights @ self._each("own_slopes"), weights @ self._each("power")
        model = (
            tr("a ratio of its own for each area")
            if slopes > 0.6
            else tr("a level of its own for each area")
        )
        if not weights[1:].any():
            reason = (
                tr("y does not go with a measure of size") if names else tr("there is no auxiliary")
            )
            return lean_words(names, model, reason, weight)
        if power > 0.9:
            model = tr("{model} and large units straying further than small ones", model=model)
        else:
            model = tr("{model} and large units straying about as far as small ones", model=model)
        return lean_words(names, model, tr("such models fit this sample best"), weight)
