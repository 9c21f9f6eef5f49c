"""Census villages as lists, as a clustered survey of persons, and as tables of estimates."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator

from sae_engine.core.study import Columns, DesignChoice, Domains, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import read_table, table_from_columns
from sae_engine.support.arrays import Floats
from tools.accuracy.populations import RealPopulation

AMOUNTS = (
    *(("work", "pop"), ("flit", "hh"), ("child", "hh"), ("cult", "hh")),
    *(("aglab", "hh"), ("other", "hh"), ("sc", "hh"), ("marg", "hh")),
)
"""Each y with its x."""
_COUNTS = (
    *("hh", "fem", "child", "sc", "st", "mlit", "flit", "fwork"),
    *("cult", "aglab", "hhind", "other", "marg"),
)
_VILLAGES, _PERSONS = 30, 20
"""Drawn in each district, and in each village."""


def village_lists(path: Path | None, size: str = "1000") -> Iterator[RealPopulation]:
    """From a file with a row for each village: `district`, `tehsil`, `pop` and the counts above."""
    if path is None:
        return
    table = read_table(path)
    for y, x in AMOUNTS:
        columns = {"domain": table.text("tehsil"), "area": table.text("district")}
        made = table_from_columns(y, {**columns, "x": table.numbers(x), "y": table.numbers(y)})
        yield RealPopulation(f"villages {y}", made, Columns("y", ("x",), "domain"), size)


class PersonSurvey:
    """Villages by size in each district, and persons in each; y is whether one is `counted`.

    The tehsils' other shares are the covariates.
    """

    def __init__(self, columns: Mapping[str, Any], counted: str) -> None:
        self._columns, self._counted = columns, columns[counted]
        self._tehsils, first, self._tehsil = np.unique(
            columns["tehsil"], return_index=True, return_inverse=True
        )
        self._district = np.unique(columns["district"], return_inverse=True)[1]
        sizes = np.bincount(self._tehsil, columns["pop"])
        self._covariates = {
            name: np.bincount(self._tehsil, columns[name]) / sizes
            for name in _COUNTS
            if name != counted and name in columns
        }
        places = {"domain": self._tehsils, "area": columns["district"][first], "N": sizes}
        self._table = table_from_columns("tehsils", places | self._covariates)
        self.study = Study(
            "estimate",
            shape="domains",
            columns=Columns("y", tuple(self._covariates), "domain", weight="w", size="N"),
            domains=Domains(levels=("area",)),
            designs=(DesignChoice("stratified", stratum="area", cluster="village"),),
            estimators=("auto",),
        )

    @classmethod
    def of_file(cls, path: Path, counted: str) -> "PersonSurvey":
        table = read_table(path)
        places = {name: np.array(table.text(name)) for name in ("district", "tehsil")}
        return cls(places | {name: table.numbers(name) for name in ("pop", *_COUNTS)}, counted)

    def truth(self, level: str) -> dict[str, float]:
        """The true share in each `tehsil` or `district`."""
        names, codes = np.unique(self._columns[level], return_inverse=True)
        shares = np.bincount(codes, self._counted) / np.bincount(codes, self._columns["pop"])
        return dict(zip(names, shares, strict=True))

    def draw(self, rng: Generator) -> Inputs:
        persons, chosen = self._columns["pop"], []
        for district in range(self._district.max() + 1):
            order = rng.permutation(np.flatnonzero(self._district == district))
            ends = np.cumsum(persons[order]) * _VILLAGES / persons[order].sum()
            chosen.append(order[np.searchsorted(ends, rng.random() + np.arange(_VILLAGES))])
        villages = np.concatenate(chosen)
        cases = self._counted[villages].astype(int)
        found = rng.hypergeometric(cases, persons[villages].astype(int) - cases, _PERSONS)
        at = np.repeat(villages, _PERSONS)
        weights: Floats = np.bincount(self._district, persons) / (_VILLAGES * _PERSONS)
        sample = {
            "domain": self._columns["tehsil"][at],
            "area": self._columns["district"][at],
            "village": np.repeat(np.arange(len(villages)), _PERSONS),
            "w": weights[self._district[at]],
            "y": 1.0 * (np.arange(_PERSONS) < found[:, None]).ravel(),
        }
        sample |= {name: own[self._tehsil[at]] for name, own in self._covariates.items()}
        return Inputs(self._table, table_from_columns("persons", sample))
