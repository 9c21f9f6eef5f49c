"""Figures by group, and production: `python -m tools.accuracy groups VILLAGES.csv`.

The file has a row for each census village, as `villages.py` describes. Estimate itself runs on
every sample.
"""

from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from sae_engine.core.figures import PUBLISHED, FigureTable
from sae_engine.core.reasons import PUBLISH
from sae_engine.core.study import WHOLE_LEVEL, Columns, DesignChoice, Domains, Study, Variables
from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.settling import fitted_to
from sae_engine.importing import Table
from sae_engine.importing.reading import table_from_columns
from sae_engine.support.arrays import Floats, Ints
from tools.accuracy.field_runs import estimated

_VILLAGES, _PERSONS, _LISTED = 30, 20, 1000
"""Villages drawn in each district, and persons in each; and villages drawn from the list."""
_COVARIATES = ("hh", "sc", "st", "cult", "other")
_LEVELS = {"": "tehsil", "district": "district", WHOLE_LEVEL: "whole"}
_STUDY = Study(
    "estimate",
    "survey",
    domains=Domains(levels=("district",)),
    estimators=("auto", "direct-mean"),
)


class Case(NamedTuple):
    """A population, and how it is sampled."""

    study: Study
    draw: Callable[[Generator], Inputs]
    truth: pd.DataFrame
    """The `size` and the `total` of each `group` in each village."""


def by_sex(villages: pd.DataFrame, women: str, men: str) -> Case:
    """The census counts both sexes."""
    sizes = {"female": villages["fem"], "male": villages["pop"] - villages["fem"]}
    return _persons(villages, pd.DataFrame(sizes), [_sum(villages, women), _sum(villages, men)])


def by_caste(villages: pd.DataFrame, counted: str, odds: tuple[float, ...]) -> Case:
    """Each village's castes and its count are real. The count is shared out by invented `odds`."""
    sizes = villages[["sc", "st"]].assign(rest=_sum(villages, "pop - sc - st"))
    wanted, base = _sum(villages, counted), np.ones(len(villages))
    for _ in range(60):
        cases = sizes.to_numpy().T * (1 - 1 / (1 + np.outer(odds, base)))
        base *= wanted / cases.sum(axis=0).clip(min=1e-9)
    return _persons(villages, sizes, cases)


def _persons(villages: pd.DataFrame, groups: pd.DataFrame, counted: Any) -> Case:
    """Villages by size in each district, and persons in each, with a table of tehsils."""
    sizes, cases = groups.to_numpy(float).T, np.array(counted, float)
    chances = np.vstack([cases, sizes - cases]).clip(min=0).T
    chances /= chances.sum(axis=1, keepdims=True)
    sums = villages.groupby("tehsil")[["pop", *_COVARIATES]].sum()
    facts = _table("tehsils", _places(villages).join(sums.div(sums["pop"], axis=0)), N=sums["pop"])
    weights = villages.groupby("district")["pop"].transform("sum") / (_VILLAGES * _PERSONS)
    strata = villages.groupby("district").indices.values()

    def draw(rng: Generator) -> Inputs:
        persons = villages["pop"].to_numpy()
        chosen = np.concatenate([_by_size(rng, own, persons, _VILLAGES) for own in strata])
        found = rng.multinomial(_PERSONS, chances[chosen]).ravel()
        no, group = np.divmod(
            np.repeat(np.arange(len(found)), found) % chances.shape[1], len(sizes)
        )
        sample = villages[["district", "tehsil"]].assign(w=weights).iloc[chosen.repeat(_PERSONS)]
        own = {"village": np.arange(len(sample)) // _PERSONS, "group": groups.columns[group]}
        return Inputs(_table("persons", sample, **own, y=1.0 - no), areas=(facts,))

    study = replace(
        _STUDY,
        columns=Columns("y", _COVARIATES, "tehsil", weight="w", size="N"),
        designs=(DesignChoice("stratified", stratum="district", cluster="village"),),
        by=("group",),
    )
    parts = zip(groups.columns, sizes, cases, strict=True)
    return Case(
        study, draw, pd.concat(villages.assign(group=g, size=n, total=t) for g, n, t in parts)
    )


def listed(villages: pd.DataFrame, y: str) -> Case:
    """A simple random sample from the list, which has every village's households and kind."""
    kinds = [
        villages[caste] > share * villages["pop"] for caste, share in (("st", 0.5), ("sc", 0.25))
    ]
    frame = villages.assign(
        group=np.where(kinds[0], "tribal", np.where(kinds[1], "scheduled", "rest"))
    )

    def draw(rng: Generator) -> Inputs:
        seen = frame[y].where(rng.permutation(len(frame)) < _LISTED)
        return Inputs(_table("list", frame[["district", "tehsil", "group", "hh"]], y=seen))

    study = replace(_STUDY, shape="units", columns=Columns("y", ("hh",), "tehsil"), by=("group",))
    return Case(study, draw, frame.assign(size=1.0, total=frame[y]))


def crop_cuts(villages: pd.DataFrame, produce: str, extent: str, x: str, districts: int) -> Case:
    """A village's `produce` per `extent` stands for its yield, and a plot strays from it by 20%.

    A fifth of the tehsils have no plots. The rest have two, with no weights, in each of 2 to 5
    villages, drawn by their extent.
    """
    kept = villages["district"].isin(villages["district"].unique()[:districts])
    villages = villages[kept].reset_index(drop=True)
    sums, sown = villages.groupby("tehsil").sum(numeric_only=True), villages[extent].to_numpy()
    facts = _table("tehsils", _places(villages), sown=sums[extent], x=sums[x] / sums["pop"])
    tehsils = [*villages.groupby("tehsil").indices.values()]

    def draw(rng: Generator) -> Inputs:
        visited = rng.permutation(len(tehsils))[len(tehsils) // 5 :]
        chosen = [_by_size(rng, tehsils[at], sown, int(rng.integers(2, 6))) for at in visited]
        plots = villages.iloc[np.concatenate(chosen).repeat(2)]
        y = plots[produce] / plots[extent] * rng.gamma(25, 1 / 25, len(plots))
        sample = _table("plots", plots[["tehsil"]], village=np.arange(len(plots)) // 2, y=50 * y)
        return Inputs(sample, areas=(facts,))

    study = replace(
        _STUDY,
        columns=Columns("y", ("x",), "tehsil"),
        designs=(DesignChoice(cluster="village"),),
        variables=Variables(times=(("y", "sown"),)),
    )
    return Case(study, draw, villages.assign(group="", size=sown, total=50 * villages[produce]))


CASES: dict[str, Callable[[pd.DataFrame], Case]] = {
    "literacy by sex": lambda v: by_sex(v, "flit", "mlit"),
    "literacy by caste": lambda v: by_caste(v, "flit + mlit", (0.7, 0.5, 1)),
    "farm labour by caste": lambda v: by_caste(v, "aglab", (3, 2, 1)),
    "cultivators, list": lambda v: listed(v, "cult"),
    "literate women, list": lambda v: listed(v, "flit"),
    "work by sex (held out)": lambda v: by_sex(v, "fwork", "work - fwork"),
    "marginal work by caste (held out)": lambda v: by_caste(v, "marg", (1.3, 1.8, 1)),
    "other workers, list (held out)": lambda v: listed(v, "other"),
    "production, 13 districts": lambda v: crop_cuts(v, "flit", "fem", "mlit", 13),
    "production, 3 districts": lambda v: crop_cuts(v, "work", "pop", "cult", 3),
}
"""Each takes the villages. No rule was chosen by those that are held out."""


def _sum(villages: pd.DataFrame, formula: str) -> Floats:
    return np.asarray(villages.eval(formula), float)


def _by_size(rng: Generator, among: Any, sizes: Floats, count: int) -> Ints:
    order = rng.permutation(among)
    ends = np.cumsum(sizes[order]) * count / sizes[order].sum()
    return order[np.searchsorted(ends, rng.random() + np.arange(count))]


def _places(villages: pd.DataFrame) -> pd.DataFrame:
    return villages.groupby("tehsil")[["tehsil", "district"]].first()


def _table(name: str, frame: pd.DataFrame, **more: Any) -> Table:
    columns = {**{str(key): frame[key] for key in frame}, **more}
    return table_from_columns(name, {key: np.asarray(own) for key, own in columns.items()})


def figures(case: Case, samples: int) -> pd.DataFrame:
    """Every sample's rows, beside the truth and the direct figures."""
    rng, keys = np.random.default_rng(23), ["sample", "level", "area", "group"]
    study = fitted_to(case.study, case.draw(rng))
    table = pd.concat(
        _frame(estimated(study, case.draw(rng))).assign(sample=at) for at in range(samples)
    )
    table.loc[table["level"] == WHOLE_LEVEL, "area"] = "all"
    truth = pd.concat(
        case.truth.assign(whole="all", level=level)
        .groupby(["level", column, "group"])[["size", "total"]]
        .sum()
        .rename_axis(keys[1:])
        for level, column in _LEVELS.items()
    ).query("total > 0")
    truth = truth.assign(mean=truth["total"] / truth["size"]).add_prefix("true_")
    own, direct = (table[table["estimator"] == at].set_index(keys) for at in (PUBLISHED, 1))
    both = own.join(direct[["mean", "total"]].add_prefix("direct_")).reset_index()
    return both.join(truth, keys[1:], "inner")


def _frame(table: FigureTable) -> pd.DataFrame:
    return pd.DataFrame(vars(table)).drop(columns=["reasons", "remarks", "total_reasons"])


def scores(rows: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Percentages. Errors are root MSEs over the mean truth, where there is a direct figure.

    The width is the mean half-width, likewise. An area where a group has no sampled unit is left
    out, unless the list shows the group there: its figure is always withheld. A figure with no
    interval counts as not covered.
    """
    unsampled = (rows["responded"] == 0) & (rows["level"] == "")
    rows = rows.assign(kind=rows["level"].map(_LEVELS).mask(unsampled, "unsampled"))
    rows = rows[(rows["responded"] > 0) | (rows["group"] == "") | rows["listed"].notna()]
    for kind in ("tehsil", "unsampled", "district", "whole"):
        for scale, of in (("mean", ""), ("total", "total_")):
            own = rows[rows["kind"] == kind]
            if not len(own):
                continue
            true, lower, upper = own[f"true_{scale}"], own[f"{of}lower"], own[f"{of}upper"]
            miss, rival = own[scale] - true, own[f"direct_{scale}"] - true
            shared = rival.notna() if rival.notna().mean() > 0.5 else miss.notna()
            published = own[f"{of}flag"] == PUBLISH
            shares = {
                "coverage": ((lower <= true) & (true <= upper)).mean(),
                "error": (miss[shared] ** 2).mean() ** 0.5 / true[shared].mean(),
                "direct": (rival[shared] ** 2).mean(skipna=False) ** 0.5 / true[shared].mean(),
                "width": (upper - lower).mean() / 2 / true.mean(),
                "publish": published.mean(),
                "wrong": (published & (abs(miss) > true / 3)).mean(),
            }
            yield {"level": kind, "of": scale} | {key: 100 * v for key, v in shares.items()}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("villages", type=Path)
    parser.add_argument("--samples", type=int, default=100)
    parser.add_argument("--case", action="append", help="only those whose names hold this")
    arguments = parser.parse_args()
    villages = pd.read_csv(arguments.villages, dtype={"district": str, "tehsil": str})
    for name, case in CASES.items():
        if any(part in name for part in arguments.case or [""]):
            found = pd.DataFrame(scores(figures(case(villages), arguments.samples)))
            print(f"\n{name}\n{found.round(1).to_string(index=False)}", flush=True)
