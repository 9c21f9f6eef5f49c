"""Which names fit on a map, and where."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sae_engine.support import Floats

TextWidth = Callable[[str], float]
"""The width of a line of text."""

_OVERHANG = 1.1
"""A name may be this much wider or higher than the room in its area."""


class Frame(NamedTuple):
    """A rectangle, with y running down."""

    left: float
    top: float
    width: float
    height: float


class Name(NamedTuple):
    """An area's name, on one line or two, centred in its frame."""

    area: int
    lines: tuple[str, ...]
    frame: Frame


def placed_names(
    names: Sequence[str],
    labels: Floats,
    view: Frame,
    measure: TextWidth,
    line: float,
    most: int = 400,
) -> list[Name]:
    """Roomiest area first; a name that would leave its area or the view, or touch another, goes.

    `labels` are those of a `Plane`, in the units of the view, and `line` is the height of a line.
    """
    x, y, widths, heights = labels.T
    inside = (abs(x - view.left - view.width / 2) < view.width / 2) & (
        abs(y - view.top - view.height / 2) < view.height / 2
    )
    roomy = np.flatnonzero(inside & (heights * _OVERHANG >= line) & (widths >= line))
    placed: list[Name] = []
    taken = np.empty((most, 4))
    for area in roomy[np.argsort(-heights[roomy], kind="stable")][:most].tolist():
        for lines in _wrappings(names[area]):
            width, height = max(map(measure, lines)), line * len(lines)
            left, top = x.item(area) - width / 2, y.item(area) - height / 2
            fits = width <= _OVERHANG * widths[area] and height <= _OVERHANG * heights[area]
            if not fits or not _holds(view, frame := Frame(left, top, width, height)):
                continue
            corners, others = (
                (left, top, left + width + line / 3, top + height),
                taken[: len(placed)],
            )
            if (
                not ((others[:, :2] < corners[2:]) & (others[:, 2:] > corners[:2]))
                .all(axis=1)
                .any()
            ):
                taken[len(placed)] = corners
                placed.append(Name(area, lines, frame))
                break
    return placed


def _wrappings(name: str) -> Iterator[tuple[str, ...]]:
    words = name.split()
    if words:
        yield (" ".join(words),)
    halves = [(" ".join(words[:at]), " ".join(words[at:])) for at in range(1, len(words))]
    if halves:
        yield min(halves, key=lambda pair: max(map(len, pair)))


def _holds(outer: Frame, inner: Frame) -> bool:
    return (
        0 <= inner.left - outer.left <= outer.width - inner.width
        and 0 <= inner.top - outer.top <= outer.height - inner.height
    )
