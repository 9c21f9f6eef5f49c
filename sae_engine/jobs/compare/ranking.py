"""Which design and estimator did best, and which cannot be told from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sae_engine.estimators.automatic import AUTOMATIC
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.estimator import ESTIMATED
from sae_engine.jobs.compare.cases import Case
from sae_engine.jobs.compare.measures import Measures
from sae_engine.support import lazy
from sae_engine.support.arrays import Floats, finite, mean_known

POOR_COVERAGE = 0.85
_PUBLISHED_GAP = 0.15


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
    def is_automatic(self) -> bool:
        return self.plan.spec.estimator is AUTOMATIC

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
    def plain_mean(self) -> "Entry":
        """The direct mean, which every case runs."""
        place = [plan.spec.text for plan in self.case.plans].index(DIRECT_MEAN.id)
        return replace(self, place=place)

    @property
    def typical_error(self) -> float:
        """The mean SRSE over domains."""
        return float(mean_known(self.measures.srse[self.place]))

    @property
    def share_meeting(self) -> float:
        """The share that meet the acceptance rule, of the domains whose true value is not 0."""
        return float(self.measures.meets[self.place].sum() / max(np.count_nonzero(self.truth), 1))

    @property
    def coverage(self) -> float:
        """The mean over domains; NaN if the error bars were not tested."""
        return float(mean_known(self.measures.coverage[self.place]))

    @property
    def share_published(self) -> float:
        """The mean over domains; NaN if the error bars were not tested."""
        return float(mean_known(self.measures.published[self.place]))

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
        """Each kept sample's part in the Monte Carlo error of `score`; or each stand-in's."""
        if self.case.totals is None:
            return np.zeros(1)
        errors = self.case.totals.first_errors[self.place].astype(float)
        mse, srse = self.measures.mse[self.place], self.measures.srse[self.place]
        parts = np.where(
            np.isfinite(errors), srse * (errors**2 / mse - 1) / 2, np.fmax(100 - srse, 0)
        )
        each, groups = finite(parts, 0.0).mean(axis=1) * self._effort, self.case.totals.populations
        return each if groups == 1 else each.reshape(groups, -1).mean(axis=1)


@dataclass(frozen=True, eq=False)
class Ranking:
    """The recommendation, among the usable entries at one sample size."""

    best: Entry | None
    ties: list[Entry]
    rivals: list[Entry]
    """Every usable entry at that size, most accurate first."""
    overruled: str = ""
    """The test in `TESTS` that the most accurate of them failed, if it is not the best."""


def _reaching(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if not entry.case.misses]


def _beyond_automatic(entries: list[Entry]) -> list[Entry]:
    """Automatic, and the rivals that err less than its best by more than Monte Carlo error."""
    if (kept := next((entry for entry in entries if entry.is_automatic), None)) is None:
        return entries
    return [e for e in entries if e.is_automatic or (e.score < kept.score and not tied(e, kept))]


def _honest(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if not entry.coverage < POOR_COVERAGE]


def _passing(entries: list[Entry]) -> list[Entry]:
    """Those that fail in at most half as many domains again as the one that fails in fewest."""
    fewest = min(1 - entry.share_meeting for entry in entries)
    return [entry for entry in entries if 1 - entry.share_meeting <= 1.5 * fewest + 1e-9]


def _publishable(entries: list[Entry]) -> list[Entry]:
    most = np.fmax.reduce([entry.share_published for entry in entries])
    return [entry for entry in entries if not entry.share_published < most - _PUBLISHED_GAP]


TESTS = {
    "reach": _reaching,
    "coverage": _honest,
    "automatic": _beyond_automatic,
    "passing": _passing,
    "publishing": _publishable,
}
"""Applied in this order. A test that nobody passes is skipped."""


def rank(entries: Sequence[Entry], target_share: float) -> Ranking:
    """The choice at the smallest size where it meets the target, or else at the largest."""
    usable = sorted(
        (entry for entry in entries if entry.usable), key=lambda entry: round(entry.score, 9)
    )
    ranking = Ranking(None, [], [])
    for size in sorted({entry.case.size for entry in usable}):
        ranking = _choice([entry for entry in usable if entry.case.size == size])
        if ranking.best and 100 * ranking.best.share_meeting >= target_share - 1e-9:
            break
    return ranking


def _choice(rivals: list[Entry]) -> Ranking:
    """The most accurate of those that come through every test."""
    left, equals, overruled = rivals, rivals, ""
    for name, test in TESTS.items():
        left = test(left) or left
        if test is not _beyond_automatic:  # It settles ties, and does not undo them.
            equals = test(equals) or equals
        if not overruled and left[0] is not rivals[0]:
            overruled = name
    ties = [other for other in equals if other is not left[0] and tied(left[0], other)]
    return Ranking(left[0], ties, rivals, overruled)


def tied(first: Entry, second: Entry) -> bool:
    """Whether two scores are within two Monte Carlo standard errors of each other."""
    one, other = first.influence, second.influence
    variance = (one - other).var() if first.case is second.case else one.var() + other.var()
    totals = first.case.totals
    replicates = (totals.populations - 1 or totals.replicates) if totals else 1
    return bool(abs(first.score - second.score) <= 2 * np.sqrt(variance / replicates) + 1e-9)
