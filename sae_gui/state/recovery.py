"""Keeps a copy of unsaved work, and finds the copies that a crash left behind."""

import contextlib
import logging
import threading
import time
import uuid
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from sae_engine.storage import Project, save_project
from sae_engine.support import Watch
from sae_gui.state.document import Document
from sae_gui.state.tasks import Task

LEAST_DELAY_SECONDS = 3.0
QUICK_SECONDS = 0.3
"""A copy that takes longer than this pauses while the user waits for other work."""
DRAWING_MILLISECONDS = 200
"""It stays paused for this long afterwards, while the window draws what was awaited."""
REST_RATIO = 10
"""Between copies, wait this many times as long as the last one took."""


@dataclass(frozen=True)
class Leftover:
    """The copy of a study whose window did not close properly."""

    path: Path
    name: str
    time: datetime

    def discard(self) -> None:
        """Delete the copy."""
        _remove(self.path)


class Recovery(QObject):
    """Writes the copy a few seconds after each change. A lock marks it as still in use."""

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document = document
        self._folder = folder / "recovery"
        self._path = self._folder / f"{uuid.uuid4().hex}.sae"
        self._lock = _lock_of(self._path)
        self._copied: Project | None = None
        self._adopted: Leftover | None = None
        self._timer = QTimer(self, singleShot=True, interval=int(LEAST_DELAY_SECONDS * 1000))
        self._timer.timeout.connect(self.copy_now)
        self._user_waits = threading.Event()
        self._drawing = QTimer(self, singleShot=True, interval=DRAWING_MILLISECONDS)
        self._drawing.timeout.connect(self._user_waits.clear)
        document.changed.connect(self._schedule)
        document.tasks.changed.connect(self._note_waiting)

    def leftovers(self) -> list[Leftover]:
        """The copies that no open window owns, the latest first."""
        found = []
        for path in self._folder.glob("*.sae"):
            lock = _lock_of(path)
            if not (self._adopted and path == self._adopted.path) and lock.tryLock(0):
                lock.unlock()
                with contextlib.suppress(OSError):
                    name = path.with_suffix(".name").read_text("utf-8", "replace")
                    found.append(Leftover(path, name, datetime.fromtimestamp(path.stat().st_mtime)))
        return sorted(found, key=lambda leftover: leftover.time, reverse=True)

    def adopt(self, leftover: Leftover) -> None:
        """Delete a recovered copy once this window has its own, or no longer needs one."""
        self._adopted = leftover
        self.copy_now()

    def copy_now(self) -> None:
        """Write the copy on the worker, if there is unsaved work."""
        document = self._document
        if not document.modified or document.project is self._copied:
            return
        project, name, path = document.project, document.origin.name, self._path

        awaited = self._user_waits

        def write(watch: Watch) -> tuple[Project, float]:
            start = time.thread_time()

            def give_way(share: float, doing: str) -> None:
                watch(share, doing)
                while awaited.is_set() and time.thread_time() - start > QUICK_SECONDS:
                    time.sleep(0.02)
                    watch(share, doing)

            path.with_suffix(".name").write_text(name, "utf-8", "replace")
            save_project(project, path, give_way)
            return project, time.thread_time() - start

        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        document.tasks.start("recovery", Task(write, self._written, failed=_log_failure))

    def release(self) -> None:
        """Delete the copy: the work was saved, or the user let it go."""
        self._timer.stop()
        self._document.tasks.drop("recovery")
        self._copied = None
        self._discard_adopted()
        _remove(self._path)

    def close(self) -> None:
        """Delete the copy and its lock, once the workers have stopped."""
        self.release()
        self._lock.unlock()

    def _note_waiting(self) -> None:
        if self._document.tasks.shown or self._document.checking:
            self._drawing.stop()
            self._user_waits.set()
        elif self._user_waits.is_set():
            self._drawing.start()

    def _schedule(self) -> None:
        if not self._document.modified:
            self.release()
        elif not self._timer.isActive() and not self._document.tasks.busy("recovery"):
            self._timer.start()

    def _written(self, result: tuple[Project, float]) -> None:
        self._copied, seconds = result
        self._timer.setInterval(int(1000 * max(LEAST_DELAY_SECONDS, REST_RATIO * seconds)))
        self._discard_adopted()
        if self._copied is not self._document.project:
            self._schedule()

    def _discard_adopted(self) -> None:
        if self._adopted:
            self._adopted.discard()
        self._adopted = None


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def _remove(path: Path) -> None:
    for file in (path, path.with_suffix(".name")):
        with contextlib.suppress(OSError):
            file.unlink()


def _log_failure(error: Exception) -> None:
    logging.getLogger("sae_gui").warning("No recovery copy was written", exc_info=error)
