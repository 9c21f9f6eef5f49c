"""KML, as Google Earth and GIS programs write it."""

import html
import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from sae_engine.importing.areas.layer import Layer, multipolygon
from sae_engine.support import Floats, tidy

_CELL = re.compile(r"<t[dh]\b[^<>]*>([^<]*)", re.IGNORECASE)


def read_kml(data: bytes) -> Layer:
    """Each placemark with its polygons, in whatever folder it lies."""
    marks = _parsed(data).iter("Placemark")
    return Layer([(_fields(m), multipolygon([*map(_rings, m.iter("Polygon"))])) for m in marks])


def _parsed(data: bytes) -> Element:
    """The tree without namespaces: exports often use a prefix that they never declare."""

    def refuse(*_: object) -> None:
        raise ValueError("KML defines no entities.")

    tree, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = lambda tag, given: tree.start(tag.rpartition(":")[2], given)
    parser.EndElementHandler = lambda tag: tree.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = tree.data
    parser.EntityDeclHandler = refuse
    parser.Parse(data.lstrip(b" \t\r\n"), True)
    return tree.close()


def _fields(mark: Element) -> dict[str, str]:
    """Its name and its data, which ArcGIS writes as a table in the description."""
    rows = re.split(r"(?i)<tr\b", mark.findtext("description", ""))
    pairs = [[*map(html.unescape, cells)] for cells in map(_CELL.findall, rows) if len(cells) == 2]
    pairs += [[each.get("name", ""), each.findtext("value", "")] for each in mark.iter("Data")]
    pairs += [[each.get("name", ""), each.text or ""] for each in mark.iter("SimpleData")]
    pairs.insert(0, ["name", mark.findtext("name", "")])
    return {tidy(name): tidy(value) for name, value in pairs if tidy(name) and tidy(value)}


def _rings(polygon: Element) -> list[Floats]:
    sides = (f"{side}BoundaryIs/LinearRing/coordinates" for side in ("outer", "inner"))
    return [_points(ring.text or "") for side in sides for ring in polygon.iterfind(side)]


def _points(text: str) -> Floats:
    points = re.sub(r" ?, ?", ",", " ".join(text.split())).split()
    return np.array([point.split(",")[:2] for point in points], float).reshape(len(points), 2)
