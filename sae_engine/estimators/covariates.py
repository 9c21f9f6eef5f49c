"""What the covariates from tables of areas did for a field sample."""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.area_average import steadied_direct
from sae_engine.estimators.models.covariate_choice import chosen_terms
from sae_engine.support import Flags, Floats


def beyond_range(block: Block) -> Flags:
    """Auxiliaries × domains: where one with no sample lies outside the range of those with one."""
    known = block.known
    if not known.of_areas:
        return np.zeros(known.x_means.shape, bool)
    sampled = np.isfinite(block.direct.mean(0)[0])
    seen, slack = known.x_means[:, sampled], 1e-9 * np.ptp(known.x_means, axis=1, keepdims=True)
    low, high = seen.min(axis=1, keepdims=True) - slack, seen.max(axis=1, keepdims=True) + slack
    outside = (known.x_means < low) | (known.x_means > high)
    return outside & np.isin(known.x_columns, known.of_areas)[:, None]


def telling(block: Block) -> dict[str, float]:
    """The columns that BIC keeps in a model of the direct estimates, each with its slope."""
    direct, noise = steadied_direct(block)
    value = np.broadcast_to(direct.value, block.shape)
    present = np.isfinite(value + noise) & (noise > 0)
    kept = chosen_terms(block, np.where(present, value, 0), noise, present)[:, 0]
    terms: Floats = linear.domain_terms(block)[kept, 0][:, present[0]]
    slopes = np.linalg.lstsq(terms.T, value[present], rcond=None)[0][1:].tolist()
    return dict(zip(np.array(block.known.x_columns)[kept[1:]].tolist(), slopes, strict=True))
