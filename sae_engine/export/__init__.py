"""A report drawn: as a workbook, a field sheet or text, in the colours that the window shares."""

from sae_engine.export.copies import Copy, export_report
from sae_engine.export.field_sheet import hidden_part, is_field_sheet, written_in
from sae_engine.export.mapping.layout import NAME_SCALE, map_layout
from sae_engine.export.mapping.legend import (
    BORDER,
    HATCH_INKS,
    OUTLINE,
    Fill,
    area_words,
    map_key,
    map_note,
)
from sae_engine.export.mapping.names import Frame, Name, placed_names
from sae_engine.export.number_formats import (
    NumberFormat,
    column_format,
    exact_text,
    guide_label,
    holds_text,
    longest_texts,
    number_format,
    number_text,
)
from sae_engine.export.palette import (
    COUNT_RAMP,
    ERROR_RAMP,
    NETWORK_OUTLINE,
    NO_VALUE_FILL,
    blend,
    channels,
    ink_on,
    series_colour,
    series_symbol,
    shades,
    tone_colours,
)
from sae_engine.export.scales import (
    SHADES,
    GridPicture,
    HeatScale,
    drawn_as_bars,
    grid_picture,
    heat_scale,
    lies_sideways,
    plottable,
    plotted_values,
    round_step,
    step_decimals,
    unplottable,
)
from sae_engine.export.workbook import write_workbook
