"""GeoJSON, and TopoJSON, which stores each border once as an arc."""

import json
from typing import Any

import numpy as np

from sae_engine.importing.areas.json_rings import without_rings
from sae_engine.importing.areas.layer import Layer, finest, multipolygon
from sae_engine.support import Floats

_MOST_USES = 20
"""Of the arcs' points, on average. A border has two sides, and lies in a few layers at most."""


def read_json_map(data: bytes) -> Layer:
    """The areas in either format."""
    text, rings = without_rings(data)
    found = json.loads(text, object_hook=lambda each: with_arrays(each, rings))
    system = str(found.get("crs", ""))
    if found.get("type") != "Topology":
        return Layer([(_fields(each), each.get("geometry")) for each in found["features"]], system)
    arcs = _Arcs(found)
    return finest(
        Layer(
            [(_fields(each), multipolygon(arcs.polygons(each))) for each in members], system, name
        )
        for name, layer in found["objects"].items()
        for members in [layer.get("geometries", [layer])]
    )


def with_arrays(found: dict[str, Any], named: dict[str, Floats]) -> dict[str, Any]:
    """A polygon with arrays for rings, which are lists or are `named`."""
    if found.get("type") not in ("Polygon", "MultiPolygon") or "coordinates" not in found:
        return found
    parts = [found["coordinates"]] if found["type"] == "Polygon" else found["coordinates"]
    arrays = [
        [named[ring] if isinstance(ring, str) else np.array(ring, float) for ring in part]
        for part in parts
    ]
    return {"type": "MultiPolygon", "coordinates": arrays}


def _fields(feature: dict[str, Any]) -> dict[str, Any]:
    return ({"id": feature["id"]} if "id" in feature else {}) | (feature.get("properties") or {})


class _Arcs:
    """A topology's arcs, in the map's own units."""

    def __init__(self, topology: dict[str, Any]) -> None:
        self._arcs = [np.array([point[:2] for point in arc], float) for arc in topology["arcs"]]
        if transform := topology.get("transform"):  # Each point is then a step from the last.
            scale, shift = transform["scale"], transform["translate"]
            self._arcs = [arc.cumsum(axis=0) * scale + shift for arc in self._arcs]
        self._points_left = _MOST_USES * sum(map(len, self._arcs))

    def polygons(self, geometry: dict[str, Any]) -> list[list[Floats]]:
        kind = geometry.get("type")
        if kind == "GeometryCollection":
            return [polygon for each in geometry["geometries"] for polygon in self.polygons(each)]
        if kind not in ("Polygon", "MultiPolygon"):
            return []
        parts = [geometry["arcs"]] if kind == "Polygon" else geometry["arcs"]
        return [[self._ring(ring) for ring in part if ring] for part in parts]

    def _ring(self, numbers: list[int]) -> Floats:
        """A negative number is the complement of an arc's, which is then walked backwards."""
        arcs = [self._arcs[n] if n >= 0 else self._arcs[~n][::-1] for n in numbers]
        self._points_left -= sum(map(len, arcs))
        if self._points_left < 0:
            raise ValueError("The arcs are used more often than any map needs.")
        return np.concatenate([arcs[0], *(arc[1:] for arc in arcs[1:])])
