"""What a population's domains look like."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sae_engine.core.population import Known, Population
from sae_engine.core.report import CategoryChart, Column, Guide, Listing, Series, XYChart
from sae_engine.reporting.parts import filled, number, text, texts
from sae_engine.support.arrays import Floats, Ints, finite

_MOST_POINTS = 2000
_MOST_COLOURS = 12
_MOST_NAMED = 60


def known_columns(known: Known, sizes_known: bool = True) -> list[Column]:
    """Each domain's name, region, size and means of x."""
    regions = texts(known.regions.names)[known.regions.codes]
    return [
        text("domain", "Domain", known.names),
        *([text("region", "Region", regions)] if len(known.regions) > 1 else []),
        *([number("N", "Units (N)", known.sizes, "count")] if sizes_known else []),
        *(
            number(f"x{k}", f"Mean of {name}", known.x_means[k])
            for k, name in enumerate(known.x_names)
        ),
    ]


def domain_chart(
    known: Known, title: str, axis: str, series: Sequence[Series], *guides: Guide, log: bool = False
) -> CategoryChart:
    """Values against the domains. Too many to name go in order of size, to show a trend."""
    if len(known.names) <= _MOST_NAMED:
        return CategoryChart(
            title, "Domain", axis, known.names, tuple(series), guides=guides, log=log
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
        title, "Domain, from the smallest", axis, names, ordered, guides=guides, log=log
    )


def domain_facts(population: Population, y_name: str) -> Listing:
    """Sizes, means, variances and correlations."""
    domains, y = population.domains, population.values[0]
    columns, spread = known_columns(population.known), domains.covariance(y, y)
    columns.insert(
        len(columns) - len(population.known.x_names),
        number("y", f"Mean of {y_name}", population.truth),
    )
    columns.append(number("y_variance", f"Variance of {y_name}", spread))
    for k, (name, x) in enumerate(
        zip(population.known.x_names, population.values[1:], strict=True)
    ):
        own = domains.covariance(x, x)
        correlation = finite(domains.covariance(x, y) / np.sqrt(own * spread))
        columns.append(number(f"x{k}_variance", f"Variance of {name}", own))
        columns.append(number(f"x{k}_correlation", f"Correlation with {name}", correlation))
    return Listing("Domain facts", filled(columns), "Variances divide by N − 1.")


def scatter(values: Floats, domain: Ints, known: Known, y_name: str) -> XYChart | None:
    """y on the first auxiliary, in a colour for each domain when there are few."""
    shown = np.flatnonzero(~np.isnan(values[0]))
    if len(values) < 2 or not len(shown):
        return None
    names, x_name = known.names, known.x_names[0]
    title = f"{y_name} against {x_name}"
    if len(shown) > _MOST_POINTS:
        title += f" ({_MOST_POINTS:,} of {len(shown):,} units)"
        shown = shown[np.linspace(0, len(shown) - 1, _MOST_POINTS).astype(int)]
    (y, x), codes = values[:2, shown], domain[shown]
    if len(names) > _MOST_COLOURS:
        series = [Series("Units", y, x=x, labels=tuple(names[code] for code in codes))]
    else:
        series = [Series(name, y[codes == a], a, x[codes == a]) for a, name in enumerate(names)]
    return XYChart(title, x_name, y_name, tuple(one for one in series if len(one.y)))


def population_scatter(population: Population, y_name: str) -> XYChart | None:
    """The same for a whole population, if its units are real."""
    if population.stands_in:
        return None
    return scatter(population.values, population.domains.codes, population.known, y_name)
