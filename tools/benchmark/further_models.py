"""Time the further models.

Run `python -m tools.benchmark further_models`. It needs Debian's r-cran-lme4.

An "inverse" is numpy's time to invert a dense 1,000 × 1,000 matrix. Each model goes from a table
whose columns are parsed to its estimates and MSEs. Memory is the peak of a process of its own.
"""

import multiprocessing
import resource
import subprocess
import tempfile
import time
import timeit
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.spatial import Delaunay

from sae_engine.core.study import Columns, Neighbours, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.preparation import Preparation
from sae_engine.support.arrays import Floats
from sae_engine.workflow.running import run_study
from tools.benchmark.simulation import in_turn, seconds

Work = Callable[[], object]
GLMER = """d <- read.csv(commandArgs(TRUE)[1]); suppressMessages(library(lme4))
cat(system.time(glmer(y ~ x0 + (1 | domain), d, binomial))[["elapsed"]])"""


def fitting(
    study: Study, data: dict[str, Floats], spec: str, checkpoint: Callable[[], None] = lambda: None
) -> Work:
    inputs = Inputs(table_from_columns("data", data))
    x = tuple(name for name in data if name.startswith("x"))
    study = replace(study, columns=replace(study.columns, x=x), estimators=(spec,))

    def work() -> None:
        with np.errstate(all="ignore"):
            prepared = Preparation(study, inputs)
            block = prepared.sample().block
            block.checkpoint = checkpoint
            found = prepared.plans()[0].estimate(block)
            assert np.isfinite(found.errors.mse).all()
            assert not any("is used" in text for text in found.remarks())
            block.release()

    return work


def areas(count: int, spec: str, checkpoint: Callable[[], None] = lambda: None) -> Work:
    """Points on a square, each the neighbour of those round it."""
    rng = np.random.default_rng(1)
    points, x, noise = (
        rng.random((count, 2)),
        rng.normal(size=(5, count)),
        rng.uniform(0.5, 2, count),
    )
    y = (
        20
        + x.sum(axis=0)
        + np.sin(12 * points).sum(axis=1) / 2
        + rng.normal(size=count) * np.sqrt(1 + noise)
    )
    data = {"domain": np.arange(count, dtype=float), "y": y, "v": noise} | {
        f"x{k}": x[k] for k in range(5)
    }
    study = Study("estimate", "areas", Columns("y", domain="domain", variance="v"))
    if spec == "eblup-spatial":
        starts, others = Delaunay(points).vertex_neighbor_vertices
        links = tuple(
            tuple(own[np.hypot(*(points[own] - points[a]).T) < 3 / count**0.5].tolist())
            for a, own in enumerate(np.split(others, starts[1:-1]))
        )
        study = replace(
            study,
            adjacency=Neighbours("map", ("id",), tuple((str(a),) for a in range(count)), links),
        )
    return fitting(study, data, spec, checkpoint)


def yes_or_no(sampled: int = 100_000) -> dict[str, Floats]:
    """The sample, and a frame twice as large."""
    rng = np.random.default_rng(1)
    domain, x = rng.integers(600, size=2 * sampled), rng.normal(size=2 * sampled)
    y = x + rng.normal(size=600)[domain] / 2 + rng.logistic(size=len(x)) > 0
    return {
        "domain": domain.astype(float),
        "y": np.where(np.arange(len(x)) < sampled, y, np.nan),
        "x0": x,
    }


def units(data: dict[str, Floats], spec: str) -> Work:
    return fitting(Study("estimate", columns=Columns("y", domain="domain")), data, spec)


def incomes() -> Work:
    """17,000 of 700,000 units in 52 domains, with eight 0/1 auxiliaries and a continuous one."""
    rng, count = np.random.default_rng(1), 700_000
    domain, x = (
        rng.integers(52, size=count),
        np.vstack([rng.integers(2, size=(8, count)), rng.normal(size=count).round(4)]),
    )
    y = np.exp(
        9 + x.sum(axis=0) / 10 + rng.normal(size=52)[domain] / 10 + rng.normal(size=count) / 2
    )
    data = {"domain": domain.astype(float), "y": np.where(np.arange(count) < 17_000, y, np.nan)}
    return units(
        data | {f"x{k}": own for k, own in enumerate(x)}, "ebp:indicator=poverty-gap,line=8000"
    )


def alone(make: Callable[[], Work]) -> tuple[float, float]:
    """Seconds and megabytes."""
    return seconds(make()), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def longest_silence(count: int = 6500) -> float:
    """The most seconds that a large spatial fit goes without a chance to cancel it."""
    times: list[float] = []
    areas(count, "eblup-spatial", lambda: times.append(time.perf_counter()))()
    return float(np.diff(times).max())


def glmer() -> float:
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(yes_or_no()).dropna().to_csv(file := Path(folder) / "data.csv")
        return float(
            subprocess.run(
                ["Rscript", "-e", GLMER.replace("\n", ";"), str(file)],
                capture_output=True,
                check=True,
            ).stdout
        )


def seasons(count: int = 1000, length: int = 10) -> tuple[float, float]:
    """Processor seconds for `eblup-time`: its fit and MSEs, and a whole run with its report."""
    rng, shape = np.random.default_rng(1), (length, count)
    x, noise = rng.normal(size=(5, *shape)), rng.uniform(0.5, 2, shape)
    fading = lfilter([1], [1, -0.6], rng.normal(size=shape), axis=0)
    y = 20 + x.sum(axis=0) + rng.normal(size=count) + fading + rng.normal(0, np.sqrt(noise))
    season, domain = np.indices(shape, float)
    columns = {"domain": domain, "season": season, "y": y, "v": noise}
    columns |= {f"x{k}": x[k] for k in range(5)}
    data = {name: values.ravel() for name, values in columns.items()}
    roles = Columns("y", (*data,)[4:], "domain", variance="v", season="season")
    study = Study("estimate", "areas", roles, estimators=("eblup-time",))
    whole = partial(run_study, study, Inputs(table_from_columns("data", data)))
    fit, run = (
        float(np.median(timeit.repeat(work, timer=time.process_time, number=1, repeat=3)))
        for work in (fitting(study, data, "eblup-time"), whole)
    )
    return fit, run


def main() -> None:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        large = pool.apply(alone, [partial(areas, 6500, "eblup-spatial")])
        memory = pool.apply(alone, [incomes])[1]
    invert = partial(np.linalg.inv, np.random.default_rng(1).normal(size=(1000, 1000)))
    works = (
        invert,
        areas(1000, "eblup-area"),
        areas(1000, "eblup-spatial"),
        units(yes_or_no(), "eblup-logit"),
        incomes(),
    )
    inverse, plain, spatial, logit, poverty = np.median(
        in_turn(*(partial(seconds, work) for work in works)), axis=0
    )
    print(f"An inverse: {1000 * inverse:.0f} ms")
    print(f"Fay-Herriot, 1,000 areas: {plain / inverse:.3f} inverses")
    print(f"Spatial, 1,000 areas: {spatial / inverse:.1f} inverses")
    print(f"Spatial, 6,500 areas: {large[0]:.0f} s, {large[1]:.0f} MB")
    print(f"Its longest wait for Cancel: {longest_silence():.2f} s")
    print("Rao-Yu, 1,000 areas × 10 seasons: {:.2f} s, or {:.2f} s in all".format(*seasons()))
    print(f"Logistic: {logit:.2f} s, {glmer() / logit:.0f} times as fast as glmer")
    print(f"Poverty gap: {poverty / inverse:.0f} inverses, {memory:.0f} MB")
