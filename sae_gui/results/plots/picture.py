"""A plot as a picture for a document: its title, the plot as it is zoomed, and its whole key."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QImage, QPainter

from sae_gui.results.look import ink
from sae_gui.results.plots.canvas import Canvas
from sae_gui.results.plots.drawing import Entry
from sae_gui.results.plots.key import ColourBar

_SHARPNESS = 2
_MARGIN = 12
_CENTRED = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap


def take_picture(title: str, canvas: Canvas, bar: ColourBar, legend: Sequence[Entry]) -> QImage:
    """Draw the parts one under another, at twice the screen's size."""
    width, metrics, palette = canvas.width(), canvas.fontMetrics(), bar.palette()
    bold = QFont(canvas.font())
    bold.setBold(True)
    top = QFontMetrics(bold).boundingRect(0, 0, width, 0, _CENTRED, title).height() + _MARGIN
    heading = " ".join(entry.name for entry in legend if entry.heading)
    legend = [entry for entry in legend if not entry.heading]
    needs = [metrics.horizontalAdvance(entry.name) + 36 for entry in legend]
    across = min(max((width - _MARGIN) // max(needs, default=1), 1), max(len(legend), 1))
    line, legend_top = metrics.height() + 2, top + canvas.height() + bar.height() * bool(bar.heat)
    legend_top += line * bool(heading)
    note = canvas.drawing.note if canvas.drawing else ""
    note_top = legend_top + line * math.ceil(len(legend) / across)
    height = note_top + line * bool(note) + _MARGIN
    picture = QImage(width * _SHARPNESS, height * _SHARPNESS, QImage.Format.Format_RGB32)
    picture.setDevicePixelRatio(_SHARPNESS)
    picture.fill(palette.base().color())
    with QPainter(picture) as painter:
        painter.setFont(bold)
        painter.setPen(ink(palette))
        painter.drawText(QRect(0, _MARGIN - 4, width, top), _CENTRED, title)
        painter.drawText(QRect(0, legend_top - line, width, line), _CENTRED, heading)
        painter.setFont(canvas.font())
        canvas.render(painter, QRectF(0, top, width, canvas.height()), canvas.viewport().rect())
        if bar.heat:
            bar.render(painter, QPoint((width - bar.width()) // 2, top + canvas.height()))
        for place, entry in enumerate(legend):
            row, column = divmod(place, across)
            left = max((width - across * max(needs)) // 2, _MARGIN) + column * max(needs)
            area = QRect(left + 20, legend_top + row * line, width, line)
            painter.drawPixmap(QRect(left, area.center().y() - 7, 16, 16), entry.sample)
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, entry.name)
        painter.drawText(QRect(0, note_top, width, line), _CENTRED, note)
    picture.setDevicePixelRatio(1)
    return picture
