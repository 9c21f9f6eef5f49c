"""Estimate: one sample in, and one table of figures out, flagged for release."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from sae_engine.core import reasons
from sae_engine.core.figures import YARDSTICK, FigureTable
from sae_engine.core.findings import Scale
from sae_engine.core.population import Partition
from sae_engine.core.study import WHOLE_LEVEL, Study
from sae_engine.core.target import Target
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.model_check import ModelCheck
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.estimator import Estimates
from sae_engine.frames.field.sample import Sample
from sae_engine.guessing.questions import Question
from sae_engine.jobs.figure_rows import figure_rows, last_season, remarks_on
from sae_engine.jobs.planning import plans_for
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.queries import Query
from sae_engine.jobs.release import Evidence, judge, judge_larger
from sae_engine.support import Flags, Floats, InputError, Watch, part_of, tr


class Fit(NamedTuple):
    """What one estimator made of the domains, beyond their figures."""

    plan: Plan
    estimates: Estimates
    check: ModelCheck | None
    remarks: dict[str, Flags]


@dataclass(frozen=True, eq=False)
class Estimation:
    """How one target was estimated. The first of its `fits` is for publication."""

    study: Study
    target: Target
    sample: Sample
    questions: list[Question]
    queries: list[Query]
    fits: list[Fit]
    levels: dict[str, Partition]
    """Of the domains: themselves under "", then the larger areas, and the whole last."""
    median_errors: tuple[float, float] | None
    """The median CV of the published estimator and of the direct mean, where both have one."""
    median_effect: float

    @property
    def has_totals(self) -> bool:
        return self.sample.has_totals(self.target)

    @property
    def scale(self) -> Scale:
        return self.sample.scale(self.target)


def estimate(prepared: Preparation, watch: Watch) -> tuple[list[Estimation], FigureTable]:
    """Run the estimators of Compare on a block of one sample, for each target."""
    found = [_estimate(prepared, target, stage) for target, stage in prepared.in_turn(watch)]
    return [each for each, _ in found], FigureTable.joined([rows for _, rows in found])


def _estimate(
    prepared: Preparation, target: Target, watch: Watch
) -> tuple[Estimation, FigureTable]:
    study, sample, place = prepared.settled, prepared.sample(target), prepared.targets.index(target)
    questions, queries, block = prepared.questions(target), prepared.queries(target), sample.block
    plans = [*prepared.plans(target), *plans_for(study, [DIRECT_MEAN.id], block.known.names)]
    levels, limits, fits, parts = levels_of(study, sample), study.release, [], []
    evidence = dict(zip(["", *levels], _evidence(sample, questions, queries, levels), strict=True))
    rows = partial(figure_rows, sample=sample, last=last_season(target, block), limits=limits)
    block.seed = study.seed
    for turn, plan in enumerate(plans):
        _watch_fit(block, part_of(watch, turn / len(plans), (turn + 1) / len(plans)), plan.label)
        estimator, estimates = plan.spec.estimator, plan.estimate(block)
        verdict = judge(estimator, estimates, block, evidence[""], limits)
        keys = place, YARDSTICK if plan is plans[-1] else turn, ""
        parts.append(rows(keys, estimator, estimates, verdict, evidence=evidence[""]))
        fits.append(Fit(plan, estimates, verdict.check, remarks_on(estimates, verdict)))
    own, plain = parts[0], parts[-1]
    for key in levels:
        for turn, fit in enumerate(fits[: -1 if study.domains.levels else 1]):
            added = judge_larger(fit.plan, fit.estimates, block, evidence[key], limits, fit.check)
            keys = place, turn, key
            parts.append(rows(keys, fit.plan.spec.estimator, *added, evidence=evidence[key]))
    both, effects = np.isfinite(own.cv + plain.cv), plain.effect[np.isfinite(plain.effect)]
    comparable = (plain.cv[both] > 0).any() and plans[0].spec.text != DIRECT_MEAN.id
    estimation = Estimation(
        study,
        target,
        sample,
        questions,
        queries,
        fits[:-1],
        {"": block.layout.domains.groups, **levels},
        (float(np.median(own.cv[both])), float(np.median(plain.cv[both]))) if comparable else None,
        float(np.median(effects)) if len(effects) else np.nan,
    )
    block.release()
    return estimation, FigureTable.joined(parts)


def _watch_fit(block: Block, watch: Watch, label: str) -> None:
    reached = 0.0

    def progress(share: float) -> None:
        nonlocal reached
        reached = max(reached, share)
        watch(reached, tr("Estimating: {estimator}", estimator=label))

    block.progress, block.checkpoint = progress, partial(progress, 0.0)
    block.checkpoint()


def levels_of(study: Study, sample: Sample) -> dict[str, Partition]:
    """The larger areas that were chosen, or else found, from the smallest; and then the whole."""
    known = sample.block.known
    if not (sample.sizes_known or known.estimated):
        if study.domains.levels:
            message = tr(
                "Larger areas add up the domains, so they need each domain's size. Choose that "
                "column."
            )
            raise InputError("levels-need-sizes", message, "levels")
        return {}
    found = {name: own for name, own in sample.larger_areas.items() if name in study.meanings.areas}
    levels = found if study.domains.levels is None else known.levels
    ordered = sorted(levels.items(), key=lambda level: -len(level[1]))
    return {**dict(ordered), WHOLE_LEVEL: sample.block.layout.whole.groups}


def _evidence(
    sample: Sample, questions: list[Question], queries: list[Query], levels: dict[str, Partition]
) -> Iterator[Evidence]:
    """On the domains, and then on each level."""
    layout, sizes = sample.block.layout, sample.block.known.sizes
    queried = np.isin(np.arange(len(sizes)), [query.domain for query in queries])
    silent = (sample.responded == 0) & (sample.blank > 0)

    def added(level: Level, values: Floats | Flags | bool) -> Floats:
        return level.groups.sum(np.broadcast_to(values, sizes.shape).astype(float))

    def doubts(level: Level, of: str) -> dict[reasons.Reason, Flags]:
        found: dict[reasons.Reason, Flags] = {}
        for each in (each for each in questions if of in each.holds):
            found[each.reason] = found.get(each.reason, False) | (added(level, each.domains) > 0)
        return found

    for level in (layout.domains, *map(layout.level, levels.values())):
        larger = level is not layout.domains
        held = doubts(level, "larger" if larger else "domains")
        if larger:
            held[reasons.PARTLY_REPORTED] = added(level, sizes * silent) > level.sizes / 4
        yield Evidence(
            added(level, sample.responded),
            level.sizes,
            added(level, sample.blank),
            added(level, queried) > 0,
            added(level, sample.partly_observed) > 0,
            level if larger else None,
            held,
            doubts(level, "totals"),
        )
