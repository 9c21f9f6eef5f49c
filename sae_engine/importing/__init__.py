"""From the bytes of an office file to a clean table, with notes on what was done."""

from sae_engine.importing.boundaries import BOUNDARY_SUFFIXES, is_boundary_file, read_neighbours
from sae_engine.importing.cells.column import number_text
from sae_engine.importing.cells.options import (
    DECIMAL_MARKS,
    SEPARATORS,
    TYPES,
    ImportOptions,
    parse_rows,
    row_spans,
)
from sae_engine.importing.cells.sheet import column_letter
from sae_engine.importing.formats.decoding import ENCODINGS
from sae_engine.importing.layout.decisions import DOUBTS, REASONS, origin_rows
from sae_engine.importing.layout.row_notes import row_captions
from sae_engine.importing.reading import (
    read_layout,
    read_pasted,
    read_table,
    sheet_names,
    table_from_columns,
)
from sae_engine.importing.source_file import SourceFile
from sae_engine.importing.table import Table
from sae_engine.importing.table_files import table_from_files, table_to_files
from sae_engine.importing.values.marker_words import is_marker
from sae_engine.importing.values.number_notes import ANY_NEGATIVE, marker_name
