"""Values of y for the units that a sample did not reach."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from sae_engine.core.population import SIZE_CUSHION, Population
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.automatic import AUTOMATIC
from sae_engine.jobs.stand_ins.common_cv import with_common_cv
from sae_engine.support import Floats, Ints, finite

_DONORS, _POWER = 10, 0.75


class _Shape(NamedTuple):
    """How y is spread over the units of a domain."""

    offset: Floats
    share: Floats
    """With `offset`: a unit's expected y is offset + share × its domain's mean."""
    spread: Floats
    likeness: Floats
    """Units that are near in this lend each other their residuals."""


def stand_in_values(
    block: Block, frame: Population, sampled: Ints, count: int, rng: Generator
) -> Floats:
    """Populations × units. The block's units, at the places `sampled`, keep their y."""
    y = block.layout.values[0]
    if len(frame.values) == 1 and _are_amounts(y):
        made = with_common_cv(block, frame.domains, count, rng)
    else:
        made = _about_estimates(block, frame, sampled, count, rng)
    made[:, sampled] = y
    return made.clip(min=0) if y.min() >= 0 else made


def _are_amounts(y: Floats) -> bool:
    return bool(y.min() >= 0) and not _is_yes_no(y)


def _is_yes_no(y: Floats) -> bool:
    return bool(np.isin(y, (0, 1)).all())


def _about_estimates(
    block: Block, frame: Population, sampled: Ints, count: int, rng: Generator
) -> Floats:
    """y* = R*x + z^0.75 e.

    Each domain's R* comes from a normal draw about Automatic's estimate, with its MSE, and e is
    the scaled residual of one of the ten sampled units nearest in size z.
    """
    y, weights, domain = block.layout.values[0], block.weights[0], frame.domains.codes
    estimates, row = AUTOMATIC.estimate(block, {}), (1, len(frame.domains))
    means = finite(np.broadcast_to(estimates.value, row)[0], float(np.average(y, weights=weights)))
    errors = np.sqrt(finite(np.broadcast_to(estimates.errors.mse, row)[0], float(means.var())))
    shape = _shape(frame, sampled, y, weights, means)
    residuals = (y - (shape.offset + shape.share * means[domain])[sampled]) / shape.spread[sampled]
    order = np.argsort(shape.likeness[sampled], kind="stable")
    reach = np.append(0, np.cumsum(weights[order]))
    first, last = (reach[end] for end in _donors(shape.likeness[sampled][order], shape.likeness))
    made = np.empty((count, len(frame)))
    for values in made:
        values[:] = shape.offset + shape.share * rng.normal(means, errors)[domain]
        if _is_yes_no(y):
            values[:] = rng.random(len(values)) < values
        else:
            donor = np.searchsorted(reach[1:-1], rng.uniform(first, last), side="right")
            values += shape.spread * residuals[order][donor]
    return made


def _shape(frame: Population, sampled: Ints, y: Floats, weights: Floats, means: Floats) -> _Shape:
    """Amounts go in proportion to their size; anything else about a regression line."""
    x, domains, ones = frame.values[1:], frame.domains, np.ones(len(frame))
    amounts = _are_amounts(y)
    if amounts and frame.known.has_sizes:
        size = x[0]
        if len(x) > 1:
            steadied = _cushioned(size, domains.mean(size)[domains.codes]) ** (-2 * _POWER)
            size = _fitted(x, sampled, y, steadied[sampled]).clip(min=0)
        usual = domains.mean(size)[domains.codes]
        z = _cushioned(size, usual)
        return _Shape(0 * ones, finite(size / usual, 1.0), z**_POWER, z)
    line = _fitted(x, sampled, y, weights)
    offset = (line - domains.mean(line)[domains.codes]).round(12)
    spread = _cushioned(means.clip(min=0), abs(means).mean())[domains.codes] if amounts else ones
    return _Shape(offset, ones, spread, offset)


def _cushioned(size: Floats, usual: Floats) -> Floats:
    z = size + SIZE_CUSHION * usual
    return np.where(z > 0, z, SIZE_CUSHION * size.mean() or 1.0)


def _fitted(x: Floats, sampled: Ints, y: Floats, weights: Floats) -> Floats:
    terms, root = np.vstack([np.ones(x.shape[1]), x]).T, np.sqrt(weights)
    return terms @ np.linalg.lstsq(terms[sampled] * root[:, None], y * root, rcond=None)[0]


def _donors(ordered: Floats, wanted: Floats) -> tuple[Ints, Ints]:
    """Where each unit's donors start and end: its ten neighbours, and any that tie with it."""
    first, last = (np.searchsorted(ordered, wanted, side=side) for side in ("left", "right"))
    lacking = np.maximum(_DONORS - (last - first), 0)
    first = np.clip(first - lacking // 2, 0, max(len(ordered) - _DONORS, 0))
    return first, np.clip(last, first + _DONORS, len(ordered))
