"""Scanning an ods file for what calamine hides: merges, errors, and repeats without end."""

import html
import re
import zipfile

from sae_engine.importing.formats.workbook import Extras, check_extent
from sae_engine.importing.limits import check_size
from sae_engine.importing.sheet import Merge
from sae_engine.progress import Watch

_TABLE = re.compile(rb"<table:table\s([^>]*)>")
_HIDDEN_STYLE = re.compile(
    rb'<style:style\s([^>]*)>\s*<style:table-properties\s[^>]*table:display="false"'
)
_ROW = re.compile(rb"<table:table-row(?=[\s/>])([^>]*)>")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell(?=[\s/>])([^>]*)>")
_PARAGRAPH = re.compile(rb"<text:p>([^<]*)")
_UNUSUAL = (b"-repeated=", b"-spanned=", b"table:formula=", b'"error"')


class OdsIndex:
    """The sheets of an ods file. Calamine loads them all at once, so all are checked first."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._content = content = archive.read("content.xml")
        if not content.rstrip().endswith(b"document-content>"):
            raise ValueError("The content is cut short.")
        tables = list(_TABLE.finditer(content))
        ends = [table.start() for table in tables[1:]] + [len(content)]
        styles = content[: tables[0].start()]
        hidden = {_text(style, b"style:name") for style in _HIDDEN_STYLE.findall(styles)}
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
        rows = list(_ROW.finditer(content, start, end))
        stops = [row.start() for row in rows[1:]] + [end]
        top = height = width = filled = 0
        for index, (row, stop) in enumerate(zip(rows, stops, strict=False)):
            if index % 4096 == 0:
                watch(stop / len(content), "Checking the sheet")
            cells = content[row.end() : stop]
            repeats = _count(row[1], b"number-rows-repeated")
            if any(map(cells.__contains__, _UNUSUAL)):
                reach = _inspect(cells, top, extras)
            else:
                reach = cells.count(b"<table:table-cell") if b"value-type" in cells else 0
            top += repeats
            if reach:
                height, width, filled = top, max(width, reach), filled + min(reach, len(cells))
                extras.hidden_rows |= b"table:visibility" in row[1]
        check_extent(height, width, filled)
        return extras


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


def _text(attributes: bytes, name: bytes) -> str:
    found = re.search(name + rb"""=(["'])(.*?)\1""", attributes)
    return html.unescape(found[2].decode()) if found else ""


def _count(attributes: bytes, name: bytes) -> int:
    return int(_text(attributes, name)) if name in attributes else 1
