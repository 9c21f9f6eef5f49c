"""Field estimates: the table to publish first, and how it was made behind it."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.glance import Exhibit
from sae_engine.core.maps import AreaMap
from sae_engine.core.report import CategoryChart, Listing, Report, Section
from sae_engine.frames.levels import namesake_question
from sae_engine.jobs.disclosure import guarded
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.preparation import Preparation
from sae_engine.reporting.estimate import methods, tables, words
from sae_engine.reporting.estimate.concerns import concerns_of, estimator_warnings
from sae_engine.reporting.estimate.findings import findings_of
from sae_engine.reporting.estimate.glance import estimate_glance
from sae_engine.reporting.estimate.larger_areas import change_section, larger_section, whole_words
from sae_engine.reporting.estimate.plots import published_plot, working_plots
from sae_engine.reporting.estimate.returns import question, returns_section
from sae_engine.reporting.maps import estimate_maps
from sae_engine.reporting.nouns import nouns_of, spoken_unit
from sae_engine.reporting.parts import doubtful_rows, settings_section, variable_name
from sae_engine.reporting.scale import unit_of
from sae_engine.support.language import tr


def estimate_report(estimation: Estimation, prepared: Preparation, brief: bool = False) -> Report:
    """The report of the Estimate job. One of several opens with a `brief` answer."""
    study, fieldwork, inputs = estimation.study, estimation.fieldwork, prepared.inputs
    records = tables.records(estimation, variable_name(study, inputs))
    estimation = guarded(estimation)
    chosen, y_name = estimation.figures[0], prepared.subject
    nouns = nouns_of(study, inputs)
    domain_title = inputs.header(study.columns.domain) or tr("Domain")
    questions = [
        *filter(
            None, [fieldwork.census_question, fieldwork.cluster_question, fieldwork.size_question]
        ),
        *namesake_question(fieldwork.block.known),
    ]
    warnings = (
        *words.rejection(chosen),
        *questions,
        *filter(None, [fieldwork.block.known.unplaced]),
        *doubtful_rows(inputs),
        *fieldwork.gaps,
        *fieldwork.warnings,
        *estimator_warnings(estimation),
    )
    asked = [
        tr("Query on {unit}. {question}", unit=query.unit, question=question(query))
        for query in estimation.queries
    ]
    notes = (
        *questions,
        *fieldwork.gaps,
        *fieldwork.warnings,
        *fieldwork.notes,
        *methods.method_notes(estimation),
    )
    how = _joined([words.median_errors(estimation), chosen.estimates.account()])
    unit = spoken_unit(unit_of(prepared, brief))
    maps = estimate_maps(estimation, y_name, False, unit)
    plot = published_plot(estimation, y_name, nouns)
    table = tables.published_table(estimation, y_name, nouns)
    concerns = concerns_of(estimation, inputs, nouns, maps)
    exhibits = _exhibits(maps, plot, table)
    glance = estimate_glance(estimation, y_name, unit, nouns, concerns, exhibits)
    headline = f"{y_name}: {glance.headline}" + f" ({glance.flag})" * bool(glance.flag)

    def answer(public: bool) -> Section:
        whole, counts = whole_words(estimation, y_name, public), words.flag_counts(estimation)
        design = [words.design_words(estimation, not brief)]
        if fieldwork.notes and not public:
            design.append(tr("There are notes on the data under Settings."))
        parts = ([*whole, counts], design) if brief else (whole, [counts, how, *design])
        return Section(
            tr("Estimates"),
            tuple(filter(None, map(_joined, parts))),
            estimate_maps(estimation, y_name, public, unit) if public else maps,
            (tables.published_table(estimation, y_name, nouns, public) if public else table,),
            (*words.open_queries(estimation, detailed=not public), *warnings),
            headline=headline,
        )

    method_tables = methods.method_tables(estimation, nouns)
    sections = (
        answer(public=False),
        larger_section(estimation, y_name, nouns),
        change_section(estimation, y_name, domain_title),
        Section(tr("Plots"), charts=(plot, *working_plots(estimation, y_name))),
        returns_section(estimation, domain_title, nouns),
        Section(tr("All estimators"), tables=(tables.full_table(estimation, nouns),)),
        methods.checks(estimation),
        Section(tr("Methods"), (how,) if brief and how else (), (), method_tables, shareable=True),
        settings_section(study, inputs, methods.settings_rows(estimation), notes),
    )
    public = (
        answer(public=True),
        larger_section(estimation, y_name, nouns, public=True),
        change_section(estimation, y_name, domain_title, public=True),
        Section(tr("Plots"), charts=(plot,)),
        returns_section(estimation, domain_title, nouns, public=True),
        settings_section(study, inputs, methods.settings_rows(estimation), ()),
    )
    return Report(
        study.heading.title
        or tr("Estimates of {name} by {area}", name=y_name, area=nouns.area.one),
        tuple(filter(None, sections)),
        records,
        (*asked, *notes),
        public=tuple(filter(None, public)),
        glances=(glance,),
        nouns=nouns,
        findings=(findings_of(estimation, prepared, brief),),
    )


def _joined(sentences: Sequence[str]) -> str:
    return " ".join(filter(None, sentences))


def _exhibits(maps: Sequence[AreaMap], plot: CategoryChart, table: Listing) -> list[Exhibit]:
    """The map, or else the plot; or the table, where they would show one figure or none."""
    listed = Exhibit(tr("Table"), table.title, is_table=True)
    drawn = [
        *(Exhibit(tr("Map"), each.title) for each in maps[:1]),
        Exhibit(tr("Plot"), plot.title),
    ]
    return [*drawn, listed] if np.isfinite(plot.series[0].y).sum() > 1 else [listed, *drawn[:-1]]
