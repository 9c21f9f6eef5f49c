"""The user's own words for areas and units."""

import re
from dataclasses import dataclass, replace

from sae_engine.core.study import Study
from sae_engine.support import inflected, later, name_key, tr, tr_count

_USUAL = {
    "area": lambda count: tr_count("area", "areas", count),
    "domain": lambda count: tr_count("domain", "domains", count),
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
    "panchayat": lambda count: tr_count("panchayat", "panchayats", count),
    "gram panchayat": lambda count: tr_count("gram panchayat", "gram panchayats", count),
    "division": lambda count: tr_count("division", "divisions", count),
    "zone": lambda count: tr_count("zone", "zones", count),
    "region": lambda count: tr_count("region", "regions", count),
    "county": lambda count: tr_count("county", "counties", count),
    "province": lambda count: tr_count("province", "provinces", count),
    "state": lambda count: tr_count("state", "states", count),
}
GENERAL = ("area", "domain", "group", "unit")
"""Words that say nothing of the thing."""
_USUAL_UNITS = (
    *(later("hectares"), later("ha"), later("acres"), later("tonnes")),
    *(later("quintals"), later("qtl"), later("qtl/ha"), later("kg"), later("kg/ha")),
    *(later("q"), later("q/ha"), later("hectare")),
)


@dataclass(frozen=True)
class Noun:
    """A word for a kind of thing. The usual ones are translated, and others stay as typed."""

    word: str
    header: str = ""
    """Stands for it in headings, where the word is only `group`."""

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
        return self.header or self.one[:1].upper() + self.one[1:]

    @property
    def basis(self) -> str:
        """What follows “by” in a title."""
        return self.header or self.one

    def for_count(self, count: int) -> str:
        """The form that follows a count."""
        if self.is_usual:
            return _USUAL[self.word](count)
        if not self.word.isascii():
            return inflected(self.word, self.word, count)
        if count == 1 or self.word.endswith("s"):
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
    columns: tuple[tuple[str, Noun], ...] = ()
    """What the values of other columns are called, such as larger areas, strata and clusters."""

    def of(self, column: str) -> Noun | None:
        """What a column's values are called, if that is known."""
        return {name_key(name): noun for name, noun in self.columns}.get(name_key(column))


def nouns_of(study: Study) -> Nouns:
    """The words of a study with nothing left to guess."""
    columns = tuple(
        (name, replace(Noun.typed(word), header=name * (word == "group")))
        for name, word in study.meanings.nouns
    )
    found = Nouns(unit=Noun.typed(study.unit_name), columns=columns)
    return replace(found, area=found.of(study.columns.domain) or found.area)


def spoken_unit(unit: str) -> str:
    """A usual unit of measure in the language in force; any other as it was typed."""
    return tr(unit) if unit in _USUAL_UNITS else unit
