"""A population from a table with one row for each unit."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import Population, population_of
from sae_engine.core.study import Study
from sae_engine.designs.adaptive.networks import grid_keys
from sae_engine.designs.registry import designs_in_use, kind_of, on_grid
from sae_engine.frames.rows import Rows, of_domains, require
from sae_engine.frames.variables import measured
from sae_engine.importing import Table
from sae_engine.support.arrays import Floats, Ints
from sae_engine.support.language import later, tr
from sae_engine.support.problems import InputError


def read_units(study: Study, table: Table) -> Population:
    """The population. Only Compare reads y here; in the other jobs it is NaN."""
    columns, rows, designs = study.columns, Rows(table), designs_in_use(study)
    rows.choose(study)
    groups = [(choice.stratum, "stratum") for choice in designs if choice.stratum]
    groups += [(c.cluster, "cluster") for c in designs if c.cluster and kind_of(c).clustered]
    orders = [choice.sort_by for choice in designs if choice.sort_by]
    gridded = bool(columns.row and columns.column) and on_grid(study)
    comparing, shared = study.job == "compare", study.variables.shared
    y = np.full(len(table), np.nan)
    if comparing:
        require(columns.y, "y", tr("Choose the column that holds the study variable (y)."))
        y = measured(study, [table], columns.y, [rows.used])[0]
        rows.require_filled([(columns.y, "y", np.isnan(y))], study.leave_out_incomplete)
        rows.notes += table.column_notes(columns.y) if table.is_numeric(columns.y) else ()
    numbers = [(name, "x") for name in columns.x] + [(columns.per, "per")] * comparing
    if gridded:
        numbers += [(columns.row, "row"), (columns.column, "column")]
    measures = [choice.size_measure for choice in designs if choice.size_measure]
    numbers += [(name, "size_measure") for name in measures]
    names = [*rows.area_columns(study), *groups, *((name, "x") for name in columns.factors)]
    for name, setting in (*((n, "sort_by") for n in orders), *((n, "more") for n in shared)):
        (numbers if table.is_numeric(name) else names).append((name, setting))
    rows.complete(numbers, names, study.leave_out_incomplete)

    rows.refuse_huge(y[rows.used], columns.y, "y")
    auxiliaries, domains = rows.auxiliaries(study), rows.domains(study)
    values = np.array([y[rows.used], *auxiliaries.values()])
    found = population_of(values, domains, *of_domains(rows, study, domains), tuple(auxiliaries))
    known = replace(rows.placed(study, found.known, domains), only_categories=not columns.x)
    leading = study.variables.design_x
    return replace(
        found,
        known=known,
        rows=rows.positions,
        partitions={name: rows.partition(name, setting) for name, setting in groups},
        orders={name: _ranks(rows, name) for name in orders},
        measures={name: _sizes(rows, name) for name in measures},
        grid=_grid(rows, columns.row, columns.column) if gridded else None,
        denominators=rows.numbers(columns.per, "per") if comparing and columns.per else None,
        design_x=rows.numbers(leading, "x") if leading else None,
        notes=tuple(dict.fromkeys(rows.notes + rows.look_alike_notes(study, domains))),
    )


def _sizes(rows: Rows, column: str) -> Floats:
    sizes = rows.numbers(column, "size_measure")
    rows.refuse(
        sizes <= 0,
        column,
        "size_measure",
        later("“{column}” is 0 or less, so the unit could never be drawn, in {place}."),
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
        rows.refuse(
            wrong, name, setting, later("“{column}” is not a whole number of cells in {place}.")
        )
        places.append(values.astype(np.int64))
    grid = np.array(places)
    _, cell, counts = np.unique(grid_keys(grid)[0], return_inverse=True, return_counts=True)
    if (shared := counts[cell] > 1).any():
        raise InputError(
            "duplicate-cells",
            tr(
                "Some units share a grid cell: {place}. Give each cell one row.",
                place=rows.place(shared),
            ),
            "row",
        )
    return grid
