"""Estimate: figures for every domain from the field's sample, flagged for release."""

from dataclasses import dataclass, replace

import numpy as np

from sae_engine.arrays import Floats
from sae_engine.estimators.base import ESTIMATED, OPTIMAL
from sae_engine.estimators.plan import Plan, plans_for
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.frames.reading import read_fieldwork
from sae_engine.importing import name_key
from sae_engine.jobs.release import Figures, figures_of
from sae_engine.population import Known
from sae_engine.problems import InputError, listing
from sae_engine.progress import Watch
from sae_engine.project import Inputs
from sae_engine.study import Release, Study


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
        figures.append(figures_of(plan, fieldwork, study.release))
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
