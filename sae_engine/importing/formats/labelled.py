"""The files of SPSS and SAS, and the value labels that they share with Stata's."""

import io
from collections import Counter
from collections.abc import Mapping
from typing import Any

import pandas as pd

from sae_engine.importing.cells.limits import check_size, cut_short
from sae_engine.importing.cells.notes import Listed, Note
from sae_engine.importing.cells.sheet import Sheet, column_of
from sae_engine.importing.values.value_labels import codes_behind
from sae_engine.support import Watch, later, tr

_CARD = 80


def read_labelled(data: bytes, kind: str, watch: Watch, catalogue: bytes = b"") -> Sheet:
    """`kind` names a reader of pyreadstat: `sav`, `sas7bdat` or `xport`.

    SAS keeps its value labels apart, in a `catalogue` of formats.
    """
    import pyreadstat

    read = getattr(pyreadstat, f"read_{kind}")
    about = read(io.BytesIO(data), metadataonly=True)[1]
    check_size(about.number_rows or 0, about.number_columns)
    if kind == "xport":
        _check_transport(data, sum(about.variable_storage_width.values()), about.number_columns)
    frame, about = read(io.BytesIO(data))
    labels = about.variable_value_labels
    if catalogue:
        formats = pyreadstat.read_sas7bcat(io.BytesIO(catalogue))[1].value_labels
        labels = {name: formats.get(own, {}) for name, own in about.variable_to_label.items()}
    return labelled_sheet(frame, labels, about.column_names_to_labels, watch)


def _check_transport(data: bytes, width: int, columns: int) -> None:
    """A transport file need not count its rows. It is whole cards, with only spaces to spare."""
    if len(data) % _CARD:  # A transfer may have added a line end.
        data = data.removesuffix(b"\x1a").removesuffix(b"\n").removesuffix(b"\r")
    start = data.index(b"HEADER RECORD*******OBS") + _CARD
    rows, spare = divmod(len(data) - start, width)
    check_size(rows, columns)
    stated = data[start - 32 : start - 17].strip()  # Version 8 may give the count.
    missing = stated.isdigit() and int(stated) > rows
    if len(data) % _CARD or missing or spare >= _CARD or data[len(data) - spare :].strip(b" \0"):
        raise cut_short()


def labelled_sheet(
    frame: pd.DataFrame,
    value_labels: Mapping[Any, Mapping[Any, str]],
    meanings: Mapping[Any, str | None],
    watch: Watch,
) -> Sheet:
    """The variables as columns under their names; a labelled value is shown as its label."""
    check_size(*frame.shape)
    columns, labelled, coded = [], [], []
    doing = tr("Reading variables")
    for index, (name, series) in enumerate(frame.items()):
        watch(index / frame.shape[1], doing)
        if series.dtype == "float32":
            # By way of its shortest text, so that 0.1 does not become 0.10000000149.
            cells = series.to_numpy().astype(str).astype(float).tolist()
        else:
            cells = series.astype(object).where(series.notna(), None).tolist()
        if labels := value_labels.get(name):
            uses = Counter(labels.values())
            names = {
                k: f"{text} ({_code(k)})" if uses[text] > 1 else text for k, text in labels.items()
            }
            present = set(cells)
            used = [(text, code) for code, text in names.items() if text and code in present]
            coded.append((index, codes_behind(used)))
            cells = [names.get(cell) or cell for cell in cells]
            labelled.append(f"“{name}”")
        columns.append(column_of([str(name), *cells]))
    notes = []
    if labelled:
        notes.append(
            Note(later("Value labels stand for the codes in {columns}."), columns=Listed(labelled))
        )
    if described := [
        Note(later("{name} is “{words}”"), name=str(name), words=words)
        for name, words in meanings.items()
        if words
    ]:
        notes.append(Note(later("By the file's labels, {labels}."), labels=Listed(described, 30)))
    return Sheet(
        tuple(columns),
        notes=tuple(notes),
        plain=True,
        value_labels=tuple(pair for pair in coded if pair[1]),
        descriptions=tuple(
            (at, text) for at, name in enumerate(frame) if (text := meanings.get(name))
        ),
    )


def _code(value: object) -> str:
    return str(value).removesuffix(".0")
