"""The ways in which a table comes to be: from a file, from the clipboard, from arrays."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from sae_engine.importing.cells.limits import MOST_BYTES, too_large
from sae_engine.importing.cells.options import DETECT, ImportOptions
from sae_engine.importing.cells.record_layout import RecordLayout
from sae_engine.importing.cells.sheet import Sheet, column_of
from sae_engine.importing.formats.layout_table import record_layouts
from sae_engine.importing.formats.loading import list_sheets, load_sheet
from sae_engine.importing.layout.detection import detect_layout
from sae_engine.importing.source_file import SourceFile
from sae_engine.importing.table import Table
from sae_engine.support import InputError, Watch, part_of, shortened, tr, unwatched
from sae_engine.support.paths import path_tail, refuse_too_long


def read_table(
    path: str | PathLike[str], options: ImportOptions = DETECT, watch: Watch = unwatched
) -> Table:
    """Read a file of any supported format, which is told from its content."""
    watch(0, tr("Opening the file"))
    path = Path(path)
    file = SourceFile.now(path)
    return replace(
        _table_from(path.name, file_content(path), options, watch, _companion(path)), file=file
    )


def read_pasted(text: str, options: ImportOptions = DETECT, watch: Watch = unwatched) -> Table:
    """Read a range copied from a spreadsheet, or any other delimited text."""
    if not text.strip():
        raise InputError("empty-file", tr("There is nothing to paste. Copy the table first."))
    data = text.encode("utf-8", "replace")
    return _table_from("Pasted table", data, replace(options, encoding=None), watch)


def sheet_names(path: str | PathLike[str]) -> tuple[str, ...]:
    """A workbook's sheets, hidden ones too; none for any other file."""
    return list_sheets(file_content(Path(path)))


def table_from_columns(name: str, columns: Mapping[str, ArrayLike]) -> Table:
    """A table of generated data. NaN and empty texts are blank; numbers are kept exactly."""
    packed = []
    for header, cells in columns.items():
        plain = cells.tolist() if isinstance(cells, np.ndarray) else list(np.array(cells, object))
        packed.append(
            column_of([header, *(c.item() if isinstance(c, np.generic) else c for c in plain)])
        )
    if len({column.length for column in packed}) > 1:
        raise ValueError("The columns differ in length.")
    sheet = Sheet(tuple(packed), plain=True)
    return Table(name, DETECT, sheet, detect_layout(sheet, DETECT, unwatched))


def read_layout(path: str | PathLike[str]) -> tuple[RecordLayout, ...]:
    """What a layout table says of a fixed-width file, for `ImportOptions.record_layouts`."""
    data = file_content(Path(path))
    choices = [ImportOptions(sheet=name) for name in list_sheets(data)] or [DETECT]
    return record_layouts([load_sheet(data, options, unwatched) for options in choices])


def beside(path: Path, suffixes: tuple[str, ...]) -> list[Path]:
    """The files of the same name, in any case, that end so. One in the very same case is last."""
    files = (each for each in path.parent.iterdir() if each.suffix.lower() in suffixes)
    alike = (each for each in files if each.stem.lower() == path.stem.lower() and each.is_file())
    return sorted(alike, key=lambda each: each.stem == path.stem)


def _companion(path: Path) -> bytes:
    """The value labels that lie beside a SAS table, or the code page beside a dBASE one."""
    files = {
        ".sas7bdat": (path.stem + ".sas7bcat", "formats.sas7bcat"),
        ".dbf": (path.stem + ".cpg", path.stem + ".CPG"),
    }
    paths = map(path.with_name, files.get(path.suffix.lower(), ()))
    return next((file_content(each) for each in paths if each.is_file()), b"")


def _table_from(
    name: str, data: bytes, options: ImportOptions, watch: Watch, companion: bytes = b""
) -> Table:
    sheet = load_sheet(data, options, part_of(watch, 0, 0.8), companion)
    layout = detect_layout(sheet, options, part_of(watch, 0.8, 1))
    more_to_choose = sheet.encoding is not None or len(sheet.sheet_names) > 1
    return Table(name, options, sheet, layout, data if more_to_choose else None)


def file_content(path: Path) -> bytes:
    """A file's bytes, or an error that says why not."""
    try:
        if path.is_dir():
            raise InputError(
                "unreadable-file",
                tr("{path} is a folder. Choose a file in it.", path=path_tail(path)),
            )
        if path.stat().st_size > MOST_BYTES:
            raise too_large(
                tr(
                    "{file} is larger than the limit of {most:g} GB.",
                    file=shortened(path.name, 80),
                    most=MOST_BYTES / 1e9,
                )
            )
        return path.read_bytes()
    except FileNotFoundError as error:
        refuse_too_long(path, error)
        message = tr(
            "There is no file {path}. Check its name, and that its drive is plugged in.",
            path=path_tail(path),
        )
        raise InputError("missing-file", message) from None
    except OSError as error:
        refuse_too_long(path, error)
        raise InputError(
            "unreadable-file",
            tr(
                "{file} cannot be opened ({reason}). Close any program that is using "
                "it, or copy it to a folder of your own.",
                file=shortened(path.name, 80),
                reason=error.strerror,
            ),
        ) from error
