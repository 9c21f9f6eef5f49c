"""Run a study: the one entry for the window, the command line and programs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sae_engine.core.report import Report
from sae_engine.core.study import Study
from sae_engine.export.field_sheet import with_hidden_study
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.carried_frame import carried_frame
from sae_engine.jobs.compare.comparison import Comparison, compare, under_one_design
from sae_engine.jobs.compare.sample_size import find_sizes
from sae_engine.jobs.draw import draw
from sae_engine.jobs.estimate import estimate
from sae_engine.jobs.preparation import Preparation
from sae_engine.reporting.bulletin.plan import plan_of
from sae_engine.reporting.compare.joint import joint_report
from sae_engine.reporting.compare.report import compare_report
from sae_engine.reporting.draw import draw_report, hidden_contents
from sae_engine.reporting.estimate.report import estimate_report
from sae_engine.reporting.several import merged
from sae_engine.storage.project import Outcome, Project
from sae_engine.support.language import tr, voice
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
    watch(0, tr("Reading the data"))
    if faults := prepared.faults():
        raise faults[0]
    # An undefined value is NaN, by design; it is counted and reported, not warned of.
    with np.errstate(all="ignore"):
        if study.job == "draw":
            outcome = Outcome(study, inputs, _field_sheet(prepared))
        elif study.job == "estimate":
            outcome = Outcome(study, inputs, _estimates(prepared, watch))
        else:
            outcome = _compare(prepared, watch, previous, threads)
    return replace(outcome, report=replace(outcome.report, language=voice().language))


def _in_turn(prepared: Preparation, watch: Watch) -> Iterator[tuple[Preparation, Watch]]:
    count = len(prepared.each)
    for place, each in enumerate(prepared.each):
        yield each, part_of(watch, place / count, (place + 1) / count)


def _estimates(prepared: Preparation, watch: Watch) -> Report:
    reports = {}
    for each, stage in _in_turn(prepared, watch):
        estimation = estimate(each, stage)
        reports[each.subject] = estimate_report(estimation, each, len(prepared.each) > 1)
        each.fieldwork().block.release()
    title = prepared.study.heading.title or tr("Estimates of {name}", name=prepared.subjects)
    return merged(reports, title)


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
    earlier = previous.working if previous and previous.inputs is inputs else None
    kept: list[Comparison | None] = [None] * len(prepared.each)
    if isinstance(earlier, list) and len(earlier) == len(kept):
        kept = [old.read_as(each.own) for old, each in zip(earlier, prepared.each, strict=True)]
    simulating = 0.0 if all(kept) else 0.2 if study.reading.find_size else 0.97
    turns = zip(kept, _in_turn(prepared, part_of(watch, 0, simulating)), strict=True)
    found = under_one_design([old or compare(*turn, threads) for old, turn in turns])
    comparisons, reports = {}, {}
    for one, (each, stage) in zip(
        found, _in_turn(prepared, part_of(watch, simulating, 0.97)), strict=True
    ):
        searches = []
        if study.reading.find_size:
            searches = find_sizes(one.study, one.population, one.ranking, stage, threads)
        stage(1, tr("Writing the report"))
        comparisons[each.subject], reports[each.subject] = (
            one,
            compare_report(one, inputs, searches),
        )
    report = joint_report(comparisons, reports)
    if report.handover:
        specs = {name: each.handover.estimator for name, each in reports.items() if each.handover}
        plan = plan_of(
            comparisons, specs, report.handover, inputs, part_of(watch, 0.97, 1), threads
        )
        report = replace(report, plan=plan)
    return Outcome(study, inputs, report, found)
