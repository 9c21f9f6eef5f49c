"""The lines of a menu."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple


class Option(NamedTuple):
    """A line of a menu: something to do, or more lines."""

    words: str
    then: Callable[[], object] | Sequence["Option"]
    ticked: bool | None = None


def one_of(
    now: object, choose: Callable[[Any], object], offered: Iterable[tuple[Any, str]]
) -> list[Option]:
    """A line for each (value, words), with the present one ticked."""
    return [Option(words, partial(choose, value), value == now) for value, words in offered]


def any_of(
    now: Sequence[str], choose: Callable[[Any], object], names: Iterable[str]
) -> list[Option]:
    """A line for each name, which ticks or unticks it."""

    def toggled(name: str) -> tuple[str, ...]:
        return tuple(other for other in now if other != name) if name in now else (*now, name)

    return [Option(n, partial(choose, toggled(n)), n in now) for n in dict.fromkeys([*names, *now])]
