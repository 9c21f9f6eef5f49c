"""The rows of a table that a study uses, with a note for every row that it leaves out."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.study import CROSSED, Study
from sae_engine.frames.area_tables.joined import matches_of, traced
from sae_engine.frames.levels import crossed, within_levels
from sae_engine.frames.row_words import left_out_note, sheet_place, sheet_rows
from sae_engine.frames.suggestions import with_suggestions
from sae_engine.importing import Table
from sae_engine.support import (
    Flags,
    Floats,
    InputError,
    Ints,
    either,
    later,
    listing,
    name_key,
    natural_key,
    sentences,
    tr,
)

_LARGEST = 1e50


class Rows:
    """A table, less the rows left out so far."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.used = np.ones(len(table), bool)
        self.notes = list(table.notes)
        self.incomplete = 0
        self.filtered = np.zeros(len(table), bool)
        """The rows left out for not holding one of the values to keep."""

    def __len__(self) -> int:
        return int(self.used.sum())

    @property
    def positions(self) -> Ints:
        return np.flatnonzero(self.used)

    def place(self, which: Flags | Ints, column: str = "") -> str:
        """Some of the rows in use, by the number and the file in which a column's cells stand."""
        return sheet_place(*traced(self.table, column, self.positions[which]))

    def numbers(self, column: str, setting: str) -> Floats:
        """A column of numbers, NaN where blank."""
        values = self.table.numbers(column, setting, self.used)[self.used]
        self.notes += self.table.column_notes(column, setting)
        self.refuse_huge(values, column, setting)
        return values

    def refuse_huge(self, values: Floats, column: str, setting: str) -> None:
        """Stop at a value whose powers would overflow."""
        self.refuse(
            abs(values) > _LARGEST,
            column,
            setting,
            later("“{column}” is too large to work with in {place}."),
        )

    def refuse(self, wrong: Flags, column: str, setting: str, fault: str) -> None:
        """Stop if any row is wrong. `fault` is a `later` sentence on a column and a place."""
        if wrong.any():
            message = tr(fault, column=column, place=self.place(wrong, column))
            cure = tr("Correct it there, or choose another column.")
            raise InputError("bad-values", sentences(message, cure), setting)

    def partition(self, column: str, setting: str) -> Partition:
        """A column of names, none of them blank; one group when no column is chosen."""
        if not column:
            return Partition.single(len(self))
        if len(parts := self._parts(column)) > 1:
            return crossed([self.partition(part, setting) for part in parts])
        labels = self.table.labels(column, setting)
        self.notes += labels.notes
        return Partition.of_codes(labels.names, labels.codes[self.used])

    def _parts(self, column: str) -> list[str]:
        return [column] if self.table.has(column) else column.split(CROSSED)

    def domains(self, study: Study) -> Partition:
        """The domains, under their final names."""
        levels = [self.partition(column, "levels") for column in study.domains.larger]
        return within_levels(self._renamed(study), levels)

    def area_columns(self, study: Study) -> list[tuple[str, str]]:
        """The (column, setting) of the domain and of each larger area."""
        levels = ((column, "levels") for column in study.domains.larger)
        return [(study.columns.domain, "domain"), (study.columns.region, "region"), *levels]

    def _renamed(self, study: Study) -> Partition:
        found = self.partition(study.columns.domain, "domain")
        new_names = {
            name_key(old): new.strip() for old, new in study.domains.renamed if new.strip()
        }
        if not new_names:
            return found
        final = [new_names.get(name_key(name), name) for name in found.names]
        spelling = {name_key(name): name for name in reversed(final)}
        names = tuple(sorted(spelling.values(), key=natural_key))
        code = {name_key(name): place for place, name in enumerate(names)}
        return Partition(names, np.array([code[name_key(name)] for name in final])[found.codes])

    def choose(self, study: Study) -> None:
        """Leave out the rows and the domains that the study does not keep."""
        for column, values in study.domains.keep:
            labels = self.table.labels(column, "keep")
            code = {name_key(name): place for place, name in enumerate(labels.names)}
            if unknown := [value for value in values if name_key(value) not in code]:
                listed = with_suggestions(unknown, labels.names)
                message = tr(
                    "Column “{column}” never holds {values}. Keep only values that it has.",
                    column=column,
                    values=listed,
                )
                raise InputError("unknown-value", message, "keep")
            kept = np.isin(labels.codes, [code[name_key(value)] for value in values])
            self.filtered |= ~kept
            self.leave_out(
                ~kept, tr("“{column}” is not {values}", column=column, values=either(values[:12]))
            )
        if study.columns.domain:
            self.drop_domains(study)
        for match in matches_of(self.table):
            if (lost := self.used & (match.rows < 0)).any() and not study.leave_out_incomplete:
                raise match.refusal(lost)
            self.incomplete += int(lost.sum())
            self.leave_out(lost, tr("{table} has no row for them", table=match.table.name))
        self._require_some()

    def drop_domains(self, study: Study) -> None:
        """Leave out the rows of dropped domains."""
        labels = self.table.labels(study.columns.domain, "domain")
        edited = [*study.domains.dropped, *(old for old, _ in study.domains.renamed)]
        self.note_unknown(
            edited,
            labels.names,
            later("There is no area {names}, so it was not dropped or renamed."),
        )
        dropped = set(map(name_key, study.domains.dropped))
        if codes := [
            code for code, name in enumerate(labels.names) if dropped and name_key(name) in dropped
        ]:
            names = listing([labels.names[code] for code in codes])
            self.leave_out(
                np.isin(labels.codes, codes), tr("their area was dropped ({names})", names=names)
            )

    def note_unknown(self, names: Sequence[str], domains: Sequence[str], note: str) -> None:
        """Say which of the names in a setting are not domains, in a `later` sentence."""
        keys = set(map(name_key, domains)) if names else set()
        if unknown := [name for name in names if name_key(name) not in keys]:
            self.notes.append(tr(note, names=with_suggestions(unknown, domains)))

    def complete(
        self, numbers: Sequence[tuple[str, str]], names: Sequence[tuple[str, str]], leave_out: bool
    ) -> None:
        """Stop at, or leave out, rows that are blank in a needed (column, setting)."""
        blanks = [(c, s, np.isnan(self.table.numbers(c, s, self.used))) for c, s in numbers if c]
        parts = [(part, setting) for name, setting in names if name for part in self._parts(name)]
        blanks += [(c, s, self.table.labels(c, s).codes < 0) for c, s in parts]
        self.require_filled(blanks, leave_out)

    def require_filled(self, blanks: Sequence[tuple[str, str, Flags]], leave_out: bool) -> None:
        """Stop at, or leave out, the rows of each (column, setting, blank rows)."""
        for column, setting, blank in blanks:
            lacking = blank[self.used]
            if lacking.any() and not leave_out:
                message = tr(
                    "“{column}” has no value in {place}. Fill in what is missing, or choose to "
                    "leave incomplete rows out.",
                    column=column,
                    place=self.place(lacking, column),
                )
                hint = self.table.fill_down_hint(column)
                raise InputError("missing-values", sentences(message, hint), setting)
            if lacking.any():
                self.incomplete += int(lacking.sum())
                rows = sheet_rows(*traced(self.table, "", self.positions[lacking]), 200)
                self.leave_out(
                    blank, tr("“{column}” has no value in {rows}", column=column, rows=rows)
                )
        self._require_some()

    def leave_out(self, which: Flags, reason: str) -> None:
        """Leave out some rows of the table, and say why."""
        if count := int((which & self.used).sum()):
            self.notes.append(left_out_note(self.table, count, reason))
            self.used &= ~which

    def _require_some(self) -> None:
        if not self.used.any():
            message = tr(
                "No row of {table} is left to use. Keep at least one area with values.",
                table=self.table.name,
            )
            raise InputError("no-rows", message, "dropped" if len(self.table) else "file")


def require(column: str, setting: str, request: str) -> None:
    """Stop if a needed column has not been chosen."""
    if not column:
        raise InputError("no-column", request, setting)
