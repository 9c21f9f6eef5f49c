"""Tables with one row for each domain and season."""

import re
from dataclasses import replace

import numpy as np

from sae_engine.core.population import DomainFacts, Partition
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.frames.area_tables.joined import is_joined, unjoined
from sae_engine.frames.domain_table import DomainTable
from sae_engine.importing import Table
from sae_engine.support import Floats, InputError, Ints, later, named, natural_key, shortened, tr
from sae_engine.support.vocabulary import ranks, words_of

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_MOST_SEASONS = 120


def in_order(seasons: Partition) -> Partition:
    """By the year in their names, then by any month or crop season, and then in natural order."""

    def key(name: str) -> tuple[object, ...]:
        parts = ranks("part_of_year")
        part = next((parts[word] for word in words_of(name) if word in parts), -1)
        return _year(name), part if _year(name) or name.isalpha() else -1, natural_key(name)

    names = tuple(sorted(seasons.names, key=key))
    return Partition(names, np.array([*map(names.index, seasons.names)])[seasons.codes])


def _year(name: str) -> int:
    return int(found[0]) if (found := _YEAR.search(name)) else 0


def _steps(names: tuple[str, ...]) -> Ints:
    """Evenly spaced; but if each has a year of its own, a year that is left out is a gap."""
    years = np.array([*map(_year, names)])
    if len(years) > 1 and years.all() and np.diff(years).all():
        return np.asarray((years - years[0]) // np.gcd.reduce(np.diff(years)))
    return np.arange(len(names))


class SeasonTable(DomainTable):
    """Its numbers are seasons × domains. A missing row takes its facts from the nearest season."""

    def __init__(self, study: Study, target: Target, table: Table) -> None:
        columns, times = study.columns, target.times
        own_extent = times and not is_joined(table, times.column)
        plain = replace(target, times=None) if own_extent else target
        super().__init__(study, plain, table, needs_sizes=False, kinds=True)
        assert self.known.kinds is not None
        rows, (x, domain, sizes) = self.rows, self.known.kinds
        fault = later("“{column}” is not a count of 1 or more in {place}.")
        rows.refuse(sizes < 1, columns.size, "size", fault)
        seasons = self._seasons(columns.season)
        self.names, self.steps = seasons.names, _steps(seasons.names)
        self._refuse_repeats(seasons, domain)
        at = np.full((len(seasons), len(self.known.names)), -1)
        at[seasons.codes, domain] = np.arange(len(rows))
        self.listed = listed = at >= 0
        apart = abs(self.steps[:, None] - self.steps)
        self.source = np.array([np.where(listed.T, own, np.inf).argmin(axis=1) for own in apart])
        self._order = np.take_along_axis(at, self.source, axis=0)
        self.x, self._sizes, self._extents = x[:, self._order], sizes[self._order], None
        if times and own_extent:
            rows.complete([(times.column, "times")], [], False)
            self.variances(times.column, "times")
            self._extents = times.factor * rows.numbers(times.column, "times")[self._order]
        self._note_gaps()

    def numbers(self, column: str, setting: str) -> Floats:
        return np.where(self.listed, super().numbers(column, setting), np.nan)

    def known_in(self, season: int) -> DomainFacts:
        """What is known of the domains in one season."""
        extents = self.known.extents if self._extents is None else self._extents[season]
        sizes, x = self._sizes[season], self.x[:, season]
        return replace(self.known, sizes=sizes, x_means=x, kinds=None, extents=extents)

    def _choose(self, study: Study) -> None:
        """A domain that comes only from a table of areas has no season of its own."""
        super()._choose(study)
        table, column = self.rows.table, study.columns.season
        blank = table.labels(column, "season").codes < 0
        blank[len(unjoined(table)) :] = False
        self.rows.require_filled([(column, "season", blank)], study.leave_out_incomplete)

    def _seasons(self, column: str) -> Partition:
        labels = self.rows.table.labels(column, "season")
        codes = labels.codes[self.rows.used]
        found = Partition.of_codes(labels.names, np.where(codes < 0, codes.max(), codes))
        if len(found) > _MOST_SEASONS:
            message = tr(
                "“{column}” has {count:,} different values, and at most {most} seasons can be "
                "used. Choose the column of the seasons, or keep only the latest.",
                column=shortened(column, 60),
                count=len(found),
                most=_MOST_SEASONS,
            )
            raise InputError("too-many-seasons", message, "season")
        self.rows.notes += labels.notes
        return in_order(found)

    def _refuse_repeats(self, seasons: Partition, domain: Ints) -> None:
        cells = domain * len(seasons) + seasons.codes
        if (twice := np.flatnonzero(np.bincount(cells)[cells] > 1)).size:
            message = tr(
                "{domain} has more than one row for {season}: {place}. Keep one row for each area "
                "and season, or report by the larger area that tells them apart.",
                domain=shortened(self.known.names[domain[twice[0]]], 40),
                season=shortened(seasons.names[seasons.codes[twice[0]]], 24),
                place=self.rows.place(cells == cells[twice[0]]),
            )
            raise InputError("duplicate-seasons", message, "season")

    def _note_gaps(self) -> None:
        if lacking := [self.known.names[a] for a in np.flatnonzero(~self.listed.all(axis=0))]:
            self.rows.notes.append(
                tr(
                    "Some seasons have no row for {domains}. Such a row counts as a blank "
                    "estimate, with the auxiliaries and size of the nearest season.",
                    domains=named(lacking, "area"),
                )
            )
        if np.ptp(self._sizes, axis=0).any():
            self.rows.notes.append(
                tr(
                    "The sizes differ between seasons. A change is that of the mean, so the total "
                    "that is shown for the season before is at the later season's size."
                )
            )
