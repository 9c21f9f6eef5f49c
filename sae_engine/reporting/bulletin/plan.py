"""What a comparison advises, measured at the size that it advises."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from sae_engine.core.findings import ErrorForecast, SamplingPlan
from sae_engine.core.nouns import nouns_of
from sae_engine.core.report import Handover
from sae_engine.designs.registry import build_design, kind_of, strata_of
from sae_engine.designs.two_stage import TwoStage
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.jobs.compare.cases import run_case
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.measures import measure
from sae_engine.jobs.compare.ranking import Entry
from sae_engine.reporting.compare.cautions import VERY_POOR_COVERAGE
from sae_engine.reporting.compare.one_year import expected_visits, unaided
from sae_engine.reporting.sampling import sampling_of
from sae_engine.reporting.scope import scope_of
from sae_engine.support import Watch


def plan_of(
    comparisons: Mapping[str, Comparison],
    specs: Mapping[str, str],
    joint: Handover,
    watch: Watch,
    threads: int | None,
) -> SamplingPlan | None:
    """The plan for every variable together; None if no estimator can be recommended."""
    entries = {
        name: _advised(each, specs[name], joint, watch, threads)
        for name, each in comparisons.items()
        if each.ranking.best
    }
    if not entries:
        return None
    first = next(iter(comparisons.values()))
    study, population, case = first.study, first.population, next(iter(entries.values())).case
    nouns, choice, expected = nouns_of(study), case.choice, case.expected_counts
    if entry := unaided(first):
        choice, expected = joint.design, expected_visits(first, entry)
    design = build_design(choice, population, case.size) if kind_of(choice).clustered else None
    return SamplingPlan(
        nouns,
        choice,
        sampling_of(choice, nouns, len(strata_of(choice, population))),
        case.size,
        population.known.names,
        np.asarray(population.known.sizes, float),
        expected,
        tuple(_forecast(name, entry, population.known.names) for name, entry in entries.items()),
        len({each.choice for each in first.cases}),
        first.listed,
        case.totals.replicates if case.totals else 0,
        study.reading.srse_limit,
        study.reading.arb_limit,
        study.reading.target_share,
        joint.searched,
        int(design.counts.sum()) if isinstance(design, TwoStage) else 0,
        scope_of(study, population.known),
        population.stand_ins.basis if population.stand_ins else None,
        entry is not None,
    )


def _advised(
    comparison: Comparison, spec: str, joint: Handover, watch: Watch, threads: int | None
) -> Entry:
    """The recommended estimator; simulated afresh if the advised size was not compared."""
    assert comparison.ranking.best is not None
    case, population = comparison.ranking.best.case, comparison.population
    if case.size != joint.size:
        plans = [plan for plan in case.plans if plan.spec.text in (spec, DIRECT_MEAN.id)]
        advised = joint.design, joint.size
        run = partial(run_case, comparison.study, population, *advised, plans, watch, threads)
        case = comparison.simulated((*advised, spec), run)
    place = [plan.spec.text for plan in case.plans].index(spec)
    reading = replace(comparison.study.reading, baseline=DIRECT_MEAN.id)
    return Entry(case, measure(case, population.truth, reading), place, population.truth)


def _forecast(variable: str, entry: Entry, names: tuple[str, ...]) -> ErrorForecast:
    return ErrorForecast(
        variable,
        entry.plan.spec.estimator.id,
        entry.measures.srse[entry.place],
        int(entry.measures.meets[entry.place].sum()),
        entry.share_published,
        entry.coverage,
        entry.plain_mean.typical_error,
        tuple(compress(names, entry.measures.coverage[entry.place] < VERY_POOR_COVERAGE)),
    )
