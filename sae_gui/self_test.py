"""Checks an installation, by driving the example season through the window to a bulletin."""

import faulthandler
import sys
import tempfile
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from sae_engine.core import Job, Report
from sae_engine.importing import sheet_names
from sae_engine.reporting import bulletin_of
from sae_engine.workflow import field_reply
from sae_gui.window import MainWindow

PATIENCE_SECONDS = 300
DEADLINE_SECONDS = 240
"""After this, the self-test prints every thread's stack and ends."""


def self_test() -> int:
    """Say whether it worked, and return the exit status."""
    with suppress(AttributeError, OSError, RuntimeError):  # There may be no console to print to.
        faulthandler.dump_traceback_later(DEADLINE_SECONDS, exit=True)
    try:
        with scratch_window() as window:
            sheets, pages = _drive(window)
    except Exception:
        traceback.print_exc()
        print("Self-test failed.", file=sys.stderr)
        return 1
    finally:
        faulthandler.cancel_dump_traceback_later()
    print(
        f"Self-test passed: the example season ran to a workbook of {sheets} sheets "
        f"and a bulletin of {pages} pages."
    )
    return 0


@contextmanager
def scratch_window() -> Iterator[MainWindow]:
    """A window with settings of its own. Any error in it is raised when the block ends."""
    errors: list[BaseException] = []
    hook = sys.excepthook
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        window = MainWindow(Path(folder))
        window.context.tasks.failed.connect(lambda error: errors.append(error))
        sys.excepthook = lambda _, error, __: errors.append(error)
        window.show()
        try:
            yield window
        finally:
            window.shut_down()
            window.hide()
            sys.excepthook = hook
            if errors:
                raise errors[0]


def pause(seconds: float) -> None:
    """Let the window run."""
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop, loop.quit)
    loop.exec()


def settle(window: MainWindow) -> None:
    """Let the window run until no work is under way or waiting."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        pause(0.005)
        if window.context.tasks.idle and not window.document.checking:
            return
        if time.monotonic() > deadline:
            raise TimeoutError("The window's work did not end.")


def _drive(window: MainWindow) -> tuple[int, int]:
    window.start.examples["season"].click()
    for job in ("compare", "draw"):
        _look_at_results(window, job)
        window.workspace.guide.action.click()
    _look_at_results(window, "estimate")
    window.workspace.guide.action.click()
    [card] = window.workspace.returns.cards
    reply = field_reply(window.document.project, card.query.unit, card.query.variable)
    card.answered.emit("corrected", reply)
    report = _look_at_results(window, "estimate")
    window.show_help()
    window.help.close()
    return _write_workbook(window), _write_bulletin(window, report)


def _look_at_results(window: MainWindow, job: Job) -> Report:
    """Paint every step, and every page of the job's results."""
    settle(window)
    workspace, outcome = window.workspace, window.document.project.outcome
    if outcome is None or outcome.study.job != job or window.document.stale:
        raise RuntimeError(f"The example's {job} gave no results: {window.document.problems}")
    for panel in workspace.panels:
        workspace.rail.steps[panel].click()
        window.grab()
    workspace.results.details.click()
    tabs = workspace.results.view.tabs
    for place in range(tabs.count()):
        tabs.setCurrentIndex(place)
        window.grab()
    settle(window)
    return outcome.report


def _write_workbook(window: MainWindow) -> int:
    workbook = window.context.preferences.folder / "self-test.xlsx"
    window.commands.exporting.export_to(workbook, "working")
    settle(window)
    sheets = sheet_names(workbook)
    if len(sheets) < window.workspace.results.view.tabs.count():
        raise RuntimeError(f"The workbook has only these sheets: {sheets}")
    return len(sheets)


def _write_bulletin(window: MainWindow, report: Report) -> int:
    from sae_gui.bulletin import write_pdf

    path = window.context.preferences.folder / "self-test.pdf"
    pages = write_pdf(bulletin_of(report, window.document.study), path)
    if not pages or b"/FontFile" not in path.read_bytes():
        raise RuntimeError("The bulletin has no pages, or no font in it.")
    return pages
