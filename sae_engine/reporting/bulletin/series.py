"""The bulletin's table of each area's figures, season by season."""

import numpy as np

from sae_engine.core.bulletin import Head, PrintedCell, PrintedRow, PrintedTable
from sae_engine.core.findings import Findings, SeasonSeries
from sae_engine.core.reasons import CAUTION
from sae_engine.reporting.bulletin.figures import DASH, rounded
from sae_engine.support import tr
from sae_engine.support.rounding import supported_place

_MOST_SEASONS = 6


def series_table(findings: Findings, series: SeasonSeries, title: str, unit: str) -> PrintedTable:
    """The latest few, rounded as this season's are."""
    seasons, lines = range(len(series.seasons))[-_MOST_SEASONS:], []
    for at, name in enumerate(series.names):
        values, whole = series.values[:, at], series.has_whole and at == len(series.names) - 1
        typical = float(np.nanmax(abs(values), initial=0))
        place = supported_place(typical, float(np.nan_to_num(series.reach[at], nan=typical / 5)))
        cells = [rounded(values[t], place) for t in seasons]
        entries = [
            cell._replace(text=f"* {cell.text}", value=None)
            if cell.text and series.flags[t, at] == CAUTION
            else cell._replace(text=cell.text or DASH)
            for t, cell in zip(seasons, cells, strict=True)
        ]
        label = PrintedCell(tr("Overall") if whole else name)
        lines.append(PrintedRow((label, *entries), "whole" if whole else "area"))
    heads = [
        Head(f"{series.seasons[t]} ({unit})" if unit else series.seasons[t], 1.2) for t in seasons
    ]
    note = tr(
        "Each season stands as first given, on the areas of its time; * is for caution. A "
        "difference between two of these is not a measure of change."
    )
    names = Head(findings.nouns.area.heading, 2.3, numeric=False)
    return PrintedTable(title, (names, *heads), tuple(lines), (note,))
