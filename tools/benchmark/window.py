"""Measures the window's launch, its longest stall during a run, how soon Cancel acts, and its
longest stall while a large map is panned and zoomed.

Run `python -m tools.benchmark window` on a quiet machine. With no display it draws off screen.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from PySide6.QtCore import Qt, QTimer

from sae_gui.app import draw_off_screen_if_needed, start_application
from sae_gui.self_test import pause, scratch_window, settle
from sae_gui.window import MainWindow
from tools.benchmark.maps import measure_map

ROOT = Path(__file__).resolve().parents[2]
BARE = "import PySide6.QtWidgets, pyqtgraph, pandas, os; os._exit(0)"
LAUNCH = """
import os
from sae_gui import app
from sae_gui.start.page import StartPage
from PySide6.QtCore import QTimer
StartPage.paintEvent = lambda *_: QTimer.singleShot(0, lambda: os._exit(0))
app.main([])
"""
CASES = {"District": (284, 8, 200_000), "Country": (650_000, 6_500, 100)}
"""Units, domains and replicates."""


def launch_times(repeats: int) -> tuple[float, float]:
    """Median seconds of a bare import, and to the painted start page, in alternate processes."""
    times: dict[str, list[float]] = {BARE: [], LAUNCH: []}
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "SAE_WORKBENCH_HOME": folder}
        for _ in range(repeats + 1):
            for code, taken in times.items():
                start = time.perf_counter()
                subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=environment, check=True)
                taken.append(time.perf_counter() - start)
    return statistics.median(times[BARE][1:]), statistics.median(times[LAUNCH][1:])


def stalls(window: MainWindow, action: Callable[[], object]) -> tuple[float, float]:
    """The longest gap between ticks of a 2 ms timer: until results arrive, and as they show."""
    before = window.document.project.outcome
    ticks = [(time.perf_counter(), False)]

    def tick() -> None:
        ticks.append((time.perf_counter(), window.document.project.outcome is not before))

    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start()
    action()
    settle(window)
    pause(0.3)
    timer.stop()
    gaps, arrived = np.diff([when for when, _ in ticks]), np.array([new for _, new in ticks[1:]])
    return gaps[~arrived].max(initial=0), gaps[arrived].max(initial=0)


def cancel_time(window: MainWindow, after: float) -> float:
    """Seconds from Cancel, pressed `after` seconds into a long run, until the worker has ended."""
    window.document.edit(replicates=10**8)
    settle(window)
    window.workspace.rail.run.click()
    pause(after)
    if not window.context.tasks.busy("run"):
        raise RuntimeError("The run ended before it could be cancelled.")
    start = time.perf_counter()
    window.progress.cancel.click()
    while window.context.tasks.alive("run"):
        pause(0.002)
    return time.perf_counter() - start


def write_frame(path: Path, units: int, domains: int) -> None:
    """A skewed population, with y nearly in proportion to x."""
    chance = np.random.default_rng(1)
    last = chance.lognormal(5, 0.7, units).round(1)
    blocks = [f"Block {unit % domains + 1}" for unit in range(units)]
    now = (last * chance.normal(1.1, 0.15, units)).round(1)
    pd.DataFrame({"domain": blocks, "x": last, "y": now}).to_csv(path, index=False)


def measure(name: str) -> None:
    """Open a frame, run the window's default comparison, and cancel three more."""
    units, domains, replicates = CASES[name]
    with scratch_window() as window:
        path = window.context.preferences.folder / "frame.csv"
        write_frame(path, units, domains)
        window.warm_up()
        settle(window)
        window.commands.opening.open(path)
        settle(window)
        window.document.choose_columns(y="y", x=("x",), domain="domain")
        window.document.edit(replicates=replicates)
        settle(window)
        during, showing = stalls(window, window.workspace.rail.run.click)
        outcome = window.document.project.outcome
        if outcome is None or len(set(outcome.report.records["domain"])) != domains:
            raise RuntimeError(f"The run was not as planned: {window.document.problems}")
        cancel = max(cancel_time(window, after) for after in (0.1, 0.7, 2.0))
    print(f"{name}: {units:,} units, {domains:,} domains, {replicates:,} replicates")
    print(f"  longest stall in the run  {1000 * during:5.0f} ms   (limit 100)")
    print(f"  showing the results       {1000 * showing:5.0f} ms")
    print(f"  slowest of three Cancels  {1000 * cancel:5.0f} ms   (limit 500)")


def main() -> None:
    """Print the figures beside their limits."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--launches", type=int, default=7, help="0 leaves the launch out")
    parser.add_argument("--case", choices=[*CASES, "Map"], action="append", help="default: all")
    arguments = parser.parse_args()
    draw_off_screen_if_needed()
    if arguments.launches:
        bare, launch = launch_times(arguments.launches)
        print(f"Launch to the start page {launch:.2f} s, bare import {bare:.2f} s")
        print(f"  ratio {launch / bare:.2f}   (limit 1.5)")
    print(f"Qt platform: {start_application().platformName()}")
    for name in arguments.case or [*CASES, "Map"]:
        if name == "Map":
            measure_map()
        else:
            measure(name)
