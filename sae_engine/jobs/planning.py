"""Which estimators a study runs, and whether its data let them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sae_engine.core.jobs import job_of
from sae_engine.core.population import DomainFacts, Population
from sae_engine.core.study import OWN_FAMILY, Release, Study
from sae_engine.core.target import Target
from sae_engine.designs.registry import DESIGNS, in_clusters, on_grid
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN, SYNTHETIC_MEAN
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.estimator import ESTIMATED, OPTIMAL, Constants, Estimator
from sae_engine.estimators.spec import parse_spec
from sae_engine.frames.field.sample import Sample
from sae_engine.frames.shapes.registry import reader_of
from sae_engine.support import Floats, InputError, listing, name_key, shortened, tr


def default_estimators(study: Study, brief: bool = False) -> tuple[str, ...]:
    """What to run when the user has not said. In Estimate, the first is the one to publish.

    A `brief` comparison, as the window makes, leaves out the rivals that seldom win.
    """
    if not job_of(study).estimates:
        return ()
    usual = _usual_estimators(study, brief)
    if study.variables.indicator.kind != "mean":
        usual = ("auto", "ebp", "direct-mean")
    usual += ("eblup-spatial",)
    return tuple(spec for spec in usual if not obstacle(parse_spec(spec).estimator, study))


def _usual_estimators(study: Study, brief: bool) -> tuple[str, ...]:
    reader = reader_of(study)
    if not reader.has_units or study.columns.per or reader.gains_areas:
        return ("auto", "eblup-area", "direct-mean")
    own = [DESIGNS[c.name].estimators if c.name in DESIGNS else () for c in study.designs]
    if own and all(own):
        return own[0]
    if job_of(study).has_returns:
        if not study.columns.x:
            plain = ("direct-mean", "synthetic-mean", "eblup-unit")
            return ("auto", *(("eblup-unit", "direct-mean") if study.columns.domain else plain))
        if not study.columns.domain:
            return ("auto", "greg", "direct-mean", "direct-ratio")
        return ("auto", "eblup-unit", "composite", "direct-mean", "direct-ratio", "synthetic-ratio")
    simulated = ("auto",) if reader.has_frame else ()
    if not study.columns.x:
        return ("direct-mean", "synthetic-mean", "eblup-unit", *simulated)
    forms = tuple(
        f"{family}-{form}"
        for family in ("direct", "synthetic")
        for form in ("mean", "ratio", "exponential", "log")
    )
    if not simulated:
        # With no sample to estimate it from, β is the papers' optimal one.
        return tuple(f"{spec}:beta=optimal" if spec.endswith("-log") else spec for spec in forms)
    if brief:
        return ("auto", "direct-mean", "direct-ratio", "synthetic-ratio", "composite")
    return (*forms, "composite", "eblup-unit", "auto")


def obstacle(
    estimator: Estimator,
    study: Study,
    constants: Constants | None = None,
    target: Target | None = None,
) -> str:
    """Why an estimator cannot run on this study's data, or ""."""
    reader = reader_of(study)
    if estimator.needs_units and not reader.has_units:
        return tr("It needs the sampled units, and this table has only areas.")
    needed = estimator.auxiliaries if constants is None else estimator.auxiliaries_for(constants)
    columns, knows_x = study.columns, "x" in reader.roles(study)
    if columns.per and estimator.needs_units:
        return tr("It estimates means, and not one column for each unit of another.")
    if needed and not knows_x:
        return tr("It needs each area's mean of an auxiliary, which a survey alone does not give.")
    takes_factors = estimator.is_model and not estimator.needs_sizes
    if needed > len((target or columns).x) + takes_factors * len(columns.factors):
        if columns.factors and needed == 1:
            return tr("It needs an auxiliary of numbers, and not of categories.")
        if columns.factors:
            return tr("It needs two auxiliaries of numbers, and not of categories.")
        return (
            tr("It needs an auxiliary (x).") if needed == 1 else tr("It needs two auxiliaries (x).")
        )
    if estimator.ignores_weights and (in_clusters(study) or reader.gains_areas):
        return tr("It takes no account of clusters or weights, so its errors would be too small.")
    if estimator.needs_neighbours and study.adjacency is None:
        return tr("It needs to know which areas are neighbours: open their boundaries.")
    if estimator.needs_seasons and not (columns.season and "season" in reader.roles(study)):
        return tr("It needs a table of direct estimates with a column of seasons.")
    if estimator.needs_kinds and (columns.x or columns.factors) and not reader.has_kinds:
        return tr("It needs the auxiliaries of every unit, or a count of each kind of unit.")
    if estimator.needs_frame and not reader.has_frame:
        return tr("It needs the median of x, and so x for every unit.")
    return ""


def plans_for(
    study: Study, texts: Sequence[str], domains: tuple[str, ...], target: Target | None = None
) -> list[Plan]:
    """A plan for each distinct SPEC, with labels that tell them apart."""
    plans, seen = [], Counter[str]()
    for spec in map(parse_spec, dict.fromkeys(texts)):
        if reason := obstacle(spec.estimator, study, spec.complete, target):
            message = tr(
                "{estimator} cannot run. {reason} Leave it out, or change that.",
                estimator=spec.estimator.label,
                reason=reason,
            )
            raise InputError("estimator-unavailable", message, "estimators")
        seen[spec.label] += 1
        label = spec.label
        if seen[label] > 1:
            label = tr("{estimator} no. {number}", estimator=label, number=seen[label])
        plans.append(Plan(spec, label, spec.bound(domains)))
    return plans


def compare_plans(study: Study, target: Target, population: Population) -> list[Plan]:
    """The user's estimators and then the baselines. An official benchmark is the true total."""
    plans = plans_for(
        study, [*target.estimators, *baselines(study)], population.known.names, target
    )
    _check_per(study)
    if study.release.benchmark == "none":
        return plans
    true_means = population.known.region_means(population.truth)
    means = true_means if study.release.benchmark == "official" else None
    return [replace(plan, benchmark=True, region_means=means) for plan in plans]


def baselines(study: Study) -> list[str]:
    """The SPECs that a comparison runs to measure the others against."""
    baseline = study.reading.baseline
    chosen = SYNTHETIC_MEAN.id if baseline == OWN_FAMILY else baseline
    return [DIRECT_MEAN.id, *filter(None, [chosen])]


def field_plans(study: Study, target: Target, sample: Sample) -> list[Plan]:
    """The estimators as they can run without the true values."""
    known, release, plans = sample.block.known, study.release, []
    _check_per(study)
    if release.benchmark != "none" and not sample.sizes_known:
        message = tr(
            "Benchmarking adds up totals, so it needs each area's size. Choose that column."
        )
        raise InputError("benchmark-needs-sizes", message, "benchmark")
    if release.benchmark == "official" and sample.earlier_seasons:
        message = tr(
            "An official total is for one season, and this table has several. Benchmark to the "
            "sample's own total, or keep one season."
        )
        raise InputError("benchmark-of-seasons", message, "benchmark")
    means = _official_means(release, known) if release.benchmark == "official" else None
    for plan in plans_for(study, target.estimators, known.names, target):
        constants, given = plan.spec.estimator.constants, plan.spec.complete
        if names := [c.name for c in constants if c.sample_stands_in and given[c.name] == OPTIMAL]:
            spec = replace(plan.spec, constants=dict.fromkeys(names, ESTIMATED))
            plan = Plan(spec, spec.label, spec.bound(known.names))
        if plan.spec.estimator.needs_seasons and not sample.earlier_seasons:
            message = tr(
                "{estimator} needs two seasons or more, and “{column}” has only {season}. Add "
                "earlier seasons, or choose another estimator.",
                estimator=plan.spec.estimator.label,
                column=shortened(study.columns.season, 60),
                season=shortened(sample.season, 40),
            )
            raise InputError("one-season", message, "estimators")
        if plan.spec.needs_truth:
            raise InputError(
                "needs-true-values",
                tr(
                    "{estimator}: optimal constants need y for every unit, which the field does "
                    "not have. Type them, estimate them, or carry them over from a comparison.",
                    estimator=plan.spec.estimator.label,
                ),
                "estimators",
            )
        plans.append(replace(plan, benchmark=release.benchmark != "none", region_means=means))
    return plans


def _check_per(study: Study) -> None:
    if study.columns.per and (study.release.benchmark != "none" or on_grid(study)):
        message = tr(
            "A ratio of two columns can be neither benchmarked nor sampled adaptively. Leave one "
            "of them out."
        )
        raise InputError("per-unavailable", message, "per")


def _official_means(release: Release, known: DomainFacts) -> Floats:
    regions = known.regions
    totals = {name_key(region): total for region, total in release.official_totals}
    if len(regions) == 1 and "" in totals:
        totals[name_key(regions.names[0])] = totals[""]
    if lacking := [name for name in regions.names if not totals.get(name_key(name))]:
        message = (
            tr(
                "Type the official total of {regions}, or benchmark to the sample's own total.",
                regions=listing(lacking),
            )
            if len(regions) > 1
            else tr("Type the official total, or benchmark to the sample's own total.")
        )
        raise InputError("no-official-total", message, "official_totals")
    return np.array([totals[name_key(name)] for name in regions.names]) / regions.sum(known.sizes)
