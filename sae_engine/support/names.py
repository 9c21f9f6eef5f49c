"""Comparing, sorting and suggesting names."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_PLAIN_LETTERS = _INVISIBLE | {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # full-width
_DIGITS = re.compile(r"(\d{1,100})")
_ENUMERATOR = re.compile(r"[^\W\d]|[ivx]+")
_SHORTEST_ALIKE = 4
_LONGEST_ALIKE = 60
_LARGEST_FAMILY = 6


def tidy(text: str) -> str:
    """The text with composed accents, single spaces and none at either end."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).strip("\u200b\ufeff")
    return " ".join(text.split())


def name_key(text: str) -> str:
    """Equal for names that differ only in case, spacing or the composition of accents."""
    if text.isascii():
        key = text.lower()
    else:
        decomposed = unicodedata.normalize("NFD", text.translate(_PLAIN_LETTERS))
        key = unicodedata.normalize("NFC", decomposed.casefold())
    words = key.split()
    joined = words[0] if words else ""
    for word in words[1:]:
        # A space between digits tells codes apart: "1 12" is not "11 2".
        joined += " " + word if joined[-1].isdigit() and word[0].isdigit() else word
    return joined


def natural_key(text: str) -> tuple[tuple[str | int, ...], str]:
    """A sort key under which `Block 2` comes before `Block 10`."""
    parts: list = _DIGITS.split(_unaccented(" ".join(text.casefold().split())))
    parts[1::2] = map(int, parts[1::2])
    return tuple(parts), text


def near_matches(name: str, candidates: Iterable[str]) -> list[str]:
    """Up to three candidates that the name may have been meant for, the likeliest first."""
    by_key = {name_key(candidate): candidate for candidate in candidates}
    key = name_key(name)
    close = difflib.get_close_matches(key, by_key, n=3, cutoff=0.6)
    close += [other for other in by_key if len(key) > 1 and key in other and other not in close]
    return [by_key[other] for other in close[:3]]


def look_alikes(names: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs of names one slip apart. Names that differ in a number or a lone letter are not."""
    ordered = list(dict.fromkeys(names))
    words = [re.findall(r"[^\s.,_/()'’-]+", _unaccented(name.casefold())) for name in ordered]
    spellings = ["".join(parts) for parts in words]
    families: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, (name, spelling) in enumerate(zip(ordered, spellings, strict=True)):
        letters = _DIGITS.sub("", spelling)
        if _SHORTEST_ALIKE <= len(letters) <= _LONGEST_ALIKE and not _is_code(name):
            numbers = _DIGITS.findall(name)
            for variant in {
                letters,
                *(letters[:i] + letters[i + 1 :] for i in range(len(letters))),
            }:
                families[variant, *numbers].append(index)
    pairs = {
        pair
        for family in families.values()
        if len(family) <= _LARGEST_FAMILY
        for pair in combinations(family, 2)
    }
    return [
        (ordered[first], ordered[second])
        for first, second in sorted(pairs)
        if _one_slip_apart(spellings[first], spellings[second])
        and not _enumerated(words[first], words[second])
    ]


def _unaccented(text: str) -> str:
    if text.isascii():
        return text
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))


def _is_code(name: str) -> bool:
    return name.isupper() and " " not in name and any(map(str.isdigit, name))


def _one_slip_apart(first: str, second: str) -> bool:
    """Whether one letter added, dropped or changed, or two swapped, makes them the same."""
    while first and first[:1] == second[:1]:
        first, second = first[1:], second[1:]
    swapped = first[:2] == second[:2][::-1] and first[2:] == second[2:]
    return swapped or first[1:] in (second, second[1:]) or first == second[1:]


def _enumerated(first: list[str], second: list[str]) -> bool:
    """Whether they are members of a series, such as `Zone A` and `Zone B`, or `II` and `III`."""
    differing = set(first) ^ set(second)
    return bool(differing) and all(_ENUMERATOR.fullmatch(word) for word in differing)
