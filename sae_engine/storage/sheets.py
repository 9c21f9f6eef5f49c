"""Arrays of one length as the columns of a CSV file, and back without loss."""

import csv
import io
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sae_engine.storage.faults import DamageError
from sae_engine.support import Watch, tr

CELL_TYPES: dict[str, tuple[type, Callable[[str], object]]] = {
    "number": (np.float64, lambda cell: float(cell or "nan")),
    "integer": (np.int64, int),
    "flag": (np.bool_, {"0": False, "1": True}.__getitem__),
    "text": (object, str),
}
"""The dtype and the parser for each type that a heading can end in."""

CELLS_AT_ONCE = 20_000
LONGEST_CELL = 2**31 - 1


def cell_type(array: NDArray[Any]) -> str:
    """The entry of `CELL_TYPES` that an array is written as."""
    return {"f": "number", "i": "integer", "u": "integer", "b": "flag"}.get(
        array.dtype.kind, "text"
    )


def write_sheet(columns: Sequence[tuple[str, NDArray[Any]]], watch: Watch) -> bytes:
    """CSV for (name, values) pairs, each headed `name:type`."""
    stream = io.StringIO(newline="")
    writer = csv.writer(stream)
    writer.writerow(f"{name}:{cell_type(values)}" for name, values in columns)
    length, rows = len(columns[0][1]), max(1, CELLS_AT_ONCE // len(columns))
    for start in range(0, length, rows):
        watch(start / length, tr("Saving the results"))
        parts = [_cells(values[start : start + rows]) for _, values in columns]
        for row in zip(*parts, strict=True):  # `writerows` would keep other threads waiting.
            writer.writerow(row)
    return stream.getvalue().encode("utf-8", "surrogatepass")


def _cells(values: NDArray[Any]) -> list[object]:
    kind = cell_type(values)
    cells = (values.astype(int) if kind == "flag" else values).astype(object)
    if kind == "number":
        cells[np.isnan(values)] = ""
    elif kind == "text" and not all(isinstance(cell, str) for cell in cells):
        raise TypeError("An array of objects must hold nothing but text.")
    return cells.tolist()


def read_sheet(name: str, content: bytes, watch: Watch) -> list[NDArray[Any]]:
    """The columns that `write_sheet` was given."""
    csv.field_size_limit(LONGEST_CELL)
    source = io.BytesIO(content)
    reader = csv.reader(io.TextIOWrapper(source, "utf-8", "surrogatepass", ""), strict=True)
    try:
        types = [CELL_TYPES[heading.rpartition(":")[2]] for heading in next(reader)]
        parts: list[list[NDArray[Any]]] = [[np.empty(0, dtype)] for dtype, _ in types]
        while rows := list(islice(reader, max(1, CELLS_AT_ONCE // len(types)))):
            watch(source.tell() / len(content), tr("Reading the results"))
            columns = zip(*rows, strict=True)
            for part, (dtype, parse), cells in zip(parts, types, columns, strict=True):
                part.append(np.fromiter(map(parse, cells), dtype, len(rows)))
    except (csv.Error, ValueError, KeyError, ArithmeticError, StopIteration) as error:
        raise DamageError(tr("{name} has a row that cannot be read", name=name)) from error
    return [np.concatenate(part) for part in parts]
