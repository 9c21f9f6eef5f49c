"""The figures of earlier seasons, as their own samples give them on the present list."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.reasons import OWN_VALUE, PUBLISH
from sae_engine.core.study import WHOLE_LEVEL, Study
from sae_engine.core.target import Target
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.automatic import AUTOMATIC
from sae_engine.frames.field.sample import Sample
from sae_engine.jobs.release import Evidence, Verdict, judge
from sae_engine.jobs.since import automatic_in
from sae_engine.support import Floats, Ints, finite


class Past(NamedTuple):
    """One season's means and flags: the domains', and then the whole's."""

    column: str
    name: str
    means: Floats
    flags: Ints


def past_seasons(
    study: Study, target: Target, sample: Sample, levels: Mapping[str, Partition]
) -> Iterator[Past]:
    """The census, if it is of the same thing; and then each earlier sample."""
    blocks, years = sample.history.past, dict(study.meanings.years)
    every = [levels[key] for key in ("", WHOLE_LEVEL) if key in levels]

    def judged(block: Block, areas: Partition) -> Verdict:
        level = block.layout.level(areas)
        responded = block.counts(level)[0]
        evidence = Evidence(responded, level.sizes, level=level, doubts={OWN_VALUE: responded == 1})
        return judge(AUTOMATIC, automatic_in(block, areas), block, evidence, study.release)

    if blocks and sample.returns and (target.y, (*target.x, "")[0]) in study.meanings.seasons:
        census, domains = (
            sample.returns.listed(target.x[0]),
            Partition(levels[""].names, sample.domain_of),
        )
        counted = ~np.isnan(census) | (sample.scale(target) == "total")  # A new unit added nothing.
        totals, counts = domains.sum(finite(census, 0.0)), domains.sum(counted.astype(float))
        means = np.concatenate([areas.sum(totals) / areas.sum(counts) for areas in every])
        yield Past("", years.get(target.x[0], target.x[0]), means, np.full(len(means), PUBLISH))
    for column, block in zip(target.earlier, blocks, strict=False):
        verdicts = [judged(block, areas) for areas in every]
        means, flags = (
            np.hstack([getattr(v, part) for v in verdicts])[0] for part in ("mean", "flag")
        )
        yield Past(column, years.get(column, column), means, flags)
