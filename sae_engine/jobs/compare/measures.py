"""The measures of a comparison, named as in the literature."""

from dataclasses import dataclass

import numpy as np

from sae_engine.core.study import OWN_FAMILY, Reading
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN, SYNTHETIC_MEAN
from sae_engine.estimators.plan import Plan
from sae_engine.jobs.compare import simulation as sums
from sae_engine.jobs.compare.cases import Case
from sae_engine.support.arrays import Flags, Floats, Ints, finite, mean_known

MEETS, NOISY, BIASED, OFTEN_UNDEFINED, UNJUDGED = range(5)
"""Verdicts of the acceptance rule."""
LEAST_DEFINED = 0.95


@dataclass(frozen=True, eq=False)
class Measures:
    """Estimators × domains, for means, over the defined replicates; NaN where there is no value.

    Without a simulation, `arb`, `srse` and `pre` come from the theory and the rest is NaN.
    """

    defined: Floats
    bias: Floats
    mse: Floats
    mse_se: Floats
    judged_mse: Floats
    """The simulated MSE, or the theory's if there was no simulation."""
    arb: Floats
    srse: Floats
    pre: Floats
    coverage: Floats
    with_interval: Floats
    """The share of samples that gave an interval; `coverage` is over those."""
    error_ratio: Floats
    """The root of the mean estimated MSE, over the true one."""
    width: Floats
    """The mean length of the interval, as a percentage of the true value."""
    published: Floats
    """The share of samples in which Estimate would flag the figure “publish”."""
    published_coverage: Floats
    published_wrong: Floats
    """With `published_coverage`: of those, the shares that cover, and that miss by a third."""
    verdict: Ints

    def among_published(self, name: str) -> Floats:
        """One of those two shares for each estimator, over all its published figures."""
        return mean_known(finite(getattr(self, name), 0.0) * self.published) / mean_known(
            self.published
        )

    @property
    def meets(self) -> Flags:
        return self.verdict == MEETS


def measure(case: Case, truth: Floats, reading: Reading) -> Measures:
    """Turn a case's running sums into measures."""
    blank = np.full(case.theory.mse.shape, np.nan)
    defined = bias = mse = mse_se = coverage = with_interval = error_ratio = width = blank
    bias_se = published = published_coverage = published_wrong = blank
    judged_bias, judged_mse = case.theory.bias, case.theory.mse
    if case.totals is not None:
        total = case.totals.sums
        count = total[sums.DEFINED]
        defined = count / case.totals.replicates
        judged_bias = bias = finite(total[sums.ERRORS] / count)
        judged_mse = mse = finite(total[sums.SQUARES] / count)
        bias_se = np.sqrt(np.maximum(mse - bias**2, 0) / count)
        mse_se = finite(np.sqrt(np.maximum(total[sums.FOURTHS] / count - mse**2, 0) / (count - 1)))
        if len(total) > sums.INTERVALS:
            intervals = total[sums.INTERVALS]
            with_interval = intervals / case.totals.replicates
            published = total[sums.PUBLISHED] / case.totals.replicates
            published_coverage = total[sums.PUBLISHED_COVERED] / total[sums.PUBLISHED]
            published_wrong = total[sums.PUBLISHED_WRONG] / total[sums.PUBLISHED]
            coverage = total[sums.COVERED] / intervals
            error_ratio = finite(np.sqrt(total[sums.ESTIMATED_MSE] / intervals / mse))
            width = finite(100 * total[sums.WIDTHS] / intervals / abs(truth))
    level = truth + judged_bias if reading.srse_over_estimate else truth
    arb, srse = (
        finite(100 * abs(judged_bias / truth)),
        finite(100 * np.sqrt(judged_mse) / abs(level)),
    )
    too_noisy, too_biased = srse > reading.srse_limit, arb > reading.arb_limit
    # Where both limits are broken, bias gets the blame unless a larger sample would remove it.
    curable = np.array([[_bias_fades(plan)] for plan in case.plans]) | (abs(bias) < 3 * bias_se)
    verdict = np.select(
        [defined < LEAST_DEFINED, np.isnan(srse), too_biased & ~(curable & too_noisy), too_noisy],
        [OFTEN_UNDEFINED, UNJUDGED, BIASED, NOISY],
        MEETS,
    )
    # An MSE that is only rounding error would give an efficiency of 10³⁰.
    real = np.where(judged_mse > (1e-13 * truth) ** 2, judged_mse, np.nan)
    pre = finite(100 * _baseline(case, judged_mse, reading) / real)
    return Measures(
        defined,
        bias,
        mse,
        mse_se,
        judged_mse,
        arb,
        srse,
        pre,
        coverage,
        with_interval,
        error_ratio,
        width,
        published,
        published_coverage,
        published_wrong,
        verdict,
    )


def _bias_fades(plan: Plan) -> bool:
    return plan.spec.estimator.family == "direct" and not plan.spec.estimator.warning


def _baseline(case: Case, mse: Floats, reading: Reading) -> Floats:
    place = {plan.spec.text: index for index, plan in enumerate(case.plans)}
    if reading.baseline == OWN_FAMILY:
        families = [plan.spec.estimator.family for plan in case.plans]
        means = [
            SYNTHETIC_MEAN.id if family == "synthetic" else DIRECT_MEAN.id for family in families
        ]
        return mse[[place[name] for name in means]]
    if reading.baseline:
        return mse[place[reading.baseline]]
    if case.reference_mse is not None:
        return case.reference_mse
    return mse[place[DIRECT_MEAN.id]] if DIRECT_MEAN.id in place else np.array(np.nan)
