"""Errors and coverage for tables of direct estimates over several seasons.

Run `python -m tools.accuracy series FOLDER`. Each file there lists `unit, domain, y0, y1, …`. Every
domain gives a fifth of its units, and at least 4, in each of the seasons y1 to y7. The table holds
their means and variances, with the mean of y0 as x.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from sae_engine.core.figures import FigureTable
from sae_engine.core.study import WHOLE_LEVEL, Columns, Domains, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.estimate import estimate
from sae_engine.jobs.preparation import Preparation
from sae_engine.support import Floats, unwatched

SPECS = ("auto", "eblup-time", "direct-mean")
STUDY = Study(
    "estimate",
    "areas",
    Columns("y", ("x",), "domain", size="N", variance="v", season="season"),
    estimators=SPECS,
    domains=Domains(levels=(WHOLE_LEVEL,)),
)


def sampled(domains: list[Floats], fixed: bool, rng: np.random.Generator) -> FigureTable:
    """The figures from one sample in each season; of the same units, if it is `fixed`."""
    rows = []
    for place, y in enumerate(domains):
        size, take = len(y), max(4, round(len(y) / 5))
        units = rng.permutation(size)[:take]
        for season in range(1, 8):
            own = y[units if fixed else rng.permutation(size)[:take], season]
            variance = own.var(ddof=1) * (1 / take - 1 / size) or np.nan
            rows.append((place, season, own.mean(), variance, y[:, 0].mean(), size))
    data = dict(zip(("domain", "season", "y", "v", "x", "N"), np.array(rows).T, strict=True))
    with np.errstate(all="ignore"):
        return estimate(Preparation(STUDY, Inputs(table_from_columns("data", data))), unwatched)[1]


def scores(rows: FigureTable, truth: Floats) -> dict[str, Floats]:
    """For each figure, or each change. `truth` is areas × seasons."""
    change, later = np.diff(truth).ravel(), rows.rows(rows.age < 6)
    level, claims = truth.ravel(), later.changes("mean")
    return {
        "error": 100 * abs(rows.mean / level - 1),
        "covered": 100.0 * ((rows.lower <= level) & (level <= rows.upper)),
        "change error": 100 * abs(later.mean - later.last - change) / truth[:, 1:].ravel(),
        "change covered": 100.0 * ((later.change_lower <= change) & (change <= later.change_upper)),
        "claimed": 100.0 * (claims != 0),
        "wrong way": 100.0 * (claims * change < 0),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools.accuracy series", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--samples", type=int, default=20)
    parser.add_argument("--fixed", action="store_true", help="keep the same units in every season")
    arguments, found = parser.parse_args(), defaultdict(list)
    for path in sorted(arguments.folder.glob("*.csv")):
        panel, rng = pd.read_csv(path), np.random.default_rng(2)
        years = [f"y{k}" for k in range(8)]
        domains = [own[years].to_numpy(float) for _, own in panel.groupby("domain")]
        truths = {
            "": np.array([y[:, 1:].mean(axis=0) for y in domains]),
            WHOLE_LEVEL: np.vstack(domains)[:, 1:].mean(axis=0)[None],
        }
        for _ in range(arguments.samples):
            table = sampled(domains, arguments.fixed, rng)
            for level, truth in truths.items():
                for place, spec in enumerate(SPECS):
                    own = scores(table.where(level=level, estimator=place), truth)
                    means = {name: np.nanmean(values) for name, values in own.items()}
                    found[level or "domains", spec, path.stem].append(means)
    results = pd.DataFrame({key: pd.DataFrame(own).mean() for key, own in found.items()}).T
    print(results.sort_index().round(1).to_string())
    print(results.groupby(level=[0, 1]).mean().round(2).to_string())
