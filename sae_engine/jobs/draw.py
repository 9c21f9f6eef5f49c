"""Draw: select the units to visit."""

from dataclasses import dataclass

import numpy as np

from sae_engine.core.study import Study
from sae_engine.designs.registry import build_design
from sae_engine.designs.seeding import one_sample
from sae_engine.designs.simple import Design
from sae_engine.jobs.preparation import Preparation
from sae_engine.support import Ints


@dataclass(frozen=True, eq=False)
class Selection:
    """A drawn sample."""

    study: Study
    design: Design
    positions: Ints
    """In the design's layout: by domain and cluster, and then in the order of the file."""

    @property
    def units(self) -> Ints:
        """The same, as places in the population."""
        return self.design.layout.order[self.positions]


def draw(prepared: Preparation) -> Selection:
    """One sample, by the sampler that Compare uses."""
    study, population, (choice, size) = prepared.settled, prepared.population(), prepared.cases()[0]
    design = build_design(choice, population, size)
    drawn, layout = one_sample(design, study.seed).units[0], design.layout
    drawn = np.unique(drawn)
    cluster = layout.clusters.of_unit[drawn] if layout.clusters else 0 * drawn
    order = np.lexsort((layout.order[drawn], cluster, layout.domain[drawn]))
    return Selection(study, design, drawn[order])
