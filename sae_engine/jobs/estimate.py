"""Estimate: one sample in, and one table of figures out, flagged for release."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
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
from sae_engine.estimators.covariates import beyond_range
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.model_check import ModelCheck
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.estimator import Estimates
from sae_engine.frames.field.sample import Sample
from sae_engine.guessing.questions import Question
from sae_engine.jobs.figure_rows import figure_rows, remarks_on, totals_of
from sae_engine.jobs.group_rows import AreaResult, GroupRows
from sae_engine.jobs.past import Past, past_seasons
from sae_engine.jobs.planning import plans_for
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.queries import Query
from sae_engine.jobs.release import Evidence, judge, judge_larger
from sae_engine.jobs.season_rows import season_rows
from sae_engine.jobs.since import Since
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
    differences: dict[str, list[tuple[str, str]]]
    """For each column of groups: the (higher, lower) pairs that clearly differ over the whole."""
    past: list[Past]

    @property
    def since(self) -> str:
        """The name of the season that changes are from, if it is known."""
        return (self.target.since, *(each.season for each in self.sample.earlier_seasons))[-1]

    @property
    def revises(self) -> bool:
        """Whether the season before was a sample's too, and so is revised by this one."""
        return not self.target.has_last_season

    @property
    def has_totals(self) -> bool:
        return self.sample.has_totals(self.target)

    @property
    def scale(self) -> Scale:
        return self.sample.scale(self.target)


def estimate(prepared: Preparation, watch: Watch) -> tuple[list[Estimation], FigureTable]:
    """Run the estimators of Compare on a block of one sample, for each target."""
    found = [_each_season(prepared, target, stage) for target, stage in prepared.in_turn(watch)]
    return [each for each, _ in found], FigureTable.joined([rows for _, rows in found])


def _each_season(
    prepared: Preparation, target: Target, watch: Watch
) -> tuple[Estimation, FigureTable]:
    """The estimation is the latest season's, and the table has them all."""
    if not (latest := prepared.sample(target)).season:
        return _estimate(prepared, target, latest, watch)
    samples = *latest.earlier_seasons, latest
    found = [
        _estimate(
            prepared, target, each, part_of(watch, at / len(samples), (at + 1) / len(samples))
        )
        for at, each in enumerate(samples)
    ]
    estimation, tables = found[-1][0], [rows for _, rows in found]
    return estimation, season_rows(samples, tables, prepared.plans(target), estimation.levels)


def _estimate(
    prepared: Preparation, target: Target, sample: Sample, watch: Watch
) -> tuple[Estimation, FigureTable]:
    study, place = prepared.settled, prepared.targets.index(target)
    questions, queries, block = prepared.questions(target), prepared.queries(target), sample.block
    plans = [*prepared.plans(target), *plans_for(study, [DIRECT_MEAN.id], block.known.names)]
    levels, limits, fits, parts = levels_of(study, sample), study.release, [], []
    evidence = dict(zip(["", *levels], _evidence(sample, questions, queries, levels), strict=True))
    since, above = Since(target, sample), replace(sample, block=sample.by_extent)
    groupings = [GroupRows(sample, each, limits) for each in sample.groupings]
    every, block.seed = {"": block.layout.domains.groups, **levels}, study.seed
    for turn, plan in enumerate(plans):
        _watch_fit(block, part_of(watch, turn / len(plans), (turn + 1) / len(plans)), plan.label)
        estimator, estimates = plan.spec.estimator, plan.estimate(block)
        verdict = judge(estimator, estimates, block, evidence[""], limits)
        fits.append(Fit(plan, estimates, verdict.check, remarks_on(estimates, verdict)))
        rival, yardstick = turn > 0, plan is plans[-1]
        by_group = bool(groupings) and not yardstick and (not rival or estimator is DIRECT_MEAN)
        larger = not yardstick and (not rival or study.domains.levels or by_group)
        results = {}
        for key in every if larger else [""]:
            found = estimates, verdict
            if key:
                found = judge_larger(
                    plan, estimates, above.block, evidence[key], limits, verdict.check
                )
            totals = totals_of(sample, estimator, found[1], every[key])
            keys, seen = (place, YARDSTICK if yardstick else turn, key), above if key else sample
            change = since.change(estimates, found, every[key])
            rows = figure_rows(keys, estimator, *found, seen, evidence[key], totals, limits, change)
            rows = replace(rows, season=np.full(len(rows), target.season, object))
            results[key] = AreaResult(every[key], *found, evidence[key], rows)
            parts.append(rows)
        parts += (rows for each in groupings if by_group for rows in each.rows(estimator, results))
    order = {key: at for at, key in enumerate(every)}
    parts.sort(key=lambda rows: (bool(rows.by[0]), order[rows.level[0]]))
    own, plain = parts[0], parts[len(plans) - 1]
    both, effects = np.isfinite(own.cv + plain.cv), plain.effect[np.isfinite(plain.effect)]
    comparable = (plain.cv[both] > 0).any() and plans[0].spec.text != DIRECT_MEAN.id
    estimation = Estimation(
        study,
        target,
        sample,
        questions,
        queries,
        fits[:-1],
        every,
        (float(np.median(own.cv[both])), float(np.median(plain.cv[both]))) if comparable else None,
        float(np.median(effects)) if len(effects) else np.nan,
        {
            g.column: each.clear_differences()
            for g, each in zip(sample.groupings, groupings, strict=True)
        },
        [*past_seasons(study, target, sample, every)],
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
    if not (sample.sizes_known or known.estimated or known.extents is not None):
        if study.domains.levels:
            message = tr(
                "Larger areas add up the domains, so they need each domain's size. Choose that "
                "column."
            )
            raise InputError("levels-need-sizes", message, "levels")
        return {}
    found = {name: own for name, own in sample.larger_areas.items() if name in study.meanings.areas}
    # Of two columns that make the same areas, such as a stratum and its tehsil, the later serves.
    found = dict({_pattern(own): (name, own) for name, own in found.items()}.values())
    levels = found if study.domains.levels is None else known.levels
    ordered = sorted(levels.items(), key=lambda level: -len(level[1]))
    return {**dict(ordered), WHOLE_LEVEL: sample.block.layout.whole.groups}


def _pattern(areas: Partition) -> bytes:
    return np.unique(areas.codes, return_index=True)[1][areas.codes].tobytes()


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

    for level in (layout.domains, *map(sample.by_extent.layout.level, levels.values())):
        larger = level is not layout.domains
        held = doubts(level, "larger" if larger else "domains")
        if larger:
            weighs = sample.by_extent.known.sizes
            held[reasons.PARTLY_REPORTED] = added(level, weighs * silent) > level.sizes / 4
        else:
            held[reasons.BEYOND_RANGE] = beyond_range(sample.block).sum(axis=0) > 0
        yield Evidence(
            added(level, sample.responded),
            added(level, sizes),
            added(level, sample.blank),
            added(level, queried) > 0,
            added(level, sample.partly_observed) > 0,
            level if larger else None,
            held,
            doubts(level, "totals"),
        )
