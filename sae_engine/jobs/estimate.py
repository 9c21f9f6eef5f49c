"""Estimate: figures for every domain from the field's sample, flagged for release."""

from dataclasses import dataclass, replace

import numpy as np

from sae_engine.arrays import Flags, Floats, Ints, finite
from sae_engine.estimators.base import ESTIMATED, OPTIMAL, Estimates
from sae_engine.estimators.errors import half_width
from sae_engine.estimators.plan import Plan, plans_for
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.frames.reading import read_fieldwork
from sae_engine.importing import name_key
from sae_engine.population import Known
from sae_engine.problems import InputError, listing
from sae_engine.progress import Watch
from sae_engine.project import Inputs
from sae_engine.study import Release, Study

FLAGS = ("publish", "caution", "withhold")
PUBLISH, CAUTION, WITHHOLD = range(3)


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


@dataclass(frozen=True, eq=False)
class Estimation:
    """The figures of the user's estimators, the first of them for publication."""

    study: Study
    fieldwork: Fieldwork
    figures: list[Figures]
    direct: Figures
    """The plain direct mean, for diagnostics."""


def estimate(study: Study, inputs: Inputs, watch: Watch) -> Estimation:
    """Run the estimators of Compare on a block of one sample."""
    watch(0, "Reading the sample")
    fieldwork = read_fieldwork(study, inputs)
    plans, block = field_plans(study, fieldwork), fieldwork.block
    plans.append(plans_for(study, ["direct-mean"], block.known.names)[0])
    block.seed, figures = study.seed, []
    for place, plan in enumerate(plans):
        block.checkpoint = lambda place=place: watch(place / len(plans), "Estimating")  # type: ignore[misc]
        block.checkpoint()
        figures.append(_figures(plan, fieldwork, study.release))
    return Estimation(study, fieldwork, figures[:-1], figures[-1])


def field_plans(study: Study, fieldwork: Fieldwork) -> list[Plan]:
    """The estimators as they can run without the true values."""
    known, release, plans = fieldwork.block.known, study.release, []
    if release.benchmark != "none" and not fieldwork.sizes_known:
        message = "Benchmarking adds up totals, so it needs each domain's size. Choose that column."
        raise InputError("benchmark-needs-sizes", message, "benchmark")
    means = _official_means(release, known) if release.benchmark == "official" else None
    for plan in plans_for(study, study.estimators, known.names):
        if plan.spec.complete.get("rho") == OPTIMAL:
            spec = replace(plan.spec, constants={"rho": ESTIMATED})
            plan = Plan(spec, spec.label, spec.bound(known.names))
        if plan.spec.needs_truth:
            raise InputError(
                "needs-true-values",
                f"{plan.spec.estimator.label}: optimal constants need y for every unit, which the "
                "field does not have. Type them, estimate them, or carry them over from "
                "a comparison.",
                "estimators",
            )
        plans.append(replace(plan, benchmark=release.benchmark != "none", region_means=means))
    return plans


def is_proportion(fieldwork: Fieldwork) -> bool:
    """Whether every observed y lies between 0 and 1."""
    return bool(fieldwork.observed.min() >= 0 and 0 < fieldwork.observed.max() <= 1)


def _figures(plan: Plan, fieldwork: Fieldwork, release: Release) -> Figures:
    estimates, shape = plan.estimate(fieldwork.block), fieldwork.block.shape
    errors, estimator = estimates.errors, plan.spec.estimator

    def row(values: Floats) -> Floats:
        return np.broadcast_to(values, shape)[0]

    unsampled = fieldwork.responded == 0
    mean = finite(row(estimates.value))
    if estimator.family == "direct":
        mean = np.where(unsampled & (mean == 0), np.nan, mean)
    given = ~np.isnan(mean)
    mse, half = (
        np.where(given, finite(row(of)), np.nan) for of in (errors.mse, half_width(errors))
    )
    census = fieldwork.responded == fieldwork.block.known.sizes
    too_good = (mse == 0) & ~census
    half = np.where(too_good, np.nan, half)
    variance = np.where(given & ((row(errors.variance) > 0) | census), row(errors.variance), np.nan)
    low = 0.0 if fieldwork.observed.min() >= 0 else -np.inf
    high = 1.0 if is_proportion(fieldwork) else np.inf
    impossible = (mean < low) | (mean > high + 1e-12)
    lower, upper = mean - half, mean + half
    if is_proportion(fieldwork):
        mean, lower, upper = (values.clip(low, high) for values in (mean, lower, upper))
    cv = np.where(too_good, np.nan, finite(100 * np.sqrt(mse) / abs(mean)))
    usable = ~impossible & (not estimator.warning)
    flag = np.select(
        [usable & (cv <= release.publish_limit), usable & (cv <= release.caution_limit)],
        [PUBLISH, CAUTION],
        WITHHOLD,
    )
    remarks = {
        "No sampled unit, so no direct estimate.": unsampled
        & ~given
        & (estimator.family == "direct"),
        "No sampled unit: the figure is borrowed from other domains.": unsampled & given,
        "One sampled unit gives no variance.": (fieldwork.responded == 1) & given & np.isnan(mse),
        "The formula is undefined for this sample.": ~given & ~unsampled,
        "The formula gave a value outside the possible range"
        + (
            ", and it was cut back to 0 to 1." if is_proportion(fieldwork) else ": below 0."
        ): impossible,
        "A variance of 0 outside a census is not believable, so there is no interval.": too_good,
        "Its error is judged from very few units: go by the interval, not the CV.": (
            (row(errors.degrees) <= 2) & (flag != WITHHOLD) & ~census
        ),
        "The estimate is 0, so it has no CV.": (mean == 0) & ~np.isnan(mse),
        **{text: np.broadcast_to(where, shape)[0] for text, where in estimates.remarks().items()},
        **{
            text: np.broadcast_to(where, shape)[0] & given for text, where in errors.remarks.items()
        },
    }
    remarks = {text: where for text, where in remarks.items() if where.any()}
    return Figures(plan, estimates, mean, finite(variance), mse, cv, lower, upper, flag, remarks)


def _official_means(release: Release, known: Known) -> Floats:
    regions = known.regions
    totals = {name_key(region): total for region, total in release.official_totals}
    if len(regions) == 1 and "" in totals:
        totals[name_key(regions.names[0])] = totals[""]
    if lacking := [name for name in regions.names if not totals.get(name_key(name))]:
        where = f" of {listing(lacking)}" if len(regions) > 1 else ""
        message = f"Type the official total{where}, or benchmark to the sample's own total."
        raise InputError("no-official-total", message, "official_totals")
    return np.array([totals[name_key(name)] for name in regions.names]) / regions.sum(known.sizes)
