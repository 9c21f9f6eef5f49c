"""What the covariates from tables of areas did, in words."""

import numpy as np

from sae_engine.estimators.covariates import beyond_range, telling
from sae_engine.jobs.estimate import Estimation
from sae_engine.support import listing, tr


def telling_words(estimation: Estimation) -> str:
    """Which of them go with the domains' direct estimates, and which add nothing clear."""
    block = estimation.sample.block
    if not block.known.of_areas or not estimation.fits[0].plan.spec.estimator.is_model:
        return ""
    slopes, columns, said = telling(block), dict.fromkeys(block.known.of_areas), []
    plain = {name for name in columns if name in block.known.x_names}
    if mattered := [name for name in columns if name in slopes]:
        named = [
            tr(
                "“{name}” (higher with it)" if slopes[name] > 0 else "“{name}” (lower with it)",
                name=name,
            )
            if name in plain
            else f"“{name}”"
            for name in mattered
        ]
        said.append(tr("Of the tables' columns, these mattered: {names}.", names=listing(named)))
    if idle := [f"“{name}”" for name in columns if name not in slopes]:
        said.append(tr("These added nothing clear: {names}.", names=listing(idle, 6)))
    return " ".join(said)


def outside_words(estimation: Estimation) -> list[str]:
    """A warning on the domains whose figures the model has to stretch for."""
    known, outside = estimation.sample.block.known, beyond_range(estimation.sample.block)
    if not outside.any() or estimation.fits[0].plan.spec.estimator.family == "direct":
        return []
    columns = np.array(known.x_columns, object)
    places = [
        f"{known.names[a]} ({listing([*dict.fromkeys(columns[outside[:, a]])], 2)})"
        for a in np.flatnonzero(outside.any(axis=0))
    ]
    return [
        tr(
            "With no sample, and outside the range of the sampled areas: {names}. The model has "
            "to reach beyond what it has seen there.",
            names=listing(places, 4),
        )
    ]
