"""A field sample seen in another way: weighed by known extents, or one group of it alone."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import DomainFacts
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.cluster_block import ClusterBlock
from sae_engine.designs.blocks.layout import Clusters, UnitLayout
from sae_engine.designs.blocks.observed import GivenBlock
from sae_engine.support import Flags, Floats, finite

NEXT_TO_NONE = 1e-9
"""The size of a domain that has none, since sizes are divided by."""
_MANY = 1e12
"""An extent is no count of units, so it is scaled until no sampling fraction is left."""


def weighed_by(block: Block, extents: Floats) -> Block:
    """The block whose domains weigh by `extents`. Within one, the units keep their proportions."""
    sizes = np.maximum(finite(_MANY * extents / extents.sum(), 0.0), NEXT_TO_NONE)
    known = replace(block.known, sizes=sizes, estimated=False)
    if isinstance(block, GivenBlock):
        return GivenBlock(known, block.direct.mean(0)[0], block.direct.covariance(0, 0)[0])
    layout, weights = block.layout, block.weights[0]
    held = block.tally(layout.domains).sum(masses(block))[0]
    return _rebuilt(block, known, weights > 0, weights * (sizes / held)[layout.domain])


def part_of_sample(block: Block, kept: Flags, sizes: Floats, estimated: bool) -> Block:
    """Some of the units, of which the domains have `sizes`, with no auxiliary.

    The others still count as selected, with nothing to add, as for a subset in R's survey.
    """
    known = DomainFacts(
        block.known.names,
        np.maximum(sizes, NEXT_TO_NONE),
        np.zeros((0, len(sizes))),
        (),
        block.known.regions,
        block.known.similar,
        estimated=estimated,
    )
    part = _rebuilt(block, known, kept, block.weights[0])
    part.span = block.span
    return part


def masses(block: Block) -> Floats:
    """What each sampled unit counts for in a mean: its weight, times any divisor."""
    return block.weights * block.denominators if block.ratios else block.weights


def _rebuilt(block: Block, known: DomainFacts, kept: Flags, weights: Floats) -> Block:
    """A unit that was selected singly becomes a cluster of its own."""
    old, ones = block.layout, np.ones(len(block.layout))
    chances = 1 - old.strata.unsampled_share[old.stratum].clip(0, 1)
    clusters = old.clusters or Clusters(np.arange(len(old)), old.stratum, chances, ones, ones)
    layout = UnitLayout(
        known,
        old.strata,
        old.values[: 1 + len(known.x_names), kept],
        old.domain[kept],
        old.stratum[kept],
        clusters=clusters.of(kept),
        denominators=None if old.denominators is None else old.denominators[kept],
    )
    own = weights[kept][layout.order]
    built = ClusterBlock(layout, np.arange(len(layout))[None], 1 / own, own)
    if block.refusals_by_size:
        built.refusals_by_size = True
        built.refusal_lifts = block.refusal_lifts[kept][layout.order]
    return built
