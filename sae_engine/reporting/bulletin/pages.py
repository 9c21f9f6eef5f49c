"""A report's findings or plan, put into words under a title block."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sae_engine.core.bulletin import Bulletin, Office, Paragraph, Part
from sae_engine.core.findings import Findings
from sae_engine.core.nouns import Noun, Nouns
from sae_engine.core.report import Report
from sae_engine.core.study import Masthead, Study
from sae_engine.guessing.masthead import filled_masthead
from sae_engine.reporting.bulletin import sentences
from sae_engine.reporting.bulletin.figures import (
    Beside,
    figure_heading,
    figures_table,
    groups_table,
    since_name,
)
from sae_engine.reporting.bulletin.plan_pages import plan_parts
from sae_engine.reporting.bulletin.series import series_table
from sae_engine.support import InputError, current_locale, listing, tr

_NO_OFFICE = Office()


def has_bulletin(report: Report) -> bool:
    """Whether a report holds the facts for a bulletin or a sampling plan."""
    return bool(report.findings or report.plan)


def bulletin_of(report: Report, study: Study, office: Office = _NO_OFFICE) -> Bulletin:
    """The bulletin of an estimation, or the plan of a comparison, in the locale in force."""
    if not has_bulletin(report):
        message = tr(
            "There is nothing to put in a bulletin. It needs the results of Estimate, or a "
            "comparison that recommends a design."
        )
        raise InputError("no-bulletin", message)
    masthead = filled_masthead(report, study)
    units = {unit for _, unit in masthead.units}
    shares = any(each.scale == "share" for each in report.findings)
    provisional = any(map(sentences.notice, report.findings))
    facts = (
        (tr("Status"), tr("Provisional") if provisional else ""),
        (tr("Area covered"), masthead.whole),
        (tr("Season"), masthead.season),
        (tr("Unit of measure"), units.pop() if len(units) == 1 and not shares else ""),
        (tr("Date"), masthead.date),
    )
    if plan := report.plan:
        kind = tr("Sampling plan")
        parts = plan_parts(replace(plan, nouns=_chosen_nouns(plan.nouns, masthead)))
    else:
        kind, parts = tr("Bulletin"), _estimate_parts(report, masthead)
    sign = Paragraph(office.signatory or tr("Signature"), "sign")
    given = tuple(fact for fact in facts if fact[1])
    return Bulletin(kind, office, masthead.subject, given, (*parts, sign), current_locale())


def _estimate_parts(report: Report, masthead: Masthead) -> Iterator[Part]:
    every = [replace(each, nouns=_chosen_nouns(each.nouns, masthead)) for each in report.findings]
    with_last = any((each.levels[0].last > 0).any() for each in every)
    beside = Beside(with_last, any(each.extent for each in every))
    units = {each.variable: dict(masthead.units).get(each.key, "%") for each in every}
    names = dict(masthead.names)
    if len(every) == 1 and every[0].scale != "share" and not every[0].extent:
        names[every[0].variable] = masthead.subject
    for place, findings in enumerate(every):
        name, unit = names[findings.variable], units[findings.variable]
        if len(every) == 1:
            yield Paragraph(tr("Main findings"), "heading")
        else:
            yield Paragraph(name, "chapter" if place else "heading")
        yield from _chapter(findings, name, unit, beside._replace(revised=findings.revised))
    yield Paragraph(tr("Method and reliability"), "heading")
    samples = {sentences.sample_words(each): names[each.variable] for each in every}
    for each in every if len(samples) > 1 else every[:1]:
        words = sentences.sample_words(each)
        yield Paragraph(f"{names[each.variable]}: {words}" if len(samples) > 1 else words, "note")
    yield from (Paragraph(words, "note") for words in sentences.method_words(every))


def _chapter(findings: Findings, name: str, unit: str, beside: Beside) -> Iterator[Part]:
    if notice := sentences.notice(findings):
        yield Paragraph(notice, "notice")
    yield Paragraph(sentences.lead(findings, name, unit), "lead")
    yield from (Paragraph(words, "point") for words in sentences.points(findings, unit))
    title = tr("{name}, by {area}", name=name, area=findings.nouns.area.basis)
    outline = findings.map.outline_label if findings.map else ""
    outline = larger.heading if (larger := findings.nouns.of(outline)) else outline
    if findings.map and not np.isnan(findings.levels[0].estimate).all():
        yield replace(
            findings.map,
            title=title,
            value_label=figure_heading(findings, unit, findings.per_unit),
            outline_label=outline,
        )
    if notice:
        title = tr("{title} (provisional)", title=title)
    yield figures_table(findings, title, unit, beside)
    if findings.change_map and findings.series:
        title = tr("Change since {season}", season=since_name(findings))
        yield replace(findings.change_map, title=title, outline_label=outline)
    if findings.series:
        yield series_table(
            findings, findings.series, tr("{name}, season by season", name=name), unit
        )
    if findings.groups:
        columns = listing([each.figures.level for each in findings.groups])
        yield groups_table(findings, tr("{name}, by {area}", name=name, area=columns), unit, beside)


def _chosen_nouns(found: Nouns, masthead: Masthead) -> Nouns:
    """The words that the user typed, or else those that were found."""
    area, unit = masthead.area_word.strip(), masthead.unit_word.strip()
    return replace(
        found,
        area=Noun.typed(area) if area else found.area,
        unit=Noun.typed(unit) if unit else found.unit,
    )
