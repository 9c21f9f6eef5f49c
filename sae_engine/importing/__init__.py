"""From the bytes of an office file to a clean table, with notes on what was done."""

from sae_engine.importing.labels import Labels
from sae_engine.importing.names import look_alikes, name_key, natural_key, near_matches
from sae_engine.importing.options import ImportOptions
from sae_engine.importing.reading import read_pasted, read_table, sheet_names, table_from_columns
from sae_engine.importing.stored import table_from_files, table_to_files
from sae_engine.importing.table import Table

__all__ = [
    "ImportOptions",
    "Labels",
    "Table",
    "look_alikes",
    "name_key",
    "natural_key",
    "near_matches",
    "read_pasted",
    "read_table",
    "sheet_names",
    "table_from_columns",
    "table_from_files",
    "table_to_files",
]
