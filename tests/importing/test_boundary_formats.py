"""TopoJSON, KML, KMZ and GeoPackage; and shapefiles as other programs leave them."""

from pathlib import Path

import pytest
import shapely

from sae_engine.importing import is_boundary_file, read_neighbours
from sae_engine.importing.polygons import polygons_of
from sae_engine.support import InputError
from tests.helpers import report_of
from tests.importing import made

FILES = Path(__file__).parents[1] / "survey-files"
LINKS = ((1, 3, 4), (0, 2, 3, 4, 5), (1, 4, 5), (0, 1, 4), (0, 1, 2, 3, 5), (1, 2, 4))
FORMS = {
    "topology.json": (FILES / "boundary-format.json").read_bytes(),
    "named.kml": made.kml(),
    "data.kml": made.kml(
        naming='<ExtendedData><Data name="d"><value>{}</value></Data></ExtendedData>'
    ),
    "schema.kml": made.kml(
        naming='<ExtendedData><SchemaData><SimpleData name="d">{}</SimpleData></SchemaData>'
        "</ExtendedData>"
    ),
    "table.kml": made.kml(
        naming="<description><![CDATA[<table><tr><td>d</td><td>{}</td></tr></table>]]></description>"
    ),
    "areas.KMZ": made.zipped({"doc.kml": made.kml(), "icon.png": b""}),
    "areas.gpkg": made.geopackage(),
    "logged.gpkg": made.geopackage()[:18] + b"\2\2" + made.geopackage()[20:],
}


@pytest.fixture
def read(tmp_path):
    def written(files):
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        assert is_boundary_file(tmp_path / next(iter(files)))
        return read_neighbours(tmp_path / next(iter(files)))

    return written


def names(areas):
    return [area[0] for area in areas.areas]


@pytest.mark.parametrize("name", FORMS)
def test_six_areas(read, sae, tmp_path, name):
    areas = read({name: FORMS[name]})
    assert (names(areas), areas.links, areas.shapes.degrees) == (made.NAMES, LINKS, True)
    assert shapely.area(polygons_of(areas.shapes)) == pytest.approx([1] * 6, abs=0.01)
    flags = ("--y", "p", "--variance", "v", "--domain", "district", "--boundaries", tmp_path / name)
    report = report_of(sae, tmp_path, "estimate", FILES / "boundary-format.csv", *flags)
    assert "eblup-spatial" in report.records["estimator"]
    assert "has no" not in " ".join(report.sections[0].warnings)


@pytest.mark.parametrize("name", FORMS)
def test_half_a_file_is_refused(read, name):
    with pytest.raises(InputError, match="cut short"):
        read({name: FORMS[name][: len(FORMS[name]) // 2]})


def test_shared_arcs_on_a_grid_and_the_finest_layer(read):
    areas = read({"map.topojson": made.topojson()})
    assert (areas.source, names(areas)) == ("map.topojson (areas)", ["West", "East"])
    assert areas.links == ((1,), (0,))
    bounds = shapely.bounds(polygons_of(areas.shapes)).ravel()
    assert bounds == pytest.approx([75, 25, 76, 25.5, 76, 25, 78, 25.5], abs=0.001)


@pytest.mark.parametrize("write", [made.kml, made.geopackage])
def test_holes_and_islands(read, write):
    town, island = shapely.box(1, 1, 2, 2), shapely.box(5, 0, 6, 2)
    around = shapely.MultiPolygon([shapely.box(0, 0, 3, 3) - town, island])
    areas = read({"map.kml": write({"Around": around, "Town": town})})
    assert shapely.area(polygons_of(areas.shapes)) == pytest.approx([10, 1], abs=0.01)
    assert areas.links == ((1,), (0,))


def test_a_deleted_record_takes_its_shape_with_it(read):
    parts = made.shapefile_parts()
    table = parts["dbf"].replace(b" Sonpur", b"*Sonpur")
    areas = read({"m.shp": parts["shp"], "M.DBF": table})
    assert names(areas) == ["Rampur", "Belgaon", "Devli", "Kesla", "Orsi"]
    assert areas.links[:2] == ((2, 3), (3, 4))


@pytest.mark.parametrize(
    ("page", "mark", "encoding", "name"),
    [
        (b"65001", 0x03, "utf-8", "केरू"),
        (b"ISO 88591", 0, "latin-1", "Côte"),
        (b"8859-1\r\n", 0, "latin-1", "Côte"),
        (b"88592", 0, "iso8859-2", "Łódź"),
        (b"OEM 850", 0, "cp850", "Côte"),
        (b"ANSI 1251", 0, "cp1251", "Омск"),
        (b"System", 0x57, "cp1252", "Côte"),
        (b"System", 0xC8, "cp1250", "Łódź"),
        (None, 0xC9, "cp1251", "Омск"),
        (None, 0x02, "cp850", "Côte"),
        (None, 0x57, "utf-8", "केरू"),
        (None, 0x03, "utf-8", "Côte"),
        (None, 0, "cp1252", "Côte"),
    ],
)
@pytest.mark.parametrize("packed", [False, True])
def test_code_pages(read, packed, page, mark, encoding, name):
    parts = made.shapefile_parts([name, "Other"], encoding)
    files = {"m.shp": parts["shp"], "M.dbf": parts["dbf"][:29] + bytes([mark]) + parts["dbf"][30:]}
    files |= {"M.cpg": page} if page else {}
    assert names(read({"m.zip": made.zipped(files)} if packed else files)) == [name, "Other"]


@pytest.mark.parametrize(("part", "lost"), [("shp", 136), ("dbf", 22)])
def test_a_shapefile_that_lacks_its_last_area_is_refused(read, part, lost):
    parts = made.shapefile_parts()
    parts[part] = parts[part][:-lost]
    with pytest.raises(InputError, match="cut short"):
        read({f"m.{suffix}": data for suffix, data in parts.items()})
