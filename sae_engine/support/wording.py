"""Lists, counts and users' texts, made fit for a sentence."""

from collections.abc import Sequence
from functools import reduce

from sae_engine.support.language import digits, tr, tr_count
from sae_engine.support.names import tidy

_LONGEST_SHOWN = 1_500


def listing(items: Sequence[object], most: int = 10) -> str:
    """Join items for a sentence: `a, b and c`, or the first few and a count of the rest."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(tr("{count:,} more", count=len(items) - most))
    first, last = ", ".join(words[:-1]), "".join(words[-1:])
    return tr("{first} and {last}", first=first, last=last) if first and last else first or last


def either(items: Sequence[str]) -> str:
    """Join alternatives for a sentence: `a or b or c`."""
    return reduce(
        lambda first, last: tr("{first} or {last}", first=first, last=last), items or [""]
    )


def counted(count: int, singular: str, plural: str = "") -> str:
    """A count with its noun: `1 row`, `2,000 rows`."""
    return tr("{count:,} {things}", count=count, things=_noun(count, singular, plural))


def named(items: Sequence[object], singular: str, plural: str = "", most: int = 10) -> str:
    """Items with their noun: `row 4`, `domains Keru and Luni`."""
    things = _noun(len(items), singular, plural)
    return tr("{things} {names}", things=things, names=listing(items, most))


def quoted(text: str, most: int = 40) -> str:
    """A user's text for a sentence, cut short if it is long."""
    text = tidy(text)
    return f"“{text if len(text) <= most else text[: most - 1] + '…'}”"


def shortened(text: str, most: int = _LONGEST_SHOWN) -> str:
    """A text, cut with an ellipsis if it is far too long to be read in a table."""
    return text if len(text) <= most else text[:most] + "…"


def as_typed(value: float) -> str:
    """A number with all the digits that a person would have typed."""
    return digits(value, "z,.10g")


def _noun(count: int, singular: str, plural: str) -> str:
    """The noun from the catalogue. Its braces are doubled, since it may be a user's own word."""
    one, many = (
        word.replace("{", "{{").replace("}", "}}") for word in (singular, plural or singular + "s")
    )
    return tr_count(one, many, count)
