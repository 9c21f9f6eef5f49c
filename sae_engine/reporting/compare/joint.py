"""One recommendation for several study variables."""

from dataclasses import replace

import numpy as np

from sae_engine.core.report import Listing, Report, Section
from sae_engine.designs.registry import build_design, design_label
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.reporting.cluster_advice import split_advice
from sae_engine.reporting.parts import number, percent, text
from sae_engine.reporting.several import merged
from sae_engine.support.wording import listing


def joint_report(comparisons: dict[str, Comparison], reports: dict[str, Report]) -> Report:
    """The variables' reports as one, opening on the design that serves them all."""
    report = merged(reports, f"Comparison of designs and estimators for {listing([*reports], 3)}")
    first = next(iter(comparisons.values()))
    if first.settled is None or report.handover is None:
        return report
    case = first.cases[first.settled]
    size = max(each.handover.size for each in reports.values() if each.handover)
    least = "at least " * first.study.reading.find_size
    paragraphs = [
        f"Use the {design_label(case.choice)} design, with a sample of {least}{size:,}, for every "
        "variable. Of those compared, it serves them best together."
    ]
    for name, each in comparisons.items():
        if best := each.ranking.best:
            paragraphs.append(
                f"{name}: {best.plan.label} has a typical error of {percent(best.typical_error)} "
                f"with {case.size:,} units, and passes in {best.share_meeting:.0%} of domains."
            )
    paragraphs += split_advice(build_design(case.choice, first.population, case.size))
    errors = _errors(comparisons)

    def opened(summary: Section, *rest: Section) -> tuple[Section, ...]:
        return replace(
            summary, paragraphs=tuple(paragraphs), tables=(errors, *summary.tables)
        ), *rest

    handover = replace(report.handover, design=case.choice, size=size)
    return replace(
        report, sections=opened(*report.sections), public=opened(*report.public), handover=handover
    )


def _errors(comparisons: dict[str, Comparison]) -> Listing:
    cases = next(iter(comparisons.values())).cases
    columns = [text("case", "Design", [case.label for case in cases])]
    for name, each in comparisons.items():
        best = (each.ranking_under(place).best for place in range(len(cases)))
        columns.append(
            number(f"of {name}", name, [e.typical_error if e else np.nan for e in best], "percent")
        )
    note = "The SRSE of the best estimator for each. A design by size follows the first variable."
    return Listing("Typical error of each variable, %", tuple(columns), note)
