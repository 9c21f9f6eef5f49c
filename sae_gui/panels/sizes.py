"""The sample sizes: each a count or a percentage."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from sae_gui.widgets.editors import Choice, Number
from sae_gui.widgets.layout import column, row
from sae_gui.widgets.text import button

MOST_SIZES = 12


def split_size(size: str) -> tuple[float, bool]:
    """The number in a size, and whether it is a percentage. The check names an unreadable one."""
    try:
        return float(size.replace("%", "").replace(",", "")), "%" in size
    except ValueError:
        return 0, False


class SizeRow(QWidget):
    """One size. Changing its unit keeps the sample as large as it was."""

    edited = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._size, self._units = "", 0
        self.count = Number(1, 1e9)
        self.share = Number(0.001, 100, decimals=3)
        self.unit = Choice([(False, self.tr("units")), (True, self.tr("% of all units"))])
        self.remove = button(self.tr("Remove"), role="link")
        for editor in (self.count, self.share, self.unit):
            editor.setAccessibleName(self.tr("Sample size"))
        row((self.count, 2), (self.share, 2), (self.unit, 3), self.remove, on=self, gap=5)
        self.count.edited.connect(lambda count: self.edited.emit(str(count)))
        self.share.edited.connect(lambda share: self.edited.emit(f"{share:g}%"))
        self.unit.edited.connect(self._convert)

    def display(self, size: str, units: int) -> None:
        """Show a size of a population of `units`."""
        self._size, self._units = size, max(units, 1)
        number, percent = split_size(size)
        (self.share if percent else self.count).display(number)
        self.unit.display(percent)
        self.count.setVisible(not percent)
        self.share.setVisible(percent)

    def _convert(self, to_percent: bool) -> None:
        number, percent = split_size(self._size)
        if to_percent and not percent:
            self.edited.emit(f"{min(100 * number / self._units, 100):.3g}%")
        elif percent and not to_percent:
            self.edited.emit(str(max(1, round(number * self._units / 100))))


class Sizes(QWidget):
    """One size, or in Compare several."""

    edited = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._sizes: tuple[str, ...] = ()
        self._units = 0
        self.rows: list[SizeRow] = []
        self.add = button(self.tr("Add a size to compare"), self._add, "link")
        self._layout = column(self.add, on=self, gap=4)

    def display(self, sizes: tuple[str, ...], units: int, several: bool) -> None:
        """Show the sizes, or the first alone."""
        self._sizes, self._units = sizes if several else sizes[:1], units
        while len(self.rows) < len(self._sizes):
            new, place = SizeRow(), len(self.rows)
            new.edited.connect(partial(self._set, place))
            new.remove.clicked.connect(partial(self._remove, place))
            self._layout.insertWidget(place, new)
            self.rows.append(new)
        for place, size_row in enumerate(self.rows):
            size_row.setVisible(place < len(self._sizes))
            size_row.remove.setVisible(len(self._sizes) > 1)
        for size_row, size in zip(self.rows, self._sizes, strict=False):
            size_row.display(size, units)
        self.add.setVisible(not sizes or (several and len(sizes) < MOST_SIZES))

    def _set(self, place: int, size: str) -> None:
        self.edited.emit((*self._sizes[:place], size, *self._sizes[place + 1 :]))

    def _remove(self, place: int, _: bool = False) -> None:
        self.edited.emit((*self._sizes[:place], *self._sizes[place + 1 :]))

    def _add(self) -> None:
        number, percent = split_size(self._sizes[-1]) if self._sizes else (10, True)
        larger = min(round(number * 1.5 + 0.1), 100 if percent else self._units or 10**9)
        self.edited.emit((*self._sizes, f"{max(larger, 1)}{'%' if percent else ''}"))
