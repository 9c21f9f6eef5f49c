"""Array types, and the few array operations that several modules share."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


def finite(values: ArrayLike, otherwise: ArrayLike = np.nan) -> Floats:
    """The values, with `otherwise` wherever they are infinite or NaN."""
    return np.where(np.isfinite(values), values, otherwise)


def sum_by(codes: Ints, values: Floats, groups: int) -> Floats:
    """Add up the last axis of `values` within the groups that `codes` puts it in."""
    rows = values.reshape(math.prod(values.shape[:-1]), len(codes))
    keys = codes + groups * np.arange(len(rows))[:, None]
    sums = np.bincount(keys.ravel(), rows.ravel(), groups * len(rows))
    return np.asarray(sums, float).reshape(*values.shape[:-1], groups)


def mean_known(values: Floats, axis: int = -1) -> Floats:
    """The mean of the values that are not NaN; NaN, without a warning, where there are none."""
    known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.where(known, values, 0).sum(axis) / known.sum(axis)


def correlation(first: Floats, second: Floats) -> Floats:
    """The correlation along the last axis; NaN where either does not vary."""
    a, b = (values - values.mean(axis=-1, keepdims=True) for values in (first, second))
    return (a * b).sum(axis=-1) / np.sqrt((a * a).sum(axis=-1) * (b * b).sum(axis=-1))


def starts_of(sizes: Ints) -> Ints:
    """Where each run begins when runs of these sizes are laid end to end."""
    return np.cumsum(sizes) - sizes


def places_within(sizes: Ints) -> Ints:
    """0, 1, … within each run, for runs of these sizes laid end to end."""
    return np.arange(sizes.sum()) - np.repeat(starts_of(sizes), sizes)


def without_noise(values: Floats, scale: Floats | float) -> Floats:
    """The values, with 0 for any that is only the rounding error of sums on that scale."""
    return np.where(abs(values) <= 1e-12 * scale, 0.0, values)


def run_starts(keys: Ints) -> Flags:
    """Where each run of equal keys begins."""
    first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    return first


def distinct(keys: Ints) -> tuple[Ints, Ints]:
    """The distinct keys, and each one's place among them. A run of one key is sorted only once."""
    keys = keys.ravel()
    starts = np.flatnonzero(run_starts(keys))
    found, of_run = np.unique(keys[starts], return_inverse=True)
    return found, np.repeat(of_run, np.diff(starts, append=len(keys)))


def seldom_negative(values: Floats) -> bool:
    """Whether negatives are few: a tenth at most, or half if they alone are all alike."""
    negative = values[values < 0]
    alike = len(negative) > 0 and np.ptp(negative) == 0 and len(np.unique(values)) > 2
    return bool(len(negative) <= len(values) / (2 if alike else 10))
