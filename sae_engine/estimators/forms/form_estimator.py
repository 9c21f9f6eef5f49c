"""A form, made into a direct or a synthetic estimator."""

from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from sae_engine.core.population import DomainFacts
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.moments import Moments, TrueMoments
from sae_engine.designs.simple import Design
from sae_engine.estimators.forms import tuning
from sae_engine.estimators.forms.catalogue import FORMS, Form
from sae_engine.estimators.forms.derivatives import Formula, gradient
from sae_engine.estimators.forms.first_order import first_order, linear_variance
from sae_engine.estimators.shared.error_estimates import (
    DIRECT_METHOD,
    MODERATED_METHOD,
    SYNTHETIC_METHOD,
    direct_errors,
    moderated,
    synthetic_errors,
)
from sae_engine.estimators.shared.estimator import (
    ESTIMATED,
    OPTIMAL,
    Constants,
    Errors,
    Estimates,
    Estimator,
    Family,
)
from sae_engine.estimators.shared.theory import Theory
from sae_engine.support import Flags, Floats, finite, later, tr
from sae_engine.support.descriptions import composed

_BIASED_IN_A_CENSUS = later(
    "It stays biased even in a census, because its correction is not 1 when x̄ equals X̄. Any "
    "gain that it shows is shrinkage; do not publish it."
)
_NEGATIVE = later(
    "The design's unbiased variance estimate was negative, so the linearised one is used."
)


def set_to(constants: Constants, word: str) -> list[str]:
    """The constants that are set to a word."""
    return [name for name, value in constants.items() if isinstance(value, str) and value == word]


@dataclass(frozen=True, eq=False, kw_only=True)
class FormEstimator(Estimator):
    """ȳ · g(x̄), on the domain's own means (direct) or on the whole sample's (synthetic)."""

    form: Form

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        if all(np.ndim(value) == 0 for value in constants.values()):
            return block.memo((self, *constants.items()), lambda: self._estimate(block, constants))
        return self._estimate(block, constants)

    def settle(self, design: Design, constants: Constants) -> Constants:
        return self._from_population(design, constants, OPTIMAL)

    def theory(self, design: Design, constants: Constants) -> Theory:
        """With an estimated constant, only a direct estimator's first-order MSE still holds."""
        theory = self.limiting_theory(design, constants)
        if not set_to(constants, ESTIMATED):
            return theory
        if self.family == "synthetic" or not self.form.consistent:
            return Theory(lasting_bias=theory.lasting_bias)
        return Theory(mse=theory.mse, lasting_bias=theory.lasting_bias)

    def limiting_theory(self, design: Design, constants: Constants) -> Theory:
        """Theory with each estimated constant held at the value that it estimates."""
        constants = self._from_population(design, constants, ESTIMATED)
        theory = self.raw_theory(design, constants)
        mse = finite(np.where(theory.mse >= 0, theory.mse, np.nan))
        theory = replace(theory, bias=finite(theory.bias), mse=mse)
        if self.family == "direct" or not self.form.assumed:
            return theory
        moments, truth = design.synthetic, design.population.truth
        g, at = self._true_g(design, constants), self._x_means(moments)
        if self.form.assumed == "relevelled":
            assumed = linear_variance(moments, truth / moments.mean(0), gradient(g, at))
        else:
            assumed = linear_variance(moments, g(at), gradient(g, at))
            assumed = assumed * (truth / (moments.mean(0) * g(at))) ** 2
        return replace(theory, assumed_mse=np.maximum(finite(assumed), 0))

    def raw_theory(self, design: Design, constants: Constants) -> Theory:
        """The first-order formula as it comes, for searches and curves. Constants are numbers."""
        g, truth = self._true_g(design, constants), design.population.truth
        return first_order(g, self.auxiliaries, self._true_moments(design), truth)

    def _estimate(self, block: Block, given: Constants) -> Estimates:
        moments = block.direct if self.family == "direct" else block.synthetic
        constants = dict(given)
        for name in set_to(given, ESTIMATED):
            if name == "rho":
                constants[name] = block.correlation
            else:
                constants[name] = tuning.from_powers(name, given, lambda k: _power(moments, k))
        g, at = self._g(constants, moments, block.targets, block.known), self._x_means(moments)
        value = moments.mean(0) * g(at) if at else moments.mean(0)

        def errors() -> Errors:
            level = g(at)
            variance = np.maximum(linear_variance(moments, level, gradient(g, at)), 0)
            remarks: dict[str, Flags] = {}
            if self.form.is_ratio and (unbiased := moments.ratio_variance()) is not None:
                variance = np.where(unbiased >= 0, unbiased * block.targets[0] ** 2, variance)
                remarks[_NEGATIVE] = unbiased < 0
            if self.family == "direct":
                largest = level**2 * moments.covariance(0, 0)
                own = direct_errors(value, variance, block, largest, remarks)
                return moderated(own, block, block.known.x_means[0]) if at else own
            if self.form.consistent:
                direct = FORM_ESTIMATORS[f"direct-{self.form.name}"].estimate(block, given)
            else:
                direct = DIRECT_MEAN.estimate(block, {})
            return synthetic_errors(value, variance, direct, remarks)

        return Estimates(value, errors)

    def _from_population(self, design: Design, given: Constants, word: str) -> Constants:
        """Work out the constants that are set to `word` from the whole population.

        The synthetic log's optimal β is also multiplied by Ȳ_a/Ȳ, as in Bhushan and others.
        """
        moments, constants, names = self._true_moments(design), dict(given), set_to(given, word)
        truth = design.population.truth

        def power(auxiliary: int) -> Floats:
            if word == ESTIMATED:
                return _power(moments, auxiliary)
            relevelled = self.family == "synthetic" and self.form.assumed == "relevelled"
            scale = truth / moments.mean(0) if relevelled else 1.0
            return finite(tuning.best_power(moments, auxiliary) * scale, -1.0)

        def theory(name: str, value: Any) -> Theory:
            trial = self._from_population(design, {**constants, name: value}, ESTIMATED)
            return self.raw_theory(design, trial)

        for name in names:
            if name == "rho":
                constants[name] = design.correlation
            elif name == self.form.searched:
                constants[name] = tuning.best_alpha(
                    lambda alpha: theory("alpha", alpha), len(truth), design.checkpoint
                )
            else:
                constants[name] = tuning.from_powers(name, given, power)
        if word == OPTIMAL and self.auxiliaries == 2 and "weight" in names:
            constants["weight"] = tuning.best_weight(lambda weight: theory("weight", weight))
        return constants

    def _true_moments(self, design: Design) -> TrueMoments:
        return design.direct if self.family == "direct" else design.synthetic

    def _true_g(self, design: Design, constants: Constants) -> Formula:
        known = design.layout.known
        return self._g(constants, self._true_moments(design), list(known.x_means), known)

    def _x_means(self, moments: Moments) -> list[Floats]:
        return [moments.mean(1 + k) for k in range(self.auxiliaries)]

    def _g(
        self, constants: Constants, moments: Moments, targets: list[Floats], known: DomainFacts
    ) -> Formula:
        context = SimpleNamespace(
            **constants,
            **dict(zip(("target", "target2"), targets, strict=False)),
            count=moments.count,
            size=moments.size,
            median=known.x_median,
            deviation=known.x_deviation,
        )
        return lambda means: self.form.g(*means, context)


def _power(moments: Moments, auxiliary: int) -> Floats:
    """The estimated β: the ratio's −1 where too few units, or no spread in x, leave it unknown."""
    beta = finite(tuning.best_power(moments, auxiliary), -1.0)
    return np.where(moments.count >= tuning.FEWEST_FOR_A_SLOPE - 1e-9, beta, -1.0)


_ERRORS = {"direct": MODERATED_METHOD, "synthetic": SYNTHETIC_METHOD}
_BASIS = {
    "direct": later(
        "It uses only the area's own sampled units, so it is fair but can be unsteady."
    ),
    "synthetic": later(
        "It borrows the whole sample, so it is steady, but biased for an area that differs from "
        "the rest."
    ),
}

_LABELS = {"direct": later("Direct {form}"), "synthetic": later("Synthetic {form}")}


def _in_family(form: Form, family: Family) -> FormEstimator:
    return FormEstimator(
        id=f"{family}-{form.name}",
        label=composed(lambda: tr(_LABELS[family], form=form.label)),
        family=family,
        formula=form.formula,
        use=composed(lambda: f"{form.use} {tr(_BASIS[family])}"),
        source=form.source,
        errors=_ERRORS[family] if form.auxiliaries or family == "synthetic" else DIRECT_METHOD,
        constants=form.constants,
        auxiliaries=form.auxiliaries,
        warning="" if form.consistent else _BIASED_IN_A_CENSUS,
        common=form.common,
        needs_frame=form.needs_frame,
        needs_units=family != "direct" or form.auxiliaries > 0,
        needs_positive_x=form.needs_positive_x,
        curve=form.searched,
        pools_errors=family == "synthetic",
        form=form,
    )


FORM_ESTIMATORS = {
    f"{family}-{form.name}": _in_family(form, family)
    for family in ("direct", "synthetic")
    for form in FORMS
}


DIRECT_MEAN, SYNTHETIC_MEAN = FORM_ESTIMATORS["direct-mean"], FORM_ESTIMATORS["synthetic-mean"]
"""The yardsticks."""


DIRECT_RATIO = FORM_ESTIMATORS["direct-ratio"]
