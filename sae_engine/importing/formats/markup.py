"""Web pages and Excel 2003 XML, which many portals hand out under the name `.xls`."""

import re
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser
from typing import Any
from xml.etree import ElementTree

from sae_engine.importing.cells.limits import check_size
from sae_engine.importing.cells.notes import Note
from sae_engine.importing.cells.sheet import Merge, Sheet, gather
from sae_engine.importing.formats.decoding import choose_encoding
from sae_engine.importing.formats.workbook import Extras, check_extent, finished
from sae_engine.support import InputError, Watch, tr

_OPENING = re.compile(rb"\s*<(?:\?xml|!doctype|!--|html|head|meta|body|table|div|style)", re.I)
_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"


@dataclass
class _Grid:
    """Cells placed one after another, each stepping over those that earlier ones span."""

    rows: list[list[Any]] = field(default_factory=list)
    extras: Extras = field(default_factory=Extras)
    covered_until: dict[int, int] = field(default_factory=dict)
    filled: int = 0

    def add(self, value: Any, down: int, across: int, position: int = 0) -> None:
        row, cells = len(self.rows) - 1, self.rows[-1]
        position = max(position, len(cells))
        while self.covered_until.get(position, -1) >= row:
            position += 1
        self.filled += 1
        check_extent(row + 1, position + across, self.filled)
        cells += [""] * (position - len(cells)) + [value] + [""] * (across - 1)
        if down > 1 or across > 1:
            self.extras.merges.append(Merge(row, position, row + down - 1, position + across - 1))
            self.covered_until |= dict.fromkeys(range(position, position + across), row + down - 1)


@dataclass
class MarkupWorkbook:
    """The tables of a page, or the sheets of an XML workbook."""

    grids: dict[str, _Grid]
    encoding: str | None = None
    notes: tuple[Note, ...] = ()

    @property
    def sheets(self) -> dict[str, bool]:
        """Each table's name; all are visible."""
        return dict.fromkeys(self.grids, True)

    def read(self, name: str, watch: Watch) -> Sheet:
        """The cells of one table."""
        grid = self.grids[name]
        sheet = finished(gather(grid.rows, len(grid.rows), watch)[0], grid.extras)
        return replace(sheet, encoding=self.encoding, notes=self.notes + sheet.notes)


def open_markup(data: bytes, encoding: str | None) -> MarkupWorkbook | None:
    """The tables in a page or an XML workbook; None for a file that is neither."""
    if not _OPENING.match(data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")):
        return None
    encoding, notes = choose_encoding(data, encoding)
    text = data.decode(encoding).lstrip("\ufeff")
    if re.search(r"<(\w+:)?Workbook\b", text[:2000]):
        sheets = ElementTree.fromstring(text.lstrip()).iterfind(f"{_EXCEL}Worksheet")
        return MarkupWorkbook({s.attrib[f"{_EXCEL}Name"]: _excel_grid(s) for s in sheets})
    page = _Page()
    for start in range(0, len(text), 1 << 16):
        page.feed(text[start : start + (1 << 16)])
    if page.open:
        raise ValueError("A table is cut short.")
    if not page.grids:
        message = tr("This file is a web page or XML with no table in it. Save the table as CSV.")
        raise InputError("unsupported-format", message)
    grids = {f"Table {number}": grid for number, grid in enumerate(page.grids, 1)}
    return MarkupWorkbook(grids, encoding, notes)


def _excel_grid(sheet: ElementTree.Element) -> _Grid:
    grid = _Grid()
    for row in sheet.iterfind(f"{_EXCEL}Table/{_EXCEL}Row"):
        number = int(row.get(f"{_EXCEL}Index", len(grid.rows) + 1))
        check_size(number, 1)
        grid.rows += [[] for _ in range(number - len(grid.rows))]
        for cell in row.iterfind(f"{_EXCEL}Cell"):
            data = cell.find(f"{_EXCEL}Data")
            value: Any = cell.get(f"{_EXCEL}Formula", "")
            if data is not None:
                value = "".join(data.itertext())
                value = float(value) if value and data.get(f"{_EXCEL}Type") == "Number" else value
            down, across, index = (
                int(cell.get(_EXCEL + key, 0)) for key in ("MergeDown", "MergeAcross", "Index")
            )
            grid.add(value, down + 1, across + 1, index - 1)
    return grid


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grids: list[_Grid] = []
        self.open: list[_Grid] = []
        self._cell: tuple[list[str], int, int] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._close_cell()
        if tag == "table":
            self.grids.append(_Grid())
            self.open.append(self.grids[-1])
        elif self.open and tag in ("tr", "td", "th"):
            if tag == "tr" or not self.open[-1].rows:
                self.open[-1].rows.append([])
            if tag != "tr":
                spans = {key: int(value) for key, value in attrs if value and value.isdecimal()}
                self._cell = [], spans.get("rowspan") or 1, spans.get("colspan") or 1
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._close_cell()
        if tag == "table" and self.open:
            self.open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell:
            self._cell[0].append(data)

    def _close_cell(self) -> None:
        if self._cell:
            pieces, down, across = self._cell
            self.open[-1].add(" ".join("".join(pieces).split()), down, across)
        self._cell = None
