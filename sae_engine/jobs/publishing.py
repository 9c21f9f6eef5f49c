"""The one step between the table of figures and whatever leaves the office."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from sae_engine.core import reasons
from sae_engine.core.figures import PUBLISHED, YARDSTICK, FigureTable, by_row
from sae_engine.core.reasons import OWN_VALUE, WITHHOLD, Reason
from sae_engine.jobs.disclosure import Holders, cover
from sae_engine.jobs.estimate import Estimation
from sae_engine.support import Flags, Ints, finite, later
from sae_engine.support.arrays import distinct
from sae_engine.support.rounding import supported_place

COVER = Reason(
    WITHHOLD,
    later("With it, a single unit's own value could be found by subtraction."),
    later("Merge that unit's area with a neighbour."),
)
_TELLING = (reasons.NO_RELATIVE_ERROR, reasons.NEGATIVE, reasons.OUTSIDE)
"""Reasons that say what the figure is."""
_NEAR = 0.25
"""A figure follows its units if it is over four times nearer them than the median figure is."""


def guarded(estimations: Sequence[Estimation], table: FigureTable) -> FigureTable:
    """The table with Withhold on each figure that is one unit's own, or would give it away."""
    own = table.single | (table.by != "")
    for place, each in enumerate(estimations):
        direct = [
            at for at, fit in enumerate(each.fits) if fit.plan.spec.estimator.family == "direct"
        ]
        own |= (table.target == place) & np.isin(table.estimator, direct)
        rows = (table.target == place) & (table.level == "") & (table.by == "")
        own[rows & (table.estimator == PUBLISHED)] |= _follows_its_units(table.rows(rows))
    own |= _has(table, reasons.ONE_UNIT)
    own &= (table.responded == 1) & ~np.isnan(table.mean)
    hidden, covering = own | (table.flag == WITHHOLD), np.zeros(len(table), bool)
    # A domain whose values are all alike hides nothing: its total is as good as known.
    plain = _has(table, *_TELLING, reasons.NO_ERROR, reasons.TOO_GOOD, reasons.NOT_IN_GROUP) & ~own
    totals = np.where(plain, 0, finite(table.total, table.mean * np.fmax(table.listed, 1)))
    for holders in _holders(estimations, table):
        covering |= cover(holders, own, hidden | covering, totals, table.cv)
    faults = by_row({OWN_VALUE: own, COVER: covering}, len(table)) + table.reasons
    for at in np.flatnonzero(own):
        faults[at] = tuple(reason for reason in faults[at] if reason not in _TELLING)
    return replace(
        table,
        flag=np.where(own | covering, WITHHOLD, table.flag),
        total_flag=np.where(own | covering, WITHHOLD, table.total_flag),
        reasons=faults,
    )


def _has(table: FigureTable, *wanted: Reason) -> Flags:
    return np.array([any(each in wanted for each in faults) for faults in table.reasons], bool)


def _follows_its_units(domains: FigureTable) -> Flags:
    """Whether a borrowed figure lies far nearer its own sample's mean than a usual figure does."""
    figure, own = domains.at().mean, domains.where(estimator=YARDSTICK).mean
    given = figure[~np.isnan(figure)]
    return abs(figure - own) < _NEAR * abs((np.median(given) if len(given) else np.nan) - own)


def publish(estimations: Sequence[Estimation], table: FigureTable) -> FigureTable:
    """The first estimator's rows of a `guarded` table, with nothing that may not be shown.

    Whatever prints them rounds them, as `rounded` does.
    """
    table = table.where(estimator=PUBLISHED)
    last = table.single.copy()
    for holders in _holders(estimations, table) if not np.isnan(table.last).all() else ():
        last |= cover(
            holders.ungrouped, table.single, last, table.last * table.listed, -table.listed
        )
    means = ("mean", "lower", "upper", "variance", "mse", "cv", "margin", "reach")
    totals = ("total", "total_lower", "total_upper", "total_cv")
    hidden = dict.fromkeys(means, table.flag == WITHHOLD)
    hidden |= dict.fromkeys(totals, table.total_flag == WITHHOLD)
    revised = [place for place, each in enumerate(estimations) if each.revises]
    last |= np.isin(table.target, revised) & (table.flag == WITHHOLD)
    if table.age.any():
        last |= _after_withheld(table)
    hidden |= {"last": last} | dict.fromkeys(
        ("change_lower", "change_upper"), last | hidden["mean"]
    )
    blanked: dict[str, Any] = {
        name: np.where(where, np.nan, getattr(table, name)) for name, where in hidden.items()
    }
    return replace(table, **blanked)


def _after_withheld(table: FigureTable) -> Flags:
    """The rows whose season before is withheld, so that their `last` would give it away."""

    def keys(rows: FigureTable, ages: Ints) -> Iterator[tuple[object, ...]]:
        return zip(rows.target, rows.level, rows.area, rows.by, rows.group, ages, strict=True)

    withheld = table.rows(table.flag == WITHHOLD)
    later_rows = set(keys(withheld, withheld.age - 1))
    return np.array([key in later_rows for key in keys(table, table.age)], bool)


def rounded(table: FigureTable) -> FigureTable:
    """Each figure and its interval to the digit that its error supports, as in the bulletin."""
    changed: dict[str, Any] = {key: vars(table)[key].round(1) for key in ("cv", "total_cv")}
    changed["reach"] = table.reach.round(3)
    for names in (
        ("mean", "lower", "upper", "change_lower", "change_upper"),
        ("total", "total_lower", "total_upper"),
    ):
        value, lower, upper, _ = table.on("total" if "total" in names else "mean")
        pairs = zip(finite(value, 0.0).tolist(), ((upper - lower) / 2).tolist(), strict=True)
        places = [supported_place(*pair) for pair in pairs]
        for name in names:
            exact = zip(vars(table)[name].tolist(), places, strict=True)
            changed[name] = np.array([round(each, -place) + 0.0 for each, place in exact])
    return replace(table, **changed)


def _holders(estimations: Sequence[Estimation], table: FigureTable) -> Iterator[Holders]:
    """Of each target's published rows, in each season."""
    for (place, each), age in product(enumerate(estimations), np.unique(table.age)):
        own, groupings = (
            (table.target == place) & (table.estimator == PUBLISHED) & (table.age == age),
            each.sample.groupings,
        )
        block = each.sample.block
        kind: Ints = np.zeros(len(block.layout), np.intp)
        for grouping in groupings:
            kind = distinct(kind * len(grouping.groups) + grouping.groups.codes)[1]
        occupied = np.full((kind.max(initial=0) + 1, block.shape[1]), not groupings)
        occupied[kind, block.layout.domain] = True
        columns = {"": np.zeros(len(occupied), np.intp)}
        for grouping in groupings:
            columns[grouping.column] = np.zeros(len(occupied), np.intp)
            columns[grouping.column][kind] = grouping.groups.codes
        rows = [
            [
                np.flatnonzero(own & (table.level == key) & (table.by == by)).reshape(
                    -1, len(areas)
                )[np.ix_(groups, areas.codes)]
                for by, groups in columns.items()
            ]
            for key, areas in each.levels.items()
        ]
        yield Holders(np.array(rows), occupied)
