"""What a comparison records of how it was made."""

from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.reporting.compare.advice import rule
from sae_engine.reporting.compare.shared_charts import baseline_words
from sae_engine.reporting.parts import benchmark_row
from sae_engine.support import digits, later, tr

_KINDS = {
    "normal": later("normal"),
    "exponential": later("exponential"),
    "grid-unit": later("grid-unit"),
    "grid-network": later("grid-network"),
}


def settings_rows(comparison: Comparison) -> list[tuple[str, str]]:
    """The settings that only a comparison has."""
    study, simulated = comparison.study, comparison.cases[0].totals is not None
    made = study.artificial
    return [
        (
            tr("Units and areas"),
            tr(
                "{units:,} in {domains:,}",
                units=len(comparison.population),
                domains=len(comparison.population.domains),
            ),
        ),
        (
            tr("Artificial population"),
            tr("{kind}, from seed {seed}", kind=tr(_KINDS[made.kind]), seed=made.seed)
            if made
            else "",
        ),
        *((tr("Design"), case.label) for case in comparison.cases),
        *(
            (tr("Typed allocation"), "; ".join(f"{k}: {v}" for k, v in c.choice.typed))
            for c in comparison.cases
            if c.choice.allocation == "typed"
        ),
        (tr("Replicates"), digits(study.replicates) if simulated else tr("None: theory alone")),
        (tr("Seed"), str(study.seed)),
        (
            tr("Results are for"),
            tr("area totals") if study.reading.totals else tr("area means"),
        ),
        (
            tr("SRSE is relative to"),
            tr("the mean estimate") if study.reading.srse_over_estimate else tr("the true value"),
        ),
        (tr("Target"), rule(comparison)),
        (tr("Baseline"), baseline_words(comparison)),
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
            tr(
                "Nothing was simulated: SRSE, ARB and efficiency come from first-order theory. It "
                "flatters estimated constants in small samples, so those are not recommended."
            )
        )
    if stand_ins := comparison.population.stand_ins:
        notes.append(
            tr(
                "The samples were shared among {count:,} stand-in populations. “True” values are "
                "their means, and the errors of single areas are rough. The range is {low:g} to "
                "{high:g} times their typical error.",
                count=len(stand_ins.y),
                low=stand_ins.basis.span[0],
                high=stand_ins.basis.span[1],
            )
        )
    if several:
        notes += filter(None, (estimator.missed_domain for estimator in estimators))
    if several and adaptive:
        notes.append(
            tr(
                "Under adaptive sampling, a sample that reaches no part of an area has a direct "
                "mean of 0 there. Estimate publishes no such figure."
            )
        )
    if adaptive and any(each.is_model and each.needs_units for each in estimators):
        notes.append(
            tr(
                "Under adaptive sampling, the regression and unit-level models use the initial "
                "units."
            )
        )
    if adaptive and not all(case.effort for case in cases):
        notes.append(
            tr(
                "To rank designs fairly, the adaptive design's errors are scaled up for the extra "
                "units that it visits, by the root of its expected final size over n."
            )
        )
    if (comparison.population.truth == 0).any():
        notes.append(tr("An area whose true mean is 0 has no relative error, and is not ranked."))
    return notes
