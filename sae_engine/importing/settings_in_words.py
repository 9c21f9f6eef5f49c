"""How a file was read, setting by setting."""

from sae_engine.importing.cells.options import DECIMAL_MARKS, SEPARATORS, ImportOptions
from sae_engine.importing.cells.sheet import Sheet
from sae_engine.importing.formats.decoding import encoding_name
from sae_engine.importing.layout.decisions import Layout
from sae_engine.importing.layout.row_notes import listed_rows
from sae_engine.support.wording import listing, quoted


def settings_in_words(
    sheet: Sheet, layout: Layout, options: ImportOptions
) -> tuple[tuple[str, str], ...]:
    """The settings that apply to this kind of file, in words."""
    separator = sheet.separator
    markers = [f"{quoted(text)} is {meaning}" for text, meaning in dict(options.markers).items()]
    found = {
        "Sheet": sheet.name,
        "Header row": listed_rows(layout.header_rows),
        "Separator": separator and SEPARATORS.get(separator, separator),
        "Encoding": sheet.encoding and encoding_name(sheet.encoding),
        "Decimal mark": DECIMAL_MARKS[layout.decimal],
        "Rows left out": listed_rows(remark.row for remark in layout.left_out),
        "Rows kept by choice": options.keep and listed_rows(row - 1 for row in options.keep),
        "Markers": "; ".join(markers),
        "Filled down": listing(options.fill_down),
        "Types": "; ".join(f"{name}: {kind}" for name, kind in options.types),
        "Layout": layout.grid and "a grid of counts",
    }
    return tuple((setting, str(value)) for setting, value in found.items() if value)
