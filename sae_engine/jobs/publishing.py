"""The one step between the table of figures and whatever leaves the office."""

from dataclasses import replace
from typing import Any

import numpy as np

from sae_engine.core.figures import PUBLISHED, FigureTable, by_row
from sae_engine.core.reasons import OWN_VALUE, WITHHOLD

_OF_MEAN = ("mean", "lower", "upper", "variance", "mse", "cv", "margin")
_OF_TOTAL = ("total", "total_lower", "total_upper", "total_cv")


def guarded(table: FigureTable) -> FigureTable:
    """The table with Withhold on each figure that, however exact, would give one unit away."""
    own = table.single & (table.responded == 1)
    return replace(
        table,
        flag=np.where(own, WITHHOLD, table.flag),
        total_flag=np.where(own, WITHHOLD, table.total_flag),
        reasons=by_row({OWN_VALUE: own}, len(table)) + table.reasons,
    )


def publish(table: FigureTable) -> FigureTable:
    """The first estimator's rows, with no withheld figure and no single unit's own."""
    table = guarded(table.where(estimator=PUBLISHED))
    hidden = dict.fromkeys(_OF_MEAN, table.flag == WITHHOLD)
    hidden |= dict.fromkeys(_OF_TOTAL, table.total_flag == WITHHOLD) | {"last": table.single}
    blanked: dict[str, Any] = {
        name: np.where(where, np.nan, getattr(table, name)) for name, where in hidden.items()
    }
    return replace(table, **blanked)
