"""REML for effects that last within a domain: Cov(s, t) = σ²_v + σ²_w ρ^|s − t|.

The covariance is one block for each domain, so the work is linear in the domains. It is also linear
in the effects' variance and their variogram, which stay well determined where σ²_v, σ²_w and ρ are
not. So each step takes the likelihood as quadratic in those, by the average information (Gilmour,
Thompson and Cullis 1995), and finds the best of that quadratic among the model's own curves.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sae_engine.estimators.models import linear
from sae_engine.support import Flags, Floats, Ints, finite

MOST_RHO = 0.99
_MOST_STEPS, _MOST_RETRIES, _LEAST_GAIN = 100, 20, 1e-14
_GRID, _ZOOMS = 41, 7


class TimeEffects(NamedTuple):
    """The variance that a domain keeps, the variance that fades, and how slowly it fades."""

    lasting: float
    fading: float
    rho: float

    def covariance(self, lags: Ints) -> Floats:
        return self.lasting + self.fading * self.rho**lags

    def curve(self, lags: Ints) -> Floats:
        """The variance at the lag of 0, which comes first, and the variogram at the others."""
        return np.append(self.lasting + self.fading, self.fading * (1 - self.rho ** lags[1:]))


class SeriesData(NamedTuple):
    """Domains × seasons, with 0 where an estimate is not `present`."""

    columns: Floats
    """The terms and then the direct estimates, on a last axis."""
    noise: Floats
    present: Flags
    lags: Ints
    """Seasons × seasons."""


class Weighed:
    """Generalised least squares under given effects."""

    def __init__(self, data: SeriesData, effects: TimeEffects) -> None:
        self.effects, present, seasons = effects, data.present, np.arange(len(data.lags))
        both = present[:, :, None] & present[:, None]
        total = effects.covariance(data.lags) * both
        total[:, seasons, seasons] += np.where(present, data.noise, 1)
        self.precision = np.linalg.inv(total) * both
        weighed = self.precision @ data.columns
        products = np.tensordot(data.columns, weighed, ((0, 1), (0, 1)))
        self.solution = fit = linear.solve(products[..., None])
        self.slopes, self.inverse = fit.coefficients[:, 0], fit.inverse[..., 0]
        self.terms = weighed[..., :-1]
        self.residuals = weighed[..., -1] - self.terms @ self.slopes
        """With `terms`: times the precision."""
        logs = np.linalg.slogdet(total)[1].sum()
        self.deviance = float(logs + fit.log_determinant[0] + fit.residual_squares[0])

    def score(self, bases: Floats) -> tuple[Floats, Floats]:
        """The score and the average information, for a covariance that is a sum of the bases."""
        moved = np.tensordot(self.residuals, bases, (1, 2)).swapaxes(1, 2)
        of_terms = np.tensordot(self.terms @ self.inverse, self.terms, ((0, 2), (0, 2)))
        traces = np.tensordot(bases, self.precision.sum(axis=0) - of_terms, 2)
        crossed = np.tensordot(self.terms, moved, ((0, 1), (0, 1)))
        information = np.tensordot(moved, self.precision @ moved, ((0, 1), (0, 1)))
        information -= crossed.T @ self.inverse @ crossed
        return (np.tensordot(self.residuals, moved, 2) - traces) / 2, information / 2

    def information(self, bases: Floats) -> Floats:
        """The expected information, ½ tr(P B_k P B_l)."""
        over = ((1, 2, 3), (1, 2, 3))
        turned, moved = self.precision @ bases[:, None], bases[:, None] @ self.terms
        plain = np.tensordot(turned, turned.swapaxes(2, 3), over)
        mixed = np.tensordot(moved @ self.inverse, self.precision @ moved, over)
        inner = np.tensordot(moved, self.terms, ((1, 2), (0, 1))) @ self.inverse
        return np.asarray(plain - 2 * mixed + np.einsum("kij,lji->kl", inner, inner)) / 2


def fitted(data: SeriesData, most_rho: float, checkpoint: Callable[[], None]) -> Weighed:
    """The fit at the greatest restricted likelihood."""
    lags = np.unique(data.lags)
    bases = -1.0 * (data.lags == lags[:, None, None])
    bases[0] = 1
    now = Weighed(data, _start(data, most_rho))
    for _ in range(_MOST_STEPS):
        score, information = now.score(bases)
        for retry in range(_MOST_RETRIES):
            checkpoint()
            stiff = information * 3.0**retry
            effects, gain = _best(now.effects.curve(lags), score, stiff, lags, most_rho)
            if not gain > _LEAST_GAIN:
                return now
            tried = Weighed(data, effects)
            if tried.deviance <= now.deviance + 1e-13 * data.present.sum():
                break
        else:
            return now
        now = tried
    return now


def _start(data: SeriesData, most_rho: float) -> TimeEffects:
    """From the residuals of plain least squares, and their moves from season to season."""
    rows = data.columns[data.present]
    slopes = linear.solve((rows.T @ rows)[..., None]).coefficients[:, 0]
    left = np.where(data.present, data.columns @ np.append(-slopes, 1), np.nan)
    moves = np.diff(left)[np.isfinite(np.diff(left))]
    total = float(np.nanmean(left**2))
    if total <= 1e-9 * data.noise[data.present].min():
        return TimeEffects(0.0, 0.0, 0.0)
    fading = min(total, float(np.mean(moves**2)) if len(moves) else total) / 2
    return TimeEffects(total - fading, fading, most_rho / 2)


def _best(
    now: Floats, score: Floats, information: Floats, lags: Ints, most_rho: float
) -> tuple[TimeEffects, float]:
    """The effects whose curve gains most, and that gain. For each ρ, the variances are explicit."""
    pull, level = score + information @ now, 1.0 * (lags == 0)
    own, alone = information[0, 0], pull[0] / information[0, 0]
    low, high = 0.0, most_rho
    for _ in range(_ZOOMS):
        rho = np.linspace(low, high, _GRID)
        rise = 1 - rho[:, None] ** lags
        shared, square = rise @ information[0], ((rise @ information) * rise).sum(axis=1)
        inside = (rise @ pull - shared * alone) / (square - shared**2 / own)
        edge = (rise @ pull + pull[0]) / (square + 2 * shared + own)
        # The candidates: no fading variance, no lasting one, and both.
        fading = finite(np.array([0 * rho, edge, inside]), 0.0).clip(min=0)
        lasting = np.array([alone + 0 * rho, 0 * rho, alone - inside * (shared / own + 1)])
        lasting = finite(lasting, 0.0).clip(min=0)
        move = (lasting + fading)[..., None] * level + fading[..., None] * rise - now
        gains = move @ score - ((move @ information) * move).sum(axis=-1) / 2
        kind, at = np.unravel_index(np.argmax(gains), gains.shape)
        low, high = rho[max(int(at) - 1, 0)], rho[min(int(at) + 1, _GRID - 1)]
    found = float(lasting[kind, at]), float(fading[kind, at])
    return TimeEffects(*found, float(rho[at]) if found[1] else 0.0), float(gains[kind, at])
