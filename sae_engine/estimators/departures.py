"""Domains whose own units are unlike the rest, as after a flood. Borrowing would hide that."""

from typing import NamedTuple

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.forms.form_estimator import DIRECT_RATIO
from sae_engine.estimators.models.sized_sums import is_sized
from sae_engine.estimators.shared.error_estimates import NORMAL_QUANTILE
from sae_engine.support import Flags, Floats, finite

_CUSHION = 0.1
"""Of what the domain's mean would be: added to every unit, so that small ones do not stand out."""
_PRIOR_DEGREES = 4.0
_PRIOR_CHANCE, _SHOCK_VARIANCE = 0.03, 0.36
_SPREADS = np.geomspace(0.004, 1, 11)
_LEAST_CHANCE, _LEAST_GAP = 0.15, 0.15
_FEWEST_DOMAINS = 3


class Departures(NamedTuple):
    """What each domain's own units say, replicates × domains."""

    suspect: Flags
    """Whether they may well have met a shock that the other domains did not."""
    own: Floats
    """The direct ratio estimate."""
    reach: Floats
    """Half the length of its 95% interval."""

    def doubt(self, estimate: Floats) -> Flags:
        """Where that matters, because an estimate is far from what they say."""
        return self.suspect & (abs(self.own - estimate) > _LEAST_GAP * abs(estimate))


def departures(block: Block) -> Departures | None:
    """None unless y can be held against a measure of size, unit by unit."""
    if block.variances_given or block.ratios or block.grows or not is_sized(block):
        return None
    return block.memo(Departures, lambda: _departures(block))


def _departures(block: Block) -> Departures:
    """Fit g ~ 0.97 N(0, σ² + ψ) + 0.03 N(0, σ² + ψ + 0.36), maximising the likelihood × σ.

    g is taken about its median over domains. A domain is suspect if the second part has a chance
    over `_LEAST_CHANCE`.
    """
    gaps, noise = _gaps(block)
    seen = np.isfinite(gaps + noise)
    fitted = seen & ~block.happened
    ordered, count = np.sort(np.where(fitted, gaps, np.inf)), fitted.sum(axis=1, keepdims=True)
    middle = np.take_along_axis(ordered, np.hstack([(count - 1) // 2, count // 2]), axis=1)
    squares = np.where(seen, (gaps - middle.mean(axis=1, keepdims=True)) ** 2, 0.0)
    noise = np.where(seen, noise, 1.0)

    def densities(spread: Floats) -> tuple[Floats, Floats]:
        usual = spread**2 + noise
        struck = usual + _SHOCK_VARIANCE
        return (
            (1 - _PRIOR_CHANCE) * np.exp(-0.5 * squares / usual) / np.sqrt(usual),
            _PRIOR_CHANCE * np.exp(-0.5 * squares / struck) / np.sqrt(struck),
        )

    scan = [(np.log(np.add(*densities(each)) + 1e-300) * fitted).sum(axis=1) for each in _SPREADS]
    usual, struck = densities(_SPREADS[(np.array(scan).T + np.log(_SPREADS)).argmax(axis=1), None])
    least, greatest = block.span
    amounts = (least >= 0) & (greatest > 1) & (count >= _FEWEST_DOMAINS)
    own = np.broadcast_to(DIRECT_RATIO.estimate(block, {}).value, block.shape)
    suspect = amounts & seen & (struck > _LEAST_CHANCE * (usual + struck))
    return Departures(suspect, own, NORMAL_QUANTILE * own * np.sqrt(noise))


def _gaps(block: Block) -> tuple[Floats, Floats]:
    """Each domain's mean g of ln[(y + k)/(Rx + k)], with weights √(Rx + k); and its variance ψ.

    R is the overall ratio, and k = 0.1 R X̄_a. ψ takes `_PRIOR_DEGREES` from the pooled spread,
    and under clusters is multiplied by the pooled design effect.
    """
    level, whole = block.layout.domains, block.moments(block.layout.whole)
    tally, counts = block.tally(level), block.counts(level)

    def of_units() -> Floats:
        y, x = block.layout.values[:2] / block.known.x_means[0][block.layout.domain]
        return finite([y, np.log(x + _CUSHION), np.sqrt((x + _CUSHION) / (1 + _CUSHION))], 0.0)

    logs, sizes, weights = (v.take(block.units) for v in block.layout.memo(_gaps, of_units))
    if block.layout.clusters is not None:
        weights *= block.weights > 0
    logs *= whole.mean(1) / whole.mean(0)
    logs += _CUSHION
    np.log(logs, out=logs)
    logs -= sizes
    mass, weighted = tally.sum(weights), np.multiply(weights, logs, out=sizes)
    gaps = tally.sum(weighted) / mass
    squares = finite(tally.sum(np.multiply(weighted, logs, out=logs)) - mass * gaps**2, 0.0).clip(
        min=0
    )
    spare = (counts - 1).clip(min=0)
    pooled = squares.sum(axis=1, keepdims=True) / spare.sum(axis=1, keepdims=True)
    per_square = (1 - counts / level.sizes) / mass
    noise = (squares + _PRIOR_DEGREES * pooled) / (spare + _PRIOR_DEGREES) * per_square
    if block.layout.clusters is None:
        return gaps, noise
    terms = finite((weighted - weights * tally.at_units(gaps)) / tally.at_units(mass), 0.0)
    by_design = block.covariance(level, terms, terms) * block.variance_shapes(level)[1]
    degrees = np.where(np.isfinite(by_design + noise), block.draws(level) - 1, 0)
    actual, simple = (finite(degrees * mass * v, 0.0).sum(axis=1) for v in (by_design, noise))
    return gaps, noise * np.fmax(actual / simple, 1)[:, None]
