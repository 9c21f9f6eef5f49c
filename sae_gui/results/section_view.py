"""One section of a report: its words, and one of its charts or tables at a time."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QPushButton, QWidget

from sae_engine.core import Chart, Listing, Section
from sae_gui.results.chooser import Chooser
from sae_gui.results.exhibit_view import ExhibitView
from sae_gui.results.plots.view import ChartView
from sae_gui.results.prose import Prose
from sae_gui.results.tables.view import ListingView
from sae_gui.widgets.layout import STRETCH, column, row
from sae_gui.widgets.text import button

_SHARE_FOR_WORDS = 0.42
_SHARE_WORTH_FOLDING = 0.15
_LINES_FOR_EXHIBIT = 16
"""The least that a whole plot takes, with its buttons and key."""


class SectionView(QWidget):
    """Shows `section` once asked to `draw`; the views it needs are made on first use."""

    def __init__(self, section: Section) -> None:
        super().__init__()
        self.section = section
        self.prose: Prose | None = None
        self.chooser: Chooser | None = None
        self.fold: QPushButton | None = None
        self._exhibit: ExhibitView | None = None
        self._folded = False
        self._drawn: Section | None = None
        self._exhibits: tuple[Chart | Listing, ...] = ()
        self._layout = column(on=self, gap=6)
        self._layout.setContentsMargins(0, 8, 0, 0)

    @property
    def chart_view(self) -> ChartView | None:
        """The view of charts, once one has been shown."""
        return self._exhibit.chart_view if self._exhibit else None

    @property
    def listing_view(self) -> ListingView | None:
        """The view of tables, once one has been shown."""
        return self._exhibit.listing_view if self._exhibit else None

    def draw(self) -> None:
        """Bring the page up to date with its section."""
        if self._drawn is self.section:
            return
        section = self._drawn = self.section
        if self.prose is None or self.chooser is None:
            self.prose, self.chooser = Prose(), Chooser()
            self.chooser.chosen.connect(self._show_exhibit)
            self._layout.addWidget(self.prose)
            self.fold = button(self.tr("Hide the text"), self._fold_words, "link")
            self._layout.addLayout(row((self.chooser, 1000), STRETCH, self.fold))
            self._exhibit = ExhibitView()
            self._layout.addWidget(self._exhibit, 1)
        self._exhibits = (*section.charts, *section.tables)
        self.prose.set_words(section.paragraphs, section.warnings, alone=not self._exhibits)
        self._folded = False  # New words, and new warnings, must be seen.
        self.chooser.set_choices(
            [chart.title for chart in section.charts], [table.title for table in section.tables]
        )
        self.chooser.setVisible(len(self._exhibits) > 1)
        self._show_exhibit()
        self._fit_words()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_words()

    def _fit_words(self) -> None:
        if not (self.prose and self.fold):
            return
        wordy = bool(self.section.paragraphs or self.section.warnings)
        spare = self.height() - _LINES_FOR_EXHIBIT * self.fontMetrics().height()
        self.prose.fit(self.width(), min(int(self.height() * _SHARE_FOR_WORDS), spare))
        self.prose.setVisible((wordy and not self._folded) or not self._exhibits)
        tall = self.prose.minimumHeight() > _SHARE_WORTH_FOLDING * self.height()
        self.fold.setVisible(wordy and (tall or self._folded))
        self.fold.setText(self.tr("Show the text") if self._folded else self.tr("Hide the text"))

    def _fold_words(self) -> None:
        """Give the words' room to the plot or table, or take it back."""
        self._folded = not self._folded
        self._fit_words()

    def _show_exhibit(self) -> None:
        if self._exhibit and self.chooser:
            self._exhibit.display(self._exhibits[self.chooser.current] if self._exhibits else None)
            self._exhibit.setVisible(bool(self._exhibits))
