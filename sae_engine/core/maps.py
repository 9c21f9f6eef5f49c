"""A map of the domains, as plain data."""

from dataclasses import dataclass
from typing import Literal

from sae_engine.core.shapes import Shapes
from sae_engine.support import Flags, Floats

MapKind = Literal["number", "share", "count", "error", "flag", "change"]
"""A `share` runs from 0 to 1, an `error` is a percentage, and a `flag` is 0, 1 or 2 for Publish,
Caution or Withhold. A `change` is a percentage, and 0 where it is not clear."""


@dataclass(frozen=True, eq=False)
class AreaMap:
    """A value for each domain, drawn on its boundary. Arrays have an entry for each shape."""

    title: str
    value_label: str
    names: tuple[str, ...]
    values: Floats
    shapes: Shapes
    withheld: Flags
    """Hatched, and left out of the classes. In a map for publication their values are NaN."""
    unmatched: Flags
    """Areas of the boundary file that are no domain."""
    kind: MapKind = "number"
    outlines: Shapes | None = None
    outline_label: str = ""
    """With `outlines`: the larger areas, and the column that gives them."""
    missing: tuple[str, ...] = ()
    """The domains that have no shape."""

    @property
    def aspect(self) -> float:
        """The width of the land over its height."""
        return self.shapes.plane.width
