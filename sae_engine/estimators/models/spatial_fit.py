"""The Fay-Herriot model with SAR(1) effects, fitted by REML through its sparse precision.

The effects have precision Q = (I − ρW)′(I − ρW)/A. With D the direct estimates' precisions, which
are 0 where there is none, S = (Q + D)⁻¹ is the effects' covariance given the data.
"""

from typing import Any

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.support import Floats, Ints, Memo, finite, lazy
from sae_engine.support.banded import Banded, lower_band
from sae_engine.support.selected_inverse import Inverse, Product, tridiagonal_blocks

_MOST_STEPS = 40
_REACH = 1e-3
_LIMITS = np.array([[-12.0, -3.8], [25.0, 3.8]])
"""Of ln A over the typical sampling variance, and of atanh ρ: ρ stays within ±0.999."""
_MOST_IN_FULL = 400


class Lattice:
    """Row-standardised neighbours W, with the domains in an order that keeps Q banded."""

    def __init__(self, pairs: tuple[Ints, Ints], count: int) -> None:
        from scipy.sparse import csr_array, eye_array
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        shares = 1 / np.bincount(pairs[0], minlength=count)[pairs[0]]
        weights = csr_array((shares, pairs), shape=(count, count))
        self.order = reverse_cuthill_mckee(weights + weights.T, symmetric_mode=True)
        weights = weights[self.order][:, self.order]
        parts = (
            eye_array(count, format="csr"),
            -(weights + weights.T),
            (weights.T @ weights).tocsr(),
        )
        self.is_small = count <= _MOST_IN_FULL
        self.parts = [part.toarray() if self.is_small else part for part in parts]
        """A Q is the sum of these, times 1, ρ and ρ²."""
        reach = (abs(parts[1]) + parts[2]).tocoo()
        width = int(abs(reach.row - reach.col).max(initial=0))
        self.blocks = tridiagonal_blocks(reach)
        self._bands = [lower_band(part, width) for part in parts[1:]]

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
        """g1 + g2 + 2 g3 − g4, after Singh, Shukla and Kundu.

        The parameters are ln A and ρ, and U is the inverse of their information. With G = Q⁻¹,
        Q̇ = ∂Q/∂ρ and E = (D, Q̇), g1 is the diagonal of S, and 2 g3 − g4 is that of

            S (2 U₀₀ D + U₀₁ Q̇ + U₁₁ W′W/A) S + U₁₁ S Q̇ G Q̇ S − 2 Σ Uₖₗ S Eₖ S Eₗ S.
        """
        from scipy.sparse import diags_array

        block, blocks, rho = self._block, self._lattice.blocks, self.rho
        one, linked, squared = (part / self.spread for part in self._lattice.parts)
        whole, turned = one + rho * linked + rho**2 * squared, linked + 2 * rho * squared
        data = self._lattice.parts[0] @ diags_array(self._precision)
        block.progress(0)
        prior, posterior = (
            Inverse(each, blocks, block.checkpoint) for each in (whole, whole + data)
        )
        by_data, by_rho = (Product.of(posterior, each, posterior) for each in (data, turned))
        across = Product.of(posterior, turned, prior)
        block.progress(0.3)
        if self._lattice.is_small:
            traces = self._traces_in_full(-whole, turned)
        else:
            # (G − S) Q = S D, which leaves the traces of S Eₖ S Eₗ, S Eₖ G Q̇ and G Q̇ G Q̇.
            traces = np.array([each.traces(by_data, by_rho) for each in (by_data, by_rho)])
            mixed = across.traces(Product.of(posterior, data, prior), across)
            traces[1] -= mixed
            traces[:, 1] -= mixed
            traces[1, 1] += Product.of(prior, turned, prior).square_trace()
            traces -= self._taken_by_line(-whole, turned)
        unsure = np.linalg.pinv(traces / 2)
        block.progress(0.5)
        middle = 2 * unsure[0, 0] * data + unsure[0, 1] * turned + unsure[1, 1] * squared
        added = Product.of(posterior, middle, posterior).diagonal()
        added += unsure[1, 1] * across.folded_diagonal()
        block.progress(0.75)
        sizes, axes = np.linalg.eigh(unsure)
        for size, (first, second) in zip(sizes, axes.T, strict=True):
            added -= 2 * size * by_data.mixed(first, by_rho, second).folded_diagonal()
        leaning, inverse = (self._columns - self._smoothed)[:, :-1], self.solution.inverse[:, :, 0]
        known = posterior.diagonal() + ((leaning @ inverse) * leaning).sum(axis=1)
        return np.where(added > -known / 2, known + added, known)[self._back]

    def _traces_in_full(self, *slopes: Floats) -> Floats:
        """Twice the information: tr(H Qₖ H Qₗ), for the derivatives Qₖ of Q.

        H = G − S − Z C Z′, where Z = S D X and C is the covariance of β̂. On a small map with ρ
        near 1 these terms nearly cancel, so they are subtracted before they are multiplied.
        """
        smoothed, inverse = self._smoothed[:, :-1], self.solution.inverse[:, :, 0]
        gain = self._gain(np.eye(len(smoothed))) - smoothed @ inverse @ smoothed.T
        moved = gain @ np.array(slopes)
        return np.einsum("kab,lba->kl", moved, moved)

    def _taken_by_line(self, *slopes: Any) -> Floats:
        """What Z C Z′ takes from those traces."""
        smoothed, inverse = self._smoothed[:, :-1], self.solution.inverse[:, :, 0]
        moved = [slope @ smoothed for slope in slopes]
        taken = [2 * self._gain(own) - smoothed @ (inverse @ (smoothed.T @ own)) for own in moved]
        return np.einsum("kaj,laj->kl", moved, taken @ inverse)

    def _gain(self, columns: Floats) -> Floats:
        """G − S, times the columns."""
        prior = self._lattice.factor(self.rho)
        return self.spread * (prior.solve(columns) - self._posterior.solve(columns))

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
        def compute() -> float:
            deviance, _, _, fit = self._at(place)
            return float(finite(deviance + fit.log_determinant[0], 1e300))

        return self._memo(tuple(place), compute)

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
