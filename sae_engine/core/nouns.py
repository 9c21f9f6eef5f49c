"""The user's own words for areas and units, taken from the headers of their table."""

import re
from dataclasses import dataclass

from sae_engine.support.language import tr, tr_count

_USUAL = {
    "area": lambda count: tr_count("area", "areas", count),
    "unit": lambda count: tr_count("unit", "units", count),
    "village": lambda count: tr_count("village", "villages", count),
    "household": lambda count: tr_count("household", "households", count),
    "farm": lambda count: tr_count("farm", "farms", count),
    "plot": lambda count: tr_count("plot", "plots", count),
    "holding": lambda count: tr_count("holding", "holdings", count),
    "school": lambda count: tr_count("school", "schools", count),
    "person": lambda count: tr_count("person", "persons", count),
    "municipality": lambda count: tr_count("municipality", "municipalities", count),
    "cluster": lambda count: tr_count("cluster", "clusters", count),
    "group": lambda count: tr_count("group", "groups", count),
    "stratum": lambda count: tr_count("stratum", "strata", count),
    "ward": lambda count: tr_count("ward", "wards", count),
    "circle": lambda count: tr_count("circle", "circles", count),
    "block": lambda count: tr_count("block", "blocks", count),
    "tehsil": lambda count: tr_count("tehsil", "tehsils", count),
    "taluka": lambda count: tr_count("taluka", "talukas", count),
    "mandal": lambda count: tr_count("mandal", "mandals", count),
    "district": lambda count: tr_count("district", "districts", count),
    "region": lambda count: tr_count("region", "regions", count),
    "county": lambda count: tr_count("county", "counties", count),
    "province": lambda count: tr_count("province", "provinces", count),
    "state": lambda count: tr_count("state", "states", count),
}
_OF_A_HEADER = (
    r"\b(name|code|id|no|number|serial|sl|sr|s|label|lgd|uid|of|the)\b"
    r"|(?<!\S)(नाम|कोड|का|की|के)(?!\S)"
)
_SHORTEST_WORD = 4


@dataclass(frozen=True)
class Noun:
    """A word for a kind of thing. The usual ones are translated, and others stay as typed."""

    word: str

    @classmethod
    def in_header(cls, header: str) -> "Noun | None":
        """`village` for “Village Code”; None for a header that is no word, such as “REG”."""
        rest = re.sub(_OF_A_HEADER, " ", re.sub(r"[_./()-]", " ", header), flags=re.I).split()
        word = " ".join(rest)
        if word.casefold() in _USUAL:
            return cls(word.casefold())
        if not word.isascii():
            return cls(word)
        spelled_out = word.replace(" ", "").isalpha() and len(word) >= _SHORTEST_WORD
        return cls(word.lower()) if spelled_out and not word.isupper() else None

    @classmethod
    def typed(cls, word: str) -> "Noun":
        """The user's word, or the usual one that it spells."""
        return cls(word.casefold() if word.casefold() in _USUAL else word)

    @property
    def is_usual(self) -> bool:
        """Whether the catalogues have it."""
        return self.word in _USUAL

    @property
    def one(self) -> str:
        """`circle`."""
        return self.for_count(1)

    @property
    def many(self) -> str:
        """`circles`."""
        return self.for_count(2)

    @property
    def heading(self) -> str:
        """`Circle`."""
        return self.one[:1].upper() + self.one[1:]

    def for_count(self, count: int) -> str:
        """The form that follows a count."""
        if self.is_usual:
            return _USUAL[self.word](count)
        if count == 1 or not self.word.isascii() or self.word.endswith("s"):
            return self.word
        return re.sub(r"(?<=[^aeiou])y$", "ie", self.word) + "s"

    def counted(self, count: int) -> str:
        """`115 villages`."""
        return tr("{count:,} {things}", count=count, things=self.for_count(count))


@dataclass(frozen=True)
class Nouns:
    """What a study calls its domains and its units."""

    area: Noun = Noun("area")
    unit: Noun = Noun("unit")
