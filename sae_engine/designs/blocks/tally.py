"""Sums by group, for every replicate of a block at once."""

from functools import lru_cache

import numpy as np

from sae_engine.designs.blocks.layout import UnitLayout
from sae_engine.support import Floats, Ints, lazy


def runs_down(replicates: int, groups: int) -> bool:
    """Whether to keep replicates × groups column by column: numpy is quickest along a long axis."""
    return replicates > groups


class Tally:
    """Sums over units in any order. Takes over `codes`, each sampled unit's group."""

    def __init__(self, codes: Ints, groups: int) -> None:
        replicates = len(codes)
        self._shape = (replicates, groups)
        self._down = runs_down(replicates, groups)
        rows = np.arange(replicates)[:, None]
        if self._down:
            codes *= replicates
            codes += rows
        else:
            codes += rows * groups
        self._keys = codes

    @lazy
    def counts(self) -> Floats:
        return self._add(None).astype(float)

    def sum(self, values: Floats) -> Floats:
        """Replicates × groups, from replicates × sampled units."""
        return self._add(values.ravel())

    def at_units(self, values: Floats) -> Floats:
        """Each sampled unit's entry of a replicates × groups array."""
        return values.ravel("F" if self._down else "C").take(self._keys)

    def _add(self, weights: Floats | None) -> Floats:
        sums = np.bincount(self._keys.ravel(), weights, self._shape[0] * self._shape[1])
        return sums.reshape(self._shape, order="F" if self._down else "C")  # type: ignore[return-value]


class CellSums:
    """Sums over each replicate's sampled units, cell by cell.

    Sorted units make the block a sparse matrix with a row for each replicate and cell, and one
    product with it fetches and adds the values in a single pass. A slot that is not `present` adds
    nothing.
    """

    def __init__(self, layout: UnitLayout, units: Ints, present: Floats | None = None) -> None:
        from scipy.sparse import csr_array

        replicates, cells = self._shape = len(units), len(layout.cell_starts)
        width = units.shape[1]
        if (cells - 1) * width.bit_length() < width:
            bounds = np.append(_first_places(units, layout.cell_starts).T, units.size)
            counts = np.diff(bounds)
        else:
            keys = layout.cell.take(units)
            keys += cells * np.arange(replicates)[:, None]
            counts = np.bincount(keys.ravel(), minlength=replicates * cells)
            bounds = np.append(0, np.cumsum(counts))
        entries = _ones(units.size) if present is None else present.ravel(), units.ravel(), bounds
        self._matrix = csr_array(entries, shape=(replicates * cells, len(layout)))
        self.counts = self._laid_out(counts) if present is None else self.sum(np.ones(len(layout)))

    def sum(self, values: Floats) -> Floats:
        """Replicates × cells, from a value for every position of the layout."""
        return self._laid_out(self._matrix @ values)

    def sums(self, values: Floats) -> Floats:
        """Variables × replicates × cells, from positions × variables, in one pass."""
        return np.ascontiguousarray((self._matrix @ values).T).reshape(-1, *self._shape)

    def _laid_out(self, flat: Floats | Ints) -> Floats:
        return np.asarray(flat.reshape(self._shape), float, "F" if runs_down(*self._shape) else "C")


def _first_places(units: Ints, starts: Ints) -> Ints:
    """Where each cell begins in the flattened rows, cells × replicates; all by one bisection."""
    (replicates, span), flat = units.shape, units.ravel()
    places = np.tile(span * np.arange(replicates), (len(starts), 1))
    later, limits = places[1:], starts[1:, None]
    while span > 1:
        half = span // 2
        later += half * (flat[half - 1 :].take(later) < limits)
        span -= half
    later += flat.take(later) < limits
    return places


@lru_cache(maxsize=2)
def _ones(count: int) -> Floats:
    return np.ones(count)
