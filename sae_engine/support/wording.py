"""Lists, counts and users' texts, made fit for a sentence."""

from collections.abc import Sequence
from functools import reduce

from sae_engine.support.language import digits, tr, tr_count
from sae_engine.support.lists import WithList, in_each_form
from sae_engine.support.names import tidy

_LONGEST_SHOWN, _BRIEF_ITEM, _MOST_LISTED = 1_500, 50, 1_000


def listing(items: Sequence[object], most: int = 10) -> str:
    """Join items for a sentence: `a, b and c`, or the first few and a count of the rest."""
    text = WithList(_joined(items[:most], len(items)))
    few = [getattr(item, "brief", None) or shortened(str(item), _BRIEF_ITEM) for item in items[:3]]
    few = few[: min(most, 3 if sum(map(len, few)) <= _BRIEF_ITEM else 1)]
    text.brief = _joined(few, len(items))
    text.whole = _joined(
        [getattr(item, "whole", item) for item in items[:_MOST_LISTED]], len(items)
    )
    return text if {text.brief, text.whole} != {text} else str(text)


def sentences(*parts: str) -> str:
    """Sentences one after another."""
    return in_each_form(lambda form: " ".join(str(form(part)) for part in parts if part), parts)


def _joined(items: Sequence[object], count: int) -> str:
    words = [str(item) for item in items]
    if count > len(words):
        words.append(tr("{count:,} more", count=count - len(words)))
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
