"""Advice on how many clusters to take, and how many units in each."""

import numpy as np

from sae_engine.designs.cluster_cost import best_split
from sae_engine.designs.simple import Design
from sae_engine.designs.two_stage import TwoStage
from sae_engine.support.wording import counted


def split_advice(design: Design) -> list[str]:
    """It goes by what the auxiliary leaves of y; or by the auxiliary, where y is not known."""
    if (
        not isinstance(design, TwoStage)
        or min(design.choice.cluster_cost, design.choice.unit_cost) <= 0
    ):
        return []
    y, *auxiliaries = design.layout.values
    basis = "y"
    if np.isnan(y).any():
        if not auxiliaries:
            return ["Advice on the split between clusters and units needs an auxiliary."]
        y, basis = auxiliaries[0], "the auxiliary"
    elif auxiliaries:
        terms = np.column_stack([np.ones(len(y)), *auxiliaries])
        y = y - terms @ np.linalg.lstsq(terms, y)[0]
    if (split := best_split(design, y)) is None:
        return []
    now = f"{counted(int(design.counts.sum()), 'cluster')} of {design.choice.per_cluster:,}"
    words = (
        f"{now} cost about {split.budget:,.0f}. Within a cluster, {basis} has a correlation of "
        f"{split.likeness:.2f}, so "
    )
    if split.error > 0.99:
        return [words + "no other split of that budget does noticeably better."]
    return [
        f"{words}the same budget is best spent on {counted(split.clusters, 'cluster')} of "
        f"{split.per_cluster:,} (n = {split.clusters * split.per_cluster:,}), with about "
        f"{1 - split.error:.0%} less error."
    ]
