"""An axis of numbers, of powers of ten, or of names that thin out as they crowd."""

import math
from html import escape
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QTextOption

from sae_engine.export import round_step, step_decimals
from sae_engine.support import digits, tr
from sae_gui.results.plots.drawing import Scale

RIGHT_MARGIN = 22

_Align = Qt.AlignmentFlag
_GAP = 6
_SLANT = 40
_LONGEST_SLANTED = 130
_LONGEST_LEVEL = 220
_NARROWEST_SLANTED = 7
"""Pixels to a name, below which so few can be shown that they may as well lie level."""


class Axis(pg.AxisItem):
    """Leaves numbers to pyqtgraph, once they are chosen and spelled, and paints names itself."""

    def __init__(self, side: str) -> None:
        self._scale = Scale("", 0, 1)
        self._slanted = False
        self._longest = 0
        super().__init__(side)
        self._level = side == "bottom"
        self._font = QFont()
        self.enableAutoSIPrefix(False)

    def set_scale(self, scale: Scale, font: QFont, ink: QColor, faint: QColor) -> None:
        """Take on another chart's axis."""
        self._scale, self._font = scale, font
        longest = sorted(scale.names or [""], key=len)[-20:]
        self._longest = max(map(QFontMetrics(font).horizontalAdvance, longest))
        self.setStyle(tickFont=font, tickLength=0, tickTextOffset=_GAP, hideOverlappingLabels=False)
        self.setPen(faint)
        self.setTextPen(ink)
        self.setGrid(90 if scale.names is None or scale.ruled else False)
        self.label.setFont(font)
        title = tr("{label} (log scale)", label=scale.label) if scale.log else scale.label
        self.setLabel(escape(title), color=ink.name())
        self.label.document().setDefaultTextOption(QTextOption(_Align.AlignHCenter))

    def fit(self, canvas: QSize) -> None:
        """Take the room that the labels need."""
        metrics, names = QFontMetrics(self._font), self._scale.names
        self.label.setTextWidth(-1 if self._level else max(canvas.height() - 45, 100))
        title = self._title_room()
        if not self._level:
            ticks = self._ticks(self.range[0], self.range[1], canvas.height() - 50)
            texts = self.tickStrings(ticks[1], 1, ticks[0])
            numbers = max(map(metrics.horizontalAdvance, texts), default=0) + 8
            width = numbers if names is None else min(self._longest + 2, 0.42 * canvas.width())
            self.setWidth(title + width + _GAP + 2)
            self.resizeEvent()
            return
        left = self.linkedView().geometry().left() if self.linkedView() else 0
        slot = (canvas.width() - left - 20) / max(self.range[1] - self.range[0], 1)
        self._slanted = self._longest > 40 and _NARROWEST_SLANTED < slot < self._longest + 8
        room = min(self._longest, _LONGEST_SLANTED, 0.3 * canvas.height())
        extra = room * math.sin(math.radians(_SLANT)) if self._slanted else 0
        self.setHeight(title + metrics.height() + _GAP + extra)
        self.update()

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        return [self._ticks(min(low, high), max(low, high), size)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self._scale.names is not None:
            return [""] * len(values)
        if self._scale.log:
            return [_power_text(10.0**value) for value in values]
        decimals = step_decimals(spacing)
        if decimals > 8 or spacing >= 1e13:
            return [f"{value:z.12g}" for value in values]
        return [digits(value, f"z,.{decimals}f") for value in values]

    def shown_names(self) -> list[tuple[int, str]]:
        """The names that have room, each with its place."""
        names, (low, high) = self._scale.names or (), sorted(self.range)
        length = self.size().width() if self._level else self.size().height()
        line = QFontMetrics(self._font).height()
        needed = 1.2 * line if self._slanted else 0.75 * line
        if self._level and not self._slanted:
            needed = min(self._longest, _LONGEST_LEVEL) + 6
            needed *= 1.3 if needed * (high - low) > length else 1  # Thinned names stand apart.
        every = max(math.ceil(needed * (high - low) / max(length, 1)), 1)
        first = max(math.ceil(low / every), 0) * every
        return [
            (at, names[at]) for at in range(first, min(math.floor(high) + 1, len(names)), every)
        ]

    def boundingRect(self) -> QRectF:
        return super().boundingRect().adjusted(-100, -10, 30, 10)

    def paint(self, painter: QPainter, *others: Any) -> None:
        super().paint(painter, *others)
        painter.setFont(self._font)
        (low, high), width, height = sorted(self.range), self.size().width(), self.size().height()
        line = painter.fontMetrics().height()
        title = self._title_room()
        for place, name in self.shown_names():
            share = (place - low) / (high - low)
            painter.save()
            painter.setPen(self.textPen())
            if not self._level:
                painter.translate(width - _GAP, share * height)
                _write(painter, name, width - title - _GAP, _Align.AlignRight)
            elif self._slanted:
                across, angle = share * width, math.radians(_SLANT)
                down = (height - title - line) / math.sin(angle)
                painter.drawLine(round(across), 0, round(across), 3)
                painter.translate(across, _GAP + 3)
                painter.rotate(-_SLANT)
                room = min(down, (self.pos().x() + across - 4) / math.cos(angle))
                _write(painter, name, room, _Align.AlignRight)
            else:
                across = share * width
                edge = min(self.pos().x() + across, width - across + RIGHT_MARGIN)
                room = min(self._longest + 2, max(_LONGEST_LEVEL, width / (high - low) - 6))
                if room > 2 * edge and width / (high - low) < room:
                    room = 0  # It would run off the canvas.
                painter.drawLine(round(across), 0, round(across), 3)
                painter.translate(across + room / 2, _GAP + line / 2 - 2)
                _write(painter, name, room, _Align.AlignHCenter)
            painter.restore()

    def _title_room(self) -> float:
        return self.label.boundingRect().height() - 3 if self._scale.label else 0

    def _ticks(self, low: float, high: float, size: float) -> tuple[float, list[float]]:
        """The step between labelled values, and the values."""
        if self._scale.ruled and size > 25 * (high - low):
            return 1, [place + 0.5 for place in range(math.ceil(low), math.floor(high))]
        if self._scale.names is not None or not low < high:
            return 1, []
        count = max(size / (100 if self._level else 40), 3)
        if not self._scale.log:
            return _round_values(low, high, count)
        low, high = max(low, -300), min(high, 300)
        if high - low < 1:
            return 1, [math.log10(each) for each in _round_values(10**low, 10**high, count)[1]]
        if high - low > count:
            return _round_values(low, high, min(count, high - low))
        multiples = (1, 2, 5) if 2 * (high - low) <= count else (1, 3)
        powers = range(math.floor(low), math.ceil(high))
        places = [power + math.log10(times) for power in powers for times in multiples]
        return 1, [place for place in places if low <= place <= high]


def _round_values(low: float, high: float, count: float) -> tuple[float, list[float]]:
    step = round_step(max((high - low) / count, 1e-300))
    return step, [at * step for at in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _power_text(value: float) -> str:
    return digits(value, ",.10g") if value < 1e10 else f"{value:.6g}"


def _write(painter: QPainter, name: str, room: float, side: Qt.AlignmentFlag) -> None:
    """Write a name in the room to the left of the origin, shortened in the middle if need be."""
    text = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, round(room))
    flags = side | _Align.AlignVCenter | Qt.TextFlag.TextSingleLine
    painter.drawText(QRectF(-room, -20, room, 40), flags, text)
