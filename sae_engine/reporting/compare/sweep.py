"""An artificial population at several correlations."""

import numpy as np

from sae_engine.core.report import Guide, Listing, Section, Series, XYChart
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.reporting.compare.shared_charts import (
    PRE,
    baseline_words,
    efficiency,
    leading,
    spans_widely,
)
from sae_engine.reporting.parts import number, text
from sae_engine.support import tr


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
    axis = tr("{axis}, median over areas", axis=tr(PRE))
    chart = XYChart(
        tr("Efficiency against correlation"),
        tr("Correlation (ρ)"),
        axis,
        series,
        (Guide(tr("Baseline"), 100),),
        log=spans_widely(values),
    )
    columns = (
        text("estimator", tr("Estimator"), (entry.plan.label for entry in comparison.shown)),
        *(number(f"rho{k}", f"ρ = {rho:g}", values[:, k], "percent") for k, rho in enumerate(rhos)),
    )
    opening = tr(
        "The population was made afresh at each ρ, for {case}.", case=comparison.cases[0].label
    )
    return Section(
        tr("Correlation"),
        (f"{opening} {baseline_words(comparison)}",),
        (chart,),
        (Listing(tr("Efficiency (%) at each ρ"), columns),),
    )
