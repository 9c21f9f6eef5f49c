"""Time a survey with a table of areas and groups: `python -m tools.benchmark groups`.

It starts from tables in memory that no run has read, and ends with the report.
"""

import time

import numpy as np

from sae_engine.core.study import Columns, DesignChoice, Domains, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.settling import fitted_to
from sae_engine.importing.reading import table_from_columns
from sae_engine.support.progress import unwatched
from sae_engine.workflow.running import run_study

AREAS, ROUNDS = 600, 3
COVARIATES = tuple(f"x{place}" for place in range(12))
STUDY = Study(
    "estimate",
    "survey",
    Columns("y", COVARIATES, "area", weight="weight", size="households"),
    Domains(levels=("region",)),
    designs=(DesignChoice("stratified", "region", cluster="cluster"),),
    estimators=("auto", "direct-mean"),
    by=("group",),
)


def tables(rows: int) -> Inputs:
    """Clusters of 20 in 600 areas and 30 regions, with 4 groups, of which one is rare."""
    rng, cluster = np.random.default_rng(1), np.arange(rows) // 20
    names, regions = (
        np.char.mod(form, np.arange(AREAS) // k) for form, k in (("a%d", 1), ("r%d", 20))
    )
    x, area = (
        rng.normal(size=(len(COVARIATES), AREAS)),
        rng.integers(AREAS, size=rows // 20)[cluster],
    )
    group = rng.choice(4, rows, p=[0.5, 0.3, 0.18, 0.02])
    usual = 50 + x[:3].sum(axis=0) + rng.normal(size=AREAS)
    y = usual[area] + 2 * group + rng.normal(size=rows // 20)[cluster] + rng.normal(0, 5, rows)
    sample = {"area": names[area], "region": regions[area], "cluster": cluster, "y": y}
    sample |= {"weight": rng.uniform(20, 200, rows), "group": np.array([*"ABCD"])[group]}
    facts = {"area": names, "region": regions, "households": np.full(AREAS, rows // 5)}
    facts |= dict(zip(COVARIATES, x, strict=True))
    return Inputs(table_from_columns("survey", sample), areas=(table_from_columns("areas", facts),))


def timed(rows: int) -> tuple[float, float]:
    """Seconds on the clock, and of the processor."""
    inputs, wall, processor = tables(rows), time.perf_counter(), time.process_time()
    run_study(fitted_to(STUDY, inputs), inputs, unwatched)
    return time.perf_counter() - wall, time.process_time() - processor


def main() -> None:
    timed(20_000)
    for rows in (100_000, 1_000_000):
        wall, processor = np.median([timed(rows) for _ in range(ROUNDS)], axis=0)
        print(f"{rows:,} rows: {wall:.2f} s, and {processor:.2f} s of the processor")
