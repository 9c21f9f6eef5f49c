"""The search for the smallest sample."""

import numpy as np

from sae_engine.core.report import Guide, Listing, Section, Series, XYChart
from sae_engine.designs.registry import design_label
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.sample_size import Search
from sae_engine.reporting.compare.advice import rule, size_advice
from sae_engine.reporting.parts import filled, number, text
from sae_engine.support import tr


def sample_size_section(comparison: Comparison, searches: list[Search]) -> Section | None:
    """The sizes found, and the ones tried on the way."""
    if not searches:
        return None
    series = []
    for search in searches:
        sizes, shares = np.array(sorted(search.shares.items())).T
        series.append(Series(search.entry.plan.label, shares, search.entry.place, sizes, line=True))
    target = Guide(tr("Target"), comparison.study.reading.target_share)
    chart = XYChart(
        tr("Areas that meet the target"),
        tr("Sample size"),
        tr("Share of areas (%)"),
        tuple(series),
        (target,),
    )
    sizes = np.array([search.size or np.nan for search in searches])
    advised = np.array([search.advised or np.nan for search in searches])
    reasons = (
        "" if s.size else tr("Bias makes it impossible") if s.biased else tr("Not reached")
        for s in searches
    )
    columns = (
        text("estimator", tr("Estimator"), (search.entry.plan.label for search in searches)),
        number("size", tr("Smallest sample"), sizes, "count"),
        number("advised", tr("With a reserve for next season"), advised, "count"),
        number(
            "share", tr("Share of the population"), advised / len(comparison.population), "share"
        ),
        text("reason", tr("Why not"), reasons),
    )
    note = tr(
        "Under the {design} design. The target: {rule}.",
        design=design_label(searches[0].choice),
        rule=rule(comparison),
    )
    return Section(
        tr("Sample size"),
        (size_advice(comparison, searches),),
        (chart,),
        (Listing(tr("Smallest samples"), filled(columns), note),),
    )
