"""How the estimators' own error bars fared in the simulation."""

from dataclasses import replace

import numpy as np

from sae_engine.core.report import BAD, CAUTION, GOOD, PLAIN, Guide, Listing, Section
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.measures import Measures
from sae_engine.jobs.compare.ranking import POOR_COVERAGE
from sae_engine.reporting.compare.long_form import AMONG_PUBLISHED, LongForm
from sae_engine.reporting.compare.shared_charts import by_domain, by_estimator, shown_case
from sae_engine.reporting.parts import filled, number, percent, text
from sae_engine.support import listing, tr
from sae_engine.support.arrays import Floats, mean_known


def error_bars_section(comparison: Comparison, rows: LongForm) -> Section | None:
    """How often the 95% intervals held the truth, and how they compare with the real error."""
    totals = comparison.shown[0].case.totals
    if totals is None or not comparison.study.coverage:
        return None
    entries, promise = comparison.shown, Guide(tr("Promised"), 95)
    mean = {
        entry: float(100 * mean_known(entry.measures.coverage[entry.place])) for entry in entries
    }
    axis = tr("Intervals that hold the truth (%)")
    charts = (
        by_estimator(
            tr("Coverage by estimator"),
            tr("{axis}, mean over areas", axis=axis),
            entries,
            mean.__getitem__,
            promise,
        ),
        by_domain(
            comparison,
            tr("Coverage by area"),
            axis,
            lambda e: 100 * e.measures.coverage[e.place],
            promise,
        ),
    )
    coverage, keys = rows.measure("coverage"), rows.keys()
    tones = np.select(
        [coverage < POOR_COVERAGE, coverage < 0.9, coverage >= 0.9], [BAD, CAUTION, GOOD], PLAIN
    )
    ratio_help = tr(
        "The root of the mean estimated MSE over the true one: 1 is right, and less is "
        "overconfident."
    )
    columns = (
        number(
            "coverage",
            tr("Coverage"),
            coverage,
            "share",
            tr("Of the samples that gave an interval."),
            tones,
        ),
        number("with_interval", tr("Gives an interval"), rows.measure("with_interval"), "share"),
        number(
            "error_ratio",
            tr("Estimated ÷ true error"),
            rows.measure("error_ratio"),
            help=ratio_help,
        ),
        number("width", tr("Interval length (% of truth)"), rows.measure("width"), "percent"),
        number(
            "published",
            tr("Flagged Publish"),
            rows.measure("published"),
            "share",
            tr("How often Estimate would mark it Publish."),
        ),
        number(
            "published_coverage",
            tr("Of those, hold the truth"),
            rows.measure("published_coverage"),
            "share",
        ),
        number(
            "published_wrong",
            tr("Of those, off by over a third"),
            rows.measure("published_wrong"),
            "share",
        ),
    )
    overall = (
        text("estimator", tr("Estimator"), (entry.plan.label for entry in entries)),
        *(
            replace(
                c,
                values=_overall(entries[0].measures, c.key)[: len(entries)],
                tones=None,
            )
            for c in columns
        ),
        number(
            "brown",
            tr("Model check rejects"),
            (totals.brown[:, 1] / totals.brown[:, 0])[: len(entries)],
            "share",
        ),
    )
    poor = [
        f"{entry.plan.label} ({percent(value)})"
        for entry, value in mean.items()
        if value < 100 * POOR_COVERAGE
    ]
    warning = tr(
        "On this population, do not trust the intervals of {estimators}.",
        estimators=listing(poor, 6),
    )
    opening = tr(
        "Each simulated sample worked out its own 95% intervals, just as Estimate would in the "
        "field."
    )
    tables = (
        Listing(
            tr("Intervals by estimator"),
            filled(overall),
            tr("Means over areas; the shares “of those” are over all published figures."),
        ),
        Listing(tr("Intervals by area"), keys + columns, frozen=len(keys)),
    )
    return Section(
        tr("Intervals"),
        (opening, *shown_case(comparison)),
        charts,
        tables,
        (warning,) if poor else (),
    )


def _overall(measures: Measures, name: str) -> Floats:
    if name in AMONG_PUBLISHED:
        return measures.among_published(name)
    return mean_known(getattr(measures, name))
