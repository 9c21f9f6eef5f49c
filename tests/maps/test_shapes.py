"""The shapes that are kept of a boundary file, and their way through a study file."""

import io
import json
import shutil
import zipfile
from dataclasses import replace

import numpy as np
import pytest
import shapely

from sae_engine.core.maps import AreaMap
from sae_engine.importing import is_boundary_file
from sae_engine.importing.boundaries import read_boundaries
from sae_engine.importing.polygons import joined, polygons_of, thinned
from sae_engine.storage import load_project, project_from_bytes, project_to_bytes
from sae_engine.support.problems import InputError
from tests.helpers import REFERENCE
from tools.benchmark.maps import write_boundaries


def originals(path):
    features = json.loads(path.read_text("utf-8"))["features"]
    return shapely.make_valid([shapely.from_geojson(json.dumps(f["geometry"])) for f in features])


@pytest.mark.parametrize("form", ["shp", "dbf", "geojson"])
@pytest.mark.parametrize("name", ["map", "india"])
def test_each_area_keeps_its_ground(name, form):
    shapes = read_boundaries(REFERENCE / f"{name}.{form}").shapes
    kept, given = shapely.make_valid(polygons_of(shapes)), originals(REFERENCE / f"{name}.geojson")
    assert shapes.degrees
    assert (
        shapely.area(shapely.symmetric_difference(kept, given)) < 0.02 * shapely.area(given)
    ).all()
    places = shapes.grid.labels[:, :2] * shapes.step + (shapes.left, shapes.bottom)
    assert shapely.contains_xy(given, *places.T).all()


def test_simplifying_opens_no_gap(tmp_path):
    points = write_boundaries(tmp_path / "areas.geojson", 60)
    shapes = read_boundaries(tmp_path / "areas.geojson").shapes
    assert len(thinned(shapes, 0.01).grid.points) < len(shapes.grid.points) < 0.6 * points
    for each in (shapes, thinned(shapes, 0.01)):
        polygons = shapely.make_valid(polygons_of(each))
        land = shapely.union_all(polygons)
        assert shapely.Polygon(land.exterior).area == pytest.approx(land.area, rel=1e-6)
        assert shapely.area(polygons).sum() == pytest.approx(land.area, rel=1e-6)


def test_aspect_follows_latitude_only_in_degrees(boundaries, tmp_path):
    def aspect(place, **members):
        return read_boundaries(boundaries([({"name": "A"}, place)], **members)).shapes.plane.width

    assert aspect((10, 59.5)) == pytest.approx(0.5, rel=1e-3)
    assert aspect((10, -60.5)) == pytest.approx(0.5, rel=1e-3)
    assert aspect((10, -0.5)) == pytest.approx(1, rel=1e-3)
    assert aspect((500_000, 6_650_000, 1_000)) == pytest.approx(1, rel=1e-3)
    plane = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32643"}}
    assert aspect((10, 59.5), crs=plane) == pytest.approx(1, rel=1e-3)
    for part in ("shp", "dbf"):
        shutil.copy(REFERENCE / f"map.{part}", tmp_path)
    (tmp_path / "map.prj").write_text('PROJCS["Local",GEOGCS["GCS_WGS_1984"]]')
    assert not read_boundaries(tmp_path / "map.shp").shapes.degrees


def test_north_is_up_and_the_date_line_cuts_nothing(boundaries):
    areas = [({"name": "West"}, (179, 0)), ({"name": "North-east"}, (-180, 1))]
    plane = read_boundaries(boundaries(areas)).shapes.plane
    assert plane.labels[:, :2] == pytest.approx(np.array([[0.25, 0.75], [0.75, 0.25]]), abs=0.02)


def test_untidy_polygons_are_read(boundaries):
    bow_tie = [[[0, 2], [1, 3], [1, 2], [0, 3], [0, 2]]]
    flat, unclosed = [[[0, 5], [1, 5], [2, 5], [0, 5]]], [[[3, 0], [4, 0], [4, 1]]]
    places = [(0, 0), (0, 0), (0.5, 0.5), bow_tie, flat, unclosed, (2, 2, 1e-9), []]
    areas = read_boundaries(boundaries(({"n": n}, place) for n, place in enumerate(places)))
    expected = [1, 1, 1, 0.5, 0, 0.5, 0, 0]
    assert shapely.area(polygons_of(areas.shapes)) == pytest.approx(expected, abs=0.01)
    together = joined(areas.shapes, (0, 0, 0, 1, 1, 2, 2, -1))
    assert shapely.area(polygons_of(together)) == pytest.approx([1.75, 0.5, 0.5], abs=0.01)
    assert len(thinned(areas.shapes, 0.05)) == len(places)
    with pytest.raises(InputError, match="no polygons"):
        read_boundaries(boundaries([({"n": 1}, flat)]))
    with pytest.raises(InputError, match="cannot be read"):
        read_boundaries(boundaries([({"n": 1}, (np.nan, 0))]))


def test_an_outline_closes_the_crack_between_borders_traced_twice(boundaries):
    areas = read_boundaries(boundaries([({"n": 1}, (0, 0)), ({"n": 2}, (1.001, 0))]))
    assert len(joined(areas.shapes, (0, 0)).grid.rings) - 1 == 1


def test_boundary_files_are_told_from_others(tmp_path, circles):
    for name, member in {"shapes.zip": "a/B.SHP", "tables.zip": "a.csv"}.items():
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr(member, "")
    shutil.copy(circles, tmp_path / "areas.json")
    for name in ("other.json", "alone.dbf", "broken.zip", "list.csv"):
        (tmp_path / name).write_text("[1]")
    found = {path.name for path in tmp_path.iterdir() if is_boundary_file(path)}
    assert found == {"areas.geojson", "areas.json", "shapes.zip"}
    assert is_boundary_file(REFERENCE / "map.dbf")
    assert not is_boundary_file(tmp_path / "absent.json")


@pytest.fixture
def saved(sae, write, returns, circles, tmp_path):
    file = write(returns.assign(other=2 * returns.now))
    flags = "--y now --y other --domain Circle --estimator direct-mean".split()  # noqa: SIM905
    sae("estimate", file, *flags, "--boundaries", circles, "--save", tmp_path / "kept.sae")
    return tmp_path / "kept.sae"


def rewritten(path, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return stream.getvalue()


def test_a_study_holds_its_shapes_once(saved, circles):
    project = load_project(saved)
    assert project.study.mapped == read_boundaries(circles)
    assert hash(project.study) == hash(load_project(saved).study)
    report = project.outcome.report
    maps = [c for s in report.sections + report.public for c in s.charts if isinstance(c, AreaMap)]
    assert len(maps) == 12
    assert {chart.shapes for chart in maps} == {project.study.mapped.shapes}
    stale = replace(project, study=replace(project.study, seed=9))
    names = zipfile.ZipFile(io.BytesIO(project_to_bytes(stale))).namelist()
    areas_and_tehsils = ["shapes/1.bin", "shapes/2.bin"]
    assert [name for name in names if name.startswith("shapes/")] == areas_and_tehsils


def test_a_study_from_before_maps_opens(saved):
    def without_shapes(name, content):
        if name != "study.json":
            return content
        index = json.loads(content)
        del index["study"]["boundaries"], index["study"]["adjacency"]["shapes"], index["results"]
        return json.dumps(index)

    study = project_from_bytes(rewritten(saved, without_shapes)).study
    assert study.mapped is None
    assert len(study.adjacency.links) == 6


@pytest.mark.parametrize(
    "spoil", [lambda b: b[:-4], lambda b: b"", lambda b: b[:16] + b"\7" + b[17:]]
)
def test_damaged_shapes_are_refused(saved, spoil):
    data = rewritten(saved, lambda name, content: spoil(content) if "shapes" in name else content)
    with pytest.raises(InputError, match="boundaries cannot be read"):
        project_from_bytes(data)
