"""The first thing seen of a file: what it was taken to mean."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QMenu, QWidget

from sae_engine.core import Phrase
from sae_engine.frames import Inputs
from sae_engine.support import shortened
from sae_gui.panels.panel import MARGIN, Panel
from sae_gui.panels.read_back.choices import Choices
from sae_gui.panels.read_back.joins import pair_names
from sae_gui.panels.read_back.options import Option
from sae_gui.panels.read_back.view import SentenceView
from sae_gui.widgets.layout import STRETCH, column, row, scrolled
from sae_gui.widgets.problems import ProblemStrip
from sae_gui.widgets.text import button, label, unmarked


class ReadBackPage(QWidget):
    """The sentences, under whatever stops a run."""

    setting_wanted = Signal(str)
    """For a setting that is changed elsewhere."""

    def __init__(self, panel: Panel, show_columns: Callable[[], object]) -> None:
        super().__init__()
        self._panel, self._document = panel, panel.document
        self.view, self.menu = SentenceView(), QMenu(self)
        self.menu.setStyleSheet("QMenu { menu-scrollable: 1; }")
        self.view.clicked.connect(self._offer)
        self.problems = ProblemStrip(
            panel.leave_rows_out, panel.take_as_new, self.setting_wanted.emit
        )
        self.behind = button(self.tr("See the file and its columns ›"), show_columns, "link")
        advice = self.tr("Check the numbers, and click any blue word to change it. Then press Run.")
        heading = column(
            label(self.tr("What we take your data to mean"), "title"), label(advice, "muted"), gap=1
        )
        self.add_table = button(
            self.tr("Add a table…"), panel.commands.opening.choose_areas, "link"
        )
        self.add_table.setToolTip(self.tr("Facts, sizes or hectares, with a row for each area"))
        top = row((heading, 1), self.add_table, self.behind)
        content = column(top, self.problems, self.view, STRETCH, gap=10, margin=MARGIN)
        column(scrolled(content), on=self)

    def display(self) -> None:
        """Show what the latest check found."""
        check = self._document.check
        if check and check.read_back is not self.view.sentences:
            self.view.display(check.read_back)
        self.view.setVisible(check is not None)
        own = (p for p in self._document.problems if p.blocking or p in self._panel.problems)
        self.problems.display(
            [problem for problem in own if problem.name not in self._document.asked]
        )

    def offer(self, setting: str) -> None:
        """Open the choices of a setting, as a click on its words does."""
        self.display()
        if setting == "joins" and pair_names(self._panel):
            return
        places = (at for at, (phrase, _) in enumerate(self.view.links) if phrase.setting == setting)
        if (place := next(places, None)) is not None:
            self.view.press(place)

    def _offer(self, phrase: Phrase, at: QPoint) -> None:
        if phrase.setting == "another_by":
            self._document.edit(by=(*self._document.study.by, phrase.variable))
            return
        if phrase.setting == "paired" and pair_names(self._panel, phrase.variable):
            return
        if options := Choices(self._panel, phrase).options():
            self.menu.clear()
            _fill(self.menu, options, self._document.inputs)
            self.menu.popup(at)
        else:
            self.setting_wanted.emit(phrase.setting)


def _fill(menu: QMenu, options: Sequence[Option], inputs: Inputs) -> None:
    headers = set(inputs.headers)
    for words, then, ticked in options:
        text = unmarked(shortened(inputs.described(words) if words in headers else words, 70))
        if callable(then):
            action = menu.addAction(text)
            action.triggered.connect(lambda _=False, then=then: then())
            action.setCheckable(ticked is not None)
            action.setChecked(bool(ticked))
        elif then:
            menu.addSeparator()
            _fill(menu.addMenu(text), then, inputs)
        else:
            menu.addAction(text).setEnabled(False)
