"""The reports of several study variables, made into one."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from sae_engine.core.glance import Concern, Exhibit, Glance
from sae_engine.core.report import Chart, Listing, Report, Section
from sae_engine.reporting.parts import stacked
from sae_engine.support.language import tr
from sae_engine.support.wording import listing

Part = TypeVar("Part", bound=Listing | Chart | Exhibit)


def merged(reports: dict[str, Report], title: str) -> Report:
    """Each section holds every variable's part. What they all say alike is said once."""
    first, *others = reports.values()
    if not others:
        return first
    return replace(
        first,
        title=title,
        sections=_sections({name: each.sections for name, each in reports.items()}),
        public=_sections({name: each.for_publication().sections for name, each in reports.items()}),
        records=replace(
            first.records, columns=stacked([r.records.columns for r in reports.values()])
        ),
        notes=_sentences({name: each.notes for name, each in reports.items()}),
        findings=tuple(found for each in reports.values() for found in each.findings),
        glances=_glances({name: each.glances[0] for name, each in reports.items() if each.glances}),
    )


def _sections(by_variable: dict[str, tuple[Section, ...]]) -> tuple[Section, ...]:
    alike: dict[str, dict[str, Section]] = {}
    for sections in sorted(by_variable.values(), key=len, reverse=True):
        alike |= {section.title: {} for section in sections if section.title not in alike}
    for name, sections in by_variable.items():
        for section in sections:
            alike[section.title][name] = section
    return tuple(
        Section(
            title,
            _sentences({name: each.paragraphs for name, each in own.items()}),
            tuple(_titled(chart, name, own) for name, each in own.items() for chart in each.charts),
            _tables({name: each.tables for name, each in own.items()}),
            _sentences({name: each.warnings for name, each in own.items()}),
            headline="; ".join(filter(None, (each.headline for each in own.values()))),
        )
        for title, own in alike.items()
    )


def _sentences(by_variable: dict[str, tuple[str, ...]]) -> tuple[str, ...]:
    sayers = defaultdict(list)
    for name, sentences in by_variable.items():
        for sentence in dict.fromkeys(sentences):
            sayers[sentence].append(name)
    ordered = sorted(sayers.items(), key=lambda said: len(said[1]) == len(by_variable))
    return tuple(
        sentence
        if len(names) == len(by_variable) > 1 or sentence.startswith(names[0])
        else f"{listing(names)}: {sentence}"
        for sentence, names in ordered
    )


def _tables(by_variable: dict[str, tuple[Listing, ...]]) -> tuple[Listing, ...]:
    first, *others = by_variable.values()
    common = [one for one in first if others and all(_among(one, other) for other in others)]
    own = (
        _titled(table, name, by_variable)
        for name, tables in by_variable.items()
        for table in tables
        if not _among(table, common)
    )
    return (*own, *common)


def _among(table: Listing, tables: Sequence[Listing]) -> bool:
    return any(
        (other.title, len(other.columns)) == (table.title, len(table.columns))
        and all(
            np.array_equal(mine.values, its.values)
            for mine, its in zip(table.columns, other.columns, strict=True)
        )
        for other in tables
    )


def _glances(by_variable: dict[str, Glance]) -> tuple[Glance, ...]:
    """Each also names the variables that have a warning which it lacks.

    They share their settings, so none is reassured on a setting that another is warned of.
    """
    warnings = {
        name: {concern.text for concern in glance.concerns if concern.warns}
        for name, glance in by_variable.items()
    }
    every = (concern for glance in by_variable.values() for concern in glance.concerns)
    faulty, glances = {concern.setting for concern in every if concern.warns} - {""}, []
    for name, glance in by_variable.items():
        concerns = [each for each in glance.concerns if each.warns or each.setting not in faulty]
        if others := [other for other, said in warnings.items() if said - warnings[name]]:
            words = tr("See also what needs attention for {names}.", names=listing(others, 3))
            concerns.insert(sum(concern.warns for concern in concerns), Concern(words))
        exhibits = tuple(_titled(each, name, by_variable) for each in glance.exhibits)
        glances.append(replace(glance, concerns=tuple(concerns), exhibits=exhibits))
    return tuple(glances)


def _titled(part: Part, name: str, names: Collection[str]) -> Part:
    """The part, with a title that tells its variable from the others."""
    told = name in part.title and not any(
        other in part.title and other not in name for other in names
    )
    return part if told else replace(part, title=f"{name}: {part.title}")
