"""Every measure of a comparison, domain by domain."""

import numpy as np

from sae_engine.core.report import (
    BAD,
    CAUTION,
    GOOD,
    PLAIN,
    Chart,
    Guide,
    HeatMap,
    Listing,
    Section,
    Series,
)
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.measures import LEAST_DEFINED
from sae_engine.jobs.compare.ranking import Entry
from sae_engine.reporting.compare.advice import rule
from sae_engine.reporting.compare.long_form import LongForm
from sae_engine.reporting.compare.shared_charts import (
    ARB,
    PRE,
    SRSE,
    baseline_words,
    best_first,
    by_domain,
    by_estimator,
    efficiency,
    leading,
    shown_case,
)
from sae_engine.reporting.domains import domain_chart
from sae_engine.reporting.parts import filled, number, text, texts
from sae_engine.support import Floats, finite, later, tr

RESULTS = later("Results")
_VERDICTS = (
    later("Meets"),
    later("Sample too small"),
    later("Biased"),
    later("Often no figure"),
    "",
)
_VERDICT_TONES = np.array([GOOD, CAUTION, BAD, BAD, PLAIN])


def results_section(comparison: Comparison, rows: LongForm) -> Section:
    """Every measure for every domain."""
    reading, entries, names = (
        comparison.study.reading,
        comparison.shown,
        comparison.population.known.names,
    )
    charts: list[Chart] = [
        by_domain(
            comparison,
            tr("Error by area"),
            tr(SRSE),
            lambda e: e.measures.srse[e.place],
            Guide(tr("Target"), reading.srse_limit),
        ),
        by_estimator(
            tr("Efficiency"),
            tr("{axis}, median over areas", axis=tr(PRE)),
            best_first(entries),
            efficiency,
            Guide(tr("Baseline"), 100),
        ),
        HeatMap(
            tr("Heat map of error"),
            tr("Estimator"),
            tr("Area"),
            tr(SRSE),
            tuple(entry.plan.label for entry in entries),
            names,
            entries[0].measures.srse[: len(entries)],
        ),
    ]
    if len(names) == 1:
        charts = charts[1:2]
    if entries[0].case.totals:
        series = tuple(_spread(entry) for entry in leading(entries, 5))
        axis = tr("Error, % of the true value (median, middle 90%)")
        charts.append(
            domain_chart(
                comparison.population.known,
                tr("Spread around the truth"),
                axis,
                series,
                Guide(tr("Truth"), 0),
            )
        )
    verdict, srse, arb, defined = (
        rows.measure(name) for name in ("verdict", "srse", "arb", "defined")
    )
    scale, keys = rows.scale, rows.keys()

    def over(values: Floats, limit: float) -> np.ndarray:
        return np.select([values > limit, values <= limit], [BAD, GOOD], PLAIN)

    columns = (
        number(
            "srse",
            tr(SRSE),
            srse,
            "percent",
            tr("The root mean squared error, as a percentage."),
            over(srse, reading.srse_limit),
        ),
        number(
            "arb",
            tr(ARB),
            arb,
            "percent",
            tr("The size of the bias, as a percentage."),
            over(arb, reading.arb_limit),
        ),
        text(
            "verdict",
            tr("Target"),
            texts(map(tr, _VERDICTS))[verdict],
            rule(comparison),
            _VERDICT_TONES[verdict],
        ),
        number("pre", tr(PRE), rows.measure("pre"), "percent", baseline_words(comparison)),
        number(
            "defined",
            tr("Gives a figure"),
            defined,
            "share",
            tr("The share of samples in which it is defined."),
            np.where(defined < LEAST_DEFINED, CAUTION, PLAIN),
        ),
        number("N", tr("Units (N)"), rows.by_domain(comparison.population.known.sizes), "count"),
        number("expected_n", tr("Expected sample"), rows.of(lambda case, _: case.expected_counts)),
        number(
            "truth",
            tr("True total") if rows.of_totals else tr("True mean"),
            rows.by_domain(comparison.population.truth) * scale,
        ),
        number("bias", tr("Bias"), rows.measure("bias") * scale),
        number("theory_bias", tr("First-order bias"), rows.theory("bias") * scale),
        number(
            "mse",
            "MSE",
            rows.measure("mse") * scale**2,
            help=tr("The mean squared error in the simulation."),
        ),
        number(
            "mse_se",
            tr("± (Monte Carlo)"),
            rows.measure("mse_se") * scale**2,
            help=tr("The standard error of the MSE."),
        ),
        number("theory_mse", tr("First-order MSE"), rows.theory("mse") * scale**2),
    )
    figures = tr("area totals") if rows.of_totals else tr("area means")
    if entries[0].case.totals:
        note = tr(
            "For {figures}, over the samples in which the estimator is defined.", figures=figures
        )
    else:
        note = tr("For {figures}, from theory alone.", figures=figures)
    table = Listing(
        tr("Results by area"),
        keys + filled(columns),
        note,
        len(keys),
    )
    return Section(tr(RESULTS), shown_case(comparison), tuple(charts), (table,))


def _spread(entry: Entry) -> Series:
    assert entry.case.totals is not None
    relative = finite(100 * entry.case.totals.first_errors[entry.place] / abs(entry.truth))
    ordered, last = np.sort(relative, axis=0), np.maximum(np.isfinite(relative).sum(axis=0) - 1, 0)
    places = (np.array([[0.05], [0.5], [0.95]]) * last).round().astype(int)
    lower, middle, upper = np.take_along_axis(ordered, places, axis=0)
    return Series(entry.plan.label, middle, entry.place, lower=lower, upper=upper)
