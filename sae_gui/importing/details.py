"""The tabs under the preview: notes, markers, and the cells and rows that need a look."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QPlainTextEdit, QTableView, QTabWidget, QWidget

from sae_engine.importing import Table
from sae_engine.support import digits
from sae_gui.importing.findings import FindingsModel, cell_findings, row_findings
from sae_gui.importing.levels import LevelChoices
from sae_gui.importing.markers import MarkerChoices
from sae_gui.importing.types import TypeChoices


def plain_table(name: str) -> QTableView:
    """A table view whose cost does not grow with its rows, and which Tab leaves."""
    view = QTableView(wordWrap=False, cornerButtonEnabled=False)
    view.setTabKeyNavigation(False)
    view.setAccessibleName(name)
    view.setHorizontalScrollMode(view.ScrollMode.ScrollPerPixel)
    rows, columns = view.verticalHeader(), view.horizontalHeader()
    rows.setDefaultSectionSize(view.fontMetrics().height() + 8)
    for header in (rows, columns):
        header.setResizeContentsPrecision(20)
        header.setHighlightSections(False)
    return view


class Details(QTabWidget):
    """A tab shows only when it has something to say."""

    picked = Signal(int, int)
    """The row and column of the preview that an entry is about."""

    def __init__(self) -> None:
        super().__init__(documentMode=True)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName(self.tr("Notes"))
        self.markers = MarkerChoices()
        self.types, self.levels = TypeChoices(), LevelChoices()
        self.models = {kind: FindingsModel(self) for kind in ("bad", "missing", "rows")}
        self._titles = {
            "notes": self.tr("Notes"),
            "levels": self.tr("Levels"),
            "markers": self.tr("Markers"),
            "bad": self.tr("Not numbers"),
            "missing": self.tr("Missing"),
            "rows": self.tr("Rows left out"),
            "types": self.tr("Column types"),
        }
        self.lists = {kind: self._list(kind) for kind in self.models}
        self.pages: dict[str, QWidget] = {
            "notes": self.notes,
            "levels": self.levels,
            "markers": self.markers,
            **self.lists,
            "types": self.types,
        }
        for kind, page in self.pages.items():
            self.addTab(page, self._titles[kind])
        self._pressing = ""
        self._sheet: object = None

    def display(self, table: Table, names: Sequence[str], sampled: str = "") -> bool:
        """Show what there is to say about the table, and tell whether there is anything."""
        notes = [*table.notes, *(note for name in names for note in table.column_notes(name))]
        notes += [note for name in table.columns for note in table.spelling_notes(name)]
        if table.looks_like_grid and not table.layout.grid:
            notes.insert(0, self.tr("This looks like a grid of counts. If so, change the layout."))
        self.notes.setPlainText("\n".join(f"• {note}" for note in notes))
        self.markers.display(table, names)
        self.types.display(table)
        self.levels.display(table)
        self.models["bad"].display(cell_findings(table, names, bad=True))
        needed = [name for name in names if name != sampled]
        self.models["missing"].display(cell_findings(table, needed, bad=False))
        self.models["rows"].display(row_findings(table))
        counts = {kind: model.rowCount() for kind, model in self.models.items()}
        counts |= {"notes": len(notes), "markers": len(self.markers.choices)}
        counts["levels"] = len(table.layout.levels)
        counts["types"] = 0 if table.layout.grid else len(table.columns)
        titles = self._titles | ({"rows": self.tr("Rows to check")} if table.layout.doubts else {})
        current, same, self._sheet = self.currentIndex(), table.sheet is self._sheet, table.sheet
        for index, kind in enumerate(self.pages):
            self.setTabText(index, f"{titles[kind]} ({digits(counts[kind])})")
            self.setTabVisible(index, counts[kind] > 0)
        for view in self.lists.values():
            for column in (0, 1):
                view.setColumnWidth(column, min(max(view.sizeHintForColumn(column) + 24, 80), 260))
        needs = {
            "levels": counts["levels"] > len(table.options.units),
            "markers": self.markers.undecided,
            "bad": counts["bad"],
            "rows": len(table.layout.doubts),
        }
        pressing = next((kind for kind, count in needs.items() if count), "")
        if pressing and pressing != self._pressing:
            self.setCurrentWidget(self.pages[pressing])
        else:
            visible = [index for index in range(self.count()) if self.isTabVisible(index)]
            kept = current in visible and (same or self.widget(current) is not self.types)
            self.setCurrentIndex(current if kept else min(visible, default=0))
        self._pressing = pressing
        return any(counts.values())

    def _list(self, kind: str) -> QTableView:
        view = plain_table(self._titles[kind])
        view.setModel(self.models[kind])
        view.setSelectionBehavior(view.SelectionBehavior.SelectRows)
        view.verticalHeader().hide()
        view.horizontalHeader().setStretchLastSection(True)
        view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        view.selectionModel().currentRowChanged.connect(partial(self._pick, kind))
        return view

    def _pick(self, kind: str, current: QModelIndex, previous: QModelIndex) -> None:
        if current.isValid():
            findings = self.models[kind].findings
            self.picked.emit(int(findings.rows[current.row()]), findings.describe(current.row())[0])
