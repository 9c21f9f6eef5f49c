"""Constants that describe things, and read in the language in force."""

from collections.abc import Callable
from typing import Any, TypeVar

from sae_engine.support.language import Locale, in_locale, tr

Described = TypeVar("Described")


def translating(*names: str) -> Callable[[type[Described]], type[Described]]:
    """Make some fields of a dataclass hold `later` texts, and translate them whenever read.

    Give the dataclass `eq=False`, so that a translated text is no part of its identity.
    """

    def install(described: type[Described]) -> type[Described]:
        for name in names:
            setattr(described, name, _Field(name))
        return described

    return install


def composed(compose: Callable[[], str]) -> str:
    """For such a field: a text of several parts, which is put together whenever it is read."""
    with in_locale(Locale()):
        text = _Composed(compose())
    text.compose = compose
    return text


class _Composed(str):
    compose: Callable[[], str]


class _Field:
    def __init__(self, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, text: str) -> None:
        vars(instance)[self._name] = text

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self
        text = vars(instance)[self._name]
        return text.compose() if isinstance(text, _Composed) else tr(text)
