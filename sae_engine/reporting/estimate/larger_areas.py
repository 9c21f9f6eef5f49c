"""The whole, the larger areas, and the change since last season."""

import numpy as np

from sae_engine.core.figures import FigureTable, Intervals
from sae_engine.core.nouns import Nouns, spoken_unit
from sae_engine.core.reasons import WITHHOLD
from sae_engine.core.report import Listing, Section
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.jobs.estimate import Estimation
from sae_engine.reporting.estimate import tables
from sae_engine.reporting.estimate.words import mean_word
from sae_engine.reporting.parts import figure, number, text, texts
from sae_engine.support import finite, later, tr

_CHANGES = (later("Cannot tell"), later("Within the error"), later("Up"), later("Down"))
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
        return tr("{name}, overall: no figure, since some domain has none.", name=name)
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
    return {"figure": words, "flag": tr(tables.FLAG_WORDS[whole.flag[0]])}


def larger_section(estimation: Estimation, figures: FigureTable, nouns: Nouns) -> Section | None:
    """The figures above the domains."""
    if len(estimation.levels) == 1 or len(estimation.levels[""]) == 1:
        return None
    return Section(tr("Larger areas"), tables=(tables.larger_table(estimation, figures, nouns),))


def change_section(estimation: Estimation, figures: FigureTable, domains: str) -> Section | None:
    """This season beside the last."""
    if np.isnan(figures.last).all():
        return None
    known, summed, name = (
        estimation.sample.block.known,
        estimation.has_totals,
        estimation.target.name,
    )
    keys = [*reversed(estimation.levels)][len(known.names) == 1 < len(estimation.levels) :]
    now = FigureTable.joined([*map(figures.at, keys)])
    unsure, times = np.isnan(now.lower) | (now.flag == WITHHOLD), now.listed if summed else 1.0
    moved, within = now.changes(estimation.scale), (now.change_lower <= 0) & (now.change_upper >= 0)
    before = [each.season for each in estimation.sample.earlier_seasons[-1:]]
    verdict = np.select([moved > 0, moved < 0, within & ~unsure], [2, 3, 1], 0)
    last, figures_now = now.last * times, now.total if summed else now.mean
    change = finite(100 * (figures_now - last) / abs(last))
    columns = (
        *tables.area_columns(now, domains),
        number("last", (*before, *known.x_names)[0], last),
        number("now", estimation.sample.season or name, figures_now),
        number("change", tr("Change (%)"), change, "percent"),
        text("verdict", tr("Beyond the error?"), texts(map(tr, _CHANGES))[verdict]),
        tables.flag_column(now.flag),
    )
    note = tr(
        "A change is Up or Down if the figure is marked Publish, last season's lies outside its "
        "95% interval by enough for the number of areas, and the area's own sample shows it too."
    )
    title = tr(
        "{name} beside last season (totals)" if summed else "{name} beside last season (means)",
        name=name,
    )
    return Section(tr("Change"), tables=(Listing(title, columns, note, frozen=2),))
