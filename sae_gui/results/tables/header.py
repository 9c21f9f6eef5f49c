"""A table header whose titles wrap."""

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView

from sae_gui.results.look import ink

PADDING = 6
_MOST_LINES = 5
_WRAP = Qt.TextFlag.TextWordWrap


def _bound(title: str) -> str:
    """The title with no line break before a percent sign."""
    return title.replace(" %", "\N{NO-BREAK SPACE}%")


class WrappedHeader(QHeaderView):
    """Paints itself: Qt's own painting asks the model about every selected row."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setSectionsClickable(True)
        self.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setResizeContentsPrecision(0)

    def width_for(self, title: str, lines: int) -> int:
        """The least width in which a title takes about so many lines, with no word broken."""
        metrics, title = QFontMetrics(self._font()), _bound(title)
        width = max(map(metrics.horizontalAdvance, title.split(" ")), default=0)
        while width < 300 and self._height(title, width) > lines * metrics.lineSpacing() + 2:
            width += 8
        return width + 2 * PADDING + 2

    def height_needed(self) -> int:
        """The height of the tallest title, as the columns now stand."""
        heights = [
            self._height(self._title(place), self.sectionSize(place) - 2 * PADDING)
            for place in range(self.count())
        ]
        line = self.fontMetrics().lineSpacing()
        return min(max([line, *heights]), _MOST_LINES * line) + 14

    def sizeHint(self) -> QSize:
        return QSize(0, self.minimumHeight())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), ink(self.palette(), 0.05))
            painter.setFont(self._font())
            for place in range(self.count()):
                left = self.sectionViewportPosition(place)
                area = QRect(left, 0, self.sectionSize(place), self.height())
                if area.intersects(event.rect()) and not self.isSectionHidden(place):
                    self._paint_title(painter, area, place)

    def _paint_title(self, painter: QPainter, area: QRect, place: int) -> None:
        painter.setPen(ink(self.palette(), 0.2))
        painter.drawLine(area.topRight(), area.bottomRight())
        painter.drawLine(area.bottomLeft(), area.bottomRight())
        side = self.model().headerData(place, self.orientation(), Qt.ItemDataRole.TextAlignmentRole)
        painter.setPen(ink(self.palette()))
        painter.drawText(area.adjusted(PADDING, 6, -PADDING, -2), side | _WRAP, self._title(place))
        if place == self.sortIndicatorSection():
            rising = self.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder
            middle, (tip, base) = area.center().x(), (2, 7) if rising else (7, 2)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(self.palette().link())
            corners = [QPoint(middle, tip), QPoint(middle - 6, base), QPoint(middle + 6, base)]
            painter.drawPolygon(corners)

    def _font(self) -> QFont:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold)
        return font

    def _title(self, place: int) -> str:
        return _bound(self.model().headerData(place, self.orientation()) or "")

    def _height(self, title: str, width: int) -> int:
        return QFontMetrics(self._font()).boundingRect(0, 0, width, 0, _WRAP, title).height()
