"""Means of y and the auxiliaries with their design (co)variances: what every form is built on."""

from dataclasses import dataclass
from typing import Protocol

from sae_engine.designs.blocks.layout import Level
from sae_engine.support import Floats


class Moments(Protocol):
    """Variable 0 is y, and 1 onward the auxiliaries. Every array broadcasts against the domains."""

    @property
    def count(self) -> Floats:
        """How many sampled units the means rest on."""

    @property
    def size(self) -> Floats:
        """How many units they were sampled from."""

    def mean(self, variable: int) -> Floats:
        """The mean of one variable."""

    def covariance(self, first: int, second: int) -> Floats:
        """The design covariance of two means."""


class SampleMoments(Moments, Protocol):
    """Moments as a block of samples estimates them, replicates × domains."""

    @property
    def estimated_size(self) -> Floats:
        """The sum of the sampled units' weights."""

    def ratio_variance(self) -> Floats | None:
        """The design's own unbiased estimate of the variance of ȳ/x̄, where it has one."""


@dataclass(frozen=True, eq=False)
class TrueMoments:
    """Moments worked out from the whole population, for each group of a level."""

    level: Level
    counts: Floats
    means: Floats
    """Variables × groups."""
    covariances: Floats
    """Variables × variables × groups."""
    shifts: Floats
    """Variables × groups: the bias that the design gives the plain sample means."""

    @property
    def count(self) -> Floats:
        return self.level.for_domains(self.counts)

    @property
    def size(self) -> Floats:
        return self.level.for_domains(self.level.sizes)

    def mean(self, variable: int) -> Floats:
        return self.level.for_domains(self.means[variable])

    def covariance(self, first: int, second: int) -> Floats:
        return self.level.for_domains(self.covariances[first, second])

    def shift(self, variable: int) -> Floats:
        return self.level.for_domains(self.shifts[variable])
