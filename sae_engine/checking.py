"""Everything that can be said of a study before it is run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from sae_engine.designs import build_design, strata_of
from sae_engine.designs.allocation import allocate
from sae_engine.estimators import ESTIMATORS
from sae_engine.estimators.plan import Plan, obstacle
from sae_engine.frames.joining import unique_ids
from sae_engine.frames.reading import read_fieldwork, read_population
from sae_engine.frames.units import designs_in_use
from sae_engine.importing import look_alikes
from sae_engine.jobs.cases import planned_cases
from sae_engine.jobs.compare import compare_plans
from sae_engine.jobs.estimate import field_plans
from sae_engine.jobs.settings import check_settings
from sae_engine.population import Known, Population
from sae_engine.problems import InputError, Problem, counted, listing, named
from sae_engine.project import Inputs
from sae_engine.reporting.domains import domain_facts, known_columns, scatter
from sae_engine.reporting.model import Chart, Listing
from sae_engine.reporting.parts import filled, header, number
from sae_engine.study import Study


@dataclass(eq=False)
class Check:
    """The problems, and whatever could be learnt of the domains and strata in spite of them."""

    problems: tuple[Problem, ...] = ()
    file_domains: tuple[tuple[str, int], ...] = ()
    """Each domain's name in the file, and its rows."""
    look_alikes: tuple[tuple[str, str], ...] = ()
    """(rarer, commoner) spellings that are not yet merged."""
    domains: tuple[str, ...] = ()
    regions: tuple[str, ...] = ()
    facts: Listing | None = None
    scatter: Chart | None = None
    unavailable: dict[str, str] = field(default_factory=dict)
    """Why an estimator cannot run, by its id."""
    strata: dict[int, tuple[tuple[str, int, int], ...]] = field(default_factory=dict)
    """(stratum, N, n) at the first size, by the design's place in the study."""
    units: int = 0

    def warn(self, name: str, message: str, setting: str) -> None:
        """Add a doubt that does not stop the run."""
        self.problems += (Problem(name, message, setting, blocking=False),)

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Record a fault, where running would raise it."""
        try:
            yield
        except InputError as error:
            self.problems = tuple(dict.fromkeys((*self.problems, error.problem)))


def check(study: Study, inputs: Inputs) -> Check:
    """Prepare the study as running it would, and collect what goes wrong."""
    found = Check(units=len(inputs.table))
    reasons = {name: obstacle(estimator, study) for name, estimator in ESTIMATORS.items()}
    found.unavailable = {name: reason for name, reason in reasons.items() if reason}
    with found.noting():
        check_settings(study)
    with found.noting():
        _file_domains(found, study, inputs)
    with np.errstate(all="ignore"), found.noting():
        if study.job == "estimate":
            _fieldwork(found, study, inputs)
        else:
            _population(found, study, inputs)
    return found


def _file_domains(found: Check, study: Study, inputs: Inputs) -> None:
    if not study.columns.domain:
        return
    labels = inputs.table.labels(study.columns.domain, "domain")
    counts = np.bincount(labels.codes[labels.codes >= 0], minlength=len(labels.names))
    rows = dict(zip(labels.names, counts.tolist(), strict=True))
    found.file_domains = tuple(rows.items())
    settled = {*study.domains.dropped, *(old for old, _ in study.domains.renamed)}
    pairs = [
        sorted(pair, key=rows.__getitem__)
        for pair in look_alikes(labels.names)
        if not settled & set(pair)
    ]
    found.look_alikes = tuple((rarer, commoner) for rarer, commoner in pairs)
    if pairs:
        names = listing([f"“{rarer}” and “{commoner}”" for rarer, commoner in pairs], 3)
        found.warn(
            "look-alike-domains",
            f"{names} look alike. Merge them if they are one domain.",
            "renamed",
        )


def _known(found: Check, known: Known) -> None:
    found.domains, found.regions, found.units = (
        known.names,
        known.regions.names,
        int(known.sizes.sum()),
    )


def _population(found: Check, study: Study, inputs: Inputs) -> None:
    population, y_name = read_population(study, inputs), header(inputs, study.columns.y)
    _known(found, population.known)
    found.facts = domain_facts(population, y_name)
    found.scatter = (
        scatter(population.values, population.domains.codes, population.known, y_name)
        if study.shape == "units"
        else None
    )
    if study.job == "compare":
        with found.noting():
            _doubts(found, population, compare_plans(study, population))
    elif study.columns.id:
        with found.noting():
            unique_ids(inputs.table, [study.columns.id], population.rows, "id")
    for place, choice in enumerate(designs_in_use(study)):
        strata = strata_of(choice, population)
        takes = [dict(choice.typed).get(name, 0) for name in strata.names]
        with found.noting():
            cases = planned_cases(replace(study, designs=(choice,)), population)
            takes = build_design(choice, population, cases[0][1]).layout.strata.takes.tolist()
            if (least := min(size for _, size in cases)) < cases[0][1]:
                allocate(choice, population, strata, least)
        found.strata[place] = tuple(zip(strata.names, strata.sizes.tolist(), takes, strict=True))


def _doubts(found: Check, population: Population, plans: list[Plan]) -> None:
    if single := [population.known.names[a] for a in np.flatnonzero(population.domains.sizes == 1)]:
        message = (
            f"Only one unit lies in {named(single, 'domain', most=5)}, so there is no "
            "variance there."
        )
        found.warn(
            "one-unit-domain", f"{message} Merge it with a neighbour, or drop it.", "dropped"
        )
    logs = any(plan.spec.estimator.id.endswith(("-log", "-power")) for plan in plans)
    if logs and (count := int((population.values[1] <= 0).sum())):
        found.warn(
            "x-not-positive",
            f"The auxiliary is 0 or less for {counted(count, 'unit')}. The log and power "
            "estimators are "
            "undefined in a sample whose mean of x is not positive; the results say how often.",
            "estimators",
        )


def _fieldwork(found: Check, study: Study, inputs: Inputs) -> None:
    fieldwork = read_fieldwork(study, inputs)
    known = fieldwork.block.known
    _known(found, known)
    counts = (
        number("n", "Sampled (n)", fieldwork.responded, "count"),
        number("blank", "No response", fieldwork.blank, "count"),
    )
    found.facts = Listing(
        "Domain facts", filled((*known_columns(known, fieldwork.sizes_known), *counts))
    )
    for warning in fieldwork.warnings:
        found.warn("sample-doubt", warning, "y")
    layout, sampled = fieldwork.block.layout, fieldwork.block.units[0]
    y_name = header(inputs, study.columns.y)
    found.scatter = scatter(layout.values[:, sampled], layout.domain[sampled], known, y_name)
    field_plans(study, fieldwork)
