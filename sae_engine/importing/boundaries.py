"""Which areas touch, from a boundary file: a shapefile, zipped or not, or GeoJSON."""

import io
import json
import logging
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from sae_engine.core.study import Neighbours
from sae_engine.importing.cells.limits import MOST_BYTES
from sae_engine.importing.reading import file_content, read_table
from sae_engine.support.arrays import Ints
from sae_engine.support.problems import InputError
from sae_engine.support.progress import Watch, unwatched

_NEAR = 1e-7
"""Of the map's width: boundaries this close count as touching, in degrees or in metres."""
_MOST_FIELDS = 12
Feature = tuple[dict[str, Any], Any]


def read_boundaries(path: Path, watch: Watch = unwatched) -> Neighbours:
    """Areas are neighbours if they share any point."""
    import shapely

    watch(0, "Reading the boundaries")
    try:
        with warnings.catch_warnings(action="ignore"):
            features = [(own, shape) for own, shape in _features(path) if shape]
            shapes = np.array([_outline(shape) for _, shape in features])
    except InputError:
        raise
    except Exception as error:  # On bad bytes the libraries raise nearly anything.
        raise _bad(f"{path.name} cannot be read as a shapefile or as GeoJSON.") from error
    if not len(shapes) or shapely.is_empty(shapes).all():
        raise _bad(f"{path.name} has no polygons.")
    watch(0.5, "Finding the neighbours")
    left, bottom, right, top = shapely.total_bounds(shapes)
    pairs = shapely.STRtree(shapes).query(
        shapes, "dwithin", _NEAR * max(right - left, top - bottom)
    )
    names = dict.fromkeys(name for own, _ in features for name in own)
    values = {name: [_text(own.get(name)) for own, _ in features] for name in names}
    fields = sorted(
        values, key=lambda name: (any("." in v for v in values[name]), -len(set(values[name])))
    )[:_MOST_FIELDS]
    if not fields:
        raise _bad(f"{path.name} gives its areas no name or code.")
    areas = tuple(zip(*(values[name] for name in fields), strict=True))
    return Neighbours(path.name, tuple(fields), areas, _links(pairs, len(areas)))


def read_pairs(path: Path, watch: Watch = unwatched) -> Neighbours:
    """A table whose first two columns, or those called `from` and `to`, name areas that touch."""
    table = read_table(path, watch=watch)
    columns = ("from", "to") if table.has("from") and table.has("to") else table.columns[:2]
    if len(columns) < 2:
        raise _bad(f"{path.name} needs two columns, “from” and “to”.")
    ends = np.array([table.text(name) for name in columns], str)
    names, codes = np.unique(ends, return_inverse=True)
    pairs = codes.reshape(ends.shape)[:, (ends != "").all(axis=0)]
    return Neighbours(
        path.name, ("name",), tuple((name,) for name in names.tolist()), _links(pairs, len(names))
    )


def read_neighbours(path: Path, watch: Watch = unwatched) -> Neighbours:
    """Either of those, by the file's name."""
    mapped = path.suffix.lower() in (".shp", ".zip", ".geojson", ".json")
    return (read_boundaries if mapped else read_pairs)(path, watch)


def _features(path: Path) -> list[Feature]:
    data = file_content(path)
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [m for m in archive.infolist() if not m.filename.startswith("__MACOSX")]
            shapes = [m.filename[:-4] for m in members if m.filename.lower().endswith(".shp")]
            if len(shapes) != 1 or sum(m.file_size for m in members) > MOST_BYTES:
                raise _bad(
                    f"{path.name} must hold one shapefile, of under {MOST_BYTES / 1e9:g} GB."
                )
            return _shapefile(
                {
                    m.filename[-4:].lower(): archive.read(m)
                    for m in members
                    if m.filename[:-4] == shapes[0]
                },
                path,
            )
    if data.startswith(b"\x00\x00\x27\x0a"):
        beside = (
            each
            for each in path.parent.iterdir()
            if each.stem == path.stem and each.suffix.lower() in (".dbf", ".cpg")
        )
        return _shapefile(
            {".shp": data} | {each.suffix.lower(): file_content(each) for each in beside}, path
        )
    return [
        (
            ({"id": each["id"]} if "id" in each else {}) | (each.get("properties") or {}),
            each.get("geometry"),
        )
        for each in json.loads(data)["features"]
    ]


def _shapefile(parts: dict[str, bytes], path: Path) -> list[Feature]:
    import shapefile

    if ".dbf" not in parts:
        raise _bad(f"{path.name} lacks its .dbf file, which holds the names. Keep them together.")
    logging.getLogger("shapefile").setLevel(logging.ERROR)
    page = parts.get(".cpg", b"utf-8").decode("ascii", "ignore").strip().removeprefix("ANSI ")
    files: Any = {name: io.BytesIO(parts[f".{name}"]) for name in ("shp", "dbf")}
    with shapefile.Reader(**files, encoding=page or "utf-8", encodingErrors="replace") as reader:
        pairs: Any = reader.iterShapeRecords()
        return [
            (each.record.as_dict(), each.shape.points and each.shape.__geo_interface__)
            for each in pairs
        ]


def _outline(geometry: Any) -> Any:
    """A shape's rings as lines, which need not enclose a valid polygon to be measured."""
    import shapely

    def rings(part: Any) -> list[Any]:
        if part["type"] == "GeometryCollection":
            return [ring for each in part["geometries"] for ring in rings(each)]
        polygons = {"Polygon": [part["coordinates"]], "MultiPolygon": part["coordinates"]}
        return [ring for polygon in polygons.get(part["type"], ()) for ring in polygon]

    return shapely.MultiLineString(
        [np.array(ring)[:, :2] for ring in rings(geometry) if len(ring) > 1]
    )


def _links(pairs: Ints, count: int) -> tuple[tuple[int, ...], ...]:
    first, second = np.unique(pairs[:, pairs[0] != pairs[1]], axis=1)
    return tuple(
        tuple(own.tolist()) for own in np.split(second, np.searchsorted(first, np.arange(1, count)))
    )


def _text(value: object) -> str:
    return "" if value is None else str(value).removesuffix(".0")


def _bad(message: str) -> InputError:
    return InputError("bad-boundaries", f"{message} Choose another file.", "adjacency")
