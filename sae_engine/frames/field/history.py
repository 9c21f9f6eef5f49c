"""A census carried forward by the samples of the seasons since."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sae_engine.core.population import Population, with_frame
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.automatic import AUTOMATIC
from sae_engine.support import Flags, Floats, finite, tr

_LEAST_GROWTH, _MOST_GROWTH = 0.05, 20.0
_OWN_VALUE = 0.6
"""The weight of a leaving unit's last y, against its x."""
FEWEST_MATCHED = 10


class History(NamedTuple):
    """What the earlier seasons give this one."""

    past: tuple[Block, ...] = ()
    """Each one's sample, oldest first, on the list as it was carried up to then."""
    matched: Block | None = None
    """This season's y less the last one's, for the units seen in both; if there are enough."""


def carried(
    frame: Population,
    earlier: Sequence[Floats],
    selected: Flags,
    y: Floats,
    block_of: Callable[[Population, Floats], Block],
) -> tuple[Population, History]:
    """The list with its first auxiliary brought up to date, and the samples that did it."""
    past, following = [], [*(~np.isnan(own) for own in earlier[1:]), selected]
    for own, stays in zip(earlier, following, strict=True):
        past.append(block := block_of(frame, own))
        least, greatest = block.span
        if frame.known.has_sizes and least >= 0 and greatest > 1:
            frame = _with_x(
                frame, _next_x(frame, own, stays, AUTOMATIC.estimate(block, {}).value[0])
            )
    changes = y - earlier[-1]
    enough = np.isfinite(changes).sum() >= FEWEST_MATCHED
    return frame, History(tuple(past), block_of(frame, changes) if enough else None)


def _next_x(frame: Population, y: Floats, stays: Flags, means: Floats) -> Floats:
    """With g the growth of a domain's unsampled units, a unit that leaves takes 0.4x + 0.6y/g.

    All then grow by g^q, where q is the share of the sample that leaves. A unit that stays keeps
    its x: were it to take its own y, it would no longer stand for those that were never seen.
    """
    x, seen, domains = frame.values[1], ~np.isnan(y), frame.domains
    if seen.all():
        return y
    rest = means * domains.sizes - domains.sum(np.where(seen, y, 0))
    growth = finite(rest / domains.sum(x * ~seen), 1.0).clip(_LEAST_GROWTH, _MOST_GROWTH)
    leaves, own = seen & ~stays, growth[domains.codes]
    blended = np.where(leaves, (1 - _OWN_VALUE) * x + _OWN_VALUE * y / own, x)
    return blended * own ** (leaves.sum() / seen.sum())


def _with_x(frame: Population, x: Floats) -> Population:
    """The design still goes by the census."""
    values, known = np.vstack([frame.values[0], x, *frame.values[2:]]), frame.known
    known = replace(
        known,
        x_means=frame.domains.mean(values[1:]),
        x_names=(tr("{column}, carried forward", column=known.x_columns[0]), *known.x_names[1:]),
        kinds=(values[1:], frame.domains.codes, np.ones(len(frame))),
        carried=True,
    )
    known = with_frame(known, values, frame.domains)
    return replace(frame, values=values, known=known, design_x=frame.leading_x)
