"""What a chart comes to: items for the canvas, its axes, its key and its hover text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from PySide6.QtGui import QPixmap

from sae_engine.export import HeatScale


class Scale(NamedTuple):
    """One axis. Names stand at 0, 1, 2 and so on; a `log` axis is laid out in powers of ten."""

    label: str
    low: float
    high: float
    names: Sequence[str] | None = None
    log: bool = False
    zooms: bool = True
    """Whether zooming over the plot acts on this axis."""
    ruled: bool = False
    """Whether lines part one name's place from the next."""


def named_scale(label: str, names: Sequence[str], zooms: bool = True) -> Scale:
    """An axis with a place for each name."""
    return Scale(label, -0.5, max(len(names), 1) - 0.5, names, zooms=zooms)


class Entry(NamedTuple):
    """A line of the legend, and the items that it shows or hides."""

    name: str
    sample: QPixmap
    items: Sequence[Any]
    heading: bool = False

    def is_shown(self) -> bool:
        """False once the reader has hidden it."""
        return all(item.isVisible() for item in self.items)


class Heat(NamedTuple):
    """What a colour bar shows."""

    label: str
    scale: HeatScale
    ramp: tuple[str, ...]


class Pointer(NamedTuple):
    """Where the mouse is, and how much of each axis a pixel spans."""

    x: float
    y: float
    pixel_width: float
    pixel_height: float


@dataclass
class Drawing:
    """A chart, ready for the canvas."""

    x: Scale
    y: Scale
    describe: Callable[[Pointer], str]
    items: list[Any] = field(default_factory=list)
    legend: list[Entry] = field(default_factory=list)
    heat: Heat | None = None
    note: str = ""
    least_rows: int = 0
    """How many lines of text high the plot must be, for all its names to show."""
    is_land: bool = False
    """A map has no axes, one scale both ways with y running down, and its legend beside it."""
