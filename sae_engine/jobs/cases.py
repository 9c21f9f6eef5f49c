"""One design at one sample size, with every estimator's theory and simulation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sae_engine.arrays import Floats
from sae_engine.designs import build_design, kind_of, strata_of
from sae_engine.designs.adaptive import Adaptive, Effort
from sae_engine.designs.allocation import allocate, is_typed, sample_size
from sae_engine.designs.block import Block
from sae_engine.designs.design import Design
from sae_engine.estimators.plan import Plan
from sae_engine.frames.units import designs_in_use
from sae_engine.jobs.simulation import Totals, generator, simulate
from sae_engine.population import Population
from sae_engine.problems import InputError
from sae_engine.progress import Watch, part_of
from sae_engine.study import DesignChoice, Study
from sae_engine.theory import Theory


@dataclass(frozen=True, eq=False)
class Case:
    """Arrays are estimators × domains, or domains."""

    choice: DesignChoice
    size: int
    plans: list[Plan]
    theory: Theory
    totals: Totals | None
    expected_counts: Floats
    reference_mse: Floats | None
    effort: Effort | None

    @property
    def label(self) -> str:
        return f"{design_label(self.choice)}, n = {self.size:,}"


def design_label(choice: DesignChoice) -> str:
    """A design's name, with the settings that are not its defaults."""
    details = []
    if choice.stratum:
        details.append(f"by {choice.stratum}")
    elif choice.stratum == "" and kind_of(choice).stratified_by_default:
        details.append("no strata")
    if choice.allocation != "proportional":
        details.append("Neyman" if choice.allocation == "neyman" else choice.allocation)
    if choice.sort_by:
        details.append(f"sorted by {choice.sort_by}")
    if choice.name == "adaptive":
        sign = "≥" if choice.inclusive else ">"
        details = [f"y {sign} {choice.condition:g}", f"{choice.neighbours} neighbours"]
    shown = ", ".join(details)
    return kind_of(choice).label + (f" ({shown})" if shown else "")


def planned_cases(study: Study, population: Population) -> list[tuple[DesignChoice, int]]:
    """Every design at every size, once. A typed allocation has one size: its own."""
    cases = []
    for choice in designs_in_use(study):
        strata = strata_of(choice, population)
        if is_typed(choice, strata):
            cases.append((choice, int(allocate(choice, population, strata, 0).sum())))
        elif not study.sizes:
            raise InputError("bad-size", "Give a sample size, such as 57 or 20%.", "sizes")
        else:
            sizes = study.sizes[: None if study.job == "compare" else 1]
            cases += [(choice, sample_size(text, len(population))) for text in sizes]
    return list(dict.fromkeys(cases))


def run_case(
    study: Study,
    population: Population,
    choice: DesignChoice,
    size: int,
    plans: Sequence[Plan],
    watch: Watch,
    threads: int | None,
) -> Case:
    """Settle the constants, work out the theory, and simulate unless theory alone was asked for."""
    watch(0, "Working out the theory")
    design = build_design(choice, population, size)
    design.checkpoint = lambda: watch(0, "Working out the theory")
    settled, theories = [], []
    for plan in plans:
        design.checkpoint()
        settled.append(plan := plan.settled(design))
        theories.append(_theory(study, design, plan))
    shape = (len(population.domains),)
    stacked = (
        np.array([np.broadcast_to(vars(t)[name], shape) for t in theories])
        for name in vars(theories[0])
    )
    totals = None
    if study.replicates and study.shape == "units":
        stage = part_of(watch, 0.02, 1)
        limit = study.release.publish_limit if study.coverage else None
        totals = simulate(design, settled, study.replicates, study.seed, limit, stage, threads)
    return Case(
        design.choice,
        design.size,
        settled,
        Theory(*stacked),
        totals,
        design.expected_counts(),
        design.reference_mse(),
        design.effort() if isinstance(design, Adaptive) else None,
    )


def one_sample(design: Design, seed: int) -> Block:
    """The sample that Draw selects with this seed."""
    return design.block(design.draw(generator(seed, 0), 1))


def _theory(study: Study, design: Design, plan: Plan) -> Theory:
    # That variance depends on each unit's x, and a stand-in population has only their moments.
    unknowable = study.shape == "summaries" and design.choice.name == "lahiri-midzuno"
    if plan.benchmark or (unknowable and plan.spec.estimator.id == "horvitz-thompson"):
        return Theory()
    return plan.spec.estimator.theory(design, plan.constants)
