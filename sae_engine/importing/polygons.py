"""Polygons made into `Shapes`, and `Shapes` joined or thinned. Shapely is loaded on first use."""

from functools import lru_cache
from typing import Any

import numpy as np

from sae_engine.core.shapes import Grid, Shapes
from sae_engine.support import Ints

_OF_THE_MAP, _OF_AN_AREA = 1 / 1_500, 1 / 60
"""Detail is dropped when it is smaller than both of these shares, of the width of each."""
_STEPS_IN_DETAIL = 8
_MOST_STEPS = 2**28
_POLYGON = 3


def packed_shapes(polygons: Any, degrees: bool) -> Shapes:
    """A file's multipolygons, without the detail that no page or screen would show."""
    import shapely

    left, bottom, right, top = shapely.total_bounds(polygons)
    polygons, extent = _valid(polygons), max(right - left, top - bottom)
    sizes = np.sqrt(shapely.area(polygons))
    detail = min(_OF_THE_MAP * extent, _OF_AN_AREA * float(np.median(sizes[sizes > 0])))
    step = max(detail / _STEPS_IN_DETAIL, extent / _MOST_STEPS)
    return _packed(_simplified(polygons, detail), step, degrees)


@lru_cache(maxsize=8)
def joined(shapes: Shapes, groups: tuple[int, ...]) -> Shapes:
    """A shape for each group, numbered from 0 without a gap. Areas of group −1 are left out."""
    import shapely

    polygons, codes = polygons_of(shapes), np.array(groups)
    order = np.argsort(codes, kind="stable")
    members = np.split(order, np.searchsorted(codes[order], np.arange(codes.max() + 1)))[1:]
    crack = _STEPS_IN_DETAIL * shapes.step

    def union(own: Ints) -> Any:
        if len(own) == 1:
            return polygons[own[0]]
        # Growing and shrinking closes the cracks between borders that were traced twice.
        grown = shapely.union_all(_valid(polygons[own])).buffer(crack, join_style="mitre")
        return grown.buffer(-crack, join_style="mitre")

    return _packed(np.array([*map(union, members)], object), shapes.step, shapes.degrees)


@lru_cache(maxsize=4)
def thinned(shapes: Shapes, share: float) -> Shapes:
    """Without detail smaller than a share of the land's height; with the same places for names."""
    grid = shapes.grid
    detail = share * grid.points[:, 1].max()
    if detail < 2 * _STEPS_IN_DETAIL:
        return shapes
    points, starts = _ragged(_simplified(polygons_of(shapes), detail * shapes.step))
    steps = np.rint((points - (shapes.left, shapes.bottom)) / shapes.step).astype(np.intp)
    packed = Grid(steps, starts[0], starts[1], starts[2], grid.labels).packed()
    return Shapes(packed, shapes.left, shapes.bottom, shapes.step, shapes.degrees)


def polygons_of(shapes: Shapes) -> Any:
    """Shapely's multipolygons, in the file's own units."""
    import shapely

    grid = shapes.grid
    points = np.ascontiguousarray(grid.points * shapes.step + (shapes.left, shapes.bottom))
    kind = shapely.GeometryType.MULTIPOLYGON
    return shapely.from_ragged_array(kind, points, (grid.rings, grid.parts, grid.areas))


def _valid(polygons: Any) -> Any:
    import shapely

    mended, broken = polygons.copy(), ~shapely.is_valid(polygons)
    mended[broken] = shapely.make_valid(polygons[broken], method="structure", keep_collapsed=False)
    return mended


def _simplified(polygons: Any, detail: float) -> Any:
    """A border that two areas share is simplified once, so that no gap opens."""
    import shapely

    simple, present = polygons.copy(), ~shapely.is_empty(polygons)
    simple[present] = shapely.coverage_simplify(polygons[present], detail)
    return simple


def _ragged(polygons: Any) -> tuple[Any, list[Ints]]:
    """The points; and where each ring, part and area starts."""
    import shapely

    parts, area = shapely.get_parts(polygons, return_index=True)
    kept = (shapely.get_type_id(parts) == _POLYGON) & ~shapely.is_empty(parts)
    rings, part = shapely.get_rings(parts[kept], return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    owners = (ring, len(rings)), (part, kept.sum()), (area[kept], len(polygons))
    return points, [np.searchsorted(owner, np.arange(count + 1)) for owner, count in owners]


def _packed(polygons: Any, step: float, degrees: bool) -> Shapes:
    points, starts = _ragged(polygons)
    left, bottom = points.min(axis=0).tolist()
    steps, labels = (
        np.rint(np.nan_to_num(values) / step).astype(np.intp)
        for values in (points - (left, bottom), _labels(polygons) - (left, bottom, 0, 0))
    )
    grid = Grid(steps, starts[0], starts[1], starts[2], labels)
    return Shapes(grid.packed(), left, bottom, step, degrees)


def _labels(polygons: Any) -> Any:
    """The middle of the level line through each area's largest circle; its length; the diameter."""
    import shapely

    found = np.full((len(polygons), 4), np.nan)
    present = np.flatnonzero(shapely.area(polygons) > 0)
    areas = _valid(polygons[present])
    present, areas = present[~shapely.is_empty(areas)], areas[~shapely.is_empty(areas)]
    radii = shapely.maximum_inscribed_circle(areas, np.sqrt(shapely.area(areas)) / 20)
    centres, (left, _, right, _) = shapely.get_point(radii, 0), shapely.bounds(areas).T
    x, y = shapely.get_coordinates(centres).T
    level = shapely.linestrings(np.column_stack([left, right]), np.column_stack([y, y]))
    pieces, owner = shapely.get_parts(shapely.intersection(areas, level), return_index=True)
    start, _, end, _ = shapely.bounds(pieces).T
    through = (start <= x[owner]) & (x[owner] <= end)
    width = np.zeros(len(areas))
    x[owner[through]], width[owner[through]] = (start + end)[through] / 2, (end - start)[through]
    found[present] = np.column_stack([x, y, width, 2 * shapely.length(radii)])
    return found
