"""The one table of figures that Estimate makes. Reports are only ways of showing its rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.findings import Scale
from sae_engine.core.reasons import NO_DIRECT, PUBLISH, UNDEFINED
from sae_engine.support import Flags, Floats, Ints

Objects = NDArray[Any]
PUBLISHED, YARDSTICK = 0, -1
"""Places of estimators: the user's first, and the plain direct mean that all are held against."""


class Intervals(NamedTuple):
    """Figures with their 95% intervals and flags."""

    value: Floats
    lower: Floats
    upper: Floats
    flag: Ints


@dataclass(frozen=True, eq=False)
class FigureTable:
    """A row for each target, estimator, level, area, group and season. NaN means no value."""

    target: Ints
    estimator: Ints
    level: Objects
    """Empty for the domains; else the column of the larger areas, or `WHOLE_LEVEL`."""
    area: Objects
    by: Objects
    group: Objects
    """With `by`, its column: both are empty for all the groups together."""
    season: Objects
    """Its name, where that is known."""
    age: Ints
    """How many seasons before the latest it is."""
    listed: Floats
    extent: Floats
    responded: Floats
    blank: Floats
    single: Flags
    """Whether the area may be one unit alone."""
    last: Floats
    """The mean of the season before; as revised, where that too was a sample's."""
    change_lower: Floats
    change_upper: Floats
    moved: Ints
    """1 or -1 where the mean has clearly risen or fallen since; see `changes`."""
    mean: Floats
    lower: Floats
    upper: Floats
    floor: Floats
    """Where an interval is cut off for showing: at 0, if no value was negative."""
    variance: Floats
    mse: Floats
    cv: Floats
    margin: Floats
    reach: Floats
    """How far the interval reaches on its longer side, over the mean or, for a share, over 1."""
    effect: Floats
    """The design effect: the direct variance over that of a simple random sample of as many."""
    flag: Ints
    reasons: Objects
    """For each row, a tuple of the reasons why it is not Publish."""
    remarks: Objects
    """For each row, a tuple of what else the estimator has to say."""
    total: Floats
    total_lower: Floats
    total_upper: Floats
    total_cv: Floats
    """It is above the mean's where the weights give N."""
    total_flag: Ints
    total_reasons: Objects
    """Why a total has a worse flag than its mean."""

    @classmethod
    def joined(cls, parts: Sequence["FigureTable"]) -> "FigureTable":
        """Tables one under another."""
        return cls(*(np.concatenate([vars(part)[f.name] for part in parts]) for f in fields(cls)))

    def __len__(self) -> int:
        return len(self.area)

    def rows(self, which: Flags | Ints) -> "FigureTable":
        """The table with only some of its rows."""
        return FigureTable(*(vars(self)[f.name][which] for f in fields(self)))

    def where(self, **keys: object) -> "FigureTable":
        """The rows with these values in these columns."""
        return self.rows(np.logical_and.reduce([vars(self)[k] == v for k, v in keys.items()]))

    def at(self, level: str = "") -> "FigureTable":
        """The published estimator's rows for one level."""
        return self.where(estimator=PUBLISHED, level=level)

    @property
    def undefined(self) -> Flags:
        """The rows that never had a figure, as against one that is withheld."""
        return np.array([bool({NO_DIRECT, UNDEFINED} & {*own}) for own in self.reasons], bool)

    @property
    def current(self) -> "FigureTable":
        """The latest season's rows, for all the groups together."""
        return self.where(by="", age=0)

    def changes(self, scale: Scale) -> Ints:
        """The rises and falls that may be claimed: only those of figures marked Publish."""
        return np.where((self.on(scale).flag == PUBLISH) & ~np.isnan(self.last), self.moved, 0)

    def on(self, scale: Scale) -> Intervals:
        """The figures as they are shown."""
        if scale == "total":
            lower = np.maximum(self.total_lower, self.floor)
            return Intervals(self.total, lower, self.total_upper, self.total_flag)
        times, lower = 100 if scale == "share" else 1, np.maximum(self.lower, self.floor)
        return Intervals(self.mean * times, lower * times, self.upper * times, self.flag)


def by_row(marks: Mapping[Any, Flags], count: int) -> Objects:
    """For each row, a tuple of the keys that mark it."""
    rows: list[tuple[Any, ...]] = [()] * count
    for key, where in marks.items():
        for at in np.flatnonzero(np.broadcast_to(where, (1, count))).tolist():
            rows[at] += (key,)
    return np.fromiter(rows, object, count)
