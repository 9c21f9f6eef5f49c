"""Words that mark a cell or a row as something other than data."""

import re
import unicodedata

_TOTALS = (
    "total totals totaal totale totales totaux totalt subtotal subtotals grandtotal gtotal "
    "sum summe gesamt insgesamt zwischensumme gesamtsumme gesamtergebnis suma soma jumlah jumla "
    "toplam razem ogółem celkem összesen yog mahayog overall итого всего всього σύνολο "
    "योग कुल जोड़ महायोग उपयोग कुलयोग सर्वयोग योगफल एकूण जम्मा মোট সর্বমোট કુલ ਕੁੱਲ ਜੋੜ ମୋଟ "
    "மொத்தம் మొత్తం ಒಟ್ಟು ആകെ کل میزان المجموع الإجمالي مجموع 合计 总计 小计 合計 小計 합계 รวม tổng"
)
_SUMMARIES = "average mean avg median minimum maximum moyenne promedio mittelwert औसत all समस्त"
TOTAL_WORDS = frozenset(unicodedata.normalize("NFC", _TOTALS).split())
SUMMARY_WORDS = TOTAL_WORDS | frozenset(_SUMMARIES.split())
SUMMARY_FRAGMENTS = tuple(
    word
    for word in sorted(SUMMARY_WORDS)
    if not any(other in word for other in SUMMARY_WORDS - {word})
)
"""The fewest fragments that find every one of those words."""
_QUALIFIERS = frozenset(
    ["grand", "sub", "g", "s", "net", "general", "général", "geral", "gran", "sous", "of", "for", "the", "district", "state", "block", "circle", "tehsil", "taluk", "page", "india", "districts", "blocks", "circles", "areas", "domains", "villages", "उप", "महा", "सकल", "सर्व", "जिला", "राज्य", "तहसील"]
)
_MARKERS = frozenset(
    ["nil", "na", "n/a", "n.a.", "n.a", "nan", "null", "none", "nr", "n.r.", "nd", "n.d.", "neg", "neg.", "missing", "x", "शून्य", "निरंक"]
)
_WORD = re.compile(r"[^\s!-/:-@\[-`{-~–—।]+")
_NOTE = re.compile(
    r"[*†‡#@©]|(?:(?:foot)?notes?|sources?|n\.?b|remarks?|dated?|place|legend|fuente|quelle"
    r"|नोट|स्रोत|टिप्पणी|दिनांक)\s*(?:\d?\s*[:.–-]|$)|(?:prepared|checked|compiled|verified"
    r"|generated|printed|exported) (?:by|on|at)|signature|हस्ताक्षर|page \d|\(?cont(?:d|inued)\b"
    r"|\(?\d+ rows?\b|end of ",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+|:─═\s]*[-=_─═]{3}[-=_+|:─═\s]*")


def words_of(text: str) -> list[str]:
    """The text's words in lower case. Vowel signs stay with their letters, unlike with `\\w`."""
    return _WORD.findall(unicodedata.normalize("NFC", text.lower()))


def names_a_summary(text: str) -> bool:
    """Whether a whole word of a short text means total or average: not so in `Totalpur`."""
    words = words_of(text)
    return len(words) <= 8 and not SUMMARY_WORDS.isdisjoint(words)


def only_names_a_summary(text: str) -> bool:
    """Whether the text says nothing else, as in `Sub-total` or `All districts`."""
    return all(word in SUMMARY_WORDS or word in _QUALIFIERS for word in words_of(text))


def is_marker(text: str) -> bool:
    """Whether the text is a usual stand-in for a number: a word, a dash, an error, a formula."""
    text = text.strip().lower()
    failed = text.startswith("=") or (text.startswith("#") and text.endswith(("!", "?", "/a")))
    return text in _MARKERS or failed or not text.strip("-–—.…*?#")


def is_label(text: str) -> bool:
    """Whether the text could name a column: it has a letter and is no mistyped number."""
    letters = sum(map(str.isalpha, text))
    return letters > 0 and (letters > 1 or not text[0].isdigit())


def opens_a_note(text: str) -> bool:
    """Whether the text starts as footnotes, signatures and page marks do."""
    return bool(_NOTE.match(text)) and not (text.startswith("#") and is_marker(text))


def is_rule(text: str) -> bool:
    """Whether the text is a line drawn with dashes."""
    return len(text) < 1000 and bool(_RULE.fullmatch(text))
