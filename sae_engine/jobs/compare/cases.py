"""One design at one sample size, with every estimator's theory and simulation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import WHOLE_LEVEL, DesignChoice, Study
from sae_engine.designs.adaptive.design import Adaptive, Effort
from sae_engine.designs.registry import (
    build_design,
    design_label,
)
from sae_engine.estimators.plan import Plan
from sae_engine.estimators.shared.theory import Theory
from sae_engine.jobs.compare.pooling import pooled_theory, pooled_totals
from sae_engine.jobs.compare.simulation import Totals, simulate
from sae_engine.support import Floats, Locale, Watch, digits, in_locale, language_codes, part_of, tr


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
    larger: tuple["Case", ...] = ()
    """The same for each of `compared_levels`, if there was a simulation."""
    misses: float = 0.0
    """The share of samples that leave a domain with no unit, though the size could reach all."""

    @property
    def label(self) -> str:
        return f"{design_label(self.choice)}, n = {digits(self.size)}"

    def labelled_as(self, plans: Sequence[Plan]) -> "Case":
        """The same numbers, under the labels that the same estimators have now."""
        own = [replace(old, label=new.label) for old, new in zip(self.plans, plans, strict=True)]
        return replace(self, plans=own, larger=tuple(one.labelled_as(own) for one in self.larger))

    def is_called(self, label: str) -> bool:
        """Whether this is its label in any locale, since a saved study may come from another."""
        for code, lakh in product(language_codes(), (False, True)) if label else ():
            with in_locale(Locale(code, lakh)):
                if self.label == label:
                    return True
        return False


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
    if population.stand_ins:
        count = min(len(population.stand_ins.y), study.replicates or len(population))
        parts = []
        for place in range(count):
            own, share = population.stand_in(place), (study.replicates + place) // count
            turn = replace(study, replicates=share, seed=study.seed * count + place)
            means = own.known.region_means(own.truth)
            held = [p if p.region_means is None else replace(p, region_means=means) for p in plans]
            stage = part_of(watch, place / count, (place + 1) / count)
            parts.append(run_case(turn, own, choice, size, held, stage, threads))
        return _pooled(parts)
    watch(0, tr("Working out the theory"))
    design = build_design(choice, population, size)
    design.checkpoint = lambda: watch(0, tr("Working out the theory"))
    settled, theories = [], []
    for plan in plans:
        design.checkpoint()
        settled.append(plan := plan.settled(design))
        theories.append(plan.theory(design))
    shape = (len(population.domains),)
    stacked = (
        np.array([np.broadcast_to(vars(t)[name], shape) for t in theories])
        for name in vars(theories[0])
    )
    totals, levels = None, [*compared_levels(study, population).values()]
    if study.replicates and not population.moments_only:
        stage = part_of(watch, 0.02, 1)
        limits = study.release if study.coverage else None
        totals = simulate(
            design, settled, study.replicates, study.seed, limits, stage, threads, levels
        )
    case = Case(
        design.choice,
        design.size,
        settled,
        Theory(*stacked),
        totals,
        design.expected_counts(),
        design.reference_mse(),
        design.effort() if isinstance(design, Adaptive) else None,
    )
    return _by_level(case, totals, levels) if totals and levels else case


def compared_levels(study: Study, population: Population) -> dict[str, Partition]:
    """The larger areas that were asked for, and with them the whole."""
    whole = {WHOLE_LEVEL: Partition.single(len(population.domains))}
    return {**population.known.levels, **whole} if study.domains.levels else {}


def _pooled(parts: Sequence[Case]) -> Case:
    totals = [part.totals for part in parts if part.totals]
    return replace(
        parts[0],
        theory=pooled_theory([part.theory for part in parts]),
        totals=pooled_totals(totals) if totals else None,
        larger=tuple(map(_pooled, zip(*(part.larger for part in parts), strict=True))),
    )


def _by_level(case: Case, totals: Totals, levels: list[Partition]) -> Case:
    ends = np.cumsum([len(case.expected_counts), *map(len, levels[:-1])])
    own, *parts = (replace(totals, sums=part) for part in np.split(totals.sums, ends, axis=2))
    larger = (
        replace(
            case,
            theory=Theory(*[np.full(part.sums.shape[1:], np.nan)] * len(vars(case.theory))),
            totals=part,
            expected_counts=areas.sum(case.expected_counts),
            reference_mse=None,
        )
        for areas, part in zip(levels, parts, strict=True)
    )
    return replace(case, totals=own, larger=tuple(larger))
