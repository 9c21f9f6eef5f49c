"""A sheet that is read and printed: wrapped sentences, links and page breaks."""

import math
import re
import textwrap
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from sae_engine.export.text import display_width
from sae_engine.export.workbook.book import BookSheet
from sae_engine.export.workbook.cells import LINK, Cell, Style, printable
from sae_engine.support import tr

LINE = 15.0
"""The height of one line of a cell, in points."""
TEXT_WIDTH = 110
"""How wide sentences and charts are, in digits."""
WIDEST_PORTRAIT = 145
EMU_PER_POINT = 12_700

_POINTS_PER_DIGIT = 5.25
_A4 = (595, 842)
_SIDE_MARGIN, _END_MARGIN = 36, 54
_WIDEST_LANDSCAPE = 300
_WIDEST_FILLER = 20
_TALLEST_ROW = 400
_LONGEST_PIECE = 1_000
_MOST_BREAKS = 1_000
_MARGIN_TEXT = 195
_NARROW, _BROAD = re.compile(r"[ fijlrtI.,:;'’!()-]"), re.compile(r"[mwMW%@]")
_TALL = re.compile("[\u0900-\u0dff]")
"""The scripts of India, whose vowel signs stand above and below the line."""
_TALL_LINE = 18.0


def text_width(text: str) -> float:
    """About how many digits wide a text is in Calibri, erring on the wide side."""
    narrow, broad = len(_NARROW.findall(text)), len(_BROAD.findall(text))
    return 1.04 * (
        display_width(text) - 0.45 * narrow + 0.6 * broad + 0.2 * sum(map(str.isupper, text))
    )


@lru_cache(maxsize=1 << 14)
def line_count(text: str, width: float) -> int:
    """How many lines a text wraps to in so many digits' width."""
    needed = text_width(text)
    if needed <= width and "\n" not in text:
        return 1
    room = max(int(width * len(text) / max(needed, 1)), 1)
    return max(sum(len(textwrap.wrap(line, room)) or 1 for line in text.splitlines()), 1)


def text_height(text: str, width: float) -> float:
    """The points that a text takes, when wrapped to so many digits' width."""
    return line_count(text, width) * (
        LINE if text.isascii() or not _TALL.search(text) else _TALL_LINE
    )


class _Lines(HeaderFooterItem):
    """A header of several lines. openpyxl escapes the breaks, which LibreOffice then prints."""

    def __str__(self) -> str:
        return super().__str__().replace("_x000a_", "\n")


class Page:
    """Lays rows out on a sheet, and keeps track of where the printed pages end."""

    def __init__(
        self, sheet: BookSheet, widths: Sequence[float], least: float = TEXT_WIDTH
    ) -> None:
        self.sheet = sheet
        spare = least - sum(widths)
        fillers = math.ceil((spare - 1) / _WIDEST_FILLER)
        self.widths = [*widths, *(spare / fillers for _ in range(fillers))]
        ends = list(accumulate(self.widths))
        self._span = min(sum(end < TEXT_WIDTH - 1 for end in ends) + 1, len(ends))
        self._line_width = ends[self._span - 1]
        self._used = 0.0
        self._room = self._set_up_printing()
        sheet.set_widths(self.widths)
        sheet.worksheet.sheet_view.showGridLines = False

    @property
    def rows_left(self) -> int:
        """How many more plain rows fit on the printed page."""
        return math.floor((self._room - self._used) / LINE)

    def append(self, cells: Sequence[Cell | None] = (), height: float = LINE) -> None:
        """Write the next row."""
        self._used = height if self._used + height > self._room else self._used + height
        self.sheet.append(cells, min(height, _TALLEST_ROW))

    def keep_together(self, height: float) -> None:
        """Start a new printed page, unless so many points fit on this one."""
        breaks = self.sheet.worksheet.row_breaks
        if self._used and self._used + height > self._room and len(breaks) < _MOST_BREAKS:
            breaks.append(Break(id=self.sheet.row))
            self._used = 0

    def height_of(self, text: str, style: Style) -> float:
        """The points that `say` takes."""
        scale = style.size / 11
        room = (self._line_width - 2) / scale * (0.95 if style.bold else 1)
        return math.ceil(text_height(text, room) * scale) + 6

    def say(self, text: str, style: Style, may_break: bool = True) -> None:
        """Write a paragraph across the page, in several rows if one cannot be tall enough."""
        for line in text.splitlines():
            for piece in textwrap.wrap(line, _LONGEST_PIECE):
                height = self.height_of(piece, style)
                if may_break:
                    self.keep_together(height)
                self.append([(piece, self.sheet.book.style(style))], height)
                if self._span > 1:
                    row, last = self.sheet.row, get_column_letter(self._span)
                    self.sheet.worksheet.merged_cells.add(f"A{row}:{last}{row}")

    def last_column_end(self) -> int:
        """How far into the last column a chart may reach, in Excel's drawing units."""
        return round(max(self.widths[-1] - 1, 0) * _POINTS_PER_DIGIT * EMU_PER_POINT)

    def link(self, text: str, address: str) -> None:
        """Write a line that leads to another place in the workbook."""
        self.say(text, LINK)
        place = f"A{self.sheet.row}"
        self.sheet.worksheet[place].hyperlink = Hyperlink(ref=place, location=address)

    def print_above(self, text: str) -> None:
        """Print words at the head of each page, running on at the foot: Excel allows few."""
        worksheet = self.sheet.worksheet
        head, *rest = _margin_pieces(text, 2)
        _set_margin_text(worksheet.oddHeader, left=head)
        _set_margin_text(worksheet.oddFooter, left="".join(rest))
        worksheet.page_margins.top = worksheet.page_margins.bottom = 1.0

    def print_as_form(self, title: str, unit: str, task: str) -> None:
        """Print a title, the unit of measure and the task on each page, and a place to sign.

        Excel allows 255 characters in each, codes included, so a long task runs on at the foot.
        """
        worksheet = self.sheet.worksheet
        worksheet.oddHeader, worksheet.oddFooter = _Lines(), _Lines()
        above, *below = _margin_pieces(task, 2, 104)
        name, unit = _margin_pieces(title, 1, 78)[0], _margin_pieces(unit, 1, 24)[0] or "_" * 14
        measure = tr("Unit of measure: {unit}", unit=unit)
        _margin(worksheet.oddHeader, "left").text = f"&13&B{name}&B\n&9{measure}\n{above}"
        sign = f"{tr('Name')} {'_' * 24}   {tr('Signature')} {'_' * 20}   {tr('Date')} {'_' * 10}"
        _margin(worksheet.oddFooter, "left").text = "&9 " + "\n\n".join([*below, sign])
        worksheet.page_margins.top, worksheet.page_margins.bottom = 1.3, 1.15

    def _set_up_printing(self) -> float:
        """Fit the columns to A4, and return how many points of rows surely fit on a page."""
        worksheet, width = self.sheet.worksheet, sum(self.widths)
        landscape = width > WIDEST_PORTRAIT
        pages_across = math.ceil(width / _WIDEST_LANDSCAPE)
        worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        setup = worksheet.page_setup
        setup.paperSize, setup.orientation = 9, "landscape" if landscape else "portrait"
        setup.fitToWidth, setup.fitToHeight = pages_across, 0
        side, end = _SIDE_MARGIN / 72, _END_MARGIN / 72
        worksheet.page_margins = PageMargins(side, side, end, end, header=0.35, footer=0.35)
        worksheet.HeaderFooter.scaleWithDoc = False
        title = _margin_pieces(self.sheet.book.title, 1)[0]
        number = tr("Page {page} of {pages}", page="&P", pages="&N")
        _set_margin_text(worksheet.oddFooter, left=title, right=number)
        across, down = _A4[::-1] if landscape else _A4
        scale = min((across - 2 * _SIDE_MARGIN) * pages_across / (width * _POINTS_PER_DIGIT), 1)
        return 0.93 * (down - 2 * _END_MARGIN) / scale


def _margin_pieces(text: str, most: int, length: int = _MARGIN_TEXT) -> list[str]:
    """Text in pieces short enough for a header or footer, where `&` would start a code."""
    coded = printable(text).replace("&", "&&")
    return textwrap.wrap(coded, length, max_lines=most, placeholder=" …") or [""]


def _margin(margin: object, side: str) -> Any:
    return getattr(margin, side)


def _set_margin_text(margin: object, **parts: str) -> None:
    for side, text in parts.items():
        if text:
            part = _margin(margin, side)
            # The font's code comes after the size's, or a leading digit would join the size.
            part.text = f'&8&"Calibri,Regular"{text}'
