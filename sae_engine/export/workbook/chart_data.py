"""The sheet that holds the numbers behind the native charts."""

from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray
from openpyxl.chart.data_source import NumData, NumRef, NumVal, StrData, StrRef, StrVal
from openpyxl.utils import get_column_letter, quote_sheetname

from sae_engine.export.number_formats import number_format
from sae_engine.export.workbook.book import Book
from sae_engine.export.workbook.cells import HEADER, Cell, Style, printable
from sae_engine.export.workbook.page import LINE, Page
from sae_engine.support import tr

_BLOCK = 500
_TITLE_ROW, _HEADER_ROW = 1, 2


class ChartData:
    """Collects columns while the charts are made, and writes them side by side at the end."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._name = book.reserve_name(tr("Chart data"))
        self._columns: list[tuple[str, NDArray[Any]]] = []
        self._titles: dict[int, str] = {}

    def begin(self, title: str) -> None:
        """Start the columns of another chart."""
        self._titles[len(self._columns)] = title

    def add(self, heading: str, values: NDArray[Any] | Sequence[str]) -> Any:
        """Keep a column, and return a reference to its range.

        The reference holds the values too: Protected View draws a chart from those alone.
        """
        array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
        self._columns.append((heading, array))
        letter, first = get_column_letter(len(self._columns)), _HEADER_ROW + 1
        last = _HEADER_ROW + max(len(array), 1)
        cells, listed = (
            f"{quote_sheetname(self._name)}!${letter}${first}:${letter}${last}",
            array.tolist(),
        )
        if array.dtype == object:
            words = [
                (at, escape(printable(text).strip())) for at, text in enumerate(listed) if text
            ]
            stand_in = StrVal(idx=0, v=self._book.chart_points(words))
            return StrRef(f=cells, strCache=StrData(ptCount=len(listed), pt=[stand_in]))
        known = np.flatnonzero(np.isfinite(array)).tolist()
        points = [
            NumVal(idx=0, v=self._book.chart_points((at, f"{listed[at]:.16g}") for at in known))
        ]
        code = self._shown(array)
        return NumRef(f=cells, numCache=NumData(formatCode=code, ptCount=len(listed), pt=points))

    def write(self) -> None:
        """Add the sheet, if any chart needs it. Only its first rows are printed."""
        if not self._columns:
            return
        book, count = self._book, len(self._columns)
        page = Page(book.add_sheet(self._name), [18] * count, 0)
        title, header = book.style(Style(bold=True)), book.style(HEADER._replace(across="center"))
        page.append(
            [(self._titles[at], title) if at in self._titles else None for at in range(count)]
        )
        page.append([(heading, header) for heading, _ in self._columns], 4 * LINE)
        page.sheet.freeze(0)
        page.sheet.worksheet.page_setup.fitToWidth = 1
        page.sheet.worksheet.page_setup.orientation = "portrait"
        page.sheet.worksheet.print_area = f"A{_TITLE_ROW}:F{_HEADER_ROW + 20}"
        page.print_above(tr("The numbers behind the charts. Only the first few are printed."))
        styles = [self._style(values) for _, values in self._columns]
        for start in range(0, max(len(values) for _, values in self._columns), _BLOCK):
            block = [values[start : start + _BLOCK].tolist() for _, values in self._columns]
            for row in range(max(map(len, block))):
                cells: list[Cell | None] = [
                    (values[row], style) if row < len(values) else None
                    for values, style in zip(block, styles, strict=True)
                ]
                page.sheet.append(cells)

    def _style(self, values: NDArray[Any]) -> int:
        if values.dtype == object:
            return self._book.style(Style())
        return self._book.style(Style(number=self._shown(values), across="right"))

    @staticmethod
    def _shown(values: NDArray[Any]) -> str:
        shown = number_format(values)
        return shown.excel(shown.decimals)
