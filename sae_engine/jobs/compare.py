"""Compare: every estimator under every design and size, on a population whose y is known."""

from dataclasses import dataclass, replace

from sae_engine.artificial import artificial_table
from sae_engine.caching import lazy
from sae_engine.estimators.plan import Plan, plans_for
from sae_engine.frames.reading import read_population
from sae_engine.jobs.cases import Case, planned_cases, run_case
from sae_engine.jobs.measures import Measures, measure
from sae_engine.jobs.ranking import Entry, Ranking, rank
from sae_engine.population import Population
from sae_engine.progress import Watch, part_of
from sae_engine.project import Inputs
from sae_engine.study import OWN_FAMILY, Reading, Study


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
        if not set(_baselines(study)) <= {plan.spec.text for plan in self.cases[0].plans}:
            return None
        sweep = {
            rho: replace(one, study=replace(one.study, reading=study.reading))
            for rho, one in self.sweep.items()
        }
        return replace(self, study=study, sweep=sweep)


def compare_plans(study: Study, population: Population) -> list[Plan]:
    """The user's estimators and then the baselines. An official benchmark is the true total."""
    plans = plans_for(study, [*study.estimators, *_baselines(study)], population.known.names)
    if study.release.benchmark == "none":
        return plans
    true_means = population.known.region_means(population.truth)
    means = true_means if study.release.benchmark == "official" else None
    return [replace(plan, benchmark=True, region_means=means) for plan in plans]


def compare(study: Study, inputs: Inputs, watch: Watch, threads: int | None = None) -> Comparison:
    """Run every case; for an artificial population, also the first case at each ρ of its sweep."""
    watch(0, "Reading the population")
    population = read_population(study, inputs)
    plans, planned = compare_plans(study, population), planned_cases(study, population)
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
            sweep[rho] = compare(first, Inputs(table), next(stages), threads)
    return Comparison(study, population, cases, len(set(study.estimators)), sweep)


def _baselines(study: Study) -> list[str]:
    baseline = study.reading.baseline
    chosen = "synthetic-mean" if baseline == OWN_FAMILY else baseline
    return ["direct-mean", chosen] if chosen else ["direct-mean"]
