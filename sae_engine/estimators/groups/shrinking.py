"""How much of what each cell's sample shows is real."""

from typing import NamedTuple

import numpy as np

from sae_engine.support import Floats, finite

_SPREADS = np.geomspace(0.01, 5, 28)
"""The deviations of the true effects that are tried, over the typical sampling error."""
_FEWEST_AREAS = 5
"""From which a group's own deviation can be judged."""


class Posterior(NamedTuple):
    """Of the effects, groups × areas."""

    mean: Floats
    variance: Floats

    @property
    def squared(self) -> Floats:
        """The MSE of taking them for 0."""
        return self.mean**2 + self.variance


def shrunk(gaps: Floats, noise: Floats, shape: Floats, least: Floats | float = 0.0) -> Posterior:
    """Effects N(0, τ² shape + least), seen as `gaps` with the variance `noise`; τ is flat.

    A group's τ is as likely to be its own as common to all. The gaps of an area add up to 0, and so
    do a group's, so each counts for less than one.
    """
    shape = np.broadcast_to(shape, gaps.shape)
    seen = np.isfinite(gaps + noise) & (shape > 0)
    ratios = (noise / shape)[seen & (noise > 0)]
    typical = np.median(ratios) if len(ratios) else (gaps**2 / shape)[seen].sum()
    between = (_SPREADS**2 * typical)[:, None, None] * shape + least
    seen &= between[0] + noise > 0
    total, gaps = np.where(seen, between + noise, np.inf), np.where(seen, gaps, 0.0)
    deviance = np.where(seen, np.log(total) + gaps**2 / total, 0).sum(axis=2)
    deviance += np.log(finite(shape / total, 0.0).sum(axis=2).clip(min=1e-300))
    common = _chances(deviance.sum(axis=1, keepdims=True) * (1 - 1 / len(gaps)))
    own = np.where(seen.sum(axis=1) >= _FEWEST_AREAS, _chances(deviance), common)
    chances, kept = (common + own)[..., None] / 2, finite(between / total, 0.0)
    mean = finite((chances * kept * gaps).sum(axis=0), 0.0)
    return Posterior(
        mean, (chances * (between * (1 - kept) + (kept * gaps - mean) ** 2)).sum(axis=0)
    )


def _chances(deviance: Floats) -> Floats:
    """Of the deviations, which run down the first axis."""
    likelihood = np.exp((deviance.min(axis=0) - deviance) / 2) * _SPREADS[:, None]
    return likelihood / likelihood.sum(axis=0)
