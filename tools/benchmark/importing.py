"""Time the importer on made-up frames: python -m tools.benchmark importing [CASE...].

Times are processor time, which other programs on the machine disturb less than the clock.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from sae_engine.importing import Table, read_table

HEADER = ("Code", "Village", "Circle", "Area last", "Area now")
CASES = {
    "xlsx": ("frame.xlsx", 100_000),
    "csv": ("country.csv", 650_000),
    "printed": ("printed.csv", 650_000),
    "huge": ("huge.csv", 5_000_000),
    "preview": ("million.csv", 1_000_000),
}


def units(count: int) -> Iterator[tuple[str, str, str, float, float]]:
    """Villages in circles of a hundred."""
    areas = np.random.default_rng(1).gamma(3, 40_000, (count, 2)).round(1)
    for row, (last, now) in enumerate(areas):
        yield f"{row:08}", f"Village {row}", f"Circle {row // 100}", float(last), float(now)


def write(case: str, path: Path, count: int) -> None:
    """The file for a case. The printed one has grouped digits and a subtotal for each circle."""
    if case == "xlsx":
        import openpyxl

        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in (HEADER, *units(count)):
            sheet.append(row)
        return book.save(path)
    with path.open("w", encoding="utf-8") as stream:
        print(*HEADER, sep=",", file=stream)
        sums = np.zeros(2)
        for number, (*labels, last, now) in enumerate(units(count), 1):
            if case != "printed":
                print(*labels, last, now, sep=",", file=stream)
                continue
            print(*labels, f'"{last:,}","{now:,}"', sep=",", file=stream)
            sums += last, now
            if number % 100 == 0:
                print(',,,"{:,.1f}","{:,.1f}"'.format(*sums), file=stream)
                sums[:] = 0


def timed(work: Callable[[], Any]) -> tuple[Any, float, float]:
    """Run on a worker: the result, the seconds, and the longest that this thread had to wait."""
    results = []
    worker = threading.Thread(target=lambda: results.append((work(), time.process_time())))
    start = last = time.process_time()
    longest = 0.0
    worker.start()
    while not results and worker.is_alive():
        time.sleep(0.005)
        now = time.process_time()
        longest, last = max(longest, now - last), now
    worker.join()
    return results[0][0], results[0][1] - start, longest


def parse(table: Table) -> None:
    """What a study needs of a table."""
    table.numbers("Area last"), table.numbers("Area now"), table.labels("Circle")


def beside_calamine(path: Path) -> None:
    """The best of seven alternating runs of each."""
    from python_calamine import CalamineWorkbook

    def alone() -> int:
        return len(CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python())

    runs = [(timed(alone)[1], timed(lambda: read_table(path))[1]) for _ in range(7)]
    theirs, ours = np.min(runs, 0)
    print(f"  calamine alone {theirs:.2f} s, read_table {ours:.2f} s: {ours / theirs:.2f} times")


def scroll(table: Table) -> None:
    """Show the table, then jump about in it."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from sae_gui.importing import ImportView

    application, view = QApplication([]), ImportView()
    view.resize(780, 540)
    view.show()
    application.processEvents()
    times = []
    for row in (None, *np.random.default_rng(1).integers(len(table), size=50).tolist()):
        start = time.process_time()
        if row is None:
            view.set_table(table, HEADER[3:])
        else:
            view.grid.verticalScrollBar().setValue(row)
        application.processEvents()
        times.append(1000 * (time.process_time() - start))
    jumps = f"median {np.median(times[1:]):.0f} ms, longest {max(times[1:]):.0f} ms"
    print(f"  shown in {times[0]:.0f} ms; a jump and repaint: {jumps}")


def measure(case: str, path: Path) -> None:
    """Print one case's figures."""
    table, reading, wait = timed(lambda: read_table(path))
    _, parsing, second_wait = timed(lambda: parse(table))
    assert len(table) == CASES[case][1]
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(
        f"{case}: {len(table):,} rows, {path.stat().st_size / 1e6:.0f} MB; read {reading:.2f} s, "
        f"three columns parsed {parsing:.2f} s, longest stall {1000 * max(wait, second_wait):.0f} "
        f"ms, peak memory {memory:.0f} MB"
    )
    if case == "xlsx":
        beside_calamine(path)
    if case == "preview":
        scroll(table)


def main() -> None:
    """Write each file and measure it, in processes of their own so that memory is told apart."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--folder", type=Path, help="keep the files here for the next run")
    parser.add_argument("--step", choices=("write", "measure"), help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or Path(scratch)
        for case in arguments.cases or CASES:
            path = folder / CASES[case][0]
            if arguments.step == "write":
                write(case, path, CASES[case][1])
            elif arguments.step == "measure":
                measure(case, path)
            else:
                for step in ("measure",) if path.exists() else ("write", "measure"):
                    command = [
                        sys.executable,
                        "-m",
                        "tools.benchmark",
                        "importing",
                        case,
                        "--folder",
                        str(folder),
                    ]
                    subprocess.run([*command, "--step", step], check=True)
