"""The adaptive design: its grid, one sample on it, and what it costs."""

import numpy as np

from sae_engine.core.report import CAUTION, GOOD, GridMap, Listing, Section
from sae_engine.designs.adaptive.design import Adaptive
from sae_engine.designs.seeding import one_sample
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.reporting.parts import number, text
from sae_engine.support import counted, tr


def grid_section(comparison: Comparison, design: Adaptive, y_name: str) -> Section:
    """The map for one design, and the effort of every adaptive case."""
    networks = design.networks
    labels, network = np.unique(networks.of_unit[networks.meets], return_inverse=True)
    numbered = np.full(len(networks.meets), -1)
    numbered[networks.meets] = network
    roles = networks.roles(one_sample(design, comparison.study.seed).units[0])
    row, column = design.grid
    chart = GridMap(
        tr("The grid and one sample (n = {size:,})", size=design.size),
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
        tr("Effort"),
        (
            text("case", tr("Design"), (case.label for case in cases)),
            number(
                "with_edges", tr("Expected final size"), [effort.with_edges for effort in efforts]
            ),
            number(
                "without_edges",
                tr("The same, without edge units"),
                [e.without_edges for e in efforts],
            ),
            number("variance", tr("Variance of y (S²)"), [effort.variance for effort in efforts]),
            number(
                "threshold", tr("Thompson's limit for S²"), [effort.threshold for effort in efforts]
            ),
            text(
                "pays",
                tr("Beats simple random?"),
                (tr("Yes") if yes else tr("No") for yes in pays),
                tones=np.where(pays, GOOD, CAUTION),
            ),
        ),
        tr(
            "The mean of the network means beats a simple random sample of the expected final "
            "size when S² is below the limit (Thompson 1990)."
        ),
    )
    formed = counted(len(labels), "network")
    if len(labels):
        largest = counted(int(networks.sizes[labels].max()), "cell")
        found = tr(
            "The cells that meet the condition form {networks}; the largest has {cells}.",
            networks=formed,
            cells=largest,
        )
    else:
        found = tr("The cells that meet the condition form {networks}.", networks=formed)
    grown = tr(
        "The sample shown began with {cells} and grew to {visited:,}, edge units included. Edge "
        "units are visited, but enter no estimate.",
        cells=counted(design.size, "cell"),
        visited=np.count_nonzero(roles),
    )
    return Section(tr("Grid"), (f"{found} {grown}",), (chart,), (table,))
