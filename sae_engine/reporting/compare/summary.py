"""The first section of a comparison: the answer, one plot, and the ranking."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sae_engine.core.report import (
    GOOD,
    MARKED,
    PLAIN,
    QUIET,
    CategoryChart,
    Chart,
    Guide,
    Listing,
    Section,
    Series,
    XYChart,
)
from sae_engine.designs.registry import design_label
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.sample_size import Search, recommended_search
from sae_engine.reporting.compare.cautions import rule
from sae_engine.reporting.compare.one_year import unaided, visits_chart
from sae_engine.reporting.compare.shared_charts import (
    ARB,
    PRE,
    SRSE,
    baseline_words,
    best_first,
    by_estimator,
    efficiency,
    leading,
    shown_case,
    spans_widely,
)
from sae_engine.reporting.maps import error_maps
from sae_engine.reporting.parts import filled, number, text, texts
from sae_engine.support import tr
from sae_engine.support.arrays import Floats, finite, mean_known


def summary_section(
    comparison: Comparison,
    paragraphs: Sequence[str],
    warnings: Sequence[str],
    searches: list[Search],
) -> Section:
    """The answer, one plot, and every entry in order of merit."""
    limit = Guide(tr("Target"), comparison.study.reading.srse_limit)
    axis = tr("Typical error (SRSE %), mean over areas")
    found = recommended_search(searches)
    charts: list[Chart] = [_bars(comparison, found, axis, limit)]
    if found:
        charts.insert(0, _sizes_needed(searches, found))
    if first := unaided(comparison):
        charts.insert(0, visits_chart(comparison, first))
    if comparison.ranking.best not in comparison.shown:
        paragraphs = (*paragraphs, *shown_case(comparison))
    if len(comparison.cases) > 1:
        charts.append(_across_cases(comparison, axis, limit))
    # Neither a sample nor a single year shows which domains will fare worst.
    maps = () if comparison.population.stand_ins or first else error_maps(comparison)
    if found and (best := comparison.ranking.best):  # They are of the size that was compared.
        title = tr("Typical error of {name}: {case}", name=best.plan.label, case=best.case.label)
        maps = tuple(replace(each, title=title) for each in maps)
    entries, ranking = best_first(comparison.entries), comparison.ranking

    def mean(name: str) -> list[Floats]:
        return [mean_known(getattr(entry.measures, name)[entry.place]) for entry in entries]

    standing = np.array(
        [1 if entry is ranking.best else 2 * (entry in ranking.ties) for entry in entries]
    )
    standing *= not first  # What is advised is none of these.
    columns = (
        text("estimator", tr("Estimator"), (entry.plan.label for entry in entries)),
        text(
            "case",
            tr("Design"),
            (entry.case.label if len(comparison.cases) > 1 else "" for entry in entries),
        ),
        text(
            "advice",
            tr("Advice"),
            texts(["", tr("Use"), tr("Tie")])[standing],
            tones=np.where(standing > 0, GOOD, PLAIN),
        ),
        number("srse", tr(SRSE), mean("srse"), "percent"),
        number("arb", tr(ARB), mean("arb"), "percent"),
        number(
            "pre",
            tr(PRE),
            [efficiency(entry) for entry in entries],
            "percent",
            baseline_words(comparison),
        ),
        number(
            "meets",
            tr("Areas that meet the target"),
            [entry.share_meeting for entry in entries],
            "share",
            rule(comparison),
        ),
        number("defined", tr("Gives a figure"), mean("defined"), "share"),
        number("coverage", tr("Interval coverage"), mean("coverage"), "share"),
        number("published", tr("Flagged Publish"), mean("published"), "share"),
    )
    note = tr(
        "Means over areas, but the median for efficiency. A missing figure counts in the order as "
        "an error of 100%."
    )
    return Section(
        tr("Summary"),
        tuple(paragraphs),
        (*charts, *maps),
        (Listing(tr("Ranking"), filled(columns), note),),
        tuple(warnings),
    )


def _bars(comparison: Comparison, found: Search | None, axis: str, limit: Guide) -> CategoryChart:
    """The title names the case, unless it is the one that is recommended."""
    chosen = found.entry if found else comparison.ranking.best
    entries = sorted(
        best_first(comparison.shown), key=lambda e: float(finite(e.typical_error, np.inf))
    )
    title = tr("Typical error by estimator")
    if found or (len(comparison.cases) > 1 and chosen not in entries):
        title = tr("Typical error by estimator: {case}", case=entries[0].case.label)
    elif comparison.population.stand_ins:
        title = tr("Typical error by estimator, on the stand-ins")
    if unaided(comparison):
        title, chosen = tr("Typical error by estimator, with no help from x"), None
    chart = by_estimator(title, axis, entries, lambda entry: entry.typical_error, limit)
    return _marked(chart, [entry is chosen for entry in entries])


def _sizes_needed(searches: list[Search], found: Search) -> CategoryChart:
    """The advised size of each estimator that was searched for."""
    sizes = {search.entry: float(search.advised or np.nan) for search in searches}
    entries = sorted(sizes, key=lambda entry: float(finite(sizes[entry], np.inf)))
    axis = tr("Sample size, with its reserve")
    chart = by_estimator(tr("Sample needed to meet the target"), axis, entries, sizes.__getitem__)
    names = (
        tr("{name} (never)", name=e.plan.label) if np.isnan(sizes[e]) else e.plan.label
        for e in entries
    )
    return _marked(replace(chart, categories=tuple(names)), [e is found.entry for e in entries])


def _marked(chart: CategoryChart, recommended: list[bool]) -> CategoryChart:
    """The recommended bar stands out, in words as well as in colour."""
    names = zip(chart.categories, recommended, strict=True)
    return replace(
        chart,
        categories=tuple(tr("Recommended: {name}", name=n) if own else n for n, own in names),
        category_colours=tuple(MARKED if own else QUIET for own in recommended),
    )


def _across_cases(comparison: Comparison, axis: str, limit: Guide) -> Chart:
    """Error against sample size; or against design, when there is one size."""
    choices = list(dict.fromkeys(case.choice for case in comparison.cases))
    by_size = len(choices) < len(comparison.cases)
    series = []
    for leader in leading(comparison.shown, max(2, 8 // len(choices)) if by_size else 8):
        own = [entry for entry in comparison.entries if entry.place == leader.place]
        if not by_size:
            series.append(
                Series(leader.plan.label, np.array([e.typical_error for e in own]), leader.place)
            )
            continue
        for turn, choice in enumerate(choices):
            sizes, errors = np.array(
                sorted((e.case.size, e.typical_error) for e in own if e.case.choice == choice)
            ).T
            name = leader.plan.label + (f", {design_label(choice)}" if len(choices) > 1 else "")
            series.append(Series(name, errors, leader.place + 10 * turn, sizes, line=True))
    log = spans_widely(np.concatenate([one.y for one in series]))
    if by_size:
        return XYChart(
            tr("Error against sample size"),
            tr("Sample size"),
            axis,
            tuple(series),
            (limit,),
            log=log,
        )
    names = tuple(case.label for case in comparison.cases)
    return CategoryChart(
        tr("Error by design"),
        tr("Design"),
        axis,
        names,
        tuple(series),
        "bars",
        guides=(limit,),
        log=log,
    )
