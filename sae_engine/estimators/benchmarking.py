"""Making domain estimates add up to their region's total."""

from dataclasses import replace

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.shared.estimator import Errors, Estimates
from sae_engine.support import Floats, later

_UNSCALED = later(
    "Not benchmarked: some area of the region has no estimate, or the region has no usable total."
)


def benchmarked(estimates: Estimates, block: Block, region_means: Floats | None) -> Estimates:
    """Scale each region's estimates to its mean, or to the sample's own estimate of it.

    The square of the adjustment is added to the MSE.
    """
    regions = block.known.regions
    value = np.broadcast_to(estimates.value, block.shape)
    implied = block.known.region_means(value)[:, regions.codes]
    wanted = _own_means(block) if region_means is None else region_means[regions.codes]
    factor = wanted / implied
    unscaled = ~(np.isfinite(factor) & (factor > 0))
    factor = np.where(unscaled, 1.0, factor)

    def errors() -> Errors:
        own, added = estimates.errors, (value * (factor - 1)) ** 2
        return replace(own, mse=own.mse + added, guarded=lambda: own.interval_mse + added)

    return estimates.but(
        value=value * factor,
        errors=errors,
        remarks=lambda: {**estimates.remarks(), _UNSCALED: unscaled},
    )


def _own_means(block: Block) -> Floats:
    """The ratio X̄ ȳ/x̄ of each region, which is far steadier than ȳ; or ȳ, with no fit auxiliary."""
    y, regions = block.synthetic.mean(0), block.layout.regions
    if block.variances_given or not block.known.has_sizes:
        return y
    ratio = y * regions.for_domains(regions.x_means[0]) / block.synthetic.mean(1)
    positive = block.values(1).min(axis=1, keepdims=True) >= 0
    return np.where(positive & np.isfinite(ratio), ratio, y)
