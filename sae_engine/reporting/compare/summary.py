"""The first section of a comparison: the answer, one plot, and the ranking."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.report import (
    GOOD,
    PLAIN,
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
from sae_engine.reporting.compare.advice import rule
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
from sae_engine.support.arrays import Floats, finite, mean_known


def summary_section(
    comparison: Comparison, paragraphs: Sequence[str], warnings: Sequence[str]
) -> Section:
    """The answer, one plot, and every entry in order of merit."""
    limit = Guide("Limit", comparison.study.reading.srse_limit)
    axis = f"{SRSE}, mean over domains"
    bars = sorted(
        best_first(comparison.shown), key=lambda e: float(finite(e.typical_error, np.inf))
    )
    charts: list[Chart] = [
        by_estimator("Typical error by estimator", axis, bars, lambda e: e.typical_error, limit)
    ]
    if comparison.ranking.best not in comparison.shown:
        paragraphs = (*paragraphs, *shown_case(comparison))
    if len(comparison.cases) > 1:
        charts.append(_across_cases(comparison, axis, limit))
    entries, ranking = best_first(comparison.entries), comparison.ranking

    def mean(name: str) -> list[Floats]:
        return [mean_known(getattr(entry.measures, name)[entry.place]) for entry in entries]

    standing = np.array(
        [1 if entry is ranking.best else 2 * (entry in ranking.ties) for entry in entries]
    )
    columns = (
        text("estimator", "Estimator", (entry.plan.label for entry in entries)),
        text(
            "case",
            "Design",
            (entry.case.label if len(comparison.cases) > 1 else "" for entry in entries),
        ),
        text(
            "advice",
            "Advice",
            texts(["", "Use", "Tie"])[standing],
            tones=np.where(standing > 0, GOOD, PLAIN),
        ),
        number("srse", SRSE, mean("srse"), "percent"),
        number("arb", ARB, mean("arb"), "percent"),
        number(
            "pre",
            PRE,
            [efficiency(entry) for entry in entries],
            "percent",
            baseline_words(comparison),
        ),
        number(
            "meets",
            "Domains that meet the rule",
            [entry.share_meeting for entry in entries],
            "share",
            rule(comparison),
        ),
        number("defined", "Gives a figure", mean("defined"), "share"),
        number("coverage", "Interval coverage", mean("coverage"), "share"),
        number("published", "Flagged Publish", mean("published"), "share"),
    )
    note = (
        "Means over domains, but the median for efficiency. A missing figure counts in the order "
        "as an error of 100%."
    )
    return Section(
        "Summary",
        tuple(paragraphs),
        (*charts, *error_maps(comparison)),
        (Listing("Ranking", filled(columns), note),),
        tuple(warnings),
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
            "Error against sample size", "Sample size", axis, tuple(series), (limit,), log=log
        )
    names = tuple(case.label for case in comparison.cases)
    return CategoryChart(
        "Error by design", "Design", axis, names, tuple(series), "bars", guides=(limit,), log=log
    )
