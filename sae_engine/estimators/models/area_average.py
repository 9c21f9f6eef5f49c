"""The average of area-level models, on direct estimates that allow for the design.

d_a = X̄_a′β + u_a + sampling error, where Var u_a = σ² X̄_a^g lets large domains differ more.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.group_moments import GroupMoments
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.averaging import Average, lean_words, possible_range
from sae_engine.estimators.models.covariate_choice import chosen_terms
from sae_engine.estimators.models.eblup_spatial import SpatialFits
from sae_engine.estimators.shared.error_estimates import direct_errors, smoothed_variance
from sae_engine.estimators.shared.estimator import Errors, Estimates
from sae_engine.estimators.shared.search import LOG_KNOTS, adjusted_ratio
from sae_engine.support import later, lazy, tr
from sae_engine.support.arrays import Floats, finite, mean_known

_POWERS = (0.0, 1.0, 2.0)
_TOO_FEW = later("There are too few areas to borrow from, so the direct estimates stand.")
_TEMPER = 8.0
_MOST_UNCHOSEN = 5
"""Among more covariates than this, BIC chooses; or, for a share, all their slopes are shrunk."""
_SLOPE_SPREADS = (0.1, 0.3, 0.6, 1.0)
"""How much shrunk slopes explain together, over the deviation of the direct estimates."""
_FLOOR = 0.02
"""Of the overall mean of x: added to each domain's, so that none counts as having no size."""
_NOISE_SCALES = (1.0, 3.0)
"""A variance from a few skewed clusters is more often too small than too large."""


class _Member:
    """One model, fitted to each replicate's domains of finite `noise`.

    A domain's true mean is itself a mean of N units, which puts a floor under its variance. The
    MSE is raised for a domain that strays further from the line than the model expects. A
    `prior` gives each term after the first a precision about 0, terms × replicates.
    """

    def __init__(
        self,
        block: Block,
        direct: Floats,
        noise: Floats,
        terms: Floats,
        spread: Floats,
        prior: Floats | None = None,
    ) -> None:
        self._present = np.isfinite(noise)
        self.terms = np.broadcast_to(terms, (len(terms), *block.shape))
        # Taking out a rough fit keeps the precision of large values.
        rough = (direct.sum(axis=1) / (self.terms[0] * self._present).sum(axis=1))[
            :, None
        ] * self.terms[0]
        columns = np.concatenate([self.terms, (direct - rough)[None]])
        typical = finite(
            np.exp(mean_known(np.where(self._present, np.log(noise / spread), np.nan))), 1.0
        )

        floor = np.zeros(block.shape)
        if not block.variances_given:
            unit = noise * block.direct.count
            typical_unit = mean_known(np.where(self._present, unit / spread, np.nan))[:, None]
            sizes = np.where(block.known.sizes < 1, np.inf, block.known.sizes)
            floor = finite(np.where(self._present, unit, typical_unit * spread) / sizes, 0.0)

        def fitted(variance: Floats) -> tuple[linear.Solution, Floats]:
            block.checkpoint()
            total = variance[:, None] * spread + floor + noise
            products = linear.weighted_products(columns, 1 / total)
            if prior is not None:
                slopes = np.arange(1, len(terms))
                products[slopes, slopes] += prior
            solution = linear.solve(products)
            return solution, np.log(np.where(self._present, total, 1)).sum(
                axis=1
            ) + solution.residual_squares

        scan = [fitted(ratio * typical) for ratio in np.exp(LOG_KNOTS)]
        variance = typical * adjusted_ratio(
            np.array([rest + fit.log_determinant for fit, rest in scan])
        )
        self.solution, deviance = fitted(variance)
        count, used = self._present.sum(axis=1), self.solution.used.sum(axis=0)
        if prior is not None:
            used = np.ones_like(used)
            deviance += self.solution.log_determinant - np.log(prior).sum(axis=0)
        self.degrees = count - used
        self.criterion = np.where(self.degrees > 0, deviance + used * np.log(count), np.inf)
        between = variance[:, None] * spread + floor
        precision = 1 / (between + noise)
        self.shrinkage = between * precision
        self.line = rough + linear.predict(self.terms, self.solution.coefficients)
        self.value = self.line + self.shrinkage * np.where(self._present, direct - self.line, 0)
        rest, information = (
            1 - self.shrinkage,
            ((spread * precision) ** 2).sum(axis=1, keepdims=True),
        )
        g3 = 2 * (rest * spread) ** 2 * precision / information
        self.mse = (
            between * rest + rest**2 * linear.quadratic(self.terms, self.solution.inverse) + 2 * g3
        )
        strayed = np.where(self._present, (direct - self.line) ** 2 * precision, 1.0)
        self.mse = self.mse * np.maximum((strayed + 2) / 3, 1)


class _Neighbourly:
    """The spatial model as a member. It counts only in a sample that it fits best of all."""

    def __init__(
        self, block: Block, direct: Floats, noise: Floats, others: Sequence[_Member]
    ) -> None:
        key = (SpatialFits, True) if block.variances_given else _Neighbourly
        fits, plain = block.memo(key, lambda: SpatialFits(block, direct, noise)), others[0]
        least = np.min([member.criterion for member in others], axis=0)
        self.criterion, self.degrees = np.full(len(least), np.inf), plain.degrees
        self.value, self.line, self.mse = plain.value.copy(), plain.line, plain.mse.copy()
        self.shrinkage = plain.shrinkage
        for row, fit in fits.fits.items():
            own = noise[row, fits.present[row]]
            criterion = fit.deviance + np.log(own).sum() + (len(fits.terms) + 1) * np.log(len(own))
            if criterion < least[row]:
                self.criterion[row], self.value[row], self.mse[row] = (
                    criterion,
                    fits.value[row],
                    fit.mse,
                )


class AreaAverage:
    """Where no model can be fitted, the direct estimates stand."""

    def __init__(self, block: Block) -> None:
        self.block, known = block, block.known
        self.direct, noise = steadied_direct(block)
        value = np.broadcast_to(self.direct.value, block.shape)
        self._exact = np.isfinite(value) & (noise == 0)
        self._present = np.isfinite(value + noise) & ~self._exact
        direct, noise = np.where(self._present, value, 0), np.where(self._present, noise, np.inf)
        plain, even = linear.domain_terms(block), np.ones(block.shape[1])
        self._columns = dict.fromkeys(known.x_columns or known.x_names)
        many = len(self._columns) > _MOST_UNCHOSEN
        shrunk = many and not block.variances_given and np.isfinite(possible_range(block)[1]).any()
        if many and not shrunk:
            chosen = chosen_terms(block, direct, noise, self._present)
            plain = plain * chosen[:, :, None]
            self._columns = dict.fromkeys(compress(known.x_columns or known.x_names, chosen[1:, 0]))
        shapes: list[tuple[Floats, ...]] = [(plain, even)]
        if shrunk:
            scatter = np.where(self._present, direct, np.nan)
            variance = mean_known((scatter - mean_known(scatter)[:, None]) ** 2)
            prior = plain[1:].var(axis=2) * (len(plain) - 1) / variance
            prior = np.where(np.isfinite(prior) & (prior > 0), prior, 1.0)
            shapes = [(plain, even, prior / spread**2) for spread in _SLOPE_SPREADS]
        elif (
            known.has_sizes
            and not block.ratios
            and np.ptp(known.x_means[0]) > 0.2 * known.x_means[0].max()
        ):
            level = known.x_means[0] / known.x_means[0].mean()
            spread = np.maximum(level, level[level > 0].min())
            through_zero = np.concatenate([level * plain[:1], plain[2:]])
            shapes += [(plain, spread**g) for g in _POWERS[1:]]
            shapes += [(through_zero, spread**g) for g in _POWERS]
        scales = _NOISE_SCALES[: 1 if block.variances_given or shrunk else None]
        plain_members = [
            _Member(block, direct, noise * scale, *shape) for scale in scales for shape in shapes
        ]
        self.members: list[_Member | _Neighbourly] = [*plain_members]
        if known.neighbours is not None:
            self.members.append(_Neighbourly(block, direct, noise, plain_members))
        values = finite(np.array([member.value for member in self.members]), 0.0).clip(
            *possible_range(block)
        )
        mses = finite(np.array([member.mse for member in self.members]), 0.0)
        self.average = Average(
            values,
            mses,
            np.array([member.criterion for member in self.members]),
            2.0 if shrunk else _TEMPER,
        )
        self._kept = self._exact | (self.members[0].degrees < 2)[:, None]

    def estimates(self) -> Estimates:
        few = (self.members[0].degrees < 2)[:, None]
        return Estimates(
            np.where(
                self._kept,
                np.clip(self.direct.value, *possible_range(self.block)),
                self.average.value,
            ),
            self._errors,
            lambda: {_TOO_FEW: few & (self.block.shape[1] > 1)},
            residuals=self._residuals,
            account=self._account,
        )

    @lazy
    def own_weight(self) -> Floats:
        """How far each domain's figure follows its own sample."""
        return np.where(
            self._kept,
            1.0,
            self.average.of(np.array([member.shrinkage for member in self.members])),
        )

    def _errors(self) -> Errors:
        own = self.direct.errors
        mse = np.where(self._kept, own.mse, self.average.mse)
        degrees = self.members[0].degrees[:, None]
        if not self.block.variances_given:
            draws = self.block.draws(self.block.layout.domains)
            of_variances = np.maximum((draws - 1).clip(min=0).sum(axis=1, keepdims=True), 1)
            degrees = np.maximum(1 / (1 / degrees + 1 / of_variances), 1)
        degrees = np.where(self._kept, own.degrees, degrees)
        return Errors.of_model(mse, degrees)

    def _residuals(self) -> tuple[Floats, Floats]:
        line = self.average.of(np.array([member.line for member in self.members]))
        return line[self._present], (self.direct.value - line)[self._present]

    def _account(self) -> str:
        if self._kept.all():
            return tr(
                "It kept to the direct estimates, because there are too few areas to borrow from."
            )
        given = self.block.variances_given
        reason = (
            tr("the table has only areas")
            if given
            else tr("only those allow for how the sample was drawn")
        )
        weight = float(np.median(self.own_weight[self._present]))
        words = lean_words(
            [*self._columns], tr("a model of the areas' direct estimates"), reason, weight
        )
        if self.block.known.neighbours is None:
            return words
        if share := self.average.weights[-1, 0]:
            spatial = tr(
                "Neighbours are alike, so a spatial model weighs {share:.0%}.", share=share
            )
        else:
            spatial = tr("Borrowing from neighbours did not fit the sample better.")
        return f"{words} {spatial}"


def steadied_direct(block: Block) -> tuple[Estimates, Floats]:
    """Direct estimates, and their variances: as given, or smoothed across domains.

    With auxiliaries, each sample takes the regression or the ratio form, whichever is the surer.
    A share's variances are pooled: a domain that happens to see few cases has a small one of its
    own, and would weigh too much.
    """
    direct, known = DIRECT_MEAN.estimate(block, {}), block.known
    if block.variances_given:
        return direct, direct.errors.mse
    level, moments = np.ones(1), GroupMoments(block, block.layout.domains)
    if set(known.x_columns or known.x_names) - set(known.of_areas) and not block.ratios:
        value, variance = _by_regression(block, moments)
        if known.has_sizes:
            level = known.x_means[0] + _FLOOR * known.x_means[0].mean()
            other, its_variance = _by_ratio(block, moments, level)
            gain = finite(np.log(its_variance / variance), 0.0).clip(-20, 20).sum(axis=1)
            surer = (gain < 0)[:, None]
            value, variance = np.where(surer, other, value), np.where(surer, its_variance, variance)
        errors = direct_errors(value, variance, block, moments.covariance(0, 0))
        direct = Estimates(value, lambda: errors)
    noise = smoothed_variance(direct.errors.variance, block, level)
    if (share := np.isfinite(possible_range(block)[1])).any():
        pooled = smoothed_variance(direct.errors.variance, block, np.ones(1), own=False)
        noise = np.where(share, pooled, noise)
    return direct, noise


def _by_regression(block: Block, moments: GroupMoments) -> tuple[Floats, Floats]:
    """ȳ_a + b′(X̄_a − x̄_a), with b the slopes within domains; and its variance."""
    targets, tally = block.known.x_means, block.tally(block.layout.domains)
    variables = [*range(1, len(targets) + 1), 0]
    within = np.array(
        [block.values(k) - tally.at_units(finite(moments.mean(k), 0.0)) for k in variables]
    )
    slopes = linear.solve(linear.weighted_products(within, block.weights)).coefficients
    gaps = np.array([target - moments.mean(k) for k, target in enumerate(targets, 1)])
    variance = moments.variance_of(within[-1] - linear.predict(within[:-1], slopes))
    return moments.mean(0) + linear.predict(gaps, slopes), variance


def _by_ratio(block: Block, moments: GroupMoments, level: Floats) -> tuple[Floats, Floats]:
    """ȳ_a + R_a (X̄_a − x̄_a) and its variance. R_a leans on the overall ratio where x̄_a is small."""
    target, whole = block.known.x_means[0], GroupMoments(block, block.layout.whole)
    lift, sampled = level - target + target / 2, moments.mean(1)
    ratio = (moments.mean(0) + lift * finite(whole.mean(0) / whole.mean(1), 0.0)) / (sampled + lift)
    left = block.values(0) - block.tally(block.layout.domains).at_units(ratio) * block.values(1)
    variance = moments.variance_of(left) * ((target + lift) / (sampled + lift)) ** 2
    return moments.mean(0) + ratio * (target - sampled), variance
