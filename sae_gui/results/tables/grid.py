"""The cells of a table, with the identifying columns kept in view."""

import numpy as np
from PySide6.QtCore import QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from sae_engine.export import longest_texts
from sae_engine.support import Ints, shortened
from sae_gui.results.tables.header import PADDING, WrappedHeader
from sae_gui.results.tables.model import ListingModel
from sae_gui.widgets.sheet import Index

_WIDEST_COLUMN = 380
_SCROLL_BAR = 20
_MOST_FROZEN = 0.6
_MOST_WRAPPED_ROWS = 200


class _Cells(QTableView):
    """What the table and its frozen part have in common."""

    def __init__(self, model: ListingModel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.header = WrappedHeader()
        self.setHorizontalHeader(self.header)
        self.setModel(model)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setStyleSheet(f"QTableView::item {{ padding: 0 {PADDING - 3}px; }}")
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.header.sectionPressed.disconnect()  # A click sorts; it should not select a column.
        self.header.sectionEntered.disconnect()


class _Frozen(_Cells):
    """The first columns again. Beyond its edge, a drag finds the cells of the table beneath."""

    def __init__(self, model: ListingModel, table: QTableView) -> None:
        super().__init__(model, table)
        self._table = table
        self.setSelectionModel(table.selectionModel())
        self.setStyleSheet(self.styleSheet() + "QTableView { border: none; }")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAutoScroll(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalScrollBar().valueChanged.connect(self._stay)

    def indexAt(self, place: QPoint) -> QModelIndex:
        return super().indexAt(place) if place.x() < self.width() else self._table.indexAt(place)

    def _stay(self) -> None:
        self.horizontalScrollBar().setValue(0)


class Grid(_Cells):
    """A table with a second view of its first columns laid over its left edge."""

    sort_asked = Signal(int)
    copy_asked = Signal()

    def __init__(self, model: ListingModel) -> None:
        self._frozen: _Cells | None = None
        super().__init__(model)
        self._cells, self._frozen_count = model, 0
        frozen = self._frozen = _Frozen(model, self)
        for one, other in ((self, frozen), (frozen, self)):
            one.verticalScrollBar().valueChanged.connect(other.verticalScrollBar().setValue)
            one.header.sectionClicked.connect(self.sort_asked)
            one.header.sectionResized.connect(self._resize_column)
        self.horizontalScrollBar().valueChanged.connect(self._place_frozen)

    def fit_columns(self, frozen: int) -> None:
        """Give each column the room that its values and its wrapped title need."""
        self._frozen_count = frozen
        for widths in self._widths():
            if sum(widths) <= self.width() - _SCROLL_BAR:
                break
        for view in (self, self._frozen or self):
            view.header.blockSignals(True)
            for place, width in enumerate(widths):
                view.setColumnWidth(place, width)
            view.header.blockSignals(False)
            view.viewport().update()
        self._fit_header()

    def width_needed(self) -> int:
        """The width that shows every column, with titles on two lines."""
        return sum(self._widths()[1]) + _SCROLL_BAR

    def _widths(self) -> list[list[int]]:
        """Those of the columns, with titles on one, two and three lines."""
        columns, measure = self._cells.columns, self.fontMetrics().horizontalAdvance
        needs = [max(map(measure, longest_texts(column))) + 2 * PADDING + 4 for column in columns]
        widest = _WIDEST_COLUMN * (2 if len(columns) <= 2 else 1)
        return [
            [
                min(max(need, self.header.width_for(column.title, lines)), widest)
                for need, column in zip(needs, columns, strict=True)
            ]
            for lines in (1, 2, 3)
        ]

    def fit_rows(self) -> None:
        """In a short table, let long texts wrap."""
        if len(self._cells.rows) > _MOST_WRAPPED_ROWS or not self._frozen:
            return
        metrics = self.fontMetrics()
        heights: dict[int, int] = {}
        for place, column in enumerate(self._cells.columns):
            room = self.columnWidth(place) - 2 * PADDING - 2
            for row, text in enumerate(
                column.values[self._cells.rows] if column.kind == "text" else ()
            ):
                area = metrics.boundingRect(
                    0, 0, room, 0, Qt.TextFlag.TextWordWrap, shortened(text)
                )
                heights[row] = max(heights.get(row, metrics.height()), area.height())
        for row, height in heights.items():
            self.setRowHeight(row, min(height + 6, 200))
            self._frozen.setRowHeight(row, min(height + 6, 200))

    def mark_sorted(self, place: int, descending: bool) -> None:
        """Show by which column, if any, the rows are sorted."""
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        for view in (self, self._frozen or self):
            view.header.setSortIndicator(place, order)
            view.header.viewport().update()

    def selected(self) -> tuple[Ints, Ints]:
        """The places of the rows, and of the columns, that have a selected cell."""
        rows = np.zeros(len(self._cells.rows), dtype=bool)
        columns = np.zeros(len(self._cells.columns), dtype=bool)
        for span in self.selectionModel().selection().toList():
            rows[span.top() : span.bottom() + 1] = columns[span.left() : span.right() + 1] = True
        return np.flatnonzero(rows), np.flatnonzero(columns)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_asked.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.sort_asked.emit(max(self.currentIndex().column(), 0))
        elif not event.text().strip() or not event.text().isprintable():  # Typing would search.
            super().keyPressEvent(event)

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        bar = self.horizontalScrollBar()
        before = bar.value()
        super().scrollTo(index, hint)
        if covered := self._frozen_width():
            hidden = max(covered - self.columnViewportPosition(index.column()), 0)
            bar.setValue(before if index.column() < self._frozen_count else bar.value() - hidden)

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self._place_frozen()

    def _resize_column(self, place: int, _: int, width: int) -> None:
        for view in (self, self._frozen or self):
            view.setColumnWidth(place, width)
        self._fit_header()
        self.fit_rows()

    def _fit_header(self) -> None:
        for view in (self._frozen or self, self):
            view.header.setFixedHeight(self.header.height_needed())
            view.updateGeometries()

    def _frozen_width(self) -> int:
        """The width of as many identifying columns as leave room for the rest."""
        ends = np.cumsum([0, *map(self.columnWidth, range(self._frozen_count))])
        return int(ends[ends <= _MOST_FROZEN * self.viewport().width()][-1])

    def _place_frozen(self) -> None:
        if self._frozen:
            width, edge = self._frozen_width(), self.frameWidth()
            height = self.viewport().height() + self.header.height()
            self._frozen.setGeometry(edge, edge, width, height)
            self._frozen.setVisible(bool(width and self.horizontalScrollBar().value()))
            self._frozen.updateGeometries()
            self._frozen.verticalScrollBar().setValue(self.verticalScrollBar().value())
