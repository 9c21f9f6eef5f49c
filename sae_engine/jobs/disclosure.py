"""Which further figures to hide, so that no sum or difference of the rest gives a secret one."""

from typing import NamedTuple

import numpy as np

from sae_engine.support import Flags, Floats, Ints, finite

_LEAST_COVER = 0.1
"""A figure hides another in their sum only if it is at least this share of it."""
_LARGER_AREA, _ALL_GROUPS = 1e6, 1e3
"""What it costs to withhold a larger area, and all the groups together, against 1 for a cell."""


class Holders(NamedTuple):
    """Where the table counts each cell: the units of one domain that are alike in every group."""

    rows: Ints
    """Levels × columns × kinds of unit × domains. The domains, and "all groups", come first."""
    occupied: Flags
    """Kinds × domains."""

    @property
    def ungrouped(self) -> "Holders":
        return Holders(self.rows[:, :1, :1], np.ones((1, self.rows.shape[-1]), bool))


def cover(holders: Holders, secret: Flags, hidden: Flags, totals: Floats, spare: Floats) -> Flags:
    """The rows to hide, beside those that are `hidden`.

    A secret cell gets a partner in another domain, and maybe a second kind of unit to balance it
    in both. Every row that would change if an amount moved among those cells is hidden, so what is
    shown cannot tell that amount. The choice is the one that hides least; among those, the most
    `spare`. Only where no domain can serve is the secret cell's own hidden at every level.
    """
    order = np.argsort(-finite(spare[holders.rows[0, 0, 0]], np.inf), kind="stable")
    real, occupied = holders.rows[..., order], holders.occupied[:, order]
    exposed = secret[real[0]].any(axis=0) & occupied
    sizes = np.where(occupied & ~exposed, abs(totals[real[0]]).min(axis=0), 0)
    # One more kind, and one more domain, stand for taking none: their row is never shown.
    rows = np.pad(real, ((0, 0), (0, 0), (0, 1), (0, 1)), constant_values=-1)
    sizes, shown = np.pad(sizes, (0, 1), constant_values=np.inf), np.append(~hidden, False)
    weights = np.ones((*rows.shape[:2], 1, 1))
    weights[1:] *= _LARGER_AREA
    weights[:, 0] *= _ALL_GROUPS
    for kind, at in np.argwhere(exposed).tolist():
        own = real[0, :, kind, at]
        fit = sizes > _LEAST_COVER * abs(totals[own[secret[own]]]).max()
        fit[kind, at] = True
        fit = fit & fit[[kind]] & fit[:, [at]]
        fit[kind], fit[:, at] = False, False
        fit[:, -1] &= not fit[:, :-1].any()
        changed = (rows[..., [at]] != rows[:, :, [kind]][..., [at]]) & (
            rows[:, :, [kind]] != rows[:, :, [kind]][..., [at]]
        )
        lost = weights * shown[rows]
        lost = lost + lost[:, :, [kind]]
        cost = np.where(fit, (changed * (lost + lost[..., [at]])).sum(axis=(0, 1)), np.inf)
        partner, other = divmod(int(np.argmin(cost.T)), len(cost))
        shown[rows[changed[:, :, other, partner]][:, [kind, other]][..., [at, partner]]] = False
    return ~shown[:-1] & ~hidden
