"""The sheet as the table model of the preview. Only the rows in view are ever unpacked."""

from bisect import bisect
from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QGuiApplication

from sae_engine.importing import DOUBTS, REASONS, Table, column_letter, number_text, origin_rows
from sae_engine.support import Ints
from sae_gui.theme import COLOURS
from sae_gui.widgets.sheet import ROOT, Index, Role
from sae_gui.widgets.text import tip

_PAGE = 256
_MOST_PAGES = 400
_LONGEST_SHOWN = 200
_FILLS = {
    "header": "tint",
    "bad": "problem_fill",
    "missing": "warning_fill",
    "doubt": "warning_fill",
}
_INKS = {"out": "muted", "bad": "problem", "missing": "warning", "doubt": "warning"}


class PreviewModel(QAbstractTableModel):
    """Every row of the sheet under its own number. The first column says how each is used."""

    row_switched = Signal(int, bool)
    """A row's number, and whether it is now to be a unit."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._height = 0
        self._titles: list[str] = []

    def display(self, table: Table, number_columns: Sequence[str], sampled: str = "") -> None:
        """Show a table, with bad and missing cells marked in the columns that need numbers."""
        self.beginResetModel()
        self._table, layout, self._height = table, table.layout, table.sheet.height
        names = [column_letter(at) for at in layout.positions] if layout.grid else table.columns
        self._titles = [self.tr("Use"), *names]
        self._places = np.full(self._height, -1)
        self._places[layout.rows] = np.arange(len(layout.rows))
        self._left_out, self._doubts = dict(layout.left_out), dict(layout.doubts)
        self._readings = {name: table.reading(name) for name in number_columns}
        self._sampled = sampled
        self._pages: dict[tuple[int, int], list[str]] = {}
        self._origins: dict[int, Ints] = {}
        self._repeating = {merge.left for merge in table.sheet.merges}
        self._repeating |= {*layout.filled_down, *(at for at, _ in layout.dittos)}
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._height

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if role == Role.DisplayRole else None
        if role == Role.TextAlignmentRole:
            return self._alignment(section)
        if role == Role.ToolTipRole:
            return tip(self._about(section) if section else self.tr("Ticked rows are units."))
        return self._titles[section] if role == Role.DisplayRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        tickable = index.column() == 0 and self.can_switch(index.row())
        return flags | Qt.ItemFlag.ItemIsUserCheckable if tickable else flags

    def data(self, index: Index, role: int = 0) -> Any:
        row, column = index.row(), index.column()
        if role == Role.CheckStateRole and column == 0 and self.can_switch(row):
            return Qt.CheckState.Checked if self.is_unit(row) else Qt.CheckState.Unchecked
        if role == Role.DisplayRole:
            return self._text(row, column) if column else self._use(row)
        if role == Role.ToolTipRole:
            return tip(self._explanation(row, column))
        if role in (Role.BackgroundRole, Role.ForegroundRole):
            name = (_FILLS if role == Role.BackgroundRole else _INKS).get(self.state(row, column))
            dark = QGuiApplication.palette().base().color().lightness() < 128
            return QColor(COLOURS[name][dark]) if name else None
        if role == Role.FontRole and column and (state := self.state(row, column)):
            font = QFont()
            font.setBold(state in ("header", "bad"))
            font.setItalic(state == "missing")
            font.setStrikeOut(state == "out")
            return font
        return self._alignment(column) if role == Role.TextAlignmentRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            self.row_switched.emit(index.row() + 1, not self.is_unit(index.row()))
        return role == Role.CheckStateRole

    def is_unit(self, row: int) -> bool:
        """Whether the row, counted from 0, is in the table."""
        return bool(self._places[row] >= 0)

    def can_switch(self, row: int) -> bool:
        """Whether the row is a unit or could be made one."""
        return self.is_unit(row) or self._left_out.get(row, "title") != "title"

    def state(self, row: int, column: int) -> str:
        """`header`, `out`, `doubt`, `bad`, `missing`, or empty for an ordinary cell."""
        layout, place = self._table.layout, int(self._places[row])
        if place < 0:
            return "header" if row in layout.header_rows else "out"
        value, bad = self._number(row, column)
        if bad or (value is not None and np.isnan(value) and self._name(column) != self._sampled):
            return "bad" if bad else "missing"
        return "doubt" if column == 0 and row in self._doubts else ""

    def _number(self, row: int, column: int) -> tuple[float | None, bool]:
        """The number read from a unit's cell, if one is needed there, and whether it is bad."""
        layout, place = self._table.layout, int(self._places[row])
        reading = self._readings.get(self._name(column)) if column and place >= 0 else None
        if reading is None:
            return None, False
        at = place * len(layout.positions) + column - 1 if layout.grid else place
        return float(reading.values[at]), bool(reading.bad[at])

    def _about(self, column: int) -> str:
        title = self._titles[column]
        words = "" if self._table.layout.grid else self._table.description(title)
        return f"{title}: {words}" if words else title

    def _name(self, column: int) -> str:
        return "count" if self._table.layout.grid else self._titles[column]

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        numeric = column and self._name(column) in self._readings
        side = Qt.AlignmentFlag.AlignRight if numeric else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def _use(self, row: int) -> str:
        if row in self._left_out:
            words = {
                "title": self.tr("Title"),
                "numbering": self.tr("Numbering"),
                "repeat": self.tr("Repeat"),
                "heading": self.tr("Heading"),
                "total": self.tr("Total"),
                "sum": self.tr("Total"),
                "note": self.tr("Note"),
            }
            return words.get(self._left_out[row], self.tr("Left out"))
        if row in self._table.layout.header_rows:
            return self.tr("Header")
        return self.tr("Check") if row in self._doubts else ""

    def _explanation(self, row: int, column: int) -> str:
        if row in self._left_out:
            return self.tr("Left out: {}").format(self.tr(REASONS[self._left_out[row]]))
        state = self.state(row, column)
        if state == "doubt":
            return self.tr("Kept, but it {}").format(self.tr(DOUBTS[self._doubts[row]]))
        words = {
            "bad": self.tr("This cannot be read as a number."),
            "missing": self.tr("No value."),
        }
        value, _ = self._number(row, column)
        if state not in words and value is not None:
            if np.isnan(value):
                return self.tr("Not sampled.")
            return self.tr("Read as {}").format(number_text(value))
        return words.get(state) or (self._text(row, column) if column else "")

    def _text(self, row: int, column: int) -> str:
        sheet, layout = self._table.sheet, self._table.layout
        if column > len(layout.positions):
            above = bisect(layout.headings, row, key=lambda heading: heading[0])
            return layout.headings[above - 1][1] if above and self.is_unit(row) else ""
        position, written = layout.positions[column - 1], row
        if position in self._repeating and self.is_unit(row) and not layout.grid:
            if position not in self._origins:
                self._origins[position] = origin_rows(sheet, layout, position)
            written = int(self._origins[position][self._places[row]])
        page, offset = divmod(written, _PAGE)
        if (position, page) not in self._pages:
            if len(self._pages) > _MOST_PAGES:
                self._pages.clear()
            rows = np.arange(page * _PAGE, min((page + 1) * _PAGE, self._height))
            self._pages[position, page] = sheet.columns[position].shown(rows)
        text = " ".join(self._pages[position, page][offset][:_LONGEST_SHOWN].split())
        return text or (self.tr("blank") if self.state(row, column) == "missing" else "")
