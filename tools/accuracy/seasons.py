"""A survey carried from season to season on one census, measured on real panels.

python -m tools.accuracy seasons FOLDER [--samples N] [--design pps] [--replace 0.5] [--rough]

Each CSV of the folder has `unit`, `domain` and the years `y0`, `y1`, … The census is y0, and the
figures are for years 2 to 7. Samples are 20%, or 10% for a file whose name starts with `us_`.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sae_engine.core.figures import FigureTable
from sae_engine.core.study import WHOLE_LEVEL, Columns, DesignChoice, Rotation, Study, Variables
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.draw import draw
from sae_engine.jobs.preparation import Preparation
from sae_engine.support import Floats
from tools.accuracy.field_runs import estimated

YEARS = range(1, 8)
_BLANK, _NEW = 0.1, 0.05
"""With `--rough`: the shares of the sample that are blank, and of the list that have no census."""


def seasons(panel: pd.DataFrame, study: Study, share: float, rough: bool) -> Iterator[FigureTable]:
    """Draw and estimate, year after year; the figures from the second year on."""
    rng, register = np.random.default_rng(study.seed), dict[str, Any](panel[["domain", "y0"]])
    register["y0"] = np.where(rng.random(len(panel)) < _NEW * rough, np.nan, panel.y0)
    for year in YEARS:
        y, earlier = f"y{year}", [f"y{before}" for before in range(1, year)]
        study = replace(
            study,
            columns=Columns(y, ("y0",), "domain"),
            variables=Variables(earlier=tuple((y, name) for name in earlier)),
            rotation=Rotation(share, "number") if earlier else None,
            seed=study.seed + 1,
        )
        listed = Inputs(table_from_columns("list", register))
        selection = draw(Preparation(replace(study, job="draw"), listed))
        marks = np.isin(np.arange(len(panel)), selection.units)
        answered = marks & (rng.random(len(panel)) >= _BLANK * rough)
        register[y] = np.where(answered, panel[y], np.nan)
        if selection.numbers is not None:
            register["number"] = selection.numbers
        if earlier:
            field = replace(study, columns=replace(study.columns, selected="marks"))
            yield estimated(
                field, Inputs(table_from_columns("list", register | {"marks": 1 * marks}))
            )


def measures(panel: pd.DataFrame, runs: list[list[FigureTable]], level: str) -> list[float]:
    """The error and coverage of levels, those of changes, and the claims: all, and the wrong."""
    rows = [[table.at(level) for table in run] for run in runs]
    means = panel.groupby("domain" if not level else lambda _: "All").mean(numeric_only=True)
    true = means.loc[rows[0][0].area, [f"y{year}" for year in YEARS]].to_numpy().T
    now, change = true[1:], np.diff(true, axis=0)

    def column(name: str) -> Floats:
        return np.array([[vars(table)[name] for table in run] for run in rows])

    def error(missed: Floats, scale: Floats) -> float:
        return float(100 * np.mean(np.sqrt(np.nanmean(missed**2, axis=0)) / scale))

    def coverage(lower: Floats, truth: Floats, upper: Floats) -> float:
        return float(100 * ((lower <= truth) & (truth <= upper))[~np.isnan(lower)].mean())

    claims = np.array([[table.changes("mean") for table in run] for run in rows])
    return [
        error(column("mean") - now, now),
        coverage(column("lower"), now, column("upper")),
        error(column("mean") - column("last") - change, now - change / 2),
        coverage(column("change_lower"), change, column("change_upper")),
        100 * np.mean(claims != 0),
        100 * np.mean(claims * change < 0),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--samples", type=int, default=30)
    parser.add_argument("--design", default="pps")
    parser.add_argument("--replace", type=float, default=0.5)
    parser.add_argument("--rough", action="store_true", help="with blanks and new units")
    parser.add_argument("--only", default="", help="the start of the files' names")
    flags = parser.parse_args()
    print(
        "Error and coverage of levels; of changes; claimed, and the wrong way. Then for the whole."
    )
    for path in sorted(flags.folder.glob(f"{flags.only}*.csv")):
        panel = pd.read_csv(path, dtype={"domain": str}).drop(columns="unit")
        size = "10%" if path.name.startswith("us_") else "20%"
        study = Study(
            "estimate",
            designs=(DesignChoice(flags.design),),
            sizes=(size,),
            estimators=("auto",),
            new_units=True,
        )
        with np.errstate(all="ignore"):
            runs = [
                [*seasons(panel, replace(study, seed=100 * turn), flags.replace, flags.rough)]
                for turn in range(flags.samples)
            ]
        figures = (*measures(panel, runs, ""), *measures(panel, runs, WHOLE_LEVEL)[:4])
        print(f"{path.stem:16}", *(f"{value:6.2f}" for value in figures), flush=True)
