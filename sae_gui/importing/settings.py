"""The strip of import settings: each shows what was detected, and can be changed."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from sae_engine.importing import DECIMAL_MARKS, ENCODINGS, SEPARATORS, Table, parse_rows, row_spans
from sae_engine.support import InputError
from sae_gui.widgets.editors import Choice, Words
from sae_gui.widgets.layout import boxed, column, row
from sae_gui.widgets.text import label, show_text, tip

FIXED_WIDTH = "fixed-width"
"""Among the layouts, the one that needs a layout table."""


class SettingsStrip(QWidget):
    """Only the settings that apply to the kind of file are shown."""

    changed = Signal(str, object)
    """A field of `ImportOptions`, and its new value."""

    def __init__(self) -> None:
        super().__init__()
        self.header = Words()
        self.header.setToolTip(
            tip(self.tr("The row of column names, such as 3, or 3-4. Type 0 if there is none."))
        )
        self.choices = {
            name: Choice() for name in ("sheet", "separator", "encoding", "decimal", "grid")
        }
        self.problem = label(role="problem")
        self.problem.hide()
        fields = (
            (self.choices["sheet"], self.tr("Sheet"), 6),
            (self.header, self.tr("Header row"), 4),
            (self.choices["separator"], self.tr("Separator"), 5),
            (self.choices["encoding"], self.tr("Encoding"), 7),
            (self.choices["decimal"], self.tr("Decimal mark"), 5),
            (self.choices["grid"], self.tr("Layout"), 8),
        )
        self._boxes: dict[QWidget, QWidget] = {}
        strip = row()
        for editor, title, share in fields:
            editor.setAccessibleName(title)
            self._boxes[editor] = boxed(column(label(title, "muted", wrap=False), editor, gap=2))
            strip.addWidget(self._boxes[editor], share)
        column(strip, self.problem, on=self, gap=4)
        self.header.edited.connect(self._header_typed)
        for name, choice in self.choices.items():
            choice.edited.connect(partial(self.changed.emit, name))

    def display(self, table: Table) -> None:
        """Show the settings with which the table was read."""
        sheet, options, layout = table.sheet, table.options, table.layout
        detected = ", ".join(row_spans(at + 1 for at in layout.header_rows)) or self.tr("none")
        chosen = options.header_rows
        automatic = self.tr("{} (auto)").format(detected) if chosen is None else self.tr("auto")
        self.header.setPlaceholderText(automatic)
        self.header.display("" if chosen is None else ", ".join(row_spans(chosen)) or "0")
        self.choices["sheet"].display(sheet.name, [(name, name) for name in sheet.sheet_names])
        separators = {mark: self.tr(name).capitalize() for mark, name in SEPARATORS.items()}
        decimals = {mark: self.tr(name).capitalize() for mark, name in DECIMAL_MARKS.items()}
        for name, names, used in (
            ("separator", separators, sheet.separator),
            ("encoding", {key: self.tr(name) for key, name in ENCODINGS.items()}, sheet.encoding),
            ("decimal", decimals, layout.decimal),
        ):
            self.choices[name].display(used, [*names.items(), (None, self.tr("Detect again"))])
        layouts = [(False, self.tr("List of units")), (True, self.tr("Grid of counts"))]
        fixed = bool(options.record_layouts)
        text = [(FIXED_WIDTH, self.tr("Fixed width…"))] * (fixed or sheet.separator is not None)
        self.choices["grid"].display(FIXED_WIDTH if fixed else options.grid, [*layouts, *text])
        applies = {"sheet": sheet.name, "separator": sheet.separator, "encoding": sheet.encoding}
        for name, value in applies.items():
            self._boxes[self.choices[name]].setVisible(value is not None)
        self.problem.hide()

    def _header_typed(self, text: str) -> None:
        try:
            rows = () if text == "0" else parse_rows(text) if text else None
        except InputError as error:
            show_text(self.problem, str(error))
        else:
            self.problem.hide()
            self.changed.emit("header_rows", rows)
