"""The main findings, and the note on method and reliability."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from sae_engine.core.findings import AreaFigures, Findings, Sampling
from sae_engine.core.nouns import Noun, Nouns, spoken_unit
from sae_engine.core.reasons import CAUTION, PUBLISH, WITHHOLD
from sae_engine.core.study import Extent
from sae_engine.estimators.registry import ESTIMATORS
from sae_engine.reporting.bulletin.figures import (
    change,
    changes,
    interval,
    last_season,
    level_noun,
    since_name,
)
from sae_engine.reporting.differences import difference_words
from sae_engine.reporting.scope import scope_words
from sae_engine.reporting.seasons import boundary_words, change_words
from sae_engine.support import digits, listing, tr, tr_count

_MOST_NAMED = 6


def lead(findings: Findings, name: str, unit: str) -> str:
    """The figure for the whole; or why there is none."""
    whole = findings.whole
    if whole is None:
        return tr("{name}: figures for each {area}.", name=name, area=findings.nouns.area.one)
    if whole.flag[0] == WITHHOLD:
        return tr("{name}: the overall figure is withheld.", name=name)
    figure = interval(whole, 0)[0].text
    values = {"name": name, "figure": _with_unit(figure, unit), "units": findings.nouns.unit.many}
    if findings.official and findings.scale == "total":
        return tr("{name}: {figure} in all, by the official total.", **values)
    words = {
        "total": tr("{name}: an estimated {figure} in all.", **values),
        "share": tr("{name}: an estimated {figure} of {units}.", **values),
        "rate": tr("{name}: an estimated {figure} overall.", **values),
        "mean": tr(
            "{name}: an estimated {figure} per {unit}.", unit=findings.nouns.unit.one, **values
        ),
    }[findings.scale]
    return " ".join([words, *_how_sure(whole, unit)])


def _how_sure(whole: AreaFigures, unit: str) -> Iterator[str]:
    _, lower, upper = (entry.text + "%" * (unit == "%") for entry in interval(whole, 0))
    if lower != upper:
        yield tr("The 95% interval is {lower} to {upper}.", lower=lower, upper=upper)
    if whole.flag[0] == CAUTION:
        yield tr("Use it with caution.")


def points(findings: Findings, unit: str) -> Iterator[str]:
    """What else a reader should take away. Only Publish is ranked or said to change."""
    whole, domains, area = findings.whole, findings.levels[0], findings.nouns.area
    yield from scope_words(findings.scope)
    if findings.official:
        yield tr("The overall total is not the survey's own. The figures are scaled to it.")
    elif whole and whole.flag[0] == PUBLISH and whole.last[0] > 0:
        yield _change_overall(findings, whole, unit)
    if findings.total and findings.total.flag[0] != WITHHOLD:
        words = tr(
            "That is about {figure} in all.",
            figure=_with_unit(interval(findings.total, 0)[0].text, unit),
        )
        yield " ".join([words, *_how_sure(findings.total, unit)])
    if findings.extent and whole:
        yield from _product(findings.extent, whole)
    for each in findings.groups:
        yield difference_words(each.figures.level, each.differences)
    if len(domains.names) == 1:
        return
    for level in reversed(findings.levels):
        yield from _extremes(
            level, area if level is domains else level_noun(level, findings.nouns), unit
        )
    if _alike(domains):
        yield tr("The differences between {areas} could all be due to chance.", areas=area.many)
    moved, since = changes(domains), since_name(findings)
    rose, fell = ([domains.names[at] for at in np.flatnonzero(moved == way)] for way in (1, -1))
    if rose:
        yield tr(
            "A clear rise since {season}: {names}.", season=since, names=listing(rose, _MOST_NAMED)
        )
    if fell:
        yield tr(
            "A clear fall since {season}: {names}.", season=since, names=listing(fell, _MOST_NAMED)
        )
    for words in boundary_words(findings.list_changes):
        yield f"{words} {tr('Changes are measured within the present ones.')}"
    if findings.events:
        yield tr_count(
            "Something out of the ordinary happened in {names}, so its figure rests on its own "
            "sample alone.",
            "Something out of the ordinary happened in {names}, so their figures rest on their own "
            "samples alone.",
            len(findings.events),
            names=listing(findings.events, _MOST_NAMED),
        )
    publish, caution, withheld = np.bincount(domains.flag, minlength=3).tolist()
    areas = area.counted(len(domains.names))
    if caution or withheld:
        yield tr(
            "The figures cover {areas}: {publish:,} fit to publish, {caution:,} to be used with "
            "caution, and {withheld:,} withheld.",
            areas=areas,
            publish=publish,
            caution=caution,
            withheld=withheld,
        )
    else:
        yield tr("The figures cover {areas}, and all are fit to publish.", areas=areas)


def _product(extent: Extent, whole: AreaFigures) -> Iterator[str]:
    if whole.product is None or whole.extent is None or whole.product.flag[0] == WITHHOLD:
        return
    words = tr(
        "On {extent}, production is about {figure}."
        if extent.production
        else "On {extent}, the total is about {figure}.",
        extent=_with_unit(digits(whole.extent[0], ",.0f"), spoken_unit(extent.unit)),
        figure=_with_unit(interval(whole.product, 0)[0].text, spoken_unit(extent.product)),
    )
    yield " ".join([words, *_how_sure(whole.product, "")])


def notice(findings: Findings) -> str:
    """Why the figures may yet change; "" if nothing is open."""
    said = []
    if findings.open_queries:
        said.append(
            tr_count(
                "{count:,} reported value is still being checked.",
                "{count:,} reported values are still being checked.",
                findings.open_queries,
            )
        )
    if findings.blank > np.nansum(findings.levels[0].reported) / 4:
        said.append(tr("Many returns have not come in."))
    if findings.open_question:
        said.append(tr("A question about the data has not been answered."))
    if findings.model_rejected:
        said.append(tr("The method used does not agree well with the sample."))
    return " ".join([tr("Provisional."), *said]) if said else ""


def sample_words(findings: Findings) -> str:
    """How many units the figures rest on, and how they were chosen."""
    if findings.sampling is None:
        return tr("The figures are made from a table of survey estimates and their errors.")
    unit, domains = findings.nouns.unit, findings.levels[0]
    reported, listed = int(domains.reported.sum()), domains.listed.sum()
    values = {"units": unit.counted(reported), "listed": listed}
    if _is_census(findings):
        return tr("The figures come from all {units} on the list, with no sampling.", **values)
    said = [
        tr("The figures come from a sample survey of {units}.", **values)
        if np.isnan(listed)
        else tr(
            "The figures come from a sample survey of {units}, out of {listed:,.0f}.", **values
        ),
        *how_chosen(findings.sampling, findings.nouns),
    ]
    if unsampled := [
        *compress(domains.names, (domains.reported == 0) & (domains.flag != WITHHOLD))
    ]:
        said.append(
            tr(
                "With no sample, and so estimated from the others: {names}.",
                names=listing(unsampled, _MOST_NAMED),
            )
        )
    if findings.blank:
        said.append(tr("Selected but not reported: {count:,}.", count=findings.blank))
    if findings.substitutes:
        said.append(
            tr("Visited in the place of a selected one: {count:,}.", count=findings.substitutes)
        )
    said += change_words(replace(findings.list_changes, moved=(), regrouped=()), findings.nouns)
    if findings.amended:
        said.append(tr("Corrected or set aside after a check: {count:,}.", count=findings.amended))
    return " ".join(said)


def how_chosen(sampling: Sampling, nouns: Nouns) -> Iterator[str]:
    """A design, for a reader who is no statistician."""
    if sampling.stratum:
        yield tr("The selection is made separately in each {group}.", group=sampling.stratum.one)
    if sampling.cluster:
        yield tr(
            "First {clusters} are selected, and then {units} within them.",
            clusters=sampling.cluster.many,
            units=nouns.unit.many,
        )
    if sampling.by_size:
        yield tr("A larger {unit} has a greater chance of being selected.", unit=nouns.unit.one)


def method_words(every: Sequence[Findings]) -> list[str]:
    """How the figures were made, and how far they can be trusted."""
    if all(map(_is_census, every)):
        return []
    first = every[0]
    area = first.nouns.area.one
    methods = {ESTIMATORS[e.estimator].label: None for e in every if e.estimator in ESTIMATORS}
    made = []
    if len(first.levels[0].names) > 1:
        made.append(
            tr(
                "Each {area} has a small sample, so its figure also draws on the pattern seen in "
                "the others."
                if any(each.borrows for each in every)
                else "The figure for each {area} rests on its own sample.",
                area=area,
            )
        )
    if known := [*{name: None for each in every for name in each.auxiliaries if each.borrows}]:
        made.append(tr("It uses what was known beforehand: {names}.", names=listing(known, 4)))
    if first.series and first.revised:
        made.append(tr("It draws on the samples of earlier seasons too."))
    if first.benchmarked and not first.official:
        made.append(tr("The figures are scaled to agree with the overall total."))
    made.append(tr("Method: {name}, in SAE Workbench.", name=listing([*methods])))
    trust = tr(
        "An interval made in this way is meant to hold the true value 19 times in 20. A figure is "
        "marked Publish if its standard error is at most {publish:g}% of it and its returns are "
        "sound. Beyond {caution:g}% it is withheld.",
        publish=first.publish_limit,
        caution=first.caution_limit,
    )
    if any(each.proportion for each in every):
        trust += " " + tr(
            "A proportion has limits of its own: the same for it and its opposite, and slower to "
            "withhold the nearer it is to none or all."
        )
    return [" ".join(made), trust]


def _is_census(findings: Findings) -> bool:
    domains = findings.levels[0]
    return bool((domains.reported == domains.listed).all())


def _with_unit(figure: str, unit: str) -> str:
    return figure + unit if unit == "%" else f"{figure} {unit}".strip()


def _change_overall(findings: Findings, whole: AreaFigures, unit: str) -> str:
    last, way = _with_unit(last_season(whole, 0, findings.revised).text, unit), changes(whole)[0]
    last = tr("{figure} (as revised)", figure=last) if findings.revised else last
    values = {
        "last": last,
        "percent": change(whole, 0).text.lstrip("+-"),
        "season": since_name(findings),
    }
    if way > 0:
        return tr("That is about {percent} more than the {last} of {season}.", **values)
    if way < 0:
        return tr("That is about {percent} less than the {last} of {season}.", **values)
    return tr("The survey shows no clear change from the {last} of {season}.", **values)


def _alike(level: AreaFigures) -> bool:
    """Whether one value lies in every range, however unlike a map makes the areas look."""
    shown = ~np.isnan(level.lower + level.upper)
    return bool(shown.sum() > 1 and level.lower[shown].max() < level.upper[shown].min())


def _extremes(level: AreaFigures, noun: Noun, unit: str) -> Iterator[str]:
    """Nothing, where the gap between the highest and the lowest could well be chance.

    An area is called the highest only if the sample tells it from all the others.
    """
    if np.isnan(level.estimate).all():
        return
    ends = [int(np.nanargmax(level.estimate)), int(np.nanargmin(level.estimate))]
    high, low = (
        f"{level.names[at]} ({_with_unit(interval(level, at)[0].text, unit)})" for at in ends
    )
    if level.flag[ends[0]] != PUBLISH or level.lower[ends[0]] <= level.upper[ends[1]]:
        return
    with_low = level.flag[ends[1]] == PUBLISH
    top, bottom = _stands_clear(level, ends[0]), with_low and _stands_clear(level, ends[1])
    values = {"area": noun.basis, "high": high, "low": low}
    if top and bottom:
        yield tr(
            "By {area}, the highest figure shown is for {high}, and the lowest for {low}.", **values
        )
    elif with_low and not (top or bottom):
        yield tr("By {area}, {high} is among the highest, and {low} among the lowest.", **values)
    else:
        said = [
            tr("By {area}, the highest figure shown is for {high}.", **values)
            if top
            else tr("By {area}, {high} is among the highest.", **values),
            tr("The lowest is for {low}.", **values)
            if bottom
            else tr("{low} is among the lowest.", **values),
        ]
        yield " ".join(said[: 1 + int(with_low)])


def _stands_clear(level: AreaFigures, at: int) -> bool:
    """Whether it differs from every other figure shown by more than the error of the difference."""
    gaps = level.estimate - level.estimate[at]
    above, below = level.upper - level.estimate, level.estimate - level.lower
    errors = np.where(gaps < 0, np.hypot(above, below[at]), np.hypot(below, above[at]))
    return not np.delete(abs(gaps) <= errors, at).any()
