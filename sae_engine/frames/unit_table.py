"""A population from a table with one row for each unit."""

from dataclasses import replace

import numpy as np

from sae_engine.core.jobs import job_of
from sae_engine.core.population import Population, with_frame
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.designs.adaptive.networks import grid_keys
from sae_engine.designs.registry import designs_in_use, kind_of, on_grid
from sae_engine.frames.answers import measured
from sae_engine.frames.domain_facts import domain_facts, read_auxiliaries
from sae_engine.frames.new_units import filled_in, guessed_variance
from sae_engine.frames.rows import Rows
from sae_engine.frames.variables import auxiliaries_of, y_names
from sae_engine.importing import Table
from sae_engine.support import Floats, InputError, Ints, later, tr


def read_units(study: Study, target: Target, table: Table) -> Population:
    """The population. Only Compare reads y here; in the other jobs it is NaN."""
    columns, rows, designs = study.columns, Rows(table), designs_in_use(study)
    rows.choose(study)
    groups = [(choice.stratum, "stratum") for choice in designs if choice.stratum]
    groups += [(c.cluster, "cluster") for c in designs if c.cluster and kind_of(c).clustered]
    orders = [choice.sort_by for choice in designs if choice.sort_by]
    gridded = bool(columns.row and columns.column) and on_grid(study)
    comparing, ys = job_of(study).knows_y, y_names(study)
    # Several targets use the rows that all of them can, and the samples that the first draws.
    own_x = [auxiliaries_of(study, y) for y in ys] if ys[1:] or study.variables.own_x else []
    shared = [*(x for each in own_x for x in each), *(ys if own_x and comparing else ())]
    y = np.full(len(table), np.nan)
    if comparing:
        y = measured(target, [table], [rows.used])[0]
        rows.require_filled([(target.y, "y", np.isnan(y))], study.leave_out_incomplete)
        rows.notes += table.column_notes(target.y) if table.is_numeric(target.y) else ()
    new_units = study.new_units or bool(target.earlier)
    numbers = [(name, "x") for name in target.x if not new_units] + [
        (columns.per, "per")
    ] * comparing
    if gridded:
        numbers += [(columns.row, "row"), (columns.column, "column")]
    measures = [choice.size_measure for choice in designs if choice.size_measure]
    numbers += [(name, "size_measure") for name in measures]
    names = [*rows.area_columns(study), *groups, *((name, "x") for name in columns.factors)]
    for name, setting in (
        *((n, "sort_by") for n in orders),
        *((n, "more") for n in shared if not new_units),
    ):
        (numbers if table.is_numeric(name) else names).append((name, setting))
    rows.complete(numbers, names, study.leave_out_incomplete)

    rows.refuse_huge(y[rows.used], target.y, "y")
    given, domains = read_auxiliaries(rows, study, target), rows.domains(study)
    auxiliaries = {name: filled_in(rows, domains, name, x) for name, x in given.items()}
    values = np.array([y[rows.used], *auxiliaries.values()])
    known = domain_facts(rows, study, target, domains, np.ones(len(rows)), auxiliaries)
    if new_units and target.x:
        known = replace(known, guessed=guessed_variance(domains, next(iter(given.values()))))
    design_x = None
    if own_x and own_x[0]:
        leading = own_x[0][0]
        design_x = filled_in(rows, domains, leading, rows.numbers(leading, "x"))
    return Population(
        values,
        domains,
        with_frame(known, values, domains),
        rows.positions,
        partitions={name: rows.partition(name, setting) for name, setting in groups},
        orders={name: _ranks(rows, name) for name in orders},
        size_measures={name: _sizes(rows, name) for name in measures},
        grid=_grid(rows, columns.row, columns.column) if gridded else None,
        denominators=rows.numbers(columns.per, "per") if comparing and columns.per else None,
        design_x=design_x,
        notes=tuple(dict.fromkeys(rows.notes)),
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
