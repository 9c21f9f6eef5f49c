"""Tables: their columns' widths and formats, and their rows."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from sae_engine.core.report import Column, Listing
from sae_engine.export import palette
from sae_engine.export.number_formats import column_format, holds_text, lakh_pairs, longest_texts
from sae_engine.export.workbook.book import Book
from sae_engine.export.workbook.cells import BODY, ENTRY, HEADER, Cell, Value, printable
from sae_engine.export.workbook.page import LINE, Page, text_height, text_width
from sae_engine.support import shortened, tr

Colours = tuple[str, str] | None
"""A cell's ink and fill, unless it is plain."""

_WIDEST_COLUMN, _WIDEST_BESIDE_MANY = 64, 38
_WIDEST_FROZEN = 90
_ROOM_TO_WRITE = {"entry": 16, "remark": 26}
_PADDING = 3
_BOLD = 1.04
_BLOCK = 500


class SheetTable:
    """A listing made ready to be written, whole or in parts."""

    def __init__(self, listing: Listing, read_back: bool = False) -> None:
        self.listing = listing
        self._text = str if read_back else shortened
        widest = _WIDEST_BESIDE_MANY if len(listing.columns) > 8 else _WIDEST_COLUMN
        self.widths = [min(_width(column), widest) for column in listing.columns]
        self._formats = [column_format(column) for column in listing.columns]
        self._styles: dict[tuple[int, int, int, int], int] = {}

    def colours(self, tone: int) -> Colours:
        """What a column's `tones` stand for."""
        return palette.tone_colours(tone)

    def write(
        self,
        page: Page,
        rows: range,
        alone: bool,
        frozen: bool = False,
        least_height: float = LINE + 1,
    ) -> None:
        """Write the header and some rows; a table `alone` on its sheet is frozen and filtered.

        One that shares its sheet may still have its header `frozen`.
        """
        sheet, columns = page.sheet, self.listing.columns
        self._write_header(page, alone)
        top = sheet.row
        if alone:
            self._pin(page, len(rows))
        elif frozen:
            sheet.freeze(0)
        wordy = [place for place, column in enumerate(columns) if holds_text(column)]
        for cells in self._rows(sheet.book, rows):
            texts = [text_height(str(cells[at][0]), page.widths[at] - _PADDING) for at in wordy]
            height = max(max(texts, default=LINE) + 1, least_height)
            if not alone:
                page.keep_together(height)
            page.append(cells, height)
        for place, column in enumerate(columns, 1):
            letter = get_column_letter(place)
            if column.help:
                sheet.worksheet.add_data_validation(_help(column, f"{letter}{top}"))
            if column.kind == "entry" and rows:
                cell_range = f"{letter}{top + 1}:{letter}{sheet.row}"
                sheet.worksheet.add_data_validation(_numbers_only(cell_range))

    def _write_header(self, page: Page, alone: bool) -> None:
        """Titles stand over their values; a filter's button gets a line of its own below them."""
        cells, height = [], LINE
        for column, width in zip(self.listing.columns, page.widths, strict=False):
            style = HEADER._replace(
                across="left" if column.kind in ("text", "remark") else "right",
                down="top" if alone else "center",
            )
            cells.append((column.title, page.sheet.book.style(style)))
            height = max(height, text_height(column.title, (width - _PADDING) / _BOLD))
        page.append(cells, height + alone * LINE + 3)

    def _pin(self, page: Page, count: int) -> None:
        """Keep the header and the identifying columns in view, on screen and on paper."""
        sheet, frozen = page.sheet, self.listing.frozen
        while sum(self.widths[:frozen]) > _WIDEST_FROZEN:
            frozen -= 1
        sheet.freeze(frozen)
        last = get_column_letter(len(self.widths))
        sheet.worksheet.auto_filter.ref = f"A{sheet.row}:{last}{sheet.row + count}"
        sheet.worksheet.print_title_rows = f"{sheet.row}:{sheet.row}"
        if frozen and sheet.worksheet.page_setup.fitToWidth > 1:
            sheet.worksheet.print_title_cols = f"A:{get_column_letter(frozen)}"

    def _rows(self, book: Book, rows: range) -> Iterator[tuple[Cell, ...]]:
        for start in rows[::_BLOCK]:
            block = slice(start, min(start + _BLOCK, rows.stop))
            columns = [self._cells(book, place, block) for place in range(len(self.widths))]
            yield from zip(*columns, strict=True)

    def _cells(self, book: Book, place: int, rows: slice) -> list[Cell]:
        column, shown = self.listing.columns[place], self._formats[place]
        values = column.values[rows].tolist()
        if column.kind == "entry":
            return [(_entered(value), book.style(ENTRY)) for value in values]
        if column.kind == "remark":
            return [(value, book.style(ENTRY._replace(across="left", fill=""))) for value in values]
        tones = [0] * len(values) if column.tones is None else column.tones[rows].tolist()
        cells: list[Cell] = []
        for value, tone in zip(values, tones, strict=True):
            key = (
                (place, shown.places(value), lakh_pairs(value), tone)
                if shown
                else (place, 0, 0, tone)
            )
            if key not in self._styles:
                self._styles[key] = self._style(book, *key)
            cells.append((value if shown else self._text(str(value)), self._styles[key]))
        return cells

    def _style(self, book: Book, place: int, decimals: int, pairs: int, tone: int) -> int:
        if shown := self._formats[place]:
            style = BODY._replace(number=shown.excel(decimals, pairs), across="right")
        else:
            style = BODY._replace(wrap=True)
        if self.listing.columns[place].tones is not None and (colours := self.colours(tone)):
            style = style._replace(ink=colours[0], fill=colours[1])
        return book.style(style)


def _width(column: Column) -> float:
    """Room for the widest value, and for the title on two or three lines."""
    words = re.findall(r"\([^()]{0,10}\)|\S+", column.title)
    title = _BOLD * max([text_width(column.title) / 2.5, *map(text_width, words)])
    values = _ROOM_TO_WRITE.get(column.kind) or max(map(text_width, longest_texts(column)))
    return math.ceil(max(values, min(title, 24), 5)) + _PADDING


def _entered(text: str) -> Value:
    with suppress(ValueError):
        return float(text)
    return text


def _help(column: Column, place: str) -> DataValidation:
    """A tip that Excel shows when the header is selected."""
    words = printable(column.help)
    prompt = words if len(words) <= 250 else words[:249] + "…"
    return DataValidation(sqref=place, prompt=prompt, showInputMessage=True)


def _numbers_only(cell_range: str) -> DataValidation:
    return DataValidation(
        sqref=cell_range,
        type="decimal",
        operator="between",
        formula1="-1E+300",
        formula2="1E+300",
        allow_blank=True,
        showErrorMessage=True,
        errorTitle=tr("A number is needed"),
        error=tr("Type a number here. Leave the cell empty if there is no answer: 0 means zero."),
    )
