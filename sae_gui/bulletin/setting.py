"""Text on paper, measured in points, in the fonts that ship with the product."""

from functools import cache
from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QPainter,
    QTextLayout,
    QTextLine,
    QTextOption,
)

from sae_gui.assets import asset
from sae_gui.bulletin.spelling import spelt
from sae_gui.language import load_fonts

INK, QUIET, ACCENT = "#111111", "#505050", "#1F4E79"
_FAMILIES = ["Noto Sans Devanagari", "Noto Sans"]
_FINENESS = 8
"""Text is set this much larger and drawn scaled down, since Qt's sizes are whole pixels."""
_ENDLESS = 1e6


class Face(NamedTuple):
    """How a text looks."""

    size: float
    bold: bool = False
    ink: str = INK

    @property
    def line(self) -> float:
        """From one baseline to the next. It leaves room for vowel signs above and below."""
        return 1.45 * self.size


@cache
def paper_font(pixels: int, bold: bool = False) -> QFont:
    """The same on every computer, so that pages break alike."""
    _load_paper_fonts()
    font = QFont(_FAMILIES)
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@cache
def _load_paper_fonts() -> None:
    load_fonts()
    for path in asset("fonts/paper").glob("*.ttf"):
        QFontDatabase.addApplicationFont(str(path))


class Setting:
    """A text broken into lines no wider than `width`. It is never read as markup."""

    def __init__(self, text: str, face: Face, width: float = _ENDLESS) -> None:
        self.face = face
        font = paper_font(round(face.size * _FINENESS), face.bold)
        self._layout = QTextLayout("\u2028".join(text.splitlines()), font)
        option = QTextOption()
        option.setUseDesignMetrics(True)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self._layout.setTextOption(option)
        self._layout.setCacheEnabled(True)
        self._lines = []
        self._layout.beginLayout()
        while (line := self._layout.createLine()).isValid():
            line.setLineWidth(width * _FINENESS)
            self._lines.append(line)
        self._layout.endLayout()
        self.height = len(self._lines) * face.line
        self.width = max(line.naturalTextWidth() for line in self._lines) / _FINENESS

    def draw(
        self,
        painter: QPainter,
        x: float,
        top: float,
        anchor: Literal["left", "right"] = "left",
        squeeze: float = 1,
    ) -> None:
        """Draw each line with one of its ends at `x`."""
        painter.save()
        painter.setPen(QColor(self.face.ink))
        painter.translate(x, top)
        painter.scale(squeeze / _FINENESS, 1 / _FINENESS)
        for place, line in enumerate(self._lines):
            baseline = (place * self.face.line + 1.08 * self.face.size) * _FINENESS
            start = -line.naturalTextWidth() if anchor == "right" else 0
            with spelt(painter, self._words(line)):
                line.draw(painter, QPointF(start, baseline - line.ascent()))
        painter.restore()

    def _words(self, line: QTextLine) -> str:
        units = self._layout.text().encode("utf-16-le", "replace")  # What Qt's positions count.
        own = units[2 * line.textStart() : 2 * (line.textStart() + line.textLength())]
        return own.decode("utf-16-le", "replace")
