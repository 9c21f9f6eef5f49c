"""Diagonals and traces of products of inverses of banded matrices, without forming the inverses.

Cut into blocks, each matrix is tridiagonal, and P = L L′ has an L with two diagonals of blocks.
Down a column of L⁻¹, each block is then the one above it times a step aᵢ = −Lᵢᵢ⁻¹ Lᵢ,ᵢ₋₁, so a sum
over a whole row or column is one pass over the blocks. The work is the size times the band's width
squared. The matrices may be sparse or dense.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from sae_engine.support.arrays import Floats

_LEAST_BLOCK = 64
_NOTHING = np.zeros((0, 0))


def tridiagonal_blocks(pattern: Any) -> list[slice]:
    """Runs of rows that have entries only in their own columns and those of the runs beside them.

    The first and the last are empty, so that every other has two neighbours.
    """
    entries, count, cuts = pattern.tocoo(), pattern.shape[0], [0, 0]
    while cuts[-1] < count:
        reached = entries.col[entries.row < cuts[-1]].max(initial=0) + 1
        cuts.append(min(max(int(reached), cuts[-1] + _LEAST_BLOCK), count))
    return [slice(*ends) for ends in pairwise([*cuts, count])]


class Inverse:
    """X = P⁻¹ for a positive definite P, as three matrices for each block.

    `roots` are Lᵢᵢ⁻¹, `steps` are aᵢ, and `tails` are Γᵢ = I + aᵢ₊₁′ Γᵢ₊₁ aᵢ₊₁, so that
    Xᵢᵢ = Lᵢᵢ⁻′ Γᵢ Lᵢᵢ⁻¹. `checkpoint` is called at each block, here and in every product.
    """

    def __init__(self, matrix: Any, blocks: list[slice], checkpoint: Callable[[], None]) -> None:
        self.blocks, self.checkpoint = blocks, checkpoint
        self.roots, self.steps = [_NOTHING], [_NOTHING]
        for before, own in pairwise(blocks):
            checkpoint()
            coupling = matrix[own, before] @ self.roots[-1].T
            pivot = matrix[own, own] - coupling @ coupling.T
            self.roots.append(np.linalg.inv(np.linalg.cholesky(pivot)))
            self.steps.append(-self.roots[-1] @ coupling)
        self.tails = [_NOTHING]
        for step in self.steps[:0:-1]:
            checkpoint()
            self.tails.insert(0, np.eye(step.shape[1]) + step.T @ self.tails[0] @ step)

    def diagonal(self) -> Floats:
        """Of X."""
        pairs = zip(self.roots, self.tails, strict=True)
        return np.concatenate([_dots(root, tail @ root) for root, tail in pairs])


@dataclass(frozen=True, eq=False)
class Product:
    """X N Y, for inverses X = (L L′)⁻¹ and Y = (K K′)⁻¹, kept as F = L⁻¹ N K⁻′.

    `parts` has Fᵢᵢ, Fᵢ,ᵢ₋₁ and Fᵢ₋₁,ᵢ for each block. The rest of F follows from them: down a
    column by X's steps a, and along a row by Y's steps b.
    """

    left: Inverse
    right: Inverse
    parts: list[tuple[Floats, ...]]

    @classmethod
    def of(cls, left: Inverse, middle: Any, right: Inverse) -> "Product":
        """With N in the middle."""

        def scaled(row: int, column: int) -> Floats:
            entries = middle[left.blocks[row], left.blocks[column]]
            if not entries.size:  # A sparse array counts only the entries that it stores.
                return np.zeros(entries.shape)
            return np.asarray(left.roots[row] @ (entries @ right.roots[column].T))

        parts: list[tuple[Floats, ...]] = [(_NOTHING,) * 3]
        for i in range(1, len(left.blocks)):
            left.checkpoint()
            down, along, before = left.steps[i], right.steps[i].T, parts[-1][0]
            beside, above = scaled(i, i - 1), scaled(i - 1, i) + before @ along
            own = scaled(i, i) + down @ above + beside @ along
            parts.append((own, beside + down @ before, above))
        return cls(left, right, parts)

    def mixed(self, weight: float, other: "Product", other_weight: float) -> "Product":
        """A weighted sum with another product of the same inverses."""
        parts = [
            tuple(
                weight * first + other_weight * second for first, second in zip(*both, strict=True)
            )
            for both in zip(self.parts, other.parts, strict=True)
        ]
        return Product(self.left, self.right, parts)

    def traces(self, *others: "Product") -> Floats:
        """tr(X N Y M′), for each other product X M Y: the sum of the entries of F times its own."""
        found = np.zeros(len(others))
        for i, (own, below, above) in enumerate(self.parts):
            self.left.checkpoint()
            weighted = own, self.left.tails[i] @ below, above @ self.right.tails[i]
            found += [np.sum([*map(np.vdot, weighted, other.parts[i])]) for other in others]
        return found

    def square_trace(self) -> float:
        """tr(X N Y N′)."""
        return float(self.traces(self)[0])

    def diagonal(self) -> Floats:
        """Of X N Y."""
        return np.concatenate(
            [
                _dots(self.left.roots[i], own @ self.right.roots[i])
                for i, _, _, own in self._upwards()
            ][::-1]
        )

    def folded_diagonal(self) -> Floats:
        """Of X N Y N′ X: the squared lengths of the rows of L⁻′ F.

        `earlier` is Σ Fᵢⱼ Fᵢⱼ′ over j < i, and `later` has the quadratic form of Σ Jᵢⱼ Jᵢⱼ′ over
        j ≥ i.
        """
        left, earlier = self.left, [_NOTHING]
        for step, (_, below, _) in zip(left.steps[1:], self.parts[1:], strict=True):
            left.checkpoint()
            earlier.append(below @ below.T + step @ earlier[-1] @ step.T)
        later, found = _NOTHING, []
        for i, summed, crossed, _ in self._upwards():
            step, root, above = left.steps[i + 1], left.roots[i], self.parts[i + 1][2]
            later = summed @ summed.T + step.T @ later @ step + crossed @ above.T
            spread = left.tails[i] @ root
            found.append(_dots(root, later @ root) + _dots(spread, earlier[i] @ spread))
        return np.concatenate(found[::-1])

    def _upwards(self) -> Iterator[tuple[int, Floats, Floats, Floats]]:
        """From the last block to the first, with Jᵢⱼ = Fᵢⱼ + aᵢ₊₁′ Jᵢ₊₁,ⱼ.

        Gives i; Jᵢᵢ; what multiplies Fᵢ,ᵢ₊₁′ in Σ Jᵢⱼ Jᵢⱼ′; and Φᵢ = Lᵢᵢ′ (X N Y)ᵢᵢ Kᵢᵢ.
        """
        left, right, whole = self.left, self.right, _NOTHING
        for i in range(len(self.parts) - 2, 0, -1):
            left.checkpoint()
            up, (_, below, above) = left.steps[i + 1].T, self.parts[i + 1]
            summed = self.parts[i][0] + up @ (left.tails[i + 1] @ below)
            carried = up @ whole
            onward = above @ right.tails[i + 1] + carried
            whole = summed + onward @ right.steps[i + 1]
            yield i, summed, onward + carried, whole


def _dots(first: Floats, second: Floats) -> Floats:
    return np.einsum("ij,ij->j", first, second)
