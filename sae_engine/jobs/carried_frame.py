"""What a draw hands on to Estimate: the part of the frame that it needs, and its study."""

from dataclasses import replace
from typing import Any

import numpy as np

from sae_engine.core.study import Columns, Domains, Study
from sae_engine.designs.registry import kind_of
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.importing.table import Table
from sae_engine.jobs.draw import Selection
from sae_engine.jobs.planning import default_estimators
from sae_engine.support.names import name_key


def carried_frame(selection: Selection, inputs: Inputs) -> tuple[Table, Study]:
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
        domain = add(name, np.array(population.known.names, object)[population.domains.codes])
    gridded = kind_of(choice).on_grid
    columns = Columns(
        x=tuple(copy(name, True) for name in given.x),
        domain=domain,
        region=copy(given.region),
        row=copy(given.row, True) if gridded else "",
        column=copy(given.column, True) if gridded else "",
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
