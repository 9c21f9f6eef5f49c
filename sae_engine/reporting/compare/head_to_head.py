"""Which of two estimators wins in which domain."""

import numpy as np

from sae_engine.core.report import Listing, Section
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.reporting.compare.long_form import LongForm
from sae_engine.reporting.compare.shared_charts import SRSE, best_first, by_domain, shown_case
from sae_engine.reporting.parts import number, text, texts
from sae_engine.support import counted, finite, tr


def head_to_head_section(comparison: Comparison, rows: LongForm) -> Section | None:
    """Which of two estimators has the smaller MSE in which domain."""
    by_text = {entry.plan.spec.text: entry for entry in comparison.shown}
    asked = [by_text[spec] for spec in comparison.study.reading.pair if spec in by_text]
    pair = list(dict.fromkeys(asked + best_first(comparison.shown)))[:2]
    if len(pair) < 2 or (len(comparison.population.domains) == 1 and not asked):
        return None
    names, measures = comparison.population.known.names, pair[0].measures
    places = [entry.place for entry in pair]
    mse, labels = measures.judged_mse[places], [entry.plan.label for entry in pair]
    margin = 2 * np.hypot(*finite(measures.mse_se[places], 0.0)) + 1e-12 * mse[0]
    winner = np.select(
        [mse[0] < mse[1] - margin, mse[1] < mse[0] - margin, np.isfinite(mse[0] + mse[1])],
        [0, 1, 2],
        3,
    )
    opening = tr(
        "{first} has the smaller error in {domains}, and {second} in {others:,}.",
        first=labels[0],
        domains=counted(int((winner == 0).sum()), "area"),
        second=labels[1],
        others=(winner == 1).sum(),
    )
    if close := int((winner == 2).sum()):
        opening += " " + tr("In {count:,} it is too close to call.", count=close)
    scale = rows.scale[: len(names)] ** 2
    columns = (
        text("domain", tr("Area"), names),
        text("winner", tr("Smaller error"), texts([*labels, tr("Too close to call"), ""])[winner]),
        *(number(f"mse{k}", f"MSE: {label}", mse[k] * scale) for k, label in enumerate(labels)),
        number("pre", tr("Efficiency of the first (%)"), finite(100 * mse[1] / mse[0]), "percent"),
    )
    chart = by_domain(
        comparison, tr("The two, by area"), tr(SRSE), lambda e: measures.srse[e.place], among=pair
    )
    return Section(
        tr("Head to head"),
        (opening, *shown_case(comparison)),
        (chart,),
        (Listing(tr("Winners by area"), columns),),
    )
