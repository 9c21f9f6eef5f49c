"""Sparse, symmetric and positive definite matrices whose entries lie near the diagonal."""

from typing import Any

import numpy as np

from sae_engine.support.arrays import Floats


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
        """The inverse times the columns."""
        from scipy.linalg.lapack import dpbtrs

        return dpbtrs(self._factor, columns, lower=1)[0]
