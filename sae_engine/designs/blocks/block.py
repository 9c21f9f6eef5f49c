"""A block of samples: the one place where designs and estimators meet."""

from sae_engine.designs.blocks.group_moments import GroupMoments, RatioMoments
from sae_engine.designs.blocks.layout import Level
from sae_engine.designs.blocks.moments import SampleMoments
from sae_engine.designs.blocks.sample_sums import SampleSums
from sae_engine.designs.blocks.series import DirectSeries


class Block(SampleSums):
    """Samples as the estimators see them: sums, and means by domain and by region."""

    moments_type = GroupMoments
    grows = False
    """Whether the sample grew round what it found."""
    variances_given = False
    """Whether direct variances come from the user, and are to be taken as they stand."""
    series: DirectSeries | None = None
    season = 0
    """Where the direct estimates are one season of several: all of them, and this one's place."""

    @property
    def direct(self) -> SampleMoments:
        """Means over each domain's own sampled units."""
        return self.moments(self.layout.domains)

    @property
    def synthetic(self) -> SampleMoments:
        """Means over the whole sample, or over the region that holds each domain."""
        return self.moments(self.layout.regions)

    def moments(self, level: Level) -> GroupMoments:
        """Means over the groups of a level."""
        return (RatioMoments if self.ratios else self.moments_type)(self, level)

    @property
    def ratios(self) -> bool:
        """Whether y is taken for each unit of another column."""
        return self.layout.denominators is not None

    @property
    def area_level(self) -> bool:
        """Whether models must start from direct estimates, which alone allow for the design."""
        grouped = self.layout.clusters is not None
        return self.variances_given or self.weights_given or self.ratios or grouped
