"""The check that the auxiliary can serve as a measure of size."""

import numpy as np

from sae_engine.core.population import Population
from sae_engine.support.arrays import Floats
from sae_engine.support.problems import InputError
from sae_engine.support.wording import counted, named


def require_sizes(population: Population, design: str) -> Floats:
    """The auxiliary. Stop unless there is one, and it is nowhere negative."""
    if (x := population.leading_x) is None:
        message = f"{design} sampling goes by the size of an auxiliary. Choose one."
        raise InputError("design-needs-x", message, "designs")
    if negative := int((x < 0).sum()):
        places = [population.domains.names[a] for a in np.unique(population.domains.codes[x < 0])]
        raise InputError(
            "negative-x",
            f"{design} sampling needs an auxiliary of 0 or more, but it is negative for "
            f"{counted(negative, 'unit')}, in {named(places, 'domain')}. Correct the values, or "
            "choose another design.",
            "designs",
        )
    return x
