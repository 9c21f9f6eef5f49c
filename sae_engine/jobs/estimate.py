"""Estimate: one sample in, and one table of figures out, flagged for release."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sae_engine.core.figures import PUBLISHED, YARDSTICK, FigureTable
from sae_engine.core.findings import Scale
from sae_engine.core.population import Partition
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.model_check import ModelCheck
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.estimator import Estimates
from sae_engine.frames.field.sample import Sample
from sae_engine.guessing.questions import Question
from sae_engine.jobs.evidence import evidence_of, levels_of
from sae_engine.jobs.figure_rows import figure_rows, remarks_on, totals_of
from sae_engine.jobs.group_rows import AreaResult, GroupRows
from sae_engine.jobs.past import Past, past_seasons
from sae_engine.jobs.planning import plans_for
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.queries import Query
from sae_engine.jobs.release import Verdict, judge, judge_larger
from sae_engine.jobs.season_rows import season_rows
from sae_engine.jobs.since import Since
from sae_engine.support import Flags, Watch, part_of, tr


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
    study, block = prepared.settled, sample.block
    plans = [*prepared.plans(target), *plans_for(study, [DIRECT_MEAN.id], block.known.names)]
    maker, fits, parts, block.seed = _RowMaker(prepared, target, sample), [], [], study.seed
    for turn, plan in enumerate(plans):
        _watch_fit(block, part_of(watch, turn / len(plans), (turn + 1) / len(plans)), plan.label)
        fit, rows = maker.fitted(plan, YARDSTICK if plan is plans[-1] else turn)
        fits.append(fit)
        parts += rows
    parts.sort(key=lambda rows: (bool(rows.by[0]), [*maker.levels].index(rows.level[0])))
    own, plain = parts[0], parts[len(plans) - 1]
    both, effects = np.isfinite(own.cv + plain.cv), plain.effect[np.isfinite(plain.effect)]
    comparable = (plain.cv[both] > 0).any() and plans[0].spec.text != DIRECT_MEAN.id
    estimation = Estimation(
        study,
        target,
        sample,
        prepared.questions(target),
        prepared.queries(target),
        fits[:-1],
        maker.levels,
        (float(np.median(own.cv[both])), float(np.median(plain.cv[both]))) if comparable else None,
        float(np.median(effects)) if len(effects) else np.nan,
        {column: each.clear_differences() for column, each in maker.groups.items()},
        [*past_seasons(study, target, sample, maker.levels)],
    )
    block.release()
    return estimation, FigureTable.joined(parts)


class _RowMaker:
    """An estimator's rows for one sample, at every level and for every group."""

    def __init__(self, prepared: Preparation, target: Target, sample: Sample) -> None:
        self._study, self._sample, self._season = prepared.settled, sample, target.season
        self._place, self._since = prepared.targets.index(target), Since(target, sample)
        larger = levels_of(self._study, sample)
        self.levels = {"": sample.block.layout.domains.groups, **larger}
        doubts = evidence_of(sample, prepared.questions(target), prepared.queries(target), larger)
        self._evidence = dict(zip(self.levels, doubts, strict=True))
        limits = self._study.release
        self.groups = {each.column: GroupRows(sample, each, limits) for each in sample.groupings}

    def fitted(self, plan: Plan, turn: int) -> tuple[Fit, list[FigureTable]]:
        """A rival gets larger areas if they were asked for, and groups if it is the direct mean."""
        estimator, block = plan.spec.estimator, self._sample.block
        estimates = plan.estimate(block)
        verdict = judge(estimator, estimates, block, self._evidence[""], self._study.release)
        by_group = self.groups and (turn == PUBLISHED or (turn > 0 and estimator is DIRECT_MEAN))
        larger = turn == PUBLISHED or by_group or (turn > 0 and self._study.domains.levels)
        keys = self.levels if larger else [""]
        results = {key: self._at(key, plan, turn, estimates, verdict) for key in keys}
        rows = [result.rows for result in results.values()]
        for each in self.groups.values() if by_group else ():
            rows += each.rows(estimator, results)
        return Fit(plan, estimates, verdict.check, remarks_on(estimates, verdict)), rows

    def _at(
        self, key: str, plan: Plan, turn: int, domains: Estimates, verdict: Verdict
    ) -> AreaResult:
        sample, areas, evidence = self._sample, self.levels[key], self._evidence[key]
        estimator, limits, found = plan.spec.estimator, self._study.release, (domains, verdict)
        seen = replace(sample, block=sample.by_extent) if key else sample
        if key:
            found = judge_larger(plan, domains, seen.block, evidence, limits, verdict.check)
        totals, change = (
            totals_of(sample, estimator, found[1], areas),
            self._since.change(domains, found, areas),
        )
        rows = figure_rows(
            (self._place, turn, key), estimator, *found, seen, evidence, totals, limits, change
        )
        rows = replace(rows, season=np.full(len(rows), self._season, object))
        return AreaResult(areas, *found, evidence, rows)


def _watch_fit(block: Block, watch: Watch, label: str) -> None:
    reached = 0.0

    def progress(share: float) -> None:
        nonlocal reached
        reached = max(reached, share)
        watch(reached, tr("Estimating: {estimator}", estimator=label))

    block.progress, block.checkpoint = progress, partial(progress, 0.0)
    block.checkpoint()
