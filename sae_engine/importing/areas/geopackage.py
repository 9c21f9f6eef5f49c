"""GeoPackage: a SQLite database with a table for each layer."""

import sqlite3
from contextlib import closing
from typing import Any

from sae_engine.importing.areas.layer import Layer, finest, multipolygon

_LAYERS = """
    SELECT table_name, column_name, organization || ':' || organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    WHERE table_name IN (SELECT name FROM sqlite_master WHERE type = 'table')
"""
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_ROW_NUMBERS = ("fid", "ogc_fid")
_STEPS_IN_A_BYTE = 20


def read_geopackage(data: bytes) -> Layer:
    """The areas of the finest layer. The file itself is never opened as a database."""
    with closing(sqlite3.connect(":memory:")) as database:
        # A database in memory cannot have the write-ahead log that these two bytes may ask for.
        database.deserialize(data[:18] + b"\1\1" + data[20:])
        database.execute("PRAGMA trusted_schema = OFF")
        database.set_progress_handler(lambda: 1, min(_STEPS_IN_A_BYTE * len(data), 2**31 - 1))
        database.text_factory = lambda raw: raw.decode("utf-8", "replace")
        return finest([_layer(database, *row) for row in database.execute(_LAYERS).fetchall()])


def _layer(database: sqlite3.Connection, table: str, column: str, code: str, wkt: str) -> Layer:
    escaped = table.replace('"', '""')
    rows = database.execute(f'SELECT * FROM "{escaped}"')
    names = [each[0] for each in rows.description]
    shape = [name.lower() for name in names].index(column.lower())
    features = []
    for row in rows:
        fields = {
            name: value
            for name, value in zip(names, row, strict=True)
            if not isinstance(value, bytes | None) and name.lower() not in _ROW_NUMBERS
        }
        features.append((fields, row[shape] and multipolygon(_polygons(row[shape]))))
    return Layer(features, wkt if "[" in (wkt or "") else code or "", table)


def _polygons(blob: bytes) -> list[Any]:
    """After a header and an envelope, whose size its flags give, comes well-known binary."""
    import shapely

    parts = shapely.get_parts(shapely.from_wkb(blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]))
    polygons = (part for part in shapely.get_parts(parts) if part.geom_type == "Polygon")
    return [[*map(shapely.get_coordinates, shapely.get_rings(each))] for each in polygons]
