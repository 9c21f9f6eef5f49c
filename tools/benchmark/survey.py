"""Time a clustered survey beside R's survey package: `python -m tools.benchmark survey`.

It needs Debian's r-cran-survey. Both start from a table in memory, and end with each domain's mean
and its error.
"""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from sae_engine.core.study import Columns, DesignChoice, Study, Variables
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.preparation import Preparation
from sae_engine.support.progress import unwatched
from sae_engine.workflow.running import run_study
from tools.benchmark.simulation import in_turn, seconds

VARIABLES = 20


def survey(scale: int, variables: int = 1) -> pd.DataFrame:
    """100,000 rows in 5,000 clusters, 600 domains and 50 strata, all times `scale`."""
    rng, cluster = np.random.default_rng(1), np.repeat(np.arange(5000 * scale), 20)
    data = {
        "cluster": cluster,
        "stratum": cluster // 100,
        "domain": rng.integers(600 * scale, size=5000 * scale)[cluster],
        "weight": rng.uniform(20, 200, len(cluster)),
    }
    for place in range(variables):
        data[f"y{place}"] = (
            50 + rng.normal(size=5000 * scale)[cluster] + rng.normal(size=len(cluster))
        )
    return pd.DataFrame(data)


def study_of(variables: int) -> Study:
    return Study(
        "estimate",
        "survey",
        Columns("y0", domain="domain", weight="weight"),
        designs=(DesignChoice("stratified", "stratum", cluster="cluster"),),
        estimators=(DIRECT_MEAN.id,),
        variables=Variables(tuple(f"y{place}" for place in range(1, variables))),
    )


def means(inputs: Inputs, variables: int = 1) -> None:
    with np.errstate(all="ignore"):
        prepared = Preparation(study_of(variables), inputs)
        for target in prepared.targets:
            block = prepared.sample(target).block
            DIRECT_MEAN.estimate(block, {}).errors.mse.sum()
            block.release()


def in_r(data: pd.DataFrame) -> float:
    with tempfile.TemporaryDirectory() as folder:
        data.to_csv(file := Path(folder) / "survey.csv", index=False)
        command = ["Rscript", str(Path(__file__).with_name("survey.R")), str(file)]
        return float(subprocess.run(command, capture_output=True, check=True).stdout)


def main() -> None:
    one, ten, many = (
        Inputs(table_from_columns("survey", {str(name): data[name].to_numpy() for name in data}))
        for data in (survey(1), survey(10), survey(1, VARIABLES))
    )
    works = (
        partial(means, one),
        partial(means, ten),
        partial(means, many, VARIABLES),
        partial(run_study, study_of(1), one, unwatched),
    )
    base, larger, several, report = np.median(
        in_turn(*(partial(seconds, w) for w in works)), axis=0
    )
    peer = np.median([in_r(survey(1)) for _ in range(3)])
    print(f"R's svyby: {peer:.2f} s")
    print(f"The engine: {1000 * base:.1f} ms, {peer / base:.0f} times as fast")
    print(f"With the queries, the flags and the report: {1000 * report:.0f} ms")
    print(f"Ten times the rows, clusters and domains: {larger / base:.1f} times the time")
    print(f"{VARIABLES} variables: {several / base:.1f} times the time")
