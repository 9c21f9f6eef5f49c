"""An area of one unit: its figure may be exact, but to show it would give that unit away."""

from dataclasses import replace

import numpy as np

from sae_engine.jobs.estimate import Estimation, Figures, Tier
from sae_engine.jobs.reasons import OWN_VALUE, WITHHOLD
from sae_engine.support.arrays import Flags


def single_units(tier: Tier) -> Flags:
    """The areas whose figure is one unit's own value."""
    return (tier.evidence.sizes == 1) & (tier.evidence.responded == 1)


def guarded(estimation: Estimation) -> Estimation:
    """The estimation with those areas withheld, at every level."""
    tiers = [
        replace(tier, figures=[_withheld(each, single_units(tier)) for each in tier.figures])
        for tier in estimation.tiers
    ]
    return replace(estimation, tiers=tiers)


def _withheld(figures: Figures, where: Flags) -> Figures:
    if not where.any():
        return figures
    return replace(
        figures,
        flag=np.where(where, WITHHOLD, figures.flag),
        total_flag=np.where(where, WITHHOLD, figures.total_flag),
        reasons={OWN_VALUE: where, **figures.reasons},
    )
