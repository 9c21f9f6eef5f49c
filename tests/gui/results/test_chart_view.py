"""Plots: what they show, zooming, hovering and pictures."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage

from sae_engine.export.number_formats import number_text
from sae_engine.export.palette import series_colour
from sae_gui.results import ChartView


@pytest.fixture
def view(shown):
    return shown(ChartView())


@pytest.fixture
def draw(view, qapp):
    def draw(chart):
        view.set_chart(chart)
        for _ in range(3):
            qapp.processEvents()
        return chart

    return draw


def place_of(view, x, y):
    return view.canvas.mapFromScene(view.canvas.box.mapViewToScene(QPointF(x, y)))


def colour_at(view, x, y):
    return view.canvas.grab().toImage().pixelColor(place_of(view, x, y))


def test_bars_have_their_estimators_colours_in_light_and_dark(
    view, draw, report, dark_palette, qtbot
):
    draw(report.sections[0].charts[0])
    assert [colour_at(view, 20, at) for at in range(6)] == [
        QColor(series_colour(at)) for at in range(6)
    ]
    view.setPalette(dark_palette)
    qtbot.waitUntil(lambda: colour_at(view, 20, 0) == QColor(series_colour(0, dark=True)))
    assert view.canvas.backgroundBrush().color().lightness() < 128


def test_hovering_names_the_point_on_a_log_axis(view, draw, report, qtbot):
    chart = draw(report.sections[1].charts[3])
    series = chart.series[2]
    qtbot.mouseMove(view.canvas.viewport(), place_of(view, 50, np.log10(series.y[1])))
    qtbot.waitUntil(view.canvas.readout.isVisible)
    said = [series.name, "Sample size: 50", f"SRSE %: {number_text(series.y[1])}"]
    assert view.canvas.readout.text().splitlines() == said
    assert view.canvas.rect().contains(view.canvas.readout.geometry())
    assert view.canvas.readout.textFormat() == Qt.TextFormat.PlainText


def test_hovering_over_whiskers_and_maps(view, draw, report):
    _, _, spread, _, _, heat, grid = report.sections[1].charts
    series = draw(spread).series[0]
    said = view.canvas.describe(place_of(view, 2.92, series.y[3]))
    assert "Revenue circle 4" in said
    assert number_text(series.upper[3]) in said
    draw(heat)
    said = view.canvas.describe(place_of(view, 4, 2)).splitlines()
    assert said == [heat.columns[4], heat.rows[2], f"MSE: {number_text(heat.values[2, 4])}"]
    assert colour_at(view, 1.4, 0.3) == QColor("#B8B8B8")
    draw(grid)
    assert view.canvas.describe(place_of(view, 11, 1)) == "Row 2, column 12\nBirds: 0\nInitial unit"


def test_names_thin_out_and_return_on_zooming(view, draw, make_report, qtbot):
    chart = draw(make_report(6_500).sections[1].charts[0])
    axis = view.canvas.axes[0]
    assert 3 < len(axis.shown_names()) < 60
    assert not view.reset.isVisible()
    for _ in range(9):
        qtbot.keyClick(view.canvas, Qt.Key.Key_Plus)
    places = [place for place, name in axis.shown_names() if name == chart.categories[place]]
    assert set(np.diff(places)) == {1}
    qtbot.keyClick(view.canvas, Qt.Key.Key_Right)
    assert axis.shown_names()[0][0] > places[0]
    qtbot.mouseClick(view.reset, Qt.MouseButton.LeftButton)
    assert view.canvas.box.viewRange()[0] == pytest.approx([-0.5, 6_499.5])


def test_numbers_on_an_axis_are_written_out(view, draw, report):
    draw(report.sections[1].charts[2])
    assert view.canvas.axes[1].tickStrings([2e6, 2.5e6], 1, 5e5) == ["2,000,000", "2,500,000"]


def test_a_long_legend_stands_clear_and_hides_series(view, draw, make_report, qtbot):
    names = tuple(
        f"An estimator with a name of about sixty characters, number {at}" for at in range(30)
    )
    draw(make_report(8, names).sections[1].charts[1])
    assert view.legend.mapTo(view, view.legend.rect().topLeft()).x() >= view.canvas.width() > 600
    view.legend.setCurrentRow(3)
    qtbot.keyClick(view.legend, Qt.Key.Key_Space)
    assert [entry.name for entry in view.legend.shown()] == [*names[:3], *names[4:]]
    qtbot.keyClick(view.legend, Qt.Key.Key_Return)
    assert [entry.name for entry in view.legend.shown()] == [names[3]]


def test_pictures_are_copied_and_saved(view, draw, report, tmp_path, qtbot, qapp):
    draw(report.sections[0].charts[0])
    qtbot.mouseClick(view.copy_button, Qt.MouseButton.LeftButton)
    assert qapp.clipboard().image().width() == 2 * view.canvas.width()
    qapp.clipboard().clear()
    view.save_picture(tmp_path / "plot.png")
    saved = QImage(str(tmp_path / "plot.png"))
    across = 2 * place_of(view, 20, 0).x()
    seen = {saved.pixelColor(across, down).name().upper() for down in range(saved.height())}
    assert seen >= {series_colour(index) for index in range(6)}
    view.save_picture(tmp_path / "gone" / "plot.png")
    assert "folder does not exist" in view.message.text()


def test_awkward_charts_draw_and_own_up(view, draw, awkward_charts):
    notes = set()
    for chart in awkward_charts:
        draw(chart)
        view.canvas.describe(view.canvas.rect().center())
        assert not view.picture().isNull()
        notes.add(view.message.text())
    assert "There are no values to plot." in notes
    assert "Values that have no place on this axis: 2." in notes
    draw(None)
    assert not view.save_button.isEnabled()
