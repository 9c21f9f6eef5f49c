"""Run a study: the one entry for the window, the command line and programs."""

import numpy as np

from sae_engine.core.report import Report
from sae_engine.core.study import Study
from sae_engine.export.field_sheet import with_hidden_study
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.carried_frame import carried_frame
from sae_engine.jobs.compare.comparison import Comparison, compare
from sae_engine.jobs.compare.sample_size import find_sizes
from sae_engine.jobs.draw import draw
from sae_engine.jobs.estimate import estimate
from sae_engine.jobs.preparation import Preparation
from sae_engine.reporting.compare.report import compare_report
from sae_engine.reporting.draw import draw_report, hidden_contents
from sae_engine.reporting.estimate.report import estimate_report
from sae_engine.storage.project import Outcome, Project
from sae_engine.support.progress import Watch, part_of, unwatched


def run_study(
    study: Study,
    inputs: Inputs,
    watch: Watch = unwatched,
    previous: Outcome | None = None,
    threads: int | None = None,
    prepared: Preparation | None = None,
) -> Outcome:
    """Do the study's job. A `previous` outcome and a check's preparation save work, if they fit."""
    if prepared is None or prepared.study != study or prepared.inputs is not inputs:
        prepared = Preparation(study, inputs)
    watch(0, "Reading the data")
    if faults := prepared.faults():
        raise faults[0]
    # An undefined value is NaN, by design; it is counted and reported, not warned of.
    with np.errstate(all="ignore"):
        if study.job == "draw":
            return Outcome(study, inputs, _field_sheet(prepared))
        if study.job == "estimate":
            return Outcome(study, inputs, estimate_report(estimate(prepared, watch), prepared))
        return _compare(prepared, watch, previous, threads)


def _field_sheet(prepared: Preparation) -> Report:
    selection = draw(prepared)
    carried = carried_frame(selection, prepared.inputs.table)
    report, project = (
        draw_report(selection, prepared.inputs, carried),
        Project(carried.study, Inputs(carried.table)),
    )
    return with_hidden_study(report, project, hidden_contents(carried))


def _compare(
    prepared: Preparation, watch: Watch, previous: Outcome | None, threads: int | None
) -> Outcome:
    study, inputs = prepared.study, prepared.inputs
    comparison, searches = None, []
    if previous and previous.inputs is inputs and isinstance(previous.working, Comparison):
        comparison = previous.working.read_as(study)
    simulating = 0.0 if comparison else 0.2 if study.reading.find_size else 0.97
    comparison = comparison or compare(prepared, part_of(watch, 0, simulating), threads)
    if study.reading.find_size:
        stage = part_of(watch, simulating, 0.97)
        searches = find_sizes(study, comparison.population, comparison.ranking, stage, threads)
    watch(0.97, "Writing the report")
    return Outcome(study, inputs, compare_report(comparison, inputs, searches), comparison)
