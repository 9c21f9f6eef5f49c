"""How a file was read, setting by setting."""

from sae_engine.importing.cells.options import DECIMAL_MARKS, SEPARATORS, ImportOptions
from sae_engine.importing.cells.sheet import Sheet
from sae_engine.importing.formats.decoding import encoding_name
from sae_engine.importing.layout.decisions import SheetLayout
from sae_engine.importing.layout.row_notes import listed_rows
from sae_engine.importing.values.number_notes import marker_name
from sae_engine.support import listing, quoted, tr


def settings_in_words(
    sheet: Sheet, layout: SheetLayout, options: ImportOptions
) -> tuple[tuple[str, str], ...]:
    """The settings that apply to this kind of file, in words."""
    separator = sheet.separator
    markers = [
        tr("{marker} is {meaning}", marker=quoted(marker_name(text)), meaning=tr(meaning))
        for text, meaning in dict(options.markers).items()
    ]
    found = {
        tr("Sheet"): sheet.name,
        tr("Header row"): listed_rows(layout.header_rows),
        tr("Separator"): separator and tr(SEPARATORS.get(separator, separator)),
        tr("Encoding"): sheet.encoding and tr(encoding_name(sheet.encoding)),
        tr("Decimal mark"): tr(DECIMAL_MARKS[layout.decimal]),
        tr("Rows left out"): listed_rows(remark.row for remark in layout.left_out),
        tr("Rows kept by choice"): options.keep and listed_rows(row - 1 for row in options.keep),
        tr("Markers"): "; ".join(markers),
        tr("Filled down"): listing(options.fill_down),
        tr("Types"): "; ".join(f"{name}: {tr(kind)}" for name, kind in options.types),
        tr("Spellings"): "; ".join(f"{name}: {tr(how)}" for name, how in options.spellings),
        tr("Layout"): (layout.grid and tr("a grid of counts"))
        or (options.record_layouts and tr("fixed width")),
    }
    return tuple((setting, str(value)) for setting, value in found.items() if value)
