"""Choices of scale and layout that the window's plots and the workbook's charts both make."""

import math
from dataclasses import dataclass

import numpy as np

from sae_engine.core.report import CategoryChart, GridMap, XYChart
from sae_engine.export.number_formats import number_text
from sae_engine.support import Flags, Floats, Ints, digits

SHADES = 48
"""The steps of a heat scale; one more stands for no value."""

_MOST_BARS = 180
_LARGEST_GRID_SIDE = 4_000


def drawn_as_bars(chart: CategoryChart) -> bool:
    """Bars give way to points where they would be too thin to tell apart."""
    wanted = chart.mark == "bars" or bool(chart.category_colours)
    return wanted and len(chart.categories) * len(chart.series) <= _MOST_BARS


def lies_sideways(chart: CategoryChart) -> bool:
    """Whether the names run down the side, where long ones have room."""
    return bool(chart.category_colours) and drawn_as_bars(chart)


def plottable(values: Floats, log: bool) -> Floats:
    """The values, with NaN for those that have no place on the axis."""
    return np.where(np.isfinite(values) & ((values > 0) | (not log)), values, np.nan)


def unplottable(chart: CategoryChart | XYChart) -> int:
    """How many values are infinite, or at or below zero on a logarithmic axis."""
    lost = [np.isnan(plottable(each.y, chart.log)) & ~np.isnan(each.y) for each in chart.series]
    return int(sum(map(np.count_nonzero, lost)))


def plotted_values(chart: CategoryChart | XYChart, with_zero: bool = False) -> Floats:
    """Everything that the value axis must hold: points, whiskers and guides."""
    ends = [end for each in chart.series for end in (each.y, each.lower, each.upper)]
    levels = [guide.value for guide in chart.guides] + [0.0] * with_zero
    values = plottable(
        np.concatenate([levels, *(end for end in ends if end is not None)]), chart.log
    )
    return values[~np.isnan(values)]


def round_step(least: float) -> float:
    """The smallest step of 1, 2 or 5 times a power of ten that is at least so large."""
    power = 10.0 ** math.floor(math.log10(least))
    return next((times * power for times in (1, 2, 5) if times * power >= least), 10 * power)


def step_decimals(step: float) -> int:
    """The decimals that tell multiples of a round step apart."""
    return max(-math.floor(math.log10(step) + 1e-9), 0)


@dataclass(frozen=True)
class HeatScale:
    """Where values fall on a colour ramp. Those beyond its ends take the end colours."""

    low: float
    high: float
    log: bool
    open_below: bool
    open_above: bool

    def steps(self, values: Floats) -> Ints:
        """The shade of each value, from 0; `SHADES` for no value."""
        low, high = self.low, self.high
        place = np.clip(values, low, high, dtype=float)
        if self.log:
            place, low, high = np.log(place, out=place), np.log(low), np.log(high)
        place -= low  # In place, since a grid may have a million cells.
        place *= (SHADES - 1) / (high - low)
        place += 0.5
        place[np.isnan(place)] = SHADES
        return place.astype(np.uint8)

    def marks(self) -> list[tuple[str, float]]:
        """Labels for a key, each with its share of the way along: the ends, and round values."""
        place = np.log10 if self.log else np.asarray
        start, end = float(place(self.low)), float(place(self.high))
        step = round_step(max((end - start) / 6, self.log))
        marks = [("≤ " * self.open_below + number_text(self.low), 0.0)]
        for count in range(math.ceil(start / step), math.ceil(end / step)):
            share, value = (count * step - start) / (end - start), count * step
            if 0.13 < share < 0.87:
                marks.append((digits(10.0**value if self.log else value, "z,.12g"), share))
        return [*marks, ("≥ " * self.open_above + number_text(self.high), 1.0)]


def heat_scale(values: Floats) -> HeatScale:
    """A scale that a few wild values cannot flatten, logarithmic if the rest span a wide range."""
    known = np.isfinite(values)
    finite = values.ravel() if known.all() else values[known]
    if not len(finite):
        return HeatScale(0, 1, False, False, False)
    least, most = float(finite.min()), float(finite.max())
    telling = finite[finite != 0] if most > 0 else finite
    some = np.sort(telling[:: len(telling) // 20_000 + 1])
    spare = len(some) // 50
    low, high = float(some[spare]), float(some[-1 - spare])
    log = least >= 0 and low > 0 and high > 30 * low
    if log:
        low = max(low, float(np.median(some)) / 1_000)
    elif least == 0:
        low = 0
    if low == high:
        low, high = (least, most) if least < most else (least, least + max(abs(least), 1))
    return HeatScale(low, high, log, least < low, most > high)


@dataclass(frozen=True, eq=False)
class GridPicture:
    """A grid map laid out as rows by columns."""

    rows: Ints
    columns: Ints
    values: Floats
    network: Ints
    role: Ints

    def outlines(self) -> tuple[Flags, Flags]:
        """Where a network ends: above each cell and below the last, then left and right alike."""
        padded = np.pad(self.network, 1, constant_values=-1)
        return padded[1:, 1:-1] != padded[:-1, 1:-1], padded[1:-1, 1:] != padded[1:-1, :-1]


def grid_picture(chart: GridMap) -> GridPicture:
    """Put each cell in its place; places without a cell have no value."""
    (rows, down), (columns, across) = _grid_side(chart.row), _grid_side(chart.column)
    shape = len(rows), len(columns)
    values, network = np.full(shape, np.nan), np.full(shape, -1, dtype=np.int32)
    role = np.zeros(shape, dtype=np.int8)
    places = down * len(columns) + across
    for laid, given in ((values, chart.values), (network, chart.network), (role, chart.role)):
        laid.ravel()[places] = given
    return GridPicture(rows, columns, values, network, role)


def _grid_side(numbers: Ints) -> tuple[Ints, Ints]:
    """The numbers along one side, and each cell's place among them."""
    first, last = int(numbers.min()), int(numbers.max())
    if last - first < _LARGEST_GRID_SIDE:
        return np.arange(first, last + 1), numbers.astype(np.intp, copy=False) - first
    return np.unique(numbers, return_inverse=True)
