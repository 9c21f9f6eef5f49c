"""The files beside the JSON: a folder for each imported table, a CSV for each set of arrays, and
one file for each set of shapes, however many maps use it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_origin

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.report import Chart, Column, Listing
from sae_engine.importing import Table, table_from_files, table_to_files
from sae_engine.storage.faults import DamageError, UnknownNameError
from sae_engine.storage.sheets import cell_type, read_sheet, write_sheet
from sae_engine.storage.values import Trail, decode
from sae_engine.support import Flags, Floats, InputError, Ints, Watch, part_of, tr

DATA, RESULTS, SHAPES = "data/", "results/", "shapes/"
TYPED_ARRAYS: dict[Any, tuple[str, type]] = {
    Floats: ("number", np.float64),
    Ints: ("integer", np.int64),
    Flags: ("flag", np.bool_),
}


@dataclass(frozen=True)
class ArrayReference:
    """Where an array's values are."""

    file: str
    column: int
    shape: tuple[int, ...] = ()
    """For more than one dimension; the column then runs through the array row by row."""


class Members:
    """The tables, arrays and shapes of one study file."""

    def __init__(self) -> None:
        self._tables: dict[str, Table] = {}
        self._sheets: dict[str, list[tuple[str, NDArray[Any]]]] = defaultdict(list)
        self._sheet_of: dict[tuple[object, int], str] = {}
        self._shapes: dict[str, bytes] = {}

    def keeps(self, hint: Any) -> bool:
        """Whether values of this type are kept here."""
        return hint in (Table, bytes) or get_origin(hint) is np.ndarray

    def put(self, value: Any, hint: Any, field: str, trail: Trail) -> Any:
        """Take a value. Arrays of one length in one listing or chart share a CSV."""
        if hint is Table:
            folder = DATA + (field or f"table-{len(self._tables)}")
            self._tables[folder] = value
            return folder
        if hint is bytes:
            same = (name for name, packed in self._shapes.items() if packed == value)
            file = next(same, f"{SHAPES}{len(self._shapes) + 1}.bin")
            self._shapes[file] = value
            return file
        array = np.asarray(value, TYPED_ARRAYS[hint][1] if hint in TYPED_ARRAYS else None)
        owner = next((part for part in trail if isinstance(part, Listing | Chart)), None)
        fresh = f"{RESULTS}{len(self._sheets) + 1}.csv"
        file = self._sheet_of.setdefault((owner, array.size), fresh)
        if isinstance(column := trail[-1], Column):
            field = column.key if field == "values" else f"{column.key} {field}"
        self._sheets[file].append((field, array.ravel()))
        reference = {"file": file, "column": len(self._sheets[file]) - 1}
        return reference if array.ndim == 1 else {**reference, "shape": list(array.shape)}

    def get(self, reference: Any, hint: Any, place: str) -> Any:
        """The value that a reference stands for."""
        if hint is Table:
            if (table := self._tables.get(decode(reference, str, self, place))) is None:
                raise DamageError(tr("the data of {place} are missing", place=place))
            return table
        if hint is bytes:
            if (packed := self._shapes.get(decode(reference, str, self, place))) is None:
                raise DamageError(tr("the data of {place} are missing", place=place))
            return packed
        where: ArrayReference = decode(reference, ArrayReference, self, place)
        columns = self._sheets.get(where.file, [])
        if not 0 <= where.column < len(columns):
            raise DamageError(tr("the values of {place} are missing", place=place))
        array = columns[where.column][1]
        shape = where.shape or array.shape
        if (
            len(shape) > 2
            or min(shape) < 0
            or max(shape) >= 2**31
            or math.prod(shape) != len(array)
        ):
            raise DamageError(tr("{place} has the wrong number of values", place=place))
        if hint in TYPED_ARRAYS and cell_type(array) != TYPED_ARRAYS[hint][0]:
            raise DamageError(tr("{place} holds the wrong kind of value", place=place))
        return array.reshape(shape)

    def to_files(self, watch: Watch) -> dict[str, bytes]:
        """Everything that was put here, by its name in the zip."""
        cells = [len(table) * len(table.columns) for table in self._tables.values()]
        cells += [len(columns) * len(columns[0][1]) for columns in self._sheets.values()]
        stages, files = _stages(watch, cells), dict(self._shapes)
        for folder, table in self._tables.items():
            for name, content in table_to_files(table, next(stages)).items():
                files[f"{folder}/{name}"] = content
        for name, columns in self._sheets.items():
            files[name] = write_sheet(columns, next(stages))
        return files

    @classmethod
    def from_files(cls, files: Mapping[str, bytes], watch: Watch) -> "Members":
        """Read the tables and arrays among the files of a zip."""
        folders: dict[str, dict[str, bytes]] = defaultdict(dict)
        for name, content in files.items():
            if name.startswith(DATA) and name.count("/") > 1:
                _, folder, rest = name.split("/", 2)
                folders[DATA + folder][rest] = content
        sheets = [name for name in files if name.startswith(RESULTS) and name.endswith(".csv")]
        sizes = [sum(map(len, folder.values())) for folder in folders.values()]
        stages, members = _stages(watch, sizes + [len(files[name]) for name in sheets]), cls()
        members._shapes = {name: files[name] for name in files if name.startswith(SHAPES)}
        for name, contents in folders.items():
            try:
                members._tables[name] = table_from_files(contents, next(stages))
            except (InputError, RecursionError) as error:
                newer = isinstance(error, InputError) and error.problem.name == "newer-version"
                fault = UnknownNameError if newer else DamageError
                raise fault(tr("the table in {name} cannot be read", name=name)) from error
        for name in sheets:
            arrays = read_sheet(name, files[name], next(stages))
            members._sheets[name] = [("", array) for array in arrays]
        return members


def _stages(watch: Watch, weights: Sequence[int]) -> Iterator[Watch]:
    """A watch for each of several stages, whose shares follow the weights."""
    total, done = max(1, sum(weights)), 0
    for weight in weights:
        yield part_of(watch, done / total, (done + weight) / total)
        done += weight
