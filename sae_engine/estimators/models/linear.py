"""Least squares for many small problems at once. The replicates are the last axis of a matrix."""

from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.support import Flags, Floats, later, tr

_COLLINEAR = 1e-10
COLLINEAR = later(
    "An auxiliary adds nothing to the ones before it in this sample (they are collinear, or it is "
    "constant), so the model leaves it out."
)


@dataclass(frozen=True, eq=False)
class Solution:
    """A least squares fit. A term that is left out has a coefficient of 0."""

    coefficients: Floats
    inverse: Floats
    residual_squares: Floats
    log_determinant: Floats
    used: Flags

    @property
    def collinear(self) -> Flags:
        """Whether any term was left out, replicates × 1."""
        return np.asarray(~self.used.all(axis=0))[:, None]


def solve(products: Floats, used: Flags | None = None) -> Solution:
    """Sweep the sums of products of (terms…, y), skipping collinear terms unless `used` says."""
    swept, terms = products.copy(), len(products) - 1
    kept, log_determinant = [], np.zeros(products.shape[-1])
    for k in range(terms):
        keep = swept[k, k] > _COLLINEAR * products[k, k] if used is None else used[k]
        pivot = np.where(keep, swept[k, k], 1.0)
        row = np.where(keep, swept[k] / pivot, 0.0)
        swept -= swept[:, k, None] * row
        swept[k], swept[:, k], swept[k, k] = row, row, -1.0 * keep / pivot
        log_determinant += np.log(pivot)
        kept.append(keep)
    residual = np.maximum(swept[-1, -1], 0)
    return Solution(swept[:-1, -1], -swept[:-1, :-1], residual, log_determinant, np.array(kept))


def restricted_deviance(products: Floats, used: Flags) -> Floats:
    """`solve`'s log determinant plus its residual squares, for a third of the work."""
    pivots = np.full((len(used), products.shape[-1]), np.inf)
    for k, keep in enumerate(used):
        np.copyto(pivots[k], products[0, 0], where=keep)
        products = products[1:, 1:] - products[1:, :1] * (products[0, 1:] / pivots[k])
    return np.log(np.where(used, pivots, 1)).sum(axis=0) + np.maximum(products[0, 0], 0)


def weighted_products(columns: Floats, weights: Floats) -> Floats:
    """Σ w a b for each pair of columns, from columns × replicates × rows."""
    count = len(columns)
    products = np.empty((count, count, columns.shape[1]))
    for i in range(count):
        products[i, i:] = products[i:, i] = np.einsum(
            "ra,jra->jr", columns[i] * weights, columns[i:]
        )
    return products


def predict(terms: Floats, coefficients: Floats) -> Floats:
    """Replicates × rows, from terms × (replicates or 1) × rows."""
    return np.einsum("tra,tr->ra", terms, coefficients)


def quadratic(terms: Floats, matrix: Floats) -> Floats:
    """x′ M x for each replicate and row."""
    return np.einsum("tra,rta->ra", terms, matrix.transpose(2, 0, 1) @ terms.swapaxes(0, 1))


def centre(block: Block) -> Floats:
    """The auxiliaries' overall means. Fits are made about them, which keeps their precision."""
    return block.layout.whole.x_means[:, 0]


def domain_terms(block: Block) -> Floats:
    """The intercept and each centred auxiliary's known mean: terms × 1 × domains."""
    centred = block.known.x_means - centre(block)[:, None]
    constant = abs(centred).max(axis=1, initial=0) <= 1e-13 * abs(centre(block))
    return np.vstack([np.ones(block.shape[1]), np.where(constant[:, None], 0, centred)])[:, None]


def unit_columns(block: Block) -> tuple[Floats, Floats]:
    """The intercept, centred auxiliaries and centred y of the sampled units; and y's centre."""

    def compute() -> tuple[Floats, Floats]:
        y = block.values(0)
        middle = y.mean(axis=1, keepdims=True)
        auxiliaries = [block.values(k) - mean for k, mean in enumerate(centre(block), 1)]
        return np.array([np.ones_like(y), *auxiliaries, y - middle]), middle

    return block.memo("unit columns", compute)


def described(block: Block, fit: Solution, middle: Floats) -> dict[str, Floats]:
    """The coefficients in the user's units, by name."""
    slopes = fit.coefficients[1:]
    intercept = fit.coefficients[0] + middle[:, 0] - centre(block) @ slopes
    return {tr("Intercept"): intercept} | {
        tr("Slope on {name}", name=name): np.where(used, slope, np.nan)
        for name, slope, used in zip(block.known.x_names, slopes, fit.used[1:], strict=True)
    }


class PairProducts:
    """One sample's products of each pair of columns, to be weighted in many ways at once."""

    def __init__(self, columns: Floats) -> None:
        count, done = len(columns), 0
        self._pairs = np.empty((count * (count + 1) // 2, columns.shape[1]))
        self._at = np.empty((count, count), np.intp)
        for i, column in enumerate(columns):
            start, done = done, done + count - i
            np.multiply(column, columns[i:], out=self._pairs[start:done])
            self._at[i, i:] = self._at[i:, i] = np.arange(start, done)

    def weighted(self, weights: Floats) -> Floats:
        """As `weighted_products`, with a replicate for each row of the weights."""
        return (self._pairs @ weights.T)[self._at]
