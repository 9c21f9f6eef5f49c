"""The artificial populations of the papers."""

import numpy as np

from sae_engine.core.study import Artificial
from sae_engine.importing import Table, table_from_columns
from sae_engine.support import InputError, tr

_MOST_UNITS = 5_000_000


def artificial_table(artificial: Artificial) -> Table:
    """y = 7.8 + √(1 − ρ²) y* + ρ (S_y*/S_x*) x* and x = 7.2 + x* (Bhushan, Kumar and Pokhrel 2024).

    The paper's tables are approached only with its two distributions swapped, so that is done here:
    y* is N(20, 35²) and x* N(15, 20²), or they are exponential with means 5 and 2.
    """
    units, rho = artificial.units, artificial.correlation
    if not (1 <= artificial.domains <= units / 2 and units <= _MOST_UNITS):
        message = tr(
            "Ask for at least 2 units in each area, and at most {most:,} in all.",
            most=_MOST_UNITS,
        )
        raise InputError("bad-artificial", message, "artificial")
    if not all(-1 <= value <= 1 for value in (rho, *artificial.sweep)):
        raise InputError(
            "bad-artificial", tr("A correlation must lie between −1 and 1."), "artificial"
        )
    rng = np.random.default_rng(abs(artificial.seed))
    if artificial.kind == "normal":
        y, x = rng.normal(20, 35, units), rng.normal(15, 20, units)
        name = tr("Artificial normal population, ρ = {rho:g}", rho=rho)
    else:
        y, x = rng.exponential(5, units), rng.exponential(2, units)
        name = tr("Artificial exponential population, ρ = {rho:g}", rho=rho)
    return table_from_columns(
        name,
        {
            "Unit": np.arange(1, units + 1),
            "Domain": np.arange(units) * artificial.domains // units + 1,
            "x": 7.2 + x,
            "y": 7.8 + np.sqrt(1 - rho**2) * y + rho * y.std() / x.std() * x,
        },
    )
