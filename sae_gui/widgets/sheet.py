"""A table with a row for each name, to tick, type in, or paste into from a spreadsheet."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from sae_engine.support import name_key

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class SheetColumn:
    """A column after the names: its title, and the text that it holds for a name."""

    title: str
    text: Callable[[str], str]
    editable: bool = False
    numeric: bool = False


class SheetModel(QAbstractTableModel):
    """Looks cells up only as they are painted, so that thousands of names cost nothing."""

    def __init__(self, sheet: "Sheet") -> None:
        super().__init__(sheet)
        self._sheet = sheet
        self.names: Sequence[str] = ()
        self.columns: Sequence[SheetColumn] = ()
        self.is_ticked: Callable[[str], bool] | None = None

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.columns):
            if role == Role.DisplayRole:
                return self.columns[section].title
            if role == Role.TextAlignmentRole:
                return RIGHT if self.columns[section].numeric else LEFT
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if index.column() == 0 and self.is_ticked:
            flags |= Qt.ItemFlag.ItemIsUserCheckable
        if index.isValid() and self.columns[index.column()].editable:
            flags |= Qt.ItemFlag.ItemIsEditable
        return flags

    def data(self, index: Index, role: int = 0) -> Any:
        name, column = self.names[index.row()], self.columns[index.column()]
        if role in (Role.DisplayRole, Role.EditRole):
            return column.text(name)
        if role == Role.TextAlignmentRole:
            return RIGHT if column.numeric else LEFT
        if role == Role.CheckStateRole and index.column() == 0 and self.is_ticked:
            return Qt.CheckState.Checked if self.is_ticked(name) else Qt.CheckState.Unchecked
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        name = self.names[index.row()]
        if role == Role.CheckStateRole:
            self._sheet.ticked.emit([name], Qt.CheckState(value) == Qt.CheckState.Checked)
        else:
            self._sheet.typed.emit(index.column(), [(name, str(value).strip())])
        return True


class Sheet(QTableView):
    """Reports the user's changes; its owner applies them, and calls `display` again."""

    ticked = Signal(object, bool)
    """Names, and whether they are now ticked."""
    typed = Signal(int, object)
    """A column, and (name, text) pairs."""

    def __init__(self) -> None:
        super().__init__()
        self.cells = SheetModel(self)
        self.setModel(self.cells)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setStyleSheet("QTableView::item { padding: 0 3px; }")
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.setEditTriggers(self.editTriggers() | self.EditTrigger.SelectedClicked)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._widen_names()

    def _widen_names(self) -> None:
        """An equal share of the width can be too little for a name, or for a title."""
        header = self.horizontalHeader()
        if header.count() == 3 and all(column.numeric for column in self.cells.columns[1:]):
            width = self.viewport().width()
            for place in (1, 2):
                header.setSectionResizeMode(place, QHeaderView.ResizeMode.Fixed)
                header.resizeSection(place, max(header.sectionSizeHint(place), width // 4))
        elif header.count() > 3:
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            share = int(0.6 * self.viewport().width() / (header.count() - 1))
            for place in range(1, header.count()):
                header.resizeSection(place, max(header.sectionSizeHint(place), share))

    def display(
        self,
        title: str,
        names: Sequence[str],
        columns: Sequence[SheetColumn] = (),
        is_ticked: Callable[[str], bool] | None = None,
    ) -> None:
        """Show a row for each name. While the names stay, so do the selection and any typing."""
        cells = self.cells
        columns = [SheetColumn(title, str), *columns]
        titles = [column.title for column in columns]
        same = names == cells.names and titles == [column.title for column in cells.columns]
        if not same:
            cells.beginResetModel()
        cells.names, cells.columns, cells.is_ticked = names, columns, is_ticked
        if not same:
            cells.endResetModel()
            self._widen_names()
        self.viewport().update()

    def selected(self) -> list[str]:
        """The names of the rows with a selected cell, from the top."""
        spans = self.selectionModel().selection().toList()
        rows = {place for span in spans for place in range(span.top(), span.bottom() + 1)}
        return [self.cells.names[place] for place in sorted(rows)]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        place = self.currentIndex().column()
        editable = place >= 0 and self.cells.columns[place].editable
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(QGuiApplication.clipboard().text())
        elif event.matches(QKeySequence.StandardKey.Copy):
            columns = self.cells.columns
            lines = ("\t".join(column.text(name) for column in columns) for name in self.selected())
            QGuiApplication.clipboard().setText("\n".join(lines))
        elif event.matches(QKeySequence.StandardKey.Delete) and editable:
            self.typed.emit(place, [(name, "") for name in self.selected()])
        else:
            super().keyPressEvent(event)

    def _paste(self, text: str) -> None:
        """One pasted column runs down from the current row; of more, the first holds names."""
        names, current = self.cells.names, self.currentIndex()
        editable = [place for place, column in enumerate(self.cells.columns) if column.editable]
        lines = [[cell.strip() for cell in line.split("\t")] for line in text.splitlines()]
        if not editable or not lines:
            return
        if len(lines[0]) > 1:
            given = {name_key(line[0]): line[-1] for line in lines}
            pairs = [(name, given[name_key(name)]) for name in names if name_key(name) in given]
        else:
            below = names[max(current.row(), 0) :]
            pairs = [(name, line[0]) for name, line in zip(below, lines, strict=False)]
        self.typed.emit(current.column() if current.column() in editable else editable[0], pairs)


def matching(names: Collection[str], sought: str) -> list[str]:
    """The names that hold the text `sought`, whatever its case."""
    sought = sought.strip().casefold()
    return [name for name in names if sought in name.casefold()] if sought else list(names)
