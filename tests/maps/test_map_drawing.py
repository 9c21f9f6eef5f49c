"""Classes, colours, the layout for paper, and the shapes in a workbook."""

import re
import struct
import zipfile
from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from openpyxl.chart import BarChart

from sae_engine.core.maps import AreaMap
from sae_engine.export import channels, map_key, map_layout
from sae_engine.export.mapping.limits import class_limits
from sae_engine.export.workbook.book import Book
from sae_engine.export.workbook.drawings import Box, place_map, place_picture
from sae_engine.export.workbook.maps import write_area_map
from sae_engine.importing.boundaries import read_boundaries
from sae_engine.support.language import Locale, in_locale
from sae_engine.support.progress import unwatched
from tests.helpers import REFERENCE


def map_of(areas, values, kind="number"):
    names, none = [a[areas.fields.index("name")] for a in areas.areas], np.zeros(len(values), bool)
    return AreaMap("Wheat", "Total", tuple(names), values, areas.shapes, none, none, kind)


@pytest.fixture(scope="module")
def districts():
    values = np.random.default_rng(1).lognormal(12, 1.5, 75)
    return map_of(read_boundaries(REFERENCE / "india.shp"), values)


def lightness(colour):
    """CIE L*."""
    plain = np.array(channels(colour)) / 255
    linear = np.where(plain <= 0.04045, plain / 12.92, ((plain + 0.055) / 1.055) ** 2.4)
    return 116 * (linear @ (0.2126, 0.7152, 0.0722)) ** (1 / 3) - 16


@settings(derandomize=True, deadline=None, database=None)
@example([0.0, 0.0, 0.0, 0.0, 1.0, 5e11, 5e11], False)
@given(st.lists(st.floats(-1e12, 1e12).map(lambda v: round(v, 7)), min_size=1), st.booleans())
def test_limits_rise_and_enclose_the_values(values, whole):
    values = np.round(values) if whole else np.array(values)
    limits = class_limits(values, whole)
    assert 2 <= len(limits) <= 7
    assert limits[0] <= values.min() <= values.max() + whole <= limits[-1]
    assert len(limits) == 2 or all(low < high for low, high in pairwise(limits))
    assert not whole or all(limit.is_integer() for limit in limits)


def test_limits_are_round_and_one_wild_value_does_not_flatten_them():
    assert class_limits(np.linspace(103, 588, 30)) == [100, 200, 300, 400, 500, 600]
    assert class_limits(np.linspace(0.11, 0.69, 30)) == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
    values = np.append(np.linspace(103, 588, 30), 91_234)
    limits = class_limits(values)
    assert np.histogram(values, limits)[0].max() <= 10
    assert all(len(f"{limit:.0f}".strip("0")) <= 2 for limit in limits)


@pytest.mark.parametrize(("kind", "scale"), [("number", 1), ("share", 1e-8), ("count", 1e-5)])
def test_each_value_lies_in_the_class_that_the_legend_gives_it(districts, kind, scale):
    values = districts.values * scale
    values = values.round() if kind == "count" else values
    key = map_key(replace(districts, values=values, kind=kind))
    for value, place in zip(values * (100 if kind == "share" else 1), key.of_area, strict=True):
        ends = [float(re.sub("[,%]", "", end)) for end in key.fills[place].words.split(" to ")]
        assert ends[0] <= value <= ends[-1]


@pytest.mark.parametrize("kind", ["count", "error", "flag"])
@pytest.mark.parametrize("count", range(2, 7))
def test_classes_darken_enough_to_be_told_apart_in_grey(districts, kind, count):
    values = np.arange(75.0) % count + 0.5 * (kind == "error")
    fills = map_key(replace(districts, values=values, kind=kind)).fills
    assert (np.diff([lightness(fill.colour) for fill in fills]) < -8).all()


def test_the_legend_speaks_the_language_of_the_moment(districts):
    values, place = np.linspace(1e5, 6e5, 75), np.arange(75)
    values[:3] = 1e9, np.nan, np.nan
    chart = replace(districts, values=values, withheld=place == 0, unmatched=place == 1)
    fills = map_key(chart).fills
    assert [fill.words for fill in fills[-4:]] == [
        *("500,000 to 600,000", "Withheld", "No value", "Not in the data")
    ]
    assert len({fill.hatch for fill in fills[-4:]}) == 4
    with in_locale(Locale("hi", True)):
        assert map_key(chart).fills[0].words == "1,00,000 से 2,00,000"


@pytest.mark.parametrize(("width", "height"), [(500, 600), (520, 250), (200, 300)])
def test_nothing_overlaps_or_leaves_the_box(districts, width, height):
    chart = replace(districts, missing=("Keru", "Luni"))
    layout = map_layout(chart, width, height, 8, lambda text: 4 * len(text))
    assert layout.land.width / layout.land.height == pytest.approx(chart.aspect)
    words = [*(name.frame for name in layout.names), *(line.frame for line in layout.legend)]
    land, *boxes = (
        shapely.box(left, top, left + wide, top + high)
        for left, top, wide, high in (layout.land, *words)
    )
    assert layout.names
    assert shapely.box(0, 0, width, height).buffer(0.01).contains([land, *boxes]).all()
    assert all(a.intersection(b).area < 1e-6 for a, b in combinations(boxes, 2))
    assert not land.intersects(boxes[len(layout.names) :]).any()
    for name, box in zip(layout.names, boxes, strict=False):
        rings = map(shapely.Polygon, layout.areas.rings_of(name.area))
        assert sum(ring.contains(box.centroid) for ring in rings) == 1


def written(path, fill):
    with Book("Maps", 1, unwatched) as book:
        fill(book.add_sheet("Map"))
        book.save(path)
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_each_area_is_a_shape_in_its_own_colour(districts, tmp_path):
    chart = replace(districts, names=("<A&B>\x01", *districts.names[1:]))
    files = written(tmp_path / "map.xlsx", lambda sheet: write_area_map(sheet, chart))
    drawing, key = ElementTree.fromstring(files["xl/drawings/sheet1.xml"]), map_key(chart)
    colours = {
        shape.find(".//{*}cNvPr").get("name"): shape.find("{*}spPr/{*}solidFill/*").get("val")
        for shape in drawing.iterfind(".//{*}sp")
        if shape.find(".//{*}custGeom") is not None
    }
    names = ("<A&B> ", *chart.names[1:])
    assert colours == {
        n: key.fills[at].colour[1:] for n, at in zip(names, key.of_area, strict=True)
    }
    assert load_workbook(tmp_path / "map.xlsx")["Map"]["A1"].value == "Wheat"


def test_many_areas_share_shapes(boundaries, tmp_path):
    areas = read_boundaries(boundaries(({"name": n}, (n % 30, n // 30)) for n in range(900)))
    chart = map_of(areas, np.arange(900.0))
    files = written(tmp_path / "map.xlsx", lambda sheet: write_area_map(sheet, chart))
    assert files["xl/drawings/sheet1.xml"].count(b"<a:custGeom>") == len(map_key(chart).fills)
    assert files["xl/drawings/sheet1.xml"].count(b"<a:moveTo>") == 900


def test_a_map_and_a_picture_share_a_sheet_with_a_chart(districts, tmp_path):
    png = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + struct.pack(">II", 200, 100)

    def fill(sheet):
        sheet.set_widths([20, 20])
        sheet.worksheet.add_chart(BarChart(), "A40")
        place_map(sheet, districts, Box(5, 0, 400, 300))
        place_picture(sheet, png, Box(1, 110, 50, 50))

    files = written(tmp_path / "map.xlsx", fill)
    drawing = ElementTree.fromstring(files["xl/drawings/drawing1.xml"])
    assert files["xl/worksheets/sheet1.xml"].count(b"<drawing ") == 1
    ids = [each.get("id") for each in drawing.iterfind(".//{*}cNvPr")]
    assert len(set(ids)) == len(ids)
    *_, picture = drawing
    assert [int(each.text) for each in picture.find("{*}from")] == [1, 5 * 12_700, 1, 0]
    assert picture.find("{*}ext").attrib == {"cx": str(50 * 12_700), "cy": str(25 * 12_700)}
    (link,) = picture.find(".//{*}blip").attrib.values()
    links = ElementTree.fromstring(files["xl/drawings/_rels/drawing1.xml.rels"])
    (target,) = (each.get("Target") for each in links if each.get("Id") == link)
    assert files[target.replace("..", "xl")] == png
