"""What a row says of itself: the labels that it lacks, and whether it calls itself a total."""

from collections import Counter

import numpy as np

from sae_engine.importing.layout.body import Body
from sae_engine.importing.values.marker_words import (
    SUMMARY_FRAGMENTS,
    is_label,
    names_a_summary,
    names_a_total,
    only_names_a_summary,
    words_of,
)
from sae_engine.support import Ints, name_key

_ORDINARY = 0.6
"""A word in a greater share of the rows tells none of them apart."""


class RowLabels:
    """The flags have an entry for each row of the sheet."""

    def __init__(self, body: Body, rows: Ints) -> None:
        self._body, self.rows = body, rows
        self.blank = {at: body.unlabelled(at) for at in body.labels}
        self._names_held = self._held(body.naming)
        self.incomplete = self._held(body.labels) < len(body.labels)
        self.nameless = self.incomplete & (self._held(body.naming or body.labels) == 0)
        self._words = {
            row: (at, text) for at in reversed(body.headers) for row, text in self._worded(at)
        }
        self.marked = self.nameless.copy()
        """The rows that have no name, or a word for a total or a mean in it."""
        self.marked[list(self._words)] = True

    def by_their_words(self) -> tuple[list[int], list[int]]:
        """The rows that are totals whatever their figures are, and those only named like one."""
        body, ends = self._body, self.rows[[0, -1]].tolist()
        above, below = (self._groups_at(sorted(self._words), step) for step in (-1, 1))
        closing = {row for row in self._words if above[row] != below[row] or not above[row]}
        repeats = Counter(name_key(self._words[row][1]) for row in closing)
        declared: list[int] = []
        doubtful: list[int] = []
        for row, (at, text) in self._words.items():
            bare, in_name = only_names_a_summary(text, above[row] | below[row]), at in body.naming
            phrase = bare and in_name and len(words_of(text)) > 1
            if self._names_held[row] > in_name:  # It has a code or a name besides.
                sure = phrase and row in closing
            elif any(self.blank[other][row] for other in body.expected):
                sure = bare or row in closing or not in_name
            else:
                usual = repeats[name_key(text)] > 1 or (len(body.labels) == 1 and row in ends)
                sure = phrase or (bare and in_name and row in closing and usual)
            if sure or bare or names_a_total(text):
                (declared if sure else doubtful).append(row)
        return declared, doubtful

    def uncoded_captions(self, rows: Ints) -> dict[int, str]:
        """What each of the rows without a code is called: by name, or by a word of no group."""
        body, captions = self._body, {}
        for row, cells in body.cells(rows).items():
            if cells.keys().isdisjoint(body.codes):
                positions = body.naming + ([] if body.in_a_group(cells) else body.labels)
                texts = (cells.get(at, "") for at in positions)
                captions[row] = next((text for text in texts if text == "%" or is_label(text)), "")
        return captions

    def _held(self, positions: list[int]) -> Ints:
        held = np.zeros(self._body.sheet.height, np.int64)
        for at in positions:
            held += ~self.blank[at]
        return held

    def _worded(self, position: int) -> list[tuple[int, str]]:
        """A word counts in a row's code or name, and elsewhere only if it lacks one of those."""
        body, rows, in_name = self._body, self.rows, position in self._body.naming
        if not in_name:
            rows = rows[self._names_held[rows] < max(len(body.naming), 1)]
        found = dict(
            body.sheet.columns[position].containing(SUMMARY_FRAGMENTS) if len(rows) else ()
        )
        running = (row for row, text in found.items() if found.get(row + 1) == text)
        groups = {found[row] for row in running if not self.incomplete[row]}
        worded = [
            (row, text)
            for row in rows[np.isin(rows, list(found))].tolist()
            if names_a_summary(text := found[row])
            and (in_name or (text not in groups and (self.incomplete[row] or names_a_total(text))))
        ]
        return worded if len(worded) <= max(_ORDINARY * len(self.rows), 1) else []

    def _groups_at(self, rows: list[int], step: int) -> dict[int, set[str]]:
        """The groups of the row before each row, or of the row after; none beyond the table."""
        groups = [at for at in self._body.labels if at not in self._body.naming]
        beside = self.rows.take(np.searchsorted(self.rows, rows) + step, mode="clip")
        return {
            row: {cells[at].lower() for at in groups if cells[at] and other != row}
            for row, other, cells in zip(rows, beside, self._body.sheet.shown(beside), strict=True)
        }
