"""Each domain's means, variances and correlation: enough for theory alone."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import Partition, Population, population_of
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.designs.registry import designs_in_use, kind_of
from sae_engine.frames.domain_table import DomainTable
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.rows import require
from sae_engine.frames.shapes.reader import DOMAIN, SIZE, X_MEAN, Reader, Role, Y
from sae_engine.importing.table import Table
from sae_engine.support import InputError, later, tr
from sae_engine.support.arrays import starts_of

_MOST_SUMMARISED_UNITS = 20_000_000


class Summaries(Reader):
    """`y` and `x` are means, and `variance` that of y among the domain's units."""

    shape, row_words, jobs = "summaries", later("One area: its means and variances"), ("compare",)
    several_auxiliaries = False

    def roles(self, study: Study) -> dict[str, Role]:
        return {
            "y": replace(Y, title=later("Area's mean of y")),
            "x": X_MEAN,
            "domain": DOMAIN,
            "size": SIZE,
            "variance": Role(later("Variance"), later("Variance of y")),
            "x_variance": Role(later("Variance of x"), later("Variance of x")),
            "correlation": Role(later("Correlation"), later("Correlation of x and y")),
        }

    def population(self, study: Study, target: Target, inputs: Inputs) -> Population:
        return _stand_in(study, target, inputs.table)


def _stand_in(study: Study, target: Target, table: Table) -> Population:
    """A stand-in population with exactly the table's means, variances and correlations.

    First-order theory under simple and stratified sampling depends on nothing else, so it is the
    same for the stand-in as for the real units. A simulation would not be.
    """
    columns, designs = study.columns, designs_in_use(study)
    require(target.y, "y", tr("Choose the column that holds each area's mean of y."))
    require(
        columns.variance,
        "variance",
        tr("Choose the column that holds each area's variance of y."),
    )
    needed = ((target.y, "y"), (columns.variance, "variance"))
    if target.x:
        require(
            columns.x_variance,
            "x_variance",
            tr("Choose the column that holds each area's variance of x."),
        )
        require(
            columns.correlation,
            "correlation",
            tr("Choose the column that holds each area's correlation of y and x."),
        )
        needed += ((columns.x_variance, "x_variance"), (columns.correlation, "correlation"))  # type: ignore[assignment]
    if len(target.x) > 1:
        raise InputError(
            "one-x-only", tr("Area summaries describe one auxiliary. Choose only one."), "x"
        )
    if unfit := [c.name for c in designs if kind_of(c).needs_places]:
        message = tr(
            "The {design} design depends on where each unit lies, which summaries do not say. "
            "Choose another design.",
            design=unfit[0],
        )
        raise InputError("design-needs-units", message, "designs")
    source = DomainTable(study, target, table, needed)
    known, rows = source.known, source.rows
    rows.refuse(
        rows.numbers(columns.size, "size") < 3,
        columns.size,
        "size",
        later("“{column}” is below 3 in {place}."),
    )
    if known.sizes.sum() > _MOST_SUMMARISED_UNITS:
        message = tr(
            "The sizes add up to over {most:,} units. Keep fewer areas.",
            most=_MOST_SUMMARISED_UNITS,
        )
        raise InputError("too-many-units", message, "size")
    sizes = known.sizes.astype(np.intp)
    codes, first = np.repeat(np.arange(len(sizes)), sizes), starts_of(sizes)
    # Two patterns with mean 0, variance 1 and no correlation. The first keeps x ≥ 0 if any can.
    along, across = np.repeat(-1 / np.sqrt(sizes), sizes), np.zeros(len(codes))
    along[first] *= 1 - sizes
    across[first + 1], across[first + 2] = np.sqrt((sizes - 1) / 2), -np.sqrt((sizes - 1) / 2)
    rho, auxiliaries = np.ones(len(codes)), []
    if target.x:
        given = rows.numbers(columns.correlation, "correlation")
        rows.refuse(
            abs(given) > 1,
            columns.correlation,
            "correlation",
            later("“{column}” is not between −1 and 1 in {place}."),
        )
        rho = source.numbers(columns.correlation, "correlation")[codes]
        deviation = np.sqrt(source.variances(columns.x_variance, "x_variance"))
        auxiliaries.append(known.x_means[0][codes] + deviation[codes] * along)
    deviation = np.sqrt(source.variances(columns.variance, "variance"))[codes]
    y = source.numbers(target.y, "y")[codes] + deviation * (
        rho * along + np.sqrt(1 - rho**2) * across
    )
    strata = {choice.stratum: source.strata(choice.stratum) for choice in designs if choice.stratum}
    return replace(
        population_of(np.array([y, *auxiliaries]), Partition(known.names, codes)),
        known=known,
        moments_only=True,
        partitions={name: Partition(of.names, of.codes[codes]) for name, of in strata.items()},
        notes=tuple(dict.fromkeys(rows.notes)),
    )
