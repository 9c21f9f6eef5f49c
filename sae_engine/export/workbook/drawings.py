"""Maps as Excel's own shapes, which print sharp and can be edited; and pictures."""

import struct
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from sae_engine.core.maps import AreaMap
from sae_engine.core.shapes import Plane
from sae_engine.export.mapping.layout import NAME_SCALE, MapLayout, map_layout
from sae_engine.export.mapping.legend import BORDER, HATCH_INKS, OUTLINE, PAPER, Fill
from sae_engine.export.mapping.names import Frame
from sae_engine.export.palette import ink_on
from sae_engine.export.workbook.book import BookSheet
from sae_engine.export.workbook.cells import printable
from sae_engine.export.workbook.drawing_parts import PICTURE, Anchored, emu
from sae_engine.export.workbook.page import text_width
from sae_engine.support import tr

_TEXT_SIZE = 9.0
_DIGIT = 0.56
"""The width of a digit, in sizes of the text: Calibri's, and a tenth for a font in its stead."""
_MOST_SEPARATE = 300
"""Beyond this many areas, those of one class share a shape."""
_MOST_IN_SHAPE = 250
_STEPS_PER_POINT = 20
_PATTERNS = {"slanted": "wdUpDiag", "crossed": "lgGrid", "level": "dashHorz"}
_RECTANGLE = '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
_NO_FILL, _NO_LINE = "<a:noFill/>", "<a:ln><a:noFill/></a:ln>"


class Box(NamedTuple):
    """A place on a sheet: its top row, from 0; and the rest in points, from the left edge."""

    row: int
    left: float
    width: float
    height: float


class _Shape(NamedTuple):
    name: str
    frame: Frame
    look: str
    """Its geometry, fill and line."""
    text: str = ""


def place_map(sheet: BookSheet, chart: AreaMap, box: Box) -> None:
    """Fit a map and its legend in a box, as one group of shapes."""
    layout = map_layout(
        chart,
        box.width,
        box.height,
        _TEXT_SIZE,
        lambda text: text_width(text) * _DIGIT * _TEXT_SIZE,
    )
    shapes = [*_land(chart, layout), *_words(chart, layout)]
    whole = _around(np.array([end for s in shapes for end in _corners(s.frame)]))
    # A group hangs from its top, and Excel works its size out afresh from the members.
    left = max(box.left + whole.left, 0)
    xml = [
        f"<xdr:grpSp><xdr:nvGrpSpPr>{_identity(sheet, tr('Map'), chart.title)}<xdr:cNvGrpSpPr/>"
        f"</xdr:nvGrpSpPr><xdr:grpSpPr><a:xfrm>{_place(whole._replace(left=left))}"
        f"{_place(whole, 'chOff', 'chExt')}</a:xfrm></xdr:grpSpPr>"
    ]
    for shape in shapes:
        sheet.book.count(len(shape.look) // 100)
        kind = '<xdr:cNvSpPr txBox="1"/>' if shape.text else "<xdr:cNvSpPr/>"
        xml.append(
            f"<xdr:sp><xdr:nvSpPr>{_identity(sheet, shape.name)}{kind}</xdr:nvSpPr><xdr:spPr>"
            f"<a:xfrm>{_place(shape.frame)}</a:xfrm>{shape.look}</xdr:spPr>{shape.text}</xdr:sp>"
        )
    group = "".join([*xml, "</xdr:grpSp>"])
    sheet.drawings.append(Anchored(group, box.row, left, whole.width, whole.height))


def place_picture(sheet: BookSheet, png: bytes, box: Box) -> None:
    """Fit a PNG picture in a box, at its top and midway across."""
    if len(png) < 24 or not png.startswith(b"\x89PNG\r\n\x1a\n"):
        raise ValueError("The picture is not a PNG.")
    across, down = (max(pixels, 1) for pixels in struct.unpack(">II", png[16:24]))
    scale = min(box.width / across, box.height / down)
    frame = Frame(box.left + (box.width - across * scale) / 2, 0, across * scale, down * scale)
    xml = (
        f"<xdr:pic><xdr:nvPicPr>{_identity(sheet, tr('Picture'))}<xdr:cNvPicPr>"
        '<a:picLocks noChangeAspect="1"/></xdr:cNvPicPr></xdr:nvPicPr><xdr:blipFill>'
        f'<a:blip r:embed="{PICTURE}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>'
        f"<xdr:spPr><a:xfrm>{_place(frame)}</a:xfrm>{_RECTANGLE}</xdr:spPr></xdr:pic>"
    )
    sheet.drawings.append(Anchored(xml, box.row, frame.left, frame.width, frame.height, png))


def _land(chart: AreaMap, layout: MapLayout) -> Iterator[_Shape]:
    border, key = _line(BORDER, layout.border_width), layout.key
    for place, fill in enumerate(key.fills):
        areas, look = np.flatnonzero(key.of_area == place).tolist(), _fill(fill) + border
        run = 1 if len(chart.names) <= _MOST_SEPARATE else _MOST_IN_SHAPE
        for start in range(0, len(areas), run):
            name = chart.names[areas[start]] if run == 1 else fill.words
            yield from _polygons(name, layout.areas, areas[start : start + run], look)
    if outlines := layout.outlines:
        look = _NO_FILL + _line(OUTLINE, layout.outline_width)
        yield from _polygons(chart.outline_label, outlines, range(len(outlines.labels)), look)


def _polygons(name: str, plane: Plane, areas: Iterable[int], look: str) -> Iterator[_Shape]:
    rings = [np.rint(ring * _STEPS_PER_POINT) for area in areas for ring in plane.rings_of(area)]
    if not rings:
        return
    steps, path = _around(np.concatenate(rings)), []
    for ring in rings:
        first, *rest = (ring[:-1] - steps[:2]).astype(int).tolist()
        path.append('<a:moveTo><a:pt x="{}" y="{}"/></a:moveTo>'.format(*first))
        path += [f'<a:lnTo><a:pt x="{x}" y="{y}"/></a:lnTo>' for x, y in rest]
        path.append("<a:close/>")
    geometry = (
        '<a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/><a:rect l="0" t="0" r="r" b="b"/>'
        f'<a:pathLst><a:path w="{steps.width:.0f}" h="{steps.height:.0f}">{"".join(path)}</a:path>'
        "</a:pathLst></a:custGeom>"
    )
    yield _Shape(name, Frame(*(side / _STEPS_PER_POINT for side in steps)), geometry + look)


def _words(chart: AreaMap, layout: MapLayout) -> Iterator[_Shape]:
    for area, lines, frame in layout.names:
        fill = layout.key.fills[layout.key.of_area[area]]
        look = _RECTANGLE + (_solid(PAPER) if fill.hatch else _NO_FILL) + _NO_LINE
        text = _text(lines, NAME_SCALE * _TEXT_SIZE, ink_on(fill.colour), "ctr")
        yield _Shape(chart.names[area], frame, look, text)
    for line in layout.legend:
        if line.sample and line.fill:
            yield _Shape(
                line.words, line.sample, _RECTANGLE + _fill(line.fill) + _line(BORDER, 0.4)
            )
        elif line.sample:
            look = _RECTANGLE + _NO_FILL + _line(OUTLINE, layout.outline_width)
            yield _Shape(line.words, line.sample, look)
        text = _text([line.words], _TEXT_SIZE, "#000000", "l", line.bold)
        roomy = line.frame._replace(width=line.frame.width + _TEXT_SIZE / 2)
        yield _Shape(line.words, roomy, _RECTANGLE + _NO_FILL + _NO_LINE, text)


def _text(lines: Sequence[str], size: float, ink: str, side: str, bold: bool = False) -> str:
    paragraphs = "".join(
        f'<a:p><a:pPr algn="{side}"/><a:r><a:rPr sz="{round(2 * size) * 50}" b="{bold:d}">'
        f'{_solid(ink)}<a:latin typeface="Calibri"/></a:rPr><a:t>{escape(printable(line))}</a:t>'
        "</a:r></a:p>"
        for line in lines
    )
    return (
        '<xdr:txBody><a:bodyPr vertOverflow="overflow" horzOverflow="overflow" wrap="none" '
        'lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"><a:noAutofit/></a:bodyPr><a:lstStyle/>'
        f"{paragraphs}</xdr:txBody>"
    )


def _identity(sheet: BookSheet, name: str, description: str = "") -> str:
    name, description = (quoteattr(printable(text)[:250]) for text in (name, description))
    return f'<xdr:cNvPr id="{next(sheet.shape_ids)}" name={name} descr={description}/>'


def _place(frame: Frame, corner: str = "off", size: str = "ext") -> str:
    left, top, width, height = map(emu, frame)
    return f'<a:{corner} x="{left}" y="{top}"/><a:{size} cx="{width}" cy="{height}"/>'


def _corners(frame: Frame) -> tuple[tuple[float, float], ...]:
    return (frame.left, frame.top), (frame.left + frame.width, frame.top + frame.height)


def _around(points: np.ndarray) -> Frame:
    return Frame(*points.min(axis=0).tolist(), *np.maximum(np.ptp(points, axis=0), 1).tolist())


def _colour(code: str) -> str:
    return f'<a:srgbClr val="{code[1:]}"/>'


def _solid(code: str) -> str:
    return f"<a:solidFill>{_colour(code)}</a:solidFill>"


def _fill(fill: Fill) -> str:
    if not fill.hatch:
        return _solid(fill.colour)
    return (
        f'<a:pattFill prst="{_PATTERNS[fill.hatch]}"><a:fgClr>{_colour(HATCH_INKS[fill.hatch])}'
        f"</a:fgClr><a:bgClr>{_colour(fill.colour)}</a:bgClr></a:pattFill>"
    )


def _line(code: str, width: float) -> str:
    return f'<a:ln w="{emu(width)}">{_solid(code)}<a:round/></a:ln>'
