"""Make text that is copied from a PDF, or searched for in it, read as it was written.

Qt records one letter for each glyph. Devanagari joins and reorders its letters, so many are lost.
A PDF can give the true text of any stretch (`ActualText`: ISO 32000-1, section 14.9.4), but Qt
has no call for that. So the painter brackets each line with two empty rectangles, and these are
then exchanged for the text in the finished file.
"""

import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

_MARK_TOP = -77777
_MARK = rb"(\d+) %d 0 0 re\nf\n" % _MARK_TOP
_BRACKETED = re.compile(_MARK + rb"(.*?)" + _MARK, re.S)
_PAGE_STREAM = re.compile(
    rb"(\d+ 0 obj\n<<\n/Length (\d+) 0 R\n/Filter /FlateDecode\n>>\nstream\n)(.*)(\nendstream\n.*)",
    re.S,
)
_LAST_LATIN = "\u024f"


class SpellingPainter(QPainter):
    """Keeps the texts that `with_spellings` needs."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: list[str] = []

    def drawText(self, *arguments: Any) -> None:  # type: ignore[override]
        """The text comes last."""
        with spelt(self, arguments[-1]):
            super().drawText(*arguments)


@contextmanager
def spelt(painter: QPainter, text: str) -> Iterator[None]:
    """Say that the block draws this line. Latin letters, screens and printers need nothing."""
    if not isinstance(painter, SpellingPainter) or not any(
        letter > _LAST_LATIN and letter.isalpha() for letter in text
    ):
        yield
        return
    _mark(painter, len(painter.texts))
    yield
    _mark(painter, len(painter.texts))
    painter.texts.append(text.strip())


def _mark(painter: QPainter, number: int) -> None:
    painter.save()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(Qt.GlobalColor.white)
    painter.drawRects([QRectF(number, _MARK_TOP, 0, 0)])
    painter.restore()


def with_spellings(pdf: bytes, texts: Sequence[str]) -> bytes:
    """Qt's file, with each marked line's text in it, and its table of objects made right again."""
    if not texts:
        return pdf
    table = int(pdf.rsplit(b"startxref", 1)[1].split()[0])
    entries = re.findall(rb"(\d{10}) 00000 n", pdf[table:])
    starts = sorted((int(start), number) for number, start in enumerate(entries, start=1))
    ends = [*(start for start, _ in starts[1:]), table]
    objects = {number: pdf[start:end] for (start, number), end in zip(starts, ends, strict=True)}
    for number in objects:
        if page := _PAGE_STREAM.fullmatch(objects[number]):
            head, length, packed, tail = page.groups()
            packed = zlib.compress(_spell_page(zlib.decompress(packed), texts))
            objects[number] = head + packed + tail
            objects[int(length)] = b"%s 0 obj\n%d\nendobj\n" % (length, len(packed))
    written, places = bytearray(pdf[: starts[0][0]]), {}
    for number, content in objects.items():
        places[number] = b"%010d 00000 n \n" % len(written)
        written += content
    lines = [b"xref\n0 %d\n0000000000 65535 f \n" % (len(places) + 1)]
    lines += [places[number] for number in sorted(places)]
    lines.append(pdf[pdf.index(b"trailer", table) : pdf.rindex(b"startxref")])
    return b"".join([written, *lines, b"startxref\n%d\n%%%%EOF\n" % len(written)])


def _spell_page(page: bytes, texts: Sequence[str]) -> bytes:
    def spell(line: re.Match[bytes]) -> bytes:
        drawing = line[2]
        first, last = drawing.find(b"BT\n"), drawing.rfind(b"ET\n") + len(b"ET\n")
        if first < 0:
            return drawing
        text = texts[int(line[1])].encode("utf-16-be", "replace").hex().encode()
        opening = b"/Span << /ActualText <feff%s> >> BDC\n" % text
        return b"".join([drawing[:first], opening, drawing[first:last], b"EMC\n", drawing[last:]])

    return _BRACKETED.sub(spell, page)
