"""Polygons made into `Shapes`, and `Shapes` joined or thinned. Shapely is loaded on first use."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from sae_engine.core.shapes import Grid, Shapes
from sae_engine.importing.rings import Rings
from sae_engine.support import Ints

_OF_THE_MAP, _OF_AN_AREA = 1 / 1_500, 1 / 60
"""Detail is dropped when it is smaller than both of these shares, of the width of each."""
_STEPS_IN_DETAIL = 8
_MOST_STEPS = 2**28
_AREAS_AT_ONCE, _MOST_THREADS = 400, 4


def packed_shapes(rings: Rings, degrees: bool) -> Shapes:
    """A file's areas, without the detail that no page or screen would show."""
    import shapely

    left, bottom, right, top = rings.bounds
    extent, sizes = max(right - left, top - bottom), abs(rings.sizes())
    usual = float(np.median(np.sqrt(sizes[sizes > 0]))) if sizes.max() > 0 else extent
    detail = min(_OF_THE_MAP * extent, _OF_AN_AREA * usual)
    step = max(detail / _STEPS_IN_DETAIL, extent / _MOST_STEPS)
    polygons = rings.simplified(detail).polygons()
    mended = _valid(polygons)
    # To mend a crossing too small to see would only part a border from its other side.
    slight = abs(shapely.area(mended) - shapely.area(polygons)) < 2 * detail**2
    return _packed(np.where(slight & ~shapely.is_empty(mended), polygons, mended), step, degrees)


@lru_cache(maxsize=8)
def joined(shapes: Shapes, groups: tuple[int, ...]) -> Shapes:
    """A shape for each group, numbered from 0 without a gap. Areas of group −1 are left out."""
    polygons, codes = polygons_of(shapes), np.array(groups)
    order = np.argsort(codes, kind="stable")
    members = np.split(order, np.searchsorted(codes[order], np.arange(codes.max() + 1)))[1:]
    crack = _STEPS_IN_DETAIL * shapes.step

    def union(own: Ints) -> Any:
        if len(own) == 1:
            return polygons[own[0]]
        # Growing and shrinking closes the cracks between borders that were traced twice.
        grown = _union(polygons[own]).buffer(crack, join_style="mitre")
        return grown.buffer(-crack, join_style="mitre")

    return _packed(np.array(_in_threads(union, members), object), shapes.step, shapes.degrees)


@lru_cache(maxsize=4)
def thinned(shapes: Shapes, share: float) -> Shapes:
    """Without detail smaller than a share of the land's height; with the same places for names."""
    grid = shapes.grid
    detail = share * grid.points[:, 1].max()
    if detail < 2 * _STEPS_IN_DETAIL:
        return shapes
    rings = _rings_of(shapes).simplified(detail)
    thin = grid._replace(points=rings.points.astype(np.intp), rings=rings.rings)
    return replace(shapes, packed=thin.packed())


def polygons_of(shapes: Shapes) -> Any:
    """Shapely's multipolygons, in the file's own units."""
    rings = _rings_of(shapes)
    return replace(
        rings, points=rings.points * shapes.step + (shapes.left, shapes.bottom)
    ).polygons()


def _rings_of(shapes: Shapes) -> Rings:
    grid = shapes.grid
    return Rings(grid.points.astype(float, order="C"), grid.rings, grid.parts, grid.areas)


def _in_threads(work: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    """Shapely lets other threads run while it works."""
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as threads:
        return [*threads.map(np.errstate(all="ignore")(work), items)]


def _valid(polygons: Any) -> Any:
    import shapely

    mended, broken = polygons.copy(), ~shapely.is_valid(polygons)
    mended[broken] = shapely.make_valid(polygons[broken], method="structure", keep_collapsed=False)
    return mended


def _union(polygons: Any) -> Any:
    """Polygons that fit point for point need only lose their shared edges, which is far quicker."""
    import shapely

    with suppress(shapely.errors.GEOSException):
        whole = shapely.coverage_union_all(polygons)
        if whole.is_valid and abs(whole.area - shapely.area(polygons).sum()) < 1e-9 * whole.area:
            return whole
    return shapely.union_all(_valid(polygons))


def _packed(polygons: Any, step: float, degrees: bool) -> Shapes:
    places = _in_threads(_labels, np.array_split(polygons, 1 + len(polygons) // _AREAS_AT_ONCE))
    rings = Rings.of_polygons(polygons)
    left, bottom = rings.bounds[:2]
    steps, labels = (
        np.rint(np.nan_to_num(values) / step).astype(np.intp)
        for values in (rings.points - (left, bottom), np.vstack(places) - (left, bottom, 0, 0))
    )
    grid = Grid(steps, rings.rings, rings.parts, rings.areas, labels)
    return Shapes(grid.packed(), left, bottom, step, degrees)


def _labels(polygons: Any) -> Any:
    """The middle of the level line through each area's largest circle; its length; the diameter."""
    import shapely

    found, sizes = np.full((len(polygons), 4), np.nan), shapely.area(polygons)
    areas, rings = polygons[sizes > 0], Rings.of_polygons(polygons[sizes > 0])
    radii = shapely.maximum_inscribed_circle(areas, np.sqrt(sizes[sizes > 0]) / 20)
    centres = shapely.get_coordinates(radii)[::2]
    left, right = rings.reach(centres)
    found[sizes > 0] = np.column_stack(
        [(left + right) / 2, centres[:, 1], right - left, 2 * shapely.length(radii)]
    )
    return found
