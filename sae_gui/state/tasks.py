"""Runs slow work on worker threads, and hands the results back in the window's thread."""

import gc
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from sae_engine.support import CancelledError, Locale, Watch, current_locale, in_locale

POLL_MILLISECONDS = 15


@dataclass(eq=False)
class Task:
    """One piece of work. `work` must touch no Qt object; the other callbacks may."""

    work: Callable[[Watch], Any]
    done: Callable[[Any], None]
    title: str = ""
    """Shown with the progress. Work without a title is unseen, and Cancel leaves it alone."""
    failed: Callable[[Exception], None] | None = None
    on_cancel: Callable[[], None] | None = None
    share: float = 0.0
    doing: str = ""
    started: float = 0.0
    cancelled: bool = False
    result: Any = None
    error: Exception | None = None
    locale: Locale = field(default_factory=current_locale)
    """Work keeps the locale that it began in, so that no file is written in two languages."""

    def watch(self, share: float, doing: str) -> None:
        """Note the progress, or stop the work if it is no longer wanted."""
        if self.cancelled:
            raise CancelledError
        self.share, self.doing = share, doing

    def perform(self) -> None:
        """Do the work, keeping its result or its error for the window's thread."""
        try:
            with in_locale(self.locale):
                self.result = self.work(self.watch)
        except Exception as error:
            self.error = error


class TaskRunner(QObject):
    """Runs one task at a time in each named lane. A new task supersedes the lane's old one.

    Workers only write to their `Task`, which a timer reads. While any is alive, garbage is
    collected from that timer alone, since a collection on a worker could destroy Qt objects.
    """

    changed = Signal()
    """A task started, ended or was cancelled."""
    finished = Signal(object)
    """A task whose result is about to be handed over."""
    failed = Signal(object)
    """The exception of a task that has no handler of its own."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._wanted: dict[str, Task] = {}
        self._running: dict[str, tuple[Task, threading.Thread]] = {}
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    def start(self, lane: str, task: Task) -> None:
        """Run `task` as soon as the lane's earlier work has stopped."""
        if lane in self._wanted:
            self._wanted[lane].cancelled = True
        task.started = time.monotonic()
        self._wanted[lane] = task
        self._launch()
        self.changed.emit()

    def busy(self, *lanes: str) -> bool:
        """Whether a result is awaited in one of `lanes`, or in any lane if none is named."""
        return any(lane in self._wanted for lane in lanes or self._wanted)

    def alive(self, lane: str) -> bool:
        """Whether the lane's worker, cancelled or not, is still at work."""
        return lane in self._running

    @property
    def idle(self) -> bool:
        """Whether every worker, cancelled or not, has stopped."""
        return not self._running

    @property
    def shown(self) -> Task | None:
        """The latest task whose progress the user should see."""
        titled = [task for task in self._wanted.values() if task.title]
        return max(titled, key=lambda task: task.started, default=None)

    def drop(self, *lanes: str) -> None:
        """Stop the work in `lanes`, and forget whatever it returns."""
        for lane in lanes:
            if task := self._wanted.pop(lane, None):
                task.cancelled = True
        self.changed.emit()

    def cancel(self) -> None:
        """Stop the task whose progress is shown."""
        if task := self.shown:
            self.drop(*(lane for lane, wanted in self._wanted.items() if wanted is task))
            if task.on_cancel:
                task.on_cancel()

    def shut_down(self) -> None:
        """Stop everything, and wait for the workers."""
        self.blockSignals(True)  # So that no queued work starts.
        self.drop(*self._wanted)
        self.blockSignals(False)
        for _, thread in self._running.values():
            thread.join()
        self._running.clear()
        self._launch()

    def _launch(self) -> None:
        for lane, task in self._wanted.items():
            if lane not in self._running:
                gc.disable()
                thread = threading.Thread(target=task.perform, name=f"sae-{lane}")
                self._running[lane] = task, thread
                thread.start()
        if not self._running:
            self._timer.stop()
            gc.enable()
        elif not self._timer.isActive():
            self._timer.start()

    def _poll(self) -> None:
        if gc.get_count()[0] > gc.get_threshold()[0]:
            gc.collect(1)
        lane = next((lane for lane, run in self._running.items() if not run[1].is_alive()), None)
        if lane is None:
            return
        task, _ = self._running.pop(lane)
        if not task.cancelled:
            del self._wanted[lane]
        self._launch()
        try:
            if task.cancelled:
                return
            if task.error is None:
                self.finished.emit(task)
                task.done(task.result)
            else:
                (task.failed or self.failed.emit)(task.error)
        finally:
            self.changed.emit()
