"""The first screen of field estimates: the whole's figure, and a few figures on the domains."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.glance import Concern, Exhibit, Glance, KeyFigure
from sae_engine.core.nouns import Nouns
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.jobs.estimate import Estimation, Tier
from sae_engine.jobs.reasons import PUBLISH, WITHHOLD
from sae_engine.reporting import scale
from sae_engine.reporting.estimate.larger_areas import last_season
from sae_engine.reporting.estimate.stack import FLAG_TONES, FLAG_WORDS
from sae_engine.reporting.estimate.words import median_errors
from sae_engine.reporting.parts import percent
from sae_engine.support.language import digits, tr
from sae_engine.support.rounding import supported


def estimate_glance(
    estimation: Estimation,
    y_name: str,
    unit: str,
    nouns: Nouns,
    concerns: Sequence[Concern],
    exhibits: Sequence[Exhibit],
) -> Glance:
    """It shows no figure that may not be published."""
    whole = _whole_tier(estimation)
    figures = [*_on_domains(estimation, nouns), *_on_sample(estimation, nouns)]
    flag = None
    if whole is None:
        headline = tr(
            "Figures for {areas}", areas=nouns.area.counted(len(estimation.tiers[0].areas))
        )
        support = tr("There is no overall figure, since their sizes are not known.")
    elif np.isnan(whole.figures[0].mean[0]):
        headline = tr("There is no overall figure")
        support = tr("Some {area} has no figure, so they cannot be added up.", area=nouns.area.one)
    elif scale.leading(estimation, whole).flag[0] == WITHHOLD:
        headline, flag = tr("The overall figure is withheld"), WITHHOLD
        support = _why(whole, WITHHOLD)
    else:
        headline, support, flag = _whole(estimation, whole, unit, nouns)
        figures[:0] = [
            *_total(estimation, whole, unit),
            *_change(estimation, whole, y_name),
        ]
    return Glance(
        y_name,
        headline,
        support,
        tuple(figures[:4]),
        tuple(concerns),
        tuple(exhibits),
        "" if flag is None else tr(FLAG_WORDS[flag]),
        0 if flag is None else int(FLAG_TONES[flag]),
    )


def _whole_tier(estimation: Estimation) -> Tier | None:
    last = estimation.tiers[-1]
    if len(estimation.tiers[0].areas) == 1:
        return estimation.tiers[0]
    return last if last.key == WHOLE_LEVEL else None


def _whole(estimation: Estimation, whole: Tier, unit: str, nouns: Nouns) -> tuple[str, str, int]:
    measure, own = scale.measure_of(estimation), scale.leading(estimation, whole)
    figure, interval = _written(own, "%" if measure == "share" else unit)
    headline = {
        "total": tr("{figure} in all", figure=figure),
        "share": tr("{figure} of {units}", figure=figure, units=nouns.unit.many),
        "rate": tr("{figure} overall", figure=figure),
        "mean": tr("{figure} per {unit}", figure=figure, unit=nouns.unit.one),
    }[measure]
    flag = int(own.flag[0])
    return headline, f"{interval} {_why(whole, flag)}".strip(), flag


def _written(own: scale.Scaled, unit: str) -> tuple[str, str]:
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


def _why(whole: Tier, flag: int) -> str:
    """The first fault that is grave enough for the flag."""
    own = whole.figures[0]
    faults = (own.reasons | own.total_reasons).items()
    whys = (reason.why for reason, where in faults if where[0] and reason.flag >= flag)
    return next(whys, "") if flag != PUBLISH else ""


def _total(estimation: Estimation, whole: Tier, unit: str) -> list[KeyFigure]:
    """The total, where it does not lead."""
    measure = scale.measure_of(estimation)
    if measure == "total" or not scale.has_totals(estimation):
        return []
    own = scale.totals(estimation, whole, whole.figures[0])
    if own.flag[0] == WITHHOLD or np.isnan(own.value[0]):
        return []
    figure, interval = _written(own, "")
    words = tr(
        "{unit} in all." if own.flag[0] == PUBLISH else "{unit} in all, to be used with caution.",
        unit="" if measure == "share" else unit,
    )
    return [KeyFigure(figure, f"{words} {interval}".strip())]


def _change(estimation: Estimation, whole: Tier, y_name: str) -> list[KeyFigure]:
    """The change since last season, if a figure fit to publish has moved beyond its error."""
    own, before = whole.figures[0], last_season(estimation, whole, y_name)
    if before is None or not before[0] > 0 or own.flag[0] != PUBLISH:
        return []
    if own.lower[0] <= before[0] <= own.upper[0]:
        return []
    change = float(100 * (own.mean[0] / before[0] - 1))
    size = digits(abs(change), ",.1f" if abs(change) < 0.95 else ",.0f")
    return [KeyFigure(f"{'+' if change > 0 else '−'}{size}%", tr("since last season"))]


def _on_domains(estimation: Estimation, nouns: Nouns) -> list[KeyFigure]:
    flags = scale.leading(estimation, estimation.tiers[0]).flag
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
    return figures + _typical_interval(estimation, nouns)


def _typical_interval(estimation: Estimation, nouns: Nouns) -> list[KeyFigure]:
    """The median half-width, which a small sample widens far beyond what its CV suggests."""
    own, share = (
        scale.leading(estimation, estimation.tiers[0]),
        scale.measure_of(estimation) == "share",
    )
    half = np.fmax(own.upper - own.value, own.value - own.lower)
    if not share:
        half = 100 * half / abs(own.value)
    if not np.isfinite(half).any():
        return []
    middle = float(np.median(half[np.isfinite(half)]))
    words = tr(
        "points: the 95% interval of a typical {area}"
        if share
        else "the 95% interval of a typical {area}",
        area=nouns.area.one,
    )
    size = digits(middle, ".1f") if share else percent(middle)
    return [KeyFigure(f"±{size}", words, median_errors(estimation))]


def _on_sample(estimation: Estimation, nouns: Nouns) -> list[KeyFigure]:
    count = float(estimation.fieldwork.responded.sum())
    if np.isnan(count):
        return []
    words = tr("{units} gave a value", units=nouns.unit.for_count(int(count)))
    return [KeyFigure(digits(count, ",.0f"), words)]
