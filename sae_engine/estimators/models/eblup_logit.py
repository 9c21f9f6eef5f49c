"""The logistic mixed model for Yes/No variables."""

from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.eblup_unit import EBLUP_UNIT, NO_DOMAIN_VARIANCE
from sae_engine.estimators.models.kinds import kinds_of
from sae_engine.estimators.models.logit_fit import LogitFit, expit
from sae_engine.estimators.shared.estimator import Constants, Errors, Estimates, Estimator, or_else
from sae_engine.support import Flags, later, tr

_NOT_YES_NO = later("y is not a Yes/No variable, so the linear unit-level model is used.")
_FAILED = later(
    "The logistic model could not be fitted, as when an auxiliary parts Yes from No entirely, so "
    "the linear unit-level model is used."
)


def is_yes_no(block: Block) -> Flags:
    """Whether each sample's y is 0 or 1 throughout."""
    y = block.values(0)
    return ((y == 0) | (y == 1)).all(axis=1)


@dataclass(frozen=True, eq=False, kw_only=True)
class LogitEblup(Estimator):
    """The sampled units keep their y, and the others take expit(x′β̂ + û)."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        def plain() -> Estimates:
            return EBLUP_UNIT.estimate(block, {"mse": "formula"})

        if not is_yes_no(block).any():
            return or_else(plain(), np.array([True]), plain, _NOT_YES_NO)
        found, failed = logit_estimates(block)
        return or_else(found, failed, plain, _FAILED)


def logit_estimates(block: Block) -> tuple[Estimates, Flags]:
    """The estimates, and the replicates in which they must not be used."""
    return block.memo(LogitFit, lambda: _estimates(block))


def _estimates(block: Block) -> tuple[Estimates, Flags]:
    y, terms, tally = (
        block.values(0),
        linear.unit_columns(block)[0][:-1],
        block.tally(block.layout.domains),
    )
    fit, kinds, sizes = LogitFit(block, terms, y.clip(0, 1)), kinds_of(block), block.known.sizes
    everyone = np.empty((1 + len(terms), *block.shape))
    for rows in kinds.batches(len(y)):
        block.checkpoint()
        chance = expit(
            fit.coefficients[:, rows].T @ kinds.terms + fit.effects[rows][:, kinds.domain]
        )
        everyone[:, rows] = [
            kinds.totals(chance),
            *(kinds.totals(chance * (1 - chance) * term) for term in kinds.terms),
        ]
    rest, sampled = sizes - tally.counts, (tally.counts > 0).sum(axis=1, keepdims=True)
    value = (tally.sum(y) + (everyone[0] - tally.sum(fit.fitted)).clip(0, rest)) / sizes

    def errors() -> Errors:
        """Prasad and Rao's terms on the logit scale, plus the unsampled units' own chance."""
        weights = fit.fitted * (1 - fit.fitted)
        own = np.array([tally.sum(weights * term) for term in terms])
        others = (everyone[1:] - own) * (rest > 0)
        unsure = 2 / ((own[0] / (1 + fit.spread[:, None] * own[0])) ** 2).sum(axis=1, keepdims=True)
        spread = np.sqrt(fit.spread[:, None] ** 2 + unsure / 4)
        scale = 1 + spread * own[0]
        products = linear.weighted_products(terms, weights) - linear.weighted_products(
            own, spread / scale
        )
        inverse = linear.solve(np.pad(products, ((0, 1), (0, 1), (0, 0))), fit.used).inverse
        g2 = linear.quadratic(others - others[0] * spread / scale * own, inverse)
        effect = spread / scale + 2 * own[0] / scale**3 * unsure
        mse = (others[0] ** 2 * effect + g2 + np.maximum(others[0], 0)) / sizes**2
        return Errors.of_model(
            np.where(sampled > 1, mse, np.nan),
            np.maximum(sampled - 1.0, 1),
        )

    slopes, centre = fit.coefficients[1:], linear.centre(block)
    model = {tr("Intercept"): fit.coefficients[0] - centre @ slopes}
    model |= {
        tr("Slope on {name}", name=name): slope
        for name, slope in zip(block.known.x_names, slopes, strict=True)
    }
    found = Estimates(
        value,
        errors,
        lambda: {
            NO_DOMAIN_VARIANCE: fit.spread[:, None] < 1e-9,
            linear.COLLINEAR: (~fit.used).sum(axis=0)[:, None] > 0,
        },
        model | {tr("Area variance"): fit.spread},
        lambda: (fit.fitted[0], y[0] - fit.fitted[0]),
    )
    return found, fit.failed | ~is_yes_no(block)


EBLUP_LOGIT = LogitEblup(
    id="eblup-logit",
    label=later("Yes/No model (logistic)"),
    family="combined",
    formula=later(
        "The sampled units' own answers, and p for each other unit, where logit p = x′β + u"
    ),
    use=later(
        "For a Yes/No variable, when the auxiliaries are known for every unit. Its figures and "
        "intervals stay between 0 and 1."
    ),
    source="Jiang and Lahiri (2001); González-Manteiga and others (2007)",
    errors=later(
        "Prasad and Rao's terms on the logit scale, plus the chance of the unsampled units' own "
        "answers. The interval is symmetric on that scale, with Student's t on one fewer than the "
        "sampled areas."
    ),
    is_model=True,
    ignores_weights=True,
    needs_kinds=True,
    for_shares=True,
    pools_errors=True,
    common=True,
)
