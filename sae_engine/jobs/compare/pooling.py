"""The simulations of several stand-in populations, as one."""

from collections.abc import Sequence

import numpy as np

from sae_engine.estimators.shared.theory import Theory
from sae_engine.jobs.compare.simulation import ERRORS, Totals
from sae_engine.support import Floats


def pooled_totals(parts: Sequence[Totals]) -> Totals:
    """Each population's errors are from its own truth."""
    sums = np.array([part.sums for part in parts])
    total = sums.sum(axis=0)
    total[ERRORS] = len(parts) * _uncancelled(sums[:, ERRORS])
    kept = min(100, *(part.first_errors.shape[1] for part in parts))
    return Totals(
        sum(part.replicates for part in parts),
        total,
        np.sum([part.brown for part in parts], axis=0),
        np.concatenate([part.first_errors[:, :kept] for part in parts], axis=1),
        len(parts),
    )


def pooled_theory(parts: Sequence[Theory]) -> Theory:
    """The mean over the populations."""
    names = vars(parts[0])
    return Theory(*(_uncancelled(np.array([vars(p)[name] for p in parts])) for name in names))


def _uncancelled(values: Floats) -> Floats:
    """The mean size, with the sign of the mean: a bias is no less for differing between them."""
    return np.copysign(abs(values).mean(axis=0), values.sum(axis=0))
