"""Reading GeoJSON's rings in bulk. `json` would make a list of every point, and take far longer."""

import io
import re
from collections.abc import Iterator
from itertools import count, groupby
from typing import NamedTuple

from sae_engine.support import Floats

_COORDINATES = re.compile(rb'"coordinates"\s*:\s*(?=\[)')
_SPACE, _IN_A_NUMBER = b" \t\r\n", b"0123456789.+-eE"
_RING = re.compile(rb"\[(\[,+\])(?:,\1)*+\]")
"""Once its numbers and spaces are gone."""
_ON_LINES = bytes.maketrans(b",", b"\n")
_BYTES_AT_ONCE = 2**21


class _Coordinates(NamedTuple):
    start: int
    end: int
    brackets: bytes
    """The text without its numbers and spaces."""
    shapes: list[tuple[int, int]]
    """Of each ring: its points, and the numbers in a point."""


def without_rings(data: bytes) -> tuple[bytes, dict[str, Floats]]:
    """The JSON with a string in the place of each ring, and the ring that each string stands for.

    Coordinates that hold anything but rings of numbers are left as they are.
    """
    found, pieces, done, names = [*_coordinates(data)], [], 0, count()
    for start, end, brackets, _ in found:
        pieces += [data[done:start], _RING.sub(lambda _: b'"%d"' % next(names), brackets)]
        done = end
    batches = groupby(found, lambda each: each.start // _BYTES_AT_ONCE)
    rings = (ring for _, batch in batches for ring in _rings(data, [*batch]))
    return b"".join([*pieces, data[done:]]), {str(name): ring for name, ring in enumerate(rings)}


def _coordinates(data: bytes) -> Iterator[_Coordinates]:
    """An array of numbers ends at the last bracket before the next quote or brace."""
    end = 0
    while found := _COORDINATES.search(data, end):
        start, limit = found.end(), len(data)
        for mark in (b'"', b"}"):
            limit = limit if (place := data.find(mark, start, limit)) < 0 else place
        end = max(data.rfind(b"]", start, limit) + 1, start)
        brackets = data[start:end].translate(None, _SPACE + _IN_A_NUMBER)
        rings = _RING.finditer(brackets)
        shapes = [(len(ring[0]) // (len(ring[1]) + 1), len(ring[1]) - 1) for ring in rings]
        if sum(points * width for points, width in shapes) == brackets.count(b",") + 1:
            yield _Coordinates(start, end, brackets, shapes)


def _rings(data: bytes, batch: list[_Coordinates]) -> Iterator[Floats]:
    """Numbers on lines are a Matrix Market column, which scipy reads quickly and rounds exactly."""
    from scipy.io import mmread

    shapes = [shape for each in batch for shape in each.shapes]
    lines = [data[each.start : each.end].translate(_ON_LINES, _SPACE + b"[]") for each in batch]
    size = b"%d 1" % sum(points * width for points, width in shapes)
    text = b"\n".join([b"%%MatrixMarket matrix array real general", size, *lines, b""])
    numbers = mmread(io.BytesIO(text))
    for points, width in shapes:
        yield numbers[: points * width].reshape(points, width)
        numbers = numbers[points * width :]
