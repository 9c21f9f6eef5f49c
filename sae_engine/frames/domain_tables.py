"""Tables with one row for each domain."""

from dataclasses import replace

import numpy as np

from sae_engine.arrays import Floats, starts_of
from sae_engine.frames.rows import Rows, of_domains, require
from sae_engine.frames.units import designs_in_use, look_alike_notes
from sae_engine.importing import Table
from sae_engine.population import Known, Partition, Population, population_of
from sae_engine.problems import InputError, named
from sae_engine.study import Study

_MOST_SUMMARISED_UNITS = 20_000_000


class DomainTable:
    """The rows in use, read in the natural order of the domains."""

    def __init__(
        self, study: Study, table: Table, needed: tuple[tuple[str, str], ...] = ()
    ) -> None:
        columns = study.columns
        require(columns.domain, "domain", "the name of each domain")
        if study.shape != "areas":
            require(columns.size, "size", "the number of units in each domain")
        self.rows = rows = Rows(table)
        rows.choose(study)
        numbers = [(columns.size, "size"), *((name, "x") for name in columns.x), *needed]
        names = [(columns.domain, "domain"), (columns.region, "region")]
        rows.complete(numbers, names, study.leave_out_incomplete)
        domains = rows.domains(study)
        if twice := [domains.names[a] for a in np.flatnonzero(domains.sizes > 1)]:
            raise InputError(
                "duplicate-domains",
                f"There is more than one row for {named(twice, 'domain')}: "
                f"{rows.place(domains.sizes[domains.codes] > 1)} of {table.name}. This kind of "
                "table needs one row for each domain: combine the rows there, or tell them apart.",
                "domain",
            )
        self._order = np.argsort(domains.codes)
        rows.notes += look_alike_notes(domains.names)
        sizes = rows.numbers(columns.size, "size") if columns.size else np.ones(len(domains))
        rows.refuse(
            (sizes < 1) | (sizes != sizes.round()),
            columns.size,
            "size",
            "is not a count of 1 or more",
        )
        if len(sizes) > 3 and 2 * sizes.max() == sizes.sum():
            rows.notes.append(
                f"The size in {rows.place(sizes == sizes.max())} is the sum of all the others. "
                "It is used as a domain; if it is their total, drop it."
            )
        self.known = Known(
            domains.names,
            sizes[self._order],
            np.array([self.numbers(name, "x") for name in columns.x]).reshape(-1, len(domains)),
            tuple(table.find(name) for name in columns.x),
            *of_domains(rows, study, domains),
        )

    def numbers(self, column: str, setting: str) -> Floats:
        return self.rows.numbers(column, setting)[self._order]

    def variances(self, column: str, setting: str) -> Floats:
        self.rows.refuse(self.rows.numbers(column, setting) < 0, column, setting, "is negative")
        return self.numbers(column, setting)

    def strata(self, column: str) -> Partition:
        """A column that sorts the domains into strata."""
        self.rows.complete([], [(column, "stratum")], False)
        found = self.rows.partition(column, "stratum")
        return Partition(found.names, found.codes[self._order])


def read_summaries(study: Study, table: Table) -> Population:
    """A stand-in population with exactly the table's means, variances and correlations.

    First-order theory under simple and stratified sampling depends on nothing else, so it is the
    same for the stand-in as for the real units. A simulation would not be.
    """
    columns, designs = study.columns, designs_in_use(study)
    require(columns.y, "y", "each domain's mean of y")
    require(columns.variance, "variance", "each domain's variance of y")
    needed = ((columns.y, "y"), (columns.variance, "variance"))
    if columns.x:
        require(columns.x_variance, "x_variance", "each domain's variance of x")
        require(columns.correlation, "correlation", "each domain's correlation of y and x")
        needed += ((columns.x_variance, "x_variance"), (columns.correlation, "correlation"))  # type: ignore[assignment]
    if len(columns.x) > 1:
        raise InputError(
            "one-x-only", "Domain summaries describe one auxiliary. Choose only one.", "x"
        )
    if unfit := [c.name for c in designs if c.name in ("systematic", "adaptive")]:
        message = (
            f"The {unfit[0]} design depends on where each unit lies, which summaries do not say."
        )
        raise InputError("design-needs-units", f"{message} Choose another design.", "designs")
    source = DomainTable(study, table, needed)
    known, rows = source.known, source.rows
    rows.refuse(rows.numbers(columns.size, "size") < 3, columns.size, "size", "is below 3")
    if known.sizes.sum() > _MOST_SUMMARISED_UNITS:
        message = f"The sizes add up to over {_MOST_SUMMARISED_UNITS:,} units. Keep fewer domains."
        raise InputError("too-many-units", message, "size")
    sizes = known.sizes.astype(np.intp)
    codes, first = np.repeat(np.arange(len(sizes)), sizes), starts_of(sizes)
    # Two patterns with mean 0, variance 1 and no correlation. The first keeps x ≥ 0 if any can.
    along, across = np.repeat(-1 / np.sqrt(sizes), sizes), np.zeros(len(codes))
    along[first] *= 1 - sizes
    across[first + 1], across[first + 2] = np.sqrt((sizes - 1) / 2), -np.sqrt((sizes - 1) / 2)
    rho, auxiliaries = np.ones(len(codes)), []
    if columns.x:
        given = rows.numbers(columns.correlation, "correlation")
        rows.refuse(abs(given) > 1, columns.correlation, "correlation", "is not between −1 and 1")
        rho = source.numbers(columns.correlation, "correlation")[codes]
        deviation = np.sqrt(source.variances(columns.x_variance, "x_variance"))
        auxiliaries.append(known.x_means[0][codes] + deviation[codes] * along)
    deviation = np.sqrt(source.variances(columns.variance, "variance"))[codes]
    y = source.numbers(columns.y, "y")[codes] + deviation * (
        rho * along + np.sqrt(1 - rho**2) * across
    )
    strata = {choice.stratum: source.strata(choice.stratum) for choice in designs if choice.stratum}
    return replace(
        population_of(np.array([y, *auxiliaries]), Partition(known.names, codes)),
        known=known,
        partitions={name: Partition(of.names, of.codes[codes]) for name, of in strata.items()},
        notes=tuple(dict.fromkeys(rows.notes)),
    )
