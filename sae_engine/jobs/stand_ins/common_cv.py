"""Stand-in amounts where there is no x."""

import numpy as np
from numpy.random import Generator

from sae_engine.core.population import Partition
from sae_engine.designs.blocks.block import Block
from sae_engine.support import Floats, finite, sum_by

_FEWEST_RATIOS = 10


def with_common_cv(block: Block, domains: Partition, count: int, rng: Generator) -> Floats:
    """Populations × units: a domain's mean, times a sampled unit's ratio to its own domain's.

    The means are shrunk and drawn in logarithms. That leaves a tiny domain tiny, and so shows the
    relative error that a model makes there; Automatic's own estimates would hide it.
    """
    y, weights, domain = block.layout.values[0], block.weights[0], block.layout.domain
    takes, mass = np.bincount(domain, minlength=len(domains)), sum_by(domain, weights, len(domains))
    means = finite(sum_by(domain, weights * y, len(domains)) / mass, 0.0)
    lends = ((means > 0) & (takes > 2))[domain]
    if lends.sum() >= _FEWEST_RATIOS:
        # A unit pulls the mean towards itself, so it is set against the others' mean as well.
        own, others = (
            means[domain],
            ((means * mass)[domain] - weights * y) / (mass[domain] - weights),
        )
        y, weights = (y / np.sqrt(own * np.maximum(others, own / 4)))[lends], weights[lends]
    chances = weights / weights.sum()
    ratios = y / (chances @ y)
    noise = np.log1p(chances @ (ratios - 1) ** 2 / np.maximum(takes, 1))
    logs, seen = np.log(np.maximum(means, means[means > 0].min())) + noise / 2, takes > 0
    centre = logs[seen].mean()
    between = max(logs[seen].var() - noise[seen].mean(), noise.min() / 4, 1e-24)
    kept = np.where(seen, between / (between + noise), 0.0)
    spread, shape = np.sqrt((1 - kept) * between), (count, len(domains))
    drawn = np.exp(rng.normal(centre + kept * (logs - centre), spread, shape))
    return drawn[:, domains.codes] * rng.choice(ratios, (count, len(domains.codes)), p=chances)
