"""Lists, counts and users' texts, made fit for a sentence."""

from collections.abc import Sequence

from sae_engine.support.names import tidy

_LONGEST_SHOWN = 1_500


def listing(items: Sequence[object], most: int = 10) -> str:
    """Join items for a sentence: `a, b and c`, or the first few and a count of the rest."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, singular: str, plural: str = "") -> str:
    """A count with its noun: `1 row`, `2,000 rows`."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def named(items: Sequence[object], singular: str, plural: str = "", most: int = 10) -> str:
    """Items with their noun: `row 4`, `domains Keru and Luni`."""
    return f"{singular if len(items) == 1 else plural or singular + 's'} {listing(items, most)}"


def quoted(text: str, most: int = 40) -> str:
    """A user's text for a sentence, cut short if it is long."""
    text = tidy(text)
    return f"“{text if len(text) <= most else text[: most - 1] + '…'}”"


def shortened(text: str, most: int = _LONGEST_SHOWN) -> str:
    """A text, cut with an ellipsis if it is far too long to be read in a table."""
    return text if len(text) <= most else text[:most] + "…"


def as_typed(value: float) -> str:
    """A number with all the digits that a person would have typed."""
    return f"{value:z,.10g}"
