"""The status bar: what the worker is doing, how long it has left, and Cancel."""

import time

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar, QWidget

from sae_gui.state.tasks import Task, TaskRunner
from sae_gui.widgets.layout import boxed, row
from sae_gui.widgets.text import OneLine, button, label

STEPS = 1000


class ProgressBar(QStatusBar):
    """Follows the runner's shown task. Work that ends within a moment never appears."""

    def __init__(self, tasks: TaskRunner, parent: QWidget) -> None:
        super().__init__(parent, sizeGripEnabled=False)
        self._tasks = tasks
        self.doing = OneLine()
        self.left = label(role="muted", wrap=False)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedWidth(260)
        self.cancel = button(self.tr("Cancel (Esc)"), tasks.cancel, "link")
        self._strip = boxed(row(8, self.bar, self.cancel, self.left, (self.doing, 1), gap=12))
        self.addPermanentWidget(self._strip, 1)
        self.setMinimumHeight(self._strip.sizeHint().height() + 4)
        self._strip.hide()
        self._timer = QTimer(self, interval=120)
        self._timer.timeout.connect(self._refresh)
        tasks.changed.connect(self._follow)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.LanguageChange:
            self.cancel.setText(self.tr("Cancel (Esc)"))
            self.clearMessage()
        super().changeEvent(event)

    def _follow(self) -> None:
        if self._tasks.shown is None:
            self._timer.stop()
            self._strip.hide()
        elif not self._timer.isActive():
            self.clearMessage()
            self._timer.start()

    def _refresh(self) -> None:
        self._follow()
        if task := self._tasks.shown:
            self.doing.setText(f"{task.title}: {task.doing}" if task.doing else task.title)
            self.bar.setMaximum(STEPS if task.share else 0)
            self.bar.setValue(int(task.share * STEPS))
            self.left.setText(self._time_left(task))
            self._strip.show()

    def _time_left(self, task: Task) -> str:
        spent = time.monotonic() - task.started
        if spent < 1 or not 0 < task.share < 1:
            return ""
        seconds = spent * (1 - task.share) / task.share
        if seconds > 90:
            return self.tr("About {0} minutes left").format(round(seconds / 60))
        if seconds > 5:
            return self.tr("About {0} seconds left").format(5 * round(seconds / 5))
        return self.tr("A few seconds left")
