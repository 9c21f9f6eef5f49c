"""Saving the study, and asking before unsaved work is lost."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QMessageBox

from sae_engine.storage import save_project
from sae_gui.assets import PRODUCT
from sae_gui.commands.context import Context
from sae_gui.state.tasks import Task

Then = Callable[[], object] | None
Answer = QMessageBox.StandardButton


class Saving(QObject):
    """Writes the study file on the worker."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context = context
        self._document = context.document

    def save(self, then: Then = None) -> None:
        """Save to the study's own file, asking for one if it has none."""
        if path := self._document.origin.path:
            self.save_to(path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Then = None) -> None:
        """Ask where to save the study."""
        title, kinds = self.tr("Save the study"), self.tr("Studies (*.sae)")
        if path := self._context.ask_target(title, kinds, self._document.origin.name, ".sae"):
            self.save_to(path, then)

    def save_to(self, path: Path, then: Then = None) -> None:
        """Save the data, settings and results as they are now."""
        project, origin = self._document.project, self._document.origin

        def done(_: None) -> None:
            self._context.preferences.remember(path)
            self._context.window.statusBar().showMessage(self.tr("Saved {0}").format(path), 8000)
            if self._document.origin is origin:
                self._document.mark_saved(project, path)
            if then:
                self.when_safe(then)

        task = Task(partial(save_project, project, path), done, self.tr("Saving"))
        self._context.tasks.start("save", task)

    def when_safe(self, proceed: Callable[[], object]) -> None:
        """Go on once unsaved work has been saved, or knowingly given up."""
        if not self._document.modified:
            proceed()
            return
        question = self.tr("Save the changes to “{0}”?").format(self._document.origin.name)
        box = QMessageBox(QMessageBox.Icon.Question, PRODUCT, "", parent=self._context.window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(question)
        box.setStandardButtons(Answer.Save | Answer.Discard | Answer.Cancel)
        box.button(Answer.Discard).setText(self.tr("Do&n't save"))
        box.setDefaultButton(Answer.Save)
        answer = box.exec()
        box.deleteLater()
        if answer == Answer.Save:
            self.save(proceed)
        elif answer == Answer.Discard:
            proceed()
