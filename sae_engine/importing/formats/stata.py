"""Stata data files."""

import io
import warnings

import numpy as np
import pandas as pd

from sae_engine.importing.cells.limits import check_size
from sae_engine.importing.cells.sheet import Sheet, column_of
from sae_engine.support.progress import Watch
from sae_engine.support.wording import listing


def read_stata(data: bytes, watch: Watch) -> Sheet:
    """The variables as columns under their names; a labelled value is shown as its label."""
    with (
        warnings.catch_warnings(action="ignore"),
        pd.read_stata(io.BytesIO(data), iterator=True, convert_categoricals=False) as reader,
    ):
        frame = reader.read()  # type: ignore[attr-defined]
        label_sets = reader.value_labels()
        set_names = vars(reader)["_lbllist"]  # pandas has no public way to these
    check_size(*frame.shape)
    columns, labelled = [], []
    for index, (name, series) in enumerate(frame.items()):
        watch(index / frame.shape[1], "Reading variables")
        if series.dtype == np.float32:
            # By way of its shortest text, so that 0.1 does not become 0.10000000149.
            cells = series.to_numpy().astype(str).astype(float).tolist()
        else:
            cells = series.astype(object).where(series.notna(), None).tolist()
        if labels := label_sets.get(set_names[index]):
            shared = pd.Series(labels).duplicated(keep=False)
            names = {k: f"{text} ({k})" if shared[k] else text for k, text in labels.items()}
            cells = [names.get(cell) or cell for cell in cells]
            labelled.append(f"“{name}”")
        columns.append(column_of([str(name), *cells]))
    notes = (f"Value labels stand for the codes in {listing(labelled)}.",) if labelled else ()
    return Sheet(tuple(columns), notes=notes, plain=True)
