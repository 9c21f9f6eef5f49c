"""A shapefile's geometries, with the names in its table."""

import io
import logging
from collections.abc import Mapping
from typing import Any

from sae_engine.importing.areas.json_maps import with_arrays
from sae_engine.importing.areas.layer import Layer, bad_boundaries
from sae_engine.importing.cells.limits import cut_short
from sae_engine.importing.formats.dbase import dbase_table
from sae_engine.support import shortened, tr, unwatched

COMPANIONS = (".dbf", ".cpg", ".prj", ".shx")


def read_shapefile(parts: Mapping[str, bytes], file: str) -> Layer:
    """`parts` has each file's content by its suffix. A deleted record takes its shape with it."""
    import shapefile

    if ".dbf" not in parts:
        message = tr(
            "{file} lacks its .dbf file, which holds the names. Keep them together.",
            file=shortened(file, 80),
        )
        raise bad_boundaries(message)
    if len(parts[".shp"]) < 2 * int.from_bytes(parts[".shp"][24:28], "big"):
        raise cut_short()
    table = dbase_table(parts[".dbf"], None, parts.get(".cpg", b""), unwatched)
    logging.getLogger("shapefile").setLevel(logging.ERROR)
    with shapefile.Reader(shp=io.BytesIO(parts[".shp"])) as reader:
        shapes: Any = reader.iterShapes()
        geometries = [shape.points and with_arrays(shape.__geo_interface__, {}) for shape in shapes]
    rows = zip(geometries, table.deleted, *table.columns, strict=True)
    features = [
        ({n: cell for n, cell in zip(table.names, cells, strict=True) if str(cell).strip("*")}, own)
        for own, deleted, *cells in rows
        if not deleted
    ]
    return Layer(features, parts.get(".prj", b"").decode("ascii", "ignore"))
