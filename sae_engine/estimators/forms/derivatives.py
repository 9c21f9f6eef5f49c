"""Exact derivatives of a formula written in numpy, so that a form need only state its g."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from sae_engine.support import Floats


class _Jet(NDArrayOperatorsMixin):
    """A value with its first and (unless None) second derivative along one direction."""

    def __init__(self, value: Any, slope: Any, bend: Any) -> None:
        self.value, self.slope, self.bend = value, slope, bend

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any) -> "_Jet":
        first, second = inputs[0], inputs[-1]
        if ufunc is np.exp:
            value = np.exp(self.value)
            return self._through(value, value, lambda: value)
        if ufunc is np.log:
            return self._through(np.log(self.value), 1 / self.value, lambda: -1 / self.value**2)
        if ufunc is np.power and not isinstance(second, _Jet):
            return self._through(
                self.value**second,
                second * self.value ** (second - 1),
                lambda: second * (second - 1) * self.value ** (second - 2),
            )
        if ufunc is np.subtract:
            return first + -1.0 * second
        if ufunc is np.divide:
            return first * (second._inverse() if isinstance(second, _Jet) else np.divide(1, second))
        other = second if first is self else first
        if not isinstance(other, _Jet):
            other = _Jet(other, 0.0, 0.0)
        if ufunc is np.add:
            bend = None if self.bend is None else self.bend + other.bend
            return _Jet(self.value + other.value, self.slope + other.slope, bend)
        if ufunc is np.multiply:
            return self._times(other)
        return NotImplemented

    def _times(self, other: "_Jet") -> "_Jet":
        bend = None
        if self.bend is not None:
            bend = self.bend * other.value + 2 * self.slope * other.slope + self.value * other.bend
        slope = self.slope * other.value + self.value * other.slope
        return _Jet(self.value * other.value, slope, bend)

    def _inverse(self) -> "_Jet":
        inverse = 1 / self.value
        return self._through(inverse, -(inverse**2), lambda: 2 * inverse**3)

    def _through(self, value: Any, slope: Any, bend: Callable[[], Any]) -> "_Jet":
        """The chain rule, given the outer function's value and derivatives."""
        chained = None if self.bend is None else bend() * self.slope**2 + slope * self.bend
        return _Jet(value, slope * self.slope, chained)


Formula = Callable[[Sequence[Any]], Any]


def gradient(formula: Formula, at: Sequence[Floats]) -> list[Floats]:
    """The first derivative with respect to each argument."""
    return [_along(formula, at, {place}, None).slope for place in range(len(at))]


def hessian(formula: Formula, at: Sequence[Floats]) -> list[list[Floats]]:
    """The second derivatives."""
    places = range(len(at))
    own = [_along(formula, at, {place}, 0.0).bend for place in places]
    return [
        [
            own[i] if i == j else (_along(formula, at, {i, j}, 0.0).bend - own[i] - own[j]) / 2
            for j in places
        ]
        for i in places
    ]


def _along(formula: Formula, at: Sequence[Floats], moving: set[int], bend: float | None) -> _Jet:
    return formula([_Jet(x, 1.0, bend) if i in moving else x for i, x in enumerate(at)])
