"""Several targets side by side in one report. What they all say alike is said once."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from sae_engine.core.overview import Concern, Exhibit, Overview
from sae_engine.core.report import Chart, Listing, Section
from sae_engine.support import listing, tr

Part = TypeVar("Part", bound=Listing | Chart | Exhibit)


def side_by_side(by_target: Mapping[str, Sequence[Section | None]]) -> tuple[Section, ...]:
    """Each target gives its part of each section in turn, or None."""
    found = (
        {name: part for name, part in zip(by_target, parts, strict=True) if part}
        for parts in zip(*by_target.values(), strict=True)
    )
    return tuple(_section(parts, len(by_target) > 1) for parts in found if parts)


def _section(parts: dict[str, Section], several: bool) -> Section:
    first = next(iter(parts.values()))
    if not several:
        return first
    return replace(
        first,
        paragraphs=said_once({name: each.paragraphs for name, each in parts.items()}),
        charts=tuple(_titled(c, name, parts) for name, each in parts.items() for c in each.charts),
        tables=_tables({name: each.tables for name, each in parts.items()}),
        warnings=said_once({name: each.warnings for name, each in parts.items()}),
        headline="; ".join(filter(None, (each.headline for each in parts.values()))),
    )


def said_once(by_target: Mapping[str, Iterable[str]]) -> tuple[str, ...]:
    """Each sentence, after the names of the targets that it is about, unless it is about all."""
    sayers = defaultdict(list)
    for name, sentences in by_target.items():
        for sentence in dict.fromkeys(sentences):
            sayers[sentence].append(name)
    ordered = sorted(sayers.items(), key=lambda said: len(said[1]) == len(by_target))
    return tuple(
        sentence
        if len(names) == len(by_target) or sentence.startswith(names[0])
        else f"{listing(names)}: {sentence}"
        for sentence, names in ordered
    )


def _tables(by_target: dict[str, tuple[Listing, ...]]) -> tuple[Listing, ...]:
    first, *others = by_target.values()
    common = [one for one in first if others and all(_among(one, other) for other in others)]
    own = (
        _titled(table, name, by_target)
        for name, tables in by_target.items()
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


def cross_referred(overviews: Sequence[Overview]) -> tuple[Overview, ...]:
    """Each also names the targets that have a warning which it lacks.

    They share their settings, so none is reassured on a setting that another is warned of.
    """
    if len(overviews) == 1:
        return tuple(overviews)
    warnings = {own.subject: {c.text for c in own.concerns if c.warns} for own in overviews}
    faulty, found = {c.setting for own in overviews for c in own.concerns if c.warns} - {""}, []
    for own in overviews:
        concerns = [each for each in own.concerns if each.warns or each.setting not in faulty]
        if others := [other for other, said in warnings.items() if said - warnings[own.subject]]:
            words = tr("See also what needs attention for {names}.", names=listing(others, 3))
            concerns.insert(sum(concern.warns for concern in concerns), Concern(words))
        exhibits = tuple(
            replace(
                _titled(each, own.subject, warnings),
                beside=each.beside and _told(each.beside, own.subject, warnings),
            )
            for each in own.exhibits
        )
        found.append(replace(own, concerns=tuple(concerns), exhibits=exhibits))
    return tuple(found)


def _titled(part: Part, name: str, names: Collection[str]) -> Part:
    return replace(part, title=_told(part.title, name, names))


def _told(title: str, name: str, names: Collection[str]) -> str:
    """The title, made to tell its target from the others."""
    told = name in title and not any(other in title and other not in name for other in names)
    return title if told else f"{name}: {title}"
