"""The rows of a table that a study uses, with a note for every row that it leaves out."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.population import DomainFacts, Partition
from sae_engine.core.study import CROSSED, Study
from sae_engine.core.target import Target
from sae_engine.frames.adjacency import with_neighbours
from sae_engine.frames.area_tables.joined import JoinedTable, is_joined, matches_of, traced
from sae_engine.frames.levels import crossed, namesakes, within_levels
from sae_engine.frames.row_words import left_out_note, sheet_place, sheet_rows
from sae_engine.frames.suggestions import with_suggestions
from sae_engine.frames.variables import indicators
from sae_engine.importing import Table
from sae_engine.support import (
    Flags,
    Floats,
    InputError,
    Ints,
    either,
    finite,
    later,
    listing,
    name_key,
    named,
    natural_key,
    sentences,
    tr,
    tr_count,
)

_LARGEST = 1e50


class Rows:
    """A table, less the rows left out so far."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.used = np.ones(len(table), bool)
        self.notes = list(table.notes)
        self.incomplete = 0
        self.new_units = False
        """Whether a unit may lack an auxiliary."""
        self._filtered = np.zeros(len(table), bool)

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

    def facts(
        self, study: Study, target: Target, domains: Partition, sizes: Floats, x: dict[str, Floats]
    ) -> DomainFacts:
        """What is known of the domains, from rows that each stand for `sizes` units."""
        levels = {}
        for column in study.domains.larger:
            by_row = self.partition(column, "levels")
            levels[self.table.find(column)] = Partition(by_row.names, domains.holder(by_row.codes))
        names, factors = (*x,), [*map(self.table.find, study.columns.factors)]
        marks = (next(c for c in factors if n.startswith(f"{c}: ")) for n in names[len(target.x) :])
        given = filter(self.table.has, (*target.x, *[target.y] * bool(study.columns.variance)))
        odd = [self.table.reading(name).doubted[self.used] for name in given]
        values = np.array([*x.values()]).reshape(-1, len(self))
        columns = (*names[: len(target.x)], *marks)
        of_areas = tuple(name for name in columns if is_joined(self.table, name))
        extents = None
        if times := target.times:
            extents = times.factor * domains.sum(
                self.by_area(study, times.column, "times", domains)
            )
        known = DomainFacts(
            domains.names,
            domains.sum(sizes),
            domains.mean(values),
            names,
            *_regions_and_groups(self, study, domains),
            only_categories=not target.x or columns[0] in of_areas,
            levels=levels,
            namesakes=namesakes(study, self.table, self.positions, domains),
            x_columns=columns,
            kinds=(values, domains.codes, sizes),
            doubted=domains.codes[np.any(odd, axis=0)] if odd else None,
            incomplete=self.incomplete,
            of_areas=of_areas,
            extents=extents,
            guessed=self._guessed(target, domains),
        )
        events = [name for name, _ in study.domains.events]
        self.note_unknown(
            events,
            domains.names,
            later(
                "There is no domain {names}, so what was said to have happened there is not used."
            ),
        )
        known = with_neighbours(known, study.adjacency, study.domains.renamed)
        self.notes += filter(None, [known.unplaced, *self._look_alike_notes(study, domains)])
        return known

    def by_area(self, study: Study, column: str, setting: str, domains: Partition) -> Floats:
        """An amount that belongs to a whole area, shared among its rows so as to count once."""
        self.complete([(column, setting)], [], False)
        values = self.numbers(column, setting)
        self.refuse(values < 0, column, setting, later("“{column}” is negative in {place}."))
        if isinstance(self.table, JoinedTable) and is_joined(self.table, column):
            areas = self.table.origins(column)
        else:
            areas = np.zeros(len(self.table), np.intp)
            for name in filter(None, (study.columns.domain, *study.domains.larger)):
                crossing = areas * (len(areas) + 1) + self.table.labels(name).codes
                areas = np.unique(crossing, return_inverse=True)[1]
        if np.isin(areas[self._filtered], areas[self.used]).any():
            message = tr(
                "“{column}” is for whole areas, but only some of their rows are kept. Keep them "
                "all and report by group, or do without that column.",
                column=column,
            )
            raise InputError("part-of-area", message, setting)
        _, first, own = np.unique(areas[self.used], return_index=True, return_inverse=True)
        for alike, fault in (
            (values, later("“{column}” must have one value for each area, but varies in {place}.")),
            (domains.codes, later("“{column}” would count for several domains in {place}.")),
        ):
            self.refuse(alike != alike[first][own], column, setting, fault)
        return values / np.bincount(own)[own]

    def auxiliaries(self, study: Study, target: Target) -> dict[str, Floats]:
        """The auxiliaries by name: the numbers, and then the marks of each category."""
        found = {self.table.find(name, "x"): self.known_of_all(study, name) for name in target.x}
        for name in study.columns.factors:
            found |= indicators(self.partition(name, "x"), self.table.find(name))
        return found

    def known_of_all(self, study: Study, column: str) -> Floats:
        """An auxiliary. A new unit takes the mean of its domain, or else of the list."""
        x = self.numbers(column, "x")
        if not (self.new_units and (new := np.isnan(x)).any()):
            return x
        self.refuse(
            new & (new.mean() > 0.5), column, "x", later("“{column}” has no value in {place}.")
        )
        domain, usual = self.domains(study).codes, np.mean(x[~new])
        for own in (domain == a for a in np.unique(domain[new])):
            x[own & new] = np.mean(x[own & ~new]) if (own & ~new).any() else usual
        self.notes.append(
            tr_count(
                "{count:,} new unit has no “{column}”, and takes the mean of its domain.",
                "{count:,} new units have no “{column}”, and each takes the mean of its domain.",
                int(new.sum()),
                column=column,
            )
        )
        return x

    def _guessed(self, target: Target, domains: Partition) -> Floats | None:
        """A new unit may be of any size that its domain has."""
        if not (self.new_units and target.x):
            return None
        x = self.numbers(target.x[0], "x")
        new, x = np.isnan(x), finite(x, 0.0)
        with np.errstate(all="ignore"):
            spread = domains.sum(1.0 * ~new) * domains.sum(x**2) / domains.sum(x) ** 2 - 1
        return finite(spread, 0.0) * domains.sum(1.0 * new) / domains.sizes**2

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

    def _look_alike_notes(self, study: Study, domains: Partition) -> list[str]:
        """A warning for domains that may be one domain spelt two ways."""
        column, kept = study.columns.domain, set(domains.names)
        alike = self.table.labels(column).look_alikes if column else []
        pairs = [
            listing([f"“{first}”", f"“{second}”"])
            for first, second in alike
            if kept >= {first, second}
        ]
        if not pairs:
            return []
        return [
            tr(
                "Some domain names look alike: {names}. They are kept apart; merge them if they "
                "are one domain.",
                names=listing(pairs),
            )
        ]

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
            self._filtered |= ~kept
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
            later("There is no domain {names}, so it was not dropped or renamed."),
        )
        dropped = set(map(name_key, study.domains.dropped))
        if codes := [
            code for code, name in enumerate(labels.names) if dropped and name_key(name) in dropped
        ]:
            names = listing([labels.names[code] for code in codes])
            self.leave_out(
                np.isin(labels.codes, codes), tr("their domain was dropped ({names})", names=names)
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
                "No row of {table} is left to use. Keep at least one domain with values.",
                table=self.table.name,
            )
            raise InputError("no-rows", message, "dropped" if len(self.table) else "file")


def _regions_and_groups(
    rows: Rows, study: Study, domains: Partition
) -> tuple[Partition, Partition]:
    """The regions, and the groups of similar domains."""
    by_row = rows.partition(study.columns.region, "region")
    holder = domains.holder(by_row.codes)
    if split := [domains.names[a] for a in np.flatnonzero(holder < 0)]:
        raise InputError(
            "domain-spans-regions",
            tr(
                "“{column}” has more than one value in {domains}. Each domain must lie in one "
                "region: correct the column, or choose another.",
                column=study.columns.region,
                domains=named(split, "domain"),
            ),
            "region",
        )
    if not study.domains.groups:
        return Partition(by_row.names, holder), Partition(domains.names, np.arange(len(domains)))
    rows.note_unknown(
        [name for name, _ in study.domains.groups],
        domains.names,
        later("There is no domain {names}, so it was not grouped."),
    )
    group = {name_key(domain): name for domain, name in study.domains.groups if name.strip()}
    keys = [
        f"group {group[key]}" if key in group else f"alone {key}"
        for key in map(name_key, domains.names)
    ]
    names, codes = np.unique(keys, return_inverse=True)
    return Partition(by_row.names, holder), Partition(tuple(names.tolist()), codes)


def require(column: str, setting: str, request: str) -> None:
    """Stop if a needed column has not been chosen."""
    if not column:
        raise InputError("no-column", request, setting)
