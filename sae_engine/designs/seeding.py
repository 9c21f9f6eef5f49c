"""From a seed to samples."""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.simple import Design


def generator(seed: int, block: int) -> np.random.Generator:
    """The random numbers of one block."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(block,))))


def one_sample(design: Design, seed: int) -> Block:
    """The sample that Draw selects with this seed."""
    return design.block(design.draw(generator(seed, 0), 1))
