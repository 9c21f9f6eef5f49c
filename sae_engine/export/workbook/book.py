"""A workbook being written.

openpyxl makes everything but the rows and the charts' points: styles, charts, filters and print
settings. Those two are put into its files as they are saved, which is several times faster than
its own writer, keeps every digit of a number and can be cancelled at any moment.
"""

import io
import re
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.utils import get_column_letter, quote_sheetname

from sae_engine.export.workbook.cells import Cell, Style, cell_xml, printable, register
from sae_engine.export.workbook.drawing_parts import Anchored, add_drawings
from sae_engine.support import Watch, later, part_of, tr
from sae_engine.version import __version__

_NAME_LENGTH = 31
_CELLS_PER_REPORT = 4_000
_CHUNK = 1 << 20
_DOING = later("Writing the workbook")
_POINT = re.compile(rb'<pt idx="0"><v>(\d+)</v></pt>')
_CODES_ARE_TEXT = (
    b'<ignoredErrors><ignoredError sqref="A1:XFD1048576" numberStoredAsText="1"/></ignoredErrors>'
)
"""Keeps Excel from flagging every code that is made of digits."""


class Book(ExitStack):
    """The sheets, their styles and the progress made. Use it in a `with` block."""

    def __init__(self, title: str, expected_cells: int, watch: Watch) -> None:
        super().__init__()
        self.title = title
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self.workbook.properties.title = printable(title)[:255]
        self.workbook.properties.creator = f"SAE Workbench {__version__}"
        self._sheets: list[BookSheet] = []
        self._styles: dict[Style, int] = {}
        self._points: list[bytes] = []
        self._names = {"history"}  # Excel keeps this one for itself.
        self._watch = watch
        self._expected, self._written, self._reported = max(expected_cells, 1), 0, 0

    def reserve_name(self, wanted: str) -> str:
        """The nearest name that Excel allows and no other sheet has."""
        stem = " ".join(re.sub(r"[\\/*?:\[\]]", " ", printable(wanted)).split())
        name, copies = _shortened(stem, _NAME_LENGTH), 1
        while name.casefold() in self._names:
            copies += 1
            name = f"{_shortened(stem, _NAME_LENGTH - len(str(copies)) - 3)} ({copies})"
        self._names.add(name.casefold())
        return name

    def add_sheet(self, name: str) -> "BookSheet":
        """A new last sheet, under a name from `reserve_name`."""
        rows = self.enter_context(SpooledTemporaryFile(4 * _CHUNK))  # noqa: SIM115
        self._sheets.append(BookSheet(self, name, rows))
        return self._sheets[-1]

    def style(self, style: Style) -> int:
        """The number by which cells name a style."""
        if style not in self._styles:
            self._styles[style] = register(style, self._sheets[0].worksheet)
        return self._styles[style]

    def chart_points(self, points: Iterable[tuple[int, str]]) -> str:
        """Keep a series' places and escaped values. Returns the value of a point to stand in."""
        xml = "".join([f'<pt idx="{place}"><v>{value}</v></pt>' for place, value in points])
        self._points.append(xml.encode())
        return str(len(self._points) - 1)

    def count(self, cells: int) -> None:
        """Note cells written, and now and then tell the watch."""
        self._written += cells
        if self._written - self._reported >= _CELLS_PER_REPORT:
            self._reported = self._written
            self._watch(0.75 * min(self._written / self._expected, 1), tr(_DOING))

    def save(self, path: Path) -> None:
        """Have openpyxl make the workbook, and copy it to `path` with the rows put in."""
        watch = part_of(self._watch, 0.75, 1)
        watch(0, tr(_DOING))
        frame = io.BytesIO()
        self.workbook.save(frame)
        sheets = {sheet.worksheet.path.lstrip("/"): sheet for sheet in self._sheets}
        total, copied = sum(sheet.rows.tell() for sheet in self._sheets), 0
        with ZipFile(frame) as source:
            files = {name: source.read(name) for name in source.namelist()}
        for sheet in self._sheets:
            if sheet.drawings:
                add_drawings(files, sheet.worksheet, sheet.drawings)
        with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as target:
            for name, content in files.items():
                if name not in sheets:
                    target.writestr(name, _POINT.sub(lambda at: self._points[int(at[1])], content))
                    continue
                rows = sheets[name].rows
                before, after = sheets[name].around_rows(content)
                with target.open(name, "w", force_zip64=rows.tell() > 2e9) as part:
                    part.write(before)
                    rows.seek(0)
                    while chunk := rows.read(_CHUNK):
                        copied += part.write(chunk)
                        watch(copied / total, tr(_DOING))
                    part.write(after)


class BookSheet:
    """One sheet, written from the top down. Its settings are those of `worksheet`."""

    def __init__(self, book: Book, name: str, rows: IO[bytes]) -> None:
        self.book = book
        self.name = name
        self.worksheet = book.workbook.create_sheet(name)
        self.rows = rows
        self.row = 0
        """The number of the last row written."""
        self.drawings: list[Anchored] = []
        self.shape_ids = count(10_000)
        """Beyond those that openpyxl gives its charts."""
        self._letters = ["A"]

    def append(self, cells: Sequence[Cell | None] = (), height: float | None = None) -> None:
        """Write the next row; its height is in points, or left to Excel."""
        self.row += 1
        while len(self._letters) < len(cells):
            self._letters.append(get_column_letter(len(self._letters) + 1))
        row = str(self.row)
        size = "" if height is None else f' ht="{height:g}" customHeight="1"'
        pairs = zip(self._letters, cells, strict=False)
        content = "".join([cell_xml(letter + row, *cell) for letter, cell in pairs if cell])
        self.rows.write(f'<row r="{row}"{size}>{content}</row>'.encode())
        self.book.count(len(cells))

    def set_widths(self, widths: Sequence[float]) -> None:
        """Set the widths of the first columns, in digits."""
        for column, width in enumerate(widths, 1):
            self.worksheet.column_dimensions[get_column_letter(column)].width = width

    def freeze(self, columns: int) -> None:
        """Keep the rows written so far, and some columns, in view."""
        self.worksheet.freeze_panes = f"{get_column_letter(columns + 1)}{self.row + 1}"

    def address(self, row: int = 1) -> str:
        """Where a link to one of the rows leads."""
        return f"{quote_sheetname(self.name)}!A{row}"

    def around_rows(self, xml: bytes) -> tuple[bytes, bytes]:
        """What goes before and after the rows, given the sheet as openpyxl wrote it."""
        before, after = re.split(rb"<sheetData\s*/>|<sheetData>.*</sheetData>", xml, flags=re.S)
        extent = f'<dimension ref="A1:{self._letters[-1]}{max(self.row, 1)}"/>'.encode()
        before = re.sub(rb"<dimension [^>]*>", extent, before)
        after = re.sub(rb"(?=<drawing |</worksheet>)", _CODES_ARE_TEXT, after, count=1)
        return before + b"<sheetData>", b"</sheetData>" + after


def _shortened(name: str, length: int) -> str:
    """A name cut to so many UTF-16 units, which is how Excel counts."""
    units = name.encode("utf-16-le")
    if len(units) > 2 * length:
        name = units[: 2 * length - 2].decode("utf-16-le", "ignore").rstrip() + "…"
    return name.strip("' ") or tr("Sheet")
