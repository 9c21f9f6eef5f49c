"""Problems across the whole width of a page, with their cures and their long lists."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from sae_engine.support import Problem
from sae_gui.widgets.form import ProblemLabel
from sae_gui.widgets.layout import STRETCH, column, row
from sae_gui.widgets.text import button


class ProblemStrip(QWidget):
    """Hidden while it has nothing to show. With `show_setting`, it leads to the first problem."""

    def __init__(
        self,
        leave_out: Callable[[], object],
        take_as_new: Callable[[], object],
        show_setting: Callable[[str], object] | None = None,
    ) -> None:
        super().__init__()
        self.label, self._show_setting = ProblemLabel(), show_setting
        self._shown: Sequence[Problem] = ()
        self.leave_out = button(self.tr("Leave those rows out"), leave_out)
        self.mend = button(self.tr("Mend it…"), self._mend)
        self.details = button(self.tr("List them all"), self._list, "link")
        self.take_as_new = button(self.tr("They are new: keep them"), take_as_new)
        buttons = row(self.take_as_new, self.leave_out, self.mend, self.details, STRETCH)
        column(self.label, buttons, on=self, gap=4)
        self.hide()

    def display(self, problems: Sequence[Problem], also: Sequence[Problem] = ()) -> None:
        """Show `problems`; and `also` those that are too long for their own place."""
        self._shown = shown = [*problems, *also]
        self.label.display(problems, shown)
        self.leave_out.setVisible(any(p.name == "missing-values" and p.blocking for p in shown))
        self.take_as_new.setVisible(
            any(p.name == "missing-values" and p.setting == "x" for p in shown)
        )
        self.mend.setVisible(self._show_setting is not None)
        self.details.setVisible(any(problem.details for problem in shown))
        self.setVisible(bool(shown))

    def _mend(self) -> None:
        if self._show_setting:
            self._show_setting(max(self._shown, key=lambda problem: problem.blocking).setting)

    def _list(self) -> None:
        dialog = QDialog(self)
        dialog.setWindowTitle(self.details.text())
        whole = "\n\n".join(problem.details for problem in self._shown if problem.details)
        close = button(self.tr("Close"), dialog.accept)
        column(QPlainTextEdit(whole, readOnly=True), row(STRETCH, close), on=dialog, margin=12)
        dialog.finished.connect(dialog.deleteLater)
        dialog.resize(640, 400)
        dialog.open()
