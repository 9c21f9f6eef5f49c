"""A table with its title, its filter and its note."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QResizeEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from sae_engine.core import Listing
from sae_engine.export import holds_text
from sae_engine.support import Flags, Ints, tr
from sae_gui.results.look import Themed, is_dark
from sae_gui.results.tables.clipboard import copy_cells
from sae_gui.results.tables.grid import Grid
from sae_gui.results.tables.model import ListingModel
from sae_gui.results.tables.rows import RowFinder
from sae_gui.widgets.layout import boxed, column, row
from sae_gui.widgets.text import OneLine, button, label, show_text, tip


@contextmanager
def _waiting() -> Iterator[None]:
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QGuiApplication.restoreOverrideCursor()


def _give_way(box: QWidget, width: int) -> None:
    """Make a box this wide where there is room, and down to half of that where there is not."""
    box.setMinimumWidth(width // 2)
    box.setMaximumWidth(width)


class ListingView(Themed):
    """Shows one listing, to sort, filter and copy. A `bare` one is its cells alone."""

    def __init__(self, parent: QWidget | None = None, bare: bool = False) -> None:
        super().__init__(parent)
        self.listing: Listing | None = None
        self.model = ListingModel(self)
        self.table = Grid(self.model)
        self.table.sort_asked.connect(self.sort_by)
        self.table.copy_asked.connect(self.copy_selection)
        self.title, self.count = OneLine(role="strong"), label(role="muted", wrap=False)
        self.note = label(role="hint")
        self.filter = QLineEdit()
        self.filter.setAccessibleName(self.tr("Filter the rows"))
        self.filter.setClearButtonEnabled(True)
        _give_way(self.filter, 170)
        self.filter.textChanged.connect(self._apply_filter)
        self.filter_column = QComboBox()
        self.filter_column.setAccessibleName(self.tr("Column to filter"))
        _give_way(self.filter_column, 140)
        self.filter_column.currentIndexChanged.connect(self._apply_filter)
        self.copy_button = button(self.tr("Copy table"), self.copy_table)
        self.copy_button.setToolTip(
            tip(self.tr("Copy the rows shown, to paste into Excel. Ctrl+C copies selected cells."))
        )
        self._finder: RowFinder | None = None
        self._order: Ints = np.arange(0)
        self._passing: Flags | None = None
        self._sorted: tuple[int, bool] = (-1, False)
        filters = (self.filter, 100), (self.filter_column, 100)
        tools = boxed(row((self.title, 1), self.count, *filters, self.copy_button))
        column(tools, (self.table, 1), self.note, on=self, gap=4)
        tools.setVisible(not bare)
        self.set_listing(None)

    def set_listing(self, listing: Listing | None) -> None:
        """Show a table. The sorting and the filter stay if it has the columns of the last one."""
        if listing is not None and listing is self.listing:
            return
        columns = () if listing is None else listing.columns
        titles = [each.title for each in columns]
        self.listing = self._finder = self._passing = None
        if titles != [each.title for each in self.model.columns]:
            self._sorted = (-1, False)
            self.filter.clear()
            self.filter_column.clear()
            self.filter_column.addItems([self.tr("in any name"), *titles])
            self.filter_column.view().setMinimumWidth(260)
        self.setEnabled(listing is not None)
        self.title.setText("" if listing is None else listing.title)
        self.table.setAccessibleName(self.title.text())
        show_text(self.note, "" if listing is None else listing.note)
        self.model.dark = is_dark(self.palette())
        self.model.show(columns, np.arange(0))
        self.count.clear()
        if listing is not None:
            self.listing, self._finder = listing, RowFinder(listing)
            self.table.fit_columns(listing.frozen)
            self._find_order()
            self._apply_filter()

    def sort_by(self, place: int) -> None:
        """Sort by a column: upwards, then downwards, then back to the report's own order."""
        following = {(place, False): (place, True), (place, True): (-1, False)}
        self._sorted = following.get(self._sorted, (place, False))
        current, across = self.table.currentIndex(), self.table.horizontalScrollBar().value()
        with _waiting():
            self._find_order()
        self._show_rows()
        if current.isValid():
            self.table.setCurrentIndex(self.model.index(0, place))
        self.table.horizontalScrollBar().setValue(across)

    def copy_table(self) -> None:
        """Copy every row that passes the filter, under the header."""
        self._copy(np.arange(len(self.model.rows)), np.arange(len(self.model.columns)), True)

    def copy_selection(self) -> None:
        """Copy the selected cells, with the header if they are whole columns."""
        rows, columns = self.table.selected()
        if len(rows):
            self._copy(rows, columns, len(rows) == len(self.model.rows) > 1)

    def recolour(self) -> None:
        self.model.dark = is_dark(self.palette())
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.listing is not None and event.size().width() != event.oldSize().width():
            self.table.fit_columns(self.listing.frozen)
            self.table.fit_rows()

    def _copy(self, rows: Ints, places: Ints, with_header: bool) -> None:
        with _waiting():
            copy_cells(
                [self.model.columns[at] for at in places], self.model.rows[rows], with_header
            )
        self.count.setText(tr("Rows copied: {count:,}", count=len(rows)))

    def _find_order(self) -> None:
        if self._finder and self.listing is not None:
            unsorted = self._sorted[0] < 0
            self._order = (
                np.arange(len(self.listing)) if unsorted else self._finder.order(*self._sorted)
            )

    def _apply_filter(self) -> None:
        if not self._finder:
            return
        place = self.filter_column.currentIndex() - 1
        numeric = place >= 0 and not holds_text(self.model.columns[place])
        self.filter.setPlaceholderText(self.tr("Filter, as > 10") if numeric else self.tr("Filter"))
        self._passing = self._finder.matches(self.filter.text(), place if place >= 0 else None)
        self._show_rows()

    def _show_rows(self) -> None:
        order, passing = self._order, self._passing
        rows = order if passing is None else order[passing[order]]
        self.model.show(self.model.columns, rows)
        self.table.mark_sorted(*self._sorted)
        self.table.fit_rows()
        if passing is None:
            self.count.setText(self.tr("Type a number, or > 5, or > 5 < 10"))
        elif len(rows) < len(order):
            self.count.setText(tr("{count:,} of {total:,} rows", count=len(rows), total=len(order)))
        else:
            self.count.setText(tr("{count:,} rows", count=len(rows)) if len(rows) != 1 else "")
