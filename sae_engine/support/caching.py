"""Values that are worked out once, on first use."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class lazy(Generic[T]):
    """A cached property with no lock.

    On Python 3.11 `functools.cached_property` holds one lock for all instances, which would make
    the simulation's threads take turns.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value


class Memo:
    """A store of values by key, for objects whose methods take arguments."""

    def __init__(self) -> None:
        self._values: dict[object, Any] = {}

    def __call__(self, key: object, compute: Callable[[], T]) -> T:
        if key not in self._values:
            self._values[key] = compute()
        return self._values[key]
