"""Workbooks that are zip archives. Calamine reads the values, once a scan has found that safe."""

import io
import zipfile
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice, repeat
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook

from sae_engine.importing.cells.limits import MOST_BYTES, MOST_PACKING, protected, too_large
from sae_engine.importing.cells.sheet import Sheet, column_of, gather
from sae_engine.importing.formats import ods, xlsx
from sae_engine.importing.formats.workbook import finished
from sae_engine.support import Watch, part_of, tr

_SMALL_PART = 20_000_000


class ZippedWorkbook:
    """An xlsx, xlsm or ods file."""

    def __init__(self, data: bytes, index: xlsx.XlsxIndex | ods.OdsIndex) -> None:
        self._data = data
        self._index = index

    @property
    def sheets(self) -> dict[str, bool]:
        """Each sheet's name, and whether it is visible."""
        return self._index.sheets

    @cached_property
    def _values(self) -> CalamineWorkbook:
        return CalamineWorkbook.from_filelike(io.BytesIO(self._data))

    def read(self, name: str, watch: Watch) -> Sheet:
        """The cells of one sheet."""
        extras = self._index.scan(name, part_of(watch, 0, 0.15))
        watch(0.15, tr("Reading the sheet"))
        cells = self._values.get_sheet_by_name(name)
        if cells.start is None or cells.end is None:
            return finished((), extras)
        height = cells.end[0] + 1
        columns, _ = gather(_rows(cells, height), height, part_of(watch, 0.75, 1))
        margin = (column_of([""] * height),) * (cells.end[1] + 1 - len(columns))
        return finished(margin + columns, extras)


def open_zipped(data: bytes) -> ZippedWorkbook | None:
    """The workbook in a zip archive, or None if it holds something else."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > MOST_BYTES or any(
        part.file_size > max(_SMALL_PART, MOST_PACKING * part.compress_size) for part in parts
    ):
        raise too_large(tr("This workbook would unpack to far more than any real table needs."))
    if any(part.flag_bits & 1 for part in parts):
        raise protected()
    names = set(archive.namelist())
    if "xl/workbook.xml" in names:
        return ZippedWorkbook(data, xlsx.XlsxIndex(archive))
    if {"content.xml", "mimetype"} <= names and b"spreadsheet" in archive.read("mimetype"):
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise protected()
        return ZippedWorkbook(data, ods.OdsIndex(archive))
    if "encrypted-package" in names:
        raise protected()
    return None


def _rows(cells: CalamineSheet, height: int) -> Iterator[list[Any]]:
    """Calamine yields the empty rows above the first cell, but not the columns to its left."""
    return islice(chain(cells.iter_rows(), repeat([])), height)
