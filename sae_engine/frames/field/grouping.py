"""Groups that cut across the areas, such as sexes or castes."""

from typing import NamedTuple

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.frames.field.returns import Returns
from sae_engine.support import Floats, InputError, Ints, tr

MOST_GROUPS = 30


class Grouping(NamedTuple):
    """One column's groups."""

    column: str
    groups: Partition
    """Of the block's units."""
    listed: Floats | None
    """Groups × domains: their units, where a list gives every unit's group."""
    blank: Floats
    """Likewise, the selected units that gave no value."""


def grouping(
    column: str, returns: Returns, units: Ints, selected: Ints, domains: Partition, is_list: bool
) -> Grouping:
    """Units with a blank form a group of their own, so that the groups add up.

    `units` are the block's. They and the `selected` are places among the returns, as in `domains`.
    """
    names, codes = returns.labels(column, "by")
    names, codes = (*names, tr("Not stated")), np.where(codes < 0, len(names), codes)
    seen = np.bincount(codes[units], minlength=len(names)) > 0
    if not 1 < seen.sum() <= MOST_GROUPS:
        message = tr(
            "Groups need a column with 2 to {most} different values in the sample, and “{column}” "
            "has {count:,}. Choose another.",
            most=MOST_GROUPS,
            column=column,
            count=seen.sum(),
        )
        raise InputError("bad-groups", message, "by")

    def counts(among: Ints | slice) -> Floats:
        cells = codes[among] * len(domains) + domains.codes[among]
        every = np.bincount(cells, minlength=len(names) * len(domains))
        return every.reshape(len(names), -1)[seen].astype(float)

    listed = counts(slice(None)) if is_list and seen[codes].all() and not seen[-1] else None
    blank = counts(selected) - counts(units)
    return Grouping(column, Partition.of_codes(names, codes[units]), listed, blank)
