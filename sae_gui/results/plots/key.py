"""A plot's legend and colour bar. Both stand outside the plot, so they hide nothing."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QKeyEvent, QLinearGradient, QPainter, QPaintEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from sae_engine.support import tr
from sae_gui.results.look import ink
from sae_gui.results.plots.drawing import Entry, Heat
from sae_gui.widgets.text import tip

_MOST_ROWS_BELOW = 3
_MOST_ENTRIES = 200
_AROUND_NAME = 38


def _bold(font: QFont) -> QFont:
    font.setBold(True)
    return font


class Legend(QListWidget):
    """The series, each of which a click hides or shows."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[Entry] = ()
        self.setAccessibleName(self.tr("Legend: Space hides a series, Enter shows it alone"))
        self.setStyleSheet("QListView { border: none; } QListView::item { padding: 0 2px; }")
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setResizeMode(self.ResizeMode.Adjust)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setIconSize(QSize(16, 16))
        self.itemClicked.connect(self._toggle)
        self.itemDoubleClicked.connect(self._show_alone)

    def set_entries(self, entries: Sequence[Entry]) -> None:
        """List these series, all shown."""
        self.clear()
        self.entries = entries[:_MOST_ENTRIES]
        for entry in self.entries:
            item = QListWidgetItem(QIcon(entry.sample), entry.name)
            if entry.heading:
                item = QListWidgetItem(entry.name)
                item.setFont(_bold(self.font()))
            if entry.items:
                hint = self.tr("Click to hide or show it. Double-click to see it alone.")
                item.setToolTip(tip(f"{entry.name}\n{hint}"))
            self.addItem(item)
        self.setVisible(bool(entries))

    def shown(self) -> list[Entry]:
        """The entries that are not hidden."""
        return [entry for entry in self.entries if entry.is_shown()]

    def arrange(self, width: int, upright: bool = False) -> bool:
        """Lie in a few rows under a plot so wide; or, returning True, in a column beside it."""
        metrics = self.fontMetrics()
        needs = [metrics.horizontalAdvance(entry.name) + _AROUND_NAME for entry in self.entries]
        for place in (place for place, entry in enumerate(self.entries) if entry.heading):
            needs[place] = round(1.1 * needs[place])
        rows, used, line = 1, 0, metrics.height() + 3
        for need in needs:
            rows, used = (rows + 1, need) if used + need > width - 24 else (rows, used + need)
        beside = upright or rows > _MOST_ROWS_BELOW
        side = min(max(needs, default=0) + 14, int(0.3 * width))
        self.setFlow(self.Flow.TopToBottom if beside else self.Flow.LeftToRight)
        self.setWrapping(not beside)
        self.setWordWrap(beside)
        for place, need in enumerate(needs):
            text, wrap = self.entries[place].name, Qt.TextFlag.TextWordWrap
            tall = metrics.boundingRect(0, 0, side - 14 - _AROUND_NAME + 4, 0, wrap, text).height()
            size = QSize(side - 14, tall + 3) if beside else QSize(need, line)
            self.item(place).setSizeHint(size)
        self.setMinimumSize(*((side, 0) if beside else (0, rows * line + 4)))
        self.setMaximumSize(*((side, 1 << 20) if beside else (1 << 20, rows * line + 4)))
        return beside

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentItem():
            self._toggle(self.currentItem())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentItem():
            self._show_alone(self.currentItem())
        else:
            super().keyPressEvent(event)

    def _toggle(self, item: QListWidgetItem) -> None:
        place = self.row(item)
        self._set_shown(place, not self.entries[place].is_shown())

    def _show_alone(self, item: QListWidgetItem) -> None:
        chosen = self.row(item)
        others = [each for at, each in enumerate(self.entries) if at != chosen and each.items]
        alone = any(entry.is_shown() for entry in others)
        for place in range(len(self.entries)):
            self._set_shown(place, place == chosen or not alone)

    def _set_shown(self, place: int, shown: bool) -> None:
        entry, item = self.entries[place], self.item(place)
        font = _bold(self.font()) if entry.heading else self.font()
        for each in entry.items:
            each.setVisible(shown)
        font.setStrikeOut(not entry.is_shown())
        item.setFont(font)
        item.setForeground(ink(self.palette(), 1 if entry.is_shown() else 0.55))


class ColourBar(QWidget):
    """The ramp of a heat map, with its name and some values along it."""

    heat: Heat | None = None

    def set_heat(self, heat: Heat | None) -> None:
        """Explain these colours, or hide."""
        self.heat = heat
        self.setFixedHeight(self.fontMetrics().height() + 20)
        self.setVisible(heat is not None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.heat:
            return
        label, scale, ramp = self.heat
        name = tr("{label} (log scale)", label=label) if scale.log else label
        words = min(self.fontMetrics().horizontalAdvance(name) + 16, self.width() // 2)
        length = min(self.width() - words - 70, 440)
        bar = QRect((self.width() - length + words) // 2 - 20, 3, length, 11)
        gradient = QLinearGradient(bar.topLeft(), bar.topRight())
        for place, colour in enumerate(ramp):
            gradient.setColorAt(place / (len(ramp) - 1), QColor(colour))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.setPen(ink(self.palette(), 0.45))
            painter.setBrush(gradient)
            painter.drawRect(bar)
            painter.setPen(ink(self.palette(), 0.85))
            painter.drawText(bar.left() - words, bar.bottom() + 1, name)
            for text, share in scale.marks():
                across = bar.left() + round(length * share)
                area = QRect(across - 70, bar.bottom() + 3, 140, self.fontMetrics().height())
                painter.drawLine(across, bar.bottom(), across, bar.bottom() + 3)
                painter.drawText(area, Qt.AlignmentFlag.AlignHCenter, text)
