"""Draw: select the units to visit."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from sae_engine.core.study import Rotation, Study
from sae_engine.designs.registry import build_design, kind_of, strata_of
from sae_engine.designs.rotation import numbers_behind, rotated
from sae_engine.designs.seeding import generator, one_sample
from sae_engine.designs.simple import Design
from sae_engine.jobs.preparation import Preparation
from sae_engine.support import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Selection:
    """A drawn sample."""

    study: Study
    design: Design
    positions: Ints
    """In the design's layout: by domain and cluster, and then in the order of the file."""
    numbers: Floats | None = None
    """For each unit, the permanent number that chose a rotating sample."""
    before: Flags | None = None
    """The units that gave a value in the season before."""

    @property
    def units(self) -> Ints:
        """The same, as places in the population."""
        return self.design.layout.order[self.positions]


def draw(prepared: Preparation) -> Selection:
    """One sample, by the sampler that Compare uses."""
    study, population, (choice, size) = prepared.settled, prepared.population(), prepared.cases()[0]
    design = build_design(choice, population, size)
    layout, numbers, before = design.layout, None, _before(prepared)
    if (study.rotation or before is not None) and kind_of(choice).rotates:
        rotation, rng = study.rotation or Rotation(), generator(study.seed, 0)
        drawn, numbers = rotated(design, _numbers(prepared, before, rng), rotation.share, rng)
    else:
        drawn = np.unique(one_sample(design, study.seed).units[0])
    cluster = layout.clusters.of_unit[drawn] if layout.clusters else 0 * drawn
    order = np.lexsort((layout.order[drawn], cluster, layout.domain[drawn]))
    return Selection(study, design, drawn[order], numbers, before)


def _before(prepared: Preparation) -> Flags | None:
    table, earlier = prepared.inputs.table, prepared.targets[0].earlier
    return (
        (table.text(earlier[-1], "earlier") != "")[prepared.population().rows] if earlier else None
    )


def _numbers(prepared: Preparation, before: Flags | None, rng: Generator) -> Floats:
    """The list's own; or, for an office's register, some that would have chosen its last sample."""
    table, population, rotation = (
        prepared.inputs.table,
        prepared.population(),
        prepared.study.rotation,
    )
    if rotation and table.has(rotation.column):
        return table.numbers(rotation.column)[population.rows]
    if before is None:
        return np.full(len(population), np.nan)
    choice = prepared.cases()[0][0]
    last = kind_of(choice).design_type.of_sample(
        choice, population, strata_of(choice, population), before
    )
    return numbers_behind(last, before, rng)
