"""Units that joined a list after its auxiliary was measured."""

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.frames.rows import Rows
from sae_engine.support import Floats, finite, later, tr_count


def filled_in(rows: Rows, domains: Partition, column: str, x: Floats) -> Floats:
    """An auxiliary in which each new unit takes the mean of its domain, or else of the list."""
    if not (new := np.isnan(x)).any():
        return x
    rows.refuse(new & (new.mean() > 0.5), column, "x", later("“{column}” has no value in {place}."))
    x, usual = x.copy(), np.mean(x[~new])
    for own in (domains.codes == a for a in np.unique(domains.codes[new])):
        x[own & new] = np.mean(x[own & ~new]) if (own & ~new).any() else usual
    rows.notes.append(
        tr_count(
            "{count:,} new unit has no “{column}”, and takes the mean of its area.",
            "{count:,} new units have no “{column}”, and each takes the mean of its area.",
            int(new.sum()),
            column=column,
        )
    )
    return x


def guessed_variance(domains: Partition, x: Floats) -> Floats:
    """The relative variance of each domain's total of x, if a new unit may be like any other."""
    new, x = np.isnan(x), finite(x, 0.0)
    with np.errstate(all="ignore"):
        spread = domains.sum(1.0 * ~new) * domains.sum(x**2) / domains.sum(x) ** 2 - 1
    return finite(spread, 0.0) * domains.sum(1.0 * new) / domains.sizes**2
