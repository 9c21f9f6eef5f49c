"""Time the engine beside R, and print the tables of docs/performance.md.

    python -m tools.benchmark [r | designs | models | auto | grid | country]...

The parts `r` and `models` need Debian's r-base-core and r-cran-lme4. Whatever is compared is run in
turn, nine times over, so that a busy moment falls on all alike; each time shown is the median.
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

from sae_engine.core.study import Columns, DesignChoice, Study
from sae_engine.designs.registry import build_design
from sae_engine.estimators import ESTIMATORS
from sae_engine.export.workbook import write_workbook
from sae_engine.frames.inputs import Inputs
from sae_engine.importing import table_from_columns
from sae_engine.jobs.compare.simulation import simulate
from sae_engine.jobs.planning import plans_for
from sae_engine.jobs.preparation import Preparation
from sae_engine.support.arrays import Floats
from sae_engine.workflow.carrying import for_the_window
from sae_engine.workflow.examples import data_file
from sae_engine.workflow.opening import open_file
from sae_engine.workflow.running import run_study
from tools.benchmark import WORDS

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


Timer = Callable[[], float]


def in_turn(*timers: Timer, turns: int = 9) -> Floats:
    """Turns × timers."""
    return np.array([[timer() for timer in timers] for _ in range(turns)])


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def engine(
    study: Study,
    data: pd.DataFrame,
    size: int,
    replicates: int,
    threads: int | None = None,
    guarded: bool = True,
) -> Timer:
    """Times one replicate, in microseconds: drawing, estimating and adding up the errors.

    Unless `guarded`, an estimator is not charged for the automatic one that guards its intervals.
    """
    population = Preparation(study, inputs_of(data)).population()
    design = build_design(study.designs[0], population, size)
    limit = study.release if study.coverage else None
    with np.errstate(all="ignore"):
        plans = plans_for(study, study.estimators, population.known.names)
        plans = [plan.settled(design) for plan in plans]
    if not guarded:
        specs = [
            replace(p.spec, estimator=replace(p.spec.estimator, pools_errors=False)) for p in plans
        ]
        plans = [replace(plan, spec=spec) for plan, spec in zip(plans, specs, strict=True)]
    work = partial(simulate, design, plans, replicates, 1, limit, threads=threads)
    return lambda: 1e6 * seconds(work) / replicates


def in_r(data: pd.DataFrame, script: list[str], *arguments: object) -> Timer:
    """Gives the microseconds that an R script reports for these data."""

    def timer() -> float:
        with tempfile.TemporaryDirectory() as folder:
            data.to_csv(path := Path(folder, "frame.csv"), index=False)
            command = ["Rscript", *script, str(path), *map(str, arguments)]
            return float(subprocess.check_output(command))

    return timer


def against_r() -> None:
    print("| Case | R, µs | One thread, µs | All threads, µs | Times as fast as R (range) |")
    print("|---" * 5 + "|")
    for name, (units, domains, size, replicates, r_replicates) in CASES.items():
        data, script = frame(units, domains), str(Path(__file__).with_name("baseline.R"))
        times = in_turn(
            in_r(data, [script], "y", "x", "domain", size, r_replicates),
            *(engine(STUDY, data, size, replicates, threads) for threads in (1, None)),
        )
        (peer, one, every), ratios = np.median(times, axis=0), times[:, 0] / times[:, 2]
        spread = f"{np.median(ratios):.0f} ({ratios.min():.0f} to {ratios.max():.0f})"
        print(f"| {name} | {peer:,.0f} | {one:.2f} | {every:.2f} | {spread} |")


def designs() -> None:
    print(f"| Design | {' | '.join(CASES)} |")
    print("|---" * 4 + "|")
    ratios: dict[str, list[str]] = {}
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
        studies = (replace(STUDY, designs=(choice,)) for choice in choices.values())
        times = in_turn(*(engine(study, data, size, replicates // 2) for study in studies))
        for name, ratio in zip(choices, np.median(times / times[:, :1], axis=0), strict=True):
            ratios.setdefault(name, []).append(f"{ratio:.1f}")
    for name, own in list(ratios.items())[1:]:
        print(f"| {name} | {' | '.join(own)} |")


def models() -> None:
    quick = tuple(
        n
        for n, one in ESTIMATORS.items()
        if not (one.needs_kinds or one.needs_neighbours or one.needs_seasons)
    )
    everything = replace(STUDY, estimators=quick, coverage=True)
    cost = np.median(in_turn(engine(everything, frame(45_000, 1_500), 9_000, 116))) / 1000
    print(f"State, {len(quick)} estimators with coverage: {cost:.1f} ms a replicate")
    data, columns = frame(284, 8), Columns("y", ("x",), "domain")
    model = engine(Study(columns=columns, estimators=("eblup-unit",)), data, 57, 32_768)
    ours, peer = 1e6 / np.median(in_turn(model, in_r(data, ["-e", " ".join(LME4.split())])), axis=0)
    print(f"eblup-unit: {ours:,.0f} fits a second; lme4: {peer:,.0f}; ratio {ours / peer:,.0f}")


def automatic() -> None:
    """The cost of `auto`, and of the comparison that the window makes unasked."""
    for name, (units, domains, size, replicates, _) in CASES.items():
        data, study = (
            frame(units, domains),
            Study(columns=Columns("y", ("x",), "domain"), coverage=True),
        )
        own, unit = (
            engine(replace(study, estimators=(spec,)), data, size, replicates // 20, guarded=False)
            for spec in ("auto", "eblup-unit")
        )
        times = in_turn(own, unit)
        print(f"{name}: auto costs {np.median(times[:, 0] / times[:, 1]):.1f} of eblup-unit")
    project = open_file(Path(__file__).parents[2] / "tests/season/villages.xlsx")
    study = for_the_window(project.study, project.inputs)
    print(f"The window's comparison of 573 villages: {whole_run(study, project.inputs):.2f} s")


def whole_run(study: Study, inputs: Inputs) -> float:
    """Seconds from a table to a report: the median of three."""
    return float(np.median(in_turn(lambda: seconds(lambda: run_study(study, inputs)), turns=3)))


def grid() -> None:
    theory = replace(STUDY, sizes=("17%",), replicates=0, estimators=(*EIGHT, "horvitz-thompson"))
    for name in ("systematic", "adaptive"):
        for side in (316, 1000):
            data = frame(side * side, 100)
            choice = DesignChoice(name, stratum="", condition=float(data.y.median()))
            taken = whole_run(replace(theory, designs=(choice,)), inputs_of(data))
            print(f"{name} theory, {side:,} × {side:,}: {taken:.2f} s")


def country() -> None:
    """Each run is a process of its own, so that its peak memory is its own."""
    for scale, replicates in ((1, 1000), (10, 1000), (10, 4000)):
        code = f"from {__name__} import one_country; one_country({scale}, {replicates})"
        subprocess.run([sys.executable, "-c", code], check=True)


def one_country(scale: int, replicates: int) -> None:
    study, units = replace(STUDY, replicates=replicates), 65_000 * scale
    inputs = inputs_of(frame(units, units // 100))
    taken, report = whole_run(study, inputs), run_study(study, inputs).report
    with tempfile.TemporaryDirectory() as folder:
        export = seconds(lambda: write_workbook(report, Path(folder, "report.xlsx")))
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    print(f"{units:,} units, {replicates:,} replicates: {taken:.2f} s")
    print(f"  export {export:.1f} s, peak memory {peak:.0f} MB")


def main() -> str | None:
    parts = {
        "r": against_r,
        "designs": designs,
        "models": models,
        "auto": automatic,
        "grid": grid,
        "country": country,
    }
    if not parts.keys() >= set(sys.argv[1:]):
        return f"Name one of: {', '.join(WORDS)}; or parts of simulation: {', '.join(parts)}."
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, "
        f"numpy {np.__version__}"
    )
    for name in sys.argv[1:] or parts:
        print(flush=True)
        parts[name]()
    return None
