"""The sampling plan: what to visit, why, and what error to expect, on one page."""

from collections.abc import Iterator

import numpy as np

from sae_engine.core.bulletin import Head, Paragraph, Part, PrintedCell, PrintedRow, PrintedTable
from sae_engine.core.findings import ErrorForecast, SamplingPlan
from sae_engine.designs.registry import design_label
from sae_engine.estimators.registry import ESTIMATORS
from sae_engine.jobs.compare.ranking import POOR_COVERAGE
from sae_engine.reporting.bulletin.figures import DASH, rounded
from sae_engine.reporting.bulletin.sentences import how_chosen
from sae_engine.reporting.compare.one_year import cannot_know
from sae_engine.reporting.compare.visit import in_clusters
from sae_engine.reporting.scope import scope_words
from sae_engine.reporting.stand_ins import (
    doubts,
    error_range,
    limit_of,
    made_from,
    no_promise,
)
from sae_engine.support import listing, tr
from sae_engine.support.arrays import finite, mean_known
from sae_engine.support.rounding import whole_percent

_MOST_AREAS = (30, 26, 18)
"""What fits on the page beside one, two, or more variables. A sentence on scope costs a row."""
_MOST_VARIABLES, _ROWS_OF_CAVEATS = 3, 2


def plan_parts(plan: SamplingPlan) -> Iterator[Part]:
    """With several variables, the table gives each area's largest error."""
    yield Paragraph(tr("What to visit"), "heading")
    yield Paragraph(_visit(plan), "lead")
    yield Paragraph(" ".join(_selection(plan)), "body")
    yield Paragraph(tr("Why"), "heading")
    yield Paragraph(" ".join(_grounds(plan)), "body")
    yield Paragraph(tr("What error to expect"), "heading")
    worst_first = sorted(plan.forecasts, key=lambda each: -float(mean_known(each.errors)))
    if plan.one_year:
        yield Paragraph(cannot_know(), "point")
    for forecast in worst_first[:_MOST_VARIABLES]:
        yield Paragraph(" ".join(_expectation(plan, forecast)), "point")
    if len(worst_first) > _MOST_VARIABLES:
        yield Paragraph(tr("The other variables have smaller errors."), "point")
    if plan.from_sample:
        yield Paragraph(limit_of(plan.from_sample, plan.nouns), "point")
    yield from (Paragraph(words, "notice") for words in filter(None, [" ".join(_warnings(plan))]))
    if len(plan.names) > 1:
        yield _by_area(plan)
    elif not plan.one_year:
        yield Paragraph(_target(plan), "note")


def _visit(plan: SamplingPlan) -> str:
    if cluster := plan.clusters and plan.sampling.cluster:
        return in_clusters(cluster, plan.clusters, float(plan.expected.sum()), plan.nouns)
    units = plan.nouns.unit.counted(plan.size)
    return tr("Visit {units}, out of {listed:,.0f}.", units=units, listed=plan.listed.sum())


def _percent(value: float) -> PrintedCell:
    if np.isnan(value):
        return PrintedCell(DASH)
    entry = rounded(value, -int(value < 9.95))
    return entry._replace(text=f"{entry.text}%", percent=True)


def _selection(plan: SamplingPlan) -> Iterator[str]:
    yield tr("They are selected at random. Design: {design}.", design=design_label(plan.design))
    yield from how_chosen(plan.sampling, plan.nouns)
    yield from scope_words(plan.scope)
    if (visited := round(float(plan.expected.sum()))) > plan.size and not plan.clusters:
        yield tr("The sample grows in the field, to about {count:,} in all.", count=visited)
    yield tr("Add to the number if some are likely not to report.")


def _grounds(plan: SamplingPlan) -> Iterator[str]:
    variables = listing([each.variable for each in plan.forecasts], 3)
    if plan.one_year:
        yield tr(
            "The list has one season's figures ({variables}). They guide the draw, and the method "
            "Automatic leans on them for the estimate. This is the usual advice for such a list: "
            "it could not be tried on this one.",
            variables=variables,
        )
        return
    if plan.from_sample:
        yield made_from(plan.from_sample, plan.listed.sum(), plan.nouns)
    if plan.replicates and plan.from_sample:
        yield tr(
            "The survey was tried {count:,} times on the stand-ins ({variables}).",
            count=plan.replicates,
            variables=variables,
        )
    elif plan.replicates:
        yield tr(
            "The survey was tried {count:,} times on a complete list whose true figures are known "
            "({variables}).",
            count=plan.replicates,
            variables=variables,
        )
    else:
        yield tr(
            "The errors were worked out by formula alone, for {variables}.", variables=variables
        )
    methods = {
        ESTIMATORS[p.estimator].label: 0 for p in plan.forecasts if p.estimator in ESTIMATORS
    }
    yield tr(
        "Designs compared: {designs:,}; ways of estimating: {estimators:,}. This design is "
        "recommended, with the method {method}.",
        designs=plan.designs_tried,
        estimators=plan.estimators_tried,
        method=listing([*methods], 2),
    )
    if plan.searched:
        yield tr("The size is the smallest that met the target, with a reserve for a new season.")


def _expectation(plan: SamplingPlan, forecast: ErrorForecast) -> Iterator[str]:
    typical, area = float(mean_known(forecast.errors)), plan.nouns.area
    if len(plan.forecasts) > 1:
        yield f"{forecast.variable}:"
    error = error_range([typical], plan.from_sample) if plan.from_sample else _percent(typical).text
    if plan.one_year:
        yield tr(
            "With no help from that season, the direct mean would typically be off by {error}. "
            "Expect much less if the seasons are alike.",
            error=_percent(forecast.plain_error).text,
        )
        return
    if len(plan.names) == 1:
        yield tr("The figure will typically be off by {error}.", error=error)
        return
    yield tr(
        "The figure for one {area} will typically be off by {error}.", area=area.one, error=error
    )
    if plan.from_sample:
        return
    if forecast.plain_error > 1.05 * typical:
        plain = _percent(forecast.plain_error).text
        yield tr(
            "The same sample's direct mean would be off by {error}.",
            error=plain,
        )
    yield tr(
        "The target is met in {met:,} of {count:,}.", met=forecast.meeting, count=len(plan.names)
    )
    if not np.isnan(forecast.published):
        share = whole_percent(forecast.published)
        yield tr("In the trials, {share}% of the figures were fit to publish.", share=share)


def _target(plan: SamplingPlan) -> str:
    return tr(
        "The target is a typical error of at most {error:g}% and a bias of at most {bias:g}%, "
        "in {share:g}% of the areas."
        if len(plan.names) > 1
        else "The target is a typical error of at most {error:g}% and a bias of at most {bias:g}%.",
        error=plan.srse_limit,
        bias=plan.arb_limit,
        share=plan.target_share,
    )


def _warnings(plan: SamplingPlan) -> Iterator[str]:
    if plan.one_year:
        return
    if plan.from_sample:
        yield from doubts(plan.from_sample, plan.nouns)
    needed = plan.target_share * len(plan.names)
    if short := [each.variable for each in plan.forecasts if 100 * each.meeting < needed]:
        yield tr(
            "This sample falls short of the target for {names}. A larger one may reach it."
            if len(plan.forecasts) > 1
            else "This sample falls short of the target. A larger one may reach it.",
            names=listing(short, 3),
        )
    if any(each.coverage < POOR_COVERAGE for each in plan.forecasts):
        yield tr("In the trials, the 95% intervals missed the true figure too often.")
    elif not plan.from_sample and (
        misled := [*{name: None for each in plan.forecasts for name in each.misled}]
    ):
        yield tr(
            "In the trials, the 95% intervals for {names} missed the true figure too often.",
            names=listing(misled, 3),
        )


def _by_area(plan: SamplingPlan) -> PrintedTable:
    """The areas in two halves, side by side; of many, those with the largest errors.

    Only two years' census tells each area's error. Without it the largest areas are shown.
    """
    errors, basis = np.fmax.reduce([each.errors for each in plan.forecasts]), plan.from_sample
    told, area = not (basis or plan.one_year), plan.nouns.area
    most = _MOST_AREAS[min(len(plan.forecasts), len(_MOST_AREAS)) - 1]
    asides = len([*scope_words(plan.scope)]) + (0 if told else _ROWS_OF_CAVEATS)
    most, width = max(most - 2 * asides, 2), 4 if told else 3
    first = finite(errors, np.inf) if told else plan.listed
    shown = np.sort(np.argsort(-first, kind="stable")[:most])
    cells = [
        (
            PrintedCell(plan.names[at]),
            rounded(plan.listed[at], 0),
            rounded(plan.expected[at], -int(plan.expected[at] < 0.5)),
            _percent(errors[at]),
        )[:width]
        for at in shown.tolist()
    ]
    cells += [(PrintedCell(),) * width] * (len(cells) % 2)
    heads = (
        Head(area.heading, 2, numeric=False),
        Head(tr("By the weights") if basis and not basis.listed else tr("On the list"), 1),
        Head(tr("To visit"), 1),
        Head(tr("Typical error"), 1),
    )[:width]
    notes = [
        *[_target(plan)] * (not plan.one_year),
        tr("The numbers to visit are averages; the draw settles them."),
        *[no_promise(plan.nouns)] * bool(basis),
        *[tr("A new season may have larger errors than the list that was tried.")] * told,
        *[tr("The error shown is the largest among the variables.")]
        * (told and len(plan.forecasts) > 1),
    ]
    title, half = tr("By {area}", area=area.one), len(cells) // 2
    if len(shown) < len(plan.names):
        title = tr(
            "The {count:,} with the largest errors" if told else "The {count:,} largest",
            count=len(shown),
        )
    lines = (
        PrintedRow(left + right) for left, right in zip(cells[:half], cells[half:], strict=True)
    )
    return PrintedTable(title, heads * 2, tuple(lines), (" ".join(notes),))
