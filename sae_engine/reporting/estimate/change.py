"""The change since the season before, and each area's figures season by season."""

from dataclasses import replace

import numpy as np

from sae_engine.core.figures import PUBLISHED, FigureTable
from sae_engine.core.findings import SeasonSeries
from sae_engine.core.maps import AreaMap
from sae_engine.core.nouns import spoken_unit
from sae_engine.core.reasons import OWN_VALUE, PUBLISH, WITHHOLD
from sae_engine.core.report import CategoryChart, Listing, Section, Series
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.publishing import COVER
from sae_engine.reporting.domains import domain_chart
from sae_engine.reporting.estimate import tables
from sae_engine.reporting.estimate.plots import ground_for
from sae_engine.reporting.estimate.words import since_words
from sae_engine.reporting.parts import filled, number, text, texts
from sae_engine.support import Floats, Ints, finite, later, name_key, tr
from sae_engine.support.rounding import supported_place

_CHANGES = (later("Cannot tell"), later("Within the error"), later("Up"), later("Down"))
_MOST_PLOTTED = 5


def change_section(
    estimation: Estimation, figures: FigureTable, domains: str, series: SeasonSeries | None
) -> Section | None:
    """This season beside the one before; and then all of them."""
    if np.isnan(figures.last).all() and series is None:
        return None
    charts: list[AreaMap | CategoryChart] = [*filter(None, [change_map(estimation, figures)])]
    listings = [_beside(estimation, figures, domains)]
    if series:
        charts.append(_series_chart(estimation, series, domains))
        listings.append(_series_table(estimation, series, domains))
    return Section(tr("Change"), charts=tuple(charts), tables=tuple(listings))


def change_map(estimation: Estimation, figures: FigureTable) -> AreaMap | None:
    """Only a clear change is shaded."""
    rows, ground = figures.at(), ground_for(estimation)
    if ground is None or np.isnan(rows.last).all():
        return None
    change = finite(100 * (rows.mean / rows.last - 1))
    shaded = np.where(rows.changes(estimation.scale) != 0, change, 0 * rows.last)
    title = tr("Map of the change since {season}", season=since_words(estimation))
    return ground.map_of(title, tr("Change (%)"), "change", shaded, rows.flag == WITHHOLD)


def change_title(estimation: Estimation) -> str:
    """That of the table."""
    return tr(
        "{name} beside {season} (totals)"
        if estimation.has_totals
        else "{name} beside {season} (means)",
        name=estimation.target.name,
        season=since_words(estimation),
    )


def series_title(estimation: Estimation) -> str:
    """That of the plot."""
    name = " ".join(estimation.target.name.replace(estimation.target.season, "").split())
    return tr("{name}, season by season", name=name)


def series_of(estimation: Estimation, every: FigureTable, inputs: Inputs) -> SeasonSeries | None:
    """The domains and then the whole: as published where that is kept, and else as estimated."""
    keys = [key for key in ("", WHOLE_LEVEL) if key in estimation.levels]
    own, scale = every.where(estimator=PUBLISHED, by=""), estimation.scale

    def of_age(age: int) -> FigureTable:
        return FigureTable.joined([own.where(age=age, level=key) for key in keys])

    now, seasons = of_age(0), list[tuple[str, Floats, Ints]]()
    times = finite(now.extent, now.listed) if scale == "total" else 100 if scale == "share" else 1
    for column, name, means, flags in estimation.past:
        seasons.append(
            (name, *_as_published(column, now, inputs, estimation, means * times, flags))
        )
    for rows in map(of_age, range(own.age.max(), 0, -1)):
        if len(rows) == len(now):
            seasons.append((rows.season[0], rows.on(scale).value, rows.on(scale).flag))
    if not seasons:
        return None
    this = now.season[0] or tr("This season")
    names, values, every_flag = zip(
        *seasons, (this, now.on(scale).value, now.on(scale).flag), strict=True
    )
    secret = now.single | np.array([bool({OWN_VALUE, COVER} & {*why}) for why in now.reasons])
    secret |= np.isnan(now.last) & now.single.any()
    marks = np.where(secret, WITHHOLD, np.array(every_flag)).astype(np.intp)
    shown = np.where(marks == WITHHOLD, np.nan, np.array(values))
    reach = (now.on(scale).upper - now.on(scale).lower) / 2
    for own_values, half in zip(shown.T, reach.tolist(), strict=True):
        typical = float(np.nanmax(abs(own_values), initial=0))
        own_values[:] = own_values.round(
            -supported_place(typical, finite(half, typical / 5).item())
        )
    return SeasonSeries(names, tuple(now.area), shown, marks, reach, WHOLE_LEVEL in keys)


def _as_published(
    column: str,
    now: FigureTable,
    inputs: Inputs,
    estimation: Estimation,
    values: Floats,
    flags: Ints,
) -> tuple[Floats, Ints]:
    for past in inputs.past:
        for own, findings in zip(past.columns, past.published, strict=False):
            if name_key(own) == name_key(column) and findings.scale == estimation.scale:
                figures = {
                    (level is findings.whole, name_key(name)): (level.estimate[at], level.flag[at])
                    for level in filter(None, (findings.levels[0], findings.whole))
                    for at, name in enumerate(level.names)
                }
                keys = zip(now.level == WHOLE_LEVEL, map(name_key, now.area), strict=True)
                found = np.array([figures.get(key, (np.nan, PUBLISH)) for key in keys])
                return found[:, 0], found[:, 1].astype(np.intp)
    return values, flags


def _beside(estimation: Estimation, figures: FigureTable, domains: str) -> Listing:
    known, name = estimation.sample.block.known, estimation.target.name
    summed, since = estimation.has_totals, since_words(estimation)
    keys = [*reversed(estimation.levels)][len(known.names) == 1 < len(estimation.levels) :]
    now = FigureTable.joined([*map(figures.at, keys)])
    unsure = np.isnan(now.change_lower) | (now.flag == WITHHOLD)
    times = finite(now.extent, now.listed) if summed else 1.0
    moved, within = now.changes(estimation.scale), now.change_lower * now.change_upper <= 0
    verdict = np.select([moved > 0, moved < 0, within & ~unsure], [2, 3, 1], 0)
    last, figures_now = now.last * times, now.total if summed else now.mean
    before = tr("{season}, as revised", season=since) if estimation.revises else known.x_names[0]
    columns = (
        *tables.area_columns(now, domains),
        number("last", before, last),
        number("now", name, figures_now),
        number("difference", tr("Change"), figures_now - last),
        number(
            "change_lower", tr("{figure}: 95% from", figure=tr("Change")), now.change_lower * times
        ),
        number(
            "change_upper", tr("{figure}: 95% to", figure=tr("Change")), now.change_upper * times
        ),
        number(
            "change", tr("Change (%)"), finite(100 * (figures_now - last) / abs(last)), "percent"
        ),
        text("verdict", tr("Beyond the error?"), texts(map(tr, _CHANGES))[verdict]),
        tables.flag_column(now.flag),
    )
    note = tr(
        "A change is Up or Down if the figure is marked Publish, the change's 95% interval leaves "
        "out 0 by enough for the number of areas, and the area's own sample shows it too."
    )
    return Listing(change_title(estimation), columns, note, frozen=2)


def _series_chart(estimation: Estimation, series: SeasonSeries, domains: str) -> CategoryChart:
    known, count = estimation.sample.block.known, len(series.seasons)
    lines = [
        Series(series.seasons[at], series.values[at, : len(known.names)], count - 1 - at)
        for at in range(count)[-_MOST_PLOTTED:]
    ]
    unit = spoken_unit(estimation.target.unit)
    chart = domain_chart(known, series_title(estimation), unit, lines)
    return replace(chart, category_label=domains) if chart.categories == known.names else chart


def _series_table(estimation: Estimation, series: SeasonSeries, domains: str) -> Listing:
    tones = tables.FLAG_TONES[series.flags] * (series.flags != PUBLISH)
    columns = (
        number(f"season-{at}", name, series.values[at], tones=tones[at])
        for at, name in enumerate(series.seasons)
    )
    note = tr(
        "Earlier seasons stand as they were published, where the study has kept that, and are "
        "not revised. Withheld figures are blank."
    )
    names = text("domain", domains, series.names)
    return Listing(series_title(estimation), (names, *filled(columns)), note)
