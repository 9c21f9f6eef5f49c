"""Scanning an xlsx sheet for what calamine hides: errors, bare formulas, stray far-off cells."""

import html
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import chain
from xml.etree import ElementTree

from sae_engine.importing.cells.limits import MOST_WORKBOOK_CELLS, SPARSE_CELLS
from sae_engine.importing.cells.sheet import Merge
from sae_engine.importing.formats.workbook import Extras, check_extent
from sae_engine.support import Watch, tr

_STEP = 1 << 19
_PREFIX = re.compile(rb"<(\w+:)worksheet\b")
_CELL = re.compile(rb"<c\b([^>]*?)(?:/>|>(.*?)</c>)", re.DOTALL)
_ROW_OR_CELL = re.compile(rb"<row\b([^>]*)>|" + _CELL.pattern, re.DOTALL)
_PLACE = re.compile(rb'\br="([A-Z]*)(\d+)"')
_FILLED = re.compile(rb' r="([A-Z]+)(\d+)"[^>]*(?<!/)><[vif]')
_WIDE = re.compile(rb' r="[A-Z][A-Z]')
_VERY_WIDE = re.compile(rb' r="[A-Z]{3}')
_VALUE = re.compile(rb"<v\b[^>/]*>([^<]+)")
_FORMULA = re.compile(rb"<f\b[^>]*>([^<]*)")
_NO_VALUE = re.compile(rb"<f\b[^>]*+(?:(?<=/)>|>[^<]*+</f>)\s*+(?!<v>[^<])")
_MERGE = re.compile(rb'<mergeCell [^>]*?ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')
_HIDDEN = re.compile(rb'<row [^>]*hidden="(?:1|true)"')


class XlsxIndex:
    """The sheets of an xlsx file, and where each one's cells are."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        links = {link.get("Id"): link for link in self._xml("xl/_rels/workbook.xml.rels")}
        self.sheets: dict[str, bool] = {}
        self._parts: dict[str, str] = {}
        for sheet in self._xml("xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
            link = links[next(value for key, value in sheet.items() if key.endswith("}id"))]
            if link.attrib["Type"].endswith("/worksheet"):
                name, path = sheet.attrib["name"], posixpath.join("/xl", link.attrib["Target"])
                self.sheets[name] = sheet.get("state", "visible") == "visible"
                self._parts[name] = posixpath.normpath(path).lstrip("/")

    def scan(self, name: str, watch: Watch) -> Extras:
        """Look through a sheet with plain searches, which cost a fraction of parsing it."""
        extras, cells, last_row, widest = Extras(), 0, 0, 26
        for chunk in self._chunks(name, watch):
            if place := _PLACE.search(chunk, max(chunk.rfind(b"<row "), 0)):
                last_row = max(last_row, int(place[2]))
            if widest == 26 and _WIDE.search(chunk):
                widest = 16_384 if _VERY_WIDE.search(chunk) else 702
            elif widest == 702 and _VERY_WIDE.search(chunk):
                widest = 16_384
            if widest > 26 or last_row * widest > SPARSE_CELLS:
                cells += chunk.count(b"</c>")
            if b"<mergeCell " in chunk:
                for left, top, right, bottom in _MERGE.findall(chunk):
                    extras.merges.append(Merge(*_cell(left, top), *_cell(right, bottom)))
            if (b'hidden="1' in chunk or b'hidden="t' in chunk) and _HIDDEN.search(chunk):
                extras.hidden_rows = True
            if b't="e"' in chunk or _NO_VALUE.search(chunk):
                _find_faults(chunk, extras)
            for style, width in self._zero_styles.items():
                padded = rb'<c r="([A-Z]+)(\d+)" s="%d"(?: t="n")?><v>(\d+)</v>' % style
                for letters, row, digits in re.findall(padded, chunk):
                    extras.padded[_cell(letters, row)] = digits.decode().zfill(width)
        if last_row * widest > max(SPARSE_CELLS, 30 * cells) or cells > MOST_WORKBOOK_CELLS / 2:
            self._measure(name, watch)
        return extras

    def _xml(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(part))

    @cached_property
    def _zero_styles(self) -> dict[int, int]:
        """The styles that pad a number with zeros, as `000000` does, and to what width."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._xml("xl/styles.xml")
        widths = {
            shape.get("numFmtId"): len(shape.attrib["formatCode"])
            for shape in styles.iterfind("{*}numFmts/{*}numFmt")
            if re.fullmatch("00+", shape.get("formatCode", ""))
        }
        used = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {index: widths[shape] for index, shape in enumerate(used) if shape in widths}

    def _chunks(self, name: str, watch: Watch) -> Iterator[bytes]:
        """The sheet's XML in pieces that end with a row, without any namespace prefix."""
        part = self._archive.getinfo(self._parts[name])
        rest, prefix = b"", None
        with self._archive.open(part) as stream:
            while fresh := stream.read(max(_STEP, len(rest))):
                watch(stream.tell() / part.file_size, tr("Checking the sheet"))
                rest += fresh
                if prefix is None:
                    prefix = found[1] if (found := _PREFIX.search(rest[:2000])) else b""
                if prefix:
                    rest = rest.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
                end = rest.rfind(b"</row>") + 1
                yield rest[:end]
                rest = rest[end:]
        yield rest

    def _measure(self, name: str, watch: Watch) -> None:
        """Find how far the filled cells really reach; calamine allocates all of that rectangle."""
        height, cells, letters = 0, 0, {b"A"}
        for chunk in self._chunks(name, lambda _, doing: watch(1, doing)):
            if places := _FILLED.findall(chunk):
                letters.update(place[0] for place in places)
                height, cells = max(height, int(places[-1][1])), cells + len(places)
        check_extent(height, max(map(_position, letters)) + 1, cells)


def _find_faults(chunk: bytes, extras: Extras) -> None:
    for place, attributes, content in _suspects(chunk):
        value = _VALUE.search(content)
        gives_empty_text = b't="str"' in attributes and b"<v" in content
        if b't="e"' in attributes:
            extras.faults[place] = value[1].decode() if value else "#VALUE!"
        elif not (value or gives_empty_text or b"<is>" in content):
            formula = _FORMULA.search(content)
            if formula:
                extras.faults[place] = "=" + (html.unescape(formula[1].decode()) or "(formula)")


def _suspects(chunk: bytes) -> Iterator[tuple[tuple[int, int], bytes, bytes]]:
    """The place, attributes and content of each cell that may be an error or a bare formula."""
    for hit in chain(re.finditer(b' t="e"', chunk), _NO_VALUE.finditer(chunk)):
        cell = _CELL.match(chunk, max(chunk.rfind(b"<c ", 0, hit.end()), 0))
        place = _PLACE.search(cell[1]) if cell and cell.end() >= hit.end() else None
        if cell is None or place is None:
            yield from _every_cell(chunk)
            return
        yield _cell(*place.groups()), cell[1], cell[2] or b""


def _every_cell(chunk: bytes) -> Iterator[tuple[tuple[int, int], bytes, bytes]]:
    """The slow way, for programs that do not give each cell its address."""
    row, position = -1, -1
    for found in _ROW_OR_CELL.finditer(chunk):
        opening, attributes, content = found.groups()
        place = _PLACE.search(attributes if opening is None else opening)
        if opening is not None:
            row, position = int(place[2]) - 1 if place else row + 1, -1
        else:
            row, position = _cell(*place.groups()) if place else (row, position + 1)
            yield (row, position), attributes, content or b""


def _cell(letters: bytes, digits: bytes) -> tuple[int, int]:
    return int(digits) - 1, _position(letters)


@lru_cache(maxsize=1024)
def _position(letters: bytes) -> int:
    position = 0
    for letter in letters:
        position = position * 26 + letter - ord("A") + 1
    return position - 1
