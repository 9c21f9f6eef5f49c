"""The empirical best predictor of a mean, a share below a line or a poverty gap, on ln(y + c)."""

from dataclasses import dataclass

import numpy as np

from sae_engine.core.study import Indicator
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.eblup_unit import NO_DOMAIN_VARIANCE
from sae_engine.estimators.models.kinds import Kinds, kinds_of
from sae_engine.estimators.models.nested_fit import NestedFit, statistics
from sae_engine.estimators.shared.estimator import (
    ESTIMATED,
    Constant,
    Constants,
    Errors,
    Estimates,
    Estimator,
    or_else,
)
from sae_engine.support import Floats, finite, later, tr
from sae_engine.support.descriptions import composed

BOOTSTRAP_SAMPLES, _IN_A_SIMULATION = 800, 100
_BINS = 24
_USUAL = "as-set"
"""As the study has it."""
_FAILED = later(
    "The model on logarithms could not be fitted: y plus the shift must be above 0, in several "
    "areas. The direct estimate is used."
)


def expected(
    indicator: Indicator, shift: Floats, mean: Floats, variance: Floats, power: int = 1
) -> Floats:
    """A unit's expected part in an indicator, or its square's, if ln(y + shift) is normal."""
    from scipy.special import ndtr

    deviation, line = np.sqrt(variance), indicator.line + shift
    cut = (np.log(np.maximum(line, 1e-300)) - mean) / deviation
    if indicator.kind == "head-count":
        return ndtr(cut)

    def moment(order: int) -> Floats:
        whole = np.exp(order * mean + order**2 * variance / 2)
        return whole if indicator.kind == "mean" else whole * ndtr(cut - order * deviation)

    if indicator.kind == "mean":
        return moment(1) - shift if power == 1 else moment(2) - 2 * shift * moment(1) + shift**2
    if power == 1:
        return (line * ndtr(cut) - moment(1)) / indicator.line
    return (line**2 * ndtr(cut) - 2 * line * moment(1) + moment(2)) / indicator.line**2


class _Predictor:
    """The sampled units keep their y. The others take their expectation, given the sample."""

    def __init__(self, block: Block, shift: Floats | str) -> None:
        self._indicator, amounts = block.layout.amounts or (Indicator(), block.layout.values[0])
        amounts, self._block, self._kinds = amounts.take(block.units), block, kinds_of(block)
        least = amounts.min(axis=1, keepdims=True)
        if isinstance(shift, str):
            shift = np.where(least > 0, 0.0, abs(amounts).mean(axis=1, keepdims=True) / 10 - least)
        self.shift = np.broadcast_to(shift, least.shape)
        logs = finite(np.log(amounts + self.shift), 0.0)
        self.middle, terms = logs.mean(axis=1, keepdims=True), linear.unit_columns(block)[0][:-1]
        columns = np.concatenate([terms, (logs - self.middle)[None]])
        self.fit = fit = NestedFit(*statistics(block, columns), block.checkpoint)
        self.failed = (least + self.shift <= 0)[:, 0] | ~fit.separable | fit.exact
        level, variance = _given_sample(fit, self.middle)
        tally, kinds, beta = (
            block.tally(block.layout.domains),
            self._kinds,
            fit.solution.coefficients,
        )
        self.fitted = linear.predict(terms, beta) + tally.at_units(level)
        self.residuals = logs - self.fitted
        totals = tally.sum(
            block.values(0)
            - expected(self._indicator, self.shift, self.fitted, tally.at_units(variance))
        )
        for rows in kinds.batches(len(logs)):
            block.checkpoint()
            mean = beta[:, rows].T @ kinds.terms + level[rows][:, kinds.domain]
            totals[rows] += kinds.totals(
                expected(self._indicator, self.shift[rows], mean, variance[rows][:, kinds.domain])
            )
        self.value = totals / block.known.sizes

    def errors(self) -> Errors:
        rng, mse = np.random.default_rng(self._block.seed), np.full(self._block.shape, np.nan)
        for row in np.flatnonzero(~self.failed).tolist():
            mse[row] = self._bootstrap(row, rng)
        return Errors.of_model(mse, np.maximum(self.fit.sampled[:, None] - 1.0, 1))

    def _bootstrap(self, row: int, rng: np.random.Generator) -> Floats:
        """A parametric bootstrap that draws the sample's sufficient statistics, and no units.

        Given its effect, a domain's unsampled total has a known mean and variance.
        """
        fit, sizes = self.fit, self._block.known.sizes
        draws = BOOTSTRAP_SAMPLES if self._block.shape[0] == 1 else _IN_A_SIMULATION
        counts, unit, beta = (
            fit.counts[row],
            fit.unit_variance[row],
            fit.solution.coefficients[:, row],
        )
        effects = rng.normal(size=(draws, len(counts))) * np.sqrt(unit * fit.ratio[row])
        means, within = (
            np.repeat(fit.means[:, row, None], draws, axis=1),
            np.repeat(fit.within[:, :, row, None], draws, axis=2),
        )
        means[-1] = effects + rng.normal(size=effects.shape) * np.sqrt(unit / np.maximum(counts, 1))
        values, axes = np.linalg.eigh(fit.within[:-1, :-1, row])
        spanned = values > 1e-12 * values.max()
        along = rng.normal(size=(spanned.sum(), draws)) * np.sqrt(unit)
        within[:-1, -1] = within[-1, :-1] = axes[:, spanned] * np.sqrt(values[spanned]) @ along
        spare = max(counts.sum() - fit.sampled[row] - spanned.sum(), 1e-9)
        within[-1, -1] = (along**2).sum(axis=0) + unit * rng.chisquare(spare, draws)
        again = NestedFit(np.tile(counts, (draws, 1)), means, within, self._block.checkpoint)
        level, variance = _given_sample(again, self.middle[row])
        terms, shares = _binned(self._kinds, beta, len(counts))
        line, shift, rest = np.tensordot(beta, terms, 1), self.shift[row], sizes - counts
        squares = np.zeros(len(counts))
        for some in np.array_split(np.arange(draws), min(draws * line.size // 2**20 + 1, draws)):
            self._block.checkpoint()
            self._block.progress(some[0] / draws)
            true_mean = line + (self.middle[row] + effects[some])[:, :, None]
            truth = expected(self._indicator, shift, true_mean, unit)
            own = expected(self._indicator, shift, true_mean, unit, 2) - truth**2
            mean = (
                line
                + np.tensordot(again.solution.coefficients[:, some].T, terms, 1)
                + level[some, :, None]
            )
            missed = expected(self._indicator, shift, mean, variance[some, :, None]) - truth
            squares += (
                (rest * (missed * shares).sum(axis=2)) ** 2 + rest * (own * shares).sum(axis=2)
            ).sum(axis=0)
        return squares / draws / sizes**2


def _given_sample(fit: NestedFit, middle: Floats) -> tuple[Floats, Floats]:
    """Each domain's level, and the variance of an unsampled unit about it."""
    unsure = fit.ratio[:, None] * (1 - fit.shrinkage)
    return middle + fit.shrinkage * fit.gap, fit.unit_variance[:, None] * (1 + unsure)


def _binned(kinds: Kinds, beta: Floats, domains: int) -> tuple[Floats, Floats]:
    """Each domain's units in a few bins of x′β: their mean terms, and their shares."""
    line = beta @ kinds.terms
    bins = _BINS if np.ptp(line) > 0 else 1
    keys = kinds.domain * bins + finite(
        (line - line.min()) / np.ptp(line) * (bins - 1e-9), 0.0
    ).astype(int)
    sums = np.array(
        [np.bincount(keys, term * kinds.counts, domains * bins) for term in kinds.terms]
    )
    sums = sums.reshape(len(sums), domains, bins)
    return finite(sums / sums[0], 0.0), sums[0] / sums[0].sum(axis=1, keepdims=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class Ebp(Estimator):
    """Its `indicator` and `line` hold for the estimators beside it too."""

    def indicator(self, constants: Constants) -> Indicator | None:
        indicator, line = (constants.get(name, _USUAL) for name in ("indicator", "line"))
        if indicator == line == _USUAL:
            return None
        line = 0.0 if indicator == "mean" else -np.inf if line == _USUAL else line
        return Indicator("head-count" if indicator == _USUAL else indicator, line)

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        found = _Predictor(block, constants["shift"])
        fit = found.fit
        estimates = Estimates(
            found.value,
            found.errors,
            lambda: {
                linear.COLLINEAR: fit.solution.collinear,
                NO_DOMAIN_VARIANCE: fit.ratio[:, None] == 0,
            },
            linear.described(block, fit.solution, found.middle)
            | {
                tr("Area variance"): fit.ratio * fit.unit_variance,
                tr("Unit variance"): fit.unit_variance,
                tr("Shift"): found.shift[:, 0],
            },
            lambda: (found.fitted[0], found.residuals[0]),
        )
        return or_else(estimates, found.failed, lambda: DIRECT_MEAN.estimate(block, {}), _FAILED)


EBP = Ebp(
    id="ebp",
    label=later("Income and poverty model (EBP)"),
    family="combined",
    formula=later(
        "The sampled units' own y, and the others' expectation if ln(y + c) = x′β + u + e"
    ),
    use=later(
        "For incomes, spending and other skewed amounts: their mean, the share below a line, or "
        "the poverty gap. The estimators beside it then give the same measure."
    ),
    source="Molina and Rao (2010)",
    errors=composed(
        lambda: tr(
            "A parametric bootstrap of {samples}, with Student's t on one fewer than the sampled "
            "areas.",
            samples=BOOTSTRAP_SAMPLES,
        )
    ),
    constants=(
        Constant(
            "indicator",
            later("measure"),
            later("The mean, the share below the line, or the shortfall from it."),
            _USUAL,
            (_USUAL, "mean", "head-count", "poverty-gap"),
            numeric=False,
        ),
        Constant(
            "line",
            later("line"),
            later("For the head count and the poverty gap."),
            _USUAL,
            (_USUAL,),
            positive=True,
            by_domain=False,
        ),
        Constant(
            "shift",
            "c",
            later("Added to y before its logarithm. Estimated: 0 if every y is positive."),
            ESTIMATED,
            (ESTIMATED,),
            by_domain=False,
        ),
    ),
    is_model=True,
    is_random=True,
    pools_errors=True,
    ignores_weights=True,
    needs_kinds=True,
    common=True,
)
