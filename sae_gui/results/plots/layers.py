"""Where a series lies on the canvas, and which of its points the mouse is near."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sae_engine.core import Series
from sae_engine.export import plottable
from sae_engine.support import Floats
from sae_gui.results.plots.drawing import Pointer


class Layer(NamedTuple):
    """A series as it lies on the canvas."""

    series: Series
    x: Floats
    y: Floats
    items: list[Any]


def placed(values: Floats, log: bool) -> Floats:
    """Where values lie along their axis."""
    shown = plottable(values, log)
    return np.log10(shown) if log else shown


def whisker_ends(series: Series, log: bool) -> tuple[Floats, Floats] | None:
    """Where a series' whiskers end, if it has them."""
    if series.lower is None or series.upper is None:
        return None
    lower = np.maximum(series.lower, 1e-300) if log else series.lower  # Runs off the bottom.
    return placed(lower, log), placed(series.upper, log)


def nearest(layers: Sequence[Layer], pointer: Pointer, reach: float) -> tuple[Series, int] | None:
    """The shown series and the point nearest the mouse, within so many pixels."""
    found = None
    for layer in layers:
        if len(layer.x) and all(item.isVisible() for item in layer.items):
            across = (layer.x - pointer.x) / pointer.pixel_width
            distances = np.hypot(across, (layer.y - pointer.y) / pointer.pixel_height)
            at = int(np.argmin(np.nan_to_num(distances, nan=np.inf)))
            if distances[at] < reach:
                found, reach = (layer.series, at), distances[at]
    return found
