"""The further studies of a comparison: head to head, error bars, sample size and correlation."""

from dataclasses import replace

import numpy as np

from sae_engine.arrays import finite, mean_known
from sae_engine.jobs.cases import design_label
from sae_engine.jobs.compare import Comparison
from sae_engine.jobs.sample_size import Search
from sae_engine.problems import counted, listing
from sae_engine.reporting.compare.advice import POOR_COVERAGE, rule, size_advice
from sae_engine.reporting.compare.common import (
    PRE,
    SRSE,
    baseline_words,
    best_first,
    by_domain,
    by_estimator,
    efficiency,
    leading,
    shown_case,
    spans_widely,
)
from sae_engine.reporting.compare.long_form import LongForm
from sae_engine.reporting.model import (
    BAD,
    CAUTION,
    GOOD,
    PLAIN,
    Guide,
    Listing,
    Section,
    Series,
    XYChart,
)
from sae_engine.reporting.parts import filled, number, percent, text, texts


def head_to_head_section(comparison: Comparison, rows: LongForm) -> Section | None:
    """Which of two estimators has the smaller MSE in which domain."""
    by_text = {entry.plan.spec.text: entry for entry in comparison.shown}
    asked = [by_text[spec] for spec in comparison.study.reading.pair if spec in by_text]
    pair = list(dict.fromkeys(asked + best_first(comparison.shown)))[:2]
    if len(pair) < 2 or (len(comparison.population.domains) == 1 and not asked):
        return None
    names, measures, places = (
        comparison.population.known.names,
        pair[0].measures,
        [e.place for e in pair],
    )
    mse, labels = measures.judged_mse[places], [entry.plan.label for entry in pair]
    margin = 2 * np.hypot(*finite(measures.mse_se[places], 0.0)) + 1e-12 * mse[0]
    winner = np.select(
        [mse[0] < mse[1] - margin, mse[1] < mse[0] - margin, np.isfinite(mse[0] + mse[1])],
        [0, 1, 2],
        3,
    )
    opening = (
        f"{labels[0]} has the smaller error in {counted(int((winner == 0).sum()), 'domain')}, and "
        f"{labels[1]} in {(winner == 1).sum():,}."
        + f" In {(winner == 2).sum():,} it is too close to call."
        * bool((winner == 2).any())
    )
    scale = rows.scale[: len(names)] ** 2
    columns = (
        text("domain", "Domain", names),
        text("winner", "Smaller error", texts([*labels, "Too close to call", ""])[winner]),
        *(number(f"mse{k}", f"MSE: {label}", mse[k] * scale) for k, label in enumerate(labels)),
        number("pre", "Efficiency of the first (%)", finite(100 * mse[1] / mse[0]), "percent"),
    )
    chart = by_domain(
        comparison, "The two, by domain", SRSE, lambda e: measures.srse[e.place], among=pair
    )
    return Section(
        "Head to head",
        (opening, *shown_case(comparison)),
        (chart,),
        (Listing("Winners by domain", columns),),
    )


def error_bars_section(comparison: Comparison, rows: LongForm) -> Section | None:
    """How often the 95% intervals held the truth, and how they compare with the real error."""
    totals = comparison.shown[0].case.totals
    if totals is None or not comparison.study.coverage:
        return None
    entries, promise = comparison.shown, Guide("Promised", 95)
    mean = {
        entry: float(100 * mean_known(entry.measures.coverage[entry.place])) for entry in entries
    }
    axis = "Intervals that hold the truth (%)"
    charts = (
        by_estimator(
            "Coverage by estimator",
            f"{axis}, mean over domains",
            entries,
            mean.__getitem__,
            promise,
        ),
        by_domain(
            comparison,
            "Coverage by domain",
            axis,
            lambda e: 100 * e.measures.coverage[e.place],
            promise,
        ),
    )
    coverage, keys = rows.measure("coverage"), rows.keys()
    tones = np.select(
        [coverage < POOR_COVERAGE, coverage < 0.9, coverage >= 0.9], [BAD, CAUTION, GOOD], PLAIN
    )
    ratio_help = (
        "The root of the mean estimated MSE over the true one: 1 is right, "
        "and less is overconfident."
    )
    columns = (
        number(
            "coverage",
            "Coverage",
            coverage,
            "share",
            "Of the samples that gave an interval.",
            tones,
        ),
        number("with_interval", "Gives an interval", rows.measure("with_interval"), "share"),
        number(
            "error_ratio", "Estimated ÷ true error", rows.measure("error_ratio"), help=ratio_help
        ),
        number("width", "Interval length (% of truth)", rows.measure("width"), "percent"),
        number(
            "published",
            "Flagged Publish",
            rows.measure("published"),
            "share",
            "How often Estimate would pass it for release.",
        ),
    )
    overall = (
        text("estimator", "Estimator", (entry.plan.label for entry in entries)),
        *(
            replace(
                c,
                values=mean_known(getattr(entries[0].measures, c.key))[: len(entries)],
                tones=None,
            )
            for c in columns
        ),
        number(
            "brown",
            "Brown's test rejects",
            (totals.brown[:, 1] / totals.brown[:, 0])[: len(entries)],
            "share",
        ),
    )
    poor = [
        f"{entry.plan.label} ({percent(value)})"
        for entry, value in mean.items()
        if value < 100 * POOR_COVERAGE
    ]
    warnings = [f"On this population, do not trust the error bars of {listing(poor, 6)}."] * bool(
        poor
    )
    opening = (
        "Each simulated sample worked out its own 95% intervals, just as Estimate would "
        "in the field."
    )
    tables = (
        Listing("Error bars by estimator", filled(overall), "Means over domains."),
        Listing("Error bars by domain", keys + columns, frozen=len(keys)),
    )
    return Section(
        "Error bars", (opening, *shown_case(comparison)), charts, tables, tuple(warnings)
    )


def sample_size_section(comparison: Comparison, searches: list[Search]) -> Section | None:
    """The sizes found, and the ones tried on the way."""
    if not searches:
        return None
    series = []
    for search in searches:
        sizes, shares = np.array(sorted(search.shares.items())).T
        series.append(Series(search.entry.plan.label, shares, search.entry.place, sizes, line=True))
    target = Guide("Target", comparison.study.reading.target_share)
    chart = XYChart(
        "Domains that meet the rule",
        "Sample size",
        "Share of domains (%)",
        tuple(series),
        (target,),
    )
    sizes = np.array([search.size or np.nan for search in searches])
    reasons = (
        "" if s.size else "Bias makes it impossible" if s.biased else "Not reached"
        for s in searches
    )
    columns = (
        text("estimator", "Estimator", (search.entry.plan.label for search in searches)),
        number("size", "Smallest sample", sizes, "count"),
        number("share", "Share of the population", sizes / len(comparison.population), "share"),
        text("reason", "Why not", reasons),
    )
    note = f"Under the {design_label(searches[0].choice)} design. The rule: {rule(comparison)}."
    return Section(
        "Sample size",
        (size_advice(comparison, searches),),
        (chart,),
        (Listing("Smallest samples", filled(columns), note),),
    )


def sweep_section(comparison: Comparison) -> Section | None:
    """Efficiency against the correlation of an artificial population."""
    if not comparison.sweep:
        return None
    rhos = np.array(list(comparison.sweep))
    values = np.array(
        [[efficiency(entry) for entry in one.entries] for one in comparison.sweep.values()]
    ).T
    series = tuple(
        Series(e.plan.label, values[e.place], e.place, rhos, line=True)
        for e in leading(comparison.shown)
    )
    axis = f"{PRE}, median over domains"
    chart = XYChart(
        "Efficiency against correlation",
        "Correlation (ρ)",
        axis,
        series,
        (Guide("Baseline", 100),),
        log=spans_widely(values),
    )
    columns = (
        text("estimator", "Estimator", (entry.plan.label for entry in comparison.shown)),
        *(number(f"rho{k}", f"ρ = {rho:g}", values[:, k], "percent") for k, rho in enumerate(rhos)),
    )
    opening = (
        f"The population was made afresh at each ρ, for {comparison.cases[0].label}. "
        f"{baseline_words(comparison)}"
    )
    return Section(
        "Correlation", (opening,), (chart,), (Listing("Efficiency (%) at each ρ", columns),)
    )
