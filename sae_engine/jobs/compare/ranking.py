"""Which design and estimator did best, and which cannot be told from it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.estimator import ESTIMATED
from sae_engine.jobs.compare.cases import Case
from sae_engine.jobs.compare.measures import Measures
from sae_engine.support.arrays import Floats, finite, mean_known
from sae_engine.support.caching import lazy


@dataclass(frozen=True, eq=False)
class Entry:
    """One estimator under one case."""

    case: Case
    measures: Measures
    place: int
    truth: Floats

    @property
    def plan(self) -> Plan:
        return self.case.plans[self.place]

    @property
    def usable(self) -> bool:
        """Whether it could be used in the field, and was measured."""
        spec = self.plan.spec
        measured = np.isfinite(self.measures.srse[self.place]).any()
        if self.case.totals is None and ESTIMATED in spec.complete.values():
            # Theory takes an estimated constant as known, which flatters it in small samples.
            return False
        return bool(measured) and not spec.needs_truth and not spec.estimator.warning

    @property
    def typical_error(self) -> float:
        """The mean SRSE over domains."""
        return float(mean_known(self.measures.srse[self.place]))

    @property
    def share_meeting(self) -> float:
        """The share that meet the acceptance rule, of the domains whose true value is not 0."""
        return float(self.measures.meets[self.place].sum() / max(np.count_nonzero(self.truth), 1))

    @lazy
    def score(self) -> float:
        """The mean SRSE, with a missing estimate counted as an error of at least 100%."""
        srse, defined = (
            self.measures.srse[self.place],
            finite(self.measures.defined[self.place], 1.0),
        )
        missing = np.fmax(srse, 100.0)
        by_domain = np.where(np.isnan(srse), 100.0, defined * srse + (1 - defined) * missing)
        return float(mean_known(np.where(self.truth != 0, by_domain, np.nan))) * self._effort

    @property
    def _effort(self) -> float:
        """Adaptive sampling visits E(ν) units for its n, so its errors are scaled by √(E(ν)/n)."""
        return float(np.sqrt(self.case.expected_counts.sum() / self.case.size))

    @lazy
    def influence(self) -> Floats:
        """Each kept sample's part in the Monte Carlo error of `score`."""
        if self.case.totals is None:
            return np.zeros(1)
        errors = self.case.totals.first_errors[self.place].astype(float)
        mse, srse = self.measures.mse[self.place], self.measures.srse[self.place]
        parts = np.where(
            np.isfinite(errors), srse * (errors**2 / mse - 1) / 2, np.fmax(100 - srse, 0)
        )
        return finite(parts, 0.0).mean(axis=1) * self._effort


@dataclass(frozen=True, eq=False)
class Ranking:
    """The recommendation, among the usable entries at one sample size."""

    best: Entry | None
    ties: list[Entry]
    rivals: list[Entry]
    """Every usable entry at that size, best first."""


def rank(entries: Sequence[Entry], target_share: float) -> Ranking:
    """The least score at the smallest size where it meets the target, else at the largest."""
    usable = sorted(
        (entry for entry in entries if entry.usable), key=lambda entry: round(entry.score, 9)
    )
    rivals: list[Entry] = []
    for size in sorted({entry.case.size for entry in usable}):
        rivals = [entry for entry in usable if entry.case.size == size]
        if 100 * rivals[0].share_meeting >= target_share - 1e-9:
            break
    if not rivals:
        return Ranking(None, [], [])
    return Ranking(rivals[0], [other for other in rivals[1:] if tied(rivals[0], other)], rivals)


def tied(first: Entry, second: Entry) -> bool:
    """Whether two scores are within two Monte Carlo standard errors of each other."""
    one, other = first.influence, second.influence
    variance = (one - other).var() if first.case is second.case else one.var() + other.var()
    replicates = first.case.totals.replicates if first.case.totals else 1
    return bool(abs(first.score - second.score) <= 2 * np.sqrt(variance / replicates) + 1e-9)
