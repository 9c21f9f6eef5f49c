"""The summary of a comparison, and its results by domain."""

from collections.abc import Callable, Sequence

import numpy as np

from sae_engine.arrays import Floats, finite, mean_known
from sae_engine.jobs.cases import design_label
from sae_engine.jobs.compare import Comparison
from sae_engine.jobs.measures import LEAST_DEFINED
from sae_engine.jobs.ranking import Entry
from sae_engine.reporting.compare.advice import rule
from sae_engine.reporting.compare.long_form import LongForm
from sae_engine.reporting.model import (
    BAD,
    CAUTION,
    GOOD,
    PLAIN,
    CategoryChart,
    Chart,
    Guide,
    HeatMap,
    Listing,
    Section,
    Series,
    XYChart,
)
from sae_engine.reporting.parts import filled, number, text, texts
from sae_engine.study import OWN_FAMILY

SRSE = "Typical error (SRSE %)"
ARB = "Relative bias (ARB %)"
PRE = "Efficiency (PRE %)"
_VERDICTS = texts(["Meets", "Sample too small", "Biased", "Often no figure", ""])
_VERDICT_TONES = np.array([GOOD, CAUTION, BAD, BAD, PLAIN])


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
    comparison: Comparison, title: str, axis: str, pick: Callable[[Entry], Floats], *guides: Guide,
    among: Sequence[Entry] | None = None,
) -> CategoryChart:  # fmt: skip
    """One value of the leading estimators against the domains."""
    everyone = comparison.shown if among is None else among
    entries = leading(everyone)
    series = tuple(Series(entry.plan.label, pick(entry), entry.place) for entry in entries)
    log = spans_widely(np.array([one.y for one in series]))
    title += f" (best {len(entries)})" * (len(entries) < len(everyone))
    return CategoryChart(
        title, "Domain", axis, comparison.population.known.names, series, guides=guides, log=log
    )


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
        "Estimator",
        axis,
        names,
        (Series(axis, values),),
        "bars",
        colours,
        guides,
        spans_widely(values),
    )


def summary_section(
    comparison: Comparison, paragraphs: Sequence[str], warnings: Sequence[str]
) -> Section:
    """The answer, one plot, and every entry in order of merit."""
    limit = Guide("Limit", comparison.study.reading.srse_limit)
    title = "Typical error by estimator" + f": {comparison.shown[0].case.label}" * (
        len(comparison.cases) > 1
    )
    axis = f"{SRSE}, mean over domains"
    charts: list[Chart] = [
        by_estimator(title, axis, best_first(comparison.shown), lambda e: e.typical_error, limit)
    ]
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
            "case", "Design", (entry.case.label * (len(comparison.cases) > 1) for entry in entries)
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
    )
    note = "Means over domains, but the median for efficiency. A missing figure counts in the order as an error of 100%."
    return Section(
        "Summary",
        tuple(paragraphs),
        tuple(charts),
        (Listing("Ranking", filled(columns), note),),
        tuple(warnings),
    )


def baseline_words(comparison: Comparison) -> str:
    """What an efficiency of 100% stands for."""
    baseline = comparison.study.reading.baseline
    labels = {plan.spec.text: plan.label for plan in comparison.cases[0].plans}
    if baseline:
        name = "each family's own mean" if baseline == OWN_FAMILY else labels[baseline]
    elif any(case.effort for case in comparison.cases):
        name = (
            "the direct mean (under adaptive sampling, of a simple random sample of equal effort)"
        )
    else:
        name = "the direct mean"
    return f"Efficiency is 100 × the MSE of {name} over the estimator's own; above 100 is better."


def results_section(comparison: Comparison, rows: LongForm) -> Section:
    """Every measure for every domain."""
    reading, entries, names = (
        comparison.study.reading,
        comparison.shown,
        comparison.population.known.names,
    )
    charts: list[Chart] = [
        by_domain(comparison, "Error by domain", SRSE, lambda e: e.measures.srse[e.place], Guide("Limit", reading.srse_limit)),
        by_estimator("Efficiency", f"{PRE}, median over domains", best_first(entries), efficiency, Guide("Baseline", 100)),
        HeatMap(
            "Heat map of error", "Estimator", "Domain", SRSE, tuple(entry.plan.label for entry in entries),
            names, entries[0].measures.srse[: len(entries)],
        ),
    ]  # fmt: skip
    if entries[0].case.totals:
        series = tuple(_spread(entry) for entry in leading(entries, 5))
        axis = "Error, % of the true value (median, middle 90%)"
        charts.append(
            CategoryChart(
                "Spread around the truth",
                "Domain",
                axis,
                names,
                series,
                guides=(Guide("Truth", 0),),
            )
        )
    verdict, srse, arb, defined = (
        rows.measure(name) for name in ("verdict", "srse", "arb", "defined")
    )
    scale, keys = rows.scale, rows.keys()

    def over(values: Floats, limit: float) -> np.ndarray:
        return np.select([values > limit, values <= limit], [BAD, GOOD], PLAIN)

    columns = (
        number("srse", SRSE, srse, "percent", "The root mean squared error, as a percentage.", over(srse, reading.srse_limit)),
        number("arb", ARB, arb, "percent", "The size of the bias, as a percentage.", over(arb, reading.arb_limit)),
        text("verdict", "Acceptance rule", _VERDICTS[verdict], rule(comparison), _VERDICT_TONES[verdict]),
        number("pre", PRE, rows.measure("pre"), "percent", baseline_words(comparison)),
        number(
            "defined", "Gives a figure", defined, "share", "The share of samples in which it is defined.",
            np.where(defined < LEAST_DEFINED, CAUTION, PLAIN),
        ),
        number("N", "Units (N)", rows.by_domain(comparison.population.known.sizes), "count"),
        number("expected_n", "Expected sample", rows.of(lambda case, _: case.expected_counts)),
        number("truth", f"True {rows.unit}", rows.by_domain(comparison.population.truth) * scale),
        number("bias", "Bias", rows.measure("bias") * scale),
        number("theory_bias", "First-order bias", rows.theory("bias") * scale),
        number("mse", "MSE", rows.measure("mse") * scale**2, help="The mean squared error in the simulation."),
        number("mse_se", "± (Monte Carlo)", rows.measure("mse_se") * scale**2, help="The standard error of the MSE."),
        number("theory_mse", "First-order MSE", rows.theory("mse") * scale**2),
    )  # fmt: skip
    source = (
        "over the samples in which the estimator is defined"
        if entries[0].case.totals
        else "from theory alone"
    )
    table = Listing(
        "Results by domain",
        keys + filled(columns),
        f"For domain {rows.unit}s, {source}.",
        len(keys),
    )
    return Section("Results", shown_case(comparison), tuple(charts), (table,))


def shown_case(comparison: Comparison) -> tuple[str, ...]:
    """Which case the plots are of, when there is a choice."""
    return (f"The plots show {comparison.shown[0].case.label}.",) * (len(comparison.cases) > 1)


def _spread(entry: Entry) -> Series:
    assert entry.case.totals is not None
    relative = finite(100 * entry.case.totals.first_errors[entry.place] / abs(entry.truth))
    ordered, last = np.sort(relative, axis=0), np.maximum(np.isfinite(relative).sum(axis=0) - 1, 0)
    places = (np.array([[0.05], [0.5], [0.95]]) * last).round().astype(int)
    lower, middle, upper = np.take_along_axis(ordered, places, axis=0)
    return Series(entry.plan.label, middle, entry.place, lower=lower, upper=upper)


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
            name = leader.plan.label + f", {design_label(choice)}" * (len(choices) > 1)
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
