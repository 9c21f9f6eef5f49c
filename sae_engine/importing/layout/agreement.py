"""The one measure of "this row adds up those rows": the digits that agree."""

import numpy as np

from sae_engine.support import Flags, Floats, Ints

PROOF = 3
"""So many digits, beyond those that chance explains, make a total of any row."""
HINT = 1
"""So many are enough for a row that already looks like a total."""
_ROUNDING = 5e-4
_MULTIPLES = range(12, 0, -1)


def agree(own: Floats, sums: Floats) -> Flags:
    """Which figures equal their sums, but for rounding. Zero equals nothing."""
    return np.abs(sums - own) < _ROUNDING * np.abs(own)


def agreeing_digits(own: Floats, sums: Floats, terms: Ints, part: Floats) -> Floats:
    """For each figure of each row, log10 of the odds against its being so near its sum by chance.

    `part` is one of the figures added. What it shares with the total is no surprise, so round
    numbers and multiples of one weight count for little, and columns in proportion count once.
    """
    own, sums, part = np.broadcast_arrays(own, sums, part)
    near = agree(own, sums)
    size = np.where(near, np.abs(own), 1)
    error = np.where(near, np.abs(sums - own), 0) / size
    whole = np.rint(10 ** (np.log10(size) % 1 + 9)).astype(np.int64)  # Its first ten digits.
    last_place = 10 ** sum(whole % 10**place == 0 for place in range(1, 10)) / whole
    near &= error < (terms // 2 + 0.5) * last_place  # Rounding explains no more.
    share = np.abs(part) % size / size
    rounded = np.maximum(last_place, 2 * error) * (error >= 1 / whole)
    step = np.maximum(_common_step(whole, share), rounded)
    digits = np.log10(1 + 1 / step) * near
    for column in range(1, own.shape[1]):
        alike = np.isclose(share[:, :column], share[:, [column]], rtol=0.01, atol=0)
        digits[(alike & near[:, :column]).any(1), column] = 0
    return digits


def smallest_part(values: Floats) -> Floats:
    """A part to go with sums over many rows: each column's least figure other than zero."""
    sizes = np.abs(values)
    return np.where(sizes > 0, sizes, sizes.max(0)).min(0)


def _common_step(whole: Ints, share: Floats) -> Floats:
    """The largest step of which a figure and a share of it are multiples, as a share too."""
    step = np.gcd(whole, np.rint(whole * share).astype(np.int64)) / whole
    for multiple in _MULTIPLES:  # Rounding hides these from the exact divisor.
        step[agree(share * multiple, np.rint(share * multiple))] = 1 / multiple
    return step
