"""A map laid out for paper, in points: the same for the bulletin and for the workbook."""

from dataclasses import dataclass
from typing import NamedTuple

from sae_engine.core.maps import AreaMap
from sae_engine.core.shapes import Plane, Shapes
from sae_engine.export.mapping.legend import Fill, MapKey, map_key, map_note
from sae_engine.export.mapping.names import Frame, Name, TextWidth, placed_names
from sae_engine.importing.polygons import thinned

NAME_SCALE = 0.875
"""The size of the areas' names, over that of the legend's words."""
_LINE, _SAMPLE, _GAP = 1.5, 2.0, 0.6
"""In sizes of the text: the height of a line of the legend, the width of a sample, and a gap."""
_FINEST = 0.4
"""Detail below so many points is dropped."""
_EDGE = 1.0


class KeyLine(NamedTuple):
    """Words of the legend. Their sample shows a fill; or, with none, a larger area's outline."""

    words: str
    frame: Frame
    sample: Frame | None = None
    fill: Fill | None = None
    bold: bool = False


@dataclass(frozen=True, eq=False)
class MapLayout:
    """Every part of a map, measured from the top left corner of its box."""

    key: MapKey
    land: Frame
    areas: Plane
    outlines: Plane | None
    names: list[Name]
    legend: list[KeyLine]

    @property
    def border_width(self) -> float:
        """Of the lines between areas: finer where the areas are small."""
        across = (self.land.width * self.land.height / len(self.key.of_area)) ** 0.5
        return min(max(across / 60, 0.1), 0.4)

    @property
    def outline_width(self) -> float:
        """Of the lines round larger areas."""
        return 0.35 + 2 * self.border_width


def map_layout(
    chart: AreaMap, width: float, height: float, size: float, measure: TextWidth
) -> MapLayout:
    """The legend goes beside the land or under it, whichever leaves the land larger."""
    key, line, gap = map_key(chart), _LINE * size, _GAP * size
    entries: list[tuple[str, Fill | None]] = [(fill.words, fill) for fill in key.fills]
    entries += [(chart.outline_label, None)] * (chart.outlines is not None)
    notes = _wrapped(map_note(chart), width, measure)
    free = height - line * len(notes)

    def bold(text: str) -> float:
        return 1.1 * measure(text)

    needs = [_SAMPLE * size + gap + measure(words) for words, _ in entries]
    side = min(max(*needs, min(bold(chart.value_label), width / 4)), width / 2)
    across = min(max(int((width + 2 * gap) // (max(needs) + 2 * gap)), 1), len(entries))
    heading = _wrapped(chart.value_label, width, bold)
    below = line * (len(heading) + -(-len(entries) // across)) + gap
    under = min((width - 2 * _EDGE) / chart.aspect, free - below - 2 * _EDGE)
    beside = min((width - side - 3 * gap - 2 * _EDGE) / chart.aspect, free - 2 * _EDGE)
    high = max(under, beside, 1)
    wide = high * chart.aspect
    if beside >= under and line * (len(entries) + 1) <= free:
        heading, across = _wrapped(chart.value_label, side, bold), 1
        land = Frame((width - wide - side - 3 * gap) / 2, _EDGE, wide, high)
        left = land.left + wide + 3 * gap
        top = max((high - line * (len(heading) + len(entries))) / 2, 0)
    else:
        high = max(under, 1)
        land = Frame((width - high * chart.aspect) / 2, _EDGE, high * chart.aspect, high)
        left = max((width - across * (max(needs) + 2 * gap) + 2 * gap) / 2, 0)
        left = max(min([left, *(width - bold(words) for words in heading)]), 0)
        top = high + 2 * _EDGE + gap
    legend = [
        KeyLine(words, Frame(left, top + row * line, bold(words), line), bold=True)
        for row, words in enumerate(heading)
    ]
    for place, (words, fill) in enumerate(entries):
        row, column = divmod(place, across)
        x, y = left + column * (max(needs) + 2 * gap), top + (len(heading) + row) * line
        sample = Frame(x, y + 0.15 * line, _SAMPLE * size, 0.7 * line)
        legend.append(
            KeyLine(words, Frame(x + sample.width + gap, y, measure(words), line), sample, fill)
        )
    foot = max(legend[-1].frame.top + line, land.top + land.height + _EDGE)
    legend += [
        KeyLine(words, Frame((width - measure(words)) / 2, foot + row * line, measure(words), line))
        for row, words in enumerate(notes)
    ]
    areas = _placed(chart.shapes, chart.shapes, land)
    names = placed_names(
        chart.names,
        areas.labels,
        land,
        lambda text: NAME_SCALE * measure(text),
        1.2 * NAME_SCALE * size,
    )
    outlines = _placed(chart.outlines, chart.shapes, land) if chart.outlines else None
    return MapLayout(key, land, areas, outlines, names, legend)


def _placed(shapes: Shapes, whole: Shapes, land: Frame) -> Plane:
    plane = thinned(shapes, _FINEST / land.height).on_plane_of(whole)
    return plane._replace(
        points=plane.points * land.height + (land.left, land.top),
        labels=plane.labels * land.height + (land.left, land.top, 0, 0),
        width=land.width,
    )


def _wrapped(text: str, width: float, measure: TextWidth, most: int = 3) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and measure(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines if len(lines) <= most else [*lines[: most - 1], lines[most - 1] + "…"]
