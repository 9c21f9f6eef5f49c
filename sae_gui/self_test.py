"""Checks an installation, by driving the first example through the window to a workbook."""

import faulthandler
import sys
import tempfile
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from sae_engine.importing import sheet_names
from sae_engine.workflow import EXAMPLES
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
            sheets = _drive(window)
    except Exception:
        traceback.print_exc()
        print("Self-test failed.", file=sys.stderr)
        return 1
    finally:
        faulthandler.cancel_dump_traceback_later()
    print(f"Self-test passed: an example ran, and its workbook of {sheets} sheets was read back.")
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


def _drive(window: MainWindow) -> int:
    window.start.examples[EXAMPLES[0].id].click()
    settle(window)
    if window.document.project.outcome is None:
        raise RuntimeError(f"The example gave no results: {window.document.problems}")
    workspace = window.workspace
    for panel in workspace.panels:
        workspace.rail.steps[panel].click()
        window.grab()
    tabs = workspace.results.view.tabs
    for place in range(tabs.count()):
        tabs.setCurrentIndex(place)
        window.grab()
    window.show_help()
    window.help.close()
    workbook = window.context.preferences.folder / "self-test.xlsx"
    window.commands.exporting.export_to(workbook, "working")
    settle(window)
    sheets = sheet_names(workbook)
    if len(sheets) < tabs.count():
        raise RuntimeError(f"The workbook has only these sheets: {sheets}")
    return len(sheets)
