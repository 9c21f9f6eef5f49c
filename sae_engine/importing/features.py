"""The records and geometries of a shapefile, zipped or not, or of GeoJSON."""

import io
import json
import logging
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from sae_engine.importing.cells.limits import MOST_BYTES
from sae_engine.importing.reading import file_content
from sae_engine.support import InputError, tr

_COMPANIONS = (".dbf", ".cpg", ".prj", ".shx")
Feature = tuple[dict[str, Any], Any]


def read_features(path: Path) -> tuple[list[Feature], str]:
    """The features, and what the file says of its system of coordinates."""
    data = file_content(path)
    if data.startswith(b"PK"):
        return _shapefile(_unzipped(data, path), path)
    if data.startswith(b"\x00\x00\x27\x0a"):
        beside = {each.suffix.lower(): file_content(each) for each in _beside(path, _COMPANIONS)}
        return _shapefile({".shp": data} | beside, path)
    collection = json.loads(data, object_hook=_with_arrays)
    features = [
        (
            ({"id": each["id"]} if "id" in each else {}) | (each.get("properties") or {}),
            each.get("geometry"),
        )
        for each in collection["features"]
    ]
    return features, str(collection.get("crs", ""))


def main_file(path: Path) -> Path:
    """The .shp file that a file goes with; or else the file itself."""
    companion = path.suffix.lower() in _COMPANIONS
    return next(iter(_beside(path, (".shp",))), path) if companion else path


def bad_boundaries(message: str) -> InputError:
    """The refusal of a file."""
    cure = tr("Choose another file.")
    return InputError("bad-boundaries", f"{message} {cure}", "adjacency")


def _with_arrays(found: dict[str, Any]) -> dict[str, Any]:
    """A polygon with arrays for rings. Millions of lists would hold the window up."""
    if found.get("type") not in ("Polygon", "MultiPolygon") or "coordinates" not in found:
        return found
    parts = [found["coordinates"]] if found["type"] == "Polygon" else found["coordinates"]
    arrays = [[np.array(ring, float) for ring in part] for part in parts]
    return {"type": "MultiPolygon", "coordinates": arrays}


def _beside(path: Path, suffixes: tuple[str, ...]) -> list[Path]:
    files = path.parent.iterdir()
    return [each for each in files if each.stem == path.stem and each.suffix.lower() in suffixes]


def _unzipped(data: bytes, path: Path) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [m for m in archive.infolist() if not m.filename.startswith("__MACOSX")]
        shapes = [m.filename[:-4] for m in members if m.filename.lower().endswith(".shp")]
        if len(shapes) != 1 or sum(m.file_size for m in members) > MOST_BYTES:
            raise bad_boundaries(
                tr(
                    "{file} must hold one shapefile, of under {size:g} GB.",
                    file=path.name,
                    size=MOST_BYTES / 1e9,
                )
            )
        own = (m for m in members if m.filename[:-4] == shapes[0])
        return {m.filename[-4:].lower(): archive.read(m) for m in own}


def _shapefile(parts: dict[str, bytes], path: Path) -> tuple[list[Feature], str]:
    import shapefile

    if ".dbf" not in parts:
        raise bad_boundaries(
            tr(
                "{file} lacks its .dbf file, which holds the names. Keep them together.",
                file=path.name,
            )
        )
    logging.getLogger("shapefile").setLevel(logging.ERROR)
    page = parts.get(".cpg", b"utf-8").decode("ascii", "ignore").strip().removeprefix("ANSI ")
    files: Any = {name: io.BytesIO(parts[f".{name}"]) for name in ("shp", "dbf")}
    with shapefile.Reader(**files, encoding=page or "utf-8", encodingErrors="replace") as reader:
        pairs: Any = reader.iterShapeRecords()
        features = [
            (
                each.record.as_dict(),
                each.shape.points and _with_arrays(each.shape.__geo_interface__),
            )
            for each in pairs
        ]
    return features, parts.get(".prj", b"").decode("ascii", "ignore")
