"""The charts and phrases that several sections of a comparison share."""

from collections.abc import Callable, Sequence

import numpy as np

from sae_engine.core.report import CategoryChart, Guide, Series
from sae_engine.core.study import OWN_FAMILY
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.ranking import Entry
from sae_engine.reporting.domains import domain_chart
from sae_engine.support import Floats, finite, later, tr

SRSE = later("Typical error (SRSE %)")
ARB = later("Relative bias (ARB %)")
PRE = later("Efficiency (PRE %)")


def best_first(entries: Sequence[Entry]) -> list[Entry]:
    """By score, with those that could not be measured last."""
    return sorted(entries, key=lambda entry: float(finite(entry.score, np.inf)))


def leading(entries: Sequence[Entry], most: int = 8) -> list[Entry]:
    """The best few, in the user's order."""
    return sorted(best_first(entries)[:most], key=lambda entry: entry.place)


def efficiency(entry: Entry) -> float:
    """The median PRE over domains."""
    known = entry.measures.pre[entry.place]
    known = known[~np.isnan(known)]
    return float(np.median(known)) if len(known) else np.nan


def spans_widely(values: Floats) -> bool:
    """Whether values need a logarithmic axis to be told apart."""
    known = values[np.isfinite(values)]
    return bool(len(known) and known.min() > 0 and known.max() > 30 * known.min())


def by_domain(
    comparison: Comparison,
    title: str,
    axis: str,
    pick: Callable[[Entry], Floats],
    *guides: Guide,
    among: Sequence[Entry] | None = None,
) -> CategoryChart:
    """One value of the leading estimators against the domains."""
    everyone = comparison.shown if among is None else among
    entries = leading(everyone)
    series = tuple(Series(entry.plan.label, pick(entry), entry.place) for entry in entries)
    log = spans_widely(np.array([one.y for one in series]))
    if len(entries) < len(everyone):
        title = tr("{title} (best {count})", title=title, count=len(entries))
    return domain_chart(comparison.population.known, title, axis, series, *guides, log=log)


def by_estimator(
    title: str, axis: str, entries: Sequence[Entry], pick: Callable[[Entry], float], *guides: Guide
) -> CategoryChart:
    """One bar for each estimator."""
    values = np.array([pick(entry) for entry in entries])
    names, colours = (
        tuple(entry.plan.label for entry in entries),
        tuple(entry.place for entry in entries),
    )
    return CategoryChart(
        title,
        tr("Estimator"),
        axis,
        names,
        (Series(axis, values),),
        "bars",
        colours,
        guides,
        spans_widely(values),
    )


def baseline_words(comparison: Comparison) -> str:
    """What an efficiency of 100% stands for."""
    baseline = comparison.study.reading.baseline
    labels = {plan.spec.text: plan.label for plan in comparison.cases[0].plans}
    if baseline:
        name = tr("each family's own mean") if baseline == OWN_FAMILY else labels[baseline]
    elif any(case.effort for case in comparison.cases):
        name = tr(
            "the direct mean (under adaptive sampling, of a simple random sample of equal effort)"
        )
    else:
        name = tr("the direct mean")
    return tr(
        "Efficiency is 100 × the MSE of {name} over the estimator's own; above 100 is better.",
        name=name,
    )


def shown_case(comparison: Comparison) -> tuple[str, ...]:
    """Which case the plots are of, when there is a choice."""
    words = tr("The plots show {case}.", case=comparison.shown[0].case.label)
    return (words,) if len(comparison.cases) > 1 else ()
