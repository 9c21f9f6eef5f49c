"""Whether a design reaches every domain."""

import numpy as np

from sae_engine.core.population import Population
from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import build_design, kind_of, strata_of
from sae_engine.designs.seeding import generator

_UNITS_DRAWN = 1_000_000


def miss_chance(choice: DesignChoice, population: Population, size: int) -> float:
    """The share of samples that leave some domain with no unit, where `size` could reach all."""
    domains = population.domains
    if not 1 < len(domains) <= size or kind_of(choice).on_grid:
        return 0.0
    inside = strata_of(choice, population).holder(domains.codes)
    if np.isin(np.arange(len(domains)), inside).all():
        return 0.0
    design, samples = (
        build_design(choice, population, size),
        np.clip(_UNITS_DRAWN // size, 20, 1000),
    )
    reached = np.zeros((samples, len(domains)), bool)
    for start in range(0, samples, 20):
        some = reached[start : start + 20]
        drawn = design.draw(generator(0, start), len(some))
        np.put_along_axis(some, design.layout.domain[drawn], True, axis=1)
    return float(1 - reached.all(axis=1).mean())
