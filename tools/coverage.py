"""Measure how often nominal 95% intervals hold the truth. Prints the table of docs/error-bars.md.

python -m tools.coverage [SPEC ...]
"""

import sys
from collections.abc import Iterator

import numpy as np

from sae_engine.core.study import Columns, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing import Table, read_table, table_from_columns
from sae_engine.jobs.compare.comparison import compare
from sae_engine.jobs.preparation import Preparation
from sae_engine.support.arrays import mean_known
from sae_engine.support.progress import unwatched
from sae_engine.workflow.examples import data_file

ESTIMATORS = ("direct-ratio", "synthetic-ratio", "composite", "eblup-unit")


def skewed(seed: int, skew: float, between: float, within: float) -> Table:
    """50 domains of unequal size; x lognormal, and y = x times a domain effect and gamma noise."""
    rng = np.random.default_rng(seed)
    domain = np.repeat(np.arange(50), rng.lognormal(4, 0.7, 50).round().astype(int) + 5)
    x = rng.lognormal(3 + rng.normal(0, 0.3, 50)[domain], skew)
    y = x * rng.lognormal(0, between, 50)[domain] * rng.gamma(within**-2, within**2, len(x))
    return table_from_columns("skewed", {"y": y, "x": x, "domain": domain})


def populations() -> Iterator[tuple[str, Table, Columns, str]]:
    """Each population's name, table, columns and sample size."""
    mu284, made = read_table(data_file("mu284.csv")), Columns("y", ("x",), "domain")
    yield "MU284, REV84 on P75", mu284, Columns("REV84", ("P75",), "REG"), "57"
    yield "MU284, S82 on CS82", mu284, Columns("S82", ("CS82",), "REG"), "57"
    yield "MU284, ME84 on P75 (three outliers)", mu284, Columns("ME84", ("P75",), "REG"), "57"
    yield "Skewed, like domains", skewed(1, 0.7, 0.05, 0.3), made, "10%"
    yield "Skewed, unlike domains", skewed(2, 0.7, 0.25, 0.3), made, "10%"
    yield "Very skewed and noisy", skewed(3, 1.1, 0.15, 0.6), made, "10%"
    yield "Skewed, 5% sample", skewed(4, 0.9, 0.15, 0.4), made, "5%"
    yield "Skewed, 20% sample", skewed(5, 0.9, 0.15, 0.4), made, "20%"


def measured(
    table: Table, columns: Columns, size: str, specs: tuple[str, ...], replicates: int
) -> list[tuple[float, float, float]]:
    """For each SPEC, in %: mean coverage, the median domain's interval length, and mean SRSE."""
    study = Study(
        columns=columns, sizes=(size,), estimators=specs, replicates=replicates, coverage=True
    )
    with np.errstate(all="ignore"):
        found = compare(Preparation(study, Inputs(table)), unwatched).measures[0]
    coverage, srse = 100 * mean_known(found.coverage), mean_known(found.srse)
    return list(zip(coverage, np.nanmedian(found.width, axis=1), srse, strict=True))[: len(specs)]


def main() -> None:
    specs = tuple(sys.argv[1:]) or ESTIMATORS
    print("| Population | " + " | ".join(f"`{spec}`" for spec in specs) + " |")
    print("|---" * (len(specs) + 1) + "|")
    for name, table, columns, size in populations():
        cells = (
            f"{c:.1f} ({w:.0f}, {e:.1f})" for c, w, e in measured(table, columns, size, specs, 4000)
        )
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
