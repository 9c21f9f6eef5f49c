"""A plot's legend and colour bar. Both stand outside the plot, so they hide nothing."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QLinearGradient, QPainter, QPaintEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from sae_engine.reporting.formats import number_text
from sae_gui.results.look import ink
from sae_gui.results.plots.drawing import Entry, Heat
from sae_gui.widgets.text import tip

_MOST_ROWS_BELOW = 3
_MOST_ENTRIES = 200
_AROUND_NAME = 58


class Legend(QListWidget):
    """The series, each with a tick that shows or hides it."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[Entry] = ()
        self.setAccessibleName(self.tr("Legend: untick a series to hide it"))
        self.setStyleSheet("QListView { border: none; } QListView::item { padding: 0 2px; }")
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setResizeMode(self.ResizeMode.Adjust)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setIconSize(QSize(16, 16))
        self.itemChanged.connect(self._show_or_hide)
        self.itemDoubleClicked.connect(self._show_alone)

    def set_entries(self, entries: Sequence[Entry]) -> None:
        """List these series, all shown."""
        self.clear()
        self.entries = entries[:_MOST_ENTRIES]
        for entry in self.entries:
            item = QListWidgetItem(QIcon(entry.sample), entry.name)
            if entry.items:
                item.setCheckState(Qt.CheckState.Checked)
                hint = self.tr("Untick to hide it. Double-click to see it alone, or all again.")
                item.setToolTip(tip(f"{entry.name}\n{hint}"))
            self.addItem(item)
        self.setVisible(bool(entries))

    def shown(self) -> list[Entry]:
        """The entries that are not hidden."""
        return [entry for entry in self.entries if all(each.isVisible() for each in entry.items)]

    def arrange(self, width: int) -> bool:
        """Lie in a few rows under a plot so wide; or, returning True, in a column beside it."""
        metrics = self.fontMetrics()
        needs = [metrics.horizontalAdvance(entry.name) + _AROUND_NAME for entry in self.entries]
        rows, used, line = 1, 0, metrics.height() + 3
        for need in needs:
            rows, used = (rows + 1, need) if used + need > width - 24 else (rows, used + need)
        beside = rows > _MOST_ROWS_BELOW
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

    def _show_or_hide(self, item: QListWidgetItem) -> None:
        for each in self.entries[self.row(item)].items:
            each.setVisible(item.checkState() == Qt.CheckState.Checked)

    def _show_alone(self, chosen: QListWidgetItem) -> None:
        items = [self.item(place) for place, entry in enumerate(self.entries) if entry.items]
        others = any(
            each.checkState() == Qt.CheckState.Checked for each in items if each is not chosen
        )
        for item in items:
            shown = item is chosen or not others
            item.setCheckState(Qt.CheckState.Checked if shown else Qt.CheckState.Unchecked)


class ColourBar(QWidget):
    """The ramp of a heat map, with its name and some values along it."""

    heat: Heat | None = None

    def set_heat(self, heat: Heat | None) -> None:
        """Explain these colours, or hide."""
        self.heat = heat
        self.setFixedHeight(self.fontMetrics().height() + 18)
        self.setVisible(heat is not None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.heat:
            return
        label, scale, ramp = self.heat
        name = self.tr("{} (log scale)").format(label) if scale.log else label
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
            marks = scale.marks()
            for place, (sign, value) in enumerate(marks):
                across = bar.left() + round(length * place / (len(marks) - 1))
                area = QRect(across - 70, bar.bottom() + 3, 140, self.fontMetrics().height())
                painter.drawLine(across, bar.bottom(), across, bar.bottom() + 3)
                painter.drawText(area, Qt.AlignmentFlag.AlignHCenter, sign + number_text(value))
