"""The report of a comparison, with one recommendation for all its targets."""

from dataclasses import replace

import numpy as np

from sae_engine.core.nouns import Nouns, nouns_of
from sae_engine.core.overview import KeyFigure, Overview
from sae_engine.core.report import Handover, Listing, Report, Section
from sae_engine.designs.registry import build_design, design_label
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.reporting.cluster_advice import split_advice
from sae_engine.reporting.compare import visit
from sae_engine.reporting.compare.one_year import one_year_advice, one_year_headline, unaided
from sae_engine.reporting.compare.report import TargetParts
from sae_engine.reporting.parts import number, percent, stacked, text
from sae_engine.reporting.several import cross_referred, said_once, side_by_side
from sae_engine.reporting.stand_ins import error_range, made_from
from sae_engine.support import digits, listing, tr


def compare_report(comparisons: dict[str, Comparison], parts: dict[str, TargetParts]) -> Report:
    """The targets side by side, opening on the design that serves them all."""
    first, handovers = next(iter(comparisons.values())), {n: p.handover for n, p in parts.items()}
    report = Report(
        tr("Comparison of designs and estimators for {name}", name=listing([*parts], 3)),
        side_by_side({name: each.working for name, each in parts.items()}),
        Listing("Records", stacked([each.records.columns for each in parts.values()])),
        said_once({name: each.notes for name, each in parts.items()}),
        tuple(case.label for case in first.cases),
        handover := handovers[first.target.name],
        side_by_side({name: each.public for name, each in parts.items()}),
        overviews=cross_referred([each.overview for each in parts.values()]),
        nouns=nouns_of(first.study),
    )
    if first.settled is None:
        return report
    case = first.cases[first.settled]
    advised = [each for each in handovers.values() if each.estimator]
    handover = replace(handover, design=case.choice, size=case.size)
    if advised:
        widest = max(advised, key=lambda each: each.size)
        handover = replace(
            handover, design=widest.design, size=widest.size, searched=widest.searched
        )
    paragraphs = [
        tr(
            "Use the {design} design, with a sample of at least {size:,}, for every variable. Of "
            "those compared, it serves them best together."
            if first.study.reading.find_size
            else "Use the {design} design, with a sample of {size:,}, for every variable. Of "
            "those compared, it serves them best together.",
            design=design_label(handover.design),
            size=handover.size,
        )
    ]
    paragraphs += [
        tr(
            "{variable}: {name} has a typical error of {error} with {size:,} units, and meets the "
            "target in {share:.0%} of areas.",
            variable=name,
            name=best.plan.label,
            error=percent(best.typical_error),
            size=case.size,
            share=best.share_meeting,
        )
        for name, each in comparisons.items()
        if (best := each.ranking.best)
    ]
    if stand_ins := first.population.stand_ins:
        paragraphs[1:] = [
            tr(
                "{variable}: {name} has a typical error of {error} with {size:,} units.",
                variable=name,
                name=best.plan.label,
                error=error_range([best.typical_error], stand_ins.basis),
                size=case.size,
            )
            for name, each in comparisons.items()
            if (best := each.ranking.best)
        ]
        paragraphs.append(made_from(stand_ins.basis, len(first.population), report.nouns))
    if entry := unaided(first):
        paragraphs = one_year_advice(first, entry)
    paragraphs += split_advice(build_design(case.choice, first.population, case.size))
    errors, headline = (
        _errors(comparisons),
        _headline(comparisons, handovers, handover, report.nouns),
    )

    def opened(summary: Section, *rest: Section) -> tuple[Section, ...]:
        tables = (errors, *summary.tables)
        return replace(
            summary, headline=headline, paragraphs=tuple(paragraphs), tables=tables
        ), *rest

    return replace(
        report,
        sections=opened(*report.sections),
        public=opened(*report.public),
        handover=handover,
        overviews=tuple(
            _shared(overview, comparisons[name], own, handover, headline)
            for overview, (name, own) in zip(report.overviews, handovers.items(), strict=True)
        ),
    )


def _headline(
    comparisons: dict[str, Comparison], own: dict[str, Handover], joint: Handover, nouns: Nouns
) -> str:
    """It promises only what holds for every variable at the joint size."""
    first = next(iter(comparisons.values()))
    bests = [best for each in comparisons.values() if (best := each.ranking.best)]
    if not bests:
        return tr("No estimator can be recommended")
    if unaided(first):
        return one_year_headline(first, joint.design, joint.size, nouns)
    population, searched = first.population, any(each.searched for each in own.values())
    asked = visit.visit_words(joint.design, joint.size, population, nouns, least=searched)
    if lacking := [name for name, each in own.items() if not each.estimator]:
        words = tr("no estimator can be recommended for {names}", names=listing(lacking, 3))
        return visit.headline(asked, words)
    if not searched:
        promise = visit.error_promise([best.typical_error for best in bests], population, nouns)
    elif short := [name for name, each in own.items() if not each.searched]:
        promise = tr("no size meets the target for {names}", names=listing(short, 3))
    else:
        promise = visit.target_promise(first.study.reading, population, nouns)
    return visit.headline(asked, promise, simulated=bool(bests[0].case.totals))


def _shared(
    overview: Overview, comparison: Comparison, own: Handover, joint: Handover, headline: str
) -> Overview:
    """One variable's figures under the joint headline, led by the size that they are of."""
    figures, best = overview.figures, comparison.ranking.best
    if own.searched:
        needs = tr("are what {name} needs by itself", name=overview.subject)
        figures = (KeyFigure(digits(own.size), needs), figures[-1])
    elif best and not (unaided(comparison) or comparison.population.stand_ins):
        words = tr(
            "typical error of {name}"
            if own.size == joint.size
            else "typical error of {name}, with the {size:,} that were compared",
            name=overview.subject,
            size=own.size,
        )
        error = KeyFigure(percent(best.typical_error), words)
        figures = (error, *figures) if own.size == joint.size else (error,)
    return replace(overview, headline=headline, figures=figures)


def _errors(comparisons: dict[str, Comparison]) -> Listing:
    cases = next(iter(comparisons.values())).cases
    columns = [text("case", tr("Design"), [case.label for case in cases])]
    for name, each in comparisons.items():
        best = (each.ranking_under(place).best for place in range(len(cases)))
        columns.append(
            number(f"of {name}", name, [e.typical_error if e else np.nan for e in best], "percent")
        )
    note = tr(
        "The SRSE of the best estimator for each. A design by size follows the first variable."
    )
    return Listing(tr("Typical error of each variable, %"), tuple(columns), note)
