"""What a recommendation asks of the field, and what it promises, in the user's own words."""

from collections.abc import Sequence

from sae_engine.core.nouns import Noun, Nouns
from sae_engine.core.overview import KeyFigure
from sae_engine.core.population import Population
from sae_engine.core.study import DesignChoice, Reading
from sae_engine.designs.registry import build_design, design_label, kind_of, strata_of
from sae_engine.designs.two_stage import TwoStage
from sae_engine.reporting.parts import percent
from sae_engine.reporting.sampling import cluster_noun
from sae_engine.reporting.stand_ins import error_range
from sae_engine.support import digits, quoted, tr


def visit_words(
    choice: DesignChoice, size: int, population: Population, nouns: Nouns, least: bool = False
) -> str:
    """`Visit 115 villages`; with `least`, the size is a minimum."""
    kind, units = kind_of(choice), nouns.unit.counted(size)
    if kind.on_grid:
        grown = round(build_design(choice, population, size).expected_counts().sum())
        return tr(
            "Start with at least {units}, and expect to visit about {expected:,}"
            if least
            else "Start with {units}, and expect to visit about {expected:,}",
            units=units,
            expected=grown,
        )
    if kind.clustered and isinstance(design := build_design(choice, population, size), TwoStage):
        count, expected = int(design.counts.sum()), float(design.inclusion.sum())
        return in_clusters(cluster_noun(choice, nouns), count, expected, nouns, least)
    return tr("Visit at least {units}" if least else "Visit {units}", units=units)


def in_clusters(
    cluster: Noun, count: int, expected: float, nouns: Nouns, least: bool = False
) -> str:
    """The size is rounded to whole clusters, and a small cluster gives fewer units."""
    unit = Nouns().unit if cluster == nouns.unit else nouns.unit
    units = unit.counted(round(expected))
    if abs(expected - round(expected)) > 1e-6:
        units = tr("about {units}", units=units)
    return tr(
        "Visit at least {clusters} and {units} in them"
        if least
        else "Visit {clusters} and {units} in them",
        clusters=cluster.counted(count),
        units=units,
    )


def error_promise(errors: Sequence[float], population: Population, nouns: Nouns) -> str:
    """How far off the figures will be: one typical error, or the range of several."""
    low, high = percent(min(errors)), percent(max(errors))
    error = low if low == high else tr("{low} to {high}", low=low, high=high)
    if population.stand_ins:
        error = error_range(errors, population.stand_ins.basis)
    if len(population.domains) == 1:
        return tr("the overall figure will typically be off by {error}", error=error)
    return tr("{area} figures will typically be off by {error}", area=nouns.area.one, error=error)


def target_promise(reading: Reading, population: Population, nouns: Nouns) -> str:
    """What a size that was searched for is known to achieve."""
    limit = percent(reading.srse_limit)
    if population.stand_ins:
        return tr("by the last sample, that should meet the target of {limit} error", limit=limit)
    if len(population.domains) == 1:
        return tr("the overall figure will typically be off by {limit} or less", limit=limit)
    return tr(
        "{share} of {area} figures will typically be off by {limit} or less",
        share=percent(reading.target_share),
        area=nouns.area.one,
        limit=limit,
    )


def headline(visit: str, promise: str, simulated: bool = True) -> str:
    """The two halves as one sentence."""
    return tr(
        "{visit}; {promise}" if simulated else "{visit}; in theory, {promise}",
        visit=visit,
        promise=promise,
    )


def share_of_all(population: Population, size: int, nouns: Nouns) -> KeyFigure:
    """The sampling fraction."""
    words = tr(
        "of the {units} that the weights stand for"
        if population.stand_ins and not population.stand_ins.basis.listed
        else "of the list, which has {units}",
        units=nouns.unit.counted(len(population)),
    )
    share = 100 * size / len(population)
    return KeyFigure(percent(share if share < 1 else round(share)), words)


def method_words(choice: DesignChoice, estimator: str) -> str:
    """The terms of art."""
    return tr(
        "Design: {design}. Estimator: {estimator}.",
        design=design_label(choice),
        estimator=estimator,
    )


def design_words(choice: DesignChoice, population: Population, nouns: Nouns) -> str:
    """How the sample is chosen, with no term of art."""
    kind, strata = kind_of(choice), strata_of(choice, population)
    if kind.on_grid:
        return tr("They are selected at random, and the neighbours of each find are visited too.")
    words = [tr("They are selected at random.")]
    if len(strata) > 1:
        noun = nouns.of(choice.stratum) if choice.stratum else nouns.area
        group = noun.one if noun else quoted(choice.stratum or "")
        words = [tr("They are selected at random within each {group}.", group=group)]
    if kind.goes_by_size:
        words.append(tr("Larger ones are likelier to be selected."))
    if kind.clustered:
        words.append(tr("Each cluster gives up to {count}.", count=digits(choice.per_cluster)))
    return " ".join(words)
