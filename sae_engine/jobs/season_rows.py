"""The figures of several seasons as one table, each with its change since the season before."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sae_engine.core.figures import FigureTable
from sae_engine.core.population import Partition
from sae_engine.core.reasons import WITHHOLD
from sae_engine.estimators.automatic import AUTOMATIC
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.error_estimates import NORMAL_QUANTILE, half_width
from sae_engine.estimators.shared.estimator import Errors, Estimator
from sae_engine.frames.field.sample import Sample
from sae_engine.jobs.change import claimed
from sae_engine.jobs.since import NO_CHANGE, Change
from sae_engine.support import Floats, finite
from sae_engine.support.arrays import without_noise


def season_rows(
    samples: Sequence[Sample],
    tables: Sequence[FigureTable],
    plans: Sequence[Plan],
    levels: Mapping[str, Partition],
) -> FigureTable:
    """From each season's own table, oldest first. An area's seasons come one after another."""
    parts, count = [], len(tables[0])
    for at, (sample, table) in enumerate(zip(samples, tables, strict=True)):
        change = np.array([table.last, table.change_lower, table.change_upper, table.moved])
        if len(samples) > 1:
            change[:] = np.array(NO_CHANGE)[:, None]
        for key, areas in levels.items() if at else ():
            pair = _SeasonPair(samples[at - 1], sample, areas)
            for place, plan in enumerate(plans):
                rows = (table.level == key) & (table.estimator == place)
                if rows.any():
                    change[:, rows] = pair.change(plan, tables[at - 1].rows(rows), table.rows(rows))
        parts.append(
            replace(
                table,
                season=np.full(count, sample.season, object),
                age=np.full(count, len(samples) - 1 - at),
                single=table.single & sample.sizes_known,
                last=change[0],
                change_lower=change[1],
                change_upper=change[2],
                moved=change[3].astype(int),
            )
        )
    return FigureTable.joined(parts).rows(
        np.arange(len(parts) * count).reshape(-1, count).T.ravel()
    )


class _SeasonPair:
    """Two seasons in a row, for one level. Arrays are 2 × domains, the earlier season first."""

    def __init__(self, before: Sample, now: Sample, areas: Partition) -> None:
        self._block, self._areas = now.block, areas
        blocks = before.by_extent, now.by_extent
        sizes = np.array([each.known.sizes for each in blocks])
        self._shares = sizes / areas.sum(sizes)[:, areas.codes]
        self._direct = np.vstack([each.direct.mean(0) for each in blocks])
        self._noise = np.vstack([each.direct.covariance(0, 0) for each in blocks])
        self._seen = np.isfinite(self._direct + self._noise).all(axis=0)

    def change(self, plan: Plan, before: FigureTable, now: FigureTable) -> Change:
        """Seasons that were estimated apart have independent errors."""
        change = without_noise(now.mean - before.mean, abs(before.mean))
        reach = np.hypot(*(np.maximum(t.upper - t.mean, t.mean - t.lower) for t in (before, now)))
        joint = self._model_reach(plan.spec.estimator, change)
        if (
            plan.spec.estimator.pools_errors and np.isfinite(joint).any()
        ):  # As for its levels; see `anchored`.
            joint = np.maximum(joint, self._model_reach(AUTOMATIC, change))
        reach = np.where(np.isnan(reach), np.nan, finite(joint, reach))
        variance = self._areas.sum(np.where(self._seen, self._shares**2 * self._noise, 0).sum(0))
        own = self._own_change(before.mean[self._areas.codes])
        moved = claimed(change[None], reach[None], own, NORMAL_QUANTILE * np.sqrt(variance))[0]
        return Change(
            before.mean, change - reach, change + reach, moved * (before.flag != WITHHOLD)
        )

    def _between(self, means: Floats) -> Floats:
        return self._areas.sum(np.diff(self._shares * means, axis=0)[0])

    def _own_change(self, last: Floats) -> Floats:
        """By the direct estimates. A domain that lacks one of the two counts as unchanged."""
        own = self._between(np.where(self._seen, self._direct, last))
        return np.where(self._areas.sum(self._seen.astype(float)) > 0, own, np.nan)

    def _model_reach(self, estimator: Estimator, change: Floats) -> Floats:
        """From the MSE of the difference; NaN where the figures are not those of a joint fit.

        The square of their distance from the fit's own, as after benchmarking, is added.
        """
        block, areas = self._block, self._areas
        if (fit := estimator.change_model(block)) is None:
            return np.nan * change
        value = fit.value[:, block.season - 1 : block.season + 1].T
        mse = fit.change_mse(block.season, self._shares.T, areas)
        mse += (change - self._between(value)) ** 2
        if len(areas) < len(areas.codes):  # Domains may move together more than the model allows.
            mse += self._between(np.where(self._seen, self._direct - value, 0)) ** 2
        alone = areas.sum(np.where(block.happened, 1.0, np.zeros(len(areas.codes)))) > 0
        reach = half_width(Errors.of_model(mse, np.array([fit.degrees])))
        return np.where(alone, np.nan, reach)
