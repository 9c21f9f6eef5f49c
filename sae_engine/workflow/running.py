"""Run a study: the one entry for the window, the command line and programs."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sae_engine.core.read_back import paragraphs
from sae_engine.core.report import Report, Section
from sae_engine.core.study import Job, Study
from sae_engine.export.field_sheet import with_hidden_study
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.carried_frame import carried_frame
from sae_engine.jobs.compare.comparison import Comparison, compare, same_samples, under_one_design
from sae_engine.jobs.compare.sample_size import find_sizes
from sae_engine.jobs.draw import draw
from sae_engine.jobs.estimate import estimate
from sae_engine.jobs.preparation import Preparation
from sae_engine.reporting.bulletin.plan import plan_of
from sae_engine.reporting.compare.joint import compare_report
from sae_engine.reporting.compare.report import target_parts
from sae_engine.reporting.draw import draw_report, hidden_contents
from sae_engine.reporting.estimate.report import estimate_report
from sae_engine.reporting.read_back import read_back
from sae_engine.storage.project import Outcome, Project
from sae_engine.support import Watch, current_locale, part_of, tr, unwatched


def run_study(
    study: Study,
    inputs: Inputs,
    watch: Watch = unwatched,
    previous: Outcome | None = None,
    threads: int | None = None,
    prepared: Preparation | None = None,
) -> Outcome:
    """Do the study's job. A `previous` outcome and a check's preparation save work, if they fit."""
    if prepared is None or prepared.study != study or prepared.given is not inputs:
        prepared = Preparation(study, inputs)
    watch(0, tr("Reading the data"))
    if faults := prepared.faults():
        raise faults[0]
    # An undefined value is NaN, by design; it is counted and reported, not warned of.
    with np.errstate(all="ignore"):
        earlier = previous.working if previous and previous.inputs is inputs else None
        report, working = _JOBS[study.job](_Run(prepared, watch, earlier, threads))
    return Outcome(study, inputs, replace(report, language=current_locale().language), working)


def _with_read_back(report: Report, prepared: Preparation) -> Report:
    """The settings open on what the data mean; for publication, with no unit's value."""
    said = read_back(prepared)

    def opened(sections: tuple[Section, ...], private: bool) -> tuple[Section, ...]:
        last = (replace(each, paragraphs=paragraphs(said, private)) for each in sections[-1:])
        return (*sections[:-1], *last)

    sections, public = opened(report.sections, True), opened(report.public, False)
    return replace(report, sections=sections, public=public, read_back=sections[-1].paragraphs)


class _Run(NamedTuple):
    prepared: Preparation
    watch: Watch
    earlier: object
    """The `Outcome.working` of a previous run on the same data."""
    threads: int | None


def _estimate(run: _Run) -> tuple[Report, None]:
    report = estimate_report(*estimate(run.prepared, run.watch), run.prepared.inputs)
    for target in run.prepared.targets:
        run.prepared.sample(target).block.release()
    return _with_read_back(report, run.prepared), None


def _draw(run: _Run) -> tuple[Report, None]:
    selection, inputs = draw(run.prepared), run.prepared.inputs
    carried = carried_frame(selection, inputs.table)
    report, project = (
        draw_report(selection, inputs, carried),
        Project(carried.study, Inputs(carried.table)),
    )
    return with_hidden_study(
        _with_read_back(report, run.prepared), project, hidden_contents(carried)
    ), None


def _compare(run: _Run) -> tuple[Report, list[Comparison]]:
    prepared, watch, earlier, threads = run
    study = prepared.settled
    olds = earlier if isinstance(earlier, list) else []
    kept = {old.target.name: old.simulated for old in olds if same_samples(old.study, study)}
    simulating = 0.2 if study.reading.find_size else 0.97
    turns = prepared.in_turn(part_of(watch, 0, simulating))
    found = under_one_design(
        [
            compare(prepared, stage, threads, target, kept.get(target.name))
            for target, stage in turns
        ]
    )
    comparisons, parts = {one.target.name: one for one in found}, {}
    for target, stage in prepared.in_turn(part_of(watch, simulating, 0.97)):
        one, searches = comparisons[target.name], []
        if study.reading.find_size:
            searches = find_sizes(one, stage, threads)
        stage(1, tr("Writing the report"))
        parts[target.name] = target_parts(one, prepared.inputs, searches)
    report = compare_report(comparisons, parts)
    assert report.handover is not None
    specs = {name: each.handover.estimator for name, each in parts.items()}
    plan = plan_of(comparisons, specs, report.handover, part_of(watch, 0.97, 1), threads)
    return _with_read_back(replace(report, plan=plan), prepared), found


_JOBS: dict[Job, Callable[[_Run], tuple[Report, object]]] = {
    "compare": _compare,
    "draw": _draw,
    "estimate": _estimate,
}
