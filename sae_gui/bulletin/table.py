"""A bulletin's table on paper: its header and its rows, measured and drawn one at a time."""

from itertools import accumulate

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from sae_engine.core import PrintedCell, PrintedRow, PrintedTable
from sae_gui.bulletin.setting import ACCENT, Face, Setting

_BODY, _STRONG, _HEAD = Face(8.5), Face(8.5, True), Face(8, True, ACCENT)
_FILLS = {"group": "#EEF2F7", "whole": "#DCE6F1"}
_PAD, _INDENT, _GUTTER = 4, 9, 8
_SURELY_FITS = 9
"""A text of so few letters needs no measuring."""


class TablePainter:
    """Columns across `width` points, starting at `left`."""

    def __init__(self, table: PrintedTable, left: float, width: float) -> None:
        self.table, self._left, self._width = table, left, width
        whole = sum(head.share for head in table.heads)
        self._widths = [width * head.share / whole for head in table.heads]
        self._starts = list(accumulate(self._widths, initial=left))
        self._decimals = [
            max((line.entries[at].decimals for line in table.lines), default=0)
            for at in range(len(table.heads))
        ]
        self._heads = [
            Setting(head.title, _HEAD, self._room(at)) for at, head in enumerate(table.heads)
        ]
        self.head_height = max(head.height for head in self._heads) + 6

    def height(self, line: PrintedRow) -> float:
        """A long name takes several lines."""
        heights = (
            Setting(entry.text, _face(line), self._room(at, line.depth)).height
            for at, entry in enumerate(line.entries)
            if not self.table.heads[at].numeric and len(entry.text) > _SURELY_FITS
        )
        return max(heights, default=_BODY.line) + 2

    def draw_head(self, painter: QPainter, top: float) -> None:
        """The titles, between two rules."""
        self._rule(painter, top, 0.8, ACCENT)
        self._rule(painter, top + self.head_height - 0.5, 0.5, ACCENT)
        for at, head in enumerate(self._heads):
            y = top + self.head_height - 3 - head.height
            if self.table.heads[at].numeric:
                head.draw(painter, self._starts[at + 1] - _PAD, y, "right")
            else:
                head.draw(painter, self._text_start(at), y)

    def draw_line(self, line: PrintedRow, painter: QPainter, top: float) -> None:
        """One row. Decimal points stand under each other, and a number is never broken."""
        height, face = self.height(line), _face(line)
        if line.role in _FILLS:
            painter.fillRect(
                QRectF(self._left, top, self._width, height), QColor(_FILLS[line.role])
            )
        self._rule(painter, top + height - 0.25, 0.25, "#C4C4C4")
        if line.role == "whole":
            self._rule(painter, top, 0.8, ACCENT)
        for at, entry in enumerate(line.entries):
            if not self.table.heads[at].numeric:
                words = Setting(entry.text, face, self._room(at, line.depth))
                words.draw(painter, self._text_start(at, line.depth), top + 1)
            elif entry.text:
                number, spare = Setting(entry.text, face), self._spare(at, entry, face)
                squeeze = min(1, (self._room(at) - spare) / number.width)
                number.draw(painter, self._starts[at + 1] - _PAD - spare, top + 1, "right", squeeze)

    def _spare(self, at: int, entry: PrintedCell, face: Face) -> float:
        """The width of the decimals that others in the column have, and this number lacks."""
        lacking = self._decimals[at] - entry.decimals
        if entry.value is None or entry.percent or not 0 < lacking <= 3:
            return 0
        return Setting("." * (not entry.decimals) + "0" * lacking, face).width

    def _text_start(self, at: int, depth: int = 0) -> float:
        return self._starts[at] + _PAD + (_GUTTER if at else _INDENT * depth)

    def _room(self, at: int, depth: int = 0) -> float:
        if self.table.heads[at].numeric:
            return self._widths[at] - _PAD - 1
        return self._starts[at + 1] - self._text_start(at, depth)

    def _rule(self, painter: QPainter, y: float, thickness: float, colour: str) -> None:
        painter.fillRect(QRectF(self._left, y, self._width, thickness), QColor(colour))


def _face(line: PrintedRow) -> Face:
    return _BODY if line.role == "area" else _STRONG
