"""Rao and Yu's model fitted to a series: its estimates, and the MSE of any of their differences."""

from collections.abc import Callable

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.designs.blocks.series import Series
from sae_engine.estimators.models.over_time.reml import MOST_RHO, SeriesData, fitted
from sae_engine.support import Floats, finite, lazy

FEWEST_FOR_RHO = 3
"""Two seasons give one variance and one covariance, so ρ is held at 0, which loses nothing."""
_FEWEST_DOMAINS, _VARIANCES = 3, 3


def time_fit(series: Series, checkpoint: Callable[[], None]) -> "TimeFit | None":
    """The fit that all the seasons share; None if the table is too small for one."""

    def fit() -> TimeFit | None:
        counts = _usable(series).sum(axis=0)
        spare = counts.sum() - len(series.x) - 1 - _VARIANCES
        enough = (counts > 1).sum() >= _FEWEST_DOMAINS and spare > 0
        return TimeFit(series, checkpoint) if enough else None

    return series.memo(TimeFit, fit)


def _usable(series: Series) -> Floats:
    """A variance of 0 could pin the line, so its estimate stays out of the fit."""
    return 1.0 * (np.isfinite(series.estimates + series.variances) & (series.variances > 0))


class TimeFit:
    """Arrays are domains × seasons. The fit is made about the means, in units of a usual error."""

    def __init__(self, series: Series, checkpoint: Callable[[], None]) -> None:
        self._series, self.present = series, _usable(series).T > 0
        present, direct, x = self.present, series.estimates.T, series.x.T
        self.middle, self.centre = float(direct[present].mean()), x[present].mean(axis=0)
        self.unit = float(np.sqrt(np.median(series.variances.T[present])))
        varies = np.ptp(x[present], axis=0) > 1e-13 * abs(self.centre)
        self._terms = np.dstack([np.ones(direct.shape), (x - self.centre) * varies])
        columns = np.dstack([self._terms, (direct - self.middle) / self.unit])
        self._data = data = SeriesData(
            np.where(present[..., None], columns, 0),
            np.where(present, series.variances.T / self.unit**2, 0),
            present,
            abs(series.steps[:, None] - series.steps),
        )
        self.has_rho = bool((present.sum(axis=1) >= FEWEST_FOR_RHO).any())
        self._fit = fit = fitted(data, MOST_RHO * self.has_rho, checkpoint)
        self.effects, self.used = fit.effects, fit.solution.used[:, 0]
        self.slopes = self.unit * fit.slopes
        self.line = self.middle + self._terms @ self.slopes
        self.value = self.line + self.unit * fit.residuals @ fit.effects.covariance(data.lags)
        self.degrees = float(min(present.any(axis=1).sum() - 1, present.sum() - self.used.sum()))

    @lazy
    def mse(self) -> Floats:
        """g1 + g2 + 2 g3."""
        own, loose = self._errors
        g2 = ((loose @ self._fit.inverse) * loose).sum(axis=-1)
        return self.unit**2 * (np.diagonal(own, axis1=1, axis2=2) + g2)

    def change_mse(self, season: int, weights: Floats, areas: Partition) -> Floats:
        """Of each area's Σ w θ in a season, less that in the one before. `weights` are domains × 2.

        The domains' errors are independent, but for that of β.
        """
        (own, loose), pair = self._errors, slice(season - 1, season + 1)
        signed = weights * [-1, 1]
        apart = np.einsum("ds,dst,dt->d", signed, own[:, pair, pair], signed)
        shared = areas.sum(np.einsum("ds,dsk->kd", signed, loose[:, pair]))
        g2 = ((self._fit.inverse @ shared) * shared).sum(axis=0)
        return self.unit**2 * (areas.sum(apart) + g2)

    @lazy
    def _errors(self) -> tuple[Floats, Floats]:
        """Each domain's matrix of g1 + 2 g3; and the part of the terms that β's error acts on.

        With G the effects' covariance and W the precision, A = I − GW. Then g1 = AG, and g3 is
        Σ C_kl A G_k W G_l A′, with C the inverse of the information. Where there is an estimate, A
        and g1 are found from its variance, which keeps their digits if that is tiny beside G.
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
        return own, rest @ self._terms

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
        source, line = self._series.source.T, self.line / self.unit
        listed, added = source == np.arange(source.shape[1]), np.zeros(source.shape)
        for season in np.flatnonzero(~listed.all(axis=0)):
            both = listed & listed[:, [season]]
            moves = ((line - line[:, [season]]) ** 2 * both).sum(axis=0) / both.sum(axis=0)
            added[:, season] = finite(moves, float(line[listed].var()))[source[:, season]]
        return added
