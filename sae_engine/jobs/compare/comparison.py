"""Compare: every estimator under every design and size, on a population whose y is known."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from sae_engine.core.population import Partition, Population, population_of
from sae_engine.core.study import DesignChoice, Heading, Meanings, Reading, Study
from sae_engine.core.target import Target
from sae_engine.frames.artificial import artificial_table
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.compare.cases import Case, compared_levels, run_case
from sae_engine.jobs.compare.measures import Measures, measure
from sae_engine.jobs.compare.one_year import is_one_year
from sae_engine.jobs.compare.ranking import Entry, Ranking, rank
from sae_engine.jobs.compare.reach import miss_chance
from sae_engine.jobs.preparation import Preparation
from sae_engine.support import Memo, Watch, lazy, part_of


@dataclass(frozen=True, eq=False)
class Comparison:
    """The simulated cases, and how they are read.

    The first `listed` plans of each case are the user's; any others are baselines.
    """

    study: Study
    target: Target
    population: Population
    cases: list[Case]
    listed: int
    sweep: dict[float, "Comparison"]
    settled: int | None = None
    """The place of the case that was chosen for several variables together."""
    one_year: bool = False
    """Whether the list has one year's column of each variable, and no x."""
    simulated: Memo = field(default_factory=Memo)
    """Whatever took a simulation, for later runs that only read or word it in another way."""

    @lazy
    def measures(self) -> list[Measures]:
        return [measure(case, self.population.truth, self.study.reading) for case in self.cases]

    @lazy
    def entries(self) -> list[Entry]:
        """The user's estimators, case by case."""
        return [
            Entry(case, measures, place, self.population.truth)
            for case, measures in zip(self.cases, self.measures, strict=True)
            for place in range(self.listed)
        ]

    @lazy
    def ranking(self) -> Ranking:
        return self.ranking_under(self.settled)

    def ranking_under(self, place: int | None) -> Ranking:
        """The choice within one case, or among all."""
        entries = [e for e in self.entries if place is None or e.case is self.cases[place]]
        if self.one_year:
            entries = [entry for entry in entries if entry.is_automatic and entry.usable] or entries
        return rank(entries, self.study.reading.target_share)

    @lazy
    def larger(self) -> dict[str, "Comparison"]:
        """The same comparison for each level, as if its areas were the domains."""
        found, levels = {}, compared_levels(self.study, self.population)
        for place, (key, areas) in enumerate(levels.items() if self.cases[0].larger else ()):
            each = Partition(areas.names, np.arange(len(areas)))
            means = population_of(self.population.truth_of(areas)[None], each)
            known = replace(means.known, sizes=areas.sum(self.population.known.sizes))
            cases = [case.larger[place] for case in self.cases]
            found[key] = replace(
                self, population=replace(means, known=known), cases=cases, sweep={}
            )
        return found

    @lazy
    def shown(self) -> list[Entry]:
        """The entries of the case that the plots show."""
        asked = [case for case in self.cases if case.is_called(self.study.reading.case)]
        best = [self.ranking.best.case] if self.ranking.best else []
        case = (asked + best + self.cases)[0]
        return [entry for entry in self.entries if entry.case is case]


def same_samples(one: Study, other: Study) -> bool:
    """Whether two studies of the same data differ in nothing that bears on a simulated number."""
    bare = partial(
        replace,
        reading=Reading(),
        boundaries=None,
        meanings=Meanings(),
        unit_name="",
        heading=Heading(),
    )
    return bare(one) == bare(other)


def compare(
    prepared: Preparation,
    watch: Watch,
    threads: int | None = None,
    target: Target | None = None,
    earlier: Memo | None = None,
) -> Comparison:
    """Run every case; for an artificial population, also the first case at each ρ of its sweep.

    `earlier` is what a comparison with the `same_samples` simulated.
    """
    study, target = prepared.settled, target or prepared.targets[0]
    population, plans = prepared.population(target), prepared.plans(target)
    planned, made, simulated = prepared.cases(), study.artificial, earlier or Memo()
    rhos = sorted(set(made.sweep)) if made and not made.kind.startswith("grid") else []
    steps = len(planned) + len(rhos)
    stages = (part_of(watch, step / steps, (step + 1) / steps) for step in range(steps))

    def run(choice: DesignChoice, size: int, stage: Watch) -> Case:
        case = run_case(study, population, choice, size, plans, stage, threads)
        return replace(case, misses=miss_chance(case.choice, population, case.size))

    specs = tuple(plan.spec.text for plan in plans)
    cases = [
        simulated((*case, specs), partial(run, *case, next(stages))).labelled_as(plans)
        for case in planned
    ]
    sweep = {}
    if made:
        first = replace(
            study, designs=study.designs[:1], sizes=study.sizes[:1], artificial=None, coverage=False
        )
        for rho in rhos:
            own = Preparation(first, Inputs(artificial_table(replace(made, correlation=rho))))
            sweep[rho] = compare(own, next(stages), threads, target, simulated(rho, Memo))
    listed = len(set(target.estimators))
    one_year = all(is_one_year(study, prepared.population(each)) for each in prepared.targets)
    return Comparison(
        study, target, population, cases, listed, sweep, one_year=one_year, simulated=simulated
    )


def under_one_design(comparisons: list[Comparison]) -> list[Comparison]:
    """The comparisons of several variables, each held to the case that serves them all best.

    That has the least geometric mean of their errors, at the smallest size where all of them
    meet the target; or else at the largest. One that reaches every domain comes first.
    """
    cases, target = comparisons[0].cases, comparisons[0].study.reading.target_share
    chosen = None
    for size in sorted({case.size for case in cases} if len(comparisons) > 1 else ()):
        options = []
        for place in (place for place, case in enumerate(cases) if case.size == size):
            best = [entry for each in comparisons if (entry := each.ranking_under(place).best)]
            short = sum(100 * entry.share_meeting < target - 1e-9 for entry in best)
            error = sum(np.log(entry.score + 1e-9) for entry in best)
            options.append((-len(best), cases[place].misses > 0, short, error, place))
        _, _, short, _, chosen = min(options)
        if not short:
            break
    return [replace(each, settled=chosen) for each in comparisons]
