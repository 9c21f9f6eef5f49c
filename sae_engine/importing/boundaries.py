"""The areas of a boundary file, with their shapes and which of them touch; or a list of pairs."""

import re
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from sae_engine.core.study import Neighbours
from sae_engine.importing.areas.features import main_file, read_layer
from sae_engine.importing.areas.layer import Layer, bad_boundaries
from sae_engine.importing.polygons import packed_shapes
from sae_engine.importing.reading import read_table
from sae_engine.importing.rings import Rings
from sae_engine.support import (
    CancelledError,
    Floats,
    InputError,
    Ints,
    Watch,
    shortened,
    tr,
    unwatched,
)

BOUNDARY_SUFFIXES = (".shp", ".zip", ".geojson", ".topojson", ".json", ".kml", ".kmz", ".gpkg")
_NEAR = 1e-7
"""Of the map's width: boundaries this close count as touching, in degrees or in metres."""
_MOST_FIELDS = 12


def is_boundary_file(path: str | Path) -> bool:
    """Whether a file is of a format for boundaries, or is any of the files of a shapefile."""
    path = Path(path)
    suffix = path.suffix.lower()
    try:
        if suffix == ".zip":
            with zipfile.ZipFile(path) as archive:
                return any(name.lower().endswith((".shp", ".kml")) for name in archive.namelist())
        if suffix == ".json":
            with path.open("rb") as stream:
                words = rb'"(FeatureCollection|features|Topology|arcs)"'
                return bool(re.search(words, stream.read(1 << 16)))
        return suffix in BOUNDARY_SUFFIXES or main_file(path) != path
    except (OSError, zipfile.BadZipFile):
        return False


def read_boundaries(path: Path, watch: Watch = unwatched) -> Neighbours:
    """The areas with their shapes. They are neighbours if they share any point."""
    watch(0, tr("Reading the boundaries"))
    with warnings.catch_warnings(action="ignore"):
        try:
            path = main_file(path)
            return _neighbours(read_layer(path), path.name, watch)
        except InputError as error:
            raise InputError(error.problem.name, str(error), "adjacency") from error
        except CancelledError:
            raise
        except Exception as error:  # On bad bytes the libraries raise nearly anything.
            message = tr(
                "{file} cannot be read as a shapefile, GeoJSON, TopoJSON, KML or a GeoPackage. "
                "It may be cut short.",
                file=shortened(path.name, 80),
            )
            raise bad_boundaries(message) from error


def _neighbours(layer: Layer, file: str, watch: Watch) -> Neighbours:
    import shapely

    features, system = [(own, shape) for own, shape in layer.features if shape], layer.system
    rings = Rings.of_arrays([_polygons(shape) for _, shape in features])
    if not np.isfinite(rings.points).all():
        raise ValueError("A coordinate is not a number.")
    # Rings, as lines, need not enclose a valid polygon to be measured.
    lines = rings.lines()
    if not any(shapely.convex_hull(line).area > 0 for line in lines):
        raise bad_boundaries(tr("{file} has no polygons.", file=shortened(file, 80)))
    fields, areas = _names([own for own, _ in features])
    if not fields:
        raise bad_boundaries(
            tr("{file} gives its areas no name or code.", file=shortened(file, 80))
        )
    watch(0.3, tr("Finding the neighbours"))
    left, bottom, right, top = rings.bounds
    reach = _NEAR * max(right - left, top - bottom)
    degrees = max(-left, right) <= 360 and max(-bottom, top) <= 90.001 and not _projected(system)
    with ThreadPoolExecutor(1) as aside:
        pairs = aside.submit(_touching, lines, rings.sharing(), reach)
        watch(0.5, tr("Simplifying the boundaries"))
        shapes = packed_shapes(_unwrapped(rings) if degrees else rings, degrees)
    source = f"{file} ({layer.name})" if layer.name else file
    return Neighbours(source, fields, areas, _links(pairs.result(), len(areas)), shapes=shapes)


def read_pairs(path: Path, watch: Watch = unwatched) -> Neighbours:
    """A table whose first two columns, or those called `from` and `to`, name areas that touch."""
    table = read_table(path, watch=watch)
    columns = ("from", "to") if table.has("from") and table.has("to") else table.columns[:2]
    if len(columns) < 2:
        raise bad_boundaries(
            tr("{file} needs two columns, “from” and “to”.", file=shortened(path.name, 80))
        )
    ends = np.array([table.text(name) for name in columns], str)
    names, codes = np.unique(ends, return_inverse=True)
    pairs = codes.reshape(ends.shape)[:, (ends != "").all(axis=0)]
    return Neighbours(
        path.name, ("name",), tuple((name,) for name in names.tolist()), _links(pairs, len(names))
    )


def read_neighbours(path: Path, watch: Watch = unwatched) -> Neighbours:
    """Either of those, by the file's name."""
    mapped = path.suffix.lower() in BOUNDARY_SUFFIXES or is_boundary_file(path)
    return (read_boundaries if mapped else read_pairs)(path, watch)


def _names(records: list[dict[str, Any]]) -> tuple[tuple[str, ...], tuple[tuple[str, ...], ...]]:
    """The fields that could name the areas, or larger ones, and each area's values in them."""
    names = dict.fromkeys(name for own in records for name in own)
    values = {name: [_text(own.get(name)) for own in records] for name in names}
    ranked = sorted(
        values, key=lambda name: (any("." in v for v in values[name]), -len(set(values[name])))
    )
    worded = [name for name in ranked[_MOST_FIELDS:] if any(v[:1].isalpha() for v in values[name])]
    fields = (*ranked[:_MOST_FIELDS], *worded[:_MOST_FIELDS])
    return fields, tuple(zip(*(values[name] for name in fields), strict=True))


def _polygons(geometry: Any) -> list[list[Floats]]:
    """A shape's polygons, valid or not, without its points, lines and heights."""
    if geometry["type"] == "GeometryCollection":
        return [polygon for each in geometry["geometries"] for polygon in _polygons(each)]
    return [
        [ring[:, :2] for ring in polygon if len(ring) > 2]
        for polygon in (geometry["coordinates"] if geometry["type"] == "MultiPolygon" else ())
        if polygon and len(polygon[0]) > 2
    ]


def _touching(lines: Any, known: Ints, reach: float) -> Ints:
    """The pairs of lines within reach, both ways round. Those `known` to be are not measured."""
    import shapely

    count, margin = len(lines), reach * np.array([-1, -1, 1, 1])
    pairs = shapely.STRtree(lines).query(shapely.box(*(shapely.bounds(lines) + margin).T))
    pairs = pairs[:, pairs[0] < pairs[1]]
    near = np.isin(pairs[0] * count + pairs[1], known.min(axis=0) * count + known.max(axis=0))
    # A prepared line keeps its index from pair to pair, so the longer of the two is prepared.
    doubtful = pairs[:, ~near]
    order = shapely.get_num_coordinates(lines)[doubtful].argsort(axis=0)
    shorter, longer = lines[np.take_along_axis(doubtful, order, axis=0)]
    shapely.prepare(longer)
    near[~near] = shapely.dwithin(longer, shorter, reach)
    return np.hstack([pairs[:, near], pairs[::-1, near]])


def _projected(system: str) -> bool:
    """Whether a .prj file, or GeoJSON's `crs`, names a plane. EPSG's 4000s are in degrees."""
    return bool(re.search(r"PROJC(R?S)|LOCAL_CS|ENGCRS|EPSG:+(?!4\d{3}\b)\d+", system, re.I))


def _unwrapped(rings: Rings) -> Rings:
    """Land that the 180th meridian cuts in two, put together."""
    (left, _, right, _), (x, y) = rings.bounds, rings.points.T
    if right - left > 180 and np.ptp(x % 360) < 180:
        return replace(rings, points=np.column_stack([x % 360, y]))
    return rings


def _links(pairs: Ints, count: int) -> tuple[tuple[int, ...], ...]:
    keys = np.unique((pairs[0] * count + pairs[1])[pairs[0] != pairs[1]])
    starts, others = np.searchsorted(keys, count * np.arange(count + 1)), (keys % count).tolist()
    return tuple(tuple(others[start:end]) for start, end in pairwise(starts.tolist()))


def _text(value: object) -> str:
    return "" if value is None else str(value).removesuffix(".0")
