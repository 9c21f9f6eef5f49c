"""Rings read, measured and simplified in bulk, against `json` and shapely."""

import json

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

from sae_engine.importing import rings as rings_module
from sae_engine.importing.areas import json_rings
from sae_engine.importing.areas.json_maps import read_json_map
from sae_engine.importing.boundaries import read_boundaries
from sae_engine.importing.rings import Rings
from tests.helpers import REFERENCE

SQUARE = [[0, -0.0], [1e-3, 0], [1, 1.0000000000000002], [-1.5e20, 0.1 + 0.2], [0, 0]]
PARTS = [
    [[SQUARE, SQUARE[:3]], [SQUARE]],
    [[[[*point, 7] for point in SQUARE]]],
    [[SQUARE, []]],
    [[[[float("nan"), 1], *SQUARE]]],
    [],
    [[SQUARE[::-1]]],
]


@pytest.fixture(scope="module")
def india():
    return shapely.get_parts(shapely.from_geojson((REFERENCE / "india.geojson").read_bytes()))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("layout", [{}, {"indent": 1}, {"sort_keys": True, "separators": ",:"}])
def test_coordinates_are_those_that_json_reads(layout, encoding, monkeypatch):
    monkeypatch.setattr(json_rings, "_BYTES_AT_ONCE", 700)
    fields = {"coordinates": [1, 2], "note": '"coordinates": [[[1, 2], [3, 4]]]'}
    features = [
        {"properties": fields, "geometry": {"type": "MultiPolygon", "coordinates": parts}}
        for parts in PARTS
    ]
    layer = read_json_map(json.dumps({"features": features}, **layout).encode(encoding))
    for (own, geometry), parts in zip(layer.features, PARTS, strict=True):
        assert own == fields
        for found, given in zip(geometry["coordinates"], parts, strict=True):
            for ring, points in zip(found, given, strict=True):
                assert_array_equal(ring, np.array(points, float), strict=True)


@pytest.mark.parametrize("ring", ["[[1,2],[3,],[5,6]]", "[[1,2],[3,x],[5,6]]", "[[1,2],[3,4"])
def test_damaged_coordinates_are_refused(ring):
    text = '{"features": [{"geometry": {"type": "Polygon", "coordinates": [RING]}}]}'
    with pytest.raises(ValueError, match=r"line|file"):
        read_json_map(text.replace("RING", ring).encode())


def test_sizes_and_bounds(india):
    polygons = np.array(
        [*india, shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2), shapely.Polygon()]
    )
    rings = Rings.of_polygons(polygons)
    assert_allclose(rings.sizes(), shapely.area(polygons), atol=1e-9)
    assert rings.bounds == tuple(shapely.total_bounds(polygons))


def test_the_reach_from_a_point_stops_at_a_hole():
    polygons = [
        shapely.box(0, 0, 9, 3) - shapely.box(1, 1, 2, 2),
        shapely.Polygon([(0, 0), (4, 0), (0, 4)]),
    ]
    reach = Rings.of_polygons(np.array(polygons)).reach(np.array([[5, 1.5], [1, 1]]))
    assert_allclose(reach, [[2, 0], [9, 3]])


def test_an_enclave_and_an_island_stay_and_still_fit(monkeypatch):
    monkeypatch.setattr(rings_module, "_POINTS_AT_ONCE", 100)
    enclave, island = shapely.Point(0, 0).buffer(1, 50), shapely.Point(9, 9).buffer(1e-3, 50)
    polygons = np.array([enclave, shapely.Point(0, 0).buffer(2, 50) - enclave, island])
    rings = Rings.of_polygons(polygons)
    doubled = Rings(rings.points.repeat(2, axis=0), 2 * rings.rings, rings.parts, rings.areas)
    simple = rings.simplified(0.1).polygons()
    assert shapely.coverage_is_valid(simple)
    assert shapely.get_num_interior_rings(shapely.union_all(simple[:2])) == 0
    assert shapely.get_num_coordinates(simple[2]) == 4
    assert shapely.get_num_coordinates(simple[0]) < 30
    assert simple[0].area == pytest.approx(np.pi, rel=0.04)
    assert shapely.equals(doubled.simplified(0.1).polygons(), simple).all()


def test_areas_that_touch_without_a_common_point_are_neighbours(tmp_path):
    corners = (
        np.random.default_rng(1).integers(12, size=(60, 3, 2)) / 4
        + np.arange(60)[:, None, None] // 4
    )
    polygons = shapely.polygons(corners)
    features = [
        {"id": n, "geometry": json.loads(text)}
        for n, text in enumerate(shapely.to_geojson(polygons))
    ]
    (tmp_path / "areas.json").write_text(json.dumps({"features": features}))
    lines = shapely.boundary(polygons)
    near = (shapely.distance(lines, lines[:, None]) < 1e-6) & ~np.eye(60, dtype=bool)
    expected = tuple(tuple(np.flatnonzero(row).tolist()) for row in near)
    assert read_boundaries(tmp_path / "areas.json").links == expected
