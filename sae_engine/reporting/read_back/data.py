"""The files, the areas and the groups, and what was left out."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from sae_engine.core.read_back import Phrase, phrased
from sae_engine.frames.area_tables.joined import matches_of, unjoined
from sae_engine.frames.area_tables.pairing import AreaMatch
from sae_engine.guessing.area_questions import likely_groups
from sae_engine.importing.layout.decisions import REASONS
from sae_engine.jobs.evidence import levels_of
from sae_engine.reporting.read_back.topic import Phrases, Topic, counted_by, tried
from sae_engine.reporting.scope import scope_of, scope_words
from sae_engine.support import digits, listing, name_key, tr

_MOST_OFFERED, _MOST_SEASONS = 3, 12


class DataTopic(Topic):
    """What was opened, and what of it is reported on."""

    def rows(self) -> Iterator[Phrases]:
        table, reader, row = unjoined(self._inputs.table), self._reader, self._reader.row
        of_units = reader.has_frame or (reader.has_returns and not reader.takes_sample)
        yield phrased(
            tr("{file} has {rows}. Each row is {kind}."),
            file=Phrase(table.name, "file"),
            rows=self._units(len(table)) if of_units else tr("{count:,} rows", count=len(table)),
            kind=Phrase(row[:1].lower() + row[1:], "shape"),
        )
        if samples := self._inputs.samples:
            yield phrased(
                tr("The sample, in {files}, has {rows}."),
                files=Phrase(listing([each.name for each in samples], 3), "sample"),
                rows=self._units(sum(map(len, samples))),
            )
        if "size" in self._roles:
            size = self._column(self._study.columns.size, "size")
            if self._known and self._study.columns.size:
                units = self._units(self._known.sizes.sum())
                yield phrased(
                    tr("The sizes in {column} add up to {units}."), column=size, units=units
                )
            elif not any(target.times for target in self._prepared.targets):
                yield phrased(tr("The sizes: {column}."), column=size)

    def seasons(self) -> Iterator[Phrases]:
        if "season" not in self._roles:
            return
        name, sample = self._study.columns.season, self._sample
        column = self._column(name, "season")
        if name and sample:
            names = [each.season for each in (*sample.earlier_seasons, sample)]
            shown = names if len(names) <= _MOST_SEASONS else [*names[:3], "…", *names[-3:]]
            words = tr("The seasons in {column}, oldest first: {names}. We report on the last.")
            yield phrased(words, column=column, names=", ".join(shown))
        elif name or not sample:
            yield phrased(tr("The seasons: {column}."), column=column)

    def tables(self) -> Iterator[Phrases]:
        for match in matches_of(self._inputs.table):
            name, keys = match.table.name, [own for _, own in match.join.keys]
            key = keys[0] if keys else tr("not chosen")
            if keys[1:]:
                key = tr("{column}, within {larger}", column=key, larger=listing(keys[1:]))
            yield (
                *phrased(
                    tr("{file} has {count} rows, joined by {key}."),
                    file=Phrase(name, "joins", name),
                    count=digits(len(match.table)),
                    key=Phrase(key, "joins", name),
                ),
                *self._unmatched(match),
            )

    def _unmatched(self, match: AreaMatch) -> Iterator[Phrase]:
        """Areas that one side lacks; and what was said of those with several rows."""
        name, main = match.table.name, len(unjoined(self._inputs.table))
        gained = np.intersect1d(match.spare, match.rows[main:])
        unused = np.setdiff1d(match.leaders, match.rows)
        ways = {"sum": tr("added up"), "first": tr("the first"), "last": tr("the last")}
        for words, names, setting in (
            (tr("Not in it: {names}."), match.lost(), "paired"),
            (tr("With no sample: {names}."), [match.own_names[at] for at in gained], "paired"),
            (tr("Not used: {names}."), [match.own_names[at] or "–" for at in unused], "paired"),
            (
                tr("Of repeated rows: {names}."),
                [ways[match.join.repeated or "first"]] * bool(len(match.repeats)),
                "joins",
            ),
        ):
            if names:
                yield from phrased(f" {words}", names=Phrase(listing(names, 4), setting, name))

    def groups(self) -> Iterator[Phrases]:
        if not (self._sample and self._sample.groupings):
            if self._study.by:
                yield phrased(
                    tr("We report by {column}."), column=Phrase(listing(self._study.by), "by")
                )
            return
        for each in self._sample.groupings:
            counts = [
                f"{name} ({digits(n)})"
                for name, n in zip(each.groups.names, each.groups.sizes.tolist(), strict=True)
            ]
            yield phrased(
                tr("By {column}: {groups}."),
                column=self._column(each.column, "by"),
                groups=listing(counts, 8),
            )

    def offered_groups(self) -> Iterator[Phrases]:
        if not (self._sample and self._sample.returns):
            return
        likely = [
            Phrase(name, "another_by", name) for name in likely_groups(self._study, self._inputs)
        ]
        choices = [
            *likely[:_MOST_OFFERED],
            Phrase(tr("another column") if likely else tr("a column"), "by"),
        ]
        before, after = tr("Click to report by {columns} too, across the areas.").split("{columns}")
        listed = [part for choice in choices for part in (Phrase(" / "), choice)][1:]
        yield (Phrase(before), *listed, Phrase(after))

    def areas(self) -> Iterator[Phrases]:
        study, known, nouns = self._study, self._known, self._nouns
        column = self._column(study.columns.domain, "domain")
        if not study.columns.domain:
            yield phrased(
                tr("We report on {whole}."), whole=Phrase(tr("the whole alone"), "domain")
            )
            return
        if not known:
            yield phrased(tr("We report by {column}."), column=column)
            return
        yield phrased(
            tr("We report by {column}: {areas}, from {first} to {last}."),
            column=column,
            areas=nouns.area.counted(len(known.names)),
            first=known.names[0],
            last=known.names[-1],
        )
        sample = self._sample
        levels = (sample and tried(lambda: levels_of(study, sample))) or known.levels
        larger = [counted_by(len(own), key) for key, own in levels.items() if len(own) > 1]
        words = Phrase(listing(larger) or tr("none"), "levels")
        yield phrased(tr("Larger areas: {levels}."), levels=words)
        said = {name_key(name): happened for name, happened in study.domains.events}
        if said and self._job.has_returns:
            names = listing([name for name in known.names if said.get(name_key(name))], 6)
            words = Phrase(names or tr("none"), "events")
            yield phrased(
                tr("On their own samples, since something happened there: {names}."), names=words
            )

    def left_out(self) -> Iterator[Phrases]:
        said = False
        for table in self._prepared.given.files:
            if counts := Counter(reason for _, reason in table.layout.left_out):
                rows, said = (
                    [f"{digits(n)} ({tr(REASONS[why])})" for why, n in counts.items()],
                    True,
                )
                words = tr("Rows of {file}: {rows}.")
                yield phrased(words, file=table.name, rows=Phrase(listing(rows, 4), "file"))
            if doubts := [row + 1 for row, _ in table.layout.doubts]:
                words, kept = (
                    tr("Rows kept, though in doubt: {rows}."),
                    Phrase(listing(doubts, 4), "file"),
                )
                yield phrased(words, rows=kept)
        for words in scope_words(scope_of(self._study, self._known)) if self._known else ():
            said = True
            yield (Phrase(words, "keep"),)
        if not said:
            yield (Phrase(tr("No row."), "keep"),)
