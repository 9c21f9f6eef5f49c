"""The first screen of field estimates: the whole's figure, and a few figures on the domains."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.figures import FigureTable, Intervals
from sae_engine.core.nouns import Nouns, spoken_unit
from sae_engine.core.overview import Concern, Exhibit, KeyFigure, Overview
from sae_engine.core.reasons import FLAG_WORDS, PUBLISH, WITHHOLD
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.jobs.estimate import Estimation
from sae_engine.reporting.estimate.tables import FLAG_TONES
from sae_engine.reporting.estimate.words import median_errors, since_words
from sae_engine.reporting.parts import percent
from sae_engine.support import digits, tr
from sae_engine.support.rounding import supported


def estimate_overview(
    estimation: Estimation,
    table: FigureTable,
    nouns: Nouns,
    concerns: Sequence[Concern],
    exhibits: Sequence[Exhibit],
) -> Overview:
    """It shows no figure that may not be published."""
    domains, times = table.at(), estimation.target.times
    unit = spoken_unit(
        times.product if times and estimation.scale == "total" else estimation.target.unit
    )
    whole = domains if len(domains) == 1 else table.at(WHOLE_LEVEL)
    figures = [*_on_domains(estimation, domains, nouns), *_on_sample(estimation, nouns)]
    flag = None
    if not len(whole):
        headline = tr("Figures for {areas}", areas=nouns.area.counted(len(domains)))
        support = tr("There is no overall figure, since their sizes are not known.")
    elif whole.undefined[0]:
        headline = tr("There is no overall figure")
        support = tr("Some {area} has no figure, so they cannot be added up.", area=nouns.area.one)
    elif whole.on(estimation.scale).flag[0] == WITHHOLD:
        headline, flag = tr("The overall figure is withheld"), WITHHOLD
        support = _why(whole, WITHHOLD)
    else:
        headline, support, flag = _whole(estimation, whole, unit, nouns)
        figures[:0] = [
            *_total(estimation, whole, unit),
            *_change(estimation, whole),
        ]
    return Overview(
        estimation.target.name,
        headline,
        support,
        tuple(figures[:4]),
        tuple(concerns),
        tuple(exhibits),
        "" if flag is None else tr(FLAG_WORDS[flag]),
        0 if flag is None else int(FLAG_TONES[flag]),
    )


def _whole(
    estimation: Estimation, whole: FigureTable, unit: str, nouns: Nouns
) -> tuple[str, str, int]:
    scale, own = estimation.scale, whole.on(estimation.scale)
    figure, interval = _written(own, "%" if scale == "share" else unit)
    headline = {
        "total": tr("{figure} in all", figure=figure),
        "share": tr("{figure} of {units}", figure=figure, units=nouns.unit.many),
        "rate": tr("{figure} overall", figure=figure),
        "mean": tr("{figure} per {unit}", figure=figure, unit=nouns.unit.one),
    }[scale]
    flag = int(own.flag[0])
    return headline, f"{interval} {_why(whole, flag)}".strip(), flag


def _written(own: Intervals, unit: str) -> tuple[str, str]:
    """The first area's figure, and a sentence on its interval, rounded alike."""
    half = float(own.upper[0] - own.lower[0]) / 2
    after = unit if unit in ("", "%") else f" {unit}"
    figure = supported(float(own.value[0]), half) + after
    if np.isnan(half):
        return figure, ""
    if not half:
        return figure, tr("It has no sampling error.")
    lower, upper = (supported(float(end[0]), half) for end in (own.lower, own.upper))
    return figure, tr("95% interval: {lower} to {upper}.", lower=lower, upper=upper + after)


def _why(whole: FigureTable, flag: int) -> str:
    """The first fault that is grave enough for the flag."""
    whys = (each.why for each in (*whole.reasons[0], *whole.total_reasons[0]) if each.flag >= flag)
    return next(whys, "") if flag != PUBLISH else ""


def _total(estimation: Estimation, whole: FigureTable, unit: str) -> list[KeyFigure]:
    """The total, where it does not lead."""
    scale = estimation.scale
    if scale == "total" or not estimation.has_totals:
        return []
    own = whole.on("total")
    if own.flag[0] == WITHHOLD or np.isnan(own.value[0]):
        return []
    figure, interval = _written(own, "")
    if times := estimation.target.times:
        words = tr(
            "{unit} in all, on {extent}."
            if own.flag[0] == PUBLISH
            else "{unit} in all, on {extent}, to be used with caution.",
            unit=spoken_unit(times.product),
            extent=f"{digits(whole.extent[0], ',.0f')} {spoken_unit(times.unit)}".strip(),
        )
        return [KeyFigure(figure, f"{words} {interval}".strip())]
    words = tr(
        "{unit} in all." if own.flag[0] == PUBLISH else "{unit} in all, to be used with caution.",
        unit="" if scale == "share" else unit,
    )
    return [KeyFigure(figure, f"{words} {interval}".strip())]


def _change(estimation: Estimation, own: FigureTable) -> list[KeyFigure]:
    """The change since last season, if it is clear."""
    if not (own.last[0] > 0 and own.changes(estimation.scale)[0]):
        return []
    change = float(100 * (own.mean[0] / own.last[0] - 1))
    size = digits(abs(change), ",.1f" if abs(change) < 0.95 else ",.0f")
    return [
        KeyFigure(
            f"{'+' if change > 0 else '−'}{size}%",
            tr("since {season}", season=since_words(estimation)),
        )
    ]


def _on_domains(estimation: Estimation, domains: FigureTable, nouns: Nouns) -> list[KeyFigure]:
    flags = domains.on(estimation.scale).flag
    if len(flags) == 1:
        return []
    publish, caution, withheld = np.bincount(flags, minlength=3).tolist()
    words = tr("{areas} can be published", areas=nouns.area.many)
    if publish < len(flags):
        words = tr(
            "{areas} can be published; {caution:,} with caution, {withheld:,} withheld",
            areas=nouns.area.many,
            caution=caution,
            withheld=withheld,
        )
    figures = [KeyFigure(tr("{count:,} of {all:,}", count=publish, all=len(flags)), words)]
    return figures + _typical_interval(estimation, domains, nouns)


def _typical_interval(
    estimation: Estimation, domains: FigureTable, nouns: Nouns
) -> list[KeyFigure]:
    """The median half-width, which a small sample widens far beyond what its CV suggests."""
    own, share = domains.on(estimation.scale), estimation.scale == "share"
    half = np.fmax(own.upper - own.value, own.value - own.lower)
    if not share:
        half = 100 * half / abs(own.value)
    if not np.isfinite(half).any():
        return []
    middle = float(np.median(half[np.isfinite(half)]))
    words = tr(
        "points: margin of a typical {area} (95%)" if share else "margin of a typical {area} (95%)",
        area=nouns.area.one,
    )
    size = digits(middle, ".1f") if share else percent(middle)
    return [KeyFigure(f"±{size}", words, median_errors(estimation))]


def _on_sample(estimation: Estimation, nouns: Nouns) -> list[KeyFigure]:
    count = float(estimation.sample.responded.sum())
    if np.isnan(count):
        return []
    words = tr("{units} gave a value", units=nouns.unit.for_count(int(count)))
    return [KeyFigure(digits(count, ",.0f"), words)]
