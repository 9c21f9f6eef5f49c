"""How to split a budget between more clusters and more units in each."""

from typing import NamedTuple

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.designs.two_stage import TwoStage
from sae_engine.support import Floats, finite, sum_by


class Split(NamedTuple):
    """The best use of what the design would cost."""

    likeness: float
    """The correlation of units within a cluster."""
    budget: float
    clusters: int
    per_cluster: int
    error: float
    """Its standard error over that of the design as it stands."""


def best_split(design: TwoStage, values: Floats) -> Split | None:
    """The m with the least (c₁ + c₂m)(ρ + (1 − ρ)/m), near Cochran's √[c₁(1 − ρ)/(c₂ρ)].

    ρ comes from the analysis of variance of `values`, given for each unit of the layout, between
    the clusters of each stratum.
    """
    choice, clusters, layout = design.choice, design.layout.clusters, design.layout
    assert clusters is not None
    count, strata = len(clusters.sizes), len(design.strata)
    if min(choice.cluster_cost, choice.unit_cost) <= 0 or not strata < count < len(values):
        return None
    values = values - Partition(design.strata.names, layout.stratum).mean(values)[layout.stratum]
    means = sum_by(clusters.of_unit, values, count) / clusters.sizes
    within = ((values - means[clusters.of_unit]) ** 2).sum() / (len(values) - count)
    likeness = float(finite(1 - within / values.var(ddof=strata), 0.0).clip(0, 1))
    each = np.arange(1, int(np.median(clusters.sizes)) + 1)
    each = np.append(each, choice.per_cluster)
    cost = choice.cluster_cost + choice.unit_cost * each
    budget = float(cost[-1] * design.counts.sum())
    taken = (budget // cost).clip(max=count)
    variance = np.where(
        taken >= strata, (likeness + (1 - likeness) / each) / np.maximum(taken, 1), np.inf
    )
    best = len(each) - 1 - int(variance[::-1].argmin())
    error = float(np.sqrt(variance[best] / variance[-1]))
    return Split(likeness, budget, int(taken[best]), int(each[best]), error)
