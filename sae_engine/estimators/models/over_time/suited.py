"""Rao and Yu's model, adapted as far as the table itself shows that it needs to be.

The plain model takes the variances as exact, the effects as alike in large and small domains, and
the seasons as separate samples with nothing in common. Real surveys break each of these.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sae_engine.designs.blocks.series import DirectSeries
from sae_engine.estimators.models.over_time.time_fit import TimeFit, can_fit, time_fit, usable
from sae_engine.support import Floats, Memo, finite
from sae_engine.support.arrays import mean_known

_CLEAR = 3.0
"""Standard errors: what it takes to leave the plain model."""
_SEASON_CHANCE, _CUSHION, _MOST_RANGE, _LEAST_OVERLAP = 0.01, 1e-3, 10, 0.25


def suited_fit(series: DirectSeries, checkpoint: Callable[[], None]) -> TimeFit | None:
    """None if the table is too small, or if its seasons seem to share their units."""

    def fit() -> TimeFit | None:
        if shares_units(series):
            return None
        steady = _steadied(series)
        best = time_fit(steady, checkpoint)
        if best is None:
            return None
        sizes = _sizes(steady, best)
        if sizes is not None:
            sized = TimeFit(steady, checkpoint, sizes)
            # One variance would follow the small domains, and make the large ones look exact.
            unequal = sizes.max() > _MOST_RANGE * sizes.min()
            best = sized if unequal or sized.deviance < best.deviance - _CLEAR**2 else best
        return _with_seasons(steady, best, checkpoint)

    return series.memo(suited_fit, fit)


def shares_units(series: DirectSeries) -> bool:
    """Whether the estimates move far less than separate samples with those variances would."""
    seen = usable(series)
    both = seen[1:] & seen[:-1]
    squares = np.diff(series.estimates, axis=0) ** 2 / (
        series.variances[1:] + series.variances[:-1]
    )
    # Neighbouring moves share an estimate, so each counts for two thirds.
    least = np.exp(-_CLEAR * np.sqrt(3 / max(both.sum(), 1)))
    return bool(both.any() and squares[both].mean() < min(least, 1 - _LEAST_OVERLAP))


def _steadied(series: DirectSeries) -> DirectSeries:
    """With skewed values a variance is small just when its estimate is low, which biases the fit.

    Where the table shows that, each domain takes its mean variance, times a factor for the season.
    """
    seen = usable(series)
    direct, noise = np.where(seen, [series.estimates, series.variances], np.nan)
    usual = mean_known(noise.T)

    def apart(values: Floats) -> Floats:
        within = values - mean_known(values.T)
        return (within - mean_known(within)[:, None])[seen]

    first, second = apart(direct / np.sqrt(usual)), apart(np.log(noise))
    likeness = first @ second / np.sqrt((first @ first) * (second @ second))
    degrees = seen.sum() - seen.any(axis=0).sum() - len(seen)
    if not abs(likeness) * np.sqrt(max(degrees, 0)) > _CLEAR:
        return series
    steady = usual * mean_known(noise / usual)[:, None]
    return replace(series, variances=np.where(seen, steady, series.variances), memo=Memo())


def _sizes(series: DirectSeries, plain: TimeFit) -> Floats | None:
    """Each domain's usual level, or its usual error if that is more; None if any is negative."""
    if not np.nanmin(series.estimates) >= 0 < np.nanmax(series.estimates):
        return None
    own = mean_known(series.estimates.T)
    level = finite(own, np.maximum(plain.line.mean(axis=1), np.nanmedian(own)))
    level = np.fmax(level, np.sqrt(mean_known(series.variances.T)))
    return level + _CUSHION * np.median(level[level > 0])


def _with_seasons(series: DirectSeries, fit: TimeFit, checkpoint: Callable[[], None]) -> TimeFit:
    """With an effect for each season, if Wald's test finds that the domains move together."""
    from scipy.special import chdtrc

    count = len(series.steps)
    marks = (np.eye(count)[1:] - 1 / count)[..., None] * fit.unit / fit.unit.mean()
    wider = replace(series, x=np.concatenate([series.x, marks]), memo=Memo())
    if not can_fit(wider):
        return fit
    other = TimeFit(wider, checkpoint, fit.sizes)
    return other if chdtrc(count - 1, other.wald(count - 1)) < _SEASON_CHANCE else fit
