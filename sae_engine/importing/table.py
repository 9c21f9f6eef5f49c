"""A clean table: named columns, a row for each unit, and an account of how it was read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sae_engine.importing.bad_numbers import bad_numbers
from sae_engine.importing.cells.column import BLOCK, CellColumn, number_text, spread
from sae_engine.importing.cells.notes import in_words
from sae_engine.importing.cells.options import ImportOptions
from sae_engine.importing.cells.sheet import Sheet
from sae_engine.importing.formats.loading import load_sheet
from sae_engine.importing.layout.column_names import missing_column
from sae_engine.importing.layout.count_grid import looks_like_grid
from sae_engine.importing.layout.decisions import SheetLayout, body_column, origin_rows, unit_rows
from sae_engine.importing.layout.detection import detect_layout
from sae_engine.importing.layout.repeated_labels import fill_down_advice
from sae_engine.importing.settings_in_words import settings_in_words
from sae_engine.importing.source_file import SourceFile
from sae_engine.importing.values.column_types import ColumnType, column_type, spelling_type
from sae_engine.importing.values.labels import Labels, read_labels
from sae_engine.importing.values.numbers import (
    SAMPLE,
    NumberReading,
    column_mark,
    read_column,
    sample_of,
)
from sae_engine.importing.values.spellings import in_legacy_font, parted, parting_notes
from sae_engine.importing.values.value_labels import amounts_among, with_codes
from sae_engine.support import (
    Flags,
    Floats,
    InputError,
    Ints,
    Watch,
    current_locale,
    name_key,
    part_of,
    tidy,
    unwatched,
)

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Immutable. Columns are parsed when first asked for; two threads at worst parse one twice."""

    name: str
    options: ImportOptions
    sheet: Sheet
    layout: SheetLayout
    source: bytes | None = None
    """The file, if another sheet, separator or encoding could be chosen from it."""
    file: SourceFile | None = None
    """Where it was read from. A saved study does not keep this."""
    _parsed: dict[tuple[str, str], Any] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __repr__(self) -> str:
        return f"<Table {self.name!r}: {len(self)} rows of {self.columns}>"

    @property
    def columns(self) -> tuple[str, ...]:
        """The headers, each different from the others."""
        return self.layout.names

    @cached_property
    def row_numbers(self) -> Ints:
        """Each row's number as the spreadsheet shows it."""
        numbers = unit_rows(self.layout) + 1
        numbers.flags.writeable = False
        return numbers

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the layout, which rows were left out, and what is in doubt."""
        return in_words(self.sheet.notes + self.layout.notes)

    @property
    def detected(self) -> tuple[tuple[str, str], ...]:
        """Each setting and its value, in words."""
        return self._once(
            "detected",
            repr(current_locale()),
            lambda _: settings_in_words(self.sheet, self.layout, self.options),
        )

    @property
    def looks_like_grid(self) -> bool:
        """Whether it is, or would better be, read as a bare grid of counts."""
        return self.layout.grid or looks_like_grid(self.sheet, self.layout)

    def reread(self, options: ImportOptions, watch: Watch = unwatched) -> "Table":
        """The same file under other choices."""
        sheet, old = self.sheet, self.options
        cutting = ("sheet", "separator", "encoding", "record_layouts")
        same = all(getattr(options, f) == getattr(old, f) for f in cutting)
        if self.source is not None and not same:
            sheet = load_sheet(self.source, options, part_of(watch, 0, 0.8))
        layout = self.layout
        if replace(options, types=old.types, spellings=old.spellings) != old:
            layout = detect_layout(sheet, options, part_of(watch, 0.8, 1))
        return Table(self.name, options, sheet, layout, self.source, self.file)

    def find(self, name: str, setting: str = "file") -> str:
        """The header that a name stands for, whatever its case and spacing."""
        if tidy(name) in self.columns:
            return tidy(name)
        key = name_key(name)
        found = [column for column in self.columns if name_key(column) == key]
        if not found and key and len(self.layout.header_rows) > 1:
            parts = self.sheet.shown(self.layout.header_rows)
            found = [
                column
                for column, position in zip(self.columns, self.layout.positions, strict=False)
                if any(name_key(row[position]) == key for row in parts)
                and sum(key in name_key(other) for other in self.columns) == 1
            ]
        if len(found) != 1:
            raise missing_column(name, self.name, self.columns, setting)
        return found[0]

    def text(self, name: str, setting: str = "file") -> NDArray[np.object_]:
        """Each cell exactly as typed; empty for a blank."""
        return self._once("text", self.find(name, setting), self._text)

    def numbers(self, name: str, setting: str = "file", rows: Flags | None = None) -> Floats:
        """Each cell's number, NaN if blank or marked missing. Text among `rows` is an error."""
        header = self.find(name, setting)
        reading = self.reading(header)
        bad = reading.bad if rows is None else reading.bad & rows
        if bad.any():
            raise bad_numbers(
                self.name, self.sheet, self.layout, header, np.flatnonzero(bad), setting
            )
        return reading.values.copy()

    def labels(self, name: str, setting: str = "file") -> Labels:
        """The column as names, with differences of case and spacing merged."""
        header = self.find(name, setting)
        return self._once("labels", header, self._labels)

    def keeps_apart(self, header: str) -> bool:
        """Whether spellings stay apart: as the user said, or else if the font seems an old one."""
        if said := _said_of(header, self.options.spellings):
            return said == "apart"
        return self._once("font", header, lambda _: in_legacy_font(self._sample(header)))

    def spelling_notes(self, header: str) -> tuple[str, ...]:
        """Which of a column's names are kept apart, if any are."""
        numbered = self._parted(header)[1] if self.keeps_apart(header) else {}
        return in_words(parting_notes(header, numbered))

    def value_labels(self, header: str) -> dict[str, float]:
        """The code behind each label that a statistical package's file gave to this column."""
        return dict(dict(self.sheet.value_labels).get(self._position(header), ()))

    def description(self, header: str) -> str:
        """What the file says that a variable is, if it does."""
        return dict(self.sheet.descriptions).get(self._position(header), "")

    def stored_as(self, header: str) -> dict[str, str]:
        """For each cell that is shown otherwise, what the file holds: a code, or a spelling."""
        codes = {text: number_text(code) for text, code in self.value_labels(header).items()}
        return codes | {shown: typed for typed, shown in self._parted(header)[1].items()}

    def type_of(self, name: str, setting: str = "file") -> ColumnType:
        """What a column holds: as the user said, or else as it looks."""
        header = self.find(name, setting)
        found = self._once("type", header, lambda _: column_type(header, self._sample(header)))
        return self.chosen_type(header) or (found if self._amounts(header) is None else "number")

    def chosen_type(self, header: str) -> ColumnType | None:
        """The type that the user gave a column."""
        return _said_of(header, self.options.types)

    def is_numeric(self, name: str) -> bool:
        """Whether there is such a column, and it is read as numbers, as 0/1 and 1/2 codes are."""
        if not self.has(name):
            return False
        header = self.find(name)
        return (self.chosen_type(header) or self._spelling(header)) == "number"

    def is_whole(self, header: str) -> bool:
        """Whether a column of numbers looks free of fractions."""

        def whole(_: str) -> bool:
            return not any("." in cell for cell in sample_of(self.cells(header)))

        return self._once("whole", header, whole)

    def has(self, name: str) -> bool:
        """Whether there is a column of this name."""
        try:
            return bool(name and self.find(name))
        except InputError:
            return False

    def fill_down_hint(self, name: str) -> str:
        """The advice for a column whose labels may be written once for several rows, or ""."""
        header = self.find(name)
        return str(fill_down_advice(header)) if header in self.layout.written_once else ""

    def column_notes(self, name: str, setting: str = "file") -> tuple[str, ...]:
        """How the column's numbers were read."""
        return self.reading(name, setting).notes

    def reading(self, name: str, setting: str = "file") -> NumberReading:
        """The column's numbers together with its bad cells, which raise nothing here."""
        return self._once("numbers", self.find(name, setting), self._reading)

    def cells(self, header: str) -> CellColumn:
        """The unparsed cells under a header."""
        return self._parted(header)[0]

    def own_mark(self, header: str) -> str | None:
        """The decimal mark that the column itself shows, if it does."""
        if header in self.layout.marks:
            return self.layout.marks[header]
        return self._once("mark", header, lambda _: column_mark(self.cells(header)))

    def _once(self, what: str, header: str, work: Callable[[str], Result]) -> Result:
        if (what, header) not in self._parsed:
            self._parsed.setdefault((what, header), work(header))
        return self._parsed[what, header]

    def _sample(self, header: str) -> CellColumn:
        """Enough cells to tell a column's type, without cutting all of it from the sheet."""
        if (position := self._position(header)) < 0:
            return self.cells(header)
        column, rows = self.sheet.columns[position], origin_rows(self.sheet, self.layout, position)
        filled = rows if column.filled.all() else rows[column.filled[rows]]
        return column.take(spread(filled, SAMPLE))

    def _spelling(self, header: str) -> ColumnType:
        if self._amounts(header) is not None:
            return "number"
        return self._once("spelling", header, lambda _: spelling_type(self._sample(header)))

    def _position(self, header: str) -> int:
        """The sheet's column; −1 for one that was made."""
        index, positions = self.columns.index(header), self.layout.positions
        return -1 if self.layout.grid or index == len(positions) else positions[index]

    def _parted(self, header: str) -> tuple[CellColumn, dict[str, str]]:
        def part(_: str) -> tuple[CellColumn, dict[str, str]]:
            cells = body_column(self.sheet, self.layout, self.columns.index(header))
            if self._position(header) < 0 or not self.keeps_apart(header):
                return cells, {}
            return parted(cells, by_spacing=bool(_said_of(header, self.options.spellings)))

        return self._once("cells", header, part)

    def _labels(self, header: str) -> Labels:
        cells, numbered = self._parted(header)
        labels = read_labels(header, cells)
        return replace(labels, remarks=(*labels.remarks, *parting_notes(header, numbered)))

    def _amounts(self, header: str) -> dict[str, float] | None:
        """The labels that are read as their codes, if this is a labelled column of amounts."""

        def find(_: str) -> dict[str, float] | None:
            labels, wanted = self.value_labels(header), self.chosen_type(header) == "number"
            return amounts_among(labels, self.cells(header), wanted) if labels else None

        return self._once("amounts", header, find)

    def _text(self, header: str) -> NDArray[np.object_]:
        texts = np.empty(len(self), object)
        for index, cells in enumerate(self.cells(header).shown_blocks()):
            texts[index * BLOCK : (index + 1) * BLOCK] = cells
        texts[~self.cells(header).filled] = ""
        texts.flags.writeable = False
        return texts

    def _reading(self, header: str) -> NumberReading:
        mark = self.options.decimal or self.own_mark(header)
        markers = dict(self.options.markers)
        cells, notes = with_codes(header, self.cells(header), self._amounts(header) or {}, markers)
        reading = read_column(header, cells, mark or self.layout.decimal, mark is None, markers)
        reading = replace(reading, remarks=(*notes, *reading.remarks))
        if self.layout.overlong:
            reading.bad[np.isin(self.layout.rows, self.layout.overlong)] = True
        return reading


def _said_of(header: str, choices: tuple[tuple[str, str], ...]) -> Any:
    """The user's choice for a column, or None. An exact name comes first."""
    key = name_key(header)
    alike = (choice for name, choice in choices if name_key(name) == key)
    return dict(choices).get(header) or next(alike, None)
