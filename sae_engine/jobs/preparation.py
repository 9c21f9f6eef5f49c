"""Everything that is done to a study before its job runs. Checking and running share it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from sae_engine.core.jobs import job_of
from sae_engine.core.nouns import nouns_of
from sae_engine.core.population import Population
from sae_engine.core.study import DesignChoice, Study
from sae_engine.core.target import Target
from sae_engine.designs.allocation import allocate, is_typed, sample_size
from sae_engine.designs.registry import designs_in_use, kind_of, strata_of
from sae_engine.estimators.plan import Plan
from sae_engine.frames.field.joining import unique_ids
from sae_engine.frames.field.sample import Sample
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.joining_areas import with_areas_joined
from sae_engine.frames.shapes.registry import read_population, read_sample
from sae_engine.frames.targets import targets_of
from sae_engine.guessing.questions import Question, questions_on_sample
from sae_engine.guessing.settling import settled
from sae_engine.jobs.event_questions import event_question
from sae_engine.jobs.events import Unlike, find_unlike, note_events
from sae_engine.jobs.planning import compare_plans, field_plans
from sae_engine.jobs.queries import Query, find_queries
from sae_engine.jobs.setting_limits import check_settings
from sae_engine.jobs.stand_ins.population import as_estimate, check_plannable, stand_in_population
from sae_engine.support import InputError, Ints, Memo, Watch, current_locale, part_of, tr

Result = TypeVar("Result")
PlannedCase = tuple[DesignChoice, int]


class Preparation:
    """A study's data, estimators and designs, each worked out once in each locale.

    A stage that fails raises the same `InputError` whenever it is asked for. With no target given,
    a stage is the first one's.
    """

    def __init__(self, study: Study, inputs: Inputs) -> None:
        self.study, self.given, self.job = study, inputs, job_of(study)
        self.settled = settled(study, inputs)
        """The study with nothing left to guess. All the work is done on this one."""
        self.inputs = with_areas_joined(self.settled, inputs)
        self.targets = targets_of(self.settled, self.inputs)
        field = as_estimate(replace(study, shape=self.settled.shape))
        self.field = Preparation(field, inputs) if self.settled.drawn_by else None
        """Compare, where only a sample has y: the same study as an Estimate."""
        self._shared, self._stages = Memo(), dict[object, Any]()

    def faults(self) -> list[InputError]:
        """Go through every stage of the job, and collect what stops it."""
        stages: list[Callable[[], object]] = [partial(check_settings, self.study)]
        first = self.plans if self.job.estimates else self._labelled
        stages += [partial(first, target) for target in self.targets]
        if self.job.selects:
            places = range(len(self.study.designs))[: self.job.most_designs]
            stages += [partial(self.allocations, place) for place in places]
        found = {}
        for stage in stages:
            try:
                stage()
            except InputError as error:
                found[error.problem] = error
        return list(found.values())

    def in_turn(self, watch: Watch) -> Iterator[tuple[Target, Watch]]:
        """Each target, with its share of the progress."""
        count = len(self.targets)
        for place, target in enumerate(self.targets):
            yield target, part_of(watch, place / count, (place + 1) / count)

    def population(self, target: Target | None = None) -> Population:
        """The population of a comparison, or the frame of a draw."""
        own = target or self.targets[0]
        if self.field:
            return self._once(("list", own), partial(self._stand_ins, self.field, own))
        return self._once(("list", own), partial(read_population, self.settled, own, self.inputs))

    def sample(self, target: Target | None = None) -> Sample:
        """The sample to estimate from."""
        own = target or self.targets[0]

        def read() -> Sample:
            sample = read_sample(self.settled, own, self.inputs, self._shared)
            note_events(sample.block, self.settled.domains)
            return sample

        return self._once(("sample", own), read)

    def plans(self, target: Target | None = None) -> list[Plan]:
        """The estimators, ready to run."""
        own, study = target or self.targets[0], self.settled
        if self.job.has_returns:
            return self._once(("plans", own), lambda: field_plans(study, own, self.sample(own)))
        return self._once(("plans", own), lambda: compare_plans(study, own, self.population(own)))

    def questions(self, target: Target) -> list[Question]:
        """What the user has yet to say of the sample."""

        def ask() -> list[Question]:
            found = questions_on_sample(self.settled, self.inputs, target, self.sample(target))
            with suppress(InputError):  # The estimators have a fault of their own.
                nouns, x = nouns_of(self.settled), self.inputs.header((*target.x, "")[0])
                unlike = self.unlike(target) if target.estimators else []
                found += [event_question(each, nouns, x) for each in unlike]
            return found

        return self._once(("questions", target), ask)

    def queries(self, target: Target | None = None) -> list[Query]:
        """The open queries on the returns, judged by the estimator that is to be published."""
        own = target or self.targets[0]
        return self._once(
            ("queries", own), lambda: find_queries(self.sample(own), self.plans(own)[0], own.per)
        )

    def unlike(self, target: Target | None = None) -> list[Unlike]:
        """The domains that look unlike the rest, of which the user has yet to say why."""
        own = target or self.targets[0]
        return self._once(
            ("unlike", own), lambda: find_unlike(self.sample(own).block, self.plans(own)[0], own)
        )

    def all_queries(self) -> list[Query]:
        """Those of every target."""
        return [query for target in self.targets for query in self.queries(target)]

    def allocations(self, place: int) -> list[Ints]:
        """What one of the study's designs takes from each stratum, at each of its sizes."""
        return self._once(place, lambda: self._allocate(designs_in_use(self.study)[place]))

    def cases(self) -> list[PlannedCase]:
        """Every design at every size, once."""
        every = (
            (choice, int(takes.sum()))
            for place, choice in enumerate(designs_in_use(self.study))
            for takes in self.allocations(place)
        )
        return list(dict.fromkeys(every))

    def _stand_ins(self, field: "Preparation", target: Target) -> Population:
        check_plannable(self.settled)
        plain = next(each for each in field.targets if each.y == target.y)
        sample, queries = field.sample(plain), len(field.queries(plain))
        return stand_in_population(
            self.settled, target, field.inputs, field.settled, sample, queries
        )

    def _labelled(self, target: Target) -> None:
        """A field sheet needs an id for each unit, and the columns that it is to print."""
        columns, table, rows = self.study.columns, self.inputs.table, self.population(target).rows
        if columns.id:
            self._once("ids", lambda: unique_ids(table, [columns.id], rows, "id"))
        for label in columns.labels:
            table.find(label, "labels")
        if columns.team:
            table.find(columns.team, "team")

    def _allocate(self, choice: DesignChoice) -> list[Ints]:
        population, texts = self.population(), self.study.sizes
        strata = strata_of(choice, population)
        if is_typed(choice, strata):
            sizes = [0]  # A typed allocation has one size: its own.
        elif texts:
            wanted = texts[: self.job.most_designs]
            sizes = [sample_size(text, len(population)) for text in wanted]
        else:
            raise InputError("bad-size", tr("Give a sample size, such as 57 or 20%."), "sizes")
        takes = [allocate(choice, population, strata, size) for size in sizes]
        design_type = kind_of(choice).design_type
        design_type.check(choice, population, strata)
        most = design_type.largest(choice, population, strata)
        if max(own.sum() for own in takes) > most:
            message = tr(
                "This design can select at most {most:,} units. Choose a smaller sample.", most=most
            )
            raise InputError("size-too-large", message, "sizes")
        return takes

    def _once(self, key: object, work: Callable[[], Result]) -> Result:
        key = key, current_locale()
        if key not in self._stages:
            try:
                with np.errstate(all="ignore"):
                    self._stages[key] = work()
            except InputError as error:
                self._stages[key] = error
        if isinstance(self._stages[key], InputError):
            raise self._stages[key]
        return self._stages[key]
