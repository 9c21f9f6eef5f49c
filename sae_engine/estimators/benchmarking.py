"""Making domain estimates add up to their region's total, and testing them against direct ones."""

from dataclasses import replace

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.shared.estimator import Errors, Estimates
from sae_engine.support.arrays import Floats

_UNSCALED = (
    "Not benchmarked: some domain of the region has no estimate, or the region has no usable total."
)


def benchmarked(estimates: Estimates, block: Block, region_means: Floats | None) -> Estimates:
    """Scale each region's estimates to its mean, or to the sample's direct estimate of it.

    The square of the adjustment is added to the MSE.
    """
    regions = block.known.regions
    value = np.broadcast_to(estimates.value, block.shape)
    implied = block.known.region_means(value)[:, regions.codes]
    wanted = block.synthetic.mean(0) if region_means is None else region_means[regions.codes]
    factor = wanted / implied
    unscaled = ~(np.isfinite(factor) & (factor > 0))
    factor = np.where(unscaled, 1.0, factor)

    def errors() -> Errors:
        own, added = estimates.errors, (value * (factor - 1)) ** 2
        return replace(own, mse=own.mse + added, guarded=lambda: own.interval_mse + added)

    return Estimates(
        value * factor,
        errors,
        lambda: {**estimates.remarks(), _UNSCALED: unscaled},
        estimates.model,
        estimates.residuals,
    )


def brown_test(direct: Estimates, model: Estimates) -> tuple[Floats, Floats, Floats]:
    """Brown and others' W = Σ (d − m)²/(v(d) + mse(m)), its degrees of freedom and p-value."""
    from scipy.special import chdtrc

    terms = (direct.value - model.value) ** 2 / (direct.errors.mse + model.errors.mse)
    known = np.isfinite(terms)
    statistic, degrees = np.where(known, terms, 0).sum(axis=1), known.sum(axis=1).astype(float)
    statistic[degrees == 0] = np.nan
    return statistic, degrees, chdtrc(degrees, statistic)
