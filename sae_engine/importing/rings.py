"""The rings of a map's polygons in one array, and the borders that they share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sae_engine.support import Flags, Floats, Ints, lazy

_POLYGON = 3
_POINTS_AT_ONCE = 30_000
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9], np.uint64)


class _Corners(NamedTuple):
    """The points of each ring, without its last and without those that the next repeats."""

    places: Ints
    starts: Ints
    keys: NDArray[np.uint64]
    fixed: Flags
    """Where borders meet; and three in each ring that has fewer such, so that it stays a ring."""
    twins: Ints
    """Pairs of fixed corners that are one point."""


@dataclass(frozen=True, eq=False)
class Rings:
    """An area has parts, and a part has closed rings, the outer one first. They may be invalid."""

    points: Floats
    rings: Ints
    parts: Ints
    areas: Ints
    """With `rings` and `parts`: where each starts in the list before it, and the last one ends."""

    @classmethod
    def of_arrays(cls, areas: Sequence[Sequence[Sequence[Floats]]]) -> "Rings":
        """From rings of three points or more, which need not be closed."""
        parts = [part for area in areas for part in area]
        rings = [
            ring
            if len(ring) > 3 and ring[0].tolist() == ring[-1].tolist()
            else ring[[*range(len(ring)), 0]]
            for part in parts
            for ring in part
        ]
        points = np.concatenate([np.empty((0, 2)), *rings])
        return cls(points, *(_starts([*map(len, each)]) for each in (rings, parts, areas)))

    @classmethod
    def of_polygons(cls, polygons: Any) -> "Rings":
        """From shapely's geometries."""
        import shapely

        parts, area = shapely.get_parts(polygons, return_index=True)
        kept = (shapely.get_type_id(parts) == _POLYGON) & ~shapely.is_empty(parts)
        rings, parts = shapely.get_rings(parts[kept]), parts[kept]
        return cls(
            shapely.get_coordinates(rings),
            _starts(shapely.get_num_coordinates(rings)),
            _starts(1 + shapely.get_num_interior_rings(parts)),
            _starts(np.bincount(area[kept], minlength=len(polygons))),
        )

    def polygons(self) -> Any:
        """Shapely's multipolygon for each area."""
        import shapely

        kind, starts = shapely.GeometryType.MULTIPOLYGON, (self.rings, self.parts, self.areas)
        return shapely.from_ragged_array(kind, np.ascontiguousarray(self.points), starts)

    def lines(self) -> Any:
        """Shapely's multilinestring for each area."""
        import shapely

        kind, starts = shapely.GeometryType.MULTILINESTRING, (self.rings, self.parts[self.areas])
        return shapely.from_ragged_array(kind, np.ascontiguousarray(self.points), starts)

    @lazy
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top."""
        x, y = self.points.T
        return float(x.min()), float(y.min()), float(x.max()), float(y.max())

    def sizes(self) -> Floats:
        """The ground that each area covers, by the trapezoid rule."""
        x, y = self.points.T
        strips = np.diff(x) * (y[1:] + y[:-1] - 2 * y[0])
        strips[self.rings[1:-1] - 1] = 0
        ground = -abs(np.add.reduceat(strips, self.rings[:-1])) / 2
        ground[self.parts[:-1]] *= -1
        return np.diff(np.append(0, ground.cumsum())[self.parts[self.areas]])

    def reach(self, centres: Floats) -> tuple[Floats, Floats]:
        """For a point in each area, the x of the nearest border due west, and due east."""
        owner = np.repeat(np.arange(len(centres)), np.diff(self.rings[self.parts[self.areas]]))
        x, y = self.points[:, 0], self.points[:, 1] - centres[owner, 1]
        crosses = (y[:-1] > 0) != (y[1:] > 0)
        crosses[self.rings[1:-1] - 1] = False
        at = np.flatnonzero(crosses)
        x, owner = x[at] + (x[at + 1] - x[at]) * y[at] / (y[at] - y[at + 1]), owner[at]
        west, east = np.full((2, len(centres)), np.nan)
        np.fmax.at(west, owner, np.where(x <= centres[owner, 0], x, np.nan))
        np.fmin.at(east, owner, np.where(x >= centres[owner, 0], x, np.nan))
        return np.fmin(west, centres[:, 0]), np.fmax(east, centres[:, 0])

    def sharing(self) -> Ints:
        """Pairs of areas that have a point in common. Where three or more meet, not every pair."""
        corners = self._corners
        starts = corners.starts[self.parts[self.areas]]
        return np.searchsorted(starts, corners.twins, "right") - 1

    def simplified(self, detail: float) -> "Rings":
        """Without corners whose triangle covers less than `detail` squared.

        This is Visvalingam and Whyatt's method. Only a border's own points decide what is left of
        it, so both sides of it lose the same ones, and no gap opens. Borders that pass within
        about `detail` of each other may come to cross.
        """
        corners, kept = self._corners, []
        firsts = np.searchsorted(corners.starts, np.arange(0, len(corners.places), _POINTS_AT_ONCE))
        for first, last in pairwise(np.unique([*firsts, len(self.rings) - 1])):
            starts = corners.starts[first : last + 1]
            own = slice(starts[0], starts[-1])
            weights = np.where(corners.fixed[own], np.inf, 1 + (corners.keys[own] >> 12) / 2**54)
            points = self.points.take(corners.places[own], axis=0)
            kept.append(starts[0] + _lasting(points, weights, starts - starts[0], detail))
        left = np.concatenate(kept)
        starts = np.searchsorted(left, corners.starts)
        closed = corners.places[np.insert(left, starts[1:], left[starts[:-1]])]
        return replace(
            self, points=self.points.take(closed, axis=0), rings=starts + np.arange(len(starts))
        )

    @lazy
    def _corners(self) -> _Corners:
        keys, ends = _keys(self.points), self.rings[1:] - 1
        wanted = np.append(keys[:-1] != keys[1:], False)
        wanted[ends] = False
        wanted |= np.repeat(np.add.reduceat(wanted, self.rings[:-1]) < 3, np.diff(self.rings))
        wanted[ends] = False
        places = np.flatnonzero(wanted)
        starts, keys = np.searchsorted(places, self.rings), keys[places]
        order, again = _ranked(keys)
        point = np.append(0, np.cumsum(~again))

        def everywhere(chosen: Ints) -> Flags:
            """The corners at the points of some places in the order."""
            wanted, found = np.zeros(point[-1] + 1, bool), np.zeros(len(keys), bool)
            wanted[point[chosen]] = True
            found[order[wanted[point]]] = True
            return found

        # Borders meet at a point that lies between different neighbours in different rings.
        between = np.add(*_beside(keys, starts))[order]
        fixed = everywhere(np.flatnonzero(again & (between[1:] != between[:-1])))
        if (few := np.add.reduceat(fixed, starts[:-1]) < 3).any():
            fixed[starts[:-1][few, None] + np.diff(starts)[few, None] * np.arange(3) // 3] = True
            fixed = everywhere(np.flatnonzero(fixed[order]))
        twins = order[np.flatnonzero(again & fixed[order[1:]]) + np.array([[0], [1]])]
        return _Corners(places, starts, keys, fixed, twins[:, keys[twins[0]] == keys[twins[1]]])


def _lasting(points: Floats, weights: Floats, starts: Ints, detail: float) -> Ints:
    """The corners that stay. In each round, those go whose triangles are less than both beside.

    The `weights` break ties and long slopes, which would otherwise take a round for each corner.
    """
    (x, y), kept, least = points.T, np.arange(len(points)), 2 * detail**2
    while True:
        own = np.searchsorted(kept, starts)
        (x0, x1), (y0, y1) = _beside(x, own), _beside(y, own)
        doubled = abs((x0 - x) * (y1 - y) - (x1 - x) * (y0 - y))
        rank = (doubled + 1e-9 * least) * weights
        left = np.flatnonzero((doubled >= least) | (rank >= np.minimum(*_beside(rank, own))))
        if len(left) == len(kept):
            return kept
        x, y, weights, kept = x[left], y[left], weights[left], kept[left]


def _beside(values: NDArray[Any], starts: Ints) -> tuple[NDArray[Any], NDArray[Any]]:
    """The value before each, and the one after, round its ring."""
    before, after, first, last = (
        np.empty_like(values),
        np.empty_like(values),
        starts[:-1],
        starts[1:] - 1,
    )
    before[1:], after[:-1] = values[:-1], values[1:]
    before[first], after[last] = values[last], values[first]
    return before, after


def _keys(points: Floats) -> NDArray[np.uint64]:
    """A hash of each point."""
    keys = np.zeros(len(points), np.uint64)
    for values, mixer in zip(points.T, _MIXERS, strict=True):
        keys += (values + 0.0).view(np.uint64)
        for _ in range(2):
            keys ^= keys >> 32
            keys *= mixer
    return keys


def _ranked(keys: NDArray[np.uint64]) -> tuple[Ints, Flags]:
    """An order that puts equal keys together, and whether each is the same as the next.

    A key's last bits give way to its place, since `sort` is several times as quick as `argsort`.
    Two points that are thereby taken for one look like a meeting of borders, and are merely kept.
    """
    bits = len(keys).bit_length()
    ranked = np.sort(keys >> bits << bits | np.arange(len(keys), dtype=np.uint64))
    return (ranked & 2**bits - 1).view(np.int64), (ranked[1:] ^ ranked[:-1]) < 2**bits


def _starts(counts: Sequence[int] | Ints) -> Ints:
    return np.append(0, np.cumsum(counts, dtype=np.intp))
