"""The words that are recognised in headers and cells: `locale/vocabulary` has them, by kind."""

import re
import tomllib
import unicodedata
from functools import cache

from sae_engine.support.language import CATALOGUES

FOLDER = CATALOGUES / "vocabulary"
_WORD = re.compile(r"[^\s!-/:-@\[-`{-~–—।]+")


def words_of(text: str) -> list[str]:
    """The text's words in lower case. Vowel signs stay with their letters, unlike with `\\w`."""
    lowered = unicodedata.normalize("NFC", text.lower())
    return _WORD.findall(re.sub(r"t ?o ?t ?a ?l\b", " total", lowered))


@cache
def ranks(kind: str) -> dict[str, int]:
    """Every language's terms of one kind, each with its place in its list."""
    return {
        unicodedata.normalize("NFC", term.lower()): place
        for entries in _lists()[kind]
        for place, entry in enumerate(entries)
        for term in ([entry] if isinstance(entry, str) else entry)
    }


@cache
def terms(*kinds: str) -> frozenset[str]:
    """Every language's terms of these kinds, in lower case."""
    return frozenset(term for kind in kinds for term in ranks(kind))


def any_of(*kinds: str) -> str:
    """A regular expression for any of those terms, to be used without regard to case."""
    longest_first = sorted(terms(*kinds), key=lambda term: (-len(term), term))
    return f"(?:{'|'.join(map(re.escape, longest_first))})"


def mentions(text: str, *kinds: str) -> bool:
    """Whether such a term stands in the text as whole words: `total` is not in `Totalpur`."""
    return bool(re.search(_between_spaces(kinds), f" {' '.join(words_of(text))} "))


def spells(text: str, *kinds: str) -> bool:
    """Whether the text is one of those terms, and no more."""
    return " ".join(words_of(text)) in terms(*kinds)


@cache
def _between_spaces(kinds: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(f" {any_of(*kinds)} ")


@cache
def _lists() -> dict[str, list[list[str | list[str]]]]:
    files = [tomllib.loads(path.read_text("utf-8")) for path in sorted(FOLDER.glob("*.toml"))]
    kinds = {kind for file in files for kind in file}
    return {kind: [file[kind] for file in files if kind in file] for kind in kinds}
