"""Each variable: its values, and what is reported of it."""

from collections.abc import Iterator

import numpy as np

from sae_engine.core.nouns import spoken_unit
from sae_engine.core.read_back import Phrase, Sentence, phrased
from sae_engine.core.target import Target
from sae_engine.frames.answers import answers_in
from sae_engine.frames.variables import settings_of
from sae_engine.reporting.parts import figure
from sae_engine.reporting.read_back.topic import Phrases, Topic, tried
from sae_engine.support import Floats, as_typed, digits, either, listing, name_key, tr

_EXTREMES = 3
_FEWEST_TOLD = 10
"""Counts of answers among fewer units than this say too much of each."""


class VariablesTopic(Topic):
    """The numbers here are those that would expose a code taken for an amount."""

    def _values(self, target: Target) -> Floats | None:
        """The target's y for each unit in use, with NaN for a blank."""
        if field := self._prepared.field:
            sample = field.sample(next(each for each in field.targets if each.y == target.y))
        elif self._job.selects:
            population = self._prepared.population(target)
            return None if population.moments_only else population.given
        else:
            sample = self._prepared.sample(target)
        if sample.returns is None:
            return sample.block.direct.mean(0)[0]
        y = sample.returns.y
        return (
            y[sample.selected & (sample.domain_of >= 0)]
            if len(sample.selected)
            else y[~np.isnan(y)]
        )

    def variable(self, topic: str, target: Target) -> Iterator[Sentence]:
        y = self._column(target.y, "y", target.y)
        values = tried(lambda: self._values(target)) if self._job.estimates else None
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

    def use_of(self, target: Target) -> Iterator[Phrases]:
        """What is reported of a variable, and with the help of what."""
        study, y = self._study, target.y
        if self._job.estimates and target.per:
            yield from self._divisor(target)
        elif self._job.estimates and target.indicator.kind != "mean":
            yield phrased(tr("We want {name}."), name=Phrase(target.name, "indicator", y))
        if self._job.has_returns and (sample := tried(lambda: self._prepared.sample(target))):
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
        if self._job.has_returns and (target.times or (study.joins and "/" in target.unit)):
            yield from self._extent(target)
        if "x" in self._roles:
            names = [*map(self._inputs.header, (*target.x, *study.columns.factors))]
            x = Phrase(listing(names, 4) or tr("nothing"), "x", y)
            yield phrased(tr("Known beforehand (x): {x}."), x=x)
            of_units = target.x and target.x[0] not in self._prepared.given.added
            if target.earlier:
                yield self._earlier(target)
            elif (
                self._job.has_returns
                and of_units
                and not (target.per or target.counted or target.times or study.columns.season)
            ):
                was = (
                    tr("the same thing in {season}", season=target.since)
                    if target.since
                    else tr("last season's value")
                )
                was = was if target.has_last_season else tr("something else")
                yield phrased(tr("It is {what}."), what=Phrase(was, "last_season", y))

    def _earlier(self, target: Target) -> Phrases:
        table = self._inputs.table
        counts = [
            f"{name} ({digits(int((table.text(name) != '').sum()))})" if table.has(name) else name
            for name in target.earlier
        ]
        words = tr("The samples of earlier seasons bring it up to date: {columns}.")
        return phrased(words, columns=Phrase(listing(counts, 8), "earlier", target.y))

    def _extent(self, target: Target) -> Iterator[Phrases]:
        sample, times = tried(lambda: self._prepared.sample(target)), target.times
        column = self._column(times.column if times else "", "times", target.y)
        if not (times and sample and sample.block.known.extents is not None):
            yield phrased(tr("The known extent, which gives a total: {column}."), column=column)
            return
        amount = f"{figure(sample.block.known.extents.sum())} {spoken_unit(times.unit)}".strip()
        yield phrased(
            tr(
                "Production is that times {column}, which adds up to {amount}."
                if times.production
                else "The total is that times {column}, which adds up to {amount}."
            ),
            column=column,
            amount=amount,
        )
        if sample.returns and not self._study.columns.weight:
            words = tr(
                "With no weights, the {units} of each {area} are taken as spread in proportion to "
                "its extent.",
                units=self._nouns.unit.many,
                area=self._nouns.area.one,
            )
            yield (Phrase(words),)

    def _divisor(self, target: Target) -> Iterator[Phrases]:
        per = self._study.columns.per
        codes = either([*filter(None, settings_of(per, self._study.variables.no_answer))])
        yield phrased(
            tr("It is divided by {column}. There, no answer is {blank}."),
            column=self._column(per, "indicator"),
            blank=Phrase(either([tr("a blank"), *filter(None, [codes])]), "no_answer", per),
        )
