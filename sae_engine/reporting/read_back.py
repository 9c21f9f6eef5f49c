"""What the data were taken to mean, in sentences, with the numbers that would expose a mistake."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeVar

import numpy as np

from sae_engine.core.nouns import nouns_of
from sae_engine.core.population import DomainFacts
from sae_engine.core.read_back import Phrase, Sentence, phrased
from sae_engine.core.study import DesignChoice
from sae_engine.core.target import Target
from sae_engine.designs.registry import DESIGNS, settings_read
from sae_engine.frames.answers import answers_in
from sae_engine.frames.field.weights import near_enough
from sae_engine.frames.shapes.registry import READERS
from sae_engine.frames.variables import settings_of
from sae_engine.importing.layout.decisions import REASONS
from sae_engine.jobs.estimate import levels_of
from sae_engine.jobs.preparation import Preparation
from sae_engine.reporting.scope import scope_of, scope_words
from sae_engine.support import Floats, InputError, as_typed, digits, either, listing, name_key, tr

Found = TypeVar("Found")
Phrases = tuple[Phrase, ...]
_EXTREMES = 3
_FEWEST_TOLD = 10
"""Counts of answers among fewer units than this say too much of each."""


def read_back(prepared: Preparation) -> tuple[Sentence, ...]:
    """As much as can be said, even of a study that cannot run yet."""
    if prepared.settled.shape not in READERS:
        return ()
    with np.errstate(all="ignore"):
        return tuple(_ReadBack(prepared).sentences())


def _tried(stage: Callable[[], Found]) -> Found | None:
    with suppress(InputError):
        return stage()
    return None


def _by(count: int, column: str) -> str:
    return tr("{count:,} by {column}", count=count, column=column)


class _ReadBack:
    def __init__(self, prepared: Preparation) -> None:
        self._prepared, self._study, self._inputs = prepared, prepared.settled, prepared.inputs
        self._job, self._reader = prepared.job, READERS[self._study.shape]
        self._roles, self._nouns = self._reader.roles(self._study), nouns_of(self._study)
        self._sample = _tried(prepared.sample) if self._job.has_returns else None
        population = _tried(prepared.population) if self._job.selects else None
        source = self._sample.block if self._sample else population
        self._known: DomainFacts | None = source.known if source else None

    def sentences(self) -> Iterator[Sentence]:
        topics = {tr("Rows"): self._rows(), tr("Areas"): self._areas()}
        topics |= {tr("Design"): self._design(), tr("Weights"): self._weights()}
        for topic, said in topics.items():
            yield from (Sentence(topic, phrases) for phrases in said)
        targets = self._prepared.targets
        for place, target in enumerate(targets, 1):
            topic = tr("Variable {number}", number=place) if targets[1:] else tr("Variable")
            yield from self._variable(topic, target)
            yield from (Sentence(topic, phrases) for phrases in self._use_of(target))
        yield from (Sentence(tr("Left out"), phrases) for phrases in self._left_out())

    def _column(self, name: str | None, setting: str, variable: str = "") -> Phrase:
        return Phrase(self._inputs.described(name) if name else tr("not chosen"), setting, variable)

    def _units(self, count: float) -> Phrase:
        return Phrase(self._nouns.unit.counted(round(count)), "unit_name")

    def _rows(self) -> Iterator[Phrases]:
        table, reader, row = self._inputs.table, self._reader, self._reader.row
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
            else:
                yield phrased(tr("The sizes: {column}."), column=size)

    def _areas(self) -> Iterator[Phrases]:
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
        levels = (sample and _tried(lambda: levels_of(study, sample))) or known.levels
        larger = [_by(len(own), key) for key, own in levels.items() if len(own) > 1]
        words = Phrase(listing(larger) or tr("none"), "levels")
        yield phrased(tr("Larger areas: {levels}."), levels=words)
        said = {name_key(name): happened for name, happened in study.domains.events}
        if said and self._job.has_returns:
            names = listing([name for name in known.names if said.get(name_key(name))], 6)
            words = Phrase(names or tr("none"), "events")
            yield phrased(
                tr("On their own samples, since something happened there: {names}."), names=words
            )

    def _design(self) -> Iterator[Phrases]:
        choice = (*self._study.designs, DesignChoice())[0]
        kind, sample = DESIGNS.get(choice.name), self._sample
        if not (sample and sample.returns and kind):
            return
        yield phrased(
            tr("Of {units} selected, {count} gave a value."),
            units=self._units(sample.responded.sum() + sample.blank.sum()).text,
            count=digits(sample.responded.sum(), ",.0f"),
        )
        if kind.clustered or not choice.cluster:
            yield phrased(tr("The design: {design}."), design=Phrase(kind.label, "designs"))
        layout, read = sample.block.layout, settings_read(kind, self._study.job)
        strata, by = len(layout.strata.sizes), choice.stratum or self._study.columns.domain
        words = _by(strata, by) if strata > 1 else tr("none")
        yield phrased(tr("Strata: {strata}."), strata=Phrase(words, "stratum"))
        if "cluster" in read:
            words = tr("not said") if choice.cluster is None else tr("none")
            if choice.cluster and layout.clusters:
                count = len(np.unique(layout.clusters.of_unit))
                words = _by(count, choice.cluster)
            yield phrased(tr("Clusters: {clusters}."), clusters=Phrase(words, "cluster"))

    def _weights(self) -> Iterator[Phrases]:
        study, sample = self._study, self._sample
        column = self._column(study.columns.weight, "weight")
        if "weight" not in self._roles:
            return
        if not study.columns.weight:
            yield phrased(
                tr("The weights come from {design}."), design=Phrase(tr("the design"), "weight")
            )
            return
        if not (sample and sample.returns and len(sample.selected)):
            yield phrased(tr("The weights are in {column}."), column=column)
            return
        weights = sample.returns.numbers(study.columns.weight, "weight")[sample.selected]
        total = np.nansum(weights) / study.weight_divisor
        if not sample.block.known.estimated:
            near = not study.weights and near_enough(total, sample.block.known.sizes.sum())
            taken = (
                tr("counts") if near or study.weights == "counts" else tr("relative to the list")
            )
        else:
            taken = tr("counts") if sample.sizes_known else tr("relative, which gives no totals")
        yield phrased(
            tr(
                "The weights in {column} add up to {units}, and are taken as {taken}."
                if study.weight_divisor == 1
                else "The weights in {column}, divided by {divisor}, add up to {units}, and are "
                "taken as {taken}."
            ),
            column=column,
            divisor=Phrase(as_typed(study.weight_divisor), "weights"),
            units=self._units(total).text,
            taken=Phrase(taken, "weights"),
        )

    def _values(self, target: Target) -> Floats | None:
        """The target's y for each unit in use, with NaN for a blank."""
        if self._job.selects:
            population = self._prepared.population(target)
            y = population.amounts[1] if population.amounts else population.values[0]
            return None if population.stands_in else y
        sample = self._prepared.sample(target)
        if sample.returns is None:
            return sample.block.direct.mean(0)[0]
        y = sample.returns.y
        return (
            y[sample.selected & (sample.domain_of >= 0)]
            if len(sample.selected)
            else y[~np.isnan(y)]
        )

    def _variable(self, topic: str, target: Target) -> Iterator[Sentence]:
        y = self._column(target.y, "y", target.y)
        values = _tried(lambda: self._values(target)) if self._job.estimates else None
        if not self._job.estimates:
            yield Sentence(topic, phrased(tr("The field will fill in {y}."), y=y))
        elif values is None or np.isnan(values).all():
            yield Sentence(topic, phrased(tr("What to estimate: {y}."), y=y))
            if answers_in(self._inputs.tables, target.y) and not self._is_numeric(target):
                counted = Phrase(either(target.counted) or tr("not said"), "counted", target.y)
                yield Sentence(topic, phrased(tr("What counts: {counted}."), counted=counted))
        elif target.counted:
            few = np.isfinite(values).sum() < _FEWEST_TOLD
            yield Sentence(topic, self._categories(target, y, values), bool(few))
        else:
            yield from self._amounts(topic, target, y, values)

    def _is_numeric(self, target: Target) -> bool:
        return any(table.is_numeric(target.y) for table in self._inputs.tables)

    def _blanks(self, target: Target, values: Floats) -> Phrase:
        words = tr("{count:,} blank", count=int(np.isnan(values).sum()))
        if target.no_answer:
            words = tr("{first} or {last}", first=words, last=either(target.no_answer))
        return Phrase(words, "no_answer" if self._reader.has_units else "", target.y)

    def _categories(self, target: Target, y: Phrase, values: Floats) -> Phrases:
        taken = {*map(name_key, (*target.counted, *target.no_answer))}
        others = [a for a in answers_in(self._inputs.tables, target.y) if name_key(a) not in taken]
        rest = either(others) if 0 < len(others) <= 4 and not target.lists_choices else tr("other")
        return phrased(
            tr(
                "{y}: {yes} {counted}, {how}; {no} {rest}; {blank}."
                if target.lists_choices
                else "{y}: {yes} {counted}; {no} {rest}; {blank}."
            ),
            y=y,
            yes=digits(int((values == 1).sum())),
            counted=Phrase(either(target.counted), "counted", target.y),
            how=Phrase(tr("alone or among several choices"), "choice_lists", target.y),
            no=digits(int((values == 0).sum())),
            rest=rest,
            blank=self._blanks(target, values),
        )

    def _amounts(self, topic: str, target: Target, y: Phrase, values: Floats) -> Iterator[Sentence]:
        found, counts = np.unique(values[~np.isnan(values)], return_counts=True)
        count, blank = digits(int(counts.sum())), self._blanks(target, values)
        said = phrased(tr("{y}: {count} with a value; {blank}."), y=y, count=count, blank=blank)
        yield Sentence(topic, said)
        ends = {"least": as_typed(found[0]), "most": as_typed(found[-1])}
        yield Sentence(topic, phrased(tr("It runs from {least} to {most}."), **ends), True)
        outer = dict.fromkeys([*range(len(found))[:_EXTREMES], *range(len(found))[-_EXTREMES:]])
        commonest = sorted((at for at in outer if counts[at] > 1), key=lambda at: -counts[at])
        if heaps := [
            tr("{value} ({count:,} times)", value=as_typed(found[at]), count=counts[at])
            for at in sorted(commonest[: _EXTREMES + 1])
        ]:
            words = tr("Commonest at the ends: {values}.")
            yield Sentence(topic, phrased(words, values=listing(heaps)), True)

    def _use_of(self, target: Target) -> Iterator[Phrases]:
        """What is reported of a variable, and with the help of what."""
        study, y = self._study, target.y
        if self._job.estimates and target.per:
            yield from self._divisor(target)
        elif self._job.estimates and target.indicator.kind != "mean":
            yield phrased(tr("We want {name}."), name=Phrase(target.name, "indicator", y))
        if self._job.has_returns and (sample := _tried(lambda: self._prepared.sample(target))):
            if not self._reader.has_units:
                squared = study.errors == "standard-errors"
                kind = Phrase(tr("standard errors") if squared else tr("variances"), "errors")
                yield phrased(
                    tr("{column} holds its {errors}."),
                    column=self._column(
                        study.columns.variance or study.columns.effective_n, "variance"
                    ),
                    errors=kind if study.columns.variance else tr("effective n"),
                )
            scale = sample.scale(target)
            words = {"total": tr("total"), "share": tr("share")}.get(scale, tr("mean"))
            yield phrased(
                tr(
                    "We report its {figure}, with the total beside it."
                    if sample.has_totals(target) and scale != "total"
                    else "We report its {figure}."
                ),
                figure=Phrase(tr("ratio") if target.per else words, "report", y),
            )
        if "x" in self._roles:
            names = [*map(self._inputs.header, (*target.x, *study.columns.factors))]
            x = Phrase(listing(names, 4) or tr("nothing"), "x", y)
            yield phrased(tr("Known beforehand (x): {x}."), x=x)
            if self._job.has_returns and target.x and not (target.per or target.counted):
                was = tr("last season's value") if target.has_last_season else tr("something else")
                yield phrased(tr("It is {what}."), what=Phrase(was, "last_season", y))

    def _divisor(self, target: Target) -> Iterator[Phrases]:
        per = self._study.columns.per
        codes = either([*filter(None, settings_of(per, self._study.variables.no_answer))])
        yield phrased(
            tr("It is divided by {column}. There, no answer is {blank}."),
            column=self._column(per, "indicator"),
            blank=Phrase(either([tr("a blank"), *filter(None, [codes])]), "no_answer", per),
        )

    def _left_out(self) -> Iterator[Phrases]:
        said = False
        for table in self._inputs.tables:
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
