"""Honest errors from one sample: for direct estimates, for synthetic ones, and the interval."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.shared.estimator import Errors, Estimates
from sae_engine.support import later
from sae_engine.support.arrays import Flags, Floats, mean_known

NO_SPREAD = later(
    "The sampled units show no spread, which does not make the estimate exact: it has no error "
    "estimate."
)
DIRECT_METHOD = later(
    "The design's variance, linearised, with Student's t on one degree of freedom fewer than the "
    "area's sampled units; or on its clusters less its strata."
)
MODERATED_METHOD = later(
    "The design's variance, linearised. The interval uses that or a variance smoothed across "
    "areas, whichever is larger, with Student's t on the degrees of freedom of both."
)
SYNTHETIC_METHOD = later(
    "The linearised variance plus a squared bias, pooled over areas from the gaps between "
    "synthetic and direct estimates (after Marker 1995), with Student's t on one fewer than those "
    "areas."
)
_PRIOR_DEGREES = 4.0
NORMAL_QUANTILE = 1.959963984540054
_POWERS = (0.0, 1.0, 2.0)


def direct_errors(
    value: Floats,
    variance: Floats,
    block: Block,
    uncancelled: Floats | float = 0.0,
    remarks: Mapping[str, Flags] | None = None,
) -> Errors:
    """mse = variance, on the design's degrees of freedom. A 0 counts only in a census.

    `uncancelled` is the largest term that went into the variance, to tell 0 from rounding.
    """
    moments = block.direct
    variance = np.where(variance <= 1e-13 * uncancelled + (1e-14 * value) ** 2, 0.0, variance)
    no_spread = (variance == 0) & (moments.count < moments.size)
    return Errors(
        variance,
        np.where(no_spread, np.nan, variance),
        block.degrees(block.layout.domains),
        {NO_SPREAD: no_spread, **(remarks or {})},
    )


def moderated(errors: Errors, block: Block, level: Floats) -> Errors:
    """Direct errors whose interval also draws on the other domains' spread.

    A variance from a few skewed units is usually too small, and Student's t on so few degrees of
    freedom is very wide without curing that. The larger of the domain's own variance and the
    smoothed one, on the degrees of freedom of both, covers better from shorter intervals.
    """

    def guarded() -> Floats:
        steady = smoothed_variance(errors.variance, block, level)
        return np.where(steady > errors.mse, steady, errors.mse)

    own = np.where(np.isfinite(errors.variance), errors.degrees, 0)
    borrowed = np.minimum(own.sum(axis=1, keepdims=True) - own, _PRIOR_DEGREES)
    return replace(errors, degrees=errors.degrees + borrowed, guarded=guarded)


def synthetic_errors(
    value: Floats, variance: Floats, direct: Estimates, remarks: Mapping[str, Flags] | None = None
) -> Errors:
    """The variance, plus a squared bias pooled over the K domains that have a direct variance.

    With z = (s − d)² − v(d) − v(s), its mean b and standard error e, the squared bias is the mean
    of a normal truncated at zero, b + e φ(b/e)/Φ(b/e): Marker's estimate, kept positive.
    """
    from scipy.special import erfcx

    excess = (value - direct.value) ** 2 - direct.errors.variance - variance
    excess = np.where(np.isfinite(excess), excess, np.nan)
    domains = np.isfinite(excess).sum(axis=1, keepdims=True).astype(float)
    mean = mean_known(excess)[:, None]
    error = np.sqrt(mean_known((excess - mean) ** 2)[:, None] / (domains - 1))
    lift = np.where(error > 0, error * np.sqrt(2 / np.pi) / erfcx(-mean / error / np.sqrt(2)), 0)
    mse = variance + np.where(domains > 1, np.maximum(mean + lift, 0), np.nan)
    no_spread = mse <= (1e-13 * value) ** 2
    notes = {
        later(
            "Fewer than two areas have a direct variance, so the bias of a synthetic estimate "
            "cannot be judged and it has no error estimate."
        ): domains < 2,
        NO_SPREAD: no_spread,
    }
    return Errors(
        variance, np.where(no_spread, np.nan, mse), domains - 1, {**notes, **(remarks or {})}
    )


def smoothed_variance(variance: Floats, block: Block, level: Floats, own: bool = True) -> Floats:
    """Direct variances, steadied by what the other domains show; one sampled unit gets one too.

    The variance of one unit is modelled as φ · level^γ, with γ = 0, 1 or 2 as the sample's gamma
    likelihood prefers. With `own`, a domain's figure joins in by its degrees of freedom.
    """
    domains = block.layout.domains
    fractions, shortfall = block.variance_shapes(domains)
    known = np.isfinite(variance * shortfall / fractions[0])
    degrees = np.where(known, block.draws(domains) - 1, 0)
    variance, total = np.where(known, variance * shortfall, 0), degrees.sum(axis=1, keepdims=True)
    level = np.broadcast_to(level, known.shape)
    level = np.where((level > 0).all(axis=1, keepdims=True), level, 1.0)
    pooled, least = np.full(known.shape, np.nan), np.full(total.shape, np.inf)
    for fraction, power in product(fractions, _POWERS):
        shape = fraction * level**power
        fitted = np.where(known, shape, 1.0)
        scale = (degrees * variance / fitted).sum(axis=1, keepdims=True) / total
        deviance = total * np.log(scale) + (degrees * np.log(fitted)).sum(axis=1, keepdims=True)
        better = (deviance < least - 1e-9) & (scale > 0)
        pooled, least = np.where(better, scale * shape, pooled), np.where(better, deviance, least)
    if own:
        pooled = (degrees * variance + _PRIOR_DEGREES * pooled) / (degrees + _PRIOR_DEGREES)
    return np.where(fractions[0] == 0, 0.0, pooled)


def half_width(errors: Errors) -> Floats:
    """Half the length of the 95% interval."""
    degrees = np.nan_to_num(errors.degrees, nan=0.0, posinf=0.0).astype(np.intp).clip(min=0)
    quantiles = _t_quantiles(int(degrees.max()).bit_length())
    multiple = np.where(np.isposinf(errors.degrees), NORMAL_QUANTILE, quantiles[degrees])
    return multiple * np.sqrt(errors.interval_mse)


@cache
def _t_quantiles(bits: int) -> Floats:
    """Student's 97.5% points for 0, 1, 2, … degrees of freedom; a look-up is far quicker."""
    from scipy.special import stdtrit

    return np.append(np.nan, stdtrit(np.arange(1, 2**bits), 0.975))
