"""Rao and Yu's model fitted to a series: its estimates, and the MSE of any of their differences."""

from collections.abc import Callable

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.designs.blocks.series import DirectSeries
from sae_engine.estimators.models.over_time.reml import MOST_RHO, SeriesData, fitted
from sae_engine.support import Flags, Floats, finite, lazy

FEWEST_FOR_RHO = 3
"""Two seasons give one variance and one covariance, so ρ is held at 0, which loses nothing."""
_HIDDEN = 2.0
"""Standard errors: a variance below this many could pass for 0."""
_FEWEST_DOMAINS, _VARIANCES = 3, 3


def time_fit(series: DirectSeries, checkpoint: Callable[[], None]) -> "TimeFit | None":
    """The fit that all the seasons share; None if the table is too small for one."""
    return series.memo(TimeFit, lambda: TimeFit(series, checkpoint) if can_fit(series) else None)


def can_fit(series: DirectSeries) -> bool:
    """Whether there are enough estimates, and enough domains with two of them."""
    counts = usable(series).sum(axis=0)
    spare = counts.sum() - len(series.x) - 1 - _VARIANCES
    return bool((counts > 1).sum() >= _FEWEST_DOMAINS and spare > 0)


def usable(series: DirectSeries) -> Flags:
    """A variance of 0 could pin the line, so its estimate stays out of the fit."""
    return np.isfinite(series.estimates + series.variances) & (series.variances > 0)


class TimeFit:
    """Arrays are domains × seasons. The fit is made about the means, in units of a usual error.

    With `sizes`, each domain's effects are in proportion to its own.
    """

    def __init__(
        self, series: DirectSeries, checkpoint: Callable[[], None], sizes: Floats | None = None
    ) -> None:
        self.series, self.present, self.sizes = series, usable(series).T, sizes
        present, direct, x = self.present, series.estimates.T, series.x.T
        self.middle, self.centre = float(direct[present].mean()), x[present].mean(axis=0)
        relative = np.ones(len(direct)) if sizes is None else sizes
        self.unit = relative * np.median((np.sqrt(series.variances) / relative).T[present])
        unit = self.unit[:, None]
        varies = np.ptp(x[present], axis=0) > 1e-13 * abs(self.centre)
        self._terms = np.dstack([np.ones(direct.shape), (x - self.centre) * varies])
        self._terms /= unit[..., None]
        columns = np.dstack([self._terms, (direct - self.middle) / unit])
        self._data = data = SeriesData(
            np.where(present[..., None], columns, 0),
            np.where(present, series.variances.T / unit**2, 0),
            present,
            abs(series.steps[:, None] - series.steps),
        )
        self.has_rho = bool((present.sum(axis=1) >= FEWEST_FOR_RHO).any())
        self._fit = fit = fitted(data, MOST_RHO * self.has_rho, checkpoint)
        self.effects, self.used = fit.effects, fit.solution.used[:, 0]
        self.slopes = fit.slopes
        self.deviance = fit.deviance + 2 * float((present * np.log(unit)).sum())
        self.line = self.middle + unit * (self._terms @ self.slopes)
        self.value = self.line + unit * fit.residuals @ fit.effects.covariance(data.lags)
        self.degrees = float(min(present.any(axis=1).sum() - 1, present.sum() - self.used.sum()))

    def wald(self, count: int) -> float:
        """The statistic for the last `count` terms all being 0."""
        slopes, spread = self.slopes[-count:], self._fit.inverse[-count:, -count:]
        return float(slopes @ np.linalg.pinv(spread, hermitian=True) @ slopes)

    @lazy
    def mse(self) -> Floats:
        """g1 + g2 + 2 g3."""
        own, loose, _ = self._errors
        g2 = ((loose @ self._fit.inverse) * loose).sum(axis=-1)
        return self.unit[:, None] ** 2 * (np.diagonal(own, axis1=1, axis2=2) + g2)

    @lazy
    def interval_mse(self) -> Floats:
        return self.mse + self.unit[:, None] ** 2 * np.diagonal(self._errors[2], axis1=1, axis2=2)

    def change_mse(self, season: int, weights: Floats, areas: Partition) -> Floats:
        """Of each area's Σ w θ in a season, less that in the one before. `weights` are domains × 2.

        The domains' errors are independent, but for that of β.
        """
        (own, loose, doubt), pair = self._errors, slice(season - 1, season + 1)
        signed = weights * [-1, 1] * self.unit[:, None]
        apart = np.einsum("ds,dst,dt->d", signed, own[:, pair, pair] + doubt[:, pair, pair], signed)
        shared = areas.sum(np.einsum("ds,dsk->kd", signed, loose[:, pair]))
        g2 = ((self._fit.inverse @ shared) * shared).sum(axis=0)
        return np.asarray(areas.sum(apart) + g2)

    @lazy
    def _errors(self) -> tuple[Floats, Floats, Floats]:
        """By domain: g1 + 2 g3; the terms that β's error acts on; and what an interval adds.

        With G the effects' covariance and W the precision, A = I − GW. Then g1 = AG, and g3 is
        Σ C_kl A G_k W G_l A′, with C the inverse of the information. Where there is an estimate, A
        and g1 are found from its variance, which keeps their digits if that is tiny beside G.

        An interval allows for the effects' variance, and their moves, being as large as the table
        could hide: a variance that is estimated as 0 would make every change look exact.
        """
        data, fit, same = self._data, self._fit, np.eye(len(self._data.lags))
        effects, weights, bases = fit.effects.covariance(data.lags), fit.precision, self._bases()
        noise, seen = data.noise[..., None], data.present[..., None]
        rest = np.where(seen, noise * weights, same - effects @ weights)
        g1 = np.where(seen, noise * (weights @ effects), rest @ effects)
        information = fit.information(bases)
        scale = np.outer(*[finite(np.diag(information) ** -0.5, 0.0)] * 2)
        spread = scale * np.linalg.pinv(information * scale, 1e-12, hermitian=True)
        mixed = np.tensordot(spread, bases, 1)
        inner = (bases[:, None] @ weights @ mixed[:, None]).sum(axis=0)
        own = g1 + 2 * rest @ inner @ rest.swapaxes(1, 2) + self._unlisted()[..., None] * same
        found = fit.effects.curve(np.arange(2))
        lasting, moving = np.maximum(_HIDDEN * np.sqrt(np.diag(spread)[:2]) - found, 0)
        return own, rest @ self._terms, rest @ (lasting + moving * same) @ rest.swapaxes(1, 2)

    def _bases(self) -> Floats:
        """They span the derivatives of G, and stay apart as ρ nears 1."""
        lags, (_, fading, rho) = self._data.lags, self.effects
        powers = np.arange(lags.max())
        rise = np.append(0, np.cumsum(rho**powers))
        bend = np.append(0, np.cumsum(powers * rho ** np.maximum(powers - 1, 0)))
        bases = np.array([np.ones(lags.shape), rise[lags], bend[lags]])
        return bases if fading and self.has_rho else bases[:2]

    def _unlisted(self) -> Floats:
        """Where x is another season's: the mean square of the line's moves between those two."""
        source, line = self.series.source.T, self.line / self.unit[:, None]
        listed, added = source == np.arange(source.shape[1]), np.zeros(source.shape)
        for season in np.flatnonzero(~listed.all(axis=0)):
            both = listed & listed[:, [season]]
            moves = ((line - line[:, [season]]) ** 2 * both).sum(axis=0) / both.sum(axis=0)
            added[:, season] = finite(moves, float(line[listed].var()))[source[:, season]]
        return added
