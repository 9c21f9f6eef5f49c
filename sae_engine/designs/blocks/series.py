"""Direct estimates of the same domains over several seasons."""

from dataclasses import dataclass, field, replace

import numpy as np

from sae_engine.support import Flags, Floats, Ints, Memo


@dataclass(frozen=True, eq=False)
class DirectSeries:
    """Arrays end in seasons × domains, with the oldest season first and NaN for a blank."""

    steps: Ints
    """When each season was, in steps of one season."""
    estimates: Floats
    variances: Floats
    x: Floats
    source: Ints
    """The season whose row gave x: another one, where the table has no row."""
    memo: Memo = field(default_factory=Memo)
    """For the fit that all the seasons share."""

    def without(self, season: int, domains: Flags) -> "DirectSeries":
        """The same, with some of one season's estimates blank."""
        estimates = self.estimates.copy()
        estimates[season] = np.where(domains, np.nan, estimates[season])
        return replace(self, estimates=estimates, memo=Memo())
