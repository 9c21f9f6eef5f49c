"""Run a study: the one entry for the window, the command line and programs."""

import numpy as np

from sae_engine.jobs.compare import Comparison, compare
from sae_engine.jobs.draw import draw
from sae_engine.jobs.estimate import estimate
from sae_engine.jobs.sample_size import find_sizes
from sae_engine.jobs.settings import check_settings
from sae_engine.progress import Watch, part_of, unwatched
from sae_engine.project import Inputs, Outcome
from sae_engine.reporting.compare.report import compare_report
from sae_engine.reporting.draw import draw_report
from sae_engine.reporting.estimate.report import estimate_report
from sae_engine.study import Study


def run_study(
    study: Study,
    inputs: Inputs,
    watch: Watch = unwatched,
    previous: Outcome | None = None,
    threads: int | None = None,
) -> Outcome:
    """Do the study's job. If only the reading has changed, `previous` saves simulating."""
    check_settings(study)
    # An undefined value is NaN, by design; it is counted and reported, not warned of.
    with np.errstate(all="ignore"):
        if study.job == "draw":
            return Outcome(study, inputs, draw_report(draw(study, inputs, watch), inputs))
        if study.job == "estimate":
            return Outcome(study, inputs, estimate_report(estimate(study, inputs, watch), inputs))
        comparison, searches = None, []
        if previous and previous.inputs is inputs and isinstance(previous.working, Comparison):
            comparison = previous.working.read_as(study)
        simulating = 0.0 if comparison else 0.2 if study.reading.find_size else 0.97
        comparison = comparison or compare(study, inputs, part_of(watch, 0, simulating), threads)
        if study.reading.find_size:
            stage = part_of(watch, simulating, 0.97)
            searches = find_sizes(study, comparison.population, comparison.ranking, stage, threads)
        watch(0.97, "Writing the report")
        return Outcome(study, inputs, compare_report(comparison, inputs, searches), comparison)
