"""A listing as a Qt model, which formats a cell only when it is painted."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor

from sae_engine.core import Column
from sae_engine.export import NumberFormat, column_format, exact_text, tone_colours
from sae_engine.support import Ints, shortened
from sae_gui.widgets.sheet import LEFT, RIGHT, ROOT, Index, Role
from sae_gui.widgets.text import tip

_TEXT, _ALIGNMENT, _TIP = Role.DisplayRole, Role.TextAlignmentRole, Role.ToolTipRole
_TONE_ROLES = {Role.ForegroundRole: 0, Role.BackgroundRole: 1}


class ListingModel(QAbstractTableModel):
    """Some of a listing's `rows`, in some order."""

    columns: tuple[Column, ...] = ()
    rows: Ints = np.arange(0)
    dark = False
    _formats: tuple[NumberFormat | None, ...] = ()

    def show(self, columns: tuple[Column, ...], rows: Ints) -> None:
        """Replace what the table holds."""
        self.beginResetModel()
        if columns is not self.columns:
            self.columns, self._formats = columns, tuple(map(column_format, columns))
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _TIP, _ALIGNMENT) or orientation != Qt.Orientation.Horizontal:
            return None
        if not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        if role == _ALIGNMENT:
            return RIGHT if self._formats[section] else LEFT
        return column.title if role == _TEXT else tip(f"{column.title}\n{column.help}".strip())

    def data(self, index: Index, role: int = _TEXT) -> Any:
        if role == _ALIGNMENT:
            return RIGHT if self._formats[index.column()] else LEFT
        if role in _TONE_ROLES:
            tones = self.columns[index.column()].tones
            if tones is None:
                return None
            colours = tone_colours(int(tones[self.rows[index.row()]]), self.dark)
            return colours and QColor(colours[_TONE_ROLES[Role(role)]])
        if role not in (_TEXT, _TIP):
            return None
        column, shown = self.columns[index.column()], self._formats[index.column()]
        value = column.values[self.rows[index.row()]]
        if role == _TEXT:
            return shown.text(float(value)) if shown else shortened(str(value))
        return tip(
            exact_text(value, column.kind) or self.tr("No value")
            if shown
            else shortened(str(value))
        )
