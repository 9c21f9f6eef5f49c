"""The shapes of some areas, packed so that keeping, comparing and saving them is cheap."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sae_engine.support import Floats, Ints

_WORD = "<i4"
_FURTHEST_LATITUDE = 85.0


class Grid(NamedTuple):
    """Polygons in whole steps east and north. An area has parts, and a part has closed rings."""

    points: Ints
    rings: Ints
    parts: Ints
    areas: Ints
    """With `rings` and `parts`: where each starts in the list before it, and the last one ends."""
    labels: Ints
    """For each area, x and y of the place for its name, and the width and height free there."""

    def packed(self) -> bytes:
        """The layout that docs/study-file.md describes."""
        counts = [np.diff(starts) for starts in (self.areas, self.parts, self.rings)]
        moves = np.diff(self.points, axis=0, prepend=0).T
        header = np.array([*map(len, counts), len(self.points)])
        words = [header, *counts, self.labels.ravel(), moves.ravel()]
        return np.concatenate(words).astype(_WORD).tobytes()


class Plane(NamedTuple):
    """Shapes as they are drawn: the land is 1 high, y runs down, and a circle is round."""

    points: Floats
    rings: Ints
    areas: Ints
    """With `rings`: where each area starts among the rings, and each ring among the points."""
    labels: Floats
    width: float

    def rings_of(self, area: int) -> list[Floats]:
        """An area's outer rings and holes, to be filled by the even-odd rule."""
        starts = self.rings[self.areas[area] : self.areas[area + 1] + 1].tolist()
        return [self.points[start:end] for start, end in pairwise(starts)]


@dataclass(frozen=True)
class Shapes:
    """Polygons on a grid, whose point (0, 0) lies at `left`, `bottom` in the file's own units."""

    packed: bytes = field(repr=False)
    left: float
    bottom: float
    step: float
    degrees: bool
    """Whether the units are longitude and latitude."""

    def __len__(self) -> int:
        return int.from_bytes(self.packed[:4], "little")

    @property
    def grid(self) -> Grid:
        """The polygons. Raises `ValueError` if the bytes do not add up."""
        return _unpacked(self.packed)

    @property
    def plane(self) -> Plane:
        """The polygons, with a degree of longitude shortened to suit the middle latitude."""
        return _flattened(self)

    def on_plane_of(self, land: "Shapes") -> Plane:
        """The polygons, placed as those of `land` are."""
        return _flattened(self, land)


@lru_cache(maxsize=8)
def _unpacked(packed: bytes) -> Grid:
    words = np.frombuffer(packed, _WORD).astype(np.intp)
    areas, parts, rings, points = words[:4].tolist()
    sizes = [4, areas, parts, rings, 4 * areas, 2 * points]
    if min(sizes) < 1 or sum(sizes) != len(words):
        raise ValueError("The shapes have the wrong length.")
    _, *counts, labels, moves = np.split(words, np.cumsum(sizes[:-1]))
    for own, total, least in zip(counts, (parts, rings, points), (0, 1, 4), strict=True):
        if own.sum() != total or own.min() < least:
            raise ValueError("The counts of the shapes do not add up.")
    of_area, of_part, of_ring = (np.concatenate([[0], own.cumsum()]) for own in counts)
    places = moves.reshape(2, -1).cumsum(axis=1).T
    return Grid(places, of_ring, of_part, of_area, labels.reshape(-1, 4))


@lru_cache(maxsize=8)
def _flattened(shapes: Shapes, land: Shapes | None = None) -> Plane:
    land, grid = land or shapes, shapes.grid
    east, north = np.maximum(land.grid.points.max(axis=0), 1) * land.step
    latitude = min(abs(land.bottom + north / 2), _FURTHEST_LATITUDE) if land.degrees else 0
    scale = np.array([math.cos(math.radians(latitude)), -1]) / north
    corner = np.array([shapes.left - land.left, shapes.bottom - land.bottom - north])
    points, places = (
        (steps * shapes.step + corner) * scale for steps in (grid.points, grid.labels[:, :2])
    )
    labels = np.column_stack([places, grid.labels[:, 2:] * shapes.step * abs(scale)])
    return Plane(points, grid.rings, grid.parts[grid.areas], labels, float(east * scale[0]))
