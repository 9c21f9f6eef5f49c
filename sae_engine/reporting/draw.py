"""The report of a draw, which is the field sheet."""

from dataclasses import replace

import numpy as np

from sae_engine.core.nouns import Nouns, nouns_of
from sae_engine.core.overview import Concern, Exhibit, Overview
from sae_engine.core.report import CategoryChart, Column, Listing, Report, Section, Series
from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import design_label, kind_of
from sae_engine.frames.answers import is_categorical
from sae_engine.frames.field.substitutes import INSTEAD
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.variables import y_names
from sae_engine.guessing.questions import questions_on_list
from sae_engine.jobs.carried_frame import PROBABILITY, REMARKS, ROW, CarriedFrame
from sae_engine.jobs.draw import Selection
from sae_engine.reporting.cluster_advice import split_advice
from sae_engine.reporting.compare.visit import in_clusters
from sae_engine.reporting.domains import known_columns
from sae_engine.reporting.maps import sample_maps
from sae_engine.reporting.parts import number, settings_section, text, texts
from sae_engine.reporting.sampling import cluster_noun
from sae_engine.reporting.seasons import change_words, changes_section, rotation_words
from sae_engine.support import digits, later, listing, sum_by, tr

FORM_SHEET = later("Field sheet")


def draw_report(selection: Selection, inputs: Inputs, carried: CarriedFrame) -> Report:
    """The sheet to fill in, the sample by domain, and the settings."""
    study, design = selection.study, selection.design
    count, variables = len(selection.positions), y_names(carried.study)
    population, case = design.population, f"{design_label(design.choice)}, n = {digits(count)}"
    frame, columns = carried.table, carried.study.columns
    shown = dict.fromkeys(
        [columns.domain, columns.id, *columns.labels, columns.row, columns.column]
    )
    listed = tuple(
        number(name, name, frame.numbers(name)[carried.selected], "count")
        if name in (columns.row, columns.column)
        else text(name, name, frame.text(name)[carried.selected])
        for name in filter(None, shown)
    )
    chance = number("inclusion_probability", tr(PROBABILITY), design.inclusion[selection.positions])
    task = _task(design.choice, columns.y if len(variables) == 1 else "")
    blank = texts([""] * count)

    def in_words(y: str) -> bool:
        listed = is_categorical(inputs.table, y) and not inputs.table.is_numeric(y)
        return listed or y in dict(carried.study.variables.counted)

    entries = [
        Column(f"y{place or ''}", y, blank, "remark" if in_words(y) else "entry", task)
        for place, y in enumerate(variables)
    ]
    named = columns.id != tr(ROW) and not kind_of(design.choice).on_grid
    entries.append(Column("remarks", tr(REMARKS), blank, "remark"))
    entries += [Column("substitute", tr(INSTEAD), blank, "remark")] * named
    heading = replace(
        study.heading,
        title=study.heading.title or tr("Field sheet: {names}", names=listing(variables, 3)),
    )
    paragraphs = (
        tr("{case}, seed {seed}.", case=case, seed=study.seed),
        *rotation_words(selection, nouns_of(study)),
        *split_advice(design),
        " ".join([task, tr("Then open this file in SAE Workbench.")]),
    )
    questions = tuple(each.text for each in questions_on_list(population.known))
    nouns = nouns_of(study)
    by_domain = _by_domain(selection, nouns)
    settings = [
        (tr("Design"), case),
        (tr("Seed"), str(study.seed)),
        (tr("Units in the list"), digits(len(population))),
    ]
    sections = (
        Section(
            tr(FORM_SHEET),
            paragraphs,
            tables=(Listing(tr("Units to visit"), (*listed, chance, *entries)),),
            warnings=questions,
            sheet="form",
            heading=heading,
            split_by=carried.team,
        ),
        by_domain,
        *filter(None, [changes_section(study.list_changes, nouns)]),
        settings_section(study, inputs, settings, population.notes),
    )
    records = Listing("Records", (*listed, chance))
    if not study.columns.id and tr(ROW) not in shown:
        rows = inputs.table.row_numbers[population.rows[selection.units]]
        records = Listing("Records", (*records.columns, number(ROW, ROW, rows, "count")))
    notes = (*questions, *population.notes, *by_domain.warnings)
    overview = _overview(selection, listing(variables, 3), nouns, sections[0], by_domain)
    return Report(tr(FORM_SHEET), sections, records, notes, overviews=(overview,), nouns=nouns)


def _task(choice: DesignChoice, y: str) -> str:
    """What the field is to do; `y` is empty when there are several variables."""
    words = tr(
        "Write each value under “{y}”; leave it blank, never 0, if it cannot be had."
        if y
        else "Write each value under its heading; leave it blank, never 0, if it cannot be had.",
        y=y,
    )
    if kind_of(choice).on_grid:
        words += " " + tr(
            "Wherever the value is at least {limit:g}, visit the {count} neighbours too, and add a "
            "line for each: row, column and value."
            if choice.inclusive
            else "Wherever the value is above {limit:g}, visit the {count} neighbours too, and add "
            "a line for each: row, column and value.",
            limit=choice.condition,
            count=choice.neighbours,
        )
    return words


def _overview(
    selection: Selection, subject: str, nouns: Nouns, form: Section, by_domain: Section
) -> Overview:
    counts, (*maps, plot) = by_domain.tables[0]["n"], by_domain.charts
    units = nouns.unit.counted(len(selection.positions))
    if kind_of(selection.design.choice).on_grid:
        headline = tr("Start with these {units}", units=units)
    elif clusters := selection.design.layout.clusters:
        visited = len(np.unique(clusters.of_unit[selection.positions]))
        cluster = cluster_noun(selection.design.choice, nouns)
        headline = in_clusters(cluster, visited, len(selection.positions), nouns)
    elif len(counts) == 1:
        headline = tr("Visit {units}", units=units)
    else:
        areas = nouns.area.counted(int(np.count_nonzero(counts)))
        headline = tr("Visit {units} in {areas}", units=units, areas=areas)
    turning = rotation_words(selection, nouns)
    concerns = (
        *(Concern(words, tr("Answer it"), "levels") for words in form.warnings),
        *(Concern(words, tr("Change the design"), "designs") for words in by_domain.warnings),
        *(Concern(words, tr("Change that"), "rotation", warns=False) for words in turning),
        *(Concern(words, warns=False) for words in form.paragraphs[1 + len(turning) : -1]),
        *(
            Concern(words, warns=False)
            for words in change_words(selection.study.list_changes, nouns)
        ),
    )
    exhibits = (
        Exhibit(tr("List"), form.tables[0].title, is_table=True),
        *(
            Exhibit(
                tr("Map"),
                each.title,
                beside=by_domain.tables[0].title,
                columns=("domain", "N", "n"),
            )
            for each in maps[:1]
        ),
        Exhibit(tr("Plot"), plot.title),
    )
    support = tr("Save the field sheet, have it filled in, and then open it here.")
    return Overview(subject, headline, f"{form.paragraphs[0]} {support}", (), concerns, exhibits)


def _by_domain(selection: Selection, nouns: Nouns) -> Section:
    layout, known = selection.design.layout, selection.design.population.known
    counts = np.bincount(layout.domain[selection.positions], minlength=len(known.names)).astype(
        float
    )
    expected = sum_by(layout.domain, selection.design.inclusion, len(counts))
    names, *facts = known_columns(known)
    columns = (
        replace(names, title=nouns.area.heading),
        *facts,
        number("n", tr("Selected (n)"), counts, "count"),
        number("expected", tr("Expected"), expected),
    )
    chart = CategoryChart(
        tr("The sample, by {area}", area=nouns.area.basis),
        nouns.area.heading,
        tr("Selected (n)"),
        known.names,
        (Series(tr("Selected"), counts),),
        "bars",
    )
    thin = [known.names[a] for a in np.flatnonzero((counts < 2) & (known.sizes > 1))]
    warning = tr(
        "Fewer than two {units} were selected in {areas} ({names}). Only estimators that borrow "
        "from the others will give intervals there.",
        units=nouns.unit.many,
        areas=nouns.area.counted(len(thin)),
        names=listing(thin),
    )
    return Section(
        tr("By area"),
        (),
        (*sample_maps(selection), chart),
        (Listing(tr("Sample by area"), columns),),
        (warning,) if thin else (),
    )


def hidden_contents(carried: CarriedFrame) -> str:
    """What the field sheet's hidden part holds, for the person who hands it out."""
    return tr(
        "Its hidden part holds the design, the lines of the sheet, and for every unit on the list "
        "{columns}. It has no name or code of a unit that was not selected, and no y.",
        columns=listing([f"“{name}”" for name in carried.for_all]) or tr("nothing but a mark"),
    )
