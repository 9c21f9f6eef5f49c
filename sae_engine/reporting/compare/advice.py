"""The answer of a comparison, in plain sentences."""

import numpy as np

from sae_engine.designs.registry import design_label
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.jobs.compare import measures as verdicts
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.ranking import Entry, tied
from sae_engine.jobs.compare.sample_size import Search
from sae_engine.reporting.parts import percent
from sae_engine.support.arrays import Flags, mean_known
from sae_engine.support.wording import counted, listing, named

POOR_COVERAGE = 0.85
_VERY_POOR_COVERAGE = 0.7
_WHOLE = "the population"


def advice(comparison: Comparison) -> list[str]:
    """Which design and estimator to use, how good it is, and where it still fails."""
    best, ties = comparison.ranking.best, comparison.ranking.ties
    if best is None:
        return [
            "No estimator can be recommended: each one chosen needs the true values, stays biased "
            "in a census, or could not be judged here. Add others, and run again."
        ]
    opening = "Use" if best.case.totals else "By first-order theory alone, use"
    first = (
        f"{opening} {best.plan.label}, with a sample of {best.case.size:,} under the "
        f"{design_label(best.case.choice)} design. Its typical error (SRSE) is "
        f"{percent(best.typical_error)}{_gain(comparison, best)}."
    )
    if (defined := float(mean_known(best.measures.defined[best.place]))) < 0.9995:
        first += (
            f" It gives no figure {percent(100 * (1 - defined))} of the time, "
            "and that was counted against it."
        )
    if ties:
        names = [_name(other, best) for other in ties]
        why = "within the simulation's own error" if best.case.totals else "nil"
        first += f" It ties with {listing(names, 3)}: the difference is {why}."
    return [first, _acceptance(comparison, best) + _publishable(comparison, best)]


def size_advice(comparison: Comparison, searches: list[Search]) -> str:
    """What the search for a sample size found."""
    own, target = searches[0], f"{percent(comparison.study.reading.target_share)} of domains"
    label = own.entry.plan.label
    if own.size is not None:
        words = (
            f"The smallest sample at which {label} meets the rule in {target} is about "
            f"{own.size:,}."
        )
    elif own.biased:
        words = (
            f"Bias makes it impossible for {label} to meet the rule in {target}: even in a census, "
            f"it is too biased in {counted(own.biased, 'domain')}."
        )
    else:
        words = f"No sample size lets {label} meet the rule in {target}."
    found = [search for search in searches if search.size is not None]
    if found and (least := min(found, key=lambda search: search.size or 0)) is not own:
        words += f" {least.entry.plan.label} gets there with about {least.size:,}."
    return words


def cautions(comparison: Comparison) -> list[str]:
    """What the reader must know before acting on the results."""
    specs = {entry.plan.label: entry.plan.spec for entry in comparison.entries}
    found = [
        f"{label}: {spec.estimator.warning}"
        for label, spec in specs.items()
        if spec.estimator.warning
    ]
    if any(spec.needs_truth for spec in specs.values()):
        found.append(
            "Results marked “needs the true values” use constants taken from the whole "
            "population's y. Nobody has those in the field, so they are never recommended."
        )
    if (best := comparison.ranking.best) is not None:
        coverage = best.measures.coverage[best.place]
        if (mean := float(mean_known(coverage))) < POOR_COVERAGE:
            found.append(
                f"On this population the 95% intervals of {best.plan.label} hold the true value "
                f"only {percent(100 * mean)} of the time. Its error bars will look better than "
                "they are."
            )
        elif (poor := coverage < _VERY_POOR_COVERAGE).any():
            found.append(
                f"In {_domains(comparison, poor)} the 95% intervals of {best.plan.label} hold the "
                f"true value less than {percent(100 * _VERY_POOR_COVERAGE)} of the time. See "
                "Error bars."
            )
    return found


def _publishable(comparison: Comparison, best: Entry) -> str:
    """The most accurate estimator can have such wide error bars that little of it is released."""

    def mean(entry: Entry, name: str) -> float:
        return float(mean_known(getattr(entry.measures, name)[entry.place]))

    if np.isnan(own := mean(best, "published")):
        return ""
    words = f" In the field, {own:.0%} of its figures would be flagged for publishing"
    # A rival that passes only because its CV is too hopeful is no alternative.
    limit = comparison.study.release.publish_limit
    accurate = [entry for entry in comparison.ranking.rivals if entry.typical_error <= limit]
    honest = [entry for entry in accurate if mean(entry, "coverage") >= POOR_COVERAGE]
    if other := next((entry for entry in honest if mean(entry, "published") > own + 0.15), None):
        words += f", against {mean(other, 'published'):.0%} for {_name(other, best)}"
    return words + "."


def rule(comparison: Comparison) -> str:
    """The acceptance rule in words."""
    reading = comparison.study.reading
    return f"typical error up to {reading.srse_limit:g}%, bias up to {reading.arb_limit:g}%"


def _name(entry: Entry, best: Entry) -> str:
    if entry.case is best.case:
        return entry.plan.label
    return f"{entry.plan.label} under {design_label(entry.case.choice)}"


def _gain(comparison: Comparison, best: Entry) -> str:
    place = [plan.spec.text for plan in best.case.plans].index(DIRECT_MEAN.id)
    plain = Entry(best.case, best.measures, place, best.truth)
    if place == best.place or not plain.typical_error > 1e-9:
        return ""
    against = f", against {percent(plain.typical_error)} for the direct mean"
    change = 100 * (1 - best.typical_error / plain.typical_error)
    if tied(best, plain):
        return f"{against}: no real gain"
    return f"{against}: {abs(change):,.0f}% {'less' if change > 0 else 'more'}"


def _acceptance(comparison: Comparison, best: Entry) -> str:
    verdict = best.measures.verdict[best.place]
    met = int((verdict == verdicts.MEETS).sum())
    if len(verdict) == 1:
        subject = "It meets" if met else "It does not meet"
    elif met == len(verdict):
        subject = f"All {met:,} domains meet"
    else:
        subject = f"{met:,} of {len(verdict):,} domains {'meets' if met == 1 else 'meet'}"
    words = f"{subject} the acceptance rule ({rule(comparison)})."
    causes = {
        verdicts.BIASED: "Bias is the cause in {}.",
        verdicts.NOISY: "The sample is too small in {}.",
        verdicts.OFTEN_UNDEFINED: "Too many samples give no figure in {}.",
        verdicts.UNJUDGED: "No relative error can be worked out for {}.",
    }
    failures = [
        cause.format(_domains(comparison, verdict == kind))
        for kind, cause in causes.items()
        if kind in verdict
    ]
    return " ".join([words, *failures]).replace(f" in {_WHOLE}", "")


def _domains(comparison: Comparison, which: Flags) -> str:
    names = [comparison.population.known.names[a] for a in np.flatnonzero(which)]
    if len(which) == 1:
        return _WHOLE
    return named(names, "domain", most=8)
