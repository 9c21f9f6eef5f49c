"""The first screen: the answer in large type, a few figures, and one plot, map or table."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QButtonGroup

from sae_engine.core import Overview, Report
from sae_engine.export import tone_colours
from sae_gui.results.exhibit_view import ExhibitView
from sae_gui.results.look import Themed, is_dark
from sae_gui.results.notes import KeyFigures, Notes
from sae_gui.results.tables.view import ListingView
from sae_gui.widgets.layout import STRETCH, clear, column, row
from sae_gui.widgets.text import button, label, show_text, tip, unmarked

_HEADLINE_SCALES = (2.2, 2.0, 1.8, 1.6)


class OverviewView(Themed):
    """Shows one overview of a report. Its plot is drawn when it can first be seen."""

    cure_wanted = Signal(str)
    """The setting that a concern's button leads to."""

    def __init__(self) -> None:
        super().__init__()
        self.overview: Overview | None = None
        self._report: Report | None = None
        self.headline, self.support = label(), label(role="muted")
        self.headline.setContentsMargins(0, 4, 0, 0)  # Devanagari rises above the line's height.
        self.support.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.flag = label(role="flag", wrap=False)
        self.figures, self.notes, self.footnotes = KeyFigures(), Notes(), Notes()
        self.exhibit, self.beside = ExhibitView(sparing=True), ListingView(bare=True)
        self.notes.cure_wanted.connect(self.cure_wanted)
        self.choices = QButtonGroup(self)
        self.choices.idClicked.connect(self._show_exhibit)
        self._choice_row = row(gap=2)
        self.add_map = button(self.tr("Add a map…"), role="link")
        top = row((self.headline, 1000), self.flag, STRETCH, gap=12)
        top.setAlignment(self.flag, Qt.AlignmentFlag.AlignVCenter)
        under = row((self.support, 1), self.add_map, self._choice_row, gap=10)
        body = row((self.exhibit, 1), self.beside, gap=10)
        column(
            column(top, under, gap=2),
            self.figures,
            self.notes,
            (body, 1),
            self.footnotes,
            on=self,
            gap=6,
        )

    def set_overview(self, report: Report, overview: Overview) -> None:
        """Show one of the report's overviews, staying on the same kind of exhibit."""
        if overview is self.overview:
            return
        chosen = self.choices.checkedId()
        before = self.overview.exhibits[chosen].name if self.overview and chosen > 0 else ""
        self._report, self.overview = report, overview
        self.headline.setText(overview.headline)
        self.support.setText(overview.support)
        show_text(self.flag, overview.flag)
        self.notes.display([each for each in overview.concerns if each.is_pressing])
        self.footnotes.display([each for each in overview.concerns if not each.is_pressing])
        self.figures.display(overview.figures)
        for old in self.choices.buttons():
            self.choices.removeButton(old)
        clear(self._choice_row)
        for place, exhibit in enumerate(overview.exhibits):
            choice = button(unmarked(exhibit.name), role="view")
            choice.setCheckable(True)
            choice.setToolTip(tip(exhibit.title))
            self.choices.addButton(choice, place)
            self._choice_row.addWidget(choice)
            choice.setChecked(not place or exhibit.name == before)
            choice.setVisible(len(overview.exhibits) > 1)
        self.recolour()
        self._show_exhibit()

    def forget(self) -> None:
        """Let the next overview open on its first exhibit."""
        self.overview = self._report = None

    def recolour(self) -> None:
        if self.overview and (colours := tone_colours(self.overview.tone, is_dark(self.palette()))):
            self.flag.setStyleSheet("color: {}; background: {};".format(*colours))
        self._fit()  # A new style sheet takes the headline's font away.

    def showEvent(self, event: QShowEvent) -> None:
        self._fit()
        self._show_exhibit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """The headline shrinks a little to stay on one line, and the flag stands next to it."""
        self._share_room()
        room = self.width() - (self.flag.sizeHint().width() + 12 if self.flag.text() else 0)
        font = QFont(self.font())
        font.setWeight(QFont.Weight.DemiBold)
        for scale in _HEADLINE_SCALES:
            font.setPointSizeF(self.font().pointSizeF() * scale)
            needed = QFontMetrics(font).horizontalAdvance(self.headline.text()) + 8
            if needed <= room:
                break
        self.headline.setFont(font)
        self.headline.setMaximumWidth(needed)

    def _share_room(self) -> None:
        """The exhibit keeps most of the height, and a map at least half of the width."""
        self.figures.fit(self.width())
        self.notes.fit(self.width(), self.height() // 4)
        self.footnotes.fit(self.width(), self.height() // 7)
        self.beside.setFixedWidth(min(self.beside.table.width_needed(), self.width() // 2))

    def _show_exhibit(self) -> None:
        if not (self.overview and self._report and self.isVisible()):
            return
        place, exhibits = max(self.choices.checkedId(), 0), self.overview.exhibits
        wanted = exhibits[place] if exhibits else None
        listed = self._report.beside(wanted) if wanted else None
        self.beside.set_listing(listed)
        self.beside.setVisible(listed is not None)
        self._share_room()
        self.exhibit.display(self._report.exhibit(wanted) if wanted else None)
