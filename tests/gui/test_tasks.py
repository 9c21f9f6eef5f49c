"""The task runner."""

import gc
import threading

import pytest

from sae_gui.state.tasks import Task, TaskRunner


@pytest.fixture
def runner(qapp):
    runner = TaskRunner()
    yield runner
    runner.shut_down()


def endless(watch):
    while True:
        watch(0.5, "waiting")
        threading.Event().wait(0.001)


def test_work_is_done_on_a_worker_and_handed_back_in_the_window_thread(qtbot, runner):
    seen = []

    def done(result):
        seen.append((*result, threading.current_thread()))

    runner.start("a", Task(lambda _: (threading.current_thread(), gc.isenabled()), done))
    qtbot.waitUntil(lambda: runner.idle)
    [(worker, collecting, receiver)] = seen
    assert worker is not receiver is threading.main_thread()
    assert not collecting
    assert gc.isenabled()


def test_a_superseded_result_is_dropped_even_if_its_work_ends(qtbot, runner):
    results, gate = [], threading.Event()
    runner.start("a", Task(lambda _: gate.wait() and "first", results.append))
    runner.start("a", Task(lambda _: "second", results.append))
    runner.start("a", Task(lambda _: "third", results.append))
    gate.set()
    qtbot.waitUntil(lambda: runner.idle)
    assert results == ["third"]


def test_cancel_stops_the_shown_task_only(qtbot, runner):
    events = []
    runner.start("unseen", Task(endless, events.append))
    runner.start("run", Task(endless, events.append, "Run", on_cancel=lambda: events.append("off")))
    runner.cancel()
    assert events == ["off"]
    assert runner.busy("unseen")
    assert not runner.busy("run")


def test_an_error_reaches_the_window_thread(qtbot, runner):
    with qtbot.waitSignal(runner.failed) as caught:
        runner.start("a", Task(lambda _: 1 / 0, print))
    assert isinstance(caught.args[0], ZeroDivisionError)
