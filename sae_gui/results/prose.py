"""A section's paragraphs and warnings."""

import math
from collections.abc import Sequence
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QTextBrowser

from sae_engine.core import CAUTION
from sae_engine.export import tone_colours
from sae_gui.results.look import Themed, is_dark
from sae_gui.widgets.layout import column

_LONGEST_LINE = 125
_SCROLL_BAR = 16


class Prose(Themed):
    """Selectable text that takes the height it needs, up to a limit, and then scrolls."""

    def __init__(self) -> None:
        super().__init__()
        self.text = QTextBrowser()
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setAccessibleName(self.tr("Explanation"))
        self.text.setTabChangesFocus(True)
        self.text.setLineWrapMode(QTextBrowser.LineWrapMode.FixedPixelWidth)
        self.text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._paragraphs: Sequence[str] = ()
        self._warnings: Sequence[str] = ()
        self._alone = True
        column(self.text, on=self)

    def set_words(self, paragraphs: Sequence[str], warnings: Sequence[str], alone: bool) -> None:
        """Show the words. Those `alone` on a page fill it, in lines short enough to read on."""
        self._paragraphs, self._warnings, self._alone = paragraphs, warnings, alone
        self.recolour()

    def recolour(self) -> None:
        ink, fill = tone_colours(CAUTION, is_dark(self.palette())) or ("", "")
        gap = 11 if self._alone else 5
        style = "white-space:pre-wrap; margin-bottom:0; margin-top:"
        blocks = [
            f'<p style="{style}{gap * bool(place)}px">{escape(text)}</p>'
            for place, text in enumerate(self._paragraphs)
        ]
        if self._warnings:
            lead = escape(self.tr("Warning:"))
            rows = "".join(
                f'<tr><td style="white-space:pre-wrap; color:{ink}"><b>{lead}</b> {escape(text)}'
                "</td></tr>"
                for text in self._warnings
            )
            blocks.append(
                f'<table width="100%" cellspacing="0" cellpadding="3" bgcolor="{fill}" '
                f'style="margin-top:{gap * bool(blocks)}px">{rows}</table>'
            )
        self.text.document().setDocumentMargin(16 if self._alone else 7)
        self.text.setHtml("".join(blocks))

    def fit(self, width: int, tallest: int) -> None:
        """Take the height that the words need at this width, unless they have the whole page."""
        self._wrap(width)
        if self._alone:
            self.setMinimumHeight(0)
            self.setMaximumHeight(1 << 20)
            return
        needed = math.ceil(self.text.document().size().height()) + 2 * self.text.frameWidth()
        self.setFixedHeight(min(needed, max(tallest, 3 * self.fontMetrics().height())))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._wrap(self.width())

    def _wrap(self, width: int) -> None:
        width -= _SCROLL_BAR
        if self._alone:
            width = min(width, _LONGEST_LINE * self.fontMetrics().horizontalAdvance("x"))
        self.text.setLineWrapColumnOrWidth(width)
        self.text.document().setTextWidth(width)
