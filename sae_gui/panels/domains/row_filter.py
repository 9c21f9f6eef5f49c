"""The dialog that keeps only the rows with certain values in a column."""

from functools import partial

from PySide6.QtWidgets import QWidget

from sae_engine.frames import values_to_ask_for, with_asked_rows
from sae_gui.state.document import Document
from sae_gui.state.tasks import Task
from sae_gui.widgets.dialog import Dialog
from sae_gui.widgets.editors import Choice
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, row
from sae_gui.widgets.sheet import Sheet
from sae_gui.widgets.text import button, label


class RowFilterDialog(Dialog):
    """Edits `Domains.keep`. A column with nothing ticked keeps every row."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, self.tr("Use only some rows"), self.tr("Apply"))
        self._document = document
        self._kept = {name: dict.fromkeys(values) for name, values in document.study.domains.keep}
        names = document.inputs.table.columns
        likely = (*self._kept, document.study.columns.region, document.study.columns.domain)
        first = next((name for name in likely if name in names), names[0])
        self.column = Choice((name, name) for name in names)
        self.column.display(first)
        self.sheet = Sheet()
        self.sheet.ticked.connect(self._tick)
        self.arrange(
            Field("", self.tr("Column"), self.column, self._list),
            label(self.tr("Tick the values to keep. With none ticked, every row is kept."), "hint"),
            (self.sheet, 1),
            row(button(self.tr("Untick all"), self._untick, "link"), STRETCH),
        )
        self.resize(400, 480)
        self._list(first)

    def accept(self) -> None:
        keep = tuple((name, tuple(values)) for name, values in self._kept.items() if values)
        self._document.edit("domains", keep=keep)
        self._document.rework(lambda study, inputs, _: (study, with_asked_rows(study, inputs)))
        super().accept()

    def done(self, result: int) -> None:
        self._document.tasks.drop("values")
        super().done(result)

    def _list(self, name: str) -> None:
        table = self._document.inputs.table
        self._show(name, ())
        task = Task(lambda _: values_to_ask_for(table, name), partial(self._show, name))
        self._document.tasks.start("values", task)

    def _show(self, name: str, values: tuple[str, ...]) -> None:
        kept = self._kept.setdefault(name, {})
        self.sheet.display(name, values, is_ticked=kept.__contains__)

    def _tick(self, values: list[str], ticked: bool) -> None:
        kept = self._kept[self.column.value()]
        for value in values:
            if ticked:
                kept[value] = None
            else:
                kept.pop(value, None)
        self.sheet.viewport().update()

    def _untick(self) -> None:
        self._tick(list(self._kept[self.column.value()]), False)
