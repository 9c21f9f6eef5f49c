"""Which kind of table this is, and which column plays which part."""

import re
from collections.abc import Sequence

import numpy as np

from sae_engine.core.study import Columns, Job, Shape
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.survey import is_survey
from sae_engine.importing import Table
from sae_engine.importing.values.marker_words import words_of
from sae_engine.support.arrays import correlation, finite
from sae_engine.support.names import name_key, natural_key

_WORDS = {
    "id": r"\b(id|code|label|serial|sl|s ?no|sr|no|number|unit|uid)\b",
    "code": r"\b(id|code|uid|lgd)\b",
    "domain": r"\b(domain|circle|block|ilrc|area name|tehsil|taluka?|mandal"
    r"|reg|region|district|zone|ward|county)\b",
    "row": r"^(grid )?row$",
    "column": r"^(grid )?col(umn)?$",
    "weight": r"^((sampl(e|ing)|design|survey|final|household|hh|p) ?)?"
    r"(weight|wg?t|mult(iplier)?)s?$",
    "effective_n": r"^(n eff|neff|eff n|effective (n|sample size))$",
    "stratum": r"^strat(um|a)( (id|no|code))?$",
    "rate": r"\b(yield|rate|ratio|price|percent(age)?|per|share|age|score|index|density)\b",
    "selected": r"^(selected|sampled|initial|in sample)$",
    "size": r"^(n|n a|size|units|count|population size|villages|households)$",
    "variance": r"\b(var|variance|vardir|s2 ?y?)\b",
    "x_variance": r"\b(var|variance|s2)\b.*\bx\b|\bx\b.*\b(var|variance)\b|\bs2x\b",
    "correlation": r"\b(rho|ρ|r|corr?|correlation)\b",
    "y": r"\b(y|now|current|this|direct|estimate|observed)\b",
    "x": r"\b(x\d?|last|previous|prior|old|aux|auxiliary)\b",
}
_HINDI_WORDS = {
    "id": "कोड आईडी क्र क्रम क्रमांक",
    "code": "कोड आईडी",
    "domain": "सर्कल वृत्त मंडल ब्लॉक खंड विकासखंड तहसील जिला ज़िला वार्ड",
    "rate": "दर प्रति प्रतिशत",
}
"""Matched as whole words, which `\\b` cannot tell among vowel signs."""
_GLANCE = 5000


def _named(role: str, names: Sequence[str]) -> list[str]:
    """The columns whose headers suggest a role."""
    hindi = set(words_of(_HINDI_WORDS.get(role, "")))
    return [
        name
        for name in names
        if re.search(_WORDS[role], re.sub(r"[\W_]+", " ", name.casefold()).strip())
        or (not name.isascii() and hindi.intersection(words_of(name)))
    ]


def blank_share(table: Table, name: str) -> float:
    """The share of a column that is empty."""
    return float(1 - table.cells(table.find(name)).filled.mean()) if len(table) else 0.0


def id_like(table: Table) -> list[str]:
    """The columns that are headed like an id."""
    return _named("id", table.columns)


def real_code(table: Table) -> str:
    """A column that gives each unit a code of its own, and is more than a count of the rows."""
    for name in _named("code", table.columns):
        codes = table.text(name)
        if codes.all() and len(set(codes)) == len(codes):
            serial = (
                table.is_numeric(name)
                and (np.diff(table.reading(name).values, prepend=0) == 1).mean() > 0.9
            )
            if not serial:
                return name
    return ""


def split_unit(header: str) -> tuple[str, str]:
    """A header's name, and the unit of measure that it ends on in brackets."""
    found = re.search(r"\s*\((?!new\))(?:in )?([^\d()][^()]{0,24})\)$", header)
    return (header[: found.start()], found[1].strip().removesuffix(" में")) if found else (header, "")


def unit_of_measure(table: Table, column: str) -> str:
    """The unit that a header gives in brackets, or that a title above the table gives."""
    titles = [row for row, reason in table.layout.left_out if reason == "title"][:10]
    lines = " ".join(cell for row in table.sheet.shown(titles) for cell in row) if titles else ""
    found = re.search(r"\((?:\w+ )?in ([^()]{1,30})\)|\(([^()]{1,30}) में\)", lines, re.I)
    return split_unit(column)[1] or ((found[1] or found[2]).strip() if found else "")


def guess_shape(inputs: Inputs, job: Job | None) -> Shape:
    """What a row is, from the headers."""
    names = inputs.table.columns
    if job == "draw":
        return "units"
    if inputs.sample is not None and job != "compare":
        shared = [name for name in names if inputs.sample.has(name)]
        if not _named("size", names) or _named("id", shared):
            return "units"
        keys = [inputs.table.text(name) for name in _named("domain", shared)]
        return "kinds" if keys and all(2 * len(set(key)) <= len(key) for key in keys) else "domains"
    if job is None and _named("size", names) and not _named("variance", names):
        keys = [inputs.table.text(name) for name in _named("domain", names)]
        if keys and all(len(set(key)) == len(key) for key in keys) and len(names) <= 3:
            return "domains"
    if _named("variance", names) and _named("correlation", names) and job != "estimate":
        return "summaries"
    if _named("variance", names) or _named("effective_n", names):
        return "summaries" if job == "compare" else "areas"
    weight = _named("weight", names)[:1]
    if job != "compare" and weight and inputs.table.is_numeric(weight[0]):
        y = ColumnGuesser(inputs, job, "units").columns().y
        if is_survey(inputs.table, y, weight[0]):
            return "survey"
    return "units"


class ColumnGuesser:
    """Hands out columns to roles, each column once: by header if that tells, else by content."""

    def __init__(self, inputs: Inputs, job: Job | None, shape: Shape) -> None:
        self.table, self.sample, self.job, self.shape = inputs.table, inputs.sample, job, shape
        self.free = list(self.table.columns)
        self._shares: dict[str, float] = {}

    def columns(self) -> Columns:
        if self.shape not in ("units", "survey"):
            return self._of_domains()
        row, column = self._take(_named("row", self.free)), self._take(_named("column", self.free))
        hinted = _named("id", self.free) + [
            name for name in self.free if not self.table.is_numeric(name)
        ]
        identity = self._take(
            [
                *filter(None, [real_code(self.table)]),
                *(name for name in hinted if self._distinct(name) == 1),
            ]
        )
        groups = [
            name
            for name in self.free
            if self._distinct(name) <= 0.5 and blank_share(self.table, name) < 0.3
        ]
        worded = sorted(
            (name for name in groups if not self.table.is_numeric(name)),
            key=self._distinct,
            reverse=True,
        )
        domain = self._take(
            sorted(_named("domain", groups), key=self._distinct, reverse=True) + worded
        )
        field = [*self.free, *(self.sample.columns if self.sample is not None else ())]
        weight, selected = (
            self._take(_named(role, field)) if self.job != "compare" else ""
            for role in ("weight", "selected")
        )
        labels = tuple(
            name
            for name in self.free
            if not self.table.is_numeric(name) and blank_share(self.table, name) < 0.3
        )
        y, x = self._variables()
        if self.shape == "survey":
            return Columns(y, (), domain, id=identity, labels=labels[:2], weight=weight)
        return Columns(y, x, domain, "", identity, labels[:2], row, column, weight, selected)

    def _of_domains(self) -> Columns:
        sizes = _named("size", self.free)
        size = self._take([name for name in sizes if name != "n" or self.shape != "areas"])
        areas = _named("domain", self.free)
        if self.shape != "kinds":  # Larger areas stand on several rows.
            areas.sort(key=lambda name: self._distinct(name) <= 0.5)
        domain = self._take(
            areas + [n for n in self.free if not self.table.is_numeric(n)] + self.free
        )
        x_variance, rho = (
            self._take(_named(r, self.free)) if self.shape == "summaries" else ""
            for r in ("x_variance", "correlation")
        )
        variance = self._take(_named("variance", self.free))
        effective = self._take(_named("effective_n", self.free)) if self.shape == "areas" else ""
        numeric = [name for name in self.free if self.table.is_numeric(name)]
        if self.sample is not None and self.shape in ("domains", "kinds"):
            weight = self._take(_named("weight", self.sample.columns))
            keys = [name_key(name) for name in self.table.columns]
            own = [
                n
                for n in self._sample_numbers()
                if n != weight and not any(name_key(n) in key for key in keys)
            ]
            sample = self.sample
            own.sort(key=lambda name: len(set(sample.text(name)[:_GLANCE])) > 3)  # Amounts last.
            x = tuple(
                n
                for n in numeric
                if any(name_key(other) in name_key(n) for other in self._sample_numbers())
            )
            return Columns(
                (_named("y", own) + own[::-1] + [""])[0], x, domain, weight=weight, size=size
            )
        y = self._take(_named("y", numeric) + numeric)
        full = [name for name in numeric if name != y and not blank_share(self.table, name)]
        x = tuple(full)[: 1 if self.shape == "summaries" else None]
        return Columns(
            y,
            x,
            domain,
            size=size,
            variance=variance,
            x_variance=x_variance,
            correlation=rho,
            effective_n=effective,
        )

    def _variables(self) -> tuple[str, tuple[str, ...]]:
        numeric = [
            name for name in self.free if self.table.is_numeric(name) and not _named("id", [name])
        ]
        full = [name for name in numeric if blank_share(self.table, name) <= 0.3]
        sparse = [name for name in self.free if blank_share(self.table, name) > 0.3]
        if self.job == "draw":
            y = (_named("y", self.free) + sparse + [""])[0]
        elif self.sample is not None:
            own = [
                name
                for name in self._sample_numbers()
                if name not in full and not self.table.has(name)
            ]
            y = (_named("y", own) + own[::-1] + sparse + [""])[0]
        else:
            partly = [name for name in sparse if name in numeric and self.job != "compare"]
            plain = [name for name in full if not _named("x", [name])]
            plain.sort(key=lambda name: self._distinct(name) > 0.5)
            y = (_named("y", numeric) + partly[::-1] + plain[::-1] + numeric[::-1] + [""])[0]
        x = auxiliary_for(self.table, y, full)
        if x and not y:  # With nothing to go by but the seasons, the latest serves best.
            x = (max((n for n in full if n == x[0] or is_last_season(n, x[0])), key=natural_key),)
        return y, x

    def _sample_numbers(self) -> list[str]:
        assert self.sample is not None
        roles = [
            name
            for role in ("id", "weight", "selected")
            for name in _named(role, self.sample.columns)
        ]
        return [
            name
            for name in self.sample.columns
            if self.sample.is_numeric(name) and name not in roles
        ]

    def _distinct(self, name: str) -> float:
        """How many different values a column has, as a share of its rows."""
        if name not in self._shares:
            self._shares[name] = len(set(self.table.text(name)[: 20 * _GLANCE])) / max(
                min(len(self.table), 20 * _GLANCE), 1
            )
        return self._shares[name]

    def _take(self, candidates: Sequence[str]) -> str:
        if not candidates:
            return ""
        self.free = [name for name in self.free if name != candidates[0]]
        return candidates[0]


def auxiliary_for(table: Table, y: str, candidates: Sequence[str]) -> tuple[str, ...]:
    """The same thing in the season before; else a column headed like an x; else the most alike."""
    others = [name for name in candidates if name_key(name) != name_key(y)]
    if table.is_numeric(y):
        others.sort(key=lambda name: -_likeness(table, y, name))
    same = sorted((name for name in others if _stem(name) == _stem(y) != ""), key=natural_key)
    earlier = [name for name in same if natural_key(name) < natural_key(y)]
    return tuple((earlier[::-1] + _named("x", same) + same + _named("x", others) + others)[:1])


def next_season_of(name: str) -> str:
    """A header with its years moved on by one; or, if it has none, marked as new."""
    years = re.search(r"(?<!\d)((?:19|20)\d\d)(?:([-–/])(\d\d(?:\d\d)?))?(?!\d)", name)
    if years is None:
        return f"{name} (new)"
    later = str(int(years[1]) + 1)
    if years[3]:
        later += years[2] + str(int(years[3]) + 1).zfill(len(years[3]))[-len(years[3]) :]
    return name[: years.start()] + later + name[years.end() :]


def is_last_season(y: str, x: str) -> bool:
    """Whether two headers name the same thing, `x` in an earlier season."""
    alike = _stem(y) == _stem(x) != "" and name_key(y) != name_key(x)
    dated = all(re.search(r"(19|20)\d\d", name) for name in (y, x))
    return alike and (
        natural_key(x) < natural_key(y) if dated else bool(_named("x", [x]) or y == f"{x} (new)")
    )


def is_rate(header: str) -> bool:
    """Whether a column is headed like something whose total means nothing."""
    return bool(_named("rate", [header]) or re.search(r"%|[^\W\d] ?/ ?[^\W\d]", header))


def stratum_like(table: Table) -> str:
    """A column that is headed like the strata."""
    return (*_named("stratum", table.columns), "")[0]


def _stem(name: str) -> str:
    """A header without its years, or any word for a season."""
    seasons = r"\b(now|current|this|last|previous|prior|old|new|next|year|season)\b|\d+"
    return " ".join(re.sub(seasons, " ", re.sub(r"[\W_]+", " ", name.casefold())).split())


def _likeness(table: Table, first: str, second: str) -> float:
    both = np.array([table.reading(name).values for name in (first, second)])
    both = both[:, ~np.isnan(both).any(axis=0)][:, :_GLANCE]
    with np.errstate(all="ignore"):
        return float(finite(abs(correlation(*both)), 0.0)) if both.size else 0.0
