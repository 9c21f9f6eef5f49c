"""A map of 6,500 invented areas: opened, panned and zoomed."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sae_engine.core import AreaMap
from sae_engine.storage import project_to_bytes
from sae_gui.results import ChartView
from sae_gui.results.plots.canvas import Canvas
from sae_gui.self_test import pause, scratch_window, settle

AREAS = 6_500
_POINTS_ON_A_SIDE = 45
_LEFT, _PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def write_boundaries(path: Path, count: int = AREAS) -> int:
    """Cells with winding borders, in 64 districts. Returns the number of points."""
    chance, land = np.random.default_rng(1), shapely.box(0, 0, 1, 1)
    seeds = chance.random((count, 2))
    cells = shapely.voronoi_polygons(shapely.multipoints(seeds), extend_to=land, ordered=True)
    polygons = shapely.intersection(shapely.get_parts(cells), land)
    size = count**-0.5
    turns = np.linalg.qr(chance.normal(size=(5, 2, 2))).Q
    waves = [
        (size / n, way, chance.random(2)) for n, way in zip((1, 2, 5, 11, 23), turns, strict=True)
    ]

    def wound(points: Any) -> Any:
        for length, way, phase in waves:
            points = points + 0.15 * length * np.sin(3 * points @ way / length + phase)
        return (10 * points + (60, 5)).round(7)

    polygons = shapely.transform(
        shapely.segmentize(polygons, 0.67 * size / _POINTS_ON_A_SIDE), wound
    )
    districts = ((8 * seeds).astype(int) @ (8, 1)).tolist()
    features = [
        {
            "type": "Feature",
            "properties": {"domain": f"Block {a + 1}", "District": f"District {districts[a] + 1}"},
            "geometry": json.loads(shapely.to_geojson(polygon)),
        }
        for a, polygon in enumerate(polygons)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return int(shapely.get_num_coordinates(polygons).sum())


def longest_stall(action: Callable[[], object]) -> float:
    """The longest gap, in seconds, between ticks of a 2 ms timer."""
    ticks = [time.perf_counter()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    action()
    timer.stop()
    return float(np.diff([*ticks, time.perf_counter()]).max())


def until_sharp(canvas: Canvas) -> float:
    """Seconds until the map is drawn in full."""
    start = time.perf_counter()
    pause(0.01)
    while canvas.drawing and not canvas.drawing.items[0].is_sharp:
        pause(0.01)
    return time.perf_counter() - start


def pan_and_zoom(canvas: Canvas) -> None:
    """Wheel in by stages, dragging and hovering at each, and out again."""
    port = canvas.viewport()
    middle = port.rect().center()
    for turn in (*[120] * 12, *[-120] * 12):
        place, buttons = QPointF(middle), Qt.MouseButton.NoButton
        wheel = QPoint(), QPoint(0, turn), buttons, _PLAIN, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(port, QWheelEvent(place, port.mapToGlobal(place), *wheel))
        pause(0.03)
        QTest.mousePress(port, _LEFT, _PLAIN, middle)
        for step in range(1, 7):
            QTest.mouseMove(port, middle + QPoint(8, 5) * step * (turn // 120))
            pause(0.016)
        QTest.mouseRelease(port, _LEFT, _PLAIN, middle)
        QTest.mouseMove(port, middle + QPoint(3, 3))
        until_sharp(canvas)


def measure_map() -> None:
    """Estimate for every area, open the boundaries, and move about the map."""
    with scratch_window() as window:
        folder, chance = window.context.preferences.folder, np.random.default_rng(2)
        points, direct = write_boundaries(folder / "areas.geojson"), chance.lognormal(5, 0.5, AREAS)
        names = [f"Block {a + 1}" for a in range(AREAS)]
        noise = (direct * chance.uniform(0.03, 0.4, AREAS)) ** 2
        table = pd.DataFrame({"domain": names, "Direct": direct, "Variance": noise, "N": 100})
        table.to_csv(folder / "areas.csv", index=False)
        window.warm_up()
        settle(window)
        window.commands.opening.open(folder / "areas.csv")
        settle(window)
        window.workspace.rail.run.click()
        settle(window)
        start = time.perf_counter()

        def open_them() -> None:
            window.commands.boundaries.open(folder / "areas.geojson")
            settle(window)

        opening, opened = longest_stall(open_them), time.perf_counter() - start
        views = window.findChildren(ChartView)
        view = next(v for v in views if v.isVisible() and isinstance(v.chart, AreaMap))
        chart, canvas = view.chart, view.canvas
        assert isinstance(chart, AreaMap)
        until_sharp(canvas)
        moving = longest_stall(lambda: pan_and_zoom(canvas))
        canvas.reset_zoom()
        canvas.zoom(0.95)
        redrawn, saved = until_sharp(canvas), len(project_to_bytes(window.document.project))
    print(
        f"Map: {AREAS:,} areas, {points:,} points, of which {len(chart.shapes.grid.points):,} kept"
    )
    print(f"  from the file to the map  {opened:5.1f} s, longest stall {1000 * opening:.0f} ms")
    print(f"  panning and zooming       {1000 * moving:5.0f} ms   (limit 100)")
    print(f"  until all of it is sharp  {1000 * redrawn:5.0f} ms")
    print(f"  the study file            {saved / 1e6:5.1f} MB")
