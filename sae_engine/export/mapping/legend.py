"""How each area of a map is filled, and the words for that, in the language in force."""

from decimal import Decimal
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from sae_engine.core.maps import AreaMap
from sae_engine.core.reasons import FLAG_WORDS
from sae_engine.export.mapping.limits import class_limits
from sae_engine.export.number_formats import number_format
from sae_engine.export.palette import AREA_RAMP, CHANGE_FILLS, ERROR_RAMP, FLAG_FILLS, shades
from sae_engine.support import Ints, digits, listing, tr

Hatch = Literal["", "slanted", "crossed", "level"]
PAPER, BORDER, OUTLINE = "#FFFFFF", "#707070", "#000000"
_LARGE_CHANGE = 10
HATCH_INKS = {"slanted": "#303030", "crossed": "#B0B0B0", "level": "#808080"}


class Fill(NamedTuple):
    """A line of the legend."""

    words: str
    colour: str = PAPER
    hatch: Hatch = ""


class MapKey(NamedTuple):
    """The classes from the lowest up, and then the hatchings that occur."""

    fills: list[Fill]
    of_area: Ints
    """Each area's place in `fills`."""


def map_key(chart: AreaMap) -> MapKey:
    """Only the values that are shown shape the classes."""
    shown = np.isfinite(chart.values) & ~chart.withheld & ~chart.unmatched
    values, of_area = chart.values[shown], np.zeros(len(shown), np.intp)
    fills: list[Fill] = []
    if chart.kind == "flag":
        fills = [Fill(*pair) for pair in zip(map(tr, FLAG_WORDS), FLAG_FILLS, strict=True)]
        of_area[shown] = values.clip(0, len(fills) - 1)
    elif chart.kind == "change":
        classes = (2 + np.sign(values) * (1 + (abs(values) >= _LARGE_CHANGE))).astype(np.intp)
        present, of_area[shown] = np.unique(classes, return_inverse=True)
        fills = [Fill(_change_words()[at], CHANGE_FILLS[at]) for at in present]
    elif len(values):
        # Quantiles would paint small errors red, merely for being larger than the rest.
        crowded = 0.95 if chart.kind == "error" else 0.5
        limits = class_limits(values, chart.kind == "count", crowded)
        of_area[shown] = np.searchsorted(limits[1:-1], values, "right")
        ramp, count = ERROR_RAMP if chart.kind == "error" else AREA_RAMP, len(limits) - 1
        colours = shades(ramp, count) if count > 2 else [ramp[1], ramp[3]][:count]
        fills = [Fill(*pair) for pair in zip(_class_words(chart, limits), colours, strict=True)]
    hatched = {
        Fill(tr("Withheld"), hatch="slanted"): chart.withheld,
        Fill(tr("No value"), hatch="level"): ~shown & ~chart.withheld & ~chart.unmatched,
        Fill(tr("Not in the data"), hatch="crossed"): chart.unmatched,
    }
    for fill, where in hatched.items():
        if where.any():
            of_area[where] = len(fills)
            fills.append(fill)
    return MapKey(fills, of_area)


def area_words(chart: AreaMap, area: int) -> str:
    """An area's name and value, on a line each."""
    value, lines = float(chart.values[area]), [chart.names[area]]
    if chart.unmatched[area]:
        lines.append(tr("Not in the data"))
    elif np.isfinite(value):
        lines.append(f"{chart.value_label}: {_value_words(chart, value)}")
    elif not chart.withheld[area]:
        lines.append(tr("No value"))
    if chart.withheld[area]:
        lines.append(tr("Withheld"))
    return "\n".join(filter(None, lines))


def map_note(chart: AreaMap) -> str:
    """Which domains the map lacks; nothing if it has them all."""
    if not chart.missing:
        return ""
    return tr("Not on the map: {names}.", names=listing(chart.missing, 4))


def _change_words() -> tuple[str, ...]:
    return (
        tr("Down {large}% or more", large=_LARGE_CHANGE),
        tr("Down under {large}%", large=_LARGE_CHANGE),
        tr("No clear change"),
        tr("Up under {large}%", large=_LARGE_CHANGE),
        tr("Up {large}% or more", large=_LARGE_CHANGE),
    )


def _value_words(chart: AreaMap, value: float) -> str:
    if chart.kind == "flag":
        return tr(FLAG_WORDS[int(np.clip(value, 0, 2))])
    if chart.kind == "change":
        return digits(value, "+,.1f") if value else tr("No clear change")
    kind = "percent" if chart.kind == "error" else chart.kind
    return number_format(np.array([value]), kind).text(value)


def _class_words(chart: AreaMap, limits: list[float]) -> list[str]:
    def written(limit: float) -> str:
        share = chart.kind == "share"
        exact = Decimal(f"{limit * (100 if share else 1):.12g}").normalize()
        places = max(-int(exact.as_tuple().exponent), 0)
        if places > 9 or abs(exact) >= 10**15:
            return f"{exact:g}" + "%" * share
        return digits(float(exact), f"z,.{places}f") + "%" * share

    if np.isclose(limits[0], limits[-1], rtol=1e-9, atol=0):
        return [_value_words(chart, limits[0])]
    ends = ((written(a), written(b - (chart.kind == "count"))) for a, b in pairwise(limits))
    return [a if a == b else tr("{low} to {high}", low=a, high=b) for a, b in ends]
