"""What types alone do not tell: that the parts of a loaded report fit each other."""

import math
from collections.abc import Sized

from sae_engine.core.findings import AreaFigures, Findings, SamplingPlan, SeasonSeries
from sae_engine.core.maps import AreaMap
from sae_engine.core.report import CategoryChart, Chart, HeatMap, Listing, Report, XYChart
from sae_engine.core.shapes import Shapes
from sae_engine.core.study import Study
from sae_engine.storage.faults import DamageError
from sae_engine.storage.sheets import cell_type
from sae_engine.support import tr


def check_report(report: Report) -> None:
    """Raise `DamageError` unless every table and chart can be drawn."""
    sections = (*report.sections, *report.public)
    listings = [report.records, *(table for part in sections for table in part.tables)]
    charts = [chart for part in sections for chart in part.charts]
    charts += [own for each in report.findings for own in (each.map, each.change_map) if own]
    fits = (
        *map(_listing_fits, listings),
        *map(_chart_fits, charts),
        *map(_findings_fit, report.findings),
        report.plan is None or _plan_fits(report.plan),
    )
    if not all(fits):
        raise DamageError(tr("the parts of a table or chart do not fit each other"))


def check_study(study: Study) -> None:
    """Raise `DamageError` unless the boundaries have a shape for each of their areas."""
    for given in (study.adjacency, study.boundaries):
        if given is None or given.shapes is None:
            continue
        if not (_unpacks(given.shapes) and _one_length(given.areas, given.links, given.shapes)):
            raise DamageError(tr("its boundaries cannot be read"))


def _unpacks(shapes: Shapes) -> bool:
    try:
        inside = shapes.grid.points.min() >= 0
    except ValueError:
        return False
    return inside and shapes.step > 0 and math.isfinite(shapes.left + shapes.bottom + shapes.step)


def _findings_fit(findings: Findings) -> bool:
    every = [*findings.levels, *filter(None, [findings.whole, findings.total])]
    series = findings.series
    return (
        bool(findings.levels)
        and all(map(_figures_fit, [*every, *(each.figures for each in findings.groups)]))
        and all(_one_length(findings.levels[0].names, each.holds) for each in every)
        and (series is None or _series_fits(series))
    )


def _series_fits(series: SeasonSeries) -> bool:
    shape = len(series.seasons), len(series.names)
    return series.values.shape == series.flags.shape == shape and len(series.reach) == shape[1]


def _figures_fit(each: AreaFigures) -> bool:
    return (
        _one_length(each.names, each.estimate, each.lower, each.upper, each.flag, each.extent)
        and _one_length(each.names, each.last, each.reported, each.listed, each.changes)
        and set(each.holds.tolist()) == set(range(len(each.names))) != set()
        and set(each.flag.tolist()) <= {0, 1, 2}
        and (
            each.product is None
            or (each.product.names == each.names and _figures_fit(each.product))
        )
    )


def _plan_fits(plan: SamplingPlan) -> bool:
    errors = [each.errors for each in plan.forecasts]
    return bool(errors) and _one_length(plan.names, plan.listed, plan.expected, *errors)


def _listing_fits(listing: Listing) -> bool:
    columns = listing.columns
    return _one_length(*(part for each in columns for part in (each.values, each.tones))) and all(
        each.kind in ("entry", "remark")
        or (cell_type(each.values) == "text") == (each.kind == "text")
        for each in columns
    )


def _chart_fits(chart: Chart) -> bool:
    if isinstance(chart, CategoryChart):
        parts = (part for each in chart.series for part in (each.y, each.lower, each.upper))
        return _one_length(chart.categories, *parts)
    if isinstance(chart, XYChart):
        return all(_one_length(each.y, each.x, each.labels or None) for each in chart.series)
    if isinstance(chart, AreaMap):
        drawn = (each for each in (chart.shapes, chart.outlines) if each is not None)
        return all(map(_unpacks, drawn)) and _one_length(
            chart.names, chart.values, chart.shapes, chart.withheld, chart.unmatched
        )
    if isinstance(chart, HeatMap):
        return chart.values.shape == (len(chart.rows), len(chart.columns))
    return _one_length(chart.row, chart.column, chart.values, chart.network, chart.role)


def _one_length(*parts: Sized | None) -> bool:
    present = [part for part in parts if part is not None]
    return len({getattr(part, "shape", (len(part),)) for part in present}) <= 1
