"""The figure that matters for a variable: a total, a share or a mean, with its own interval."""

from typing import Literal, NamedTuple

import numpy as np

from sae_engine.estimators.shared.error_estimates import half_width
from sae_engine.estimators.shared.estimator import Errors
from sae_engine.frames.shapes.guesses import is_rate, split_unit
from sae_engine.jobs.estimate import Estimation, Figures, Tier
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.reasons import WITHHOLD
from sae_engine.support.arrays import Flags, Floats, Ints
from sae_engine.support.language import later

Measure = Literal["total", "mean", "share", "rate"]


class Scaled(NamedTuple):
    """Figures by area, with their 95% intervals and flags."""

    value: Floats
    lower: Floats
    upper: Floats
    flag: Ints


def has_totals(estimation: Estimation) -> bool:
    """Whether a total means anything: not for a yield or a price, nor with N unknown."""
    return estimation.fieldwork.sizes_known and not _is_rate(estimation)


def mean_word(estimation: Estimation) -> str:
    """What the figure for a domain is called, in English."""
    block = estimation.fieldwork.block
    if block.ratios:
        return later("Ratio")
    share = not block.variances_given and np.isin(block.values(0), (0, 1)).all()
    return later("Share") if share else later("Mean")


def undisclosed(tier: Tier) -> Flags:
    """The areas whose figure is withheld."""
    return tier.figures[0].flag == WITHHOLD


def measure_of(estimation: Estimation) -> Measure:
    """A total leads only where N is counted; a `rate` is a mean that is not per unit."""
    block = estimation.fieldwork.block
    if mean_word(estimation) == "Share":
        return "share"
    if has_totals(estimation) and not block.known.estimated:
        return "total"
    return "rate" if block.variances_given or _is_rate(estimation) else "mean"


def unit_of(prepared: Preparation, several: bool) -> str:
    """The unit of measure: as typed for the bulletin, or in the header, or else the study's.

    The study's may have come from the header of another of `several` variables.
    """
    own, header = prepared.own, prepared.inputs.header
    if typed := dict(own.masthead.units).get(prepared.subject_key):
        return typed
    if own.variables.measure.indicator != "mean":
        return ""
    unit = split_unit(header(own.columns.y))[1]
    headers = (name for table in prepared.inputs.tables for name in table.columns)
    if not unit and not (several and any(split_unit(name)[1] for name in headers)):
        unit = own.heading.unit
    if own.columns.per:
        per = split_unit(header(own.columns.per))[1]
        return f"{unit}/{per}" if unit and per else ""
    return unit


def means(estimation: Estimation, own: Figures) -> Scaled:
    """The means. Where no value was negative, no interval reaches below 0."""
    return Scaled(own.mean, _cut(estimation, own.lower, own.mean), own.upper, own.flag)


def totals(estimation: Estimation, tier: Tier, own: Figures) -> Scaled:
    """The totals. Where the weights give N, its error widens the interval, as in their flags."""
    block, sizes, lower, upper = (
        estimation.fieldwork.block,
        tier.evidence.sizes,
        own.lower,
        own.upper,
    )
    if block.known.estimated:
        mse = (own.total_error * own.mean / 100) ** 2
        degrees = block.degrees(tier.evidence.level or block.layout.domains)
        added = half_width(Errors(mse, np.ones(1), degrees)) ** 2 * (mse - own.mse)
        half = np.sqrt(np.maximum(((upper - lower) / 2) ** 2 + added, 0)).ravel()
        lower, upper = own.mean - half, own.mean + half
    lower = _cut(estimation, lower, own.mean)
    return Scaled(own.mean * sizes, lower * sizes, upper * sizes, own.total_flag)


def leading(estimation: Estimation, tier: Tier) -> Scaled:
    """The published figures on the scale of `measure_of`; a share is a percentage."""
    measure = measure_of(estimation)
    if measure == "total":
        return totals(estimation, tier, tier.figures[0])
    value, lower, upper, flag = means(estimation, tier.figures[0])
    scale = 100 if measure == "share" else 1
    return Scaled(value * scale, lower * scale, upper * scale, flag)


def _is_rate(estimation: Estimation) -> bool:
    gap = estimation.study.variables.measure.indicator == "poverty-gap"
    return bool(estimation.fieldwork.block.ratios or gap or is_rate(estimation.study.columns.y))


def _cut(estimation: Estimation, lower: Floats, mean: Floats) -> Floats:
    never_negative = estimation.fieldwork.block.span[0][0] >= 0
    return np.where((lower < 0) & (mean >= 0) & never_negative, 0, lower)
