"""Drawings that openpyxl cannot make, added to the files of a workbook that it has written."""

import posixpath
import re
from typing import NamedTuple

from openpyxl.worksheet.worksheet import Worksheet

EMU_PER_POINT = 12_700
PICTURE = "{picture}"
"""Stands in a drawing's XML for the id of its picture."""

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_SPACES = (
    f'xmlns:xdr="{_SCHEMAS}/drawingml/2006/spreadsheetDrawing" '
    f'xmlns:a="{_SCHEMAS}/drawingml/2006/main" xmlns:r="{_RELATIONS}"'
)
_HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_POINTS_PER_DIGIT, _USUAL_DIGITS = 5.25, 9.14


class Anchored(NamedTuple):
    """A group of shapes or a picture. It hangs from the top of a row, and is measured in points."""

    xml: str
    row: int
    left: float
    width: float
    height: float
    png: bytes = b""


def emu(points: float) -> int:
    """A length in the units of drawings."""
    return round(points * EMU_PER_POINT)


def add_drawings(files: dict[str, bytes], worksheet: Worksheet, drawings: list[Anchored]) -> None:
    """Put them in the sheet's drawing, which is made unless its charts have one."""
    sheet = worksheet.path.lstrip("/")
    charts = re.search(rb"drawings/drawing\d+\.xml", files.get(_relations_of(sheet), b""))
    part = f"xl/{charts[0].decode()}" if charts else f"xl/drawings/{posixpath.basename(sheet)}"
    if not charts:
        files[part] = f"{_HEAD}<xdr:wsDr {_SPACES}></xdr:wsDr>".encode()
        _declare(files, f'<Override PartName="/{part}" ContentType="{_DRAWING_TYPE}"/>')
        link = _relate(files, sheet, "drawing", part)
        files[sheet] = _at_end(files[sheet], f'<drawing xmlns:r="{_RELATIONS}" r:id="{link}"/>')
    for place, each in enumerate(drawings, 1):
        xml = each.xml
        if each.png:
            picture = f"xl/media/{posixpath.basename(sheet)[:-4]}-{place}.png"
            files[picture] = each.png
            _declare(files, f'<Override PartName="/{picture}" ContentType="image/png"/>')
            xml = xml.replace(PICTURE, _relate(files, part, "image", picture))
        column, offset = _column_at(worksheet, each.left)
        files[part] = _at_end(
            files[part],
            f"<xdr:oneCellAnchor {_SPACES}><xdr:from><xdr:col>{column}</xdr:col>"
            f"<xdr:colOff>{emu(offset)}</xdr:colOff><xdr:row>{each.row}</xdr:row>"
            f'<xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext cx="{emu(each.width)}" '
            f'cy="{emu(each.height)}"/>{xml}<xdr:clientData/></xdr:oneCellAnchor>',
        )


def _column_at(worksheet: Worksheet, left: float) -> tuple[int, float]:
    """The column that lies so many points from the edge, and how far into it that is."""
    widths = {each.min or 0: each.width for each in worksheet.column_dimensions.values()}
    column = 0
    while left >= (width := _POINTS_PER_DIGIT * widths.get(column + 1, _USUAL_DIGITS)):
        column, left = column + 1, left - width
    return column, left


def _relations_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return f"{folder}/_rels/{name}.rels"


def _relate(files: dict[str, bytes], part: str, kind: str, target: str) -> str:
    none = f'{_HEAD}<Relationships xmlns="{_SCHEMAS}/package/2006/relationships"></Relationships>'
    known = files.get(_relations_of(part), none.encode())
    link = f"rId{known.count(b'<Relationship ') + 1}"
    path = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}")
    relation = f'<Relationship Id="{link}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
    files[_relations_of(part)] = _at_end(known, relation)
    return link


def _declare(files: dict[str, bytes], content_type: str) -> None:
    files["[Content_Types].xml"] = _at_end(files["[Content_Types].xml"], content_type)


def _at_end(xml: bytes, element: str) -> bytes:
    """The document, with one more element in its root."""
    end = xml.rindex(b"</")
    return xml[:end] + element.encode() + xml[end:]
