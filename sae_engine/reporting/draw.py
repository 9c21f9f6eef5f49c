"""The report of a draw, which is the field sheet."""

from dataclasses import replace
from typing import Any

import numpy as np

from sae_engine.arrays import sum_by
from sae_engine.field_sheet import FORM_SHEET, PROBABILITY, hidden_section
from sae_engine.guessing import default_estimators
from sae_engine.importing import Table, name_key, table_from_columns
from sae_engine.jobs.cases import design_label
from sae_engine.jobs.draw import Selection
from sae_engine.problems import counted, listing
from sae_engine.project import Inputs, Project
from sae_engine.reporting.domains import known_columns
from sae_engine.reporting.model import CategoryChart, Column, Listing, Report, Section, Series
from sae_engine.reporting.parts import header, number, settings_section, text, texts
from sae_engine.study import Columns, Domains, Study


def draw_report(selection: Selection, inputs: Inputs) -> Report:
    """The sheet to fill in, the sample by domain, the settings, and the hidden study."""
    study, design = selection.study, selection.design
    population, case = design.population, f"{design_label(design.choice)}, n = {design.size:,}"
    frame, estimate_study = _frame(selection, inputs)
    columns, adaptive = estimate_study.columns, design.choice.name == "adaptive"
    shown = [columns.domain, columns.id, *(header(inputs, name) for name in study.columns.labels)]
    shown = [name for name in dict.fromkeys([*shown, columns.row, columns.column]) if name]
    listed = tuple(
        number(name, name, frame.numbers(name)[selection.units], "count")
        if name in (columns.row, columns.column)
        else text(name, name, frame.text(name)[selection.units])
        for name in shown
    )
    chance = number("inclusion_probability", PROBABILITY, design.inclusion[selection.positions])
    task = f"Write each value under “{columns.y}”; leave it blank, never 0, if it cannot be had."
    if adaptive:
        task += (
            f" Wherever the value is {'at least' if design.choice.inclusive else 'above'} "
            f"{design.choice.condition:g}, visit the {design.choice.neighbours} neighbours too, "
            "and add a line for each: row, column and value."
        )
    entry = Column("y", columns.y, texts([""] * design.size), "entry", task)
    paragraphs = (f"{case}, seed {study.seed}.", f"{task} Then open this file in SAE Workbench.")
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
            tables=(Listing("Units to visit", (*listed, chance, entry)),),
            sheet="form",
        ),
        by_domain,
        settings_section(study, inputs, settings, population.notes),
        hidden_section(Project(estimate_study, Inputs(frame))),
    )
    records = Listing("Records", (*listed, chance))
    return Report("Field sheet", sections, records, (*population.notes, *by_domain.warnings))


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
        (chart,),
        (Listing("Sample by domain", columns),),
        (warning,) if thin else (),
    )


def _frame(selection: Selection, inputs: Inputs) -> tuple[Table, Study]:
    """The part of the table that Estimate needs, with the selected units marked; and its study."""
    study, design, table = selection.study, selection.design, inputs.table
    population, given, choice = design.population, study.columns, design.choice
    made: dict[str, Any] = {}

    def add(name: str, values: Any) -> str:
        made.setdefault(name, values)
        return name

    def unused(name: str) -> str:
        taken = set(map(name_key, made))
        return name if name_key(name) not in taken else unused(f"{name} (new)")

    def copy(column: str, numeric: bool = False) -> str:
        if not column:
            return ""
        values = table.reading(column).values if numeric else table.text(column)
        return add(table.find(column), values[population.rows])

    # Strata and sort order come before the domains, whose column may be the same one, renamed.
    stratum = choice.stratum and copy(choice.stratum)
    sort_by = copy(choice.sort_by, table.is_numeric(choice.sort_by))
    domain = ""
    if given.domain:
        name = (
            unused(table.find(given.domain)) if study.domains.renamed else table.find(given.domain)
        )
        domain = add(name, texts(population.known.names)[population.domains.codes])
    on_grid = choice.name == "adaptive"
    columns = Columns(
        x=tuple(copy(name, True) for name in given.x),
        domain=domain,
        region=copy(given.region),
        row=copy(given.row, True) if on_grid else "",
        column=copy(given.column, True) if on_grid else "",
        labels=tuple(map(copy, given.labels)),
        id=copy(given.id) or add(unused("Row in the frame"), table.row_numbers[population.rows]),
    )
    marked = np.zeros(len(population))
    marked[selection.units] = 1
    columns = replace(
        columns,
        selected=add(unused("Selected by the design"), marked),
        y=unused(given.y.strip() or "y"),
    )
    estimate_study = Study(
        job="estimate",
        columns=columns,
        domains=Domains(groups=study.domains.groups),
        designs=(replace(choice, stratum=stratum, sort_by=sort_by),),
        sizes=(str(design.size),),
        seed=study.seed,
        release=study.release,
    )
    estimators = study.estimators or default_estimators(estimate_study)
    return table_from_columns(table.name, made), replace(estimate_study, estimators=estimators)
