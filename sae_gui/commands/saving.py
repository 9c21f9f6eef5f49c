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
        origin = self._document.origin
        if origin.path is None:
            self.save_as(then)
        elif origin.file is None or not origin.file.changed():
            self.save_to(origin.path, then)
        else:
            question = self.tr(
                "“{0}” has been saved by someone else, or in another window, since you opened it."
            )
            names = {
                Answer.Save: self.tr("Save under &another name…"),
                Answer.Yes: self.tr("&Overwrite it"),
            }
            answer = self._ask(question.format(origin.path.name), names)
            if answer == Answer.Save:
                self.save_as(then)
            elif answer == Answer.Yes:
                self.save_to(origin.path, then)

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
        origin = self._document.origin
        question = self.tr(
            "Save your work on “{0}” as a study? Your data file is not changed."
        ).format(origin.name)
        if origin.path:
            question = self.tr("Save the changes to the study “{0}”?").format(origin.path.name)
        answer = self._ask(
            question, {Answer.Save: self.tr("&Save"), Answer.Discard: self.tr("Do&n't save")}
        )
        if answer == Answer.Save:
            self.save(proceed)
        elif answer == Answer.Discard:
            proceed()

    def _ask(self, question: str, answers: dict[Answer, str]) -> int:
        box = QMessageBox(QMessageBox.Icon.Question, PRODUCT, "", parent=self._context.window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(question)
        for answer, words in answers.items():
            box.addButton(answer).setText(words)
        box.addButton(Answer.Cancel)
        box.setDefaultButton(Answer.Save)
        chosen = box.exec()
        box.deleteLater()
        return chosen
