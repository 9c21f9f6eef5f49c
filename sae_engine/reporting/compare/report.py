"""A comparison's sections, put in order."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sae_engine.core.nouns import nouns_of
from sae_engine.core.overview import Concern, Overview
from sae_engine.core.population import Population
from sae_engine.core.report import GridMap, Handover, Listing, Section
from sae_engine.designs.adaptive.design import Adaptive
from sae_engine.designs.registry import build_design
from sae_engine.designs.seeding import one_sample
from sae_engine.designs.simple import Design
from sae_engine.estimators import spec_text
from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.questions import questions_on_list
from sae_engine.guessing.row_questions import on_rows
from sae_engine.guessing.sampled import on_whole_list
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.sample_size import Search, recommended_search
from sae_engine.jobs.release import Evidence, judge
from sae_engine.reporting.cluster_advice import split_advice
from sae_engine.reporting.compare.advice import advice, size_advice
from sae_engine.reporting.compare.cautions import cautions
from sae_engine.reporting.compare.error_bars import error_bars_section
from sae_engine.reporting.compare.grid import grid_section
from sae_engine.reporting.compare.head_to_head import head_to_head_section
from sae_engine.reporting.compare.larger_areas import larger_section
from sae_engine.reporting.compare.long_form import LongForm
from sae_engine.reporting.compare.one_year import advised_design, unaided
from sae_engine.reporting.compare.overview import compare_overview
from sae_engine.reporting.compare.results import results_section
from sae_engine.reporting.compare.sample_size import sample_size_section
from sae_engine.reporting.compare.settings import method_notes, settings_rows
from sae_engine.reporting.compare.summary import summary_section
from sae_engine.reporting.compare.sweep import sweep_section
from sae_engine.reporting.compare.theory import optimal_values, theory_section
from sae_engine.reporting.diagnostics import checks_section
from sae_engine.reporting.domains import domain_facts, population_scatter
from sae_engine.reporting.parts import methods_table, settings_section
from sae_engine.support import tr


class TargetParts(NamedTuple):
    """One target's part of each section of a comparison, or None; and of the rest of its report."""

    working: tuple[Section | None, ...]
    public: tuple[Section | None, ...]
    records: Listing
    notes: tuple[str, ...]
    handover: Handover
    overview: Overview


def target_parts(comparison: Comparison, inputs: Inputs, searches: list[Search]) -> TargetParts:
    """The answer first, and the full tables behind it."""
    study, population, shown = comparison.study, comparison.population, comparison.shown[0].case
    rows, y_name = LongForm(comparison), comparison.target.name
    design = build_design(shown.choice, population, shown.size)
    answer, sizes = advice(comparison, searches), sample_size_section(comparison, searches)
    if searches:
        answer.append(size_advice(comparison, searches))
    if unaided(comparison):
        searches = []  # The size that is needed with no x says little of the one needed with it.
    split, on_data = _split_advice(comparison), _first_note(population.notes)
    answer += split
    asked = [*on_rows(inputs), *on_whole_list(study, inputs), *questions_on_list(population.known)]
    questions = [each.text for each in asked]
    notes = method_notes(comparison)
    warnings = questions + cautions(comparison)
    summary = summary_section(comparison, answer, warnings, searches)
    concerns = (
        *(Concern(each.text, tr("Answer it"), each.setting) for each in asked),
        *(Concern(words, warns=False) for words in (*split, *on_data)),
    )
    nouns, results = nouns_of(study), results_section(comparison, rows)
    overview = compare_overview(comparison, searches, nouns, y_name, summary, concerns)
    summary = replace(summary, headline=overview.headline)
    measured = (
        sizes,
        results,
        larger_section(comparison),
        sweep_section(comparison),
        _grid(comparison, design, y_name),
        error_bars_section(comparison, rows),
        theory_section(comparison, rows, design),
        head_to_head_section(comparison, rows),
    )
    plot = population_scatter(population, y_name)
    facts = Section(tr("Areas"), (), (plot,) if plot else (), (domain_facts(population, y_name),))
    sections = (
        replace(summary, paragraphs=(*answer, *on_data, *summary.paragraphs[len(answer) :])),
        *(section and _shared(section, population) for section in measured),
        _model_checks(comparison, design),
        facts,
    )
    methods = (methods_table(shown.plans[: comparison.listed]),)
    settings = partial(settings_section, study, inputs, settings_rows(comparison))
    return TargetParts(
        (*sections, settings((*population.notes, *notes), *methods)),
        (summary, _without_lone_units(results, comparison), settings(notes, *methods)),
        rows.records(comparison.target.variable),
        (*questions, *population.notes, *notes, *cautions(comparison)),
        _handover(comparison, searches),
        overview,
    )


def _split_advice(comparison: Comparison) -> list[str]:
    """For the recommended size, or else the first, of a design that has costs."""
    costed = [
        case for case in (comparison.shown[0].case, *comparison.cases) if case.choice.cluster_cost
    ]
    return [
        words
        for case in costed[:1]
        for words in split_advice(build_design(case.choice, comparison.population, case.size))
    ]


def _shared(section: Section, population: Population) -> Section:
    """Measures of domains may be published, unless a domain is a single unit; a grid may not."""
    gridded = any(isinstance(chart, GridMap) for chart in section.charts)
    return replace(section, shareable=not gridded and population.known.sizes.min() > 1)


def _without_lone_units(results: Section, comparison: Comparison) -> Section | None:
    """Where a domain is one unit: the others' direct results. The rest would give it away."""
    known = comparison.population.known
    lone = [name for name, size in zip(known.names, known.sizes, strict=True) if size == 1]
    direct = [e.plan.label for e in comparison.entries if e.plan.spec.estimator.family == "direct"]
    tables = (
        table.rows(~np.isin(table["domain"], lone) & np.isin(table["estimator"], direct))
        for table in results.tables
    )
    return replace(results, charts=(), tables=tuple(filter(len, tables))) if lone else None


def _first_note(notes: tuple[str, ...]) -> list[str]:
    """Rows left out and doubts about the data belong on the first page too."""
    if sum(map(len, notes)) < 260:
        return [" ".join(notes)] if notes else []
    return [tr("Settings lists what was done to the data, and any rows that were left out.")]


def _grid(comparison: Comparison, design: Design, y_name: str) -> Section | None:
    adaptive = [case for case in comparison.cases if case.effort]
    if adaptive and not isinstance(design, Adaptive):
        design = build_design(adaptive[0].choice, comparison.population, adaptive[0].size)
    return grid_section(comparison, design, y_name) if isinstance(design, Adaptive) else None


def _model_checks(comparison: Comparison, design: Design) -> Section | None:
    entries = [entry for entry in comparison.shown if entry.plan.spec.estimator.is_model]
    if not entries or entries[0].case.totals is None:
        return None
    block = one_sample(design, comparison.study.seed)
    evidence, fitted = Evidence(block.direct.count, block.known.sizes), []
    for entry in entries:
        plan, estimates = entry.plan, entry.plan.estimate(block)
        if check := judge(
            plan.spec.estimator, estimates, block, evidence, comparison.study.release
        ).check:
            fitted.append((plan.label, entry.place, estimates, check))
    opening = tr(
        "The checks that Estimate would show, for one sample ({case}).", case=entries[0].case.label
    )
    opening += "".join(f" {label}: {one.account()}" for label, _, one, _ in fitted if one.account())
    return checks_section(tr("Model checks"), opening, block, fitted)


def _handover(comparison: Comparison, searches: list[Search]) -> Handover:
    best, names, carried = comparison.ranking.best, comparison.population.known.names, []
    case = best.case if best else comparison.shown[0].case
    for entry in comparison.entries:
        if entry.case is case and (optimal := optimal_values(entry)):
            typed = {
                name: dict(zip(names, values.tolist(), strict=True))
                for name, values in optimal.items()
            }
            spec = entry.plan.spec
            carried.append((spec.text, spec_text(spec.estimator.id, {**spec.constants, **typed})))
    stand_ins, estimator = comparison.population.stand_ins, best.plan.spec.text if best else ""
    drawable = stand_ins is None or stand_ins.named
    found = Handover(case.choice, case.size, estimator, tuple(carried), drawable=drawable)
    if search := recommended_search(searches):
        estimator = search.entry.plan.spec.text
        return replace(
            found, design=search.choice, size=search.advised, estimator=estimator, searched=True
        )
    if first := unaided(comparison):
        return replace(found, design=advised_design(comparison, first))
    return found
