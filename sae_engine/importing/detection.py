"""Working out the layout of a sheet."""

import numpy as np

from sae_engine.importing.layout import Layout
from sae_engine.importing.names import tidy
from sae_engine.importing.options import ImportOptions
from sae_engine.importing.sheet import Sheet
from sae_engine.progress import Watch


def detect_layout(sheet: Sheet, options: ImportOptions, watch: Watch) -> Layout:
    """Take the first filled row as the header."""
    rows = np.arange(sheet.height) if sheet.plain else np.flatnonzero(sheet.filled_counts)
    names = tuple(map(tidy, sheet.shown(rows[:1])[0]))
    return Layout(names, tuple(range(len(names))), rows[1:], (int(rows[0]),))
