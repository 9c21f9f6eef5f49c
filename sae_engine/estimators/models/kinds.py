"""The population as kinds of unit: those of one domain with the same auxiliaries."""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.support.arrays import Floats, run_starts


class Kinds:
    """`terms` are the intercept and the centred auxiliaries, × kinds in order of domain."""

    def __init__(self, block: Block) -> None:
        known, count = block.known, block.shape[1]
        x, domain, counts = known.kinds or (known.x_means, np.arange(count), known.sizes)
        centred = x - linear.centre(block)[:, None]
        spread = abs(centred).max(axis=1, initial=0)
        # Units with one value of an arbitrary mixture of the auxiliaries agree in all of them.
        mixture = np.zeros(len(domain))
        for column, factor in zip(
            centred,
            np.sqrt(np.arange(len(x)) + np.pi) / np.where(spread > 0, spread, 1),
            strict=True,
        ):
            mixture += column * np.exp(factor * abs(column).max()) * factor
        order = np.argsort(mixture)
        order = order[np.argsort(domain[order].astype(np.min_scalar_type(count)), kind="stable")]
        mixed = mixture[order]
        starts = np.flatnonzero(
            run_starts(domain[order]) | np.append(True, mixed[1:] != mixed[:-1])
        )
        self.domain, self.counts = domain[order[starts]], np.add.reduceat(counts[order], starts)
        self.terms = np.vstack([np.ones(len(starts)), centred[:, order[starts]]])
        self._starts = np.searchsorted(self.domain, np.arange(count))

    def __len__(self) -> int:
        return len(self.domain)

    def totals(self, values: Floats) -> Floats:
        """Over each domain's units, from a value for each kind on the last axis."""
        return np.add.reduceat(values * self.counts, self._starts, axis=-1)

    def batches(self, replicates: int) -> list[slice]:
        """Replicates, as many at a time as fit in memory."""
        step = max(2**20 // len(self), 1)
        return [slice(start, start + step) for start in range(0, replicates, step)]


def kinds_of(block: Block) -> Kinds:
    """They are found once for a layout."""
    return block.layout.memo(Kinds, lambda: Kinds(block))
