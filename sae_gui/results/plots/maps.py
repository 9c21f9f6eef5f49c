"""Heat maps and grids."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from sae_engine.core import GRID_ROLES, GridMap, HeatMap
from sae_engine.export import (
    COUNT_RAMP,
    ERROR_RAMP,
    NETWORK_OUTLINE,
    NO_VALUE_FILL,
    SHADES,
    GridPicture,
    channels,
    grid_picture,
    heat_scale,
    ink_on,
    number_format,
    number_text,
    shades,
)
from sae_engine.support import Floats, tr
from sae_gui.results.plots.drawing import Drawing, Entry, Heat, Pointer, named_scale
from sae_gui.results.plots.marks import Marks, PixelItem, draw_lines, pixels, sample, symbol_sample

_ROLE_MARKS = {1: ("circle", "#000000"), 2: ("triangle", "#009E73"), 3: ("x", "#882255")}
_MOST_WRITTEN = 900
_MOST_EDGES = 12_000
_MOST_NAMED_ROWS = 60


def draw_heat_map(chart: HeatMap) -> Drawing:
    """A coloured cell for each row and column, with its value where that fits."""

    def describe(pointer: Pointer) -> str:
        if not (cell := _cell_at(pointer, chart.values)):
            return ""
        value = f"{chart.value_label}: {number_text(chart.values[cell])}"
        return "\n".join([chart.columns[cell[1]], chart.rows[cell[0]], value])

    tall = len(chart.rows) > _MOST_NAMED_ROWS
    rows = named_scale(chart.row_label, chart.rows, zooms=tall)
    drawing = Drawing(named_scale(chart.column_label, chart.columns), rows, describe)
    drawing.least_rows = 0 if tall else len(chart.rows)
    heat = Heat(chart.value_label, heat_scale(chart.values), ERROR_RAMP)
    return _with_cells(drawing, chart.values, heat, marked=False)


def draw_grid(chart: GridMap) -> Drawing:
    """The counts as heat, the networks outlined, and the sample's units marked."""
    grid = grid_picture(chart)

    def describe(pointer: Pointer) -> str:
        if not (cell := _cell_at(pointer, grid.values)):
            return ""
        lines = [
            tr("Row {row}, column {column}", row=grid.rows[cell[0]], column=grid.columns[cell[1]]),
            f"{chart.value_label}: {number_text(grid.values[cell])}",
            tr(GRID_ROLES[grid.role[cell]]),
        ]
        return "\n".join(lines + [tr("In a network")] * bool(grid.network[cell] >= 0))

    across = named_scale(tr("Column"), [str(number) for number in grid.columns.tolist()])
    down = named_scale(tr("Row"), [str(number) for number in grid.rows.tolist()])
    heat = Heat(chart.value_label, heat_scale(chart.values), COUNT_RAMP)
    drawing = _with_cells(Drawing(across, down, describe), grid.values, heat, marked=True)
    outlines = _Outlines(grid)
    box = sample(16, lambda p: (p.setPen(_outline_pen(2)), p.drawRect(-5, -5, 10, 10)))
    entries = [Entry(tr("Network"), box, [outlines])]
    visited = np.flatnonzero(grid.role != 0)
    roles = grid.role.ravel()[visited]
    for role, (symbol, colour) in _ROLE_MARKS.items():
        row, column = np.divmod(visited[roles == role], len(grid.columns))
        if len(row):
            marks = _UnitMarks(column - 0.27, row * 1.0, symbol, colour)
            marks.edge = "#FFFFFF"
            picture = symbol_sample(symbol, colour, 11, marks.edge)
            entries.append(Entry(tr(GRID_ROLES[role]), picture, [marks]))
    drawing.items += [entry.items[0] for entry in entries]
    drawing.legend = entries + drawing.legend
    if max(grid.values.shape) > 100:
        drawing.note = tr("Zoom in to see every cell, outline and unit.")
    return drawing


def _with_cells(drawing: Drawing, values: Floats, heat: Heat, marked: bool) -> Drawing:
    if not values.size:
        drawing.note = tr("There are no values to plot.")
        return drawing
    fills = [*shades(heat.ramp, SHADES), NO_VALUE_FILL]
    table = np.zeros((256, 3), dtype=np.uint8)
    table[: len(fills)] = [channels(fill) for fill in fills]
    steps = heat.scale.steps(values)
    image = pg.ImageItem(steps, axisOrder="row-major", lut=table, levels=(0, 255))
    image.setPos(-0.5, -0.5)
    drawing.items, drawing.heat = [image, _CellValues(values, heat, fills, marked)], heat
    if steps.max() == SHADES:
        grey = symbol_sample("square", NO_VALUE_FILL, 12)
        drawing.legend.append(Entry(tr("No value"), grey, []))
    return drawing


def _cell_at(pointer: Pointer, values: Floats) -> tuple[int, int] | None:
    row, column = round(pointer.y), round(pointer.x)
    return (row, column) if 0 <= row < values.shape[0] and 0 <= column < values.shape[1] else None


def _in_view(view: QRectF, shape: Sequence[int]) -> tuple[slice, slice]:
    """The rows and the columns that can be seen."""
    spans = (view.top(), view.bottom()), (view.left(), view.right())
    rows, columns = (
        slice(min(max(math.floor(low + 0.5), 0), size), max(min(math.ceil(high + 0.5), size), 0))
        for (low, high), size in zip(spans, shape, strict=True)
    )
    return rows, columns


def _outline_pen(width: float) -> QPen:
    return QPen(QColor(NETWORK_OUTLINE), width)


class _CellValues(PixelItem):
    """Lines between the cells and the values in them, once the cells are large enough."""

    def __init__(self, values: Floats, heat: Heat, fills: list[str], marked: bool) -> None:
        super().__init__()
        self._values, self._scale, self._marked = values, heat.scale, marked
        self._inks = [QColor(ink_on(fill)) for fill in fills]
        self._shown = number_format(values.ravel())

    def draw(self, painter: QPainter, view: QRectF, to_pixels: QTransform) -> None:
        rows, columns = _in_view(view, self._values.shape)
        values, width, height = self._values[rows, columns], to_pixels.m11(), abs(to_pixels.m22())
        if min(width, height) < 8 or not values.size:
            return
        edges = [np.arange(each.start, each.stop + 1) - 0.5 for each in (columns, rows)]
        x, y = pixels(to_pixels, *edges)
        painter.setPen(QColor(128, 128, 128, 60))
        draw_lines(painter, x, np.full_like(x, y[0]), x, np.full_like(x, y[-1]))
        draw_lines(painter, np.full_like(y, x[0]), y, np.full_like(y, x[-1]), y)
        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        painter.setFont(font)
        metrics = painter.fontMetrics()
        gap = 0.4 * width * self._marked  # Left free for a unit's mark.
        if values.size > _MOST_WRITTEN or height < metrics.height() * 0.75:
            return
        texts = {
            cell: self._shown.text(float(value))
            for cell, value in np.ndenumerate(values)
            if value or not self._marked
        }
        fitting = [cell for cell in texts if metrics.horizontalAdvance(texts[cell]) < width - gap]
        steps = self._scale.steps(values)
        for row, column in fitting if len(fitting) >= 0.8 * len(texts) else ():
            painter.setPen(self._inks[steps[row, column]])
            area = QRectF(x.item(column) + gap, y.item(row), width - gap, height)
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, texts[row, column])


class _Outlines(PixelItem):
    """The edges of the networks, when few enough are in view to be made out."""

    def __init__(self, grid: GridPicture) -> None:
        super().__init__()
        self._shape, self._edges = grid.values.shape, grid.outlines()

    def draw(self, painter: QPainter, view: QRectF, to_pixels: QTransform) -> None:
        rows, columns = _in_view(view, self._shape)
        seen = slice(rows.start, rows.stop + 1), slice(columns.start, columns.stop + 1)
        if sum(np.count_nonzero(edges[seen]) for edges in self._edges) > _MOST_EDGES:
            return
        painter.setPen(_outline_pen(2 if to_pixels.m11() > 10 else 1))
        for edges, (right, down) in zip(self._edges, ((1, 0), (0, 1)), strict=True):
            row, column = np.nonzero(edges[seen])
            x, y = column + columns.start - 0.5, row + rows.start - 0.5
            draw_lines(painter, *pixels(to_pixels, x, y), *pixels(to_pixels, x + right, y + down))


class _UnitMarks(Marks):
    """Symbols in proportion to their cells, left out while they would hide the counts."""

    most_in_view = 3_000

    def size_for(self, count: int, to_pixels: QTransform) -> float:
        return min(max(0.4 * to_pixels.m11(), 5), max(0.6 * abs(to_pixels.m22()), 5), 13)
