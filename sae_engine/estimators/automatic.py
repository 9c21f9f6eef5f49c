"""The estimator that suits the data, chosen from the sample alone."""

from dataclasses import dataclass, replace

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.horvitz_thompson import HORVITZ_THOMPSON
from sae_engine.estimators.model_check import fair_direct
from sae_engine.estimators.models.area_average import AreaAverage
from sae_engine.estimators.models.eblup_logit import is_yes_no, logit_estimates
from sae_engine.estimators.models.over_time.eblup_time import suited_estimates
from sae_engine.estimators.models.over_time.suited import suited_fit
from sae_engine.estimators.models.over_time.time_fit import TimeFit
from sae_engine.estimators.models.unit_average import UnitAverage
from sae_engine.estimators.shared.estimator import Constants, Errors, Estimates, Estimator
from sae_engine.estimators.whole import with_whole_corrected
from sae_engine.support import Flags, Floats, later, tr

_ALONE = later("Something happened there, so the figure rests on its own sample alone.")


@dataclass(frozen=True, eq=False, kw_only=True)
class Automatic(Estimator):
    """Unit-level models where the design is ours, and area-level ones where it is the user's."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        return block.memo(self, lambda: _with_events(block))

    def change_model(self, block: Block) -> TimeFit | None:
        return suited_fit(block.series, block.checkpoint) if block.series else None


def _with_events(block: Block) -> Estimates:
    """A domain where something happened stands on its own sample, and leaves the others' fit."""
    if block.grows or not block.happened.any():
        return _suited(block, block.happened)
    direct = fair_direct(block)[1]
    sampled = np.isfinite(direct.value[0])
    alone = block.happened & sampled
    if not alone.any():
        return _suited(block, alone)
    if (alone == sampled).all():
        return direct.but(remarks=lambda: {_ALONE: alone}, alone=alone)
    rest = _suited(block.without(alone), alone)

    def errors() -> Errors:
        own, other = direct.errors, rest.errors
        return Errors.of_model(
            np.where(alone, own.mse, other.mse),
            np.where(alone, own.degrees, other.degrees),
            {text: where & ~alone for text, where in other.remarks.items()},
            lambda: np.where(alone, own.interval_mse, other.interval_mse),
        )

    def remarks() -> dict[str, Flags]:
        return {_ALONE: alone} | {text: where & ~alone for text, where in rest.remarks().items()}

    value = np.where(alone, direct.value, rest.value)
    return rest.but(value=value, errors=errors, remarks=remarks, alone=alone)


def _suited(block: Block, apart: Flags) -> Estimates:
    if block.grows:
        own = HORVITZ_THOMPSON.estimate(block, {})
        account = tr("It kept to Horvitz-Thompson, because models do not suit an adaptive sample.")
        value = np.where((block.direct.count == 0) & (own.value == 0), np.nan, own.value)
        return Estimates(value, lambda: own.errors, account=lambda: account)
    return with_whole_corrected(_with_new_units(_averaged(block), block), block, apart)


def _with_new_units(estimates: Estimates, block: Block) -> Estimates:
    """The size of a new unit that the sample missed is only a guess, which adds to the error.

    With k new units among N, the MSE gains (1 − n/N) k (mean × CV/N)², for the domain's CV of x.
    """
    known, guessed = block.known, block.known.guessed
    if guessed is None or not known.has_sizes or (block.span[1] <= 1).all():
        return estimates

    def errors() -> Errors:
        own = estimates.errors
        added = guessed * (1 - block.direct.count / known.sizes) * estimates.value**2
        return replace(own, mse=own.mse + added, guarded=lambda: own.interval_mse + added)

    return estimates.but(errors=errors)


def _averaged(block: Block) -> Estimates:
    if block.area_level:
        return suited_estimates(block, lambda: AreaAverage(block).estimates())
    linear = UnitAverage(block).estimates()
    if block.known.kinds is None or not block.known.x_names or not is_yes_no(block).any():
        return linear
    return _with_logistic(linear, block)


def _with_logistic(linear: Estimates, block: Block) -> Estimates:
    """The mean of the two models, wherever the logistic one could be fitted."""
    logistic, failed = logit_estimates(block)
    usable = ~failed[:, None] & np.isfinite(logistic.errors.mse)
    gap = np.where(usable, logistic.value - linear.value, 0) / 2

    def errors() -> Errors:
        own = linear.errors
        return replace(
            own, mse=np.where(usable, (own.mse + logistic.errors.mse) / 2, own.mse) + gap**2
        )

    def account() -> str:
        shared = tr("Since y is Yes or No, half the weight goes to a logistic model.")
        return linear.account() if failed[0] else f"{linear.account()} {shared}"

    return linear.but(value=linear.value + gap, errors=errors, account=account)


def anchored(estimates: Estimates, block: Block) -> Estimates:
    """The same estimates, with intervals no shorter than the automatic estimator implies.

    One error for all domains is too small for the large ones. If the automatic estimate a has
    MSE m, an estimate t is off by about m + (t − a)², whatever its own formula says.
    """
    if block.grows:
        return estimates

    def errors() -> Errors:
        own = estimates.errors

        def guarded() -> Floats:
            anchor, least = AUTOMATIC.estimate(block, {}), own.interval_mse
            implied = anchor.errors.mse + (estimates.value - anchor.value) ** 2
            return np.where(implied > least, implied, least)

        return replace(own, guarded=guarded)

    return estimates.but(errors=errors)


AUTOMATIC = Automatic(
    id="auto",
    label=later("Automatic"),
    family="combined",
    formula=later(
        "A weighted average of mixed models, each weighed by how well it fits this sample, and "
        "corrected as far as the sample shows that their total is off"
    ),
    use=later(
        "The one to publish unless you have a reason not to. It finds out from the sample how "
        "closely y follows the auxiliaries, how much the areas differ, and whether large units "
        "vary more."
    ),
    source="Mixed models after Rao and Molina (2015), averaged after Buckland and others (1997)",
    errors=later(
        "The weighted mean of each model's MSE and of its squared departure from the average, with "
        "Student's t on one fewer than the sampled areas."
    ),
    is_model=True,
    corrects_whole=True,
    never_negative=True,
    needs_units=False,
    common=True,
)
