"""The answer of a comparison, in plain sentences."""

from collections.abc import Sequence

import numpy as np

from sae_engine.designs.registry import design_label
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.jobs.compare import measures as verdicts
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.ranking import POOR_COVERAGE, Entry, Ranking, tied
from sae_engine.jobs.compare.sample_size import Search, recommended_search
from sae_engine.reporting.parts import percent
from sae_engine.support.arrays import Flags, mean_known
from sae_engine.support.wording import counted, listing, named

_VERY_POOR_COVERAGE = 0.7
_WHOLE = "the population"


def advice(comparison: Comparison, searches: Sequence[Search] = ()) -> list[str]:
    """Which design and estimator to use and why, how good it is, and where it still fails."""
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
    )
    if found := recommended_search(searches):
        first = (
            f"{opening} {found.entry.plan.label}, with a sample of at least {found.advised:,} "
            f"under the {design_label(found.choice)} design. At the {best.case.size:,} that was "
            f"compared, the typical error (SRSE) of {best.plan.label} is "
        )
    first += f"{percent(best.typical_error)}{_gain(comparison, best)}."
    if (defined := float(mean_known(best.measures.defined[best.place]))) < 0.9995:
        first += (
            f" It gives no figure {percent(100 * (1 - defined))} of the time, "
            "and that was counted against it."
        )
    if ties:
        names = [_name(other, best) for other in ties]
        why = "within the simulation's own error" if best.case.totals else "nil"
        first += f" It ties with {listing(names, 3)}: the difference is {why}."
    second = _acceptance(comparison, best)
    if found:
        second = f"With {best.case.size:,} units: {second[0].lower()}{second[1:]}"
    if not np.isnan(best.share_published):
        share = f"{best.share_published:.0%}"
        second += f" In the field, {share} of its figures would be flagged for publishing."
    return [first + _reason(comparison.ranking), second]


def _reason(ranking: Ranking) -> str:
    """Why the most accurate was chosen, or passed over."""
    best, other = ranking.best, ranking.rivals[0]
    assert best is not None
    if not ranking.overruled:
        beaten = len(ranking.rivals) > 1 + len(ranking.ties) and not ranking.ties
        return " Nothing else that was tried at this size is more accurate." * beaten
    fault = {
        "coverage": f"its 95% intervals hold the truth only {other.coverage:.0%} of the time",
        "passing": f"it passes in {other.share_meeting:.0%} of domains, "
        f"against {best.share_meeting:.0%}",
        "publishing": f"only {other.share_published:.0%} of its figures could be published, "
        f"against {best.share_published:.0%}",
    }[ranking.overruled]
    return f" {_name(other, best)} errs less ({percent(other.typical_error)}), but {fault}."


def size_advice(comparison: Comparison, searches: list[Search]) -> str:
    """What the search for a sample size found."""
    own, target = searches[0], f"{percent(comparison.study.reading.target_share)} of domains"
    label = own.entry.plan.label
    if own.size is not None:
        words = (
            f"On this season's figures {label} meets the rule in {target} with {own.size:,}, "
            f"confirmed on fresh samples. With a margin for the next season, that is "
            f"{own.advised:,}. Take it as a minimum: it allows nothing for non-response."
        )
    elif own.biased:
        words = (
            f"Bias makes it impossible for {label} to meet the rule in {target}: even in a census, "
            f"it is too biased in {counted(own.biased, 'domain')}."
        )
    else:
        words = f"No sample size lets {label} meet the rule in {target}."
    found = [search for search in searches if search.size is not None]
    if found and (least := min(found, key=lambda search: search.size or 0)).size != own.size:
        words += f" {least.entry.plan.label} gets there with {least.advised:,}, margin included."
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
