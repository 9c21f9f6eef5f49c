"""A sample that keeps part of the last one: Pareto sampling (Rosén 1997) on permanent numbers.

Each unit has a uniform number u. Every season it moves down by rπ, round a circle, and each
stratum takes its n smallest u(1 − π)/[(1 − u)π]. So about a share r of the small units leave.
"""

import numpy as np
from numpy.random import Generator

from sae_engine.designs.simple import Design
from sae_engine.support.arrays import Flags, Floats, Ints, starts_of


def chances_of(design: Design) -> Floats:
    """Each unit's chance of selection, in the order of the population."""
    return design.inclusion[np.argsort(design.layout.order)]


def numbers_behind(design: Design, selected: Flags, rng: Generator) -> Floats:
    """Numbers that would have selected a sample drawn in another way. Each is still uniform."""
    chances, uniform = chances_of(design), rng.random(len(selected))
    return np.where(selected, uniform * chances, chances + uniform * (1 - chances))


def rotated(design: Design, numbers: Floats, share: float, rng: Generator) -> tuple[Ints, Floats]:
    """The next sample's positions, and the numbers that chose it. A new unit gets a fresh one."""
    fresh, layout = rng.random(len(numbers)), design.layout
    numbers = np.where(np.isnan(numbers), fresh, (numbers - share * chances_of(design)) % 1)
    own, chances = numbers[layout.order], design.inclusion
    order = np.lexsort((own * (1 - chances) / ((1 - own) * chances), layout.stratum))
    stratum = layout.stratum[order]
    rank = np.arange(len(order)) - starts_of(layout.strata.sizes)[stratum]
    return np.sort(order[rank < layout.strata.takes[stratum]]), numbers
