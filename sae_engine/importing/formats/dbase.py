"""dBASE and FoxPro tables, alone or as the names of a shapefile."""

import codecs
import re
import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sae_engine.importing.cells.limits import check_size, cut_short, damaged
from sae_engine.importing.cells.notes import Listed, Note
from sae_engine.importing.cells.sheet import Sheet, column_of
from sae_engine.importing.formats.decoding import choose_encoding
from sae_engine.support import Flags, Watch, later, tr

_START = re.compile(
    rb"[\x02-\x05\x30-\x32\x43\x63\x83\x8b\x8c\xcb\xe5\xf5\xfb].[\0-\x0c][\0-\x1f].{8}\0\0", re.S
)
_PAGES = {
    437: (0x01, 0x09, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B),
    850: (0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37),
    852: (0x1F, 0x22, 0x23, 0x40, 0x64, 0x87),
    857: (0x6B, 0x88),
    860: (0x24,),
    861: (0x67,),
    863: (0x1C, 0x6C),
    865: (0x08, 0x17, 0x66),
    866: (0x26, 0x65),
    737: (0x6A, 0x86),
    874: (0x50, 0x7C),
    932: (0x13, 0x7B),
    936: (0x4D, 0x7A),
    949: (0x4E, 0x79),
    950: (0x4F, 0x78),
    1250: (0xC8,),
    1251: (0xC9,),
    1252: (0x03, 0x58, 0x59),
    1253: (0xCB,),
    1254: (0xCA,),
    1255: (0x7D,),
    1256: (0x7E,),
    1257: (0xCC,),
}
"""Code pages, with the bytes that name each in a header. 0x57 means the writer's own, so any."""
_BINARY = {("I", 4): "<i4", ("B", 8): "<f8", ("Y", 8): "<i8"}
_WRITTEN = "CNFDL"
_TRUTH = dict.fromkeys("TtYy", "TRUE") | dict.fromkeys("FfNn", "FALSE") | {"?": ""}
_PLAIN_NUMBER = re.compile(r"[-+]?(?:\d{1,15}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,2})?")


class DbaseTable(NamedTuple):
    """Every record, the deleted ones too."""

    names: list[str]
    columns: list[list[Any]]
    deleted: Flags
    encoding: str
    notes: tuple[Note, ...]


class _Field(NamedTuple):
    name: bytes
    kind: str
    start: int
    width: int


def is_dbase(data: bytes) -> bool:
    """Whether the bytes start as such a table's do."""
    return bool(_START.match(data)) and data[43:44].isalpha() and data[32:33] > b" "


def read_dbase(data: bytes, encoding: str | None, page: bytes, watch: Watch) -> Sheet:
    """The fields as columns under their names. `page` is the content of a .cpg file beside it."""
    table = dbase_table(data, encoding, page, watch)
    rows, notes = np.flatnonzero(~table.deleted).tolist(), table.notes
    if count := int(table.deleted.sum()):
        notes += (
            Note.counted(
                count,
                "{count:,} record is marked as deleted, and was not read.",
                "{count:,} records are marked as deleted, and were not read.",
            ),
        )
    pairs = zip(table.names, table.columns, strict=True)
    columns = tuple(column_of([name, *(cells[row] for row in rows)]) for name, cells in pairs)
    return Sheet(columns, encoding=table.encoding, notes=notes, headed=True)


def dbase_table(data: bytes, encoding: str | None, page: bytes, watch: Watch) -> DbaseTable:
    """The table in the chosen encoding; or else the .cpg file's, its own, or a guess."""
    if len(data) < 32:
        raise cut_short()
    count, start, width = struct.unpack_from("<IHH", data, 4)
    if len(data) < start + count * width:
        raise cut_short()
    fields = _fields(data[32:start], width)
    if not fields or fields[-1].start + fields[-1].width > width:
        raise damaged(later("dBASE table"))
    check_size(count, len(fields))
    records = np.frombuffer(data, np.uint8, count * width, start).reshape(count, width)
    read = [f for f in fields if f.kind in _WRITTEN or (f.kind, f.width) in _BINARY]
    raw = {f: records[:, f.start : f.start + f.width].tobytes() for f in read}
    own = next((f"cp{number}" for number, marks in _PAGES.items() if data[29] in marks), None)
    texts = (cell for f in read if f.kind == "C" for cell in set(_cut(raw[f], f.width)))
    words = b"\n".join(sorted({*texts, *(field.name for field in read)})).replace(b"\0", b" ")
    declared, notes = _encoding(words, encoding, _named_page(page), own)
    columns = []
    for index, field in enumerate(read):
        watch(index / len(read), tr("Reading variables"))
        columns.append(_cells(field, raw[field], declared))
    names = {field: field.name.decode(declared, "replace") for field in fields}
    if unread := [f"“{names[f]}”" for f in fields if f not in raw and f.kind != "0"]:
        text = later("Memo and binary fields were not read: {names}. For those, save as CSV.")
        notes += (Note(text, names=Listed(unread)),)
    return DbaseTable([names[f] for f in read], columns, records[:, 0] == ord("*"), declared, notes)


def _fields(header: bytes, length: int) -> list[_Field]:
    """Clipper keeps the high byte of a long text's width in the place for decimals."""
    fields, start = [], 1
    for at in range(0, len(header) - 31, 32):
        if header[at] == 0x0D:
            break
        kind = chr(header[at + 11])
        long = header[at + 16] + 256 * header[at + 17]
        if width := long if kind == "C" and long < length else header[at + 16]:
            fields.append(_Field(header[at : at + 11].partition(b"\0")[0], kind, start, width))
        start += width
    return fields


def _named_page(page: bytes) -> str | None:
    """The encoding in `65001`, `ISO 88591`, `OEM 850` or `UTF-8`; none in `System`."""
    text = page.decode("ascii", "ignore").strip()
    if found := re.fullmatch(r"(?:iso)?[ _-]?8859[ _-]?(\d+)", text, re.I):
        text = f"iso8859-{found[1]}"
    elif found := re.fullmatch(r"(?:ansi|oem|cp|windows)?[ _-]?(\d+)", text, re.I):
        text = "utf-8" if found[1] == "65001" else f"cp{found[1]}"
    try:
        return codecs.lookup(text).name if b"a1".decode(text, "replace") == "a1" else None
    except (LookupError, ValueError):
        return None


def _encoding(
    words: bytes, chosen: str | None, named: str | None, own: str | None
) -> tuple[str, tuple[Note, ...]]:
    """Sound UTF-8 outweighs the header's code page, which has no way to name it."""
    text = words.decode("utf-8", "replace")
    faults = re.sub("\ufffd(?=\n|$)", "", text).count("\ufffd")  # A field's end may cut a letter.
    letters = len(text) - len(text.encode("ascii", "ignore")) - text.count("\ufffd")
    utf8 = "utf-8" if letters > 3 * faults else None
    declared = (utf8 if chosen == "utf-8" else None) if chosen else named or utf8 or own
    return (declared, ()) if declared else choose_encoding(words, chosen)


def _cut(raw: bytes, width: int) -> Sequence[bytes]:
    return [raw[at : at + width].strip(b" \0") for at in range(0, len(raw), width)]


def _cells(field: _Field, raw: bytes, encoding: str) -> list[Any]:
    if form := _BINARY.get((field.kind, field.width)):
        values = np.frombuffer(raw, form)
        return (values / 10_000 if field.kind == "Y" else values).tolist()
    cells = _cut(raw, field.width)
    meant = {cell: _cell(field.kind, cell.decode(encoding, "replace")) for cell in set(cells)}
    return [meant[cell] for cell in cells]


def _cell(kind: str, text: str) -> str | float:
    """Stars stay as they are, since they may be a number too wide for its field, or a blank."""
    if kind in "NF":
        return float(text) if _PLAIN_NUMBER.fullmatch(text) else text
    if kind == "D" and len(text) == 8:
        return f"{text[:4]}-{text[4:6]}-{text[6:]}" if text.strip("0") else ""
    return _TRUTH.get(text, text) if kind == "L" else text
