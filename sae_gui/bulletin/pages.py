"""A bulletin laid out on A4 pages. Lengths are in points."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from sae_engine.core import AreaMap, Bulletin, Paragraph, PrintedTable
from sae_engine.support import in_locale, tr
from sae_gui.bulletin.setting import ACCENT, QUIET, Face, Setting, paper_font
from sae_gui.bulletin.table import TablePainter
from sae_gui.results.plots.area_painting import paint_map

PAGE = QRectF(0, 0, 595, 842)
_LEFT, _WIDTH, _TOP, _BOTTOM = 50, 495, 42, 790
_HEADING, _SMALL = Face(11.5, True, ACCENT), Face(7.5, ink=QUIET)
_FACT, _BETWEEN_FACTS = Face(9.5), 26
_PARAGRAPHS = {  # Face, and the gaps above and below.
    "chapter": (_HEADING, 9, 2),
    "heading": (_HEADING, 9, 2),
    "lead": (Face(12.5, True), 1, 4),
    "point": (Face(9.5), 1, 1),
    "body": (Face(9.5), 0, 1),
    "note": (Face(8.5), 0, 3),
    "notice": (Face(9.5, True, "#5F4300"), 5, 7),
    "sign": (Face(8.5), 32, 0),
}
_LOGO, _BULLET, _SIGNATURE = 46, 11, 190
_INDENTS = {"point": _BULLET, "notice": 6, "sign": _WIDTH - _SIGNATURE}
_LEAST_MAP, _TALLEST_MAP = 230, 450
_AFTER_HEADING = 45
_LEAST_OF_TABLE = 220
"""A table starts on a page only if so much of it fits there."""

Mark = Callable[[QPainter, float], object]
"""Draws something, given its top."""


class Pages:
    """What goes on each page. The pages are painted on demand, on a screen or on paper."""

    def __init__(self, bulletin: Bulletin) -> None:
        self.bulletin = bulletin
        self._pages: list[list[tuple[Mark, float]]] = [[]]
        self._y: float = _TOP
        self._title_block()
        closing = bulletin.closing
        for place, part in enumerate(bulletin.parts):
            if place == len(bulletin.parts) - len(closing):
                self._keep(sum(map(_paragraph_height, closing)))
            if isinstance(part, Paragraph):
                self._paragraph(part)
            elif isinstance(part, PrintedTable):
                self._table(part)
            else:
                self._map(part)

    def __len__(self) -> int:
        return len(self._pages)

    def paint(self, painter: QPainter, place: int) -> None:
        """Paint one page, on a painter whose units are points."""
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )
        with in_locale(self.bulletin.locale):
            for mark, top in self._pages[place]:
                painter.save()
                mark(painter, top)
                painter.restore()
            number = tr("Page {page} of {pages}", page=place + 1, pages=len(self))
        Setting(number, _SMALL).draw(painter, _LEFT + _WIDTH, _BOTTOM + 12, "right")
        running = " · ".join([self.bulletin.title, *(value for _, value in self.bulletin.facts)])
        Setting(running[:200], _SMALL, _WIDTH - 90).draw(painter, _LEFT, _BOTTOM + 12)

    def _keep(self, height: float) -> bool:
        """Turn the page unless so much fits on it. Returns whether it did."""
        turn = self._y + height > _BOTTOM and bool(self._pages[-1])
        if turn:
            self._pages.append([])
            self._y = _TOP
        return turn

    def _place(self, mark: Mark, height: float = 0) -> None:
        self._pages[-1].append((mark, self._y))
        self._y += height

    def _write(self, words: Setting, x: float = _LEFT) -> None:
        self._keep(words.height)
        self._place(lambda painter, top: words.draw(painter, x, top), words.height)

    def _fill(self, height: float, colour: str, left: float = _LEFT, lift: float = 0) -> None:
        width = _LEFT + _WIDTH - left
        self._place(
            lambda painter, top: painter.fillRect(
                QRectF(left, top - lift, width, height), QColor(colour)
            )
        )

    def _title_block(self) -> None:
        office, left, least = self.bulletin.office, float(_LEFT), self._y
        if not (logo := QImage.fromData(office.logo)).isNull():
            size = (
                logo.size().toSizeF().scaled(2.5 * _LOGO, _LOGO, Qt.AspectRatioMode.KeepAspectRatio)
            )
            box = QRectF(_LEFT, self._y, size.width(), size.height())
            self._place(lambda painter, _: painter.drawImage(box, logo))
            left, least = box.right() + 12, box.bottom()
        for text, face in ((office.name, Face(13, True)), (office.address, Face(8.5, ink=QUIET))):
            if text:
                self._write(Setting(text, face, _LEFT + _WIDTH - left), left)
        if (end := max(self._y, least)) > _TOP:
            self._y = end + 5
        self._fill(1.5, ACCENT)
        self._y += 7
        self._write(Setting(self.bulletin.kind, Face(10, True, QUIET), _WIDTH))
        self._write(Setting(self.bulletin.title, Face(20, True, ACCENT), _WIDTH))
        self._facts()
        self._y += 5
        self._fill(0.5, ACCENT)

    def _facts(self) -> None:
        """Side by side, each under its label. The longest give way if they do not fit."""
        facts = self.bulletin.facts
        wanted = [
            max(Setting(name, _SMALL).width, Setting(text, _FACT).width) for name, text in facts
        ]
        room, widths = float(_WIDTH - _BETWEEN_FACTS * (len(facts) - 1)), list(wanted)
        for done, at in enumerate(sorted(range(len(facts)), key=wanted.__getitem__)):
            widths[at] = min(wanted[at] + 1, room / (len(facts) - done))
            room -= widths[at]
        top, left, bottom = self._y, float(_LEFT), self._y
        for (name, text), width in zip(facts, widths, strict=True):
            self._y = top
            self._write(Setting(name, _SMALL, width), left)
            self._write(Setting(text, _FACT, width), left)
            left, bottom = left + width + _BETWEEN_FACTS, max(bottom, self._y)
        self._y = bottom

    def _paragraph(self, part: Paragraph) -> None:
        face, above, below = _PARAGRAPHS[part.role]
        indent = _INDENTS.get(part.role, 0)
        words = Setting(part.text, face, _WIDTH - indent)
        following = {"chapter": PAGE.height(), "heading": _AFTER_HEADING}.get(part.role, 0)
        if not self._keep(above + words.height + following):
            self._y += above
        if part.role == "notice":
            self._fill(words.height + 6, "#FFF0C2", lift=3)
        elif part.role == "sign":
            self._fill(0.5, QUIET, _LEFT + indent, lift=1)
        elif part.role == "point":
            self._place(lambda painter, top: Setting("•", face).draw(painter, _LEFT + 1, top))
        self._write(words, _LEFT + indent)
        self._y += below

    def _map(self, chart: AreaMap) -> None:
        self._keep(_LEAST_MAP + 30)
        self._paragraph(Paragraph(chart.title, "heading"))
        self._y += 4
        height = min(_BOTTOM - self._y, _TALLEST_MAP, max(_WIDTH / chart.aspect, _LEAST_MAP))
        self._place(
            lambda painter, top: paint_map(
                painter, QRectF(_LEFT, top, _WIDTH, height), chart, paper_font(8)
            ),
            height,
        )

    def _table(self, table: PrintedTable) -> None:
        printed = TablePainter(table, _LEFT, _WIDTH)
        heights = [printed.height(line) for line in table.lines]
        notes = [Setting(note, _SMALL, _WIDTH) for note in table.footnotes]
        closing = 4 + sum(note.height for note in notes)
        self._keep(30 + printed.head_height + min(sum(heights) + closing, _LEAST_OF_TABLE))
        self._paragraph(Paragraph(table.title, "heading"))
        self._y += 1
        self._place(printed.draw_head, printed.head_height)
        for place, (line, height) in enumerate(zip(table.lines, heights, strict=True)):
            # A larger area stays with its first area, and the last two rows with the footnotes.
            needed = sum(heights[place : place + 1 + (line.role == "group")])
            if place >= len(heights) - 2:
                needed = sum(heights[place:]) + closing
            if self._keep(needed):
                self._place(printed.draw_head, printed.head_height)
            self._place(partial(printed.draw_line, line), height)
        self._y += 4
        for note in notes:
            self._write(note)


def _paragraph_height(part: Paragraph) -> float:
    face, above, below = _PARAGRAPHS[part.role]
    return above + Setting(part.text, face, _WIDTH - _INDENTS.get(part.role, 0)).height + below
