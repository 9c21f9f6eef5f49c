"""Field estimates: the table to publish first, and how it was made behind it."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.figures import FigureTable
from sae_engine.core.nouns import Nouns, nouns_of
from sae_engine.core.overview import Exhibit, Overview
from sae_engine.core.report import Report, Section
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.publishing import guarded, publish, rounded
from sae_engine.reporting.estimate import methods, tables, words
from sae_engine.reporting.estimate.change import (
    change_map,
    change_section,
    change_title,
    series_of,
    series_title,
)
from sae_engine.reporting.estimate.concerns import concerns_of, estimator_warnings
from sae_engine.reporting.estimate.covariates import outside_words, telling_words
from sae_engine.reporting.estimate.findings import findings_of
from sae_engine.reporting.estimate.groups import group_section, group_title
from sae_engine.reporting.estimate.larger_areas import larger_section, whole_words
from sae_engine.reporting.estimate.overview import estimate_overview
from sae_engine.reporting.estimate.plots import estimate_maps, published_plot, working_plots
from sae_engine.reporting.estimate.returns import counts_section, question, returns_section
from sae_engine.reporting.parts import settings_section
from sae_engine.reporting.seasons import changes_section
from sae_engine.reporting.several import cross_referred, said_once, side_by_side
from sae_engine.support import listing, tr


def estimate_report(estimations: list[Estimation], table: FigureTable, inputs: Inputs) -> Report:
    """The working copy shows the whole table; what leaves the office, the published one."""
    study, several = estimations[0].study, len(estimations) > 1
    nouns, working = nouns_of(study), guarded(estimations, table)
    published = publish(estimations, working)
    each = {
        own.target.name: _TargetReport(
            own,
            working.where(target=at),
            published.where(target=at),
            inputs,
            nouns,
            several,
        )
        for at, own in enumerate(estimations)
    }
    notes = said_once({name: own.notes for name, own in each.items()})
    asked = said_once({name: own.queries() for name, own in each.items()})
    rows = methods.settings_rows(estimations)
    title = tr(
        "Estimates of {name}" if several else "Estimates of {name} by {area}",
        name=listing([*each], 3),
        area=nouns.area.basis,
    )
    return Report(
        study.heading.title or title,
        (
            *side_by_side({name: own.working_sections() for name, own in each.items()}),
            *filter(None, [changes_section(study.list_changes, nouns)]),
            settings_section(study, inputs, rows, notes),
        ),
        tables.records(estimations, table),
        (*asked, *notes),
        public=(
            *side_by_side({name: own.published_sections() for name, own in each.items()}),
            settings_section(study, inputs, rows, ()),
        ),
        overviews=cross_referred([own.overview for own in each.values()]),
        nouns=nouns,
        findings=tuple(
            findings_of(own.estimation, own.published, inputs, own.series) for own in each.values()
        ),
    )


class _TargetReport:
    """One target's part of each section. One of `several` opens on a briefer answer."""

    def __init__(
        self,
        estimation: Estimation,
        working: FigureTable,
        published: FigureTable,
        inputs: Inputs,
        nouns: Nouns,
        several: bool,
    ) -> None:
        self.estimation, self.published, protected = (
            estimation,
            published,
            words.disclosure(working, nouns),
        )
        self.series = series_of(estimation, rounded(published), inputs)
        self._groups = working.rows(working.by != ""), rounded(published.rows(published.by != ""))
        self.working = working = working.current
        self._nouns, self._several, sample = nouns, several, estimation.sample
        self._domains = inputs.header(estimation.study.columns.domain) or tr("Area")
        doubts = (*sample.gaps, *sample.warnings, *protected, *outside_words(estimation))
        self._asked = [each.text for each in estimation.questions]
        self.notes = (*self._asked, *doubts, *sample.notes, *methods.method_notes(estimation))
        self._warnings = (
            *words.rejection(estimation.fits[0]),
            *doubts,
            *filter(None, [sample.block.known.unplaced]),
            *estimator_warnings(estimation),
        )
        account = estimation.fits[0].estimates.account()
        self._how = _joined(words.median_errors(estimation), account, telling_words(estimation))
        self._rounded = rounded(published.current)
        self._plot = published_plot(estimation, self._rounded, nouns)
        self._maps = estimate_maps(estimation, working)
        self._table = tables.domain_table(estimation, working, nouns, tables.FOR_THE_OFFICE)
        concerns = concerns_of(estimation, working, nouns, self._maps)
        self.overview: Overview = estimate_overview(
            estimation, working, nouns, concerns, self._exhibits()
        )

    def queries(self) -> list[str]:
        return [
            tr("Query on {unit}. {question}", unit=query.unit, question=question(query))
            for query in self.estimation.queries
        ]

    def working_sections(self) -> Sequence[Section | None]:
        estimation, figures, nouns = self.estimation, self.working, self._nouns
        noted = tr("There are notes on the data under Settings.") * bool(estimation.sample.notes)
        how = (self._how,) if self._several and self._how else ()
        answer = Section(
            tr("Estimates"),
            self._paragraphs(figures, noted),
            self._maps,
            (self._table,),
            (*words.open_queries(estimation, detailed=True), *self._asked, *self._warnings),
            headline=self._headline,
        )
        return (
            answer,
            larger_section(estimation, figures, nouns),
            group_section(estimation, self._groups[0], nouns, tables.FOR_THE_OFFICE),
            change_section(estimation, figures, self._domains, self.series),
            Section(tr("Plots"), charts=(self._plot, *working_plots(estimation, figures))),
            returns_section(estimation, self._domains, nouns),
            Section(tr("All estimators"), tables=(tables.full_table(estimation, figures, nouns),)),
            methods.checks(estimation),
            Section(
                tr("Methods"), how, (), methods.method_tables(estimation, nouns), shareable=True
            ),
        )

    def published_sections(self) -> Sequence[Section | None]:
        estimation, figures, nouns = self.estimation, self._rounded, self._nouns
        answer = Section(
            tr("Estimates"),
            self._paragraphs(figures),
            estimate_maps(estimation, figures),
            (tables.domain_table(estimation, figures, nouns, tables.LEFT_BLANK),),
            (
                *words.open_queries(estimation, detailed=False),
                *(each.request for each in estimation.questions),
                *self._warnings,
            ),
            headline=self._headline,
        )
        return (
            answer,
            larger_section(estimation, figures, nouns),
            group_section(estimation, self._groups[1], nouns, tables.LEFT_BLANK),
            change_section(estimation, figures, self._domains, self.series),
            Section(tr("Plots"), charts=(self._plot,)),
            counts_section(estimation, self._domains),
        )

    @property
    def _headline(self) -> str:
        own = self.overview
        return f"{own.subject}: {own.headline}" + f" ({own.flag})" * bool(own.flag)

    def _paragraphs(self, figures: FigureTable, noted: str = "") -> tuple[str, ...]:
        estimation = self.estimation
        whole, counts = whole_words(estimation, figures), words.flag_counts(estimation, figures)
        design = _joined(words.design_words(estimation, not self._several), noted)
        if self._several:
            return tuple(filter(None, [_joined(whole, counts), design]))
        return tuple(filter(None, [whole, _joined(counts, self._how, design)]))

    def _exhibits(self) -> list[Exhibit]:
        """The map, or else the plot; or the table, where they would show one figure or none."""
        listed = Exhibit(tr("Table"), self._table.title, is_table=True)
        summed = self.estimation.scale == "total"
        keys = ("domain", "total" if summed else "estimate", "margin", "flag")
        drawn = [
            *(
                Exhibit(tr("Map"), each.title, beside=listed.title, columns=keys)
                for each in self._maps[:1]
            ),
            Exhibit(tr("Plot"), self._plot.title),
        ]
        several = np.isfinite(self._plot.series[0].y).sum() > 1
        further = [Exhibit(tr("Groups"), group_title(self.estimation))] * len(
            self._groups[0].by[:1]
        )
        if changed := change_map(self.estimation, self.working):
            further.append(
                Exhibit(
                    tr("Change"),
                    changed.title,
                    beside=change_title(self.estimation),
                    columns=("level", "domain", "change", "verdict"),
                )
            )
        further += [Exhibit(tr("Seasons"), series_title(self.estimation))] * bool(self.series)
        return [*drawn, listed, *further] if several else [listed, *drawn[:-1], *further]


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
