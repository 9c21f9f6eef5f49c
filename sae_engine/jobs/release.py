"""One estimator's figures, flagged for release, with a remark wherever one is owed."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.study import Release
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.error_estimates import half_width
from sae_engine.estimators.shared.estimator import Estimates
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.support.arrays import Flags, Floats, Ints, finite

FLAGS = ("publish", "caution", "withhold")
PUBLISH, CAUTION, WITHHOLD = range(3)
SHAKY = "The CV may be far too low: go by the interval."
_FEW_UNITS = 3


@dataclass(frozen=True, eq=False)
class Figures:
    """One estimator's results, by domain."""

    plan: Plan
    estimates: Estimates
    mean: Floats
    variance: Floats
    mse: Floats
    cv: Floats
    lower: Floats
    upper: Floats
    flag: Ints
    remarks: dict[str, Flags]


def is_proportion(fieldwork: Fieldwork) -> bool:
    """Whether every observed y lies between 0 and 1."""
    return bool(fieldwork.observed.min() >= 0 and 0 < fieldwork.observed.max() <= 1)


def figures_of(plan: Plan, fieldwork: Fieldwork, release: Release) -> Figures:
    """Run one estimator on the field's sample, and judge what it gives."""
    estimates, block = plan.estimate(fieldwork.block), fieldwork.block
    errors, estimator = estimates.errors, plan.spec.estimator
    direct, proportion = estimator.family == "direct", is_proportion(fieldwork)

    def row(values: NDArray[Any]) -> NDArray[Any]:
        return np.broadcast_to(values, block.shape)[0]

    def flag_for(cv: Floats) -> Ints:
        limits = [cv <= release.publish_limit, cv <= release.caution_limit]
        return np.select(limits, [PUBLISH, CAUTION], WITHHOLD)

    unsampled, census = fieldwork.responded == 0, fieldwork.responded == block.known.sizes
    mean = finite(row(estimates.value))
    mean = np.where(direct & unsampled & (mean == 0), np.nan, mean)
    given = ~np.isnan(mean)
    mse = np.where(given, finite(row(errors.mse)), np.nan)
    variance = np.where(given & ((row(errors.variance) > 0) | census), row(errors.variance), np.nan)
    too_good = (mse == 0) & ~census
    half = np.where(too_good, np.nan, finite(row(half_width(errors))))
    lower, upper = mean - half, mean + half
    impossible = (mean < 0) & (fieldwork.observed.min() >= 0) | proportion & (mean > 1 + 1e-12)
    if proportion:
        mean, lower, upper = (values.clip(0, 1) for values in (mean, lower, upper))
    cv = np.where(too_good, np.nan, finite(100 * np.sqrt(mse) / abs(mean)))
    partial = row(fieldwork.partly_observed) & given
    barred = impossible | (partial & direct) | bool(estimator.warning)
    flag = np.where(barred, WITHHOLD, flag_for(cv))
    own_units_only = direct or estimator.corrected
    shaky = (flag_for(100 * np.sqrt(row(errors.interval_mse)) / abs(mean)) > flag) | (
        own_units_only & (flag != WITHHOLD) & ~unsampled & (fieldwork.responded <= _FEW_UNITS)
    )
    outside = "outside 0 to 1, and was cut back" if proportion else "below 0, which is impossible"
    remarks = {
        "No sampled unit, so no direct estimate.": unsampled & ~given & direct,
        "No sampled unit here, and none to borrow from.": unsampled & ~given & (not direct),
        "No sampled unit: the figure is borrowed from other domains.": unsampled
        & given
        & (not direct),
        "One sampled unit gives no variance.": (fieldwork.responded == 1) & given & np.isnan(mse),
        "The formula is undefined for this sample.": ~given & ~unsampled,
        f"The estimate came out {outside}.": impossible,
        "Part of the domain lies in a stratum where no unit was observed.": partial,
        "A variance of 0 outside a census is not believable, so there is no interval.": too_good,
        SHAKY: shaky & ~census,
        "The estimate is 0, so it has no CV.": (mean == 0) & ~np.isnan(mse),
        **{text: row(where) for text, where in estimates.remarks().items()},
        **{text: row(where) & given for text, where in errors.remarks.items()},
    }
    remarks = {text: where for text, where in remarks.items() if where.any()}
    return Figures(plan, estimates, mean, finite(variance), mse, cv, lower, upper, flag, remarks)
