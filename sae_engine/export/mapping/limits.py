"""Round limits that sort values into a few classes."""

import math
from decimal import Decimal

import numpy as np

from sae_engine.support import Floats

MOST_CLASSES = 6
_QUANTILES = 5


def class_limits(values: Floats, whole: bool = False, crowded: float = 0.5) -> list[float]:
    """Rising limits that enclose finite values. A class holds its lower limit; the last, both.

    Equal steps give way to quantiles once one class would hold more than the share `crowded`.
    With `whole`, they are whole numbers, and the last lies above every value.
    """
    low, high = float(values.min()), float(values.max())
    if whole:
        high += 1
    elif high - low <= 1e-9 * max(abs(low), abs(high)):
        return [low, high]
    even = _equal_steps(low, high, whole)
    fullest = np.histogram(values, even)[0].max()
    if fullest <= crowded * len(values) or len(values) <= _QUANTILES:
        return even
    ordered, inner = np.sort(values), set()
    for part in range(1, _QUANTILES):
        start, end = np.quantile(ordered, (part + np.array([-0.3, 0.3])) / _QUANTILES).tolist()
        inner.add(_roundest(start, end, whole))
    limits = [low]
    for limit in sorted(inner):
        if ((ordered >= limits[-1]) & (ordered < limit)).any() and limit <= ordered[-1]:
            limits.append(limit)
    if len(limits) == 1:
        return even
    first = _roundest(low - min((limits[1] - low) / 2, low if low >= 0 else math.inf), low, whole)
    last = _roundest(high, high + (high - limits[-1]) / 4, whole)
    uneven = list(dict.fromkeys([first, *limits[1:], last]))
    return uneven if np.histogram(values, uneven)[0].max() < fullest else even


def _multiple(count: int, times: float, power: int) -> float:
    return float(Decimal(count) * Decimal(str(times)).scaleb(power))


def _equal_steps(low: float, high: float, whole: bool) -> list[float]:
    power = math.floor(math.log10((high - low) / MOST_CLASSES))
    power = max(power, 0) if whole else power
    for times in (1, 2, 2.5, 5, 10, 20):
        step = _multiple(1, times, power)
        if whole and not step.is_integer():
            continue
        counts = range(math.floor(low / step) - 1, math.ceil(high / step) + 2)
        marks = [_multiple(count, times, power) for count in counts]
        first, last = max(m for m in marks if m <= low), min(m for m in marks if m >= high)
        limits = [mark for mark in marks if first <= mark <= last]
        if len(limits) <= MOST_CLASSES + 1:
            break
    return limits


def _roundest(start: float, end: float, whole: bool) -> float:
    """The number with the fewest digits from `start` to `end`, or the nearest to that."""
    if start <= 0 <= end:
        return 0.0
    middle, top = (start + end) / 2, math.floor(math.log10(max(abs(start), abs(end))))
    for power in range(top, -1 if whole else top - 12, -1):
        for times in (5, 1):
            found = _multiple(round(middle / _multiple(1, times, power)), times, power)
            if start <= found <= end:
                return found
    return float(round(middle)) if whole else middle
