"""The steps at the left of the workspace, then Run, then the results."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame

from sae_engine.support import shortened, tr
from sae_gui.commands import Commands
from sae_gui.panels.panel import Panel
from sae_gui.state.document import Origin
from sae_gui.widgets.card import Card
from sae_gui.widgets.form import ProblemLabel
from sae_gui.widgets.layout import STRETCH, boxed, column, row, scrolled
from sae_gui.widgets.text import button, label, restyle, tip

WIDTH = 228


class Step(Card):
    """A step's number, or a mark for its problems; its title; and its state in a few words."""

    def __init__(self, title: str) -> None:
        mark, state = label(wrap=False), label(role="hint")
        mark.setFixedSize(22, 22)
        mark.setAlignment(Qt.AlignmentFlag.AlignCenter)
        words = column(label(title, "strong", wrap=False), state, gap=0)
        super().__init__(row(mark, (words, 1), gap=9, margin=6), title, "step")
        self.mark, self.state = mark, state
        self.setCheckable(True)

    def display(self, number: str, summary: str, trouble: str, current: bool) -> None:
        """`trouble` is `problem`, `warning`, or empty."""
        self.mark.setText("!" if trouble else number)
        restyle(self.mark, "mark", trouble or ("current" if current else "plain"))
        self.state.setText(shortened(summary, 50))
        troubles = {"problem": self.tr("Needs mending."), "warning": self.tr("Worth a look.")}
        description = f"{summary}\n{troubles.get(trouble, '')}".strip()
        self.setToolTip(tip(description))
        self.setAccessibleDescription(description)
        self.setChecked(current)


class Rail(QFrame):
    """Also holds an example's notice, and the problems that no panel claims."""

    chosen = Signal(object)
    """The panel whose step was pressed."""

    def __init__(self, commands: Commands, panels: Sequence[Panel]) -> None:
        super().__init__()
        self._document = commands.context.document
        self._origin: Origin | None = None
        self._notice_job = ""
        self.steps = {panel: Step(panel.title) for panel in panels}
        for panel, step in self.steps.items():
            step.clicked.connect(partial(self._choose, panel))
        *settings, results = self.steps.values()
        for panel in panels:
            panel.setting_wanted.connect(self.show_setting)
        self.run = button(self.tr("Run"), commands.running.run, "primary")
        self.run.setMinimumHeight(34)
        self.run.setToolTip(self.tr("F5"))
        self.unclaimed = ProblemLabel()
        self.notice, self.credit = label(), label(role="hint")
        heading = label(self.tr("What to notice"), "strong")
        self._example = boxed(column(heading, self.notice, self.credit, gap=4, margin=4))
        notes = scrolled(column(self.unclaimed, self._example, STRETCH))
        column(*settings, 6, self.run, 6, results, 4, (notes, 1), on=self, gap=1, margin=8)
        self.setObjectName("rail")
        self.setFixedWidth(WIDTH)

    def display(self, current: Panel, stale: bool) -> None:
        """Show the state of every step."""
        study, origin = self._document.study, self._document.origin
        for panel, step in self.steps.items():
            step.setVisible(panel.applies(study))
        *settings, results = shown = [panel for panel in self.steps if panel.applies(study)]
        for number, panel in enumerate(shown, start=1):
            warned = panel.problems or (panel is results and stale)
            blocked = any(problem.blocking for problem in panel.problems)
            trouble = "problem" if blocked else "warning" if warned else ""
            sign = str(number) if panel in settings else "="
            self.steps[panel].display(sign, panel.summary(study), trouble, panel is current)
        outcome = self._document.project.outcome
        done = outcome is not None and outcome.study.job == study.job and not stale
        restyle(self.run, "role", "" if done else "primary")
        claimed = {setting for panel in shown for setting in panel.settings}
        self.unclaimed.display([p for p in self._document.problems if p.setting not in claimed])
        if origin is not self._origin:  # A notice is on the job that its example opens with.
            self._origin, self._notice_job = origin, study.job
        self.notice.setText(tr(origin.notice))
        self.credit.setText(tr(origin.credit))
        self._example.setVisible(bool(origin.notice) and study.job == self._notice_job)

    def show_setting(self, setting: str) -> None:
        if panel := next((panel for panel in self.steps if setting in panel.settings), None):
            self.chosen.emit(panel)
            panel.reveal(setting)

    def _choose(self, panel: Panel, _: bool = False) -> None:
        self.chosen.emit(panel)
