"""The smallest sample at which enough domains meet the acceptance rule."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

import numpy as np

from sae_engine.core.population import Population
from sae_engine.core.study import DesignChoice, Study
from sae_engine.designs.registry import kind_of, strata_of
from sae_engine.jobs.compare.cases import run_case
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.measures import BIASED, measure
from sae_engine.jobs.compare.ranking import Entry
from sae_engine.jobs.compare.reach import miss_chance
from sae_engine.support import Watch, part_of, tr

_SEARCHED = 4
_RUNGS = 7
_FRESH_RUNS = 2
_STEP, _LONG_STEP = 1.03, 1.1
MARGIN = 2.0
"""On n/(N − n), to which an MSE is inversely proportional. `tools/accuracy` measures it."""


@dataclass(eq=False)
class Search:
    """The search for one estimator."""

    entry: Entry
    choice: DesignChoice
    size: int | None = None
    """The smallest that also passed on fresh samples; None when not even a census is enough."""
    advised: int = 0
    """That size, with a margin for the next season."""
    shares: dict[int, float] = field(default_factory=dict)
    """The percentage of domains that met the rule, at each size tried."""
    biased: int = 0
    """How many domains failed from bias at the last size tried."""


def find_sizes(comparison: Comparison, watch: Watch, threads: int | None) -> list[Search]:
    """Search for the leading estimators under the recommended design, and the best direct one."""
    ranking, population = comparison.ranking, comparison.population
    if ranking.best is None:
        return []
    alike = [entry for entry in ranking.rivals if entry.case is ranking.best.case]
    direct = [entry for entry in alike if entry.plan.spec.estimator.family == "direct"]
    entries = list(dict.fromkeys([ranking.best, *alike][:_SEARCHED] + direct[:1]))
    choice = ranking.best.case.choice
    if choice.allocation == "typed":
        choice = replace(choice, allocation="proportional", typed=())
    rule = replace(comparison.study.reading, totals=False, baseline="", case="", pair=())
    study, searches = replace(comparison.study, coverage=False, reading=rule), []
    for place, entry in enumerate(entries):
        stage = part_of(watch, place / len(entries), (place + 1) / len(entries))
        search = partial(_run, Search(entry, choice), study, population, stage, threads)
        found = comparison.simulated((rule, choice, entry.case.size, entry.place), search)
        searches.append(replace(found, entry=entry))
    return searches


def recommended_search(searches: Sequence[Search]) -> Search | None:
    """The recommended estimator's, if it can meet the rule; or the one that does so soonest."""
    found = [search for search in searches if search.size]
    if found and found[0] is not searches[0]:
        return min(found, key=lambda search: search.advised)
    return found[0] if found else None


def with_margin(size: int, units: int, margin: float = MARGIN) -> int:
    """The size at which errors that are `margin` times as large, in MSE, are as small again."""
    return min(math.ceil(units * margin * size / (units - size + margin * size) - 1e-9), units)


def smallest(enough: Callable[[int], bool], low: int, high: int) -> int | None:
    """Climb a ladder of sizes to the first that is enough, then halve the step below it.

    It stops within 0.5% of the size, which is finer than a simulation can tell.
    """
    failed = low - 1
    for passed in np.unique(np.geomspace(low, high, _RUNGS).round().astype(int)).tolist():
        if enough(passed):
            while passed - failed > max(1, passed // 200):
                middle = (failed + passed) // 2
                failed, passed = (failed, middle) if enough(middle) else (middle, passed)
            return passed
        failed = passed
    return None


def _run(
    search: Search, study: Study, population: Population, watch: Watch, threads: int | None
) -> Search:
    reading = study.reading

    def enough(size: int, turn: int = 0) -> bool:
        done = min(len(search.shares) / (2 * _RUNGS + 2), 0.95)
        plans = [search.entry.plan]
        case = run_case(
            replace(study, seed=study.seed + turn, domains=replace(study.domains, levels=None)),
            population,
            search.choice,
            size,
            plans,
            lambda _share, _doing: watch(done, tr("Finding the sample size")),
            threads,
        )
        entry = Entry(case, measure(case, population.truth, reading), 0, population.truth)
        search.shares[size] = min(100 * entry.share_meeting, search.shares.get(size, 100))
        search.biased = int((entry.measures.verdict == BIASED).sum())
        return search.shares[size] >= reading.target_share - 1e-9

    strata = strata_of(search.choice, population)
    units = kind_of(search.choice).design_type.largest(search.choice, population, strata)
    size = smallest(enough, min(max(len(strata), 2), units), units)
    # The search stops at the first size that passes, which is often one that was lucky.
    turns = count(1)
    while (
        size
        and size < units
        and study.replicates
        and not all(enough(size, next(turns)) for _ in range(_FRESH_RUNS))
    ):
        size = min(math.ceil(size * _STEP), units)
    # A model that borrows can be more biased in a larger sample, so the advice is tried too.
    advised = with_margin(size, units) if size else 0

    def leaves_out(size: int) -> bool:
        return not search.entry.case.misses and miss_chance(search.choice, population, size) > 0

    while 0 < advised < units and (leaves_out(advised) or not enough(advised)):
        advised = min(math.ceil(advised * _LONG_STEP), units)
    return replace(search, size=size, advised=advised)
