"""Compare: every estimator under every design and size, on a population whose y is known."""

from dataclasses import dataclass, replace

from sae_engine.core.population import Population
from sae_engine.core.study import Reading, Study
from sae_engine.frames.artificial import artificial_table
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.compare.cases import Case, run_case
from sae_engine.jobs.compare.measures import Measures, measure
from sae_engine.jobs.compare.ranking import Entry, Ranking, rank
from sae_engine.jobs.planning import baselines
from sae_engine.jobs.preparation import Preparation
from sae_engine.support.caching import lazy
from sae_engine.support.progress import Watch, part_of


@dataclass(frozen=True, eq=False)
class Comparison:
    """The simulated cases, and how they are read.

    The first `listed` plans of each case are the user's; any others are baselines.
    """

    study: Study
    population: Population
    cases: list[Case]
    listed: int
    sweep: dict[float, "Comparison"]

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
        return rank(self.entries, self.study.reading.target_share)

    @lazy
    def shown(self) -> list[Entry]:
        """The entries of the case that the plots show."""
        asked = [case for case in self.cases if case.label == self.study.reading.case]
        best = [self.ranking.best.case] if self.ranking.best else []
        case = (asked + best + self.cases)[0]
        return [entry for entry in self.entries if entry.case is case]

    def read_as(self, study: Study) -> "Comparison | None":
        """The same simulation for a study that differs only in its reading, if it will serve."""
        if replace(study, reading=Reading()) != replace(self.study, reading=Reading()):
            return None
        if not set(baselines(study)) <= {plan.spec.text for plan in self.cases[0].plans}:
            return None
        sweep = {
            rho: replace(one, study=replace(one.study, reading=study.reading))
            for rho, one in self.sweep.items()
        }
        return replace(self, study=study, sweep=sweep)


def compare(prepared: Preparation, watch: Watch, threads: int | None = None) -> Comparison:
    """Run every case; for an artificial population, also the first case at each ρ of its sweep."""
    study, population = prepared.study, prepared.population()
    plans, planned = prepared.plans(), prepared.cases()
    made = study.artificial
    rhos = sorted(set(made.sweep)) if made and not made.kind.startswith("grid") else []
    steps = len(planned) + len(rhos)
    stages = (part_of(watch, step / steps, (step + 1) / steps) for step in range(steps))
    cases = [run_case(study, population, *case, plans, next(stages), threads) for case in planned]
    sweep = {}
    if made:
        first = replace(
            study, designs=study.designs[:1], sizes=study.sizes[:1], artificial=None, coverage=False
        )
        for rho in rhos:
            table = artificial_table(replace(made, correlation=rho))
            sweep[rho] = compare(Preparation(first, Inputs(table)), next(stages), threads)
    return Comparison(study, population, cases, len(set(study.estimators)), sweep)
