"""The adaptive design: its grid, one sample on it, and what it costs."""

import numpy as np

from sae_engine.core.report import CAUTION, GOOD, GridMap, Listing, Section
from sae_engine.designs.adaptive.design import Adaptive
from sae_engine.designs.seeding import one_sample
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.reporting.parts import number, text
from sae_engine.support.wording import counted


def grid_section(comparison: Comparison, design: Adaptive, y_name: str) -> Section:
    """The map for one design, and the effort of every adaptive case."""
    networks = design.networks
    labels, network = np.unique(networks.of_unit[networks.meets], return_inverse=True)
    numbered = np.full(len(networks.meets), -1)
    numbered[networks.meets] = network
    roles = networks.roles(one_sample(design, comparison.study.seed).units[0])
    row, column = design.grid
    chart = GridMap(
        f"The grid and one sample (n = {design.size:,})",
        y_name,
        row,
        column,
        design.layout.values[0],
        numbered,
        roles,
    )
    cases = [case for case in comparison.cases if case.effort]
    efforts = [case.effort for case in cases if case.effort]
    pays = np.array([effort.variance < effort.threshold for effort in efforts])
    table = Listing(
        "Effort",
        (
            text("case", "Design", (case.label for case in cases)),
            number("with_edges", "Expected final size", [effort.with_edges for effort in efforts]),
            number(
                "without_edges", "The same, without edge units", [e.without_edges for e in efforts]
            ),
            number("variance", "Variance of y (S²)", [effort.variance for effort in efforts]),
            number(
                "threshold", "Thompson's limit for S²", [effort.threshold for effort in efforts]
            ),
            text(
                "pays",
                "Beats simple random?",
                ("Yes" if yes else "No" for yes in pays),
                tones=np.where(pays, GOOD, CAUTION),
            ),
        ),
        "The mean of the network means beats a simple random sample of the expected final size "
        "when S² is below the limit (Thompson 1990).",
    )
    largest = (
        f"; the largest has {counted(int(networks.sizes[labels].max()), 'cell')}"
        if len(labels)
        else ""
    )
    opening = (
        f"The cells that meet the condition form {counted(len(labels), 'network')}{largest}. The "
        f"sample shown began with {counted(design.size, 'cell')} and grew to "
        f"{np.count_nonzero(roles):,}, edge units included. Edge units are visited, but enter no "
        "estimate."
    )
    return Section("Grid", (opening,), (chart,), (table,))
