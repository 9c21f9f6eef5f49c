"""The check that the auxiliary can serve as a measure of size."""

import numpy as np

from sae_engine.core.population import Population
from sae_engine.support import Floats, InputError, named, tr, tr_count


def require_sizes(population: Population, design: str) -> Floats:
    """The auxiliary. Stop unless there is one, and it is nowhere negative."""
    design = tr(design)
    if (x := population.leading_x) is None:
        message = tr(
            "{design} sampling goes by the size of an auxiliary. Choose one.", design=design
        )
        raise InputError("design-needs-x", message, "designs")
    if negative := int((x < 0).sum()):
        places = [population.domains.names[a] for a in np.unique(population.domains.codes[x < 0])]
        raise InputError(
            "negative-x",
            tr_count(
                "{design} sampling needs an auxiliary of 0 or more, but it is negative for "
                "{count:,} unit, in {domains}. Correct the values, or choose another design.",
                "{design} sampling needs an auxiliary of 0 or more, but it is negative for "
                "{count:,} units, in {domains}. Correct the values, or choose another design.",
                negative,
                design=design,
                domains=named(places, "area"),
            ),
            "designs",
        )
    return x
