"""The whole and the larger areas."""

import numpy as np

from sae_engine.core.figures import FigureTable, Intervals
from sae_engine.core.nouns import Nouns, spoken_unit
from sae_engine.core.reasons import FLAG_WORDS
from sae_engine.core.report import Section
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.jobs.estimate import Estimation
from sae_engine.reporting.estimate import tables
from sae_engine.reporting.estimate.words import mean_word
from sae_engine.reporting.parts import figure
from sae_engine.support import later, tr

_OVERALL = {
    "Total": later("{name}, overall: a total of {figure}, marked {flag}."),
    "Mean": later("{name}, overall: a mean of {figure}, marked {flag}."),
    "Share": later("{name}, overall: a share of {figure}, marked {flag}."),
    "Yield": later("{name}, overall: a yield of {figure}, marked {flag}."),
    "Ratio": later("{name}, overall: a ratio of {figure}, marked {flag}."),
}


def whole_words(estimation: Estimation, figures: FigureTable) -> str:
    """The figure for all the domains together."""
    whole, name = figures.at(WHOLE_LEVEL), estimation.target.name
    if not len(whole) or len(estimation.levels[""]) == 1:
        return ""
    if whole.undefined[0]:
        return tr("{name}, overall: no figure, since some area has none.", name=name)
    if np.isnan(whole.mean[0]):
        return tr("{name}, overall: withheld.", name=name)
    summed = estimation.has_totals and not np.isnan(whole.total[0])
    if summed and estimation.scale == "total":
        return tr(_OVERALL["Total"], name=name, **_figure_and_flag(whole.on("total")))
    words = tr(_OVERALL[mean_word(estimation)], name=name, **_figure_and_flag(whole.on("mean")))
    if summed:
        times = estimation.target.times
        total = _figure_and_flag(whole.on("total"), times.product if times else "")
        words += " " + tr(
            "Production is {figure}, marked {flag}."
            if times and times.production
            else "The total is {figure}, marked {flag}.",
            **total,
        )
    return words


def _figure_and_flag(whole: Intervals, unit: str = "") -> dict[str, str]:
    words, lower, upper = (figure(float(part[0])) for part in whole[:3])
    words = f"{words} {spoken_unit(unit)}".strip()
    if not np.isnan(whole.lower[0]):
        words = tr(
            "{figure} (95% interval {lower} to {upper})", figure=words, lower=lower, upper=upper
        )
    return {"figure": words, "flag": tr(FLAG_WORDS[whole.flag[0]])}


def larger_section(estimation: Estimation, figures: FigureTable, nouns: Nouns) -> Section | None:
    """The figures above the domains."""
    if len(estimation.levels) == 1 or len(estimation.levels[""]) == 1:
        return None
    return Section(tr("Larger areas"), tables=(tables.larger_table(estimation, figures, nouns),))
