"""What tables of areas add to a survey: covariates, sizes, and areas that have no sample."""

from dataclasses import replace

import numpy as np

from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.frames.area_tables.joined import is_joined
from sae_engine.frames.domain_facts import by_area, domain_facts, read_auxiliaries
from sae_engine.frames.levels import larger_areas
from sae_engine.frames.rows import Rows
from sae_engine.importing import Table
from sae_engine.support import InputError, finite, later, tr


class SurveyAreas:
    """The domains, from every row of the joined table, whether or not it has a weight."""

    def __init__(self, study: Study, target: Target, table: Table) -> None:
        columns, rows = study.columns, Rows(table)
        for name in (*target.x, *columns.factors):
            if not is_joined(table, table.find(name, "x")):
                message = tr(
                    "“{column}” is known only for the sample. Choose a column of a table of areas.",
                    column=name,
                )
                raise InputError("x-of-sample", message, "x")
        rows.choose(study)
        times = target.times.column if target.times else ""
        numbers = [(columns.size, "size"), (times, "times"), *((x, "x") for x in target.x)]
        names = [*rows.area_columns(study), *((name, "x") for name in columns.factors)]
        rows.complete(numbers, names, study.leave_out_incomplete)
        domains, x = rows.domains(study), read_auxiliaries(rows, study, target)
        # Where a domain holds several areas, their covariates weigh by the areas' sizes.
        shares = np.ones(len(rows))
        if columns.size:
            sizes = rows.numbers(columns.size, "size")
            fault = later("“{column}” is not a count of 1 or more in {place}.")
            rows.refuse((sizes < 1) | (sizes != sizes.round()), columns.size, "size", fault)
            shares = by_area(rows, study, columns.size, "size", domains)
        elif times:
            shares = by_area(rows, study, times, "times", domains)
        known = domain_facts(rows, study, target, domains, shares, x)
        values = np.array([*x.values()]).reshape(-1, len(rows))
        means = finite(domains.sum(values * shares) / known.sizes, known.x_means)
        self.known = replace(known, sizes=known.sizes.round(), x_means=means, kinds=None)
        self.sizes = self.known.sizes if columns.size else None
        self.domain_of, self.x = np.full(len(table), -1), np.zeros((len(x), len(table)))
        self.domain_of[rows.used], self.x[:, rows.used] = domains.codes, values
        self.larger = larger_areas(table, rows.positions, domains, [columns.region])
        self.notes = rows.notes
