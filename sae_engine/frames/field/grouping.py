"""Groups that cut across the areas, such as sexes or castes."""

from typing import NamedTuple

import numpy as np

from sae_engine.core.population import DomainFacts, Partition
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
    measured: Floats | None
    """Likewise, the listed units' total size, where the first auxiliary is one."""


def grouping(
    column: str,
    returns: Returns,
    units: Ints,
    selected: Ints,
    domain: Ints,
    known: DomainFacts,
    is_list: bool,
) -> Grouping:
    """Units with a blank form a group of their own, so that the groups add up.

    `units` are the block's. They and the `selected` are places among the returns, as in `domain`.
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

    def counts(among: Ints | slice, each: Floats | None = None) -> Floats:
        cells = codes[among] * len(known.names) + domain[among]
        every = np.bincount(cells, each, len(names) * len(known.names))
        return every.reshape(len(names), -1)[seen].astype(float)

    listed = counts(slice(None)) if is_list and seen[codes].all() and not seen[-1] else None
    blank, measured = counts(selected) - counts(units), None
    if listed is not None and known.has_sizes and known.frame and len(known.frame[0]) == len(codes):
        measured = counts(slice(None), known.cushioned(*known.frame))
    return Grouping(column, Partition.of_codes(names, codes[units]), listed, blank, measured)
