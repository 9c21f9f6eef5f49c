"""The first screen of a comparison: one sentence, a few figures, and what bears on them."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.maps import AreaMap
from sae_engine.core.nouns import Nouns
from sae_engine.core.overview import Concern, Exhibit, KeyFigure, Overview
from sae_engine.core.population import Population, StandIns
from sae_engine.core.report import Section
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.ranking import POOR_COVERAGE, Entry, tied
from sae_engine.jobs.compare.sample_size import Search, recommended_search
from sae_engine.reporting.compare import visit
from sae_engine.reporting.compare.advice import gaps, plain_mean, size_advice
from sae_engine.reporting.compare.cautions import (
    acceptance,
    coverage_cautions,
    reach_cautions,
    rule,
)
from sae_engine.reporting.compare.one_year import cannot_know, one_year_overview, unaided
from sae_engine.reporting.parts import percent
from sae_engine.reporting.stand_ins import (
    doubts,
    error_range,
    limit_of,
    made_from,
    no_promise,
)
from sae_engine.support import digits, later, tr
from sae_engine.support.rounding import whole_percent


def compare_overview(
    comparison: Comparison,
    searches: list[Search],
    nouns: Nouns,
    y_name: str,
    summary: Section,
    on_data: Sequence[Concern],
) -> Overview:
    """The advice at the size that is handed over, with `on_data` among its concerns."""
    best, population = comparison.ranking.best, comparison.population
    maps = [chart for chart in summary.charts if isinstance(chart, AreaMap)]
    exhibits = (
        Exhibit(tr("Plot"), summary.charts[0].title),
        *(Exhibit(tr("Map"), chart.title) for chart in maps[:1]),
    )
    if best is None:
        why = Concern(summary.paragraphs[0], tr("Choose estimators"), "estimators")
        words = tr("No estimator can be recommended")
        return Overview(y_name, words, concerns=(why, *on_data), exhibits=exhibits)
    if unaided(comparison):
        plain = Overview(y_name, "", concerns=tuple(on_data), exhibits=exhibits)
        return one_year_overview(plain, comparison, best, nouns)
    if found := recommended_search(searches):
        entry, choice, size = found.entry, found.choice, found.advised
        promise = visit.target_promise(comparison.study.reading, population, nouns)
        figures = _searched_figures(comparison, found, nouns)
        concerns = []
        remarks = [tr("The size allows nothing for non-response."), *_needing_less(searches, found)]
    else:
        entry, choice, size = best, best.case.choice, best.case.size
        promise = visit.error_promise([best.typical_error], population, nouns)
        figures = _figures(comparison, best, nouns)
        concerns = [*map(Concern, gaps(best)), _on_size(comparison, best, searches, nouns)]
        remarks = _passed_over(comparison, best, nouns)
    asked = visit.visit_words(choice, size, population, nouns, least=bool(found))
    methods = visit.method_words(choice, entry.plan.label)
    if population.stand_ins:
        concerns += _on_stand_ins(population, population.stand_ins, nouns)
    remarks += [cannot_know()] * comparison.one_year
    concerns += [
        *(Concern(words) for words in coverage_cautions(comparison, entry)),
        *(
            Concern(words, tr("Choose designs"), "designs")
            for words in reach_cautions(entry, nouns)
        ),
        *on_data,
        *(Concern(words, warns=False) for words in remarks),
    ]
    return Overview(
        y_name,
        visit.headline(asked, promise, simulated=bool(entry.case.totals)),
        f"{visit.design_words(choice, population, nouns)} {methods}",
        tuple(figures),
        tuple(sorted(concerns, key=lambda concern: not concern.warns)),
        exhibits,
    )


def _on_stand_ins(population: Population, stand_ins: StandIns, nouns: Nouns) -> list[Concern]:
    basis = stand_ins.basis
    facts = [made_from(basis, len(population), nouns)]
    facts += [no_promise(nouns)] * (len(population.domains) > 1)
    remarks = [" ".join(facts), limit_of(basis, nouns)]
    return [*map(Concern, doubts(basis, nouns)), *(Concern(each, warns=False) for each in remarks)]


def _figures(comparison: Comparison, best: Entry, nouns: Nouns) -> list[KeyFigure]:
    meets, figures = best.measures.meets[best.place], []
    if comparison.population.stand_ins:
        return [
            visit.share_of_all(comparison.population, best.case.size, nouns),
            KeyFigure(
                percent(best.typical_error),
                tr("typical error on the stand-ins, from which the range is worked out"),
            ),
        ]
    if len(meets) > 1:
        figures.append(
            KeyFigure(
                tr("{count:,} of {all:,}", count=int(meets.sum()), all=len(meets)),
                tr(
                    "{areas} meet the target of {limit} error",
                    areas=nouns.area.many,
                    limit=percent(comparison.study.reading.srse_limit),
                ),
                acceptance(comparison, best),
            )
        )
    if not np.isnan(best.share_published):
        figures.append(
            KeyFigure(
                f"{whole_percent(best.share_published)}%", tr("of the figures could be published")
            )
        )
    if (plain := plain_mean(best)) and not tied(best, plain):
        change = 100 * (1 - best.typical_error / plain.typical_error)
        figures.append(
            KeyFigure(
                tr(
                    "{change:,.0f}% less" if change > 0 else "{change:,.0f}% more",
                    change=abs(change),
                ),
                tr(
                    "error than the direct mean's {error}",
                    error=percent(plain.typical_error),
                ),
            )
        )
    return figures


def _searched_figures(comparison: Comparison, found: Search, nouns: Nouns) -> list[KeyFigure]:
    """Only the last is of the size that was compared, and it says so."""
    population, compared = comparison.population, found.entry.case.size
    error = percent(found.entry.typical_error)
    if population.stand_ins:
        error = error_range([found.entry.typical_error], population.stand_ins.basis)
    return [
        KeyFigure(
            digits(found.size or 0),
            tr(
                "were enough on the stand-ins; the rest is a reserve"
                if population.stand_ins
                else "were enough this season; the rest is a reserve for the next"
            ),
            tr("The target: {rule}.", rule=rule(comparison)),
        ),
        visit.share_of_all(population, found.advised, nouns),
        KeyFigure(
            error,
            tr("typical error with the {size:,} that were compared", size=compared),
        ),
    ]


def _on_size(comparison: Comparison, best: Entry, searches: list[Search], nouns: Nouns) -> Concern:
    """Whether the size compared is enough, and the way to a better one."""
    if searches:
        return Concern(size_advice(comparison, searches), tr("Choose estimators"), "estimators")
    target, cure = comparison.study.reading.target_share, tr("Find the sample size")
    if 100 * best.share_meeting >= target - 1e-9:
        words = tr("A smaller sample may meet the target too.")
        return Concern(words, cure, "find_size", warns=False)
    words = tr(
        "Too few {areas} meet the target; {share} should.",
        share=percent(target),
        areas=nouns.area.many,
    )
    if len(comparison.population.domains) == 1:
        words = tr("The target ({rule}) is missed.", rule=rule(comparison))
    return Concern(words, cure, "find_size", acceptance(comparison, best))


def _passed_over(comparison: Comparison, best: Entry, nouns: Nouns) -> list[str]:
    """Why the shortest bar of the plot is not the recommended one."""
    closer = [entry for entry in comparison.shown if entry.typical_error < best.typical_error]
    if best not in comparison.shown or not closer:
        return []
    other = min(closer, key=lambda entry: entry.typical_error)
    if not other.usable:
        words = later("{name} errs less, but cannot be relied on in the field.")
    elif best.is_automatic and tied(best, other):
        words = later("{name} errs less, but by no more than the simulation's own error.")
    elif other.coverage < POOR_COVERAGE <= best.coverage:
        words = later("{name} errs less, but its intervals miss the truth too often.")
    elif other.share_meeting < best.share_meeting:
        words = later("{name} errs less on average, but fewer {areas} meet the target with it.")
    elif other.score >= best.score:
        words = later("{name} errs less, but more often gives no figure.")
    else:
        words = later("{name} errs less, but fewer of its figures could be published.")
    return [tr(words, name=other.plan.label, areas=nouns.area.many)]


def _needing_less(searches: list[Search], found: Search) -> list[str]:
    """Why the shortest bar among the sizes is not the recommended one."""
    least = min((search for search in searches if search.size), key=lambda one: one.advised)
    words = tr(
        "{name} needs a smaller sample, but did less well at the size that was compared.",
        name=least.entry.plan.label,
    )
    return [words] * (least.advised < found.advised)
