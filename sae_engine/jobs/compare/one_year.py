"""A list with one year's column. That year can be x from now on, which no simulation can try."""

import numpy as np

from sae_engine.core.population import Population
from sae_engine.core.study import DesignChoice, Study

_PLAIN = (DesignChoice("srswor"), DesignChoice("stratified"))


def is_one_year(study: Study, population: Population) -> bool:
    """Whether y is the list's only column of amounts, and could be the next draw's sizes."""
    y = population.values[0]
    made_up = population.stand_ins or population.moments_only or study.artificial
    derived = population.amounts or population.denominators is not None
    if made_up or derived or len(population.values) > 1 or population.grid is not None:
        return False
    return bool(y.min() >= 0 and not np.isin(y, (0, 1)).all())


def by_size(choice: DesignChoice, population: Population, size: int) -> DesignChoice:
    """Sampling by size in place of equal chances. A design with settings of its own stays."""
    if choice not in _PLAIN:
        return choice
    return DesignChoice("pps", None if size >= len(population.domains) else "")
