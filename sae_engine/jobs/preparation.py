"""Everything that is done to a study before its job runs. Checking and running share it."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from sae_engine.core.population import Population
from sae_engine.core.study import DesignChoice, Study
from sae_engine.designs.allocation import allocate, is_typed, sample_size
from sae_engine.designs.registry import designs_in_use, kind_of, strata_of
from sae_engine.estimators.plan import Plan
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.frames.fitting import fitted_to
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.joining import unique_ids
from sae_engine.frames.shapes.registry import read_fieldwork, read_population, reader_of
from sae_engine.frames.variables import each_variable
from sae_engine.jobs.planning import compare_plans, field_plans
from sae_engine.jobs.queries import Query, find_queries
from sae_engine.jobs.setting_limits import check_settings
from sae_engine.support.arrays import Ints
from sae_engine.support.caching import Memo
from sae_engine.support.language import Voice, speaking, tr, voice
from sae_engine.support.problems import InputError
from sae_engine.support.wording import listing

Result = TypeVar("Result")
PlannedCase = tuple[DesignChoice, int]


class Preparation:
    """A study's data, estimators and designs, each worked out once in each voice.

    A stage that fails raises the same `InputError` whenever it is asked for. With several
    variables, `each` has a preparation for every one, and the stages here are the first one's.
    """

    def __init__(self, study: Study, inputs: Inputs, shared: Memo | None = None) -> None:
        self.study, self.inputs, self._shared = study, inputs, shared or Memo()
        self._stages: dict[object, Any] = {}
        studies = each_variable(fitted_to(study, inputs))
        self.own = studies[0]
        """The study of the first variable."""
        self._others = [Preparation(each, inputs, self._shared) for each in studies[1:]]

    @property
    def each(self) -> list["Preparation"]:
        """This one, and those of the further variables."""
        return [self, *self._others]

    def faults(self) -> list[InputError]:
        """Go through every stage of the job, and collect what stops it."""
        stages: list[Callable[[], object]] = [partial(check_settings, self.study)]
        if self.study.job == "estimate":
            stages.append(self.plans)
        else:
            stages.append(self.plans if self.study.job == "compare" else self._labelled)
            stages += [partial(self.allocations, place) for place in self._design_places]
        found = {}
        for stage in stages:
            try:
                stage()
            except InputError as error:
                found[error.problem] = error
        found |= {error.problem: error for other in self._others for error in other.faults()}
        return list(found.values())

    @property
    def subject(self) -> str:
        """What is estimated, for titles."""
        return reader_of(self.study).subject(self.own, self.inputs)

    @property
    def subject_key(self) -> str:
        """The same in English, for what is kept from one language to another."""
        with speaking(Voice()):
            return self.subject

    @property
    def subjects(self) -> str:
        """The same for all the variables."""
        return listing([each.subject for each in self.each], 3)

    def population(self) -> Population:
        """The population of a comparison, or the frame of a draw."""
        return self._once("population", lambda: read_population(self.own, self.inputs))

    def fieldwork(self) -> Fieldwork:
        """The sample to estimate from."""
        return self._once("fieldwork", lambda: read_fieldwork(self.own, self.inputs, self._shared))

    def plans(self) -> list[Plan]:
        """The estimators, ready to run."""
        if self.study.job == "estimate":
            return self._once("plans", lambda: field_plans(self.own, self.fieldwork()))
        return self._once("plans", lambda: compare_plans(self.own, self.population()))

    def queries(self) -> list[Query]:
        """The open questions on the returns, judged by the estimator that is to be published."""
        per = self.inputs.header(self.own.columns.per)
        return self._once("queries", lambda: find_queries(self.fieldwork(), self.plans()[0], per))

    def all_queries(self) -> list[Query]:
        """Those of every variable."""
        return [query for each in self.each for query in each.queries()]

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

    @property
    def _design_places(self) -> range:
        return range(len(self.study.designs))[: None if self.study.job == "compare" else 1]

    def _labelled(self) -> None:
        """A field sheet needs an id for each unit, and the columns that it is to print."""
        columns, table, rows = self.study.columns, self.inputs.table, self.population().rows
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
            wanted = texts[: None if self.study.job == "compare" else 1]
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
        key = key, voice()
        if key not in self._stages:
            try:
                with np.errstate(all="ignore"):
                    self._stages[key] = work()
            except InputError as error:
                self._stages[key] = error
        if isinstance(self._stages[key], InputError):
            raise self._stages[key]
        return self._stages[key]
