"""Several models' estimates of each domain, made into one."""

from collections.abc import Sequence

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.support import Floats, finite, listing, tr


class Average:
    """A model counts for more if it fits the sample well, and where its own error is small.

    Its weight is exp(−BIC/`temper`), and in each domain that is divided by its root MSE there.
    The MSE of the average is the weighted mean of each model's, plus its squared departure.
    Estimates and MSEs are models × replicates × domains.
    """

    def __init__(
        self,
        estimates: Floats,
        mses: Floats,
        criteria: Floats,
        temper: float,
    ) -> None:
        criteria = finite(criteria, 1e300)
        weights = np.exp((criteria.min(axis=0) - criteria) / temper)
        self.weights = weights / weights.sum(axis=0)
        self.local = np.sqrt(np.maximum(mses, 1e-200))
        np.divide(self.weights[:, :, None], self.local, out=self.local)
        self.local /= self.local.sum(axis=0)
        self.value = self.of(estimates)
        apart = estimates - self.value
        self.mse = self.of(mses) + np.einsum("mra,mra,mra->ra", self.local, apart, apart)

    def of(self, values: Floats) -> Floats:
        """The average of anything that each model gives for each domain."""
        return np.einsum("mra,mra->ra", self.local, values)


def possible_range(block: Block) -> tuple[Floats, Floats]:
    """No mean is negative where no y is, or above 1 where every y lies from 0 to 1."""
    least, greatest = block.span
    share = (least >= 0) & (greatest > 0) & (greatest <= 1)
    return np.where(least >= 0, 0.0, -np.inf), np.where(share, 1.0, np.inf)


def lean_words(auxiliaries: Sequence[str], model: str, reason: str, own_weight: float) -> str:
    """What an average leaned on, and why."""
    basis = listing([f"“{name}”" for name in auxiliaries], 3) or tr("the other areas")
    return tr(
        "It leaned on {basis}, with {model}, because {reason}; a typical area's own sample decides "
        "{share:.0%} of how it differs from the rest.",
        basis=basis,
        model=model,
        reason=reason,
        share=own_weight,
    )
