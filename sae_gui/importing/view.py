"""The import preview as a whole."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QSplitter, QTableView, QWidget

from sae_engine.importing import ImportOptions, Table
from sae_engine.support import InputError, name_key, tr_count
from sae_gui.importing.details import Details, plain_table
from sae_gui.importing.preview import PreviewModel
from sae_gui.importing.settings import FIXED_WIDTH, SettingsStrip
from sae_gui.widgets.layout import boxed, column, row
from sae_gui.widgets.text import OneLine, button, show_text, tip

_FITTED_COLUMNS = 30
_FITTED_ROWS = 25
_WIDEST = 220


class ImportView(QWidget):
    """Shows how a file was read, and asks for it to be read otherwise. It reads nothing itself."""

    options_changed = Signal(object)
    layout_wanted = Signal()
    """The file is fixed-width text, and a layout table is to be chosen for it."""

    def __init__(self) -> None:
        super().__init__()
        self._table: Table | None = None
        self._options = ImportOptions()
        self.settings = SettingsStrip()
        self.model = PreviewModel(self)
        self.grid = plain_table(self.tr("Preview of the file"))
        self.grid.setModel(self.model)
        self.details = Details()
        self.summary = OneLine(role="muted")
        self.fill_down = QCheckBox(self.tr("Fill down"))
        self.fill_down.setToolTip(
            tip(self.tr("In the selected column, read a blank as the same as the cell above."))
        )
        self.merge = QCheckBox(self.tr("Merge spellings"))
        self.merge.setToolTip(
            tip(
                self.tr(
                    "In the selected column, names that differ only in case or spacing are one."
                )
            )
        )
        self.leave_out = button(self.tr("Leave out rows"), partial(self._switch_selected, False))
        self.keep = button(self.tr("Use rows"), partial(self._switch_selected, True))
        for action in (self.leave_out, self.keep):
            action.setToolTip(tip(self.tr("For the rows selected in the preview or in a list.")))
        actions = row((self.summary, 1), self.fill_down, self.merge, self.leave_out, self.keep)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(boxed(column((self.grid, 1), actions, gap=6)))
        splitter.addWidget(self.details)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([320, 150])
        column(self.settings, (splitter, 1), on=self, gap=8)
        self._connect()
        self._offer_actions()
        self.details.hide()
        self.setEnabled(False)

    def set_table(self, table: Table, number_columns: Sequence[str], sampled: str = "") -> None:
        """Show a table. Cells that are not numbers are marked in `number_columns`.

        The column `sampled` has values for the sample only, so its blanks are not faults.
        """
        before, self._table, self._options = self._table, table, table.options
        names = [name for name in table.columns if name in number_columns]
        if table.layout.grid:
            names = ["count"]
        current = self.grid.currentIndex()
        spot, top = (current.row(), current.column()), self.grid.verticalScrollBar().value()
        self.model.display(table, names, sampled)
        self.settings.display(table)
        self.details.setVisible(self.details.display(table, names, sampled))
        self.summary.setText(self._summary(table))
        same = before is not None and before.sheet is table.sheet
        if before is None or not same or before.columns != table.columns:
            self._fit_columns(table)
        self._spread_titles(table)
        if same:
            self.grid.setCurrentIndex(self.model.index(*spot))
        self.grid.verticalScrollBar().setValue(top if same else 0)
        self.setEnabled(True)
        self._offer_actions()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.grid.viewport().update()
        super().changeEvent(event)

    def _connect(self) -> None:
        self.settings.changed.connect(self._set)
        self.model.row_switched.connect(self._switch_one)
        self.details.markers.chosen.connect(self._mark)
        self.details.types.chosen.connect(self._retype)
        self.details.levels.chosen.connect(self._take_level)
        self.details.picked.connect(self._go_to)
        self.fill_down.clicked.connect(self._fill)
        self.merge.clicked.connect(self._respell)
        for view in (self.grid, *self.details.lists.values()):
            view.selectionModel().selectionChanged.connect(self._offer_actions)
            delete = QShortcut(QKeySequence.StandardKey.Delete, view)
            delete.setContext(Qt.ShortcutContext.WidgetShortcut)
            delete.activated.connect(self.leave_out.click)
        self.details.currentChanged.connect(self._offer_actions)
        self.grid.pressed.connect(self._forget_lists)

    def _summary(self, table: Table) -> str:
        units = tr_count("{count:,} unit", "{count:,} units", len(table))
        out = len(table.layout.left_out)
        rows = tr_count("{count:,} row left out", "{count:,} rows left out", out)
        return f"{units}, {rows}" if out else units

    def _fit_columns(self, table: Table) -> None:
        """Fit the header and the first units; a long title or footnote is cut short instead."""
        metrics, model = self.grid.fontMetrics(), self.model
        rows = [*table.layout.rows[:_FITTED_ROWS].tolist(), *table.layout.rows[-3:].tolist()]
        rows += [
            row for row, why in table.layout.left_out[:_FITTED_ROWS] if why in ("total", "heading")
        ]
        self.grid.horizontalHeader().setDefaultSectionSize(48 if table.layout.grid else 100)
        self.grid.setColumnWidth(0, metrics.horizontalAdvance(self.tr("Numbering")) + 36)
        for at in range(1, min(model.columnCount(), _FITTED_COLUMNS)):
            texts = [model.headerData(at, Qt.Orientation.Horizontal)]
            texts += [model.data(model.index(line, at)) for line in rows]
            self.grid.setColumnWidth(
                at, min(max(map(metrics.horizontalAdvance, texts)) + 28, _WIDEST)
            )

    def _spread_titles(self, table: Table) -> None:
        """Let a title or a note that is alone in its row run over the cells to its right."""
        self.grid.clearSpans()
        layout, width = table.layout, self.model.columnCount()
        for line, _ in {*layout.left_out[:_FITTED_ROWS], *layout.left_out[-_FITTED_ROWS:]}:
            if table.sheet.filled_counts[line] == 1:
                filled = (table.sheet.columns[at].filled[line] for at in layout.positions)
                start = next((at for at, found in enumerate(filled, 1) if found), width)
                if width - start > 1:
                    self.grid.setSpan(line, start, 1, width - start)

    def _change(self, **changes: Any) -> None:
        """Changes add up until the table comes back, so that quick clicks are not lost."""
        try:
            options = replace(self._options, **changes)
        except InputError as error:
            return show_text(self.settings.problem, str(error))
        if options != self._options:
            self._options = options
            self.options_changed.emit(options)

    def _set(self, field: str, value: Any) -> None:
        assert self._table is not None
        changes = {field: value}
        if field == "grid" and value == FIXED_WIDTH:
            self.settings.display(self._table)  # It stays as it was until a layout has been read.
            self.layout_wanted.emit()
            return
        if field == "grid" and self._options.record_layouts:
            changes |= {"record_layouts": (), "sheet": None, "leave_out": (), "keep": ()}
        if field == "sheet":
            if value == (self._options.sheet or self._table.sheet.name):
                return
            changes |= {"header_rows": None, "leave_out": (), "keep": ()}
        if field != "decimal" and value != getattr(self._options, field):
            changes["fill_down"] = ()  # the columns may go by other names now
        self._change(**changes)

    def _mark(self, text: str, meaning: str | None) -> None:
        others = {
            t: m for t, m in dict(self._options.markers).items() if name_key(t) != name_key(text)
        }
        self._change(markers=others | ({text: meaning} if meaning else {}))

    def _take_level(self, name: str, units: tuple[str, ...]) -> None:
        self._change(units=(*self._options.units, (name, tuple(units))))

    def _retype(self, name: str, kind: str) -> None:
        self._change(types=tuple({**dict(self._options.types), name: kind}.items()))

    def _fill(self) -> None:
        name, wanted = self._current_column(), self.fill_down.isChecked()
        others = tuple(
            other for other in self._options.fill_down if name_key(other) != name_key(name)
        )
        self._change(fill_down=(*others, name) if wanted else others)

    def _respell(self, merged: bool) -> None:
        choice = self._current_column(), "merged" if merged else "apart"
        self._change(spellings=(*self._options.spellings, choice))

    def _switch_one(self, number: int, use: bool) -> None:
        self._switch([number], use)

    def _switch_selected(self, use: bool) -> None:
        assert self._table is not None
        rows, layout = self._selected_rows(), self._table.layout
        doubted = [remark.row for remark in layout.doubts]
        left_out = [row for row, reason in layout.left_out if reason != "title"]
        self._switch(
            (rows[np.isin(rows, doubted + left_out if use else layout.rows)] + 1).tolist(), use
        )

    def _switch(self, numbers: Iterable[int], use: bool) -> None:
        """Going back on a choice removes it, rather than add the opposite one."""
        rows, out, kept = set(numbers), set(self._options.leave_out), set(self._options.keep)
        if use:
            self._change(leave_out=out - rows, keep=kept | (rows - out))
        else:
            self._change(leave_out=out | rows, keep=kept - rows)

    def _selected_rows(self) -> np.ndarray:
        for kind, view in self.details.lists.items():
            if view is self.details.currentWidget() and view.selectionModel().hasSelection():
                return self.details.models[kind].findings.rows[_selected(view)]
        return _selected(self.grid)

    def _current_column(self) -> str:
        """The selected column's name, if it is one that could be filled down."""
        at, table = self.grid.currentIndex().column() - 1, self._table
        if table is None or table.layout.grid or not 0 <= at < len(table.layout.positions):
            return ""
        return table.columns[at]

    def _offer_actions(self) -> None:
        rows, name, table = self._selected_rows(), self._current_column(), self._table
        if table is not None:
            layout = table.layout
            usable = [row for row, why in layout.left_out + layout.doubts if why != "title"]
            self.leave_out.setEnabled(bool(len(rows) and np.isin(rows, layout.rows).any()))
            self.keep.setEnabled(bool(np.isin(rows, usable).any()))
            position = layout.positions[table.columns.index(name)] if name else None
            self.fill_down.setChecked(position in layout.filled_down)
            self.merge.setChecked(not (name and table.keeps_apart(name)))
        self.fill_down.setEnabled(bool(name))
        self.merge.setEnabled(bool(name))

    def _forget_lists(self) -> None:
        for view in self.details.lists.values():
            view.clearSelection()

    def _go_to(self, line: int, at: int) -> None:
        index = self.model.index(line, at)
        self.grid.setCurrentIndex(index)
        self.grid.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)


def _selected(view: QTableView) -> np.ndarray:
    """The selected rows, by ranges: there may be a million."""
    ranges = view.selectionModel().selection()
    parts = map(ranges.at, range(ranges.count()))
    runs = [np.arange(part.top(), part.bottom() + 1) for part in parts]
    return np.concatenate([np.zeros(0, np.int64), *runs])
