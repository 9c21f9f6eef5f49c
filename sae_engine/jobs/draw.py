"""Draw: select the units to visit."""

from dataclasses import dataclass

import numpy as np

from sae_engine.arrays import Ints
from sae_engine.designs import build_design
from sae_engine.designs.design import Design
from sae_engine.frames.joining import unique_ids
from sae_engine.frames.reading import read_population
from sae_engine.jobs.cases import one_sample, planned_cases
from sae_engine.progress import Watch
from sae_engine.project import Inputs
from sae_engine.study import Study


@dataclass(frozen=True, eq=False)
class Selection:
    """A drawn sample."""

    study: Study
    design: Design
    positions: Ints
    """In the design's layout: by domain, and in the order of the file within each."""

    @property
    def units(self) -> Ints:
        """The same, as places in the population."""
        return self.design.layout.order[self.positions]


def draw(study: Study, inputs: Inputs, watch: Watch) -> Selection:
    """One sample, by the sampler that Compare uses."""
    watch(0, "Drawing the sample")
    population = read_population(study, inputs)
    if study.columns.id:
        unique_ids(inputs.table, [study.columns.id], population.rows, "id")
    for label in study.columns.labels:
        inputs.table.find(label, "labels")
    choice, size = planned_cases(study, population)[0]
    design = build_design(choice, population, size)
    drawn, layout = one_sample(design, study.seed).units[0], design.layout
    return Selection(study, design, drawn[np.lexsort((layout.order[drawn], layout.domain[drawn]))])
