"""Totals and subtotals, told by their words, by the labels they lack and by their arithmetic."""

from functools import cached_property

import numpy as np

from sae_engine.importing.cells.column import paced
from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.decisions import Verdicts
from sae_engine.importing.layout.rows_beside_totals import find_companions, find_overall_row
from sae_engine.importing.layout.total_arithmetic import EXACT, ROUNDED, Match, Runs, best_match
from sae_engine.importing.layout.unmarked_totals import find_unmarked_totals
from sae_engine.importing.values.labels import Labels, read_labels
from sae_engine.importing.values.marker_words import (
    PLACE_LIKE,
    SUMMARY_FRAGMENTS,
    TOTAL_WORDS,
    names_a_summary,
    only_names_a_summary,
    words_of,
)
from sae_engine.support.arrays import Flags, Floats
from sae_engine.support.names import name_key

_PATIENCE = 300
"""After so many suspects in vain for each total found, the weak ones are no longer added up."""


def find_totals(body: Body, verdicts: Verdicts) -> None:
    """Leave out the rows that sum up others, and mark those that only might."""
    if len(verdicts.remaining(body.rows)) > 1:
        if len(body.headers) > 1:
            _Search(body, verdicts).run()
        if body.figures:
            find_unmarked_totals(body, verdicts)
            find_companions(body, verdicts)
            find_overall_row(body, verdicts)


class _Search:
    """A place is a position among the rows that nothing else has claimed."""

    def __init__(self, body: Body, verdicts: Verdicts) -> None:
        self.body, self.verdicts = body, verdicts
        self.rows = rows = verdicts.remaining(body.rows)
        self.blank = {at: body.unlabelled(at)[rows] for at in body.labels}
        self._gaps: Flags = np.any([np.zeros(len(rows), bool), *self.blank.values()], 0)
        self.words = self._worded()
        names = [self.blank[at] for at in body.naming or body.labels]
        self.nameless: Flags = np.all(names, 0) if names else np.zeros(len(rows), bool)
        self.totals = np.zeros(len(rows), bool)
        self._groups: dict[int, Labels] = {}

    @cached_property
    def values(self) -> Floats:
        """Every row's figures. A clean file never needs them here."""
        return self.body.values(self.rows)

    def run(self) -> None:
        """Try the suspects twice: the second time, those that were cleared count as units."""
        suspects = self.nameless.copy()
        suspects[list(self.words)] = True
        suspects |= self._large_with_gaps()
        for units in (~suspects, None) if suspects.any() else ():
            self._judge_all(suspects, ~self.totals if units is None else units)
        last = int(np.flatnonzero(self.totals)[-1]) if self.totals.any() else len(self.rows)
        after = [blank[last + 1 :] for blank in self.blank.values()]
        if after and np.any(after, 0).all():  # such as a count of villages under the grand total
            self.verdicts.doubts |= dict.fromkeys(self.rows[last + 1 :].tolist(), "after-total")

    def _worded(self) -> dict[int, tuple[int, str]]:
        words: dict[int, tuple[int, str]] = {}
        for at in reversed(self.body.headers):
            found = self.body.sheet.columns[at].containing(SUMMARY_FRAGMENTS)
            texts = {row: text for row, text in found if names_a_summary(text)}
            worded = np.isin(self.rows, list(texts))
            if texts and at not in self.body.naming:
                worded &= self._gaps | np.isin(self.rows, self._lone_totals(texts))
            places = np.flatnonzero(worded)
            if len(places) <= max(0.6 * len(self.rows), 1):
                words |= {int(place): (at, texts[int(self.rows[place])]) for place in places}
        return words

    def _lone_totals(self, texts: dict[int, str]) -> list[int]:
        """Outside the names, a word counts only where rows have none, and it is no group's name."""
        running = {texts[row] for row in texts if texts.get(row + 1) == texts[row]}
        plain = (row for row, text in texts.items() if not TOTAL_WORDS.isdisjoint(words_of(text)))
        return [] if self.body.naming else [row for row in plain if texts[row] not in running]

    def _large_with_gaps(self) -> Flags:
        """Rows that lack a label and are larger than the two before them, or the two after."""
        if not (gaps := self._gaps).any():
            return gaps
        sizes = np.pad(np.abs(np.nan_to_num(self.values)), ((2, 2), (0, 0)))
        beside = np.minimum(sizes[:-4] + sizes[1:-3], sizes[3:-1] + sizes[4:])
        return gaps & (sizes[2:-2] > (1 - ROUNDED) * beside).any(1)

    def _judge_all(self, suspects: Flags, units: Flags) -> None:
        places = np.flatnonzero(suspects)
        breaks = np.flatnonzero(np.diff(self.rows) > 1) + 1
        runs = Runs(self.values, units, np.concatenate([breaks, places, places + 1]))
        cleared = found = 0
        for index, place in paced(enumerate(places.tolist())):
            weary = cleared > _PATIENCE * (1 + found) and index < len(places) - 20
            if self.totals[place]:
                continue
            if place in self.words:
                self._judge_worded(place, runs, weary)
            elif not weary:
                self._judge_unworded(place, runs, units)
            found += bool(self.totals[place])
            cleared += not self.totals[place]

    def _judge_worded(self, place: int, runs: Runs, weary: bool) -> None:
        position, text = self.words[place]
        others = [at for at in self.body.labels if at != position]
        named = any(not self.blank[at][place] for at in others if at in self.body.naming)
        gap = any(self.blank[at][place] for at in others if self.body.shares[at] >= 0.8)
        is_total = not TOTAL_WORDS.isdisjoint(words_of(text)) or only_names_a_summary(text)
        if gap and not named and (is_total or self.nameless[place] or position in self.blank):
            if not self._may_be_a_place(place, text, runs):
                return self._leave_out(place, "total")
            self.verdicts.doubts[int(self.rows[place])] = "total"
            return None
        hopeless = weary and named and not gap
        match = Match() if hopeless else runs.match(place, EXACT if named else ROUNDED)
        if named:
            plain = only_names_a_summary(text) and text.lower() not in PLACE_LIKE
            apart = gap or (plain and self._between_groups(place))
            stale = apart and (match.whole or runs.outweighs(place) or "grand" in words_of(text))
            sure = stale or (match.telling and (match.mostly or (plain and match.terms > 2)))
        else:
            sure = match.whole or match.telling or self._stands_as_total(place, text, runs)
        if sure and (is_total or (match.telling and match.whole)):
            self._leave_out(place, "total")
        elif is_total and (position in self.blank or not named):
            self.verdicts.doubts[int(self.rows[place])] = "total"

    def _may_be_a_place(self, place: int, text: str, runs: Runs) -> bool:
        """Like `Kul Pahar` without its code: inside a group, and adding nothing up."""
        if only_names_a_summary(text) or self._between_groups(place):
            return False
        if self.words[place][0] not in self.body.naming or "forward" in words_of(text):
            return False
        return not (runs.match(place, ROUNDED).columns or runs.outweighs(place))

    def _stands_as_total(self, place: int, text: str, runs: Runs) -> bool:
        """For a table with no codes, where a total that does not add up has only its name."""
        if runs.outweighs(place):
            return True
        words = words_of(text)
        if not only_names_a_summary(text):
            rest = name_key(" ".join(word for word in words if word not in TOTAL_WORDS))
            samples = (self.body.samples[at] for at in self.body.labels)
            return any(name_key(cell) == rest for cells in samples for cell in cells)
        if len(words) > 1 or words[0] not in TOTAL_WORDS:
            return len(words) > 1 or place in (0, len(self.rows) - 1)
        if words[0] in PLACE_LIKE:
            return False
        if len(self.body.labels) > 1:
            return self._closes_every_group
        if place not in (0, len(self.rows) - 1) or self.words[place][0] not in self.body.naming:
            return False
        # A last row of overall means is near the middle, or has a variance below every other.
        own, others = self.values[place], np.nan_to_num(np.delete(self.values, place, 0))
        central = np.abs(own - others.mean(0)) <= 0.15 * np.abs(own)
        return bool(central.all() or (own > others.max(0)).any() or (own < others.min(0)).any())

    @cached_property
    def _closes_every_group(self) -> bool:
        """Whether there are several rows called total, and each stands where the group changes."""
        places = [place for place, (at, _) in self.words.items() if at in self.body.naming]
        return 1 < len(places) == len(self.words) and all(map(self._between_groups, places[:20]))

    def _judge_unworded(self, place: int, runs: Runs, units: Flags) -> None:
        nameless = bool(self.nameless[place])
        match = runs.match(place, ROUNDED if nameless else EXACT)
        if nameless and not match.mostly:
            match = max(match, self._group_match(place, units))
        if nameless:
            alone = match.whole and (self.totals.any() or (match.terms > 1 and match.columns > 2))
            likely = alone or (match.telling and (match.mostly or match.terms > 2))
        else:
            likely = match.telling and match.mostly and self._named_after_group(place)
        if (
            match.beyond_chance
            or (nameless and runs.averages(place))
            or (likely and self._between_groups(place))
        ):
            self._leave_out(place, "sum")
        elif match.telling and match.mostly and self._between_groups(place):
            self.verdicts.doubts[int(self.rows[place])] = "sum"
        elif nameless and not np.isnan(self.values[place]).all():
            self.verdicts.doubts[int(self.rows[place])] = "unnamed"

    def _named_after_group(self, place: int) -> bool:
        """Whether a cell of the row holds the name of the group just above or below it."""
        own, beside = self.body.cells(self.rows[[place]]), self._groups_beside(place)
        texts = [name_key(text) for cells in own.values() for text in cells.values()]
        return any(key in text for groups in beside for key in groups if key for text in texts)

    def _between_groups(self, place: int) -> bool:
        """A subtotal does not stand in the middle of a group."""
        beside = self._groups_beside(place)
        apart = len(beside) < 2 or self.body.follows_blank(int(self.rows[place]))
        return apart or beside[0] != beside[1] or not any(beside[0])

    def _groups_beside(self, place: int) -> list[list[str]]:
        rows = self.rows[[at for at in (place - 1, place + 1) if 0 <= at < len(self.rows)]]
        groups = [at for at in self.body.labels if at not in self.body.naming]
        cells = self.body.cells(rows).values()
        return [[name_key(found.get(at, "")) for at in groups] for found in cells]

    def _group_match(self, place: int, units: Flags) -> Match:
        """Against all the units of the group that the row names, wherever they stand."""
        for at in self.body.labels:
            if not self.blank[at][place]:
                if at not in self._groups:
                    self._groups[at] = read_labels("", self.body.sheet.columns[at].take(self.rows))
                codes = self._groups[at].codes
                members = units & (codes == codes[place])
                members[place] = False
                sums = np.nansum(self.values[members], 0)[None]
                return best_match(self.values[place], sums, members.sum()[None], ROUNDED)
        return Match()

    def _leave_out(self, place: int, reason: str) -> None:
        self.totals[place] = True
        self.verdicts.left_out[int(self.rows[place])] = reason
