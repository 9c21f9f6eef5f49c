"""The advice on a list with one year's column, whose help no simulation can measure."""

from dataclasses import replace

from sae_engine.core.nouns import Nouns, nouns_of
from sae_engine.core.overview import Concern, KeyFigure, Overview
from sae_engine.core.report import CategoryChart, Series
from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import build_design, design_label
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.one_year import by_size
from sae_engine.jobs.compare.ranking import Entry
from sae_engine.reporting.compare import visit
from sae_engine.reporting.domains import domain_chart
from sae_engine.reporting.parts import percent
from sae_engine.support import Floats, tr


def unaided(comparison: Comparison) -> Entry | None:
    """Automatic with no x, if the advice is to give it the list's year as x."""
    best = comparison.ranking.best
    return best if comparison.one_year and best and best.is_automatic else None


def advised_design(comparison: Comparison, entry: Entry) -> DesignChoice:
    """The design to draw with, which may not have been compared."""
    return by_size(entry.case.choice, comparison.population, entry.case.size)


def expected_visits(comparison: Comparison, entry: Entry) -> Floats:
    """By domain, under that design."""
    sized = replace(comparison.population, design_x=comparison.population.values[0])
    return build_design(advised_design(comparison, entry), sized, entry.case.size).expected_counts()


def visits_chart(comparison: Comparison, entry: Entry) -> CategoryChart:
    """The plan itself, since there is no error to plot."""
    axis, known = tr("Expected sample"), comparison.population.known
    series = Series(axis, expected_visits(comparison, entry))
    area = nouns_of(comparison.study).area
    chart = domain_chart(known, tr("The sample, by {area}", area=area.basis), axis, [series])
    named = chart.categories == known.names
    return replace(chart, mark="bars", category_label=area.heading) if named else chart


def cannot_know() -> str:
    """The limit of any comparison on such a list."""
    return tr(
        "One season cannot show how closely the next will follow it, and so how small the error "
        "will be. After the first returns, compare again to find the sample size."
    )


def one_year_advice(comparison: Comparison, entry: Entry) -> list[str]:
    """In place of the ranking's."""
    use = tr(
        "Use {name}, with a sample of {size:,} under the {design} design.",
        name=entry.plan.label,
        size=entry.case.size,
        design=design_label(advised_design(comparison, entry)),
    )
    below = tr(
        "The results below get no help from x: the direct mean is typically off by {error}. Expect "
        "much less if the seasons are alike.",
        error=percent(entry.plain_mean.typical_error),
    )
    return [f"{use} {_serves(comparison)}", f"{cannot_know()} {below}"]


def one_year_overview(
    plain: Overview, comparison: Comparison, entry: Entry, nouns: Nouns
) -> Overview:
    """The overview, from one that has only its subject, exhibits and concerns on the data."""
    choice, size, population = (
        advised_design(comparison, entry),
        entry.case.size,
        comparison.population,
    )
    figures = (
        visit.share_of_all(population, size, nouns),
        KeyFigure(
            percent(entry.plain_mean.typical_error),
            tr("error of the direct mean; expect much less if the seasons are alike"),
        ),
    )
    methods = visit.method_words(choice, entry.plan.label)
    concerns = (
        *(each for each in plain.concerns if each.warns),
        Concern(_serves(comparison), warns=False),
        Concern(cannot_know(), warns=False),
        *(each for each in plain.concerns if not each.warns),
    )
    return replace(
        plain,
        headline=one_year_headline(comparison, choice, size, nouns),
        support=f"{visit.design_words(choice, population, nouns)} {methods}",
        figures=figures,
        concerns=concerns,
    )


def one_year_headline(comparison: Comparison, choice: DesignChoice, size: int, nouns: Nouns) -> str:
    """It promises nothing."""
    asked = visit.visit_words(choice, size, comparison.population, nouns)
    return visit.headline(asked, tr("one season's figures cannot tell the error"))


def _serves(comparison: Comparison) -> str:
    return tr(
        "“{column}” will serve as x, for the draw and for the estimate.",
        column=comparison.target.header,
    )
