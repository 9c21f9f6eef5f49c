"""The answer of a comparison, in plain sentences."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.nouns import nouns_of
from sae_engine.designs.registry import design_label
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.ranking import Entry, Ranking, tied
from sae_engine.jobs.compare.sample_size import Search, recommended_search
from sae_engine.reporting.compare.cautions import acceptance
from sae_engine.reporting.compare.cautions import rule as rule
from sae_engine.reporting.compare.one_year import one_year_advice, unaided
from sae_engine.reporting.parts import percent
from sae_engine.reporting.stand_ins import error_range, limit_of, made_from, no_promise
from sae_engine.support import counted, later, listing, tr
from sae_engine.support.arrays import mean_known

_FAULTS = {
    "reach": later("{name} errs less, but leaves some area with no unit in {its:.0%} of samples."),
    "automatic": later("Automatic is kept, since it suits itself to each season's sample."),
    "coverage": later(
        "{name} errs less ({error}), but its 95% intervals hold the truth only {its:.0%} of the "
        "time."
    ),
    "passing": later(
        "{name} errs less ({error}), but it meets the target in {its:.0%} of areas, against "
        "{best:.0%}."
    ),
    "publishing": later(
        "{name} errs less ({error}), but only {its:.0%} of its figures could be published, "
        "against {best:.0%}."
    ),
}


def advice(comparison: Comparison, searches: Sequence[Search] = ()) -> list[str]:
    """Which design and estimator to use and why, how good it is, and where it still fails."""
    best, ties = comparison.ranking.best, comparison.ranking.ties
    if best is None:
        return [
            tr(
                "No estimator can be recommended: each one chosen needs the true values, stays "
                "biased in a census, or could not be judged here. Add others, and run again."
            )
        ]
    if entry := unaided(comparison):
        return one_year_advice(comparison, entry)
    found, population = recommended_search(searches), comparison.population
    error = _error_words(best)
    if population.stand_ins:
        error = error_range([best.typical_error], population.stand_ins.basis)
    first = [*_recommendation(best, found, error), *gaps(best)]
    if ties:
        first.append(
            tr(
                "It ties with {names}: the difference is within the simulation's own error."
                if best.case.totals
                else "It ties with {names}: the difference is nil.",
                names=listing([_name(other, best) for other in ties], 3),
            )
        )
    opening = " ".join([*first, reason(comparison.ranking)]).strip()
    if population.stand_ins:
        nouns, basis = nouns_of(comparison.study), population.stand_ins.basis
        limits = [no_promise(nouns)] * (len(population.domains) > 1)
        limits.append(limit_of(basis, nouns))
        return [opening, " ".join([made_from(basis, len(population), nouns), *limits])]
    second = acceptance(comparison, best)
    if found:
        verdict = second[0].lower() + second[1:]
        second = tr("With {size:,} units: {verdict}", size=best.case.size, verdict=verdict)
    if not np.isnan(best.share_published):
        second += " " + tr(
            "In the field, {share:.0%} of its figures would be flagged for publishing.",
            share=best.share_published,
        )
    return [opening, second]


def _recommendation(best: Entry, found: Search | None, error: str) -> tuple[str, str]:
    name, size = best.plan.label, best.case.size
    if found:
        use = tr(
            "Use {name}, with a sample of at least {size:,} under the {design} design."
            if best.case.totals
            else "By first-order theory alone, use {name}, with a sample of at least {size:,} "
            "under the {design} design.",
            name=found.entry.plan.label,
            size=found.advised,
            design=design_label(found.choice),
        )
        how_good = tr(
            "At the {size:,} that was compared, the typical error (SRSE) of {name} is {error}.",
            size=size,
            name=name,
            error=error,
        )
    else:
        use = tr(
            "Use {name}, with a sample of {size:,} under the {design} design."
            if best.case.totals
            else "By first-order theory alone, use {name}, with a sample of {size:,} under the "
            "{design} design.",
            name=name,
            size=size,
            design=design_label(best.case.choice),
        )
        how_good = tr("Its typical error (SRSE) is {error}.", error=error)
    return use, how_good


def gaps(best: Entry) -> list[str]:
    """A sentence if some samples give no figure."""
    if not (defined := float(mean_known(best.measures.defined[best.place]))) < 0.9995:
        return []
    return [
        tr(
            "It gives no figure {share} of the time, and that was counted against it.",
            share=percent(100 * (1 - defined)),
        )
    ]


def reason(ranking: Ranking) -> str:
    """Why the most accurate was chosen, or passed over."""
    best, other = ranking.best, ranking.rivals[0]
    assert best is not None
    if not ranking.overruled:
        beaten = len(ranking.rivals) > 1 and not ranking.ties
        return tr("Nothing else that was tried at this size is more accurate.") * beaten
    its, ours = {
        "reach": (max(other.case.misses, 0.01), 0.0),
        "automatic": (0.0, 0.0),
        "coverage": (other.coverage, best.coverage),
        "passing": (other.share_meeting, best.share_meeting),
        "publishing": (other.share_published, best.share_published),
    }[ranking.overruled]
    name, error = _name(other, best), percent(other.typical_error)
    if ranking.overruled == "automatic" and not best.is_automatic:
        return ""
    return tr(_FAULTS[ranking.overruled], name=name, error=error, its=its, best=ours)


def size_advice(comparison: Comparison, searches: list[Search]) -> str:
    """What the search for a sample size found."""
    own = searches[0]
    facts = {"name": own.entry.plan.label, "share": percent(comparison.study.reading.target_share)}
    if own.size is not None:
        words = tr(
            "On the stand-ins {name} meets the target in {share} of areas with {size:,}. With a "
            "reserve for what a sample cannot show, that is {advised:,}. Take it as a minimum: it "
            "allows nothing for non-response."
            if comparison.population.stand_ins
            else "On this season's figures {name} meets the target in {share} of areas with "
            "{size:,}, confirmed on fresh samples. With a reserve for the next season, that is "
            "{advised:,}. Take it as a minimum: it allows nothing for non-response.",
            size=own.size,
            advised=own.advised,
            **facts,
        )
    elif own.biased:
        words = tr(
            "Bias makes it impossible for {name} to meet the target in {share} of areas: even in a "
            "census, it is too biased in {domains}.",
            domains=counted(own.biased, "area"),
            **facts,
        )
    else:
        words = tr("No sample size lets {name} meet the target in {share} of areas.", **facts)
    found = [search for search in searches if search.size is not None]
    if found and (least := min(found, key=lambda search: search.size or 0)).size != own.size:
        words += " " + tr(
            "{name} gets there with {size:,}, reserve included.",
            name=least.entry.plan.label,
            size=least.advised,
        )
    if comparison.one_year:
        words += " " + tr("That is with no x; with this season as x, far fewer may do.")
    return words


def plain_mean(best: Entry) -> Entry | None:
    """The direct mean under the same case, if it is another estimator and has an error."""
    plain = best.plain_mean
    return plain if plain.place != best.place and plain.typical_error > 1e-9 else None


def _name(entry: Entry, best: Entry) -> str:
    if entry.case is best.case:
        return entry.plan.label
    return tr(
        "{name} under {design}", name=entry.plan.label, design=design_label(entry.case.choice)
    )


def _error_words(best: Entry) -> str:
    error = percent(best.typical_error)
    if (plain := plain_mean(best)) is None:
        return error
    change = 100 * (1 - best.typical_error / plain.typical_error)
    gain = tr("{change:,.0f}% less" if change > 0 else "{change:,.0f}% more", change=abs(change))
    return tr(
        "{error}, against {plain} for the direct mean: {gain}",
        error=error,
        plain=percent(plain.typical_error),
        gain=tr("no real gain") if tied(best, plain) else gain,
    )
