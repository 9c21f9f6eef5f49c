"""The whole, the larger areas, and the change since last season."""

import numpy as np

from sae_engine.core.report import Listing, Section
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.frames.shapes.guesses import is_last_season
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.reasons import FLAGS, WITHHOLD
from sae_engine.reporting.estimate import tables
from sae_engine.reporting.parts import figure, number, stacked, text, texts
from sae_engine.support.arrays import finite

_CHANGES = texts(["Cannot tell", "Within the error", "Up", "Down"])


def whole_words(estimation: Estimation, y_name: str, public: bool = False) -> list[str]:
    """The figure for all the domains together."""
    tier = estimation.tiers[-1]
    if tier.key != WHOLE_LEVEL or len(estimation.tiers[0].areas) == 1:
        return []
    whole, opening = tier.figures[0], f"{y_name}, overall:"
    summed = tables.has_totals(estimation)
    if np.isnan(whole.mean[0]):
        return [f"{opening} no figure, since some domain has none."]
    if public and tables.undisclosed(tier)[0]:
        return [f"{opening} withheld."]
    size, word = float(tier.evidence.sizes[0]), tables.mean_word(estimation).lower()
    if summed and word == "mean" and not estimation.fieldwork.block.known.estimated:
        word, scale = "total", size
    else:
        scale = 1.0
    mean, lower, upper = (float(of[0]) * scale for of in (whole.mean, whole.lower, whole.upper))
    interval = "" if np.isnan(lower) else f" (95% interval {figure(lower)} to {figure(upper)})"
    flag = FLAGS[whole.flag[0]].capitalize()
    words = f"{opening} a {word} of {figure(mean)}{interval}, marked {flag}."
    if summed and word != "total" and not (public and whole.total_flag[0] == WITHHOLD):
        flag = FLAGS[whole.total_flag[0]].capitalize()
        words += f" The total is {figure(mean * size)}, marked {flag}."
    return [words]


def larger_section(estimation: Estimation, y_name: str, public: bool = False) -> Section | None:
    """The figures above the domains."""
    if len(estimation.tiers) == 1 or len(estimation.tiers[0].areas) == 1:
        return None
    return Section("Larger areas", tables=(tables.larger_table(estimation, y_name, public),))


def change_section(
    estimation: Estimation, y_name: str, domains: str, public: bool = False
) -> Section | None:
    """This season beside the last, where the auxiliary is last season's y."""
    study, block = estimation.study, estimation.fieldwork.block
    known, told = block.known, study.variables.last_season
    if not known.x_names or known.only_categories or block.ratios or block.layout.amounts:
        return None
    if not (is_last_season(y_name, known.x_names[0]) if told is None else told):
        return None
    summed, parts = tables.has_totals(estimation), []
    for tier in estimation.tiers[::-1][len(known.names) == 1 < len(estimation.tiers) :]:
        now, sizes = tier.figures[0], tier.evidence.sizes
        last = tier.areas.sum(known.x_means[0] * known.sizes) / sizes
        shown = np.where(tables.undisclosed(tier) & public, np.nan, 1.0)
        unsure = np.isnan(now.lower) | (now.flag == WITHHOLD)
        verdict = np.select([unsure, last < now.lower, last > now.upper], [0, 2, 3], 1)
        scale = sizes if summed else 1.0
        parts.append(
            (
                tables.level_column(tier, domains),
                text("domain", "Area", tier.areas.names),
                number(
                    "last", known.x_names[0], np.where(public & (sizes == 1), np.nan, last * scale)
                ),
                number("now", y_name, now.mean * scale * shown),
                number(
                    "change",
                    "Change (%)",
                    finite(100 * (now.mean - last) / abs(last)) * shown,
                    "percent",
                ),
                text("verdict", "Beyond the error?", _CHANGES[verdict]),
                tables.flag_column("flag", "Release", now.flag),
            )
        )
    note = "A change is Up or Down if last season's figure lies outside this season's 95% interval."
    title = f"{y_name} beside last season ({'totals' if summed else 'means'})"
    return Section("Change", tables=(Listing(title, stacked(parts), note, frozen=2),))
