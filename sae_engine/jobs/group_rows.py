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
from sae_engine.estimators.groups import Cells, GroupFigures, Split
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
        direct = estimator.family == "direct"
        split = None if direct else Split(self._cells, levels[""].verdict.mean[0])
        for result in levels.values():
            areas, errors = result.areas, result.estimates.errors
            mse = np.broadcast_to(errors.interval_mse, result.verdict.mean.shape)[0]
            borrowed = split.of(areas, mse) if split else None
            if borrowed is None or len(areas) == 1:
                own = self._cells.direct(areas)
                own = own._replace(part=borrowed.part) if borrowed else own
                yield from self._level(DIRECT_MEAN, own, result, estimator is DIRECT_MEAN)
            else:
                known = np.isfinite(result.verdict.mean)
                borrowed = borrowed._replace(mean=np.where(known, borrowed.mean, np.nan))
                yield from self._level(estimator, borrowed, result, False)

    def clear_differences(self) -> list[tuple[str, str]]:
        """(higher, lower) over the whole, by Holm's rule for all the pairs at once."""
        from scipy.special import stdtr

        (gaps, variance), block = self._cells.differences(), self._cells.block
        degrees = np.array([part.degrees(part.layout.whole)[0, 0] for part in self._cells.parts])
        high, low = np.nonzero(gaps > 0)
        degrees = np.minimum(np.minimum(degrees[high], degrees[low]), len(block.layout))
        chance = 2 * stdtr(degrees, -finite(gaps / np.sqrt(variance), 0.0)[high, low])
        order = np.argsort(chance)
        clear = np.cumprod(chance[order] * np.arange(len(order), 0, -1) < _FALSE_CLAIMS) > 0
        names = self._grouping.groups.names
        return [(names[high[at]], names[low[at]]) for at in sorted(order[clear])]

    def _level(
        self, estimator: Estimator, figures: GroupFigures, area: AreaResult, expanded: bool
    ) -> Iterator[FigureTable]:
        """With `expanded`, the area's total may be the plain sum of the weighted values."""
        cells, grouping, whole = self._cells, self._grouping, area.rows
        doubts = {
            reason: where
            for reason, where in area.verdict.reasons.items()
            if reason in _OF_THE_METHOD
            or (reason.flag == reasons.CAUTION and reason not in _OF_ITS_OWN)
        }
        for g, (name, block) in enumerate(zip(grouping.groups.names, cells.parts, strict=True)):
            level, mean = block.layout.level(area.areas), figures.mean[g]
            responded, listed = block.counts(level)[0], cells.listed is not None
            direct = estimator.family == "direct"
            errors = Errors(
                figures.mse[g][None] * (1 if direct else np.nan),
                figures.mse[g][None],
                block.degrees(level) if direct else area.estimates.errors.degrees,
            )
            absent = (responded == 0) & ~(listed & (level.sizes >= 1))
            evidence = Evidence(
                responded,
                level.sizes,
                area.areas.sum(grouping.blank[g]),
                level=level,
                doubts={reasons.NOT_IN_GROUP: absent, **doubts},
                total_doubts=area.evidence.total_doubts,
            )
            estimates = Estimates(mean[None], lambda errors=errors: errors)  # type: ignore[misc]
            verdict = judge(estimator, estimates, block, evidence, self._limits)
            total = whole.total * finite(figures.part[g], 0.0)
            relative: Floats = (whole.total_cv / 100) ** 2 + figures.part_variance[g]
            if expanded and cells.block.known.estimated:
                terms = block.weights * block.values(0)
                relative = block.covariance(level, terms, terms)[0] / total**2
            times = np.where(np.isnan(total), np.nan, finite(total / mean, level.sizes))
            unknown = np.full(len(level), np.nan)
            totals = Multipliers(
                level.sizes.round() if listed else unknown, unknown, times, relative * mean**2
            )
            keys = int(whole.target[0]), int(whole.estimator[0]), whole.level[0]
            sample = replace(self._sample, block=block)
            rows = figure_rows(
                keys, estimator, estimates, verdict, sample, evidence, totals, self._limits
            )
            labels = {"by": grouping.column, "group": name}
            yield replace(rows, **{k: np.full(len(rows), v, object) for k, v in labels.items()})
