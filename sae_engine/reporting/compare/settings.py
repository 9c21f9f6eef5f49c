"""What a comparison records of how it was made."""

from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.reporting.compare.advice import rule
from sae_engine.reporting.compare.shared_charts import baseline_words
from sae_engine.reporting.parts import benchmark_row


def settings_rows(comparison: Comparison) -> list[tuple[str, str]]:
    """The settings that only a comparison has."""
    study, simulated = comparison.study, comparison.cases[0].totals is not None
    made = study.artificial
    return [
        (
            "Units and domains",
            f"{len(comparison.population):,} in {len(comparison.population.domains):,}",
        ),
        ("Artificial population", f"{made.kind}, from seed {made.seed}" if made else ""),
        *(("Design", case.label) for case in comparison.cases),
        *(
            ("Typed allocation", "; ".join(f"{k}: {v}" for k, v in c.choice.typed))
            for c in comparison.cases
            if c.choice.allocation == "typed"
        ),
        ("Replicates", f"{study.replicates:,}" if simulated else "None: theory alone"),
        ("Seed", str(study.seed)),
        ("Results are for", "domain totals" if study.reading.totals else "domain means"),
        (
            "SRSE is relative to",
            "the mean estimate" if study.reading.srse_over_estimate else "the true value",
        ),
        ("Acceptance rule", rule(comparison)),
        ("Baseline", baseline_words(comparison)),
        benchmark_row(study),
    ]


def method_notes(comparison: Comparison) -> list[str]:
    """How the cases that arose in this comparison were treated."""
    estimators = dict.fromkeys(entry.plan.spec.estimator for entry in comparison.entries)
    cases = comparison.cases
    adaptive, several = any(case.effort for case in cases), len(comparison.population.domains) > 1
    notes = []
    if cases[0].totals is None:
        notes.append(
            "Nothing was simulated: SRSE, ARB and efficiency come from first-order theory. "
            "It flatters estimated constants in small samples, so those are not recommended."
        )
    if several:
        notes += filter(None, (estimator.missed_domain for estimator in estimators))
    if several and adaptive:
        notes.append(
            "Under adaptive sampling, a sample that reaches no part of a domain has a direct mean "
            "of 0 there. Estimate publishes no such figure."
        )
    if adaptive and any(each.is_model and each.needs_units for each in estimators):
        notes.append(
            "Under adaptive sampling, the regression and unit-level models use the initial units."
        )
    if adaptive and not all(case.effort for case in cases):
        notes.append(
            "To rank designs fairly, the adaptive design's errors are scaled up for the extra "
            "units that it visits, by the root of its expected final size over n."
        )
    if (comparison.population.truth == 0).any():
        notes.append("A domain whose true mean is 0 has no relative error, and is not ranked.")
    return notes
