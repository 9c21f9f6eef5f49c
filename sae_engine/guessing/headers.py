"""What a header says of its column. Nothing outside this package reads a header for meaning."""

import re
from collections.abc import Callable, Sequence

from sae_engine.core.nouns import Noun
from sae_engine.importing import Table
from sae_engine.support import name_key, natural_key
from sae_engine.support.vocabulary import any_of, mentions, ranks, spells, terms, words_of

_YEARS = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:(\s?[-–/]\s?)(\d{4}|\d\d))?(?!\d)")
_SHORTEST_NOUN = 4
_SHORT_FOR = dict.fromkeys(terms("short_household"), "household")


def _mentioning(*kinds: str) -> Callable[[str], bool]:
    return lambda header: mentions(header, *kinds)


def _spelling(*kinds: str) -> Callable[[str], bool]:
    return lambda header: spells(header, *kinds)


def _matching(pattern: str) -> Callable[[str], bool]:
    return lambda header: bool(re.fullmatch(pattern, " ".join(words_of(header))))


_SIGNS: dict[str, Callable[[str], bool]] = {
    "id": _mentioning("code", "serial", "numbering", "number"),
    "code": _mentioning("code"),
    "domain": _mentioning("area", "domain"),
    "area": _mentioning("area", "large_area"),
    "row": _spelling("grid_row"),
    "column": _spelling("grid_column"),
    "weight": _matching(f"({any_of('weight_qualifier')} ?)?{any_of('weight')}"),
    "stratum": _matching(
        f"{any_of('stratum')}( {any_of('code', 'number', 'area', 'large_area')})?"
    ),
    "cluster": _mentioning("cluster"),
    "settlement": _mentioning("settlement"),
    "selected": _spelling("selected"),
    "season": _matching(
        f"({any_of('period_qualifier')} )?{any_of('period')}( {any_of('code', 'number')})?"
    ),
    "size": _spelling("size"),
    "effective_n": _spelling("effective_size"),
    "variance": _mentioning("variance"),
    "x_variance": lambda h: (
        "s2x" in words_of(h) or ("x" in words_of(h) and suggests(h, "variance"))
    ),
    "standard_error": _mentioning("standard_error"),
    "unlike_variance": lambda h: (
        mentions(h, "standard_error", "other_error") and not mentions(h, "variance")
    ),
    "correlation": _mentioning("correlation"),
    "rate": lambda header: _is_rate(header),
    "y": _mentioning("study_variable", "this_season"),
    "x": _mentioning("auxiliary", "last_season"),
}


def _is_rate(header: str) -> bool:
    """A slash counts only before a unit, and no word makes a rate of what is in hectares."""
    if "%" in header or re.search(rf"/ ?{any_of('extent', 'per_unit')}(?!\w)", header, re.I):
        return True
    return mentions(header, "per") or (
        mentions(header, "rate") and not spells(split_unit(header)[1], "extent")
    )


def suggests(header: str, role: str) -> bool:
    """Whether a column is headed as if it played a role."""
    return _SIGNS[role](header)


def headed(role: str, headers: Sequence[str]) -> list[str]:
    """The headers that suggest a role."""
    return [header for header in headers if suggests(header, role)]


def noun_in(header: str) -> Noun | None:
    """`village` for “Village Code”; None for a header that is no word, such as “REG”.

    Only a known word is taken, since no other can be counted or made plural: any other header
    gives `area` or `group`.
    """
    idle = terms("code", "serial", "numbering", "filler") | {"no", "number", "s"}
    words = [_SHORT_FOR.get(word, word) for word in words_of(header) if word not in idle]
    phrase, places = " ".join(words), ("area", "large_area", "domain", "settlement")
    if not phrase.isascii():
        return Noun(phrase if mentions(words[-1], *places, "unit") else "group")
    if usual := [n for n in map(Noun, (phrase, *words[-1:])) if n.is_usual]:
        return usual[0] if words[1:] != ["area"] else None
    if (
        mentions(header, *places)
        or len(phrase) < _SHORTEST_NOUN
        or not phrase.replace(" ", "").isalpha()
    ):
        return None
    return Noun("group")


def area_rank(header: str) -> int | None:
    """0 for the largest kind of area, and so on down; None if the header names none."""
    return max(
        (ranks("area_rank")[w] for w in words_of(header) if w in ranks("area_rank")), default=None
    )


def split_unit(header: str) -> tuple[str, str]:
    """A header's name, and the unit of measure that it ends on in brackets."""
    found = re.search(r"\s*\((?!new\))([^\d()][^()]{0,27})\)$", header)
    if not found:
        return header, ""
    within = any_of("measured_in")
    return header[: found.start()], re.sub(f"^{within} | {within}$", "", found[1].strip())


def unit_of_measure(table: Table, column: str) -> str:
    """The unit that a header gives in brackets, or that a title above the table gives."""
    titles = [row for row, reason in table.layout.left_out if reason == "title"][:10]
    lines = " ".join(cell for row in table.sheet.shown(titles) for cell in row) if titles else ""
    within, unit = any_of("measured_in"), "([^()]{1,30})"
    found = re.search(rf"\((?:\w+ )?{within} {unit}\)|\({unit} {within}\)", lines, re.I)
    return split_unit(column)[1] or ((found[1] or found[2]).strip() if found else "")


def season_in(header: str) -> str:
    """The years in a header, such as `2025-26`."""
    return found[0] if (found := _YEARS.search(header)) else ""


def without_season(header: str) -> str:
    """A header less its numbers and any word for a season."""
    seasons = terms("this_season", "last_season", "season")
    words = " ".join(word for word in words_of(header) if word not in seasons)
    return " ".join(re.sub(r"\d+", " ", words).split())


def next_season_of(header: str) -> str:
    """A header with its years moved on by one; or, if it has none, marked as new."""
    years = _YEARS.search(header)
    if years is None:
        return f"{header} (new)"
    later = str(int(years[1]) + 1)
    if years[3]:
        later += years[2] + str(int(years[3]) + 1).zfill(len(years[3]))[-len(years[3]) :]
    return header[: years.start()] + later + header[years.end() :]


def is_last_season(y: str, x: str) -> bool:
    """Whether two headers name the same thing, `x` in an earlier season."""
    if not without_season(y) == without_season(x) != "" or name_key(y) == name_key(x):
        return False
    if all(re.search(r"(19|20)\d\d", header) for header in (y, x)):
        return natural_key(x) < natural_key(y)
    return suggests(x, "x") or y == f"{x} (new)"


def mean_of(header: str, others: Sequence[str]) -> str:
    """The one of `others` that a column holds the means of: `Area` for `Mean area`; or ""."""
    means = {*map(name_key, terms("mean"))}
    within = max((h for h in others if name_key(h) in name_key(header)), key=len, default="")
    return within if name_key(header).replace(name_key(within), "").strip(" _.()") in means else ""
