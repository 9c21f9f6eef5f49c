"""Judge the further models on real populations: `python -m tools.accuracy models FOLDER`.

docs/error-bars.md sums up its table. The folder must hold the US lists.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from sae_engine.core.study import Columns, Indicator, Study, Variables
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.boundaries import read_pairs
from sae_engine.importing.reading import read_table
from sae_engine.jobs.compare.comparison import compare
from sae_engine.jobs.preparation import Preparation
from sae_engine.support.arrays import mean_known
from sae_engine.support.progress import unwatched
from tools.accuracy.estimators import print_table
from tools.accuracy.populations import RealPopulation, folder_parser, real_populations

TESTS = Path(__file__).resolve().parents[2] / "tests"
HEADINGS = ("RMSE ÷ `eblup-area`", "Coverage")


def cases(folder: Path) -> list[tuple[str, RealPopulation, tuple[str, ...], float]]:
    """A name, a list, the models to try on it, and the line for a share below it."""
    lists = {case.name: case for case in real_populations(folder)}
    columns = Columns("y", ("meals",), "domain", factors=("school_type",))
    schools = RealPopulation(
        "", read_table(TESTS / "reference" / "logit_frame.csv"), columns, "1000"
    )
    shares, linear = ("eblup-logit", "eblup-unit", "eblup-area:scale=arcsine"), ("eblup-spatial",)
    incomes, farms = lists["us_income"], lists["us_large_farms"]
    return [
        ("Schools, Yes/No", schools, shares, 0),
        ("Metropolitan, Yes/No", lists["us_metro01"], (*shares, *linear), 0),
        ("Incomes", incomes, ("ebp", "eblup-area:scale=log", "eblup-area:select=bic", *linear), 0),
        ("Incomes below 400", incomes, ("ebp", *shares, *linear), 400),
        ("Large farms below 20", farms, ("ebp", *shares), 20),
        ("Unemployed", lists["us_unemployed"], ("eblup-area:scale=log", *linear), 0),
    ]


def main() -> None:
    given, rows = folder_parser(__doc__).parse_args(), {}
    neighbours = read_pairs(TESTS / "populations" / "us_neighbours.csv")
    for name, case, specs, line in cases(given.folder):
        study = Study(
            columns=case.columns,
            sizes=(case.size,),
            estimators=("eblup-area", "auto", *specs),
            replicates=given.samples,
            coverage=True,
            variables=Variables(indicator=Indicator("head-count", line) if line else Indicator()),
        )
        study = replace(study, adjacency=neighbours) if "eblup-spatial" in specs else study
        with np.errstate(all="ignore"):
            found = compare(Preparation(study, Inputs(case.table)), unwatched).measures[0]
        errors, coverage = mean_known(np.sqrt(found.mse)), 100 * mean_known(found.coverage)
        for place, spec in enumerate(study.estimators[1:], 1):
            rows[f"{name} | `{spec}`"] = np.array([errors[place] / errors[0], coverage[place]])
    print_table("List | Model", rows, HEADINGS)
