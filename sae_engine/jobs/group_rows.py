"""The figures of groups that cut across the areas, as more rows of the table of figures."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sae_engine.core import reasons
from sae_engine.core.figures import FigureTable
from sae_engine.core.population import Partition
from sae_engine.core.study import Release
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.groups.cells import Cells, GroupFigures
from sae_engine.estimators.groups.split import GroupSplit
from sae_engine.estimators.shared.error_estimates import half_width
from sae_engine.estimators.shared.estimator import Errors, Estimates, Estimator
from sae_engine.frames.field.grouping import Grouping
from sae_engine.frames.field.sample import Sample
from sae_engine.jobs.figure_rows import Multipliers, figure_rows
from sae_engine.jobs.release import Evidence, Verdict, judge
from sae_engine.support import Floats, finite

_OF_ITS_OWN = (reasons.TOO_WIDE, reasons.FEW_UNITS, reasons.FEW_CLUSTERS, reasons.NOT_SAMPLED)
_OF_THE_METHOD = (reasons.BIASED, reasons.PARTLY_OBSERVED)
_FALSE_CLAIMS = 0.05


class AreaResult(NamedTuple):
    """What one estimator found for all the groups together, at one level."""

    areas: Partition
    estimates: Estimates
    verdict: Verdict
    evidence: Evidence
    rows: FigureTable


class GroupRows:
    """One column's groups. Their totals add up to their area's, whose doubts they share."""

    def __init__(self, sample: Sample, grouping: Grouping, limits: Release) -> None:
        self._sample, self._grouping, self._limits = sample, grouping, limits
        self._cells = Cells(sample.by_extent, grouping.groups, grouping.listed)

    def rows(self, estimator: Estimator, levels: Mapping[str, AreaResult]) -> Iterator[FigureTable]:
        """The whole's means are direct, and so are all those of a direct estimator."""
        split = None if estimator.family == "direct" else self._split(levels[""].verdict.mean[0])
        for area in levels.values():
            if split is None:
                own = self._cells.direct(area.areas)
                yield from self._level(DIRECT_MEAN, own, area, estimator is DIRECT_MEAN)
                continue
            mse = np.broadcast_to(area.estimates.errors.interval_mse, area.verdict.mean.shape)
            own = split.of(area.areas, mse[0])
            if len(area.areas) == 1:
                direct = self._cells.direct(area.areas)
                yield from self._level(DIRECT_MEAN, direct._replace(part=own.part), area)
            else:
                mean = np.where(np.isnan(area.verdict.mean), np.nan, own.mean)
                yield from self._level(estimator, own._replace(mean=mean), area)

    def clear_differences(self) -> list[tuple[str, str]]:
        """(higher, lower) over the whole, by Holm's rule for all the pairs at once."""
        from scipy.special import stdtr

        gaps, variance = self._cells.differences()
        degrees = np.array([part.degrees(part.layout.whole)[0, 0] for part in self._cells.parts])
        one, other = np.triu_indices(len(gaps), 1)
        high, low = np.where(gaps[one, other] > 0, (one, other), (other, one))
        ratios = finite(gaps / np.sqrt(variance), 0.0)[high, low]
        chance = 2 * stdtr(np.minimum(degrees[high], degrees[low]), -ratios)
        order = np.argsort(chance)
        clear = np.cumprod(chance[order] * np.arange(len(order), 0, -1) < _FALSE_CLAIMS) > 0
        names = self._grouping.groups.names
        return [
            (names[g], names[h])
            for g, h in sorted(zip(high[order[clear]], low[order[clear]], strict=True))
        ]

    def _split(self, figures: Floats) -> GroupSplit:
        """By the listed units' sizes, if y goes with those more nearly than it stays level."""
        block, grouping = self._sample.by_extent, self._grouping
        larger = (own for own in self._sample.larger_areas.values() if 2 * len(own) <= len(figures))
        within = max(larger, key=len, default=self._cells.whole)
        if grouping.measured is None or self._cells.listed is None or block.ratios:
            return GroupSplit(self._cells, figures, within)
        y, domain, known = block.values(0)[0], block.layout.domain, block.known
        sizes = known.cushioned(block.values(1)[0], domain)
        usual = (grouping.measured.sum(axis=0) / known.sizes)[domain]
        by_size, level = (np.nansum((y - figures[domain] * k) ** 2) for k in (sizes / usual, 1))
        if self._sample.is_share or y.min() < 0 or not by_size < level or not usual.all():
            return GroupSplit(self._cells, figures, within)
        cells = Cells(block, grouping.groups, grouping.measured, sizes)
        return GroupSplit(cells, figures, within, grouping.listed)

    def _level(
        self, estimator: Estimator, figures: GroupFigures, area: AreaResult, summed: bool = False
    ) -> Iterator[FigureTable]:
        """With `summed`, a total whose N is estimated is the plain sum of the weighted values."""
        cells, grouping, direct = self._cells, self._grouping, estimator.family == "direct"
        keys = int(area.rows.target[0]), int(area.rows.estimator[0]), area.rows.level[0]
        doubts = {
            reason: where
            for reason, where in area.verdict.reasons.items()
            if reason in _OF_THE_METHOD
            or (reason.flag == reasons.CAUTION and reason not in _OF_ITS_OWN)
        }
        for g, (name, block) in enumerate(zip(grouping.groups.names, cells.parts, strict=True)):
            level, mse = block.layout.level(area.areas), figures.mse[g][None]
            responded = block.counts(level)[0]
            absent = (responded == 0) & ~((cells.listed is not None) & (level.sizes >= 1))
            evidence = Evidence(
                responded,
                level.sizes,
                area.areas.sum(grouping.blank[g]),
                level=level,
                doubts={reasons.NOT_IN_GROUP: absent, **doubts},
                total_doubts=area.evidence.total_doubts,
            )
            degrees = np.minimum(area.estimates.errors.degrees, block.degrees(block.layout.whole))
            errors = Errors.of_model(mse, degrees)
            errors = Errors(mse, mse, block.degrees(level)) if direct else errors
            estimates = Estimates(figures.mean[g][None], lambda errors=errors: errors)  # type: ignore[misc]
            verdict = judge(estimator, estimates, block, evidence, self._limits)
            totals = self._totals(g, figures, area, errors.degrees, summed)
            sample = replace(self._sample, block=block)
            rows = figure_rows(
                keys, estimator, estimates, verdict, sample, evidence, totals, self._limits
            )
            labels = {"by": grouping.column, "group": name}
            yield replace(rows, **{k: np.full(len(rows), v, object) for k, v in labels.items()})

    def _totals(
        self, group: int, figures: GroupFigures, area: AreaResult, degrees: Floats, summed: bool
    ) -> Multipliers:
        """A group's part of its area's total has the relative errors of both."""
        block, rows, mean = self._cells.parts[group], area.rows, figures.mean[group]
        level, total = block.layout.level(area.areas), rows.total * finite(figures.part[group], 0.0)
        variance, added = (rows.total_cv / 100) ** 2, figures.part_variance[group]
        reach = (rows.total_upper - rows.total_lower) / 2 / rows.total
        if summed and self._cells.block.known.estimated:
            terms = block.weights * block.values(0)
            variance, reach, added = (
                np.zeros(1),
                np.zeros(1),
                block.covariance(level, terms, terms)[0] / total**2,
            )
        half = np.hypot(reach, half_width(Errors.of_model(added[None], degrees))[0])
        unknown = np.full(len(level), np.nan)
        return Multipliers(
            unknown if self._cells.listed is None else level.sizes.round(),
            unknown,
            np.where(np.isnan(total), np.nan, finite(total / mean, level.sizes)),
            (variance + added) * mean**2,
            half * abs(mean),
        )
