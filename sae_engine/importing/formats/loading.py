"""Choosing a format's reader by the file's content, and never by its name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from sae_engine.importing.cells.limits import damaged, protected
from sae_engine.importing.cells.options import ImportOptions
from sae_engine.importing.cells.sheet import Sheet
from sae_engine.importing.formats.dbase import is_dbase, read_dbase
from sae_engine.importing.formats.delimited import read_delimited
from sae_engine.importing.formats.fixed_width import read_fixed_width
from sae_engine.importing.formats.workbook import Workbook, read_workbook
from sae_engine.support import CancelledError, InputError, Watch, later, tr

_COMPOUND = b"\xd0\xcf\x11\xe0"
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00")
_LABELLED = {
    (b"$FL2", b"$FL3"): ("sav", later("SPSS file")),
    (bytes(12) + b"\xc2\xea\x81\x60",): ("sas7bdat", later("SAS file")),
    (b"HEADER RECORD*******LIB",): ("xport", later("SAS transport file")),
}
_FOREIGN = {
    b"%PDF": later("a PDF document"),
    b"\x89PNG": later("a picture"),
    b"\xff\xd8\xff": later("a picture"),
    b"GIF8": later("a picture"),
    b"\x1f\x8b": later("a compressed archive, to be unpacked first"),
    b"Rar!\x1a": later("a compressed archive, to be unpacked first"),
    b"7z\xbc\xaf": later("a compressed archive, to be unpacked first"),
    b"{\\rtf": later("a word processor's document"),
    b"SQLite format": later("a database"),
}


def load_sheet(data: bytes, options: ImportOptions, watch: Watch, companion: bytes = b"") -> Sheet:
    """The cells of the file, or of the chosen sheet of a workbook."""
    for start, kind in _FOREIGN.items():
        if data.startswith(start):
            raise unsupported(kind)
    for starts, (reader, kind) in _LABELLED.items():
        if data.startswith(starts):
            from sae_engine.importing.formats.labelled import read_labelled

            with _refusing_damage(kind):
                return read_labelled(data, reader, watch, companion)
    if is_dbase(data):
        return read_dbase(data, options.encoding, companion, watch)
    if _STATA.match(data):
        from sae_engine.importing.formats.stata import read_stata

        with _refusing_damage(later("Stata file")):
            return read_stata(data, watch)
    with _refusing_damage(later("workbook")):
        if workbook := _workbook(data, options):
            return read_workbook(workbook, options.sheet, watch)
    if options.record_layouts:
        return read_fixed_width(data, options, watch)
    return read_delimited(data, options, watch)


def list_sheets(data: bytes) -> tuple[str, ...]:
    """The sheets of a workbook; none for any other file."""
    with _refusing_damage(later("workbook")):
        workbook = _workbook(data, ImportOptions())
        return tuple(workbook.sheets) if workbook else ()


def unsupported(kind: str) -> InputError:
    """The error for a file of a kind that is not read."""
    return InputError(
        "unsupported-format",
        tr(
            "This file is {kind}. Save the table as an Excel workbook (.xlsx) or as CSV, "
            "and open that.",
            kind=tr(kind),
        ),
    )


def _workbook(data: bytes, options: ImportOptions) -> Workbook | None:
    if data.startswith(b"PK\x03\x04"):
        from sae_engine.importing.formats.zipped import open_zipped

        if workbook := open_zipped(data):
            return workbook
        raise unsupported(later("an archive or a document, not an .xlsx, .xlsm or .ods workbook"))
    if data.startswith(_COMPOUND):
        from sae_engine.importing.formats.xls import XlsWorkbook, streams_in

        streams = streams_in(data)
        if "EncryptedPackage" in streams:
            raise protected()
        if streams & {"WordDocument", "PowerPoint Document"}:
            raise unsupported(later("a document or a presentation"))
        return XlsWorkbook(data)
    from sae_engine.importing.formats.markup import open_markup

    return open_markup(data, options.encoding)


@contextmanager
def _refusing_damage(kind: str) -> Iterator[None]:
    """On bad bytes the libraries raise nearly anything, and a Rust panic is no `Exception`."""
    try:
        yield
    except (InputError, CancelledError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise damaged(kind) from error
