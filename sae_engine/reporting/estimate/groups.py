"""The figures of groups that cut across the areas."""

import numpy as np

from sae_engine.core.figures import PUBLISHED, FigureTable
from sae_engine.core.nouns import Nouns
from sae_engine.core.reasons import WITHHOLD
from sae_engine.core.report import CategoryChart, Listing, Section, Series
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.jobs.estimate import Estimation
from sae_engine.reporting.differences import difference_words
from sae_engine.reporting.estimate.tables import area_columns, figure_columns
from sae_engine.reporting.estimate.words import mean_word, per_unit, with_unit
from sae_engine.reporting.parts import filled, text
from sae_engine.support import tr


def whole_by(figures: FigureTable, column: str) -> FigureTable:
    """The published rows of one column's groups, over all the areas."""
    return figures.where(estimator=PUBLISHED, level=WHOLE_LEVEL, by=column)


def clear_pairs(estimation: Estimation, whole: FigureTable) -> tuple[tuple[str, str], ...]:
    """The (higher, lower) groups that clearly differ, unless one of them is withheld."""
    shown = set(whole.group[whole.flag != WITHHOLD])
    return tuple(pair for pair in estimation.differences[whole.by[0]] if shown.issuperset(pair))


def group_title(estimation: Estimation) -> str:
    """That of the plot."""
    return tr("{name} by group, with 95% intervals", name=estimation.target.name)


def group_section(
    estimation: Estimation, figures: FigureTable, nouns: Nouns, note: str
) -> Section | None:
    """The whole first, and then a table for each column. `note` is a `later` text."""
    if not len(figures):
        return None
    wholes = [whole_by(figures, column) for column in estimation.differences]
    said = [difference_words(own.by[0], clear_pairs(estimation, own)) for own in wholes]
    how = tr(
        "Over the whole, each group's figure is that of its own sample. In an area, the groups "
        "share out the area's figure, and are never drawn towards each other. Their totals add up "
        "to the area's."
    )
    tables = (_table(estimation, figures, column, nouns, note) for column in estimation.differences)
    chart = _chart(estimation, FigureTable.joined(wholes))
    return Section(tr("Groups"), (*said, how), (chart,), tuple(tables))


def _chart(estimation: Estimation, rows: FigureTable) -> CategoryChart:
    scale = per_unit(estimation)
    value, lower, upper = (np.where(rows.flag == WITHHOLD, np.nan, v) for v in rows.on(scale)[:3])
    axis = with_unit(tr(mean_word(estimation)), "%" if scale == "share" else estimation.target.unit)
    series = []
    for colour, column in enumerate(estimation.differences):
        own = np.where(rows.by == column, 1, np.nan)
        series.append(Series(column, value * own, colour, lower=lower * own, upper=upper * own))
    label = tr("Group") if series[1:] else series[0].name
    return CategoryChart(group_title(estimation), label, axis, tuple(rows.group), tuple(series))


def _table(
    estimation: Estimation, figures: FigureTable, column: str, nouns: Nouns, note: str
) -> Listing:
    """Each area's groups stand together."""
    own, parts = figures.where(estimator=PUBLISHED, by=column), []
    for key, areas in reversed(estimation.levels.items()):
        if key or len(areas) > 1:
            level = own.where(level=key)
            parts.append(level.rows(np.arange(len(level)).reshape(-1, len(areas)).T.ravel()))
    rows = FigureTable.joined(parts)
    columns = (
        *area_columns(rows, nouns.area.heading),
        text("group", column, rows.group),
        *figure_columns(estimation, rows, nouns),
    )
    title = tr("{name}, by {area}", name=estimation.target.name, area=column)
    return Listing(title, filled(columns), tr(note), frozen=3)
