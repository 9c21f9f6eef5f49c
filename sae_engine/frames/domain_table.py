"""Tables with one row for each domain."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.frames.domain_facts import domain_facts, read_auxiliaries
from sae_engine.frames.row_words import sheet_rows
from sae_engine.frames.rows import Rows, require
from sae_engine.importing import Table
from sae_engine.support import Floats, InputError, later, named, tr


class DomainTable:
    """The rows in use, read in the natural order of the domains. With `kinds`, each has several."""

    def __init__(
        self,
        study: Study,
        target: Target,
        table: Table,
        needed: tuple[tuple[str, str], ...] = (),
        needs_sizes: bool = True,
        kinds: bool = False,
    ) -> None:
        columns = study.columns
        require(columns.domain, "domain", tr("Choose the column that holds the name of each area."))
        if needs_sizes:
            require(
                columns.size,
                "size",
                tr("Choose the column that holds the number of units in each area."),
            )
        self.rows = rows = Rows(table)
        self._choose(study)
        numbers = [(columns.size, "size"), *((name, "x") for name in target.x), *needed]
        names = [*rows.area_columns(study), *((name, "x") for name in columns.factors)]
        rows.complete(numbers, names, study.leave_out_incomplete)
        domains = rows.domains(study)
        if twice := [domains.names[a] for a in np.flatnonzero((domains.sizes > 1) & (not kinds))]:
            raise InputError(
                "duplicate-domains",
                tr(
                    "There is more than one row for {domains}: {place}. Combine them, report by a "
                    "larger area that tells them apart, or choose the column of seasons."
                    if not needs_sizes
                    else "There is more than one row for {domains}: {place}. This kind of table "
                    "needs one row for each area: combine the rows there, or report by the "
                    "larger area that tells them apart.",
                    domains=named(twice, "area"),
                    place=rows.place(domains.sizes[domains.codes] > 1),
                ),
                "domain",
            )
        self._order = np.unique(domains.codes, return_index=True)[1]
        sizes = rows.numbers(columns.size, "size") if columns.size else np.ones(len(rows))
        rows.refuse(
            (sizes < (not kinds))
            | (sizes != sizes.round())
            | (domains.sum(sizes) < 1)[domains.codes],
            columns.size,
            "size",
            later("“{column}” is not a count of 1 or more in {place}."),
        )
        if not kinds and len(sizes) > 3 and 2 * sizes.max() == sizes.sum():
            rows.notes.append(
                tr(
                    "The size in {rows} is the sum of all the others. It is used as an area; if it "
                    "is their total, drop it.",
                    rows=sheet_rows(table, rows.positions[sizes == sizes.max()]),
                )
            )
        known = domain_facts(
            rows, study, target, domains, sizes, read_auxiliaries(rows, study, target)
        )
        assert known.kinds is not None
        x = known.kinds[0]
        means = domains.sum(x * sizes) / known.sizes if kinds else x[:, self._order]
        self.known = replace(known, x_means=means, kinds=known.kinds if kinds else None)

    def _choose(self, study: Study) -> None:
        self.rows.choose(study)

    def numbers(self, column: str, setting: str) -> Floats:
        return self.rows.numbers(column, setting)[self._order]

    def variances(self, column: str, setting: str) -> Floats:
        self.rows.refuse(
            self.rows.numbers(column, setting) < 0,
            column,
            setting,
            later("“{column}” is negative in {place}."),
        )
        return self.numbers(column, setting)

    def strata(self, column: str) -> Partition:
        """A column that sorts the domains into strata."""
        self.rows.complete([], [(column, "stratum")], False)
        found = self.rows.partition(column, "stratum")
        return Partition(found.names, found.codes[self._order])
