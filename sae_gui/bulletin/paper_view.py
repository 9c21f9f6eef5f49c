"""Pages on the screen, one under another."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from sae_gui.bulletin.pages import PAGE, Pages

_GAP = 14
_LARGEST_SCALE = 1.25


class PaperView(QAbstractScrollArea):
    """Fits the pages to its width, and paints only those in sight."""

    def __init__(self) -> None:
        super().__init__()
        self.pages: Pages | None = None
        self._pictures: dict[int, QPixmap] = {}
        self.setAccessibleName(self.tr("Preview of the pages"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(30)

    def show_pages(self, pages: Pages) -> None:
        """Show other pages, at the same place."""
        self.pages = pages
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        view, scrolled = self.viewport(), self.verticalScrollBar().value()
        first, last = (int(y // self._step) for y in (scrolled, scrolled + view.height()))
        in_sight = range(first, min(last + 1, len(self.pages or ())))
        self._pictures = {at: self._pictures.get(at) or self._picture(at) for at in in_sight}
        left = round((view.width() - self._scale * PAGE.width()) / 2)
        with QPainter(view) as painter:
            painter.fillRect(view.rect(), self.palette().dark())
            for place, picture in self._pictures.items():
                painter.drawPixmap(left, round(_GAP + place * self._step - scrolled), picture)

    @property
    def _scale(self) -> float:
        return min(max(self.viewport().width() - 2 * _GAP, 50) / PAGE.width(), _LARGEST_SCALE)

    @property
    def _step(self) -> float:
        return self._scale * PAGE.height() + _GAP

    def _fit(self) -> None:
        self._pictures, height = {}, self.viewport().height()
        bar = self.verticalScrollBar()
        bar.setRange(0, max(round(len(self.pages or ()) * self._step + _GAP - height), 0))
        bar.setPageStep(height)
        self.viewport().update()

    def _picture(self, place: int) -> QPixmap:
        assert self.pages is not None
        density = self.devicePixelRatioF()
        picture = QPixmap((PAGE.size() * self._scale * density).toSize())
        picture.fill(QColor("white"))
        with QPainter(picture) as painter:
            painter.scale(self._scale * density, self._scale * density)
            self.pages.paint(painter, place)
        picture.setDevicePixelRatio(density)
        return picture
