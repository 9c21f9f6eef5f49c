"""Checks of a model against one sample (Brown and others 2001)."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from sae_engine.core.report import BAD, GOOD, PLAIN, Chart, Guide, Listing, Section, Series, XYChart
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.model_check import LEVEL, ModelCheck, fair_direct
from sae_engine.estimators.shared.estimator import Estimates
from sae_engine.reporting.parts import number, text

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
                f"Direct against model: {label}", label, yardstick.label, (series,), diagonal=True
            )
        )
        if estimates.residuals:
            x, y = estimates.residuals()
            step = -(-max(len(x), 1) // _MOST_RESIDUALS)
            name = f"Residuals: {label}" + (f" (1 in {step})" if step > 1 else "")
            series = Series(label, y[::step], colour, x[::step])
            charts.append(
                XYChart(name, "Fitted value", "Residual", (series,), (Guide("No error", 0.0),))
            )
    statistic, degrees, chance = np.array([astuple(check) for *_, check in fitted])[:, :, 0].T
    verdict = np.select([np.isnan(chance), chance < LEVEL], [0, 1], 2)
    words = np.array(
        ["Cannot be tested", "Disagrees, so at best Caution", "No sign of disagreement"], object
    )
    tables = [
        Listing(
            "Goodness of fit",
            (
                text("estimator", "Estimator", (label for label, *_ in fitted)),
                number(
                    "W",
                    "W",
                    statistic,
                    help="Σ (direct − model)² / (the sum of their variances), over domains",
                ),
                number("degrees", "Domains in the sum", degrees, "count"),
                number("p", "p-value (χ²)", chance.round(4)),
                text(
                    "verdict",
                    "Reading",
                    words[verdict],
                    tones=np.array([PLAIN, BAD, GOOD])[verdict],
                ),
            ),
            "After Brown, Chambers, Heady and Heasman (2001), at the 5% level, with the variances "
            "that the intervals imply.",
        )
    ]
    if model_rows := [(label, *item) for label, _, one, _ in fitted for item in one.model.items()]:
        labels, names, values = zip(*model_rows, strict=True)
        columns = text("estimator", "Estimator", labels), text("parameter", "Parameter", names)
        tables.append(
            Listing("Fitted models", (*columns, number("value", "Value", values)), frozen=2)
        )
    reading = (
        "Direct estimates are noisy but fair, so they should scatter evenly about the diagonal. "
        "Residuals should show no pattern."
    )
    return Section(title, (f"{opening} {reading}".strip(),), tuple(charts), tuple(tables))
