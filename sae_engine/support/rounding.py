"""Rounding a figure to what its error supports."""

import math

from sae_engine.support.language import digits

_NOISE = 1e-12
_WITH_NO_ERROR = 5
"""The significant digits of a figure that is exact, or whose error is not known."""


def supported_place(value: float, half_width: float) -> int:
    """The power of ten of the last digit worth showing.

    It is the largest that is at most a quarter of the 95% interval's half-width, which is about
    half a standard error. Rounding then adds at most 2% to the figure's variance.
    """
    if _NOISE * abs(value) < half_width < math.inf:
        return math.floor(math.log10(half_width / 4))
    finest = min(math.floor(math.log10(abs(value) or 1)) + 1 - _WITH_NO_ERROR, 0)
    enough = (p for p in range(0, finest, -1) if round(value, -p) == round(value, -finest))
    return next(enough, finest)


def at_place(value: float, place: int) -> str:
    """A figure written to that power of ten."""
    return digits(round(value, -place), f"z,.{max(-place, 0)}f")


def whole_percent(share: float) -> int:
    """A share that is promised, rounded down: 100 only if nothing falls short."""
    return int(100 * share + 1e-9)


def supported(value: float, half_width: float) -> str:
    """A figure with no more digits than its interval supports."""
    return at_place(value, supported_place(value, half_width))
