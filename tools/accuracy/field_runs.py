"""Estimate itself, run on one sample after another, for what Compare does not simulate."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from sae_engine.core.figures import FigureTable
from sae_engine.core.findings import Findings
from sae_engine.core.reasons import PUBLISH
from sae_engine.core.study import Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.estimate import estimate
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.publishing import guarded, publish
from sae_engine.reporting.estimate.findings import findings_of
from sae_engine.support.arrays import Flags, Floats, mean_known
from sae_engine.support.progress import unwatched
from tools.accuracy.populations import RealPopulation


class FullList(NamedTuple):
    """A list as arrays. Its larger areas are its own, or else five domains in a row."""

    domain: Any
    area: Any
    x: Floats
    y: Floats
    size: int
    """Of the sample."""

    @classmethod
    def of(cls, case: RealPopulation) -> "FullList":
        table, columns = case.table, case.columns
        codes = table.labels(columns.domain).codes
        area = table.labels("area").codes if table.has("area") else codes // 5
        share = case.size.endswith("%")
        size = float(case.size.rstrip("%")) * (len(table) / 100 if share else 1)
        x, y = table.numbers(columns.x[0]), table.numbers(columns.y)
        return cls(np.char.mod("d%03d", codes), np.char.mod("a%03d", area), x, y, int(size + 0.5))

    def inputs(self, **changed: Any) -> Inputs:
        columns = {"domain": self.domain, "area": self.area, "x": self.x, "y": self.y}
        return Inputs(table_from_columns("list", columns | changed))

    def drawn(self, rng: Generator) -> Flags:
        """A simple random sample."""
        return rng.permutation(len(self.y)) < self.size

    def truth(self, level: str) -> dict[str, float]:
        """The mean of each `domain` or `area`."""
        names, codes = np.unique(getattr(self, level), return_inverse=True)
        return dict(zip(names, np.bincount(codes, self.y) / np.bincount(codes), strict=True))


class _Confirmed(Preparation):
    """Every value is right, as in Compare."""

    def queries(self, target: object = None) -> list[Any]:
        return []


def estimated(study: Study, inputs: Inputs) -> FigureTable:
    with np.errstate(all="ignore"):
        return estimate(_Confirmed(study, inputs), unwatched)[1]


def found(study: Study, inputs: Inputs) -> Findings:
    """What the bulletin is written from."""
    with np.errstate(all="ignore"):
        estimations, table = estimate(_Confirmed(study, inputs), unwatched)
        return findings_of(
            estimations[0], publish(estimations, guarded(estimations, table)), inputs
        )


class Score(NamedTuple):
    """Percentages, but for `width`."""

    bias: float
    error: float
    """The mean over areas of the root MSE, relative to the true value."""
    coverage: float
    width: float
    """The mean over areas of the half-width, over 1.96 times the root MSE."""
    published: float
    wrong: float
    """Of all figures, those that are published and off by over a third."""


def scored(tables: Iterable[FigureTable], truth: Mapping[str, float] | float) -> Score:
    """One level's rows from each sample, against the truth."""
    each = list(tables)
    true = np.array([truth[name] if isinstance(truth, Mapping) else truth for name in each[0].area])
    mean, lower, upper, flag = (
        np.array([vars(rows)[name] for rows in each]) for name in ("mean", "lower", "upper", "flag")
    )
    root = np.sqrt(mean_known((mean - true) ** 2, 0))
    published, given = flag == PUBLISH, ~np.isnan(lower)
    return Score(
        100 * (mean_known(mean, 0).sum() / true.sum() - 1),
        100 * np.mean(root[true > 0] / true[true > 0]),
        100 * ((lower <= true) & (true <= upper))[given].mean(),
        float(np.mean(mean_known(upper - lower, 0) / 3.92 / root)),
        100 * published.mean(),
        100 * (published & (abs(mean - true) > true / 3)).mean(),
    )
