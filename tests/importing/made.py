"""Writers of small files in the formats that we parse ourselves."""

import io
import json
import sqlite3
import struct
import zipfile
from contextlib import closing

import shapefile
import shapely

NAMES = ["Rampur", "Sonpur", "Belgaon", "Devli", "Kesla", "Orsi"]
SQUARES = [shapely.box(75 + k % 3, 25 + k // 3, 76 + k % 3, 26 + k // 3) for k in range(6)]
AREAS = dict(zip(NAMES, SQUARES, strict=True))


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data)
    return stream.getvalue()


def kml(areas=AREAS, naming="<name>{}</name>"):
    def ring(side, line):
        points = "\n\t".join(f"{x}, {y},0" for x, y in line.coords)
        inner = f"<LinearRing><coordinates>{points}</coordinates></LinearRing>"
        return f"<{side}BoundaryIs>{inner}</{side}BoundaryIs>"

    def polygon(part):
        holes = "".join(ring("inner", hole) for hole in part.interiors)
        return f"<Polygon>{ring('outer', part.exterior)}{holes}</Polygon>"

    marks = "".join(
        f"<Placemark>{naming.format(name)}<MultiGeometry>"
        f"{''.join(map(polygon, shapely.get_parts(shape)))}</MultiGeometry></Placemark>"
        for name, shape in areas.items()
    )
    pin = (
        "<Placemark><name>Office</name><Point><coordinates>75,25</coordinates></Point></Placemark>"
    )
    return (
        '<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2">'
        f'<Document xsi:schemaLocation=""><Folder>{marks}{pin}</Folder></Document></kml>'
    ).encode()


def geopackage(areas=AREAS):
    """With a coarser layer, and one of points, before that of the areas."""
    layers = {
        "state": {"Northland": shapely.box(75, 25, 78, 27)},
        "wells": {str(k): shapely.Point(75, k) for k in range(9)},
        'the "areas"': areas,
    }
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            "PRAGMA page_size = 512;"
            "CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);"
            "CREATE TABLE gpkg_spatial_ref_sys"
            " (srs_id, organization, organization_coordsys_id, definition);"
            "INSERT INTO gpkg_spatial_ref_sys VALUES (4326, 'EPSG', 4326, 'undefined');"
        )
        for layer, shapes in layers.items():
            database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 4326)", [layer])
            database.execute(f"CREATE TABLE [{layer}] (fid INTEGER PRIMARY KEY, geom, district)")
            for name, shape in shapes.items():
                blob = b"GP\0\3" + struct.pack("<i4d", 4326, 0, 0, 0, 0) + shape.wkb
                database.execute(f"INSERT INTO [{layer}] VALUES (NULL, ?, ?)", [blob, name])
        database.commit()
        return database.serialize()


def topojson():
    """Two squares that share one arc, with points as steps on a grid."""
    areas = [
        {"type": "Polygon", "arcs": [[0, 1]], "id": "West"},
        {"type": "MultiPolygon", "arcs": [[[2, -1]]], "id": "East"},
        {"type": None, "id": "Nowhere"},
    ]
    whole = {"type": "Polygon", "arcs": [[1, 2]], "id": "Both"}
    arcs = [
        [[2, 0], [0, 2]],
        [[2, 2], [-2, 0], [0, -2], [2, 0]],
        [[2, 0], [4, 0], [0, 2], [-4, 0]],
    ]
    objects = {"state": whole, "areas": {"type": "GeometryCollection", "geometries": areas}}
    transform = {"scale": [0.5, 0.25], "translate": [75, 25]}
    whole_map = {"type": "Topology", "transform": transform, "arcs": arcs, "objects": objects}
    return json.dumps(whole_map).encode()


def shapefile_parts(names=NAMES, encoding="utf-8"):
    streams = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**streams, encoding=encoding) as writer:
        writer.field("district", "C", 20)
        for name, square in zip(names, SQUARES, strict=False):
            writer.poly([[*square.exterior.coords][::-1]])
            writer.record(name)
    return {suffix: stream.getvalue() for suffix, stream in streams.items()}


def dbase(fields, records, page=0):
    """`fields` are (name, kind, width); each record starts with its mark of deletion."""
    width = 1 + sum(field[2] for field in fields)
    head = struct.pack(
        "<4BIHH17xB2x", 3, 124, 1, 1, len(records), 33 + 32 * len(fields), width, page
    )
    described = b"".join(
        struct.pack("<11sc4xH14x", n.encode(), k.encode(), w) for n, k, w in fields
    )
    return head + described + b"\r" + b"".join(records) + b"\x1a"


VILLAGES_DBF = dbase(
    [("CODE", "C", 3), ("NAME", "C", 6), ("AREA", "N", 7), ("SEEN", "D", 8), ("BANK", "L", 1)],
    [
        b" 007Caf\x82    1.25020240301T",
        b"*008Gone   99.00020240301T",
        b" 009Bela  *******        ?",
        b" 012Chas    4.12520240302N",
    ],
    page=2,
)
LAYOUT_CSV = b"Name,Length\nState,2\nFSU,5\nSector,1\nSpend,6\nBlank,3\nMultiplier,6\n"
FIXED_TEXT = b"".join(
    b"%02d%05d%d%6d   %6d\r\n" % (8 + k // 6, 31000 + k // 2, 1 + k % 2, 900 + k * k, 123450)
    for k in range(12)
)
