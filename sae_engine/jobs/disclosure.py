"""Which further figures to hide, so that no sum or difference of the rest gives a secret one."""

import numpy as np

from sae_engine.support import Flags, Floats, Ints, finite

_LEAST_COVER = 0.1
"""A figure hides another in their sum only if it is at least this share of it."""
_LARGER_AREA, _ALL_GROUPS = 1e6, 1e3
"""What it costs to withhold a larger area, and all the groups together, against 1 for a cell."""


def cover(holders: Ints, secret: Flags, hidden: Flags, totals: Floats, spare: Floats) -> Flags:
    """`holders` is levels × groups × domains: the row that holds each cell, with all groups first.

    A secret cell gets a partner in another domain, and a second group, or all of them together, to
    balance it there. Every row of those two groups that holds one domain but not the other is
    hidden. Any amount could then move among the four and change nothing that is shown. The choice
    is the one that hides least; among those, the most `spare`.
    """
    shown, (levels, groups, _) = ~hidden, holders.shape
    weights = np.outer([1.0] + [_LARGER_AREA] * (levels - 1), [_ALL_GROUPS] + [1.0] * (groups - 1))
    holders = holders[..., np.argsort(-finite(spare[holders[0, 0]], np.inf), kind="stable")]
    cells = holders[0]
    for group, at in np.argwhere(secret[cells]):
        if groups > 1 and not group:
            continue
        own = holders[..., [at]]
        apart = holders[:, [0]] != own[:, [0]]
        lost = weights[..., None] * shown[own]
        cost = (apart * (weights[..., None] * shown[holders] + lost)).sum(axis=0)
        fit = ~secret[cells] & (abs(totals[cells]) > _LEAST_COVER * abs(totals[cells[group, at]]))
        second = fit & fit[:, [at]]
        second[group], second[0] = False, True
        cost = np.where(second & fit[group], cost + cost[group], np.inf)
        other, partner = np.unravel_index(np.argmin(cost), cost.shape)
        if np.isfinite(cost[other, partner]):
            moved = holders[apart[:, 0, partner]][..., [at, partner]]
        else:
            other, moved = np.argmin(np.where(second[:, at], lost.sum(axis=0)[:, 0], np.inf)), own
        shown[moved[:, [group, other]]] = False
    return ~shown & ~hidden
