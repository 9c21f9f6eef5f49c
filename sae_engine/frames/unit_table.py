"""A population from a table with one row for each unit."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import Population, population_of
from sae_engine.core.study import Study
from sae_engine.designs.adaptive.networks import grid_keys
from sae_engine.designs.registry import designs_in_use, on_grid
from sae_engine.frames.rows import Rows, of_domains, require
from sae_engine.importing import Table
from sae_engine.support.arrays import Floats, Ints
from sae_engine.support.problems import InputError


def read_units(study: Study, table: Table) -> Population:
    """The population. Only Compare reads y here; in the other jobs it is NaN."""
    columns, rows, designs = study.columns, Rows(table), designs_in_use(study)
    rows.choose(study)
    strata = [choice.stratum for choice in designs if choice.stratum]
    orders = [choice.sort_by for choice in designs if choice.sort_by]
    gridded = bool(columns.row and columns.column) and on_grid(study)
    numbers = [(name, "x") for name in columns.x]
    if study.job == "compare":
        require(columns.y, "y", "the study variable (y)")
        numbers.insert(0, (columns.y, "y"))
    if gridded:
        numbers += [(columns.row, "row"), (columns.column, "column")]
    measures = [choice.size_measure for choice in designs if choice.size_measure]
    numbers += [(name, "size_measure") for name in measures]
    numbers += [(name, "sort_by") for name in orders if table.is_numeric(name)]
    names = [(columns.domain, "domain"), (columns.region, "region")]
    names += [(name, "stratum") for name in strata]
    names += [(name, "sort_by") for name in orders if not table.is_numeric(name)]
    rows.complete(numbers, names, study.leave_out_incomplete)

    y = rows.numbers(columns.y, "y") if study.job == "compare" else np.full(len(rows), np.nan)
    values = np.array([y, *(rows.numbers(name, "x") for name in columns.x)])
    domains = rows.domains(study)
    x_names = tuple(table.find(name) for name in columns.x)
    return replace(
        population_of(values, domains, *of_domains(rows, study, domains), x_names),
        rows=rows.positions,
        partitions={name: rows.partition(name, "stratum") for name in strata},
        orders={name: _ranks(rows, name) for name in orders},
        measures={name: _sizes(rows, name) for name in measures},
        grid=_grid(rows, columns.row, columns.column) if gridded else None,
        notes=tuple(dict.fromkeys(rows.notes + rows.look_alike_notes(study, domains))),
    )


def _sizes(rows: Rows, column: str) -> Floats:
    sizes = rows.numbers(column, "size_measure")
    rows.refuse(
        sizes <= 0, column, "size_measure", "is 0 or less, so the unit could never be drawn,"
    )
    return sizes


def _ranks(rows: Rows, column: str) -> Ints:
    numeric = rows.table.is_numeric(column)
    keys = rows.numbers(column, "sort_by") if numeric else rows.partition(column, "sort_by").codes
    ranks = np.empty(len(keys), np.intp)
    ranks[np.argsort(keys, kind="stable")] = np.arange(len(keys))
    return ranks


def _grid(rows: Rows, row: str, column: str) -> Ints:
    places = []
    for name, setting in ((row, "row"), (column, "column")):
        values = rows.numbers(name, setting)
        wrong = (values != values.round()) | (abs(values) > 1e9)
        rows.refuse(wrong, name, setting, "is not a whole number of cells")
        places.append(values.astype(np.int64))
    grid = np.array(places)
    _, cell, counts = np.unique(grid_keys(grid)[0], return_inverse=True, return_counts=True)
    if (shared := counts[cell] > 1).any():
        raise InputError(
            "duplicate-cells",
            f"Some units share a grid cell: {rows.place(shared)} of {rows.table.name}. "
            "Give each cell one row.",
            "row",
        )
    return grid
