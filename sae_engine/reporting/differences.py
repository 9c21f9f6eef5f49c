"""Which groups clearly differ, in a sentence."""

from collections import defaultdict
from collections.abc import Sequence

from sae_engine.support import listing, tr

_MOST_NAMED = 5


def difference_words(column: str, pairs: Sequence[tuple[str, str]]) -> str:
    """`pairs` are (higher, lower)."""
    if not pairs:
        return tr("By {column}, the differences could all be due to chance.", column=column)
    below = defaultdict(list)
    for high, low in pairs:
        below[high].append(low)
    said = [
        tr("{high} is clearly above {low}", high=high, low=listing(below[high], _MOST_NAMED))
        for high in sorted(below, key=lambda name: -len(below[name]))
    ]
    return tr("By {column}: {differences}.", column=column, differences="; ".join(said))
