"""Where a recommendation falls short: the acceptance rule, and error bars that mislead."""

import numpy as np

from sae_engine.core.nouns import Nouns, nouns_of
from sae_engine.jobs.compare import measures as verdicts
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.ranking import POOR_COVERAGE, Entry
from sae_engine.reporting.parts import percent
from sae_engine.reporting.stand_ins import doubts
from sae_engine.support import later, named, tr, tr_count
from sae_engine.support.arrays import Flags, mean_known

VERY_POOR_COVERAGE = 0.7
_CAUSES = {  # Among several domains, and for a population that is one.
    verdicts.BIASED: (later("Bias is the cause in {places}."), later("Bias is the cause.")),
    verdicts.NOISY: (
        later("The sample is too small in {places}."),
        later("The sample is too small."),
    ),
    verdicts.OFTEN_UNDEFINED: (
        later("Too many samples give no figure in {places}."),
        later("Too many samples give no figure."),
    ),
    verdicts.UNJUDGED: (
        later("No relative error can be worked out for {places}."),
        later("No relative error can be worked out for the population."),
    ),
}


def rule(comparison: Comparison) -> str:
    """The acceptance rule in words."""
    reading = comparison.study.reading
    return tr(
        "typical error up to {error:g}%, bias up to {bias:g}%",
        error=reading.srse_limit,
        bias=reading.arb_limit,
    )


def acceptance(comparison: Comparison, best: Entry) -> str:
    """How many domains meet the rule, and why the others do not."""
    verdict, limits = best.measures.verdict[best.place], rule(comparison)
    met, alone = int((verdict == verdicts.MEETS).sum()), len(verdict) == 1
    if alone:
        words = tr(
            "It meets the target ({rule})." if met else "It does not meet the target ({rule}).",
            rule=limits,
        )
    elif met == len(verdict):
        words = tr("All {count:,} areas meet the target ({rule}).", count=met, rule=limits)
    else:
        words = tr_count(
            "{count:,} of {all:,} areas meets the target ({rule}).",
            "{count:,} of {all:,} areas meet the target ({rule}).",
            met,
            all=len(verdict),
            rule=limits,
        )
    failures = [
        tr(cause[alone], places=_domains(comparison, verdict == kind))
        for kind, cause in _CAUSES.items()
        if kind in verdict
    ]
    return " ".join([words, *failures])


def cautions(comparison: Comparison) -> list[str]:
    """What the reader must know before acting on the results."""
    specs = {entry.plan.label: entry.plan.spec for entry in comparison.entries}
    found = [
        f"{label}: {tr(spec.estimator.warning)}"
        for label, spec in specs.items()
        if spec.estimator.warning
    ]
    if any(spec.needs_truth for spec in specs.values()):
        found.append(
            tr(
                "Results marked “needs the true values” use constants taken from the whole "
                "population's y. Nobody has those in the field, so they are never recommended."
            )
        )
    if stand_ins := comparison.population.stand_ins:
        found += doubts(stand_ins.basis, nouns_of(comparison.study))
    if (best := comparison.ranking.best) and not (comparison.one_year and best.is_automatic):
        found += coverage_cautions(comparison, best)
        found += reach_cautions(best, nouns_of(comparison.study))
    return found


def reach_cautions(entry: Entry, nouns: Nouns) -> list[str]:
    """A warning if no design that was compared reaches every domain."""
    words = tr(
        "In {share:.0%} of samples some {area} gets no {unit}, though the sample could cover all. "
        "Draw within each {area}: compare the Stratified or the By size design.",
        share=max(entry.case.misses, 0.01),
        area=nouns.area.one,
        unit=nouns.unit.one,
    )
    return [words] * (entry.case.misses > 0)


def coverage_cautions(comparison: Comparison, entry: Entry) -> list[str]:
    """A warning if an estimator's intervals miss the truth too often."""
    coverage = entry.measures.coverage[entry.place]
    if (mean := float(mean_known(coverage))) < POOR_COVERAGE:
        return [
            tr(
                "On this population the 95% intervals of {name} hold the true value only {share} "
                "of the time. Its intervals will look better than they are.",
                name=entry.plan.label,
                share=percent(100 * mean),
            )
        ]
    if (poor := coverage < VERY_POOR_COVERAGE).any() and not comparison.population.stand_ins:
        return [
            tr(
                "In {places} the 95% intervals of {name} hold the true value less than {share} of "
                "the time. See Intervals.",
                places=_domains(comparison, poor),
                name=entry.plan.label,
                share=percent(100 * VERY_POOR_COVERAGE),
            )
        ]
    return []


def _domains(comparison: Comparison, which: Flags) -> str:
    names = [comparison.population.known.names[a] for a in np.flatnonzero(which)]
    return named(names, "area", most=8)
