"""The Fay-Herriot model with SAR(1) effects, fitted by REML through its sparse precision.

The effects have precision Q = (I − ρW)′(I − ρW)/A. With D the direct estimates' precisions, which
are 0 where there is none, S = (Q + D)⁻¹ is the effects' covariance given the data.
"""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.support import Floats, Ints, Memo, finite, lazy
from sae_engine.support.banded import Banded, lower_band

_MOST_STEPS = 40
_REACH = 1e-3
_LIMITS = np.array([[-12.0, -3.8], [25.0, 3.8]])
"""Of ln A over the typical sampling variance, and of atanh ρ: ρ stays within ±0.999."""
_ENTRIES_AT_ONCE = 2**20


class Lattice:
    """Row-standardised neighbours W, with the domains in an order that keeps Q banded."""

    def __init__(self, pairs: tuple[Ints, Ints], count: int) -> None:
        from scipy.sparse import csr_array, eye_array
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        shares = 1 / np.bincount(pairs[0], minlength=count)[pairs[0]]
        weights = csr_array((shares, pairs), shape=(count, count))
        self.order = reverse_cuthill_mckee(weights + weights.T, symmetric_mode=True)
        weights = weights[self.order][:, self.order]
        self.parts = (
            eye_array(count, format="csr"),
            -(weights + weights.T),
            (weights.T @ weights).tocsr(),
        )
        """A Q is the sum of these, times 1, ρ and ρ²."""
        reach = (abs(self.parts[1]) + self.parts[2]).tocoo()
        width = int(abs(reach.row - reach.col).max(initial=0))
        self._bands = [lower_band(part, width) for part in self.parts[1:]]

    def factor(self, rho: float, diagonal: Floats | float = 0.0) -> Banded:
        """Of A Q, plus a diagonal."""
        band = rho * self._bands[1]
        band += self._bands[0]
        band *= rho
        band[0] += 1 + diagonal
        return Banded(band)


class SpatialFit:
    """The model for one sample. Arrays are by domain, and `precision` is D."""

    def __init__(
        self,
        lattice: Lattice,
        terms: Floats,
        direct: Floats,
        precision: Floats,
        block: Block,
    ) -> None:
        order, self._lattice, self._block = lattice.order, lattice, block
        self._back, self._precision = np.argsort(order), precision[order]
        self._columns, self._memo = np.vstack([terms, direct]).T[order], Memo()
        self._typical = float(np.exp(-np.log(precision[precision > 0]).mean()))
        place, settled = self._search()
        self.spread, self.rho = self._typical * float(np.exp(place[0])), float(np.tanh(place[1]))
        self.failed = not settled or place[0] <= _LIMITS[0, 0] + 1
        self.deviance, self._posterior, self._smoothed, self.solution = self._at(place)
        """With `solution`: −2 log likelihood, less Σ ln ψ."""
        signs = np.append(-self.solution.coefficients[:, 0], 1)
        self.line = (self._columns[:, :-1] @ -signs[:-1])[self._back]
        self.value = self.line + (self._smoothed @ signs)[self._back]

    @lazy
    def mse(self) -> Floats:
        """g1 + g2 + 2 g3 − g4, after Singh, Shukla and Kundu, a few columns of S at a time."""
        one, linked, squared = self._lattice.parts
        spread, rho, count = self.spread, self.rho, len(self._precision)
        prior = self._lattice.factor(rho)
        whole = (one + rho * linked + rho**2 * squared) / spread
        slopes = -whole / spread, (linked + 2 * rho * squared) / spread
        smoothed, inverse = self._smoothed[:, :-1], self.solution.inverse[:, :, 0]
        g1, g3, g4 = np.empty(count), np.empty((2, 2, count)), np.empty((2, count))
        information, step = np.zeros((2, 2)), max(_ENTRIES_AT_ONCE // count, 16)

        def given_data(columns: Floats) -> Floats:
            self._block.checkpoint()
            return self._posterior.solve_many(spread * columns)

        def before_data(columns: Floats) -> Floats:
            self._block.checkpoint()
            return prior.solve_many(spread * columns)

        def dot(first: Floats, second: Floats) -> Floats:
            return np.einsum("ij,ij->j", first, second)

        for start in range(0, count, step):
            self._block.progress(start / count)
            own = slice(start, start + step)
            unit, turned = one[:, own].toarray(), slopes[1][:, own].toarray()
            covariance = given_data(unit)
            moved = [slope @ covariance for slope in slopes]
            before = [-covariance / spread, before_data(moved[1])]
            gains = [
                prior_part - given_data(part)
                for prior_part, part in zip(before, moved, strict=True)
            ]
            g1[own] = covariance[own].diagonal()
            g3[:, :, own] = [[dot(part, gain) for gain in gains] for part in moved]
            g4[0, own] = -dot(covariance, moved[1]) / spread
            g4[1, own] = (
                2 * dot(moved[1], before[1]) - 2 * dot(covariance, squared @ covariance) / spread
            )
            # H = Q⁻¹ − S, less what estimating β takes; the information is tr(H Q_k H Q_l)/2.
            gain = before_data(unit) - covariance - smoothed @ (inverse @ smoothed[own].T)
            after = [
                -covariance * self._precision[own] / spread,
                before_data(turned) - given_data(turned),
            ]
            for part, slope in zip(after, slopes, strict=True):
                part -= smoothed @ (inverse @ (slope[own] @ smoothed).T)
            left = [slope @ gain for slope in slopes]
            information += [[dot(first, second).sum() / 2 for second in after] for first in left]
        scale = np.array([spread, 1.0])
        unsure = np.linalg.pinv(information * scale * scale[:, None]) * scale * scale[:, None]
        leaning = self._columns[:, :-1] - smoothed
        known = g1 + ((leaning @ inverse) * leaning).sum(axis=1)
        mse = (
            known
            + 2 * np.einsum("kl,kla->a", unsure, g3)
            - (2 * unsure[0, 1] * g4[0] + unsure[1, 1] * g4[1]) / 2
        )
        return np.where(mse > known / 2, mse, known)[self._back]

    def _at(self, place: Floats) -> tuple[float, Banded, Floats, linear.Solution]:
        self._block.checkpoint()
        rho, scaled = float(np.tanh(place[1])), self._typical * np.exp(place[0]) * self._precision
        posterior = self._lattice.factor(rho, scaled)
        smoothed = posterior.solve(scaled[:, None] * self._columns)
        products = (self._precision[:, None] * self._columns).T @ (self._columns - smoothed)
        fit = linear.solve(((products + products.T) / 2)[:, :, None])
        logs = posterior.log_determinant - self._memo(
            rho, lambda: self._lattice.factor(rho).log_determinant
        )
        return logs + float(fit.residual_squares[0]), posterior, smoothed, fit

    def _cost(self, place: Floats) -> float:
        deviance, _, _, fit = self._at(place)
        return float(finite(deviance + fit.log_determinant[0], 1e300))

    def _search(self) -> tuple[Floats, bool]:
        """Newton's method on differences, with steps halved until they go downhill."""
        starts = np.array([[-2.0, 0.4], [0.5, 0.4], [3.0, 0.4], [7.0, 0.4]])
        costs = [self._cost(start) for start in starts]
        place, least = starts[int(np.argmin(costs))], min(costs)
        for _ in range(_MOST_STEPS):
            ahead, behind = (
                np.array([self._cost(place + sign * move) for move in _REACH * np.eye(2)])
                for sign in (1, -1)
            )
            slope, bend = (ahead - behind) / (2 * _REACH), np.diag(ahead + behind - 2 * least)
            bend[0, 1] = bend[1, 0] = self._cost(place + _REACH) - ahead.sum() + least
            if not np.isfinite(bend).all() or least >= 1e300:
                break
            free = ~(((place <= _LIMITS[0]) & (slope > 0)) | ((place >= _LIMITS[1]) & (slope < 0)))
            sizes, axes = np.linalg.eigh(bend / _REACH**2 * free * free[:, None])
            step = -axes @ (axes.T @ (slope * free) / np.maximum(abs(sizes), 1e-6))
            step /= max(abs(step).max() / 1.5, 1)
            while abs(step).max() > 1e-5 and self._cost((place + step).clip(*_LIMITS)) > least:
                step /= 2
            place = (place + step).clip(*_LIMITS)
            if abs(step).max() <= 1e-5:
                return place, True
            least = self._cost(place)
        return place, False
