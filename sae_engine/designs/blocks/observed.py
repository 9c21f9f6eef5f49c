"""What the field sent back, as a block of one sample."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from sae_engine.core.population import DomainFacts
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.cluster_block import ClusterBlock
from sae_engine.designs.blocks.layout import Clusters, Level, Strata, UnitLayout
from sae_engine.designs.blocks.moments import SampleMoments
from sae_engine.designs.blocks.refusals import goes_by_size, lifts
from sae_engine.support import Flags, Floats, Ints, finite, lazy, sum_by


@dataclass(frozen=True, eq=False)
class Selected:
    """The units that were selected, with NaN for y where none came back."""

    values: Floats
    domain: Ints
    stratum: Ints
    rank: Ints
    inclusion: Floats | None
    weights: Floats | None = None
    """Where they are not each stratum's N_h/n_h."""
    given: bool = False
    """Whether the weights are the user's own."""
    clusters: Clusters | None = None
    denominators: Floats | None = None


def observed_block(
    block_type: type[Block], known: DomainFacts, strata: Strata, units: Selected
) -> Block:
    """A block of the selected units that gave a y. It holds no other unit.

    Where the sizes are known, each stratum's respondents stand for all who were selected: their
    weights are raised, and their inclusion probabilities lowered, to match.
    """
    given, count = ~np.isnan(units.values[0]), len(strata.sizes)
    answered = slice(None) if given.all() else given
    weights, stratum = units.weights, units.stratum
    chances = units.inclusion if weights is None else 1 / weights
    assert chances is not None
    chances = chances[answered]
    if not known.estimated:
        mass = np.ones(len(stratum)) if weights is None else weights
        response = sum_by(stratum, mass * given, count) / sum_by(stratum, mass, count)
        chances = chances * response[stratum[answered]]
    layout = UnitLayout(
        known,
        replace(strata, takes=np.bincount(stratum[answered], minlength=count)),
        units.values[:, answered],
        units.domain[answered],
        stratum[answered],
        units.rank[answered],
        clusters=units.clusters and units.clusters.of(answered),
        denominators=None if units.denominators is None else units.denominators[answered],
    )
    weighted, chances = 1 / chances, chances[layout.order]
    block = (ClusterBlock if units.clusters else block_type)(
        layout, np.arange(len(layout))[None], chances, None if weights is None else 1 / chances
    )
    least, most = (each.reduceat(chances, layout.cell_starts) for each in (np.minimum, np.maximum))
    block.weights_given = units.given and bool((most > 1.001 * least).any())
    if known.has_sizes and goes_by_size(units.values[1], given, units.domain):
        block.refusals_by_size = True
        block.refusal_lifts = lifts(units.values[1], given, weighted)[layout.order]
    return block


class GivenBlock(Block):
    """No units at all: only direct estimates and their variances, worked out elsewhere."""

    variances_given = True

    def __init__(
        self,
        known: DomainFacts,
        estimates: Floats,
        variances: Floats,
        effective: Floats | None = None,
    ) -> None:
        self.effective = effective
        """The effective sample size behind each proportion, if the table has it."""
        nobody, domains = np.zeros(0, np.intp), len(known.names)
        strata = Strata(np.ones(1, np.intp), np.zeros(1, np.intp), np.zeros(domains, np.intp))
        layout = UnitLayout(known, strata, np.zeros((1, 0)), nobody, nobody)
        super().__init__(layout, nobody[None], np.zeros(0))
        self.rounded_away = _is_noise(estimates, variances)[None]
        """Variances that are only the rounding error of a 0, and count as 0."""
        self._estimates = estimates[None]
        self._variances = np.where(self.rounded_away, 0.0, variances)

    @lazy
    def span(self) -> tuple[Floats, Floats]:
        given = self._estimates[:, ~np.isnan(self._estimates[0])]
        return given.min(axis=1, keepdims=True), given.max(axis=1, keepdims=True)

    def without(self, domains: Flags) -> Self:
        estimates = np.where(domains, np.nan, self._estimates[0])
        block = type(self)(self.known, estimates, self._variances[0], self.effective)
        block.series = self.series and self.series.without(self.season, domains)
        block.season = self.season
        return block

    def counts(self, level: Level) -> Floats:
        return np.full((1, len(level)), np.inf)

    @property
    def direct(self) -> SampleMoments:
        return _Given(self._estimates, self._variances)

    @property
    def synthetic(self) -> SampleMoments:
        means = self.known.region_means(self._estimates)[:, self.known.regions.codes]
        return _Given(means, np.full(self.shape, np.nan))


def _is_noise(estimates: Floats, variances: Floats) -> Flags:
    """Sums of squares leave about 10⁻¹⁶ of the squared values, and deviations far less."""
    squares = np.fmax(estimates**2, np.nanmedian(estimates**2))
    dwarfed = variances <= 1e-9 * finite(variances, 0.0).max()
    return (variances > 0) & (variances <= np.where(dwarfed, 1e-14, 1e-26) * squares)


class _Given:
    """Moments from samples of unknown size, taken as large, so that intervals are normal."""

    def __init__(self, means: Floats, variances: Floats) -> None:
        self._means, self._variances = means, variances
        self.count = self.size = self.estimated_size = np.full(means.shape, np.inf)

    def mean(self, variable: int) -> Floats:
        return self._means

    def covariance(self, first: int, second: int) -> Floats:
        return self._variances

    def ratio_variance(self) -> None:
        return None
