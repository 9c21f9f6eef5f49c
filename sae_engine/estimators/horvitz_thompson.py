"""The Horvitz-Thompson estimator, which is unbiased under every design."""

from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.simple import Design
from sae_engine.estimators.shared.error_estimates import DIRECT_METHOD, direct_errors
from sae_engine.estimators.shared.estimator import Constants, Errors, Estimates, Estimator
from sae_engine.estimators.shared.theory import Theory
from sae_engine.support import later


@dataclass(frozen=True, eq=False, kw_only=True)
class HorvitzThompson(Estimator):
    """A sample that misses a domain gives 0 there: that is what makes it unbiased."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        value = block.horvitz_thompson()

        def errors() -> Errors:
            variance = np.where(
                block.draws(block.layout.domains) > 1, block.horvitz_thompson_variance(), np.nan
            )
            return direct_errors(value, variance, block, value**2 / block.units.shape[1] / 100)

        return Estimates(value, errors)

    def theory(self, design: Design, constants: Constants) -> Theory:
        variance = np.maximum(design.horvitz_thompson_variance(), 0)
        unbiased = np.where(np.isnan(variance), np.nan, 0.0)
        return Theory(unbiased, variance, unbiased)


HORVITZ_THOMPSON = HorvitzThompson(
    id="horvitz-thompson",
    label=later("Horvitz-Thompson"),
    family="direct",
    formula=later("Σ (y / π) / N, over the area's sampled units; π is the chance of selection"),
    use=later(
        "When an unbiased figure matters most. It is the better direct estimator under adaptive "
        "sampling, and a poor one where the area's sample size is left to chance."
    ),
    errors=DIRECT_METHOD,
    expands=True,
    missed_domain=later(
        "Horvitz-Thompson counts a sample that misses an area as an estimate of 0, which is what "
        "makes it unbiased. Estimate publishes no such figure."
    ),
    source="Horvitz and Thompson (1952); Thompson (1990)",
)
