"""A self-test that hangs ends by itself, and says where every thread stood."""

import faulthandler
import subprocess
import sys
from pathlib import Path

import pytest

from sae_gui import self_test

# Neither thread ever goes on, so it does not matter when the deadline falls.
HANG = """
import threading
from sae_gui import self_test

def stuck_worker():
    started.set()
    never.wait()

started, never = threading.Event(), threading.Event()
threading.Thread(target=stuck_worker, daemon=True).start()
started.wait()
self_test.DEADLINE_SECONDS = 0.2
self_test.scratch_window = never.wait
self_test.self_test()
"""


def test_a_hang_ends_with_the_stack_of_every_thread():
    root = Path(__file__).parents[2]
    done = subprocess.run(
        [sys.executable, "-c", HANG], cwd=root, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 1
    assert "Timeout (" in done.stderr
    assert " in self_test\n" in done.stderr
    assert " in stuck_worker\n" in done.stderr


@pytest.mark.parametrize("console", [True, False])
def test_the_deadline_is_lifted_afterwards_and_needs_no_console(monkeypatch, capsys, console):
    events = []

    def set_deadline(seconds, exit):
        events.append((seconds, exit))
        if not console:
            raise RuntimeError("sys.stderr is None")

    def fail_to_open():
        events.append("tried")
        raise OSError("There is no window.")

    monkeypatch.setattr(faulthandler, "dump_traceback_later", set_deadline)
    monkeypatch.setattr(
        faulthandler, "cancel_dump_traceback_later", lambda: events.append("lifted")
    )
    monkeypatch.setattr(self_test, "scratch_window", fail_to_open)
    assert self_test.self_test() == 1
    assert events == [(self_test.DEADLINE_SECONDS, True), "tried", "lifted"]
    assert "Self-test failed." in capsys.readouterr().err
