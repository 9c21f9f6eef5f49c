"""Stata data files."""

import io
import warnings

import pandas as pd

from sae_engine.importing.cells.limits import check_size, cut_short
from sae_engine.importing.cells.sheet import Sheet
from sae_engine.importing.formats.labelled import labelled_sheet
from sae_engine.support import Watch


def read_stata(data: bytes, watch: Watch) -> Sheet:
    """The variables as columns under their names; a labelled value is shown as its label."""
    if data.startswith(b"<stata_dta>") and b"</stata_dta>" not in data[-4096:]:
        raise cut_short()
    with (
        warnings.catch_warnings(action="ignore"),
        pd.read_stata(io.BytesIO(data), iterator=True, convert_categoricals=False) as reader,
    ):
        meanings = reader.variable_labels()
        check_size(vars(reader)["_nobs"], len(meanings))
        frame = reader.read()  # type: ignore[attr-defined]
        label_sets = reader.value_labels()
        set_names = vars(reader)["_lbllist"]  # pandas has no public way to these
    labels = {name: label_sets.get(own, {}) for name, own in zip(frame, set_names, strict=True)}
    return labelled_sheet(frame, labels, meanings, watch)
