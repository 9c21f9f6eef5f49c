"""Simple random samples without replacement, many at once, each as a sorted row of positions.

Every method treats all units of a stratum alike, so every subset is equally likely.
"""

from typing import Any

import numpy as np
from numpy.random import Generator

from sae_engine.support.arrays import Flags, Ints, starts_of

_CALLS_FOR_A_MASK = 12
"""What masking one stratum costs, in steps of Floyd's algorithm."""


def draw_subsets(rng: Generator, sizes: Ints, takes: Ints, replicates: int) -> Ints:
    """Replicates × Σ takes positions, for strata that lie end to end."""
    fraction, total = float((takes / sizes).max()), int(sizes.sum())
    single = len(sizes) == 1
    if fraction <= (0.3 if single and takes[0] <= 150 else 0.06):
        return _by_redrawing(rng, sizes, takes, replicates).astype(np.intp)
    if single:
        chosen = _by_thinning(rng, total, int(takes[0]), replicates)
    else:
        chosen = _by_stratum(rng, sizes, takes, replicates)
    units = np.flatnonzero(chosen).reshape(replicates, -1)
    units -= total * np.arange(replicates)[:, None]
    return units


def uniform_below(rng: Generator, limits: Ints, shape: tuple[int, ...]) -> Ints:
    """Whole numbers below limits that vary; far quicker than `integers`, and even to 53 bits."""
    scaled = rng.random(shape)
    scaled *= limits
    return scaled.astype(np.intp)


def _by_redrawing(rng: Generator, sizes: Ints, takes: Ints, replicates: int) -> Ints:
    """Draw with replacement, sort, and draw the repeats again: for small fractions."""
    width = int(takes.sum())
    lowest, span = np.repeat(starts_of(sizes), takes), np.repeat(sizes, takes)
    # The type decides how the random stream is read, so another would give a seed another sample.
    narrow: Any = np.int16 if sizes.sum() < 2**15 else np.int32
    if len(sizes) == 1:
        units = rng.integers(0, sizes[0], (replicates, width), dtype=narrow)
    else:
        units = uniform_below(rng, span, (replicates, width)) + lowest
    units = units.astype(np.int32, copy=False)  # Only AVX-512 sorts 16 bits quickly.
    open_rows, work = np.arange(replicates), units
    while True:
        work.sort(axis=1)
        flat = work.ravel()
        repeated = flat[1:] == flat[:-1]
        repeated[width - 1 :: width] = False
        places = np.flatnonzero(repeated)
        if len(sizes) == 1:
            flat[places] = rng.integers(0, sizes[0], len(places), dtype=narrow)
        else:
            slots = places % width
            flat[places] = lowest[slots] + uniform_below(rng, span[slots], slots.shape)
        if 2 * len(places) < len(work):
            if work is not units:
                units[open_rows] = work
            if not len(places):
                return units
            touched = np.zeros(len(work), bool)
            touched[places // width] = True
            open_rows, work = open_rows[touched], work[touched]


def _by_thinning(rng: Generator, size: int, take: int, replicates: int) -> Flags:
    """Keep each unit with a chance just short of n/N, then top up: for large samples."""
    if 2 * take > size:
        return ~_by_thinning(rng, size, size - take, replicates)
    threshold = max(0, int(256 * (take - 2 * np.sqrt(take * (1 - take / size))) / size))
    chosen = _random_bytes(rng, replicates, size) < threshold
    counts = _row_counts(chosen)
    while len(over := np.flatnonzero(counts > take)):
        chosen[over] = again = _random_bytes(rng, len(over), size) < threshold
        counts[over] = _row_counts(again)
    flat = chosen.ravel()
    wanting = np.repeat(size * np.arange(replicates, dtype=np.int32), take - counts)
    while len(wanting):
        places = wanting + rng.integers(0, size, len(wanting), dtype=np.int32)
        places.sort()
        taken = flat.take(places)
        taken[1:] |= places[1:] == places[:-1]
        flat[places] = True
        wanting = wanting[taken]
    return chosen


def _random_bytes(rng: Generator, rows: int, columns: int) -> Ints:
    words = rng.bit_generator.random_raw(rows * columns // 8 + 1)
    return words.view(np.uint8)[: rows * columns].reshape(rows, columns)


def _row_counts(chosen: Flags) -> Ints:
    if chosen.shape[1] > 4000:
        return np.array([np.count_nonzero(row) for row in chosen])
    return chosen.view(np.uint8).sum(axis=1, dtype=np.int16).astype(np.intp)


def _by_stratum(rng: Generator, sizes: Ints, takes: Ints, replicates: int) -> Flags:
    """Floyd's algorithm on all the small strata at once, and thinning in each large one."""
    total, starts = int(sizes.sum()), starts_of(sizes)
    chosen = np.zeros((replicates, total), bool)
    order = np.argsort(-takes, kind="stable")
    large = int(
        np.argmin(np.append(takes[order], 0) + _CALLS_FOR_A_MASK * np.arange(len(order) + 1))
    )
    for start, size, take in zip(
        *(of[order[:large]] for of in (starts, sizes, takes)), strict=True
    ):
        chosen[:, start : start + size] = _by_thinning(rng, int(size), int(take), replicates)
    small, flat = order[large:], chosen.ravel()
    origin = starts[small, None] + total * np.arange(replicates)
    spare, small_takes = (sizes - takes)[small, None], takes[small]
    for step in range(int(small_takes.max(initial=0))):
        active = int(np.count_nonzero(small_takes > step))
        last = spare[:active] + step
        places = uniform_below(rng, last + 1, (active, replicates))
        places += origin[:active]
        flat[np.where(flat.take(places), origin[:active] + last, places)] = True
    return chosen
