"""What a population's domains look like."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sae_engine.core.population import DomainFacts, Population
from sae_engine.core.report import CategoryChart, Column, Guide, Listing, Series, XYChart
from sae_engine.reporting.parts import filled, number, text, texts
from sae_engine.support import Floats, Ints, finite, tr

_MOST_POINTS = 2000
_MOST_COLOURS = 12
_MOST_NAMED = 60


def known_columns(known: DomainFacts, sizes_known: bool = True) -> list[Column]:
    """Each domain's name, region, size and means of x."""
    regions = texts(known.regions.names)[known.regions.codes]
    return [
        text("domain", tr("Area"), known.names),
        *([text("region", tr("Region"), regions)] if len(known.regions) > 1 else []),
        *([number("N", tr("Units (N)"), known.sizes, "count")] if sizes_known else []),
        *(
            number(f"x{k}", tr("Mean of {name}", name=name), known.x_means[k])
            for k, name in enumerate(known.x_names)
        ),
    ]


def domain_chart(
    known: DomainFacts,
    title: str,
    axis: str,
    series: Sequence[Series],
    *guides: Guide,
    log: bool = False,
) -> CategoryChart:
    """Values against the domains. Too many to name go in order of size, to show a trend."""
    if len(known.names) <= _MOST_NAMED:
        return CategoryChart(
            title, tr("Area"), axis, known.names, tuple(series), guides=guides, log=log
        )
    order = np.argsort(known.sizes, kind="stable")
    ordered = tuple(
        replace(one, y=one.y[order])
        if one.lower is None or one.upper is None
        else replace(one, y=one.y[order], lower=one.lower[order], upper=one.upper[order])
        for one in series
    )
    names = tuple(known.names[a] for a in order)
    return CategoryChart(
        title, tr("Area, from the smallest"), axis, names, ordered, guides=guides, log=log
    )


def domain_facts(population: Population, y_name: str) -> Listing:
    """Sizes, means, variances and correlations."""
    domains, y = population.domains, population.values[0]
    columns, spread = known_columns(population.known), domains.covariance(y, y)
    columns.insert(
        len(columns) - len(population.known.x_names),
        number("y", tr("Mean of {name}", name=y_name), population.truth),
    )
    columns.append(number("y_variance", tr("Variance of {name}", name=y_name), spread))
    for k, (name, x) in enumerate(
        zip(population.known.x_names, population.values[1:], strict=True)
    ):
        own = domains.covariance(x, x)
        correlation = finite(domains.covariance(x, y) / np.sqrt(own * spread))
        columns.append(number(f"x{k}_variance", tr("Variance of {name}", name=name), own))
        columns.append(
            number(f"x{k}_correlation", tr("Correlation with {name}", name=name), correlation)
        )
    notes = [tr("Variances divide by N − 1.")]
    notes += [tr("The figures of y are those of the stand-in populations.")] * bool(
        population.stand_ins
    )
    return Listing(tr("Facts of each area"), filled(columns), " ".join(notes))


def scatter(values: Floats, domain: Ints, known: DomainFacts, y_name: str) -> XYChart | None:
    """y on the first auxiliary, in a colour for each domain when there are few."""
    shown = np.flatnonzero(~np.isnan(values[0]))
    if len(values) < 2 or not len(shown):
        return None
    names, x_name = known.names, known.x_names[0]
    title = tr("{y} against {x}", y=y_name, x=x_name)
    if len(shown) > _MOST_POINTS:
        title = tr(
            "{title} ({shown:,} of {units:,} units)",
            title=title,
            shown=_MOST_POINTS,
            units=len(shown),
        )
        shown = shown[np.linspace(0, len(shown) - 1, _MOST_POINTS).astype(int)]
    (y, x), codes = values[:2, shown], domain[shown]
    if len(names) > _MOST_COLOURS:
        series = [Series(tr("Units"), y, x=x, labels=tuple(names[code] for code in codes))]
    else:
        series = [Series(name, y[codes == a], a, x[codes == a]) for a, name in enumerate(names)]
    return XYChart(title, x_name, y_name, tuple(one for one in series if len(one.y)))


def population_scatter(population: Population, y_name: str) -> XYChart | None:
    """The same for a whole population, if its units are real."""
    if population.moments_only:
        return None
    values = population.values
    if population.stand_ins:
        values = np.vstack([population.stand_ins.observed, values[1:]])
    return scatter(values, population.domains.codes, population.known, y_name)
