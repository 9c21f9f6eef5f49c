"""Studies of the papers' artificial populations."""

from dataclasses import replace

import numpy as np

from sae_engine.core.study import (
    OWN_FAMILY,
    Artificial,
    Columns,
    DesignChoice,
    Domains,
    Reading,
    Study,
)
from sae_engine.designs.adaptive.networks import Networks
from sae_engine.designs.registry import kind_of
from sae_engine.frames.artificial import artificial_table
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.preparation import Preparation
from sae_engine.storage.project import Project
from sae_engine.support import InputError, tr

_SAMPLED_SHARE = 36 / 1000


def generate(artificial: Artificial, grid: Project | None = None) -> Project:
    """A study of an artificial population, set up as its paper's was."""
    if artificial.kind.startswith("grid"):
        return _on_grid(artificial, grid)
    table = artificial_table(artificial)
    each = max(2, round(_SAMPLED_SHARE * artificial.units / artificial.domains))
    forms = ("mean", "ratio", "exponential", "log")
    study = Study(
        columns=Columns(y="y", x=("x",), domain="Domain", id="Unit"),
        designs=(DesignChoice("stratified", allocation="equal"),),
        sizes=(str(each * artificial.domains),),
        estimators=tuple(
            f"{family}-{form}" for family in ("direct", "synthetic") for form in forms
        ),
        artificial=artificial,
        reading=Reading(baseline=OWN_FAMILY),
    )
    return Project(study, Inputs(table))


def _on_grid(artificial: Artificial, grid: Project | None) -> Project:
    """y = 4x + ε with ε ~ N(0, x), or the same in the network means of x (Chaudhry and others)."""
    if grid is None or not (grid.study.columns.row and grid.study.columns.column):
        message = tr(
            "This population is made from a grid of counts. Open one, and choose its row and "
            "column."
        )
        raise InputError("design-needs-grid", message, "artificial")
    columns = grid.study.columns
    choice = next((c for c in grid.study.designs if kind_of(c).on_grid), DesignChoice("adaptive"))
    counts = replace(columns, x=(*columns.x, columns.y)[:1])
    listed = replace(grid.study, job="draw", columns=counts, designs=(choice,))
    source = Preparation(listed, grid.inputs).population()
    x = level = source.values[1]
    assert source.grid is not None
    if (x < 0).any():
        raise InputError(
            "negative-x", tr("The counts must be 0 or more. Correct the grid."), "artificial"
        )
    if artificial.kind == "grid-network":
        networks = Networks(source.grid, x, choice)
        level = (np.bincount(networks.of_unit, x) / networks.sizes)[networks.of_unit]
    y = np.random.default_rng(abs(artificial.seed)).normal(4 * level, np.sqrt(level))
    made = {"row": source.grid[0], "column": source.grid[1], "x": x, "y": y}
    if columns.domain:
        made["Domain"] = np.array(source.known.names, object)[source.domains.codes]
    study = replace(
        grid.study,
        job="compare",
        columns=Columns(
            y="y", x=("x",), domain="Domain" if columns.domain else "", row="row", column="column"
        ),
        domains=Domains(),
        designs=(choice,),
        artificial=artificial,
    )
    return Project(
        study,
        Inputs(
            table_from_columns(tr("Artificial y on {table}", table=grid.inputs.table.name), made)
        ),
    )
