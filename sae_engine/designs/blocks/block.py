"""A block of samples: the one place where designs and estimators meet."""

from sae_engine.designs.blocks.group_moments import GroupMoments
from sae_engine.designs.blocks.moments import SampleMoments
from sae_engine.designs.blocks.sample_sums import SampleSums


class Block(SampleSums):
    """Samples as the estimators see them: sums, and means by domain and by region."""

    moments_type = GroupMoments
    grows = False
    """Whether the sample grew round what it found."""
    variances_given = False
    """Whether direct variances come from the user, and are to be taken as they stand."""

    @property
    def direct(self) -> SampleMoments:
        """Means over each domain's own sampled units."""
        return self.moments_type(self, self.layout.domains)

    @property
    def synthetic(self) -> SampleMoments:
        """Means over the whole sample, or over the region that holds each domain."""
        return self.moments_type(self, self.layout.regions)
