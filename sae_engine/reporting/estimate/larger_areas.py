"""The whole, the larger areas, and the change since last season."""

import numpy as np

from sae_engine.core.nouns import Nouns
from sae_engine.core.report import Listing, Section
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.frames.shapes.guesses import is_last_season
from sae_engine.jobs.estimate import Estimation, Tier
from sae_engine.jobs.reasons import WITHHOLD
from sae_engine.reporting import scale
from sae_engine.reporting.estimate import tables
from sae_engine.reporting.estimate.stack import FLAG_WORDS, flag_column
from sae_engine.reporting.parts import figure, number, stacked, text, texts
from sae_engine.support.arrays import Floats, finite
from sae_engine.support.language import later, tr

_CHANGES = (later("Cannot tell"), later("Within the error"), later("Up"), later("Down"))
_OVERALL = {
    "Total": later("{name}, overall: a total of {figure}, marked {flag}."),
    "Mean": later("{name}, overall: a mean of {figure}, marked {flag}."),
    "Share": later("{name}, overall: a share of {figure}, marked {flag}."),
    "Ratio": later("{name}, overall: a ratio of {figure}, marked {flag}."),
}


def whole_words(estimation: Estimation, y_name: str, public: bool = False) -> list[str]:
    """The figure for all the domains together."""
    tier = estimation.tiers[-1]
    if tier.key != WHOLE_LEVEL or len(estimation.tiers[0].areas) == 1:
        return []
    whole = tier.figures[0]
    if np.isnan(whole.mean[0]):
        return [tr("{name}, overall: no figure, since some domain has none.", name=y_name)]
    if public and scale.undisclosed(tier)[0]:
        return [tr("{name}, overall: withheld.", name=y_name)]
    total = scale.totals(estimation, tier, whole)
    if scale.measure_of(estimation) == "total":
        return [tr(_OVERALL["Total"], name=y_name, **_figure_and_flag(total))]
    mean = _figure_and_flag(scale.means(estimation, whole))
    words = tr(_OVERALL[scale.mean_word(estimation)], name=y_name, **mean)
    if scale.has_totals(estimation) and not (public and total.flag[0] == WITHHOLD):
        words += " " + tr("The total is {figure}, marked {flag}.", **_figure_and_flag(total))
    return [words]


def _figure_and_flag(whole: scale.Scaled) -> dict[str, str]:
    words, lower, upper = (figure(float(part[0])) for part in whole[:3])
    if not np.isnan(whole.lower[0]):
        words = tr(
            "{figure} (95% interval {lower} to {upper})", figure=words, lower=lower, upper=upper
        )
    return {"figure": words, "flag": tr(FLAG_WORDS[whole.flag[0]])}


def larger_section(
    estimation: Estimation, y_name: str, nouns: Nouns, public: bool = False
) -> Section | None:
    """The figures above the domains."""
    if len(estimation.tiers) == 1 or len(estimation.tiers[0].areas) == 1:
        return None
    table = tables.larger_table(estimation, y_name, nouns, public)
    return Section(tr("Larger areas"), tables=(table,))


def last_season(estimation: Estimation, tier: Tier, y_name: str) -> Floats | None:
    """Each area's mean then, where the auxiliary is last season's y."""
    block, told = estimation.fieldwork.block, estimation.study.variables.last_season
    known = block.known
    if not known.x_names or known.only_categories or block.ratios or block.layout.amounts:
        return None
    if not (is_last_season(y_name, known.x_names[0]) if told is None else told):
        return None
    return tier.areas.sum(known.x_means[0] * known.sizes) / tier.evidence.sizes


def change_section(
    estimation: Estimation, y_name: str, domains: str, public: bool = False
) -> Section | None:
    """This season beside the last."""
    known = estimation.fieldwork.block.known
    summed, parts = scale.has_totals(estimation), []
    for tier in estimation.tiers[::-1][len(known.names) == 1 < len(estimation.tiers) :]:
        now, sizes = tier.figures[0], tier.evidence.sizes
        if (last := last_season(estimation, tier, y_name)) is None:
            return None
        shown = np.where(scale.undisclosed(tier) & public, np.nan, 1.0)
        unsure = np.isnan(now.lower) | (now.flag == WITHHOLD)
        verdict = np.select([unsure, last < now.lower, last > now.upper], [0, 2, 3], 1)
        times = sizes if summed else 1.0
        parts.append(
            (
                tables.level_column(tier, domains),
                text("domain", tr("Area"), tier.areas.names),
                number(
                    "last", known.x_names[0], np.where(public & (sizes == 1), np.nan, last * times)
                ),
                number("now", y_name, now.mean * times * shown),
                number(
                    "change",
                    tr("Change (%)"),
                    finite(100 * (now.mean - last) / abs(last)) * shown,
                    "percent",
                ),
                text("verdict", tr("Beyond the error?"), texts(map(tr, _CHANGES))[verdict]),
                flag_column("flag", tr("Release"), now.flag),
            )
        )
    note = tr(
        "A change is Up or Down if last season's figure lies outside this season's 95% interval."
    )
    title = tr(
        "{name} beside last season (totals)" if summed else "{name} beside last season (means)",
        name=y_name,
    )
    return Section(tr("Change"), tables=(Listing(title, stacked(parts), note, frozen=2),))
