"""The questions on tables of areas, on extents, and on groups."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.estimators import ESTIMATORS
from sae_engine.frames.area_tables.joined import matches_of, unjoined
from sae_engine.frames.field.sample import Sample
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.row_words import sheet_place
from sae_engine.frames.variables import y_names
from sae_engine.guessing.headers import area_rank, suggests
from sae_engine.guessing.question import Change, Question, Reply, adding, resting_on
from sae_engine.importing import Table
from sae_engine.support import later, listing, name_key, tr

_REPEATED = resting_on(later("It rests on one of several rows for the same area."))
_UNCOVERED = resting_on(later("It rests on a guess that the survey covers areas with no sample."))
_UNITS = resting_on(later("The total multiplies figures whose units do not agree."))
_GROUPS = resting_on(later("It takes groups of people or things for areas, and evens them out."))


def on_joins(inputs: Inputs) -> Iterator[Question]:
    """On tables that have several rows for an area."""
    for match in matches_of(inputs.table):
        if match.join.repeated or not len(repeats := match.repeats):
            continue
        ways = {"sum": tr("Add them up"), "first": tr("Use the first"), "last": tr("Use the last")}
        yield Question(
            "repeated-areas",
            tr(
                "There is more than one row for {names}: {place}. Only the first is used until "
                "you say. Adding them up sums sizes and extents, and averages the rest.",
                names=listing([*dict.fromkeys(match.own_names[at] for at in repeats)], 3),
                place=sheet_place(match.table, repeats),
            ),
            tr("Say what to do with the repeated areas of {table}.", table=match.table.name),
            "joins",
            _REPEATED,
            tuple(
                Reply(words, _joined(match.table.name, repeated=way), f"--repeated-areas {way}")
                for way, words in ways.items()
            ),
        )


def on_cover(study: Study, sample: Sample) -> Iterator[Question]:
    """Tables in which most areas have no sample may be those of a wider region."""
    if all(join.covered for join in study.joins):
        return
    names = sample.block.known.names
    unsampled = np.isnan(sample.block.direct.mean(0)[0]) & ~(sample.blank > 0)
    if 2 * unsampled.sum() > len(names):
        beyond = [names[at] for at in np.flatnonzero(unsampled)]
        yield Question(
            "areas-covered",
            tr(
                "{count:,} of the {all:,} areas have no sample, such as {names}. Was the survey "
                "meant to cover them?",
                count=len(beyond),
                all=len(names),
                names=listing(beyond[:2]),
            ),
            tr("Say whether the survey covers the areas that have no sample."),
            "joins",
            _UNCOVERED,
            (
                Reply(tr("Yes"), _joined("", covered=True), "--all-areas"),
                Reply(
                    tr("No: leave them out"), adding("domains", "dropped", *beyond), "--drop DOMAIN"
                ),
            ),
            unsampled,
        )


def on_extent(target: Target) -> Iterator[Question]:
    """On an extent that is not in the unit that y is per."""
    if target.times and target.times.doubtful:
        request = tr("Give the extent in the unit that the figures are per.")
        words = tr(
            "The totals are in “{unit}”, since “{column}” cannot be converted.",
            unit=target.times.product,
            column=target.times.column,
        )
        yield Question(
            "extent-unit", f"{words} {request}", request, "times", _UNITS, holds=("totals",)
        )


def on_groups(study: Study, inputs: Inputs, target: Target) -> Iterator[Question]:
    """On a level, or the domains' own column, that cuts across the areas that borrow."""
    table, domain = inputs.table, study.columns.domain
    published = ESTIMATORS.get((*target.estimators, "")[0].partition(":")[0])
    if not table.has(domain) or (published and published.family == "direct"):
        return
    areas = {*map(name_key, study.meanings.areas)}
    crossing = [(name, domain) for name in study.domains.larger]
    if not suggests(domain, "settlement") and not suggests(domain, "domain"):
        finest_first = sorted(
            filter(table.has, study.meanings.areas), key=lambda n: -len(table.labels(n).names)
        )
        crossing += [(domain, name) for name in finest_first[:1]]
    for column, area in crossing:
        if name_key(column) in areas or not cuts_across(table, column, area):
            continue

        def as_groups(study: Study, column: str = column, area: str = area) -> Study:
            levels = tuple(name for name in study.domains.levels or () if name != column)
            return replace(
                study,
                by=(*study.by, column),
                columns=replace(study.columns, domain=area),
                domains=replace(study.domains, levels=levels or None),
            )

        yield Question(
            "level-of-groups",
            tr(
                "“{column}” cuts across each “{area}”, like sex or caste. Taken as areas, its "
                "figures are drawn towards each other. Report it as groups?",
                column=column,
                area=area,
            ),
            tr("Say whether “{column}” holds groups or areas.", column=column),
            "by",
            _GROUPS,
            (
                Reply(tr("Yes, as groups"), as_groups, f'--domain "{area}" --by "{column}"'),
                Reply(tr("No, as areas"), adding("meanings", "areas", column), "--by none"),
            ),
        )


def likely_groups(study: Study, inputs: Inputs) -> list[str]:
    """The sample's columns of a few categories that cut across the domains, and have no part."""
    table, columns = inputs.y_tables[0], study.columns
    taken = {*map(name_key, (*study.by, *y_names(study), columns.selected))}
    return [
        name
        for name in unjoined(table).columns
        if name_key(name) not in taken and not table.is_numeric(name)
        if table.type_of(name) in ("category", "yes-no")
        and cuts_across(table, name, columns.domain)
    ]


def cuts_across(table: Table, column: str, areas: str) -> bool:
    """Whether a column that is not headed like areas has several values in most of some areas."""
    if not (table.has(column) and table.has(areas)) or area_rank(column) is not None:
        return False
    own, others = table.labels(column), table.labels(areas)
    both = (own.codes >= 0) & (others.codes >= 0)
    pairs = len(np.unique(others.codes[both] * len(own.names) + own.codes[both]))
    return pairs > 1.5 * max(len(np.unique(each.codes[both])) for each in (own, others))


def _joined(table: str, **changes: Any) -> Change:
    """The change to one table's join; to all, if none is named."""
    return lambda study: replace(
        study,
        joins=tuple(replace(j, **changes) if table in ("", j.table) else j for j in study.joins),
    )
