"""Whether estimates that borrow agree with what each domain's own sample says.

The test is that of Brown, Chambers, Heady and Heasman (2001), with two changes that keep it from
rejecting sound models on skewed data: the direct estimates use the auxiliary, and each variance is
the one that the 95% interval implies.
"""

from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN, DIRECT_RATIO
from sae_engine.estimators.shared.error_estimates import NORMAL_QUANTILE, half_width
from sae_engine.estimators.shared.estimator import Estimates, Estimator
from sae_engine.support import Flags, Floats

LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class ModelCheck:
    """W = Σ (d − m)²/(v_d + v_m) in each replicate, against χ²."""

    statistic: Floats
    degrees: Floats
    chance: Floats

    @property
    def rejects(self) -> Flags:
        return self.chance < LEVEL


def fair_direct(block: Block) -> tuple[Estimator, Estimates]:
    """The direct estimates that a model is held against."""
    ratio = block.known.has_sizes and not (block.variances_given or block.ratios)
    estimator = DIRECT_RATIO if ratio else DIRECT_MEAN
    return estimator, estimator.estimate(block, {})


def check_model(block: Block, value: Floats, half: Floats) -> ModelCheck:
    """Test estimates, whose intervals reach `half` to each side."""
    from scipy.special import chdtrc

    direct = fair_direct(block)[1]
    own = block.memo("fair half-width", lambda: half_width(direct.errors))
    terms = (NORMAL_QUANTILE * (direct.value - value)) ** 2 / (own**2 + half**2)
    known = np.isfinite(terms)
    statistic, degrees = np.where(known, terms, 0).sum(axis=1), known.sum(axis=1).astype(float)
    statistic[degrees == 0] = np.nan
    return ModelCheck(statistic, degrees, chdtrc(degrees, statistic))
