"""Sparse, symmetric and positive definite matrices whose entries lie near the diagonal."""

from typing import Any

import numpy as np

from sae_engine.support.arrays import Floats
from sae_engine.support.caching import lazy

_LEAST_BLOCK = 64


def lower_band(matrix: Any, width: int) -> Floats:
    """A sparse matrix in LAPACK's storage: row k holds its k-th diagonal below the main one."""
    entries, band = matrix.tocoo(), np.zeros((width + 1, matrix.shape[0]), order="F")
    below = entries.row >= entries.col
    band[(entries.row - entries.col)[below], entries.col[below]] = entries.data[below]
    return band


class Banded:
    """The Cholesky factor. Its determinant is NaN if the matrix is not positive definite."""

    def __init__(self, band: Floats) -> None:
        from scipy.linalg.lapack import dpbtrf

        self._factor, fault = dpbtrf(band, lower=1, overwrite_ab=1)
        self.log_determinant = np.nan if fault else 2 * float(np.log(self._factor[0]).sum())

    def solve(self, columns: Floats) -> Floats:
        """For a few columns."""
        from scipy.linalg.lapack import dpbtrs

        return dpbtrs(self._factor, columns, lower=1)[0]

    def solve_many(self, columns: Floats) -> Floats:
        """For hundreds: block by block, so that all the work is in matrix products."""
        found, before = np.empty(columns.shape), slice(0, 0)
        for own, inverse, coupling in self._blocks:
            found[own], before = inverse @ (columns[own] - coupling @ found[before]), own
        carried: Floats | float = 0.0
        for own, inverse, coupling in reversed(self._blocks):
            found[own] = inverse.T @ (found[own] - carried)
            carried = coupling.T @ found[own]
        return found

    @lazy
    def _blocks(self) -> list[tuple[slice, Floats, Floats]]:
        """Each block's rows, the inverse of its diagonal part, and its part left of that."""
        from scipy.linalg.lapack import dtrtri

        (width, count), blocks = self._factor.shape, []
        size = max(width, _LEAST_BLOCK)
        for start in range(0, count, size):
            rows = np.arange(start, min(start + size, count))[:, None]
            columns = np.arange(max(start - size, 0), rows[-1, 0] + 1)
            below = rows - columns
            part = self._factor[below.clip(0, width - 1), columns] * (
                (below >= 0) & (below < width)
            )
            inverse = dtrtri(part[:, -len(rows) :], lower=1)[0]
            blocks.append((slice(start, start + size), inverse, part[:, : -len(rows)].copy()))
        return blocks
