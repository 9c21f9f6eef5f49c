"""Excel 97-2003 workbooks, through xlrd, which unlike calamine tells error cells from blanks."""

import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import xlrd
from xlrd.compdoc import CompDoc

from sae_engine.importing.cells.limits import protected
from sae_engine.importing.cells.sheet import Merge, Sheet, gather
from sae_engine.importing.formats.workbook import Extras, check_extent, finished
from sae_engine.support import Watch


def streams_in(data: bytes) -> set[str]:
    """The parts of an old Office file. Refuses circular links, which xlrd follows for ever."""
    container = CompDoc(data, logfile=io.StringIO())
    links = np.array([*container.SSAT, -1], np.int64)
    links[(links < 0) | (links >= len(links))] = -1
    for _ in range(len(links).bit_length()):
        links = links[links]
    if (links >= 0).any():
        raise ValueError("Sectors are linked in a circle.")
    return {container.dirlist[child].name for child in container.dirlist[0].children}


class XlsWorkbook:
    """An xls file."""

    def __init__(self, data: bytes) -> None:
        try:
            self._book = book = xlrd.open_workbook(
                file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise protected() from error
            raise
        self.sheets = {sheet.name: not sheet.visibility for sheet in book.sheets()}
        shapes = {key: shape.format_str or "" for key, shape in book.format_map.items()}
        self._zero_styles = {
            index: len(shapes[style.format_key])
            for index, style in enumerate(book.xf_list)
            if re.fullmatch("00+", shapes.get(style.format_key, ""))
        }

    def read(self, name: str, watch: Watch) -> Sheet:
        """The cells of one sheet."""
        cells = self._book.sheet_by_name(name)
        check_extent(cells.nrows, cells.ncols, sum(map(cells.row_len, range(cells.nrows))))
        extras = Extras(
            [Merge(top, left, end - 1, stop - 1) for top, end, left, stop in cells.merged_cells],
            hidden_rows=any(row.hidden for row in cells.rowinfo_map.values()),
        )
        columns, _ = gather(self._rows(cells, extras), cells.nrows, watch)
        return finished(columns, extras)

    def _rows(self, cells: Any, extras: Extras) -> Iterator[list[Any]]:
        for row in range(cells.nrows):
            values = cells.row_values(row)
            for position, kind in enumerate(cells.row_types(row)):
                value = values[position]
                if kind == xlrd.XL_CELL_ERROR:
                    extras.faults[row, position] = xlrd.error_text_from_code.get(value, "#VALUE!")
                elif kind == xlrd.XL_CELL_BOOLEAN:
                    values[position] = bool(value)
                elif kind == xlrd.XL_CELL_DATE and 0 <= value < 2_958_466:
                    values[position] = xlrd.xldate_as_datetime(value, self._book.datemode)
                elif kind == xlrd.XL_CELL_NUMBER and self._zero_styles:
                    width = self._zero_styles.get(cells.cell_xf_index(row, position))
                    if width and value % 1 == 0:
                        extras.padded[row, position] = str(int(value)).zfill(width)
            yield values
