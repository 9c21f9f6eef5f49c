"""A whole report, as tabs."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from sae_engine.core import Report
from sae_gui.results.section_view import SectionView
from sae_gui.widgets.layout import column
from sae_gui.widgets.text import unmarked


class ReportView(QWidget):
    """A tab for each section that is not hidden. A tab is drawn when it is first opened."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.report: Report | None = None
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName(self.tr("Results"))
        self.tabs.setElideMode(Qt.TextElideMode.ElideNone)
        self.tabs.setUsesScrollButtons(True)
        self.tabs.currentChanged.connect(self._draw_current)
        self._pages: list[SectionView] = []
        column(self.tabs, on=self)

    def set_report(self, report: Report | None) -> None:
        """Show a report. If it has the sections of the last one, the reader keeps their place."""
        self.report = report
        sections = [each for each in report.sections if each.sheet != "hidden"] if report else []
        if [each.title for each in sections] == [page.section.title for page in self._pages]:
            for page, section in zip(self._pages, sections, strict=True):
                page.section = section
        else:
            with QSignalBlocker(self.tabs):
                self.tabs.clear()
                for page in self._pages:
                    page.deleteLater()
                self._pages = [SectionView(section) for section in sections]
                for page in self._pages:
                    self.tabs.addTab(page, unmarked(page.section.title))
        if self.isVisible():
            self._draw_current()

    def showEvent(self, event: QShowEvent) -> None:
        self._draw_current()

    def _draw_current(self) -> None:
        if self._pages:
            self._pages[self.tabs.currentIndex()].draw()
