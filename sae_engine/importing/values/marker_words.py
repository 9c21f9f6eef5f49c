"""Words that mark a cell or a row as something other than data."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise

_WORD = re.compile(r"[^\s!-/:-@\[-`{-~–—।]+")


def words_of(text: str) -> list[str]:
    """The text's words in lower case. Vowel signs stay with their letters, unlike with `\\w`."""
    lowered = unicodedata.normalize("NFC", text.lower())
    return _WORD.findall(re.sub(r"t ?o ?t ?a ?l\b", " total", lowered))


def _vocabulary(*lines: str) -> frozenset[str]:
    return frozenset(unicodedata.normalize("NFC", " ".join(lines)).split())


_TOTAL_WORDS = _vocabulary(
    "total totals totaal totale totales totaux totalt subtotals forward tot ttl sum",
    "summe gesamt insgesamt zwischensumme gesamtsumme gesamtergebnis suma soma jumlah jumla",
    "toplam razem ogółem celkem összesen yog mahayog overall итого всего всього σύνολο",
    "योग कुल जोड़ महायोग उपयोग कुलयोग सर्वयोग योगफल एकूण जम्मा মোট সর্বমোট કુલ ਕੁੱਲ ਜੋੜ ମୋଟ",
    "மொத்தம் మొత్తం ಒಟ್ಟು ആകെ کل میزان المجموع الإجمالي مجموع 合计 总计 小计 合計 小計 합계 รวม tổng",
)
_SUMMARY_WORDS = _TOTAL_WORDS | _vocabulary(
    "average mean avg median minimum maximum moyenne promedio mittelwert औसत all समस्त"
)
SUMMARY_FRAGMENTS = tuple(
    word
    for word in sorted(_SUMMARY_WORDS | {"t o t"})
    if not any(other in word for other in _SUMMARY_WORDS - {word})
)
"""The fewest fragments that find every one of those words."""
_PLACE_LIKE = _vocabulary("soma suma sum yog jumla")
"""Words for a total that a village may well be called."""
_GROUPS = _vocabulary(
    "district state block circle tehsil tahsil taluk taluka mandal zone region division province",
    "county stratum जिला राज्य तहसील वृत्त ब्लॉक मंडल",
)
_QUALIFIERS = _GROUPS | _vocabulary(
    "grand sub g s net general général geral gran sous of for the page india",
    "carried brought districts blocks circles areas domains villages उप महा सकल सर्व",
)
_IDENTIFIERS = _vocabulary("id code sl sr sno srno slno serial label कोड क्रमांक क्र código")
_MARKERS = _vocabulary(
    "nil na n/a n.a. n.a nan null none nr n.r. nd n.d. neg neg. missing शून्य निरंक"
)
_NOTE = re.compile(
    r"[*†‡#@©]|(?:(?:foot)?notes?|sources?|n\.?b|remarks?|dated?|place|legend|fuente|quelle"
    r"|नोट|स्रोत|टिप्पणी|दिनांक)\s*(?:\d?\s*[:.–-]|$)|(?:prepared|checked|compiled|verified"
    r"|generated|printed|exported) (?:by|on|at)|signature|हस्ताक्षर|page \d|\(?cont(?:d|inued)\b"
    r"|\(?\d+ rows?\b|end of ",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+|:─═~`\s]+")
DITTO = r"""(?=[-"'”“〃,dDत])(?:(?i:-+ ?(?:do|,,|"|'') ?-*|do\.|ditto)|[dD]o|["”“〃]|''|,,|तथैव)"""
"""The ways of writing "the same as above". `DO` in capitals may be a code."""
_STATISTIC = re.compile(
    r"%(?: .*)?|(?:per ?cent(?:age)?|share|of which|प्रतिशत|जिसमें)(?: .*)?|(?:previous|last) year.*"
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
    return not _TOTAL_WORDS.isdisjoint(words_of(text))


def only_names_a_summary(text: str, groups: Iterable[str] = ()) -> bool:
    """Whether no place would be called so: `Sub-total`, `All districts`, `Total` and a group."""
    words = set(words_of(text))
    rest = words - _SUMMARY_WORDS - _QUALIFIERS
    names = (set(words_of(group)) - _QUALIFIERS for group in groups)
    return (not rest or rest in names) and words.isdisjoint(_PLACE_LIKE)


def names_a_statistic(text: str) -> bool:
    """Whether the text is like `% change`, `of which irrigated` or `S.D.`"""
    return bool(_STATISTIC.fullmatch(text))


def names_the_whole(text: str) -> bool:
    """Whether the text is like `State` or `Pooled`, with no name of its own."""
    words = set(words_of(text))
    return bool(words) and words <= _GROUPS | {"pooled", "combined", "whole", "national"}


def is_group_word(text: str) -> bool:
    """Whether the text is just `Circle` or `Name of the tehsil`, and awaits the name."""
    words = set(words_of(text)) - {"name", "of", "the", "का", "नाम"}
    return len(words) == 1 and words <= _GROUPS


def names_a_group(text: str) -> bool:
    """Whether the text is like `Keru circle`."""
    return not _GROUPS.isdisjoint(words_of(text))


def is_identifier(header: str) -> bool:
    """Whether a header announces codes or serial numbers."""
    words = words_of(header)
    return not _IDENTIFIERS.isdisjoint(words) or words in (["no"], ["s", "no"], ["s", "n"])


def is_marker(text: str) -> bool:
    """Whether the text is a usual stand-in for a number: a word, a dash, an error, a formula."""
    text = text.strip().lower()
    failed = text.startswith("=") or (text.startswith("#") and text.endswith(("!", "?", "/a")))
    return text in _MARKERS or failed or not text.strip("-–—.…*?#")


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


def is_loose_numbering(texts: Sequence[str]) -> bool:
    """Whether the cells count upwards from anywhere, as where columns were cut from a form."""
    steps = [after - before for before, after in pairwise(_numbers(texts))]
    return len(steps) > 1 and all(1 <= step <= 4 for step in steps)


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
