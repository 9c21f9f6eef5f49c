"""Choosing a boundary file's reader by its content."""

import codecs
from pathlib import Path

from sae_engine.importing.areas.json_maps import read_json_map
from sae_engine.importing.areas.kml import read_kml
from sae_engine.importing.areas.layer import Layer, bad_boundaries, finest, unzipped
from sae_engine.importing.areas.shapefiles import COMPANIONS, read_shapefile
from sae_engine.importing.reading import beside, file_content
from sae_engine.support import quoted, tr


def read_layer(path: Path) -> Layer:
    """The areas in a file of any format."""
    data = file_content(path)
    if data.startswith(b"PK"):
        return _archived(unzipped(data, (".shp", ".kml", *COMPANIONS)), path.name)
    if data.startswith(b"\x00\x00\x27\x0a"):
        parts = {each.suffix.lower(): file_content(each) for each in beside(path, COMPANIONS)}
        return read_shapefile(parts | {".shp": data}, path.name)
    if data.startswith(b"SQLite format"):
        from sae_engine.importing.areas.geopackage import read_geopackage

        return read_geopackage(data)
    start = data[:400].replace(b"\0", b"").lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16 + b" \t\r\n")
    return read_kml(data) if start.startswith(b"<") else read_json_map(data)


def main_file(path: Path) -> Path:
    """The .shp file that a file goes with; or else the file itself."""
    companion = path.suffix.lower() in COMPANIONS
    return next(iter(beside(path, (".shp",))), path) if companion else path


def _archived(members: dict[str, bytes], file: str) -> Layer:
    stems = [name[:-4] for name in members if name.endswith(".shp")]
    if len(stems) == 1:
        own = {name[-4:]: data for name, data in members.items() if name[:-4] == stems[0]}
        return read_shapefile(own, file)
    drawings = [name for name in members if name.endswith(".kml")]
    if stems or not drawings:
        raise bad_boundaries(tr("{file} must hold one shapefile, or KML.", file=quoted(file)))
    return finest(read_kml(members[name])._replace(name=Path(name).stem) for name in drawings)
