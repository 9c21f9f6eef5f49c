"""Opening boundaries in the window, and moving about a map."""

import json

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QImage, QPainter

from sae_engine.core import AreaMap
from sae_engine.export import map_key
from sae_engine.importing import read_neighbours
from sae_gui.panels.domains.name_matching import MatchDialog
from sae_gui.results import ChartView
from sae_gui.results.plots import progressive
from sae_gui.results.plots.area_painting import paint_map

NAMES = ("Keru", "Luni", "Osian", "Spare")


def write_squares(path, names):
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    features = [
        {
            "properties": {"name": name, "code": f"C{at}"},
            "geometry": {"type": "Polygon", "coordinates": [(corners + divmod(at, 2)).tolist()]},
        }
        for at, name in enumerate(names)
    ]
    path.write_text(json.dumps({"features": features}))
    return path


def maps_of(report):
    return [c for section in report.sections for c in section.charts if isinstance(c, AreaMap)]


@pytest.fixture
def circles(villages, tmp_path):
    return write_squares(tmp_path / "circles.geojson", sorted({v["Circle"] for v in villages}))


def test_results_on_show_get_their_map_and_no_new_estimator(opened, circles):
    opened.run()
    before, estimators = opened.document.project.outcome, opened.study.estimators
    field = opened.step("domains").neighbours
    opened.will_pick(circles)
    opened.click(field.open)
    [errors] = maps_of(opened.report)
    listed = opened.report.beside(opened.report.overviews[0].exhibits[1])
    assert (tuple(listed["domain"]), list(listed["value"])) == (errors.names, list(errors.values))
    assert not opened.document.stale
    assert opened.document.project.outcome.working[0].simulated is before.working[0].simulated
    assert opened.study.estimators == estimators
    assert not field.unmatched.isVisible()
    opened.choose(field.key, "By code")
    assert "Choose the field" in field.unmatched.text()
    assert maps_of(opened.report) == []
    opened.choose(field.key, "By name")
    opened.job("draw")
    opened.run()
    view = opened.workspace.results.overview
    opened.click(view.choices.button(1))
    listed = view.beside.listing
    assert listed["n"].sum() == len(opened.report.records)
    assert maps_of(opened.report)[0].values == pytest.approx(listed["n"] / listed["N"])
    opened.click(opened.step("domains").neighbours.remove)
    assert maps_of(opened.report) == []


def test_borrowing_is_one_tick_away(opened, circles):
    estimators, field = opened.study.estimators, opened.step("domains").neighbours
    opened.window.commands.boundaries.open(circles)
    opened.wait()
    opened.click(field.borrow)
    assert opened.study.estimators == (*estimators, "eblup-spatial")
    opened.click(field.borrow)
    assert (opened.study.estimators, opened.study.adjacency) == (estimators, None)
    assert opened.study.mapped.source == circles.name


def test_boundaries_need_data_and_a_match(user, villages, write, tmp_path):
    other = write_squares(tmp_path / "other.geojson", ["Far", "Away"])
    user.window.commands.boundaries.open(other)
    assert "Open your data first" in user.banner.message.text()
    user.open(write(villages))
    user.window.commands.boundaries.open(other)
    user.wait()
    assert "has no boundary for" in user.banner.message.text()
    user.run()


@pytest.fixture
def chart(tmp_path):
    shapes, place = read_neighbours(write_squares(tmp_path / "a.json", NAMES)).shapes, np.arange(4)
    values = np.array([120, 480, np.nan, np.nan])
    return AreaMap("Wheat", "Total", NAMES, values, shapes, place == 2, place == 3)


@pytest.fixture
def view(qtbot, chart):
    view = ChartView()
    qtbot.addWidget(view)
    view.resize(900, 500)
    view.set_chart(chart)
    view.show()
    qtbot.waitExposed(view)
    return view


def pixel(view, x, y):
    return view.canvas.mapFromScene(view.canvas.box.mapViewToScene(QPointF(x, y)))


def test_hover_and_colours(view, chart, qtbot, monkeypatch):
    places = [(0.1, 0.9), (0.1, 0.1), (0.9, 0.9), (0.9, 0.1), (1.1, 0.5)]
    assert [view.canvas.describe(pixel(view, *place)) for place in places] == [
        *("Keru\nTotal: 120", "Luni\nTotal: 480", "Osian\nWithheld", "Spare\nNot in the data", "")
    ]
    key, land = map_key(chart), view.canvas.drawing.items[0]
    for name in ("_AT_ONCE", "_SLICE"):
        monkeypatch.setattr(progressive, name, 0)
    view.canvas.zoom(0.9)
    view.canvas.viewport().repaint()
    assert not land.is_sharp
    for _ in ("the stand-in", "the finished picture"):
        image = view.canvas.viewport().grab().toImage()
        for area in (0, 1):
            colour = image.pixelColor(pixel(view, *places[area]) * image.devicePixelRatio())
            assert colour == QColor(key.fills[key.of_area[area]].colour)
        qtbot.waitUntil(lambda: land.is_sharp)


def test_the_land_keeps_its_shape_and_stays_in_view(view):
    canvas = view.canvas
    for act in (canvas.reset_zoom, lambda: canvas.zoom(0.25), lambda: view.resize(700, 700)):
        act()
        view.grab()
        assert canvas.box.viewPixelSize()[0] == pytest.approx(
            canvas.box.viewPixelSize()[1], rel=0.01
        )
    canvas.box.translateBy(x=50, y=-50)
    assert canvas.is_zoomed()
    assert canvas.box.viewRect().intersects(QRectF(0, 0, 1, 1))
    canvas.zoom(1_000)
    assert not canvas.is_zoomed()
    assert min(canvas.box.viewRect().size().toTuple()) < 1.1


def colours_in(image):
    return {
        image.pixelColor(x, y).name().upper()
        for x in range(0, image.width(), 5)
        for y in range(0, image.height(), 5)
    }


def test_pictures_and_paper_show_the_classes(view, chart):
    key = map_key(chart)
    wanted = {key.fills[place].colour for place in key.of_area}
    assert wanted <= colours_in(view.picture())
    paper, font = QImage(800, 600, QImage.Format.Format_RGB32), QFont()
    paper.fill(QColor("#FF00FF"))
    font.setPixelSize(8)
    with QPainter(paper) as painter:
        painter.scale(2, 2)
        paint_map(painter, QRectF(20, 20, 300, 200), chart, font)
    assert wanted <= colours_in(paper.copy(40, 40, 600, 400))
    assert colours_in(paper.copy(0, 442, 800, 150)) == colours_in(paper.copy(642, 0, 150, 600))
    assert colours_in(paper.copy(0, 442, 800, 150)) == {"#FF00FF"}


def test_unmatched_names_are_paired_without_being_renamed(opened, tmp_path):
    path = write_squares(tmp_path / "spelt.geojson", ["Kheru", "लूणी", "Dhava", "Bisalpur"])
    field = opened.step("domains").neighbours
    opened.window.commands.boundaries.open(path)
    opened.wait()
    opened.run()
    assert maps_of(opened.report)[0].missing == ("Keru", "Luni")
    opened.step("domains")
    opened.click(field.pair)
    dialog = field.findChild(MatchDialog)
    assert [each.currentText() for each in dialog.choices.values()] == ["Kheru", "Not on the map"]
    opened.choose(dialog.choices["Luni"], "Kheru")
    opened.click(dialog.ok)
    assert "both Keru and Luni" in dialog.problem.text()
    opened.choose(dialog.choices["Luni"], "लूणी")
    opened.click(dialog.ok)
    [drawn] = maps_of(opened.report)
    assert (drawn.names, drawn.missing) == (("Keru", "Luni", "Dhava", "Bisalpur"), ())
    assert (opened.study.domains.renamed, opened.document.stale) == ((), False)
    assert not field.pair.isVisible()
