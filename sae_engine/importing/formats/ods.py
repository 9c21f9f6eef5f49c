"""Scanning an ods file for what calamine hides: merges, errors, and repeats without end."""

import html
import re
import zipfile
from collections.abc import Iterator
from itertools import pairwise, product

from sae_engine.importing.cells.limits import check_size
from sae_engine.importing.cells.sheet import Merge
from sae_engine.importing.formats.workbook import Extras, check_extent
from sae_engine.support import Watch, tr

_TABLE = re.compile(rb"<table:table\s([^>]*)>")
_HIDDEN_STYLE = re.compile(
    rb'<style:style\s([^>]*)>\s*<style:table-properties\s[^>]*table:display="false"'
)
_ROW = re.compile(rb"<table:table-row(?=[\s/>])([^>]*)>")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell(?=[\s/>])([^>]*)>")
_PARAGRAPH = re.compile(rb"<text:p>([^<]*)")
_ROW_END = b"</table:table-row>"
_STEP = 1 << 18
_UNUSUAL = (b"number-rows-repeated=", b"-spanned=", b'value-type="error"', b"table:visibility=")
_BARE_FORMULA = re.compile(rb'table:formula="[^"]*+"(?! office:value-type)')
_LONG_REPEAT = re.compile(rb"number-columns-repeated=.\d\d++[^>]*+>(?!</table:table-row>)")
_PADDING_STYLE = re.compile(
    rb'<number:number\s[^>]*min-integer-digits="(?:[2-9]|\d\d)"[^>]*/>\s*</number:number-style>'
)
_PADDED = re.compile(rb'office:value="(\d++)"[^>]*+>\s*+<text:p>(?=0)(0+\1)</text:p>')


class OdsIndex:
    """The sheets of an ods file. Calamine loads them all at once, so all are checked first."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._content = content = archive.read("content.xml")
        if not content[-200:].rstrip().endswith(b"document-content>"):
            raise ValueError("The content is cut short.")
        tables = list(_TABLE.finditer(content))
        ends = [table.start() for table in tables[1:]] + [len(content)]
        styles = content[: tables[0].start()]
        hidden = {_text(style, b"style:name") for style in _HIDDEN_STYLE.findall(styles)}
        shared = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b""
        self._pads = bool(_PADDING_STYLE.search(styles) or _PADDING_STYLE.search(shared))
        self.sheets: dict[str, bool] = {}
        self._spans: dict[str, tuple[int, int]] = {}
        self._extras: dict[str, Extras] = {}
        for table, end in zip(tables, ends, strict=True):
            name = _text(table[1], b"table:name")
            self.sheets[name] = _text(table[1], b"table:style-name") not in hidden
            self._spans[name] = table.end(), end

    def scan(self, name: str, watch: Watch) -> Extras:
        """The merges and faults of one sheet."""
        if not self._extras:
            self._extras = {sheet: self._scan(*span, watch) for sheet, span in self._spans.items()}
        return self._extras[name]

    def _scan(self, start: int, end: int, watch: Watch) -> Extras:
        extras, content = Extras(), self._content
        top = height = width = filled = 0
        while start < end:
            watch(start / len(content), tr("Checking the sheet"))
            row_end = content.find(_ROW_END, start + _STEP, end)
            stop = end if row_end < 0 else row_end + len(_ROW_END)
            for attributes, cells, like_it in _rows(piece := content[start:stop]):
                reach = _inspect(cells, top, extras)
                repeats = _count(attributes, b"number-rows-repeated")
                if self._pads:
                    _find_padded(piece if like_it > 1 else cells, top, repeats, extras)
                top += like_it * repeats
                if reach:
                    height, width = top, max(width, reach)
                    filled += like_it * min(reach, len(cells))
                    extras.hidden_rows |= b"table:visibility" in attributes
            start = stop
        check_extent(height, width, filled)
        return extras


def _rows(piece: bytes) -> Iterator[tuple[bytes, bytes, int]]:
    """Each row's attributes and cells. In a piece with nothing unusual, one stands for so many."""
    bare = b"table:formula=" in piece and _BARE_FORMULA.search(piece)
    unusual = bare or any(map(piece.__contains__, _UNUSUAL)) or _LONG_REPEAT.search(piece)
    first = _ROW.search(piece)
    if first and not unusual:
        cells = piece[first.end() : piece.find(_ROW_END, first.end())]
        count = piece.count(_ROW_END)
        if b"value-type" in cells and count == piece.count(b"<table:table-row"):
            yield first[1], cells, count
            return
    for row, following in pairwise([*_ROW.finditer(piece), None]):
        assert row is not None
        yield row[1], piece[row.end() : following.start() if following else None], 1


def _inspect(cells: bytes, row: int, extras: Extras) -> int:
    """Note a row's merges and faults, and give the number of columns up to its last value."""
    position = reach = 0
    for cell in _CELL.finditer(cells):
        attributes = cell[1]
        if b"-spanned" in attributes:
            down = _count(attributes, b"number-rows-spanned")
            across = _count(attributes, b"number-columns-spanned")
            extras.merges.append(Merge(row, position, row + down - 1, position + across - 1))
        valued, formula = b"value-type" in attributes, b"table:formula=" in attributes
        repeats = _count(attributes, b"number-columns-repeated")
        fault = None
        if b'value-type="error"' in attributes:
            shown = _PARAGRAPH.search(cells, cell.end())
            fault = shown[1].decode() if shown else "#VALUE!"
        elif formula and not valued and not cells.startswith(b"<text:p", cell.end()):
            fault = "=" + _text(attributes, b"table:formula").partition("=")[2]
        if fault:
            check_size(1, position + repeats)
            extras.faults.update({(row, position + step): fault for step in range(repeats)})
        position += repeats
        if valued or formula:
            reach = position
    return reach


def _find_padded(rows: bytes, top: int, repeats: int, extras: Extras) -> None:
    """Note the numbers that are shown with leading zeros."""
    row, start = top, 0
    for found in _PADDED.finditer(rows):
        end, shown = found.end(), found[2].decode()
        if passed := rows.count(_ROW_END, start, end):
            row, start = row + passed, rows.rfind(_ROW_END, start, end) + 1
        cells = rows[start:end]
        if repeats == 1 and b"-repeated" not in cells and b"covered" not in cells:
            extras.padded[row, cells.count(b"<table:table-cell") - 1] = shown
            continue
        *before, across = (_count(c, b"number-columns-repeated") for c in _CELL.findall(cells))
        check_size(len(extras.padded) + repeats * across, 1)
        places = product(range(row, row + repeats), range(sum(before), sum(before) + across))
        extras.padded.update(dict.fromkeys(places, shown))


def _text(attributes: bytes, name: bytes) -> str:
    found = re.search(name + rb"""=(["'])(.*?)\1""", attributes)
    return html.unescape(found[2].decode()) if found else ""


def _count(attributes: bytes, name: bytes) -> int:
    return int(_text(attributes, name)) if name in attributes else 1
