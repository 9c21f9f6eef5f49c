"""The units that weigh most in their own domains for certain, and the rest at random."""

import numpy as np

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice
from sae_engine.designs.simple import Design
from sae_engine.designs.sizes import require_sizes
from sae_engine.support import Ints, later, tr

CERTAIN_SHARE = 3


class TakeAll(Design):
    """Two strata: the ⌊n/3⌋ units with the largest x_i/X_a, and all the others."""

    def __init__(
        self, choice: DesignChoice, population: Population, strata: Partition, takes: Ints
    ) -> None:
        size, x, domains = (
            int(takes.sum()),
            require_sizes(population, later("Take-all")),
            population.domains,
        )
        if certain := size // CERTAIN_SHARE:
            totals = domains.sum(x)[domains.codes]
            shares = (x / np.where(totals > 0, totals, 1)).round(12)
            codes = np.ones(len(x), np.intp)
            codes[np.argsort(-shares, kind="stable")[:certain]] = 0
            strata, takes = (
                Partition((tr("Taken for certain"), tr("The rest")), codes),
                np.array([certain, size - certain]),
            )
        super().__init__(choice, population, strata, takes)

    @classmethod
    def check(cls, choice: DesignChoice, population: Population, strata: Partition) -> None:
        require_sizes(population, later("Take-all"))
