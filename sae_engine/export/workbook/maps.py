"""Sheets for maps: heat maps and grids as coloured cells, and areas as shapes."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from sae_engine.core.maps import AreaMap
from sae_engine.core.report import GRID_ROLES, Column, GridMap, HeatMap, Listing
from sae_engine.export import palette
from sae_engine.export.number_formats import number_format
from sae_engine.export.scales import SHADES, HeatScale, grid_picture, heat_scale
from sae_engine.export.workbook.book import BookSheet
from sae_engine.export.workbook.cells import HEADER, NOTE, TITLE, Cell, Edge, Style
from sae_engine.export.workbook.drawings import Box, place_map
from sae_engine.export.workbook.page import LINE, Page
from sae_engine.export.workbook.tables import Colours, SheetTable
from sae_engine.support import tr

_ROLE_MARKS = ("", "●", "▲", "×")
_OUTLINE: Edge = ("medium", palette.NETWORK_OUTLINE)
_RULE: Edge = ("thin", "#E0E0E0")
_LARGEST_ON_ONE_PAGE = 80
_MOST_COLUMNS = 16_383
_MAP_WIDTH, _TALLEST_MAP, _LEGEND = 560, 600, 90
"""In points."""


class _HeatTable(SheetTable):
    """A table whose tones are the steps of a heat scale."""

    fills = palette.shades(palette.ERROR_RAMP, SHADES)

    def colours(self, tone: int) -> Colours:
        return (palette.ink_on(self.fills[tone]), self.fills[tone]) if tone < SHADES else None


def write_area_map(sheet: BookSheet, chart: AreaMap) -> None:
    """A map under its title, on one printed page."""
    page = Page(sheet, [])
    page.say(chart.title, TITLE)
    page.append(height=LINE / 2)
    rows = math.ceil(min(_MAP_WIDTH / chart.aspect + _LEGEND, _TALLEST_MAP) / LINE)
    place_map(sheet, chart, Box(sheet.row, 6, _MAP_WIDTH, rows * LINE))
    for _ in range(rows):
        page.append()
    sheet.worksheet.page_setup.fitToHeight = 1


def write_heat_map(sheet: BookSheet, chart: HeatMap) -> None:
    """A row for each of the map's columns, since domains are many and estimators few."""
    scale = heat_scale(chart.values)
    names = Column("name", chart.column_label, np.array(chart.columns, dtype=object), "text")
    columns = [
        Column(name, name, values, tones=scale.steps(values))
        for name, values in zip(chart.rows, chart.values, strict=True)
    ]
    table = _HeatTable(Listing(chart.title, (names, *columns)))
    page = Page(sheet, [table.widths[0], *[max(table.widths[1:], default=0)] * len(columns)], 70)
    page.say(chart.title, TITLE)
    page.say(_key(chart.value_label, scale), NOTE)
    table.write(page, range(len(chart.columns)), alone=True)


def write_grid(sheet: BookSheet, chart: GridMap) -> None:
    """The grid cell for cell. A role is a mark in the number format, so counts stay numbers."""
    columns, scale = np.unique(chart.column), heat_scale(chart.values)
    kept = chart.column < columns[0] + _MOST_COLUMNS
    parts: Any = {
        name: vars(chart)[name][kept] for name in ("row", "column", "values", "network", "role")
    }
    grid = grid_picture(replace(chart, **parts))
    shown, book = number_format(chart.values), sheet.book
    width = max(len(shown.text(np.fmax.reduce(chart.values))), len(str(grid.columns[-1]))) + 3
    page = Page(sheet, [7] + [max(width, 5)] * len(grid.columns), 70)
    page.say(chart.title, TITLE)
    roles = [f"{mark} {tr(role)}" for mark, role in zip(_ROLE_MARKS, GRID_ROLES, strict=True)][1:]
    page.say(_key(chart.value_label, scale), NOTE)
    page.say("    ".join([*roles, tr("Networks have an orange outline.")]), NOTE)
    if not kept.all():
        page.say(tr("Only the first {count:,} columns fit on a sheet.", count=_MOST_COLUMNS), NOTE)
    header = book.style(HEADER._replace(across="center", edges=(None,) * 4))
    page.append([("", header), *((number, header) for number in grid.columns.tolist())], LINE + 3)
    sheet.freeze(1)
    sheet.worksheet.print_title_rows = f"{sheet.row}:{sheet.row}"
    sheet.worksheet.print_title_cols = "A:A"
    if max(grid.values.shape) <= _LARGEST_ON_ONE_PAGE:
        sheet.worksheet.page_setup.fitToWidth = sheet.worksheet.page_setup.fitToHeight = 1
    fills = [*palette.shades(palette.COUNT_RAMP, SHADES), palette.NO_VALUE_FILL]
    level, upright = grid.outlines()
    styles: dict[tuple[int, ...], int] = {}
    for row, values in enumerate(grid.values):
        sides = upright[row, :-1], upright[row, 1:], level[row], level[row + 1]
        looks = np.column_stack([scale.steps(values), grid.role[row], *sides]).tolist()
        cells: list[Cell] = [(int(grid.rows[row]), header)]
        for value, look in zip(values.tolist(), map(tuple, looks), strict=True):
            if look not in styles:
                number = shown.excel(shown.decimals)
                styles[look] = book.style(_unit_style(number, fills[look[0]], *look[1:]))
            mark = _ROLE_MARKS[look[1]]
            cells.append((mark if look[0] == SHADES else value, styles[look]))
        page.append(cells, 24)


def _unit_style(number: str, fill: str, role: int, *outlined: int) -> Style:
    left, right, top, bottom = (_OUTLINE if side else _RULE for side in outlined)
    return Style(
        number=f'"{_ROLE_MARKS[role]}"{number}' if role else number,
        ink=palette.ink_on(fill),
        fill=fill,
        size=10,
        bold=bool(role),
        across="center",
        edges=(left, right, top, bottom),
    )


def _key(label: str, scale: HeatScale) -> str:
    (low, _), *_, (high, _) = scale.marks()
    ends = {"label": label, "low": low, "high": high}
    if scale.log:
        key = tr(
            "{label}: from {low} (palest) to {high} (darkest), on a logarithmic scale.", **ends
        )
    else:
        key = tr("{label}: from {low} (palest) to {high} (darkest).", **ends)
    return " ".join([key, tr("An empty cell has no value.")])
