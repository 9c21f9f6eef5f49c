"""Checks of a model against one sample (Brown and others 2001)."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from sae_engine.core.report import BAD, GOOD, PLAIN, Chart, Guide, Listing, Section, Series, XYChart
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.model_check import LEVEL, ModelCheck, fair_direct
from sae_engine.estimators.shared.estimator import Estimates
from sae_engine.reporting.parts import number, text
from sae_engine.support import tr

_MOST_PLOTTED = 4
_MOST_RESIDUALS = 2000


def checks_section(
    title: str,
    opening: str,
    block: Block,
    fitted: Sequence[tuple[str, int, Estimates, ModelCheck]],
) -> Section:
    """Plots and tests for each (label, colour, estimates, check) that borrows."""
    charts: list[Chart] = []
    domains, (yardstick, direct) = block.known.names, fair_direct(block)
    for label, colour, estimates, _ in fitted[:_MOST_PLOTTED]:
        own, model = (np.broadcast_to(of.value, (1, len(domains)))[0] for of in (direct, estimates))
        series = Series(label, own, colour, model, domains)
        charts.append(
            XYChart(
                tr("Direct against model: {estimator}", estimator=label),
                label,
                yardstick.label,
                (series,),
                diagonal=True,
            )
        )
        if estimates.residuals:
            x, y = estimates.residuals()
            step = -(-max(len(x), 1) // _MOST_RESIDUALS)
            name = tr("Residuals: {estimator}", estimator=label)
            if step > 1:
                name = tr("{title} (1 in {step})", title=name, step=step)
            series = Series(label, y[::step], colour, x[::step])
            charts.append(
                XYChart(
                    name,
                    tr("Fitted value"),
                    tr("Residual"),
                    (series,),
                    (Guide(tr("No error"), 0.0),),
                )
            )
    statistic, degrees, chance = np.array([astuple(check) for *_, check in fitted])[:, :, 0].T
    verdict = np.select([np.isnan(chance), chance < LEVEL], [0, 1], 2)
    words = np.array(
        [
            tr("Cannot be tested"),
            tr("Disagrees, so at best Caution"),
            tr("No sign of disagreement"),
        ],
        object,
    )
    tables = [
        Listing(
            tr("Goodness of fit"),
            (
                text("estimator", tr("Estimator"), (label for label, *_ in fitted)),
                number(
                    "W",
                    "W",
                    statistic,
                    help=tr("Σ (direct − model)² / (the sum of their variances), over areas"),
                ),
                number("degrees", tr("Areas in the sum"), degrees, "count"),
                number("p", tr("p-value (χ²)"), chance.round(4)),
                text(
                    "verdict",
                    tr("Verdict"),
                    words[verdict],
                    tones=np.array([PLAIN, BAD, GOOD])[verdict],
                ),
            ),
            tr(
                "After Brown, Chambers, Heady and Heasman (2001), at the 5% level, with the "
                "variances that the intervals imply."
            ),
        )
    ]
    if model_rows := [(label, *item) for label, _, one, _ in fitted for item in one.model.items()]:
        labels, names, values = zip(*model_rows, strict=True)
        columns = (
            text("estimator", tr("Estimator"), labels),
            text("parameter", tr("Parameter"), names),
        )
        tables.append(
            Listing(tr("Fitted models"), (*columns, number("value", tr("Value"), values)), frozen=2)
        )
    reading = tr(
        "Direct estimates are noisy but fair, so they should scatter evenly about the diagonal. "
        "Residuals should show no pattern."
    )
    return Section(title, (f"{opening} {reading}".strip(),), tuple(charts), tuple(tables))
