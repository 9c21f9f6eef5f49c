"""The report of a draw, which is the field sheet."""

from dataclasses import replace

import numpy as np

from sae_engine.core.report import CategoryChart, Column, Listing, Report, Section, Series
from sae_engine.designs.registry import design_label, kind_of
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.levels import namesake_question
from sae_engine.frames.variables import is_categorical, y_names
from sae_engine.jobs.carried_frame import PROBABILITY, REMARKS, ROW, CarriedFrame
from sae_engine.jobs.draw import Selection
from sae_engine.reporting.cluster_advice import split_advice
from sae_engine.reporting.domains import known_columns
from sae_engine.reporting.maps import sample_maps
from sae_engine.reporting.parts import number, settings_section, text, texts
from sae_engine.support.arrays import sum_by
from sae_engine.support.wording import counted, listing

FORM_SHEET = "Field sheet"


def draw_report(selection: Selection, inputs: Inputs, carried: CarriedFrame) -> Report:
    """The sheet to fill in, the sample by domain, and the settings."""
    study, design = selection.study, selection.design
    count, variables = len(selection.positions), y_names(carried.study)
    population, case = design.population, f"{design_label(design.choice)}, n = {count:,}"
    frame, columns = carried.table, carried.study.columns
    adaptive = kind_of(design.choice).on_grid
    shown = dict.fromkeys(
        [columns.domain, columns.id, *columns.labels, columns.row, columns.column]
    )
    listed = tuple(
        number(name, name, frame.numbers(name)[carried.selected], "count")
        if name in (columns.row, columns.column)
        else text(name, name, frame.text(name)[carried.selected])
        for name in filter(None, shown)
    )
    chance = number("inclusion_probability", PROBABILITY, design.inclusion[selection.positions])
    under = f"“{columns.y}”" if len(variables) == 1 else "its heading"
    task = f"Write each value under {under}; leave it blank, never 0, if it cannot be had."
    if adaptive:
        task += (
            f" Wherever the value is {'at least' if design.choice.inclusive else 'above'} "
            f"{design.choice.condition:g}, visit the {design.choice.neighbours} neighbours too, "
            "and add a line for each: row, column and value."
        )
    blank = texts([""] * count)

    def in_words(y: str) -> bool:
        listed = is_categorical(inputs.table, y) and not inputs.table.is_numeric(y)
        return listed or y in dict(carried.study.variables.counted)

    entries = [
        Column(f"y{place or ''}", y, blank, "remark" if in_words(y) else "entry", task)
        for place, y in enumerate(variables)
    ]
    remarks = Column("remarks", REMARKS, blank, "remark")
    heading = replace(
        study.heading, title=study.heading.title or f"Field sheet: {listing(variables, 3)}"
    )
    paragraphs = (
        f"{case}, seed {study.seed}.",
        *split_advice(design),
        f"{task} Then open this file in SAE Workbench.",
    )
    questions = tuple(namesake_question(population.known))
    by_domain = _by_domain(selection)
    settings = [
        ("Design", case),
        ("Seed", str(study.seed)),
        ("Units in the frame", f"{len(population):,}"),
    ]
    sections = (
        Section(
            FORM_SHEET,
            paragraphs,
            tables=(Listing("Units to visit", (*listed, chance, *entries, remarks)),),
            warnings=questions,
            sheet="form",
            heading=heading,
            split_by=carried.team,
        ),
        by_domain,
        settings_section(study, inputs, settings, population.notes),
    )
    records = Listing("Records", (*listed, chance))
    if not study.columns.id and ROW not in shown:
        rows = inputs.table.row_numbers[population.rows[selection.units]]
        records = Listing("Records", (*records.columns, number(ROW, ROW, rows, "count")))
    return Report(
        "Field sheet", sections, records, (*questions, *population.notes, *by_domain.warnings)
    )


def _by_domain(selection: Selection) -> Section:
    layout, known = selection.design.layout, selection.design.population.known
    counts = np.bincount(layout.domain[selection.positions], minlength=len(known.names)).astype(
        float
    )
    expected = sum_by(layout.domain, selection.design.inclusion, len(counts))
    columns = (
        *known_columns(known),
        number("n", "Selected (n)", counts, "count"),
        number("expected", "Expected", expected),
    )
    chart = CategoryChart(
        "Selected units by domain",
        "Domain",
        "Units",
        known.names,
        (Series("Selected", counts),),
        "bars",
    )
    thin = [known.names[a] for a in np.flatnonzero((counts < 2) & (known.sizes > 1))]
    warning = (
        f"Fewer than two units were selected in {counted(len(thin), 'domain')} ({listing(thin)}). "
        "Only estimators that borrow from other domains will give error bars there."
    )
    return Section(
        "By domain",
        (),
        (*sample_maps(selection), chart),
        (Listing("Sample by domain", columns),),
        (warning,) if thin else (),
    )


def hidden_contents(carried: CarriedFrame) -> str:
    """What the field sheet's hidden part holds, for the person who hands it out."""
    columns = listing([f"“{name}”" for name in carried.for_all]) or "nothing but a mark"
    return (
        f"Its hidden part holds the design, the lines of the sheet, and for every unit on the list "
        f"{columns}. It has no name or code of a unit that was not selected, and no y."
    )
