"""Lists of the cells and rows that need a look; each entry leads to its place in the preview."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from sae_engine.importing import DOUBTS, REASONS, Table, row_captions
from sae_engine.support import Ints, tidy, tr
from sae_gui.widgets.sheet import ROOT, Index, Role
from sae_gui.widgets.text import tip

_MOST_REMEMBERED = 500


@dataclass(frozen=True)
class Findings:
    """A list that may be very long, whose words are made only when they are shown."""

    titles: tuple[str, ...]
    rows: Ints
    """Of the sheet, from 0."""
    describe: Callable[[int], tuple[int, tuple[str, ...]]]
    """An entry's column in the preview, and its words after the row's number."""


class FindingsModel(QAbstractTableModel):
    """Shows one list of findings."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.findings = Findings((), np.zeros(0, np.int64), lambda _: (0, ()))
        self._words: dict[int, tuple[str, ...]] = {}

    def display(self, findings: Findings) -> None:
        """Show another list."""
        self.beginResetModel()
        self.findings, self._words = findings, {}
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.findings.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.findings.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        shown = orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole
        return self.findings.titles[section] if shown else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        entry = index.row()
        if entry not in self._words:
            if len(self._words) > _MOST_REMEMBERED:
                self._words.clear()
            row = str(self.findings.rows[entry] + 1)
            self._words[entry] = (row, *self.findings.describe(entry)[1])
        text = tidy(self._words[entry][index.column()][:200])
        return text if role == Role.DisplayRole else tip(text)


def cell_findings(table: Table, names: Sequence[str], bad: bool) -> Findings:
    """The cells of these columns that are no numbers, or else those that have no value."""
    readings = [table.reading(name) for name in names]
    found = [np.flatnonzero(r.bad if bad else np.isnan(r.values) & ~r.bad) for r in readings]
    places = np.concatenate([np.zeros(0, np.int64), *found])
    owners = np.repeat(np.arange(len(names)), [len(part) for part in found])
    rows, layout = table.row_numbers[places] - 1, table.layout

    def describe(entry: int) -> tuple[int, tuple[str, ...]]:
        name, place = names[owners[entry]], int(places[entry])
        spot = place % len(layout.positions) if layout.grid else table.columns.index(name)
        text = table.cells(name).shown(places[[entry]])[0].strip()
        if rows[entry] in layout.overlong:
            text = tr("{} (the row has more cells than headers)").format(text)
        return spot + 1, (name, text or tr("blank"))

    return Findings((tr("Row"), tr("Column"), tr("Value")), rows, describe)


def row_findings(table: Table) -> Findings:
    """The rows kept in doubt, then the rows left out."""
    doubts, remarks = len(table.layout.doubts), table.layout.doubts + table.layout.left_out

    def describe(entry: int) -> tuple[int, tuple[str, ...]]:
        row, reason = remarks[entry]
        if entry < doubts:
            why = tr("Kept, but it {}").format(tr(DOUBTS[reason]))
        else:
            why = tr("Left out: {}").format(tr(REASONS[reason]))
        return 0, (row_captions(table.sheet, [row])[0], why)

    rows = np.array([remark.row for remark in remarks], np.int64)
    return Findings((tr("Row"), tr("It says"), tr("What was done")), rows, describe)
