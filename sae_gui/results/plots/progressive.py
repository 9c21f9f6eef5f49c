"""A plot item too slow to paint at once: it is painted a little at a time, off the screen."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from PySide6.QtCore import QRectF, QSizeF, QTimer
from PySide6.QtGui import QColor, QImage, QPainter, QTransform

from sae_gui.results.plots.marks import PixelItem

_AT_ONCE, _SLICE = 0.025, 0.010
"""Seconds of painting when the view changes, and at each turn after that."""


class _Picture(NamedTuple):
    image: QImage
    view: QRectF


class ProgressiveItem(PixelItem):
    """While a new picture is being made, the earlier ones stand in for it, moved and scaled."""

    def __init__(self, extent: QRectF, ground: QColor, expected_seconds: float) -> None:
        super().__init__()
        self._extent, self._ground = extent, ground
        self._whole: _Picture | None = None
        self._finished: _Picture | None = None
        self._latest: _Picture | None = None
        self._steps: Iterator[Any] | None = None
        self._spent, self._took = 0.0, expected_seconds
        """Seconds of painting for the latest picture, and for the last one finished."""
        self._painter = QPainter()
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._go_on)

    def steps(self, painter: QPainter, view: QRectF, to_pixels: QTransform) -> Iterator[None]:
        """Paint what lies in `view`, pausing often. The painter's state is lost at each pause."""
        raise NotImplementedError

    @property
    def is_sharp(self) -> bool:
        """Whether the picture of the latest view is finished."""
        return self._latest is not None and self._steps is None

    def paint(self, painter: QPainter, *rest: Any) -> None:
        view, to_pixels = self.boundingRect(), painter.worldTransform()
        painter.setWorldTransform(QTransform())
        if len(rest) < 2 or rest[1] is None:  # A picture is being taken, at its own resolution.
            for _ in self.steps(painter, view, to_pixels):
                pass
            return
        area, sharpness = to_pixels.mapRect(view).toAlignedRect(), rest[1].devicePixelRatioF()
        view, size = to_pixels.inverted()[0].mapRect(QRectF(area)), QSizeF(area.size()) * sharpness
        latest = self._latest
        if latest is None or latest.view != view or latest.image.size() != size.toSize():
            latest = self._latest = _Picture(
                QImage(size.toSize(), QImage.Format.Format_RGB32), view
            )
            latest.image.setDevicePixelRatio(sharpness)
            latest.image.fill(self._ground)
            to_image = to_pixels * QTransform.fromTranslate(-area.left(), -area.top())
            self._spent = 0.0
            self._steps = self.steps(self._painter, view, to_image)
            # An item that proved slow leaves the turn free, for a drag to stay smooth.
            self._work(_AT_ONCE if self._took < 2 * _AT_ONCE else 0)
        if self.is_sharp or self._finished is None:
            painter.drawImage(area.topLeft(), latest.image)
            return
        for image, covered in filter(None, (self._whole, self._finished)):
            seen = covered.intersected(view)
            source = QTransform.fromTranslate(
                -covered.left(), -covered.top()
            ) * QTransform.fromScale(
                image.width() / covered.width(), image.height() / covered.height()
            )
            if not seen.isEmpty():
                painter.drawImage(to_pixels.mapRect(seen), image, source.mapRect(seen))

    def _work(self, seconds: float) -> None:
        if self._steps is None or self._latest is None or self._latest.image.isNull():
            return
        start = time.perf_counter()
        self._painter.begin(self._latest.image)
        try:
            paused = any(time.perf_counter() > start + seconds for _ in self._steps)
        finally:
            self._painter.end()
        self._spent += time.perf_counter() - start
        if paused:
            self._timer.start()
            return
        self._steps, self._finished, self._took = None, self._latest, self._spent
        if self._latest.view.contains(self._extent):
            self._whole = self._latest

    def _go_on(self) -> None:
        if self.scene() is not None:
            self._work(_SLICE)
            if self.is_sharp or self._finished is None:
                self.update()
