"""The artificial populations of the papers."""

from dataclasses import replace

import numpy as np

from sae_engine.designs.networks import Networks
from sae_engine.frames.units import read_units
from sae_engine.importing import Table, table_from_columns
from sae_engine.problems import InputError
from sae_engine.project import Inputs, Project
from sae_engine.study import OWN_FAMILY, Artificial, Columns, DesignChoice, Domains, Reading, Study

_MOST_UNITS = 5_000_000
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


def artificial_table(artificial: Artificial) -> Table:
    """y = 7.8 + √(1 − ρ²) y* + ρ (S_y*/S_x*) x* and x = 7.2 + x* (Bhushan, Kumar and Pokhrel 2024).

    The paper's tables are approached only with its two distributions swapped, so that is done here:
    y* is N(20, 35²) and x* N(15, 20²), or they are exponential with means 5 and 2.
    """
    units, rho = artificial.units, artificial.correlation
    if not (1 <= artificial.domains <= units / 2 and units <= _MOST_UNITS):
        message = f"Ask for at least 2 units in each domain, and at most {_MOST_UNITS:,} in all."
        raise InputError("bad-artificial", message, "artificial")
    if not all(-1 <= value <= 1 for value in (rho, *artificial.sweep)):
        raise InputError("bad-artificial", "A correlation must lie between −1 and 1.", "artificial")
    rng = np.random.default_rng(abs(artificial.seed))
    if artificial.kind == "normal":
        y, x = rng.normal(20, 35, units), rng.normal(15, 20, units)
    else:
        y, x = rng.exponential(5, units), rng.exponential(2, units)
    return table_from_columns(
        f"Artificial {artificial.kind} population, ρ = {rho:g}",
        {
            "Unit": np.arange(1, units + 1),
            "Domain": np.arange(units) * artificial.domains // units + 1,
            "x": 7.2 + x,
            "y": 7.8 + np.sqrt(1 - rho**2) * y + rho * y.std() / x.std() * x,
        },
    )


def _on_grid(artificial: Artificial, grid: Project | None) -> Project:
    """y = 4x + ε with ε ~ N(0, x), or the same in the network means of x (Chaudhry and others)."""
    if grid is None or not (grid.study.columns.row and grid.study.columns.column):
        message = (
            "This population is made from a grid of counts. Open one, and choose its "
            "row and column."
        )
        raise InputError("design-needs-grid", message, "artificial")
    columns = grid.study.columns
    choice = next((c for c in grid.study.designs if c.name == "adaptive"), DesignChoice("adaptive"))
    counts = replace(columns, x=(*columns.x, columns.y)[:1])
    source = read_units(
        replace(grid.study, job="draw", columns=counts, designs=(choice,)), grid.inputs.table
    )
    x = level = source.values[1]
    assert source.grid is not None
    if (x < 0).any():
        raise InputError(
            "negative-x", "The counts must be 0 or more. Correct the grid.", "artificial"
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
        study, Inputs(table_from_columns(f"Artificial y on {grid.inputs.table.name}", made))
    )
