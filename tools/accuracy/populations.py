"""The real populations on which accuracy, coverage and queries are measured."""

import argparse
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sae_engine.core.study import Columns
from sae_engine.importing.reading import read_table
from sae_engine.importing.table import Table
from sae_engine.support import Floats
from sae_engine.workflow.examples import data_file

MU284_CASES = (("REV84", "P75"), ("ME84", "P75"), ("S82", "CS82"))


@dataclass(frozen=True)
class RealPopulation:
    """A complete list, and the sample size at which it is measured."""

    name: str
    table: Table
    columns: Columns
    size: str


def real_populations(folder: Path | None) -> Iterator[RealPopulation]:
    """Each CSV file of a folder with the columns `domain`, `x` and `y`; then three of MU284.

    The sample is a quarter of under 1,000 units, a tenth of under 10,000, and else a twentieth.
    """
    for path in sorted(folder.glob("*.csv")) if folder else ():
        table = read_table(path)
        if all(map(table.has, ("domain", "x", "y"))) and table.cells("y").filled.all():
            size = "25%" if len(table) < 1_000 else "10%" if len(table) < 10_000 else "5%"
            yield RealPopulation(path.stem, table, Columns("y", ("x",), "domain"), size)
    mu284 = read_table(data_file("mu284.csv"))
    for y, x in MU284_CASES:
        yield RealPopulation(f"MU284 {y}", mu284, Columns(y, (x,), "REG"), "20%")


def counted_once(results: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """The results, stacked; and weights by which the variables of MU284 count as one list."""
    weights = [1 / len(MU284_CASES) if name.startswith("MU284") else 1 for name in results]
    return np.array([*results.values()]), np.array(weights)


def folder_parser(description: str | None) -> argparse.ArgumentParser:
    """The arguments that the measuring tools share."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", nargs="?", type=Path, help="of CSV files: domain, x, y")
    parser.add_argument("--samples", type=int, default=1000)
    return parser


def next_season(case: RealPopulation) -> RealPopulation | None:
    """The same list a season later, if it has a `y_next`."""
    if not case.table.has("y_next"):
        return None
    return replace(case, columns=Columns("y_next", ("y",), "domain"))
