"""Which kind of table this is, and which column plays which part."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.jobs import JOBS
from sae_engine.core.study import Columns, Job, Shape
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import READERS
from sae_engine.guessing.area_columns import shows_a_sample
from sae_engine.guessing.headers import headed, is_last_season, without_season
from sae_engine.guessing.season_column import season_and_domain
from sae_engine.importing import Table
from sae_engine.support import name_key, natural_key
from sae_engine.support.arrays import correlation, finite

_ROWS_SEEN = 5000


def blank_share(table: Table, name: str) -> float:
    """The share of a column that is empty."""
    return float(1 - table.cells(table.find(name)).filled.mean()) if len(table) else 0.0


def named_outright(table: Table) -> dict[str, str]:
    """The few columns that the command line takes by their names alone."""
    usual = {"size": "N", "row": "row", "column": "column"}
    return {part: name for part, name in usual.items() if table.has(name)}


def real_code(table: Table) -> str:
    """A column that gives each unit a code of its own, and is more than a count of the rows."""
    for name in headed("code", table.columns):
        codes = table.text(name)
        if codes.all() and len(set(codes)) == len(codes) and not _counts_rows(table, name):
            return name
    return ""


def _counts_rows(table: Table, name: str) -> bool:
    if not table.is_numeric(name):
        return False
    return bool((np.diff(table.reading(name).values, prepend=0) == 1).mean() > 0.9)


def is_survey(table: Table, y: str, weight: str) -> bool:
    """Whether a table lists only sampled units. A frame has no y or no weight for the others."""
    if not table.has(y):
        return False
    answered = table.cells(table.find(y)).filled
    if not table.has(weight):
        return bool(answered.mean() > 0.7)
    weights = table.reading(weight).values
    if answered.all():
        return True
    unweighted = np.isnan(weights[~answered]).mean() > 0.5
    expands_to_list = np.nansum(weights[answered]) <= 1.5 * len(table) and answered.mean() < 0.7
    return not (unweighted or expands_to_list)


def guess_shape(inputs: Inputs, job: Job | None) -> Shape:
    """What a row is, from the headers."""
    names = inputs.table.columns
    possible = {shape for shape, reader in READERS.items() if job in (None, *reader.jobs)}
    if inputs.sample is not None and "domains" in possible:
        shared = [name for name in names if inputs.sample.has(name)]
        if not headed("size", names) or headed("id", shared):
            return "units"
        keys = [inputs.table.text(name) for name in headed("domain", shared)]
        return "kinds" if keys and all(2 * len(set(key)) <= len(key) for key in keys) else "domains"
    if job is None and headed("size", names) and not headed("variance", names):
        keys = [inputs.table.text(name) for name in headed("domain", names)]
        if keys and all(len(set(key)) == len(key) for key in keys) and len(names) <= 3:
            return "domains"
    if headed("variance", names) and headed("correlation", names) and "summaries" in possible:
        return "summaries"
    tabled: list[Shape] = [shape for shape in ("areas", "summaries") if shape in possible]
    if tabled and (headed("variance", names) or headed("effective_n", names)):
        return tabled[0]
    if "areas" in possible and any(map(inputs.table.is_numeric, headed("standard_error", names))):
        keys = [inputs.table.text(name) for name in names if not inputs.table.is_numeric(name)]
        apart = any(len(set(key)) == len(key) for key in keys)
        if not headed("weight", names) and (apart or season_and_domain(inputs.table, names)[0]):
            return "areas"
    weight = headed("weight", names)[:1]
    weight = [name for name in weight if inputs.table.is_numeric(name)]
    if "survey" in possible and (weight or (inputs.areas and shows_a_sample(inputs))):
        y = ColumnGuesser(inputs, job, "units").columns().y
        if is_survey(inputs.table, y, (*weight, "")[0]):
            return "survey"
    return "units"


class ColumnGuesser:
    """Hands out columns to roles, each column once: by header if that tells, else by content."""

    def __init__(self, inputs: Inputs, job: Job | None, shape: Shape) -> None:
        self.table, self.sample, self.shape = inputs.table, inputs.sample, shape
        self._job = JOBS[job or "estimate"]
        self.free = list(self.table.columns)
        self._shares: dict[str, float] = {}

    def columns(self) -> Columns:
        if self.shape not in ("units", "survey"):
            return self._of_domains()
        row, column = self._take(headed("row", self.free)), self._take(headed("column", self.free))
        hinted = headed("id", self.free) + [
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
            sorted(headed("domain", groups), key=self._distinct, reverse=True) + worded
        )
        field = [*self.free, *(self.sample.columns if self.sample is not None else ())]
        weight, selected = (self._take(headed(role, field)) for role in ("weight", "selected"))
        if self._job.knows_y and self.shape != "survey":
            weight = selected = ""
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
        sizes = headed("size", self.free)
        size = self._take([name for name in sizes if name != "n" or self.shape != "areas"])
        season, repeated = season_and_domain(self.table, self.free * (self.shape == "areas"))
        self._take([season])
        areas = [repeated] if season else headed("domain", self.free)
        if self.shape != "kinds":  # Larger areas stand on several rows.
            areas.sort(key=lambda name: self._distinct(name) <= 0.5)
        domain = self._take(
            areas + [n for n in self.free if not self.table.is_numeric(n)] + self.free
        )
        x_variance, rho = (
            self._take(headed(r, self.free)) if self.shape == "summaries" else ""
            for r in ("x_variance", "correlation")
        )
        variance = self._take(headed("variance", self.free) + headed("standard_error", self.free))
        effective = self._take(headed("effective_n", self.free)) if self.shape == "areas" else ""
        numeric = [name for name in self.free if self.table.is_numeric(name)]
        if self.sample is not None and self.shape in ("domains", "kinds"):
            weight = self._take(headed("weight", self.sample.columns))
            keys = [name_key(name) for name in self.table.columns]
            own = [
                n
                for n in self._sample_numbers()
                if n != weight and not any(name_key(n) in key for key in keys)
            ]
            sample = self.sample
            own.sort(key=lambda name: len(set(sample.text(name)[:_ROWS_SEEN])) > 3)  # Amounts last.
            x = tuple(
                n
                for n in numeric
                if any(name_key(other) in name_key(n) for other in self._sample_numbers())
            )
            return Columns(
                (headed("y", own) + own[::-1] + [""])[0], x, domain, weight=weight, size=size
            )
        y = self._take(headed("y", numeric) + numeric)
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
            season=season,
        )

    def _variables(self) -> tuple[str, tuple[str, ...]]:
        numeric = [
            name for name in self.free if self.table.is_numeric(name) and not headed("id", [name])
        ]
        full = [name for name in numeric if blank_share(self.table, name) <= 0.3]
        sparse = [name for name in self.free if blank_share(self.table, name) > 0.3]
        if self._job.makes_sheet:
            y = (headed("y", self.free) + sparse + [""])[0]
        elif self.sample is not None:
            own = [
                name
                for name in self._sample_numbers()
                if name not in full and not self.table.has(name)
            ]
            y = (headed("y", own) + own[::-1] + sparse + [""])[0]
        else:
            partly = [name for name in sparse if name in numeric and not self._job.knows_y]
            plain = [n for n in full if not (headed("x", [n]) or _counts_rows(self.table, n))]
            plain.sort(key=lambda name: self._distinct(name) > 0.5)
            y = (headed("y", numeric) + partly[::-1] + plain[::-1] + numeric[::-1] + [""])[0]
        x = auxiliary_for(self.table, y, full)
        if x and not y:  # With nothing to go by but the seasons, the latest serves best.
            x = (max((n for n in full if n == x[0] or is_last_season(n, x[0])), key=natural_key),)
        return y, x

    def _sample_numbers(self) -> list[str]:
        assert self.sample is not None
        roles = [
            name
            for role in ("id", "weight", "selected")
            for name in headed(role, self.sample.columns)
        ]
        return [
            name
            for name in self.sample.columns
            if self.sample.is_numeric(name) and name not in roles
        ]

    def _distinct(self, name: str) -> float:
        """How many different values a column has, as a share of its rows."""
        if name not in self._shares:
            self._shares[name] = len(set(self.table.text(name)[: 20 * _ROWS_SEEN])) / max(
                min(len(self.table), 20 * _ROWS_SEEN), 1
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
    same = sorted(
        (name for name in others if without_season(name) == without_season(y) != ""),
        key=natural_key,
    )
    earlier = [name for name in same if natural_key(name) < natural_key(y)]
    return tuple((earlier[::-1] + headed("x", same) + same + headed("x", others) + others)[:1])


def _likeness(table: Table, first: str, second: str) -> float:
    both = np.array([table.reading(name).values for name in (first, second)])
    both = both[:, ~np.isnan(both).any(axis=0)][:, :_ROWS_SEEN]
    with np.errstate(all="ignore"):
        return float(finite(abs(correlation(*both)), 0.0)) if both.size else 0.0
