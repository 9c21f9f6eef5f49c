"""Words that mark a cell or a row as something other than data."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from sae_engine.support.vocabulary import any_of, mentions, terms, words_of

_SUMMARY_WORDS = terms("total", "average")
SUMMARY_FRAGMENTS = tuple(
    word
    for word in sorted(_SUMMARY_WORDS | {"t o t"})
    if not any(other in word for other in _SUMMARY_WORDS - {word})
)
"""The fewest fragments that find every one of those words."""
_GROUPS = terms("area", "large_area", "stratum")
_QUALIFIERS = _GROUPS | terms("total_qualifier")
_NOTE = re.compile(
    rf"[*†‡#@©]|{any_of('note_label')}\s*(?:\d?\s*[:.–-]|$)|{any_of('note_opening')}"
    rf"|{any_of('note_act')} (?:by|on|at)|page \d|\(?cont(?:d|inued)\b|\(?\d+ rows?\b",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+|:─═~`\s]+")
_DITTO_STARTS = "".join({start for term in terms("ditto") for start in term[0] + term[0].upper()})
DITTO = (
    rf"""(?=[-"'”“〃,{_DITTO_STARTS}])"""
    rf"""(?:(?i:-+ ?(?:do|,,|"|'') ?-*|{any_of("ditto")})|[dD]o|["”“〃]|''|,,)"""
)
"""The ways of writing "the same as above". `DO` in capitals may be a code."""
_STATISTIC = re.compile(
    rf"(?:%|{any_of('part_of_total')})(?: .*)?|(?:previous|last) year.*"
    r"|(?:s\.? ?[de]|c\.? ?v|min|max|count|variance|(?:std\.?|standard) (?:dev\w*|error))\.?"
    r"(?: ?\(?%\)?)?",
    re.IGNORECASE,
)
_NUMBERED = re.compile(
    r"(?:col\.? ?)?[(\[-]? ?(\d{1,3}) ?(?:\(?([a-h]))?[)\].]?(?: ?=.*)?", re.IGNORECASE
)


def names_a_summary(text: str) -> bool:
    """Whether a whole word of a short text means total or average: not so in `Totalpur`."""
    words = words_of(text)
    return len(words) <= 8 and not _SUMMARY_WORDS.isdisjoint(words)


def names_a_total(text: str) -> bool:
    """Whether a whole word of the text means total. Those for a mean name many other things."""
    return not terms("total").isdisjoint(words_of(text))


def only_names_a_summary(text: str, groups: Iterable[str] = ()) -> bool:
    """Whether no place would be called so: `Sub-total`, `All districts`, `Total` and a group."""
    words = set(words_of(text))
    rest = words - _SUMMARY_WORDS - _QUALIFIERS
    names = (set(words_of(group)) - _QUALIFIERS for group in groups)
    return (not rest or rest in names) and words.isdisjoint(terms("total_or_place"))


def names_a_statistic(text: str) -> bool:
    """Whether the text is like `% change`, `of which irrigated` or `S.D.`"""
    return bool(_STATISTIC.fullmatch(text))


def names_the_whole(text: str) -> bool:
    """Whether the text is like `State` or `Pooled`, with no name of its own."""
    words = set(words_of(text))
    return bool(words) and words <= _GROUPS | terms("whole")


def is_group_word(text: str) -> bool:
    """Whether the text is just `Circle` or `Name of the tehsil`, and awaits the name."""
    words = set(words_of(text)) - terms("filler")
    return len(words) == 1 and words <= _GROUPS


def names_a_group(text: str) -> bool:
    """Whether the text is like `Keru circle`."""
    return not _GROUPS.isdisjoint(words_of(text))


def is_identifier(header: str) -> bool:
    """Whether a header announces codes or serial numbers."""
    return mentions(header, "code", "serial", "numbering") or words_of(header) in (
        ["no"],
        ["s", "n"],
    )


def is_marker(text: str) -> bool:
    """Whether the text is a usual stand-in for a number: a word, a dash, an error, a formula."""
    text = text.strip().lower()
    failed = text.startswith("=") or (text.startswith("#") and text.endswith(("!", "?", "/a")))
    return text in terms("marker") or failed or not text.strip("-–—.…*?#")


def is_label(text: str) -> bool:
    """Whether the text could name a column: it has a letter and is no mistyped number."""
    letters = sum(map(str.isalpha, text))
    return letters > 0 and (letters > 1 or not text[0].isdigit())


def is_year(text: str) -> bool:
    """Whether the text is a year that a column of figures might be for."""
    return len(text) == 4 and text.isdecimal() and 1940 <= int(text) <= 2060


def is_numbering(texts: Sequence[str], fewest: int = 2) -> bool:
    """Whether the cells count from 1, as `(1) (2) (3)` does, or the -1 -2 -3 Excel makes of it."""
    return len(texts) >= fewest and _numbers(texts) == list(range(1, len(texts) + 1))


def is_loose_numbering(texts: Sequence[str], longest_step: int = 4) -> bool:
    """Whether the cells count upwards from anywhere, as where columns were cut from a form.

    Two cells are enough only if they must count one by one.
    """
    steps = [after - before for before, after in pairwise(_numbers(texts))]
    return len(steps) > (longest_step > 1) and all(1 <= step <= longest_step for step in steps)


def _numbers(texts: Sequence[str]) -> list[float]:
    if all(re.fullmatch(r"\([a-zA-Z]\)", text) for text in texts):
        return [ord(text[1].lower()) - ord("a") + 1 for text in texts]
    numbers, parts = [], 0
    for text in texts:
        found = _NUMBERED.fullmatch(text)
        parts += bool(found and (found[2] or "a").lower() != "a")  # 4a 4b 5 counts as 4 5 6
        numbers.append(int(found[1]) + parts if found else math.nan)
    return numbers


def opens_a_note(text: str) -> bool:
    """Whether the text starts as footnotes, signatures and page marks do."""
    return bool(_NOTE.match(text)) and not (
        text[0] == "#" and (is_marker(text) or text[1:].isdigit())
    )


def is_rule(text: str) -> bool:
    """Whether the text is a line drawn with dashes or the like."""
    return len(text) > 2 and bool(_RULE.fullmatch(text))
