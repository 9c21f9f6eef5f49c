"""Matching a sample's rows to the frame's, and saying clearly what does not match."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.study import Study
from sae_engine.designs.registry import on_grid
from sae_engine.frames.field.returns import Source
from sae_engine.frames.row_words import sheet_place, sheet_rows
from sae_engine.frames.rows import require
from sae_engine.frames.suggestions import with_suggestions
from sae_engine.importing import Table
from sae_engine.importing.cells.column import CellColumn
from sae_engine.importing.values.labels import read_labels
from sae_engine.support import Flags, InputError, Ints, listing, name_key, sentences, tidy, tr
from sae_engine.support.vocabulary import terms

_YES = terms("yes", "marked") | {"1", "1.0", "x", "✓"}
_NO = terms("no", "unmarked") | {"", "0", "0.0"}


def as_in(frame: Table, table: Table, column: str, setting: str) -> NDArray[np.object_]:
    """A table's cells, each as the frame shows the same code or spelling.

    Two files that both have value labels may number them differently, so those go by the labels.
    """
    cells = table.text(column, setting)
    if frame is table or not frame.has(column):
        return cells
    here, there = table.find(column), frame.find(column)
    own, other = table.stored_as(here), frame.stored_as(there)
    if not (own or other) or (table.value_labels(here) and frame.value_labels(there)):
        return cells

    def stored(cell: str, behind: dict[str, str]) -> str:
        text = behind.get(cell) or behind.get(tidy(cell)) or tidy(cell)
        return (id_key(text).lstrip("0") or "0") if id_key(text).isdecimal() else text

    shown = {stored(cell, other): cell for cell in set(frame.text(there)) if cell}
    found = {cell: shown.get(stored(cell, own), cell) for cell in set(cells)}
    return np.array([found[cell] for cell in cells], object)


def _ids(
    table: Table, columns: Sequence[str], among: Ints | slice, frame: Table | None = None
) -> list[str]:
    """Some rows' ids as typed; the parts of an id in several columns are joined by commas."""
    parts = [as_in(table if frame is None else frame, table, c, "id")[among] for c in columns]
    return list(map(", ".join, zip(*parts, strict=True)))


def id_key(text: str) -> str:
    """A program that took the ids for numbers writes 101 as 101.0."""
    key = name_key(text)
    whole, _, decimals = key.partition(".")
    return whole if whole.isdecimal() and set(decimals) == {"0"} else key


def unique_ids(
    table: Table, columns: Sequence[str], among: Ints, setting: str, may_repeat: bool = False
) -> dict[str, int]:
    """Each id among some rows, with its position; a blank or repeated id is an error."""
    shown = _ids(table, columns, among)
    keys = list(map(id_key, shown))
    found = dict(zip(keys, among.tolist(), strict=True))
    if blank := [
        place for key, place in zip(keys, among.tolist(), strict=True) if not key.strip(", ")
    ]:
        message = tr(
            "“{column}” is blank in {place}. Give every unit its id.",
            column=columns[0],
            place=sheet_place(table, blank),
        )
        raise InputError("missing-ids", message, setting)
    if len(found) < len(keys) and not may_repeat:
        repeated = [key for key, count in Counter(keys).items() if count > 1]
        listed = []
        for key in repeated[:10]:
            places = [place for place, other in enumerate(keys) if other == key]
            listed.append(f"“{shown[places[0]]}” ({sheet_rows(table, among[places])})")
        headers = listing([f"“{column}”" for column in columns])
        message = tr(
            "In {table}, {columns} repeats {ids}. Give each unit one row and an id of its own.",
            table=table.name,
            columns=headers,
            ids=listing(listed + repeated[10:]),
        )
        raise InputError("duplicate-ids", message, setting)
    return found


def join(
    study: Study, frame: Table, used: Ints, sample: Table, instead: dict[str, str]
) -> list[Source]:
    """Where each of the frame's rows in use stands in the sample.

    Where the frame marks the selected units, it need not name the others, and a unit may be
    reported twice: each repeat is then one more source. `instead` gives the ids of substitutes.
    """
    columns = study.columns
    keys = [columns.id]
    if on_grid(study) and sample.has(columns.row):
        keys = [columns.row, columns.column]
    require(
        keys[0],
        "id",
        tr("Choose the column that holds the id by which the sample's rows are found in the list."),
    )
    drawn = frame.has(columns.selected)
    named = used[frame.text(keys[0], "id")[used] != ""] if drawn else used
    in_use = unique_ids(frame, keys, named, "id")
    everything = np.arange(len(sample))
    unique_ids(sample, keys, everything, "sample", may_repeat=drawn)
    typed = [instead.get(id_key(text), text) for text in _ids(sample, keys, everything, frame)]
    positions = np.array([in_use.get(id_key(text), -1) for text in typed], dtype=np.intp)
    if (positions < 0).any():
        everyone = list(filter(None, _ids(frame, keys, slice(None))))
        known = set(map(id_key, everyone))
        if unknown := [row for row, text in enumerate(typed) if id_key(text) not in known]:
            every_named = len(named) == len(used)
            listed = with_suggestions([typed[row] for row in unknown], everyone * every_named)
            where = sheet_place(sample, unknown)
            message = (
                tr(
                    "The list has no unit {names}: see {place}. Correct the id there, or add the "
                    "unit to the list.",
                    names=listed,
                    place=where,
                )
                if every_named
                else tr(
                    "The draw selected no unit {names}: see {place}. Correct the id there. If it "
                    "was visited in another's place, open the whole list too.",
                    names=listed,
                    place=where,
                )
            )
            raise InputError("unknown-ids" if every_named else "unselected-ids", message, "sample")
    if sample.has(columns.domain):
        _compare_domains(columns.domain, frame, sample, positions)
    sources: list[Source] = []
    waiting = everything[positions >= 0]
    while len(waiting) or not sources:
        units, first = np.unique(np.searchsorted(used, positions[waiting]), return_index=True)
        rows = np.full(len(used), -1)
        rows[units] = waiting[first]
        sources.append(Source(sample, rows))
        waiting = np.delete(waiting, first)
    return sources


def domain_codes(sample: Table, column: str, frame: Table, code: dict[str, int]) -> Ints:
    """Each sample row's entry in `code`, by its domain's `name_key`; −1 where that is blank."""
    labels, names = sample.labels(column, "domain"), frame.labels(column).names
    if (cells := as_in(frame, sample, column, "domain")) is not sample.text(column):
        labels = read_labels(column, CellColumn.of(cells.tolist()))
    if unknown := [place for place, name in enumerate(labels.names) if name_key(name) not in code]:
        listed = with_suggestions([labels.names[place] for place in unknown], names)
        where = sheet_place(sample, np.flatnonzero(np.isin(labels.codes, unknown)))
        raise InputError(
            "unknown-domains",
            tr(
                "The list has no area {names}: see {place}. Spell it there as the list does.",
                names=listed,
                place=where,
            ),
            "sample",
        )
    return np.array([*(code[name_key(name)] for name in labels.names), -1])[labels.codes]


def marks(table: Table, column: str) -> Flags:
    """A column of yes and no, in the ways that people write them."""
    labels = table.labels(column, "selected")
    words = [name_key(name) for name in labels.names]
    if odd := [
        f"“{name}”"
        for name, word in zip(labels.names, words, strict=True)
        if word not in _YES | _NO
    ]:
        message = tr(
            "“{column}” in {table} holds {values}.",
            column=column,
            table=table.name,
            values=listing(odd, 5),
        )
        cure = tr("Mark selected units with 1 or yes, and the others with 0, no or nothing.")
        raise InputError("bad-marks", sentences(message, cure), "selected")
    return np.array([*(word in _YES for word in words), False])[labels.codes]


def _compare_domains(column: str, frame: Table, sample: Table, positions: Ints) -> None:
    labels = frame.labels(column)
    code = {name_key(name): place for place, name in enumerate(labels.names)}
    stated = domain_codes(sample, column, frame, code)
    differ = np.flatnonzero((stated >= 0) & (positions >= 0) & (stated != labels.codes[positions]))
    if len(differ):
        raise InputError(
            "domains-differ",
            tr(
                "In {place}, “{column}” is not the one that the list gives for that id. Correct "
                "the id or the area.",
                place=sheet_place(sample, differ),
                column=column,
            ),
            "sample",
        )
