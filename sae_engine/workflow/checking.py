"""Everything that can be said of a study before it is run."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from sae_engine.core.population import DomainFacts, Population
from sae_engine.core.read_back import Sentence
from sae_engine.core.report import Chart, Listing
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.designs.registry import designs_in_use, strata_of
from sae_engine.estimators import ESTIMATORS
from sae_engine.estimators.plan import Plan
from sae_engine.frames.area_tables.joined import matches_of
from sae_engine.frames.area_tables.pairing import AreaMatch
from sae_engine.frames.field.returns import Returns
from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.area_questions import on_joins
from sae_engine.guessing.questions import Question, questions_on_list
from sae_engine.guessing.row_questions import on_rows
from sae_engine.guessing.sampled import on_whole_list
from sae_engine.guessing.value_questions import on_answers
from sae_engine.jobs.evidence import levels_of
from sae_engine.jobs.planning import obstacle
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.queries import Query
from sae_engine.reporting.domains import domain_facts, known_columns, population_scatter, scatter
from sae_engine.reporting.estimate.returns import progress_tables
from sae_engine.reporting.parts import filled, number
from sae_engine.reporting.read_back import read_back
from sae_engine.support import InputError, Problem, listing, named, tr, tr_count


@dataclass(eq=False)
class Check:
    """The problems, and whatever could be learnt of the domains and strata in spite of them."""

    prepared: Preparation
    """For the run to go on from."""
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
    progress: tuple[Listing, ...] = ()
    """Estimate: who has reported, by each larger area and by domain."""
    returns: Returns | None = None
    queries: tuple[Query, ...] = ()
    returns_of: dict[str, Returns] = field(default_factory=dict)
    """Each variable's returns, by its name."""
    larger_areas: tuple[str, ...] = ()
    """The columns of larger areas that are reported on."""
    questions: tuple[Question, ...] = ()
    """They are among the problems too."""
    read_back: tuple[Sentence, ...] = ()

    @property
    def matches(self) -> tuple[AreaMatch, ...]:
        """How each table of areas met the main table."""
        return matches_of(self.prepared.inputs.table)

    def warn(self, name: str, message: str, setting: str) -> None:
        """Add a doubt that does not stop the run."""
        self.problems += (Problem(name, message, setting, blocking=False),)

    def ask(self, questions: Iterable[Question]) -> None:
        """Add the questions that have not been put yet."""
        for each in questions:
            if all(each.text != other.text for other in self.questions):
                self.questions += (each,)
                self.warn(each.name, each.text, each.setting)


def check(study: Study, inputs: Inputs) -> Check:
    """Prepare the study for its run, and describe whatever could be read."""
    prepared = Preparation(study, inputs)
    faults = tuple(fault.problem for fault in prepared.faults())
    found = Check(prepared, faults, units=len(inputs.table))
    reasons = {
        name: obstacle(estimator, prepared.settled, None, prepared.targets[0])
        for name, estimator in ESTIMATORS.items()
    }
    found.unavailable = {name: reason for name, reason in reasons.items() if reason}
    with suppress(InputError):
        _file_domains(found, study, prepared.inputs)
    with np.errstate(all="ignore"), suppress(InputError):
        (_sample if prepared.job.has_returns else _population)(found, prepared)
    found.read_back = read_back(prepared)
    return found


def questions_of(prepared: Preparation, target: Target) -> list[Question]:
    """The open questions on one target, in any job."""
    if prepared.job.has_returns:
        return prepared.questions(target)
    population = prepared.population(target)
    asks = prepared.job.knows_y and not population.moments_only
    on_y = on_answers(prepared.settled, prepared.inputs, target.y, population.given) if asks else ()
    return [
        *on_rows(prepared.inputs),
        *on_joins(prepared.inputs),
        *on_whole_list(prepared.settled, prepared.inputs),
        *questions_on_list(population.known),
        *on_y,
    ]


def _file_domains(found: Check, study: Study, inputs: Inputs) -> None:
    if not study.columns.domain:
        return
    labels = inputs.table.labels(study.columns.domain, "domain")
    counts = np.bincount(labels.codes[labels.codes >= 0], minlength=len(labels.names))
    rows = dict(zip(labels.names, counts.tolist(), strict=True))
    found.file_domains = tuple(rows.items())
    settled = {*study.domains.dropped, *(old for old, _ in study.domains.renamed)}
    pairs = [
        sorted(pair, key=rows.__getitem__) for pair in labels.look_alikes if not settled & set(pair)
    ]
    found.look_alikes = tuple((rarer, commoner) for rarer, commoner in pairs)
    if pairs:
        names = listing([listing([f"“{rarer}”", f"“{commoner}”"]) for rarer, commoner in pairs], 3)
        found.warn(
            "look-alike-domains",
            tr("{names} look alike. Merge them if they are one area.", names=names),
            "renamed",
        )


def _known(found: Check, known: DomainFacts) -> None:
    found.domains, found.regions, found.units = (
        known.names,
        known.regions.names,
        int(known.sizes.sum()),
    )
    found.larger_areas = tuple(known.levels)
    if known.unplaced:
        found.warn("unplaced-domains", known.unplaced, "adjacency")


def _population(found: Check, prepared: Preparation) -> None:
    population, study = prepared.population(), prepared.study
    _known(found, population.known)
    found.ask(questions_of(prepared, prepared.targets[0]))
    found.facts = domain_facts(population, prepared.targets[0].name)
    found.scatter = population_scatter(population, prepared.targets[0].name)
    for place, choice in enumerate(designs_in_use(study)):
        strata = strata_of(choice, population)
        takes = [dict(choice.typed).get(name, 0) for name in strata.names]
        with suppress(InputError):
            takes = prepared.allocations(place)[0].tolist()
        found.strata[place] = tuple(zip(strata.names, strata.sizes.tolist(), takes, strict=True))
    if prepared.job.knows_y:
        found.ask(each for target in prepared.targets for each in questions_of(prepared, target))
        _doubts(found, population, prepared.plans())


def _doubts(found: Check, population: Population, plans: list[Plan]) -> None:
    if single := [population.known.names[a] for a in np.flatnonzero(population.domains.sizes == 1)]:
        message = tr(
            "Only one unit lies in {domains}, so there is no variance there. Merge it with a "
            "neighbour, or drop it.",
            domains=named(single, "area", most=5),
        )
        found.warn("one-unit-domain", message, "dropped")
    logs = any(plan.spec.estimator.needs_positive_x for plan in plans)
    if logs and (count := int((population.values[1] <= 0).sum())):
        found.warn(
            "x-not-positive",
            tr_count(
                "The auxiliary is 0 or less for {count:,} unit. The log and power estimators are "
                "undefined in a sample whose mean of x is not positive; the results say how often.",
                "The auxiliary is 0 or less for {count:,} units. The log and power estimators are "
                "undefined in a sample whose mean of x is not positive; the results say how often.",
                count,
            ),
            "estimators",
        )


def _sample(found: Check, prepared: Preparation) -> None:
    sample = prepared.sample()
    known = sample.block.known
    _known(found, known)
    counts = (
        number("n", tr("Sampled (n)"), sample.responded, "count"),
        number("blank", tr("No response"), sample.blank, "count"),
    )
    found.facts = Listing(
        tr("Facts of each area"), filled((*known_columns(known, sample.sizes_known), *counts))
    )
    found.ask(prepared.questions(prepared.targets[0]))
    found.larger_areas = tuple(levels_of(prepared.settled, sample))[:-1]
    for warning in sample.warnings:
        found.warn("sample-doubt", warning, "y")
    for warning in sample.gaps:
        found.warn("blank-returns", warning, "answers")
    layout, sampled = sample.block.layout, sample.block.units[0]
    found.scatter = scatter(
        layout.values[:, sampled], layout.domain[sampled], known, prepared.targets[0].name
    )
    title = prepared.inputs.header(prepared.study.columns.domain) or tr("Area")
    found.progress, found.returns = tuple(progress_tables(sample, title)), sample.returns
    every = (prepared.sample(target).returns for target in prepared.targets)
    found.ask(each for target in prepared.targets[1:] for each in prepared.questions(target))
    found.returns_of = {returns.variable: returns for returns in every if returns}
    if prepared.study.estimators and (queries := prepared.all_queries()):
        found.queries = tuple(queries)
        message = tr_count("{count:,} query is open.", "{count:,} queries are open.", len(queries))
        found.warn("open-queries", message, "answers")
