"""A number for each name: typed allocations, constants by domain, official totals."""

import math
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QLocale, Signal
from PySide6.QtWidgets import QWidget

from sae_engine.support import listing
from sae_gui.widgets.layout import column
from sae_gui.widgets.sheet import Sheet, SheetColumn
from sae_gui.widgets.text import label, show_text


class NumbersSheet(QWidget):
    """Refuses, by name, whatever is not a number."""

    edited = Signal(object)
    """Every (name, number) pair, in the order of the names."""

    def __init__(self, whole: bool = False) -> None:
        super().__init__()
        self._whole = whole
        self._values: Mapping[str, float] = {}
        self.sheet = Sheet()
        self.refusal = label(role="problem")
        column((self.sheet, 1), self.refusal, on=self, gap=3)
        self.refusal.hide()
        self.sheet.typed.connect(self._typed)

    def display(
        self,
        titles: tuple[str, str],
        names: Sequence[str],
        values: Mapping[str, float],
        between: Sequence[SheetColumn] = (),
        editable: bool = True,
    ) -> None:
        """Show the names and the numbers under their `titles`, with other columns `between`."""
        self._values = values
        numbers = SheetColumn(titles[1], self._text, editable, numeric=True)
        self.sheet.display(titles[0], names, [*between, numbers])

    def _text(self, name: str) -> str:
        if name not in self._values:
            return ""
        return f"{self._values[name]:.15g}".replace(".", QLocale().decimalPoint())

    def _typed(self, _: int, pairs: list[tuple[str, str]]) -> None:
        values, refused = dict(self._values), []
        for name, text in pairs:
            number, valid = QLocale().toDouble(text)
            if not text:
                values.pop(name, None)
            elif valid and math.isfinite(number) and (number.is_integer() or not self._whole):
                values[name] = int(number) if self._whole else number
            else:
                refused.append(f"“{text}” ({name})" if name else f"“{text}”")
        message = self.tr("Not taken: {0}. Type a number.")
        if self._whole:
            message = self.tr("Not taken: {0}. Type a whole number.")
        show_text(self.refusal, message.format(listing(refused, 5)) if refused else "")
        names = self.sheet.cells.names
        self.edited.emit(tuple((name, values[name]) for name in names if name in values))
