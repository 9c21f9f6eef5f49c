"""Advice on how many clusters to take, and how many units in each."""

import numpy as np

from sae_engine.designs.cluster_cost import best_split
from sae_engine.designs.simple import Design
from sae_engine.designs.two_stage import TwoStage
from sae_engine.support import counted, tr, tr_count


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
            return [tr("Advice on the split between clusters and units needs an auxiliary.")]
        y, basis = auxiliaries[0], tr("the auxiliary")
    elif auxiliaries:
        terms = np.column_stack([np.ones(len(y)), *auxiliaries])
        y = y - terms @ np.linalg.lstsq(terms, y)[0]
    if (split := best_split(design, y)) is None:
        return []
    cost = tr_count(
        "{count:,} cluster of {units:,} cost about {budget:,.0f}.",
        "{count:,} clusters of {units:,} cost about {budget:,.0f}.",
        int(design.counts.sum()),
        units=design.choice.per_cluster,
        budget=split.budget,
    )
    if split.error > 0.99:
        advice = tr(
            "Within a cluster, {basis} has a correlation of {likeness:.2f}, so no other split of "
            "that budget does noticeably better.",
            basis=basis,
            likeness=split.likeness,
        )
    else:
        advice = tr(
            "Within a cluster, {basis} has a correlation of {likeness:.2f}, so the same budget is "
            "best spent on {clusters} of {units:,} (n = {size:,}), with about {gain:.0%} less "
            "error.",
            basis=basis,
            likeness=split.likeness,
            clusters=counted(split.clusters, "cluster"),
            units=split.per_cluster,
            size=split.clusters * split.per_cluster,
            gain=1 - split.error,
        )
    return [f"{cost} {advice}"]
