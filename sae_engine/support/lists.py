"""Texts that hold a list, and so have a shorter and a longer form."""

from collections.abc import Callable, Iterable


class WithList(str):
    """As a string it names some of the items. `brief` names very few, and `whole` nearly all."""

    brief: str
    whole: str


def in_each_form(
    write: Callable[[Callable[[object], object]], str], parts: Iterable[object]
) -> str:
    """A text that keeps the forms of its parts. `write` is given the way to take each part."""
    text = write(lambda part: part)
    if not any(isinstance(part, WithList) for part in parts):
        return text
    listed = WithList(text)
    listed.brief = write(lambda part: getattr(part, "brief", part))
    listed.whole = write(lambda part: getattr(part, "whole", part))
    return listed
