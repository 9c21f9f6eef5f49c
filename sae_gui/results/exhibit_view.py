"""A place for one chart or one table."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from sae_engine.core import Chart, Listing
from sae_gui.results.plots.view import ChartView
from sae_gui.results.tables.view import ListingView
from sae_gui.widgets.layout import column

_NARROW = 680
"""Under this width a chart's title needs the room of its buttons to copy and save."""


class ExhibitView(QWidget):
    """Makes each kind of view when it is first needed. A `sparing` one may drop buttons."""

    def __init__(self, sparing: bool = False) -> None:
        super().__init__()
        self._sparing = sparing
        self.chart_view: ChartView | None = None
        self.listing_view: ListingView | None = None
        self._layout = column(on=self)

    def display(self, exhibit: Chart | Listing | None) -> None:
        """Show a chart, a table, or nothing."""
        shown: QWidget | None = None
        if isinstance(exhibit, Listing):
            shown = self.listing_view = self.listing_view or ListingView(self)
            self.listing_view.set_listing(exhibit)
        elif exhibit is not None:
            shown = self.chart_view = self.chart_view or ChartView(self)
            self.chart_view.set_chart(exhibit)
        for view in (self.chart_view, self.listing_view):
            if view and view is not shown:
                view.hide()
        if shown:
            if self._layout.indexOf(shown) < 0:
                self._layout.addWidget(shown, 1)
            shown.show()
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        if self.chart_view:
            crowded = self._sparing and self.width() < _NARROW
            self.chart_view.copy_button.setVisible(not crowded)
            self.chart_view.save_button.setVisible(not crowded)
