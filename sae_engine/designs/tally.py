"""Sums by group, for every replicate of a block at once."""

import numpy as np

from sae_engine.arrays import Floats, Ints
from sae_engine.caching import lazy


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


class RunTally:
    """Sums over sorted units whose groups are long runs: quicker than `Tally` for those."""

    def __init__(self, units: Ints, starts: Ints, positions: int) -> None:
        replicates = len(units)
        offsets = positions * np.arange(replicates)[:, None]
        bounds = np.searchsorted((units + offsets).ravel(), (starts + offsets).ravel())
        lengths = np.diff(bounds, append=units.size)
        self._filled = lengths > 0
        self._bounds = bounds[self._filled]
        self._shape = (replicates, len(starts))
        self.counts = self._laid_out(lengths.astype(float))

    def sum(self, values: Floats) -> Floats:
        """Replicates × groups, from replicates × sampled units."""
        sums = np.zeros(len(self._filled))
        sums[self._filled] = np.add.reduceat(values.ravel(), self._bounds)
        return self._laid_out(sums)

    def _laid_out(self, flat: Floats) -> Floats:
        table = flat.reshape(self._shape)
        return np.asfortranarray(table) if runs_down(*self._shape) else table
