"""Time the engine beside R, and print the tables of docs/performance.md.

    python -m tools.benchmark [r | designs | models | grid | country]...

The parts `r` and `models` need Debian's r-base-core and r-cran-lme4. Each time is the best of five.
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from sae_engine.designs import build_design
from sae_engine.estimators import ESTIMATORS
from sae_engine.estimators.plan import plans_for
from sae_engine.examples import data_file
from sae_engine.frames.reading import read_population
from sae_engine.importing import table_from_columns
from sae_engine.jobs.simulation import simulate
from sae_engine.project import Inputs
from sae_engine.reporting.workbook import write_workbook
from sae_engine.running import run_study
from sae_engine.study import Columns, DesignChoice, Study

FORMS = ("mean", "ratio", "exponential", "log:beta=-0.9")
EIGHT = tuple(f"{family}-{form}" for family in ("direct", "synthetic") for form in FORMS)
STUDY = Study(
    columns=Columns("y", ("x", "x2"), "domain", row="row", column="column"), estimators=EIGHT
)
CASES = {  # Units, domains, n, and replicates here and in R.
    "District": (284, 8, 57, 400_000, 10_000),
    "Paper": (6_000, 6, 216, 120_000, 10_000),
    "State": (45_000, 1_500, 9_000, 2_400, 300),
}
LME4 = """
suppressMessages(library(lme4)); frame <- read.csv(commandArgs(TRUE)[1]); fits <- 100;
cat(system.time(for (r in 1:fits) suppressMessages(
  lmer(y ~ x + (1 | domain), frame[sample.int(284, 57), ])))[["elapsed"]] / fits * 1e6)
"""


def frame(units: int, domains: int) -> pd.DataFrame:
    """MU284 at its own size; otherwise skewed values in domains of unequal size."""
    if units == 284:
        real = pd.read_csv(data_file("mu284.csv"))
        y, x, other, domain = (real[name].to_numpy() for name in ("REV84", "P75", "S82", "REG"))
    else:
        rng = np.random.default_rng(1)
        domain = np.sort(rng.choice(domains, units, p=rng.dirichlet(np.full(domains, 30.0))))
        x, other = rng.gamma(3, 100, (2, units))
        y = x * rng.lognormal(0, 0.1, domains)[domain] * rng.lognormal(0, 0.2, units)
    row, column = np.divmod(np.arange(units), round(units**0.5))
    return pd.DataFrame(
        {"y": y, "x": x, "x2": other, "domain": domain, "row": row, "column": column}
    )


def inputs_of(data: pd.DataFrame) -> Inputs:
    return Inputs(table_from_columns("benchmark", {str(k): v.to_numpy() for k, v in data.items()}))


def best(work: Callable[[], object], turns: int = 5) -> float:
    """The shortest of a few runs, in seconds."""
    times = []
    for _ in range(turns):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def microseconds(
    study: Study, data: pd.DataFrame, size: int, replicates: int, threads: int | None = None
) -> float:
    """The cost of one replicate: drawing, estimating and adding up the errors."""
    population = read_population(study, inputs_of(data))
    design = build_design(study.designs[0], population, size)
    limit = study.release.publish_limit if study.coverage else None
    with np.errstate(all="ignore"):
        plans = [
            plan.settled(design)
            for plan in plans_for(study, study.estimators, population.known.names)
        ]
    return (
        1e6
        * best(lambda: simulate(design, plans, replicates, 1, limit, threads=threads))
        / replicates
    )


def in_r(data: pd.DataFrame, script: list[str], *arguments: object) -> float:
    """The microseconds that an R script reports for these data."""
    with tempfile.TemporaryDirectory() as folder:
        data.to_csv(path := Path(folder, "frame.csv"), index=False)
        command = ["Rscript", *script, str(path), *map(str, arguments)]
        return min(float(subprocess.check_output(command)) for _ in range(5))


def against_r() -> None:
    print(
        "| Case | R loop, µs | One thread, µs | All threads, µs | Times as fast as R "
        "|\n|---|---|---|---|---|"
    )
    for name, (units, domains, size, replicates, r_replicates) in CASES.items():
        data, script = frame(units, domains), str(Path(__file__).with_name("baseline.R"))
        peer = in_r(data, [script], "y", "x", "domain", size, r_replicates)
        one, every = (microseconds(STUDY, data, size, replicates, threads) for threads in (1, None))
        print(
            f"| {name} | {peer:,.1f} | {one:.2f} | {every:.2f} | {peer / every:.0f} "
            f"({peer / one:.0f} on one thread) |"
        )


def designs() -> None:
    print("| Design | " + " | ".join(CASES) + " |" + "\n" + "|---" * 4 + "|")
    costs: dict[str, list[float]] = {}
    for units, domains, size, replicates, _ in CASES.values():
        data = frame(units, domains)
        choices = {
            "srswor": DesignChoice(),
            "stratified": DesignChoice("stratified"),
            "systematic": DesignChoice("systematic"),
            "systematic, no strata": DesignChoice("systematic", stratum=""),
            "lahiri-midzuno": DesignChoice("lahiri-midzuno"),
            "lahiri-midzuno, by domain": DesignChoice("lahiri-midzuno", stratum="domain"),
            "adaptive, top fifth": DesignChoice("adaptive", condition=float(data.y.quantile(0.8))),
        }
        for name, choice in choices.items():
            cost = microseconds(replace(STUDY, designs=(choice,)), data, size, replicates // 2)
            costs.setdefault(name, []).append(cost)
    for name, own in list(costs.items())[1:]:
        print(
            f"| {name} | "
            + " | ".join(f"{ratio:.1f}" for ratio in np.divide(own, costs["srswor"]))
            + " |"
        )


def models() -> None:
    everything = replace(STUDY, estimators=tuple(ESTIMATORS), coverage=True)
    cost = microseconds(everything, frame(45_000, 1_500), 9_000, 116)
    print(
        f"State, all {len(ESTIMATORS)} estimators with coverage: {cost / 1000:.1f} ms a replicate"
    )
    data, model = (
        frame(284, 8),
        Study(columns=Columns("y", ("x",), "domain"), estimators=("eblup-unit",)),
    )
    ours, peer = microseconds(model, data, 57, 20_000), in_r(data, ["-e", " ".join(LME4.split())])
    print(
        f"eblup-unit: {1e6 / ours:,.0f} fits a second; lme4: {1e6 / peer:,.0f}; "
        f"ratio {peer / ours:,.0f}"
    )


def grid() -> None:
    for name in ("systematic", "adaptive"):
        times = []
        for side in (316, 1000):
            data = frame(side * side, 100)
            choice = DesignChoice(name, stratum="", condition=data.y.median())
            study = replace(
                STUDY,
                designs=(choice,),
                sizes=("17%",),
                replicates=0,
                estimators=(*EIGHT, "horvitz-thompson"),
            )
            times.append(best(partial(run_study, study, inputs_of(data)), 2))
        print(f"{name} theory: {times[0]:.2f} s on 316 × 316, {times[1]:.2f} s on 1,000 × 1,000")


def country() -> None:
    """Each run is a process of its own, so that its peak memory is its own."""
    for scale, replicates in ((1, 1000), (10, 1000), (10, 4000)):
        code = f"from tools.benchmark import one_country; one_country({scale}, {replicates})"
        subprocess.run([sys.executable, "-c", code], check=True)


def one_country(scale: int, replicates: int) -> None:
    study, inputs = (
        replace(STUDY, replicates=replicates),
        inputs_of(frame(65_000 * scale, 650 * scale)),
    )
    seconds, report = best(lambda: run_study(study, inputs), 3), run_study(study, inputs).report
    with tempfile.TemporaryDirectory() as folder:
        export = best(lambda: write_workbook(report, Path(folder, "report.xlsx")), 1)
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    print(
        f"{65_000 * scale:,} units, {replicates:,} replicates: {seconds:.2f} s, "
        f"export {export:.1f} s, peak {peak:.0f} MB"
    )


def main() -> None:
    parts = {"r": against_r, "designs": designs, "models": models, "grid": grid, "country": country}
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, "
        f"numpy {np.__version__}"
    )
    for name in sys.argv[1:] or parts:
        print(flush=True)
        parts[name]()


if __name__ == "__main__":
    main()
