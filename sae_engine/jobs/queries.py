"""Questions for the field: values that look like slips, and units reported twice."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.plan import Plan
from sae_engine.frames.field.sample import Sample
from sae_engine.support.arrays import Flags, Floats, Ints, finite, seldom_negative, starts_of

_LEAST_GAP, _PLAIN_GAP = np.log(1.6), np.log(3)
_SPREADS = 4.0
_MOST_REFITS = 16
_UNITS_IN_ALL_REFITS = 300_000
_TELLING_IN_A_CENSUS = 0.02


@dataclass(frozen=True)
class Query:
    """An open question on one unit. Until it is answered, its domain is not Publish."""

    unit: str
    """What an `Answer` calls it."""
    name: str
    domain: int
    entries: tuple[tuple[float, str], ...]
    """Each value reported, with where it stands."""
    reported: tuple[float, ...]
    """The distinct values; there are several if the sheets disagree."""
    against: float = np.nan
    """What the value was held against: the unit's auxiliary, or its domain's usual value."""
    auxiliary: str = ""
    effect: float = np.nan
    """How far it moves its domain's figure, as a share of the figure without it."""
    variable: str = ""
    place: str = ""
    """Its domain's name."""


def find_queries(sample: Sample, plan: Plan, per: str = "") -> list[Query]:
    """Units with two values; then the values that stand out and matter, largest effect first."""
    returns, block = sample.returns, sample.block
    if returns is None:
        return []

    def query(unit: int, **more: Any) -> Query:
        domain, entries = int(sample.domain_of[unit]), tuple(returns.entries(unit))
        more |= {"variable": returns.variable, "place": block.known.names[domain]}
        return Query(
            returns.key(unit), returns.name(unit), domain, entries, returns.reported(unit), **more
        )

    found = [query(unit) for unit in np.flatnonzero(returns.disputed).tolist()]
    if sample.unit_at is None:
        return found
    settled = np.isin(sample.unit_at, list(returns.answered))
    for position, against, effect in slips(block, plan, settled):
        auxiliary = (per or block.known.x_names[0]) if _size_measure(block) is not None else ""
        unit = int(sample.unit_at[position])
        found.append(query(unit, against=against, auxiliary=auxiliary, effect=effect))
    return found


def slips(block: Block, plan: Plan, settled: Flags) -> list[tuple[int, float, float]]:
    """The position, yardstick and effect of each value that stands out and matters.

    It matters if it moves its domain's figure by more than the standard error that the figure
    would have without it; by more than that, if it is off by under a factor of 3. A rare negative
    value always matters.
    """
    y, domain = block.layout.values[0], block.layout.domain
    if len(y) < 5 or np.isin(y, (0, 1)).all():
        return []
    against, expected, oddness = _screen(block)
    suspects = np.flatnonzero((oddness > 0) & ~settled)
    if not len(suspects):
        return []
    plan = plan.without_chance()
    actual = np.broadcast_to(plan.estimate(block).value, block.shape)[0]
    refits = min(len(suspects), _MOST_REFITS, max(_UNITS_IN_ALL_REFITS // len(y), 2))
    found: list[tuple[int, float, float]] = []
    # Suspects lie in order of domain, so those that share a refit seldom share a domain.
    for some in (suspects[turn::refits] for turn in range(refits)):
        mended = y.copy()
        mended[some] = expected[some]
        without, own = plan.estimate(block.with_y(mended)), domain[some]
        figure, mse = (
            np.broadcast_to(v, block.shape)[0, own] for v in (without.value, without.errors.mse)
        )
        pull = abs(y - expected)[some] * block.weights[0, some]
        moved = (actual[own] - figure) * pull / np.bincount(own, pull)[own]
        error = np.where(mse > 0, np.sqrt(mse), _TELLING_IN_A_CENSUS * abs(figure))
        matters = (abs(moved) * oddness[some] ** 2 > error) | ((y[some] < 0) & seldom_negative(y))
        effects = np.where(figure == 0, np.inf, finite(moved / abs(figure), 0.0))
        found += zip(
            *(values[matters].tolist() for values in (some, against[some], effects)), strict=True
        )
    return sorted(found, key=lambda slip: -abs(slip[2]))


def _size_measure(block: Block) -> Floats | None:
    """What y should go with: the column that it is taken per, or else the first auxiliary."""
    y, x = block.layout.values[0], block.layout.denominators
    if x is None and len(block.layout.values) > 1 and not block.known.only_categories:
        x = block.layout.values[1]
    usable = x is not None and x.min() >= 0 and seldom_negative(y) and ((y > 0) & (x > 0)).any()
    return x if usable else None


def _screen(block: Block) -> tuple[Floats, Floats, Floats]:
    """Each value's yardstick, what would be ordinary beside it, and from 0 to 1 how odd it is.

    With R the median of y/x and k a fifth of the domain's mean of x, the gap is
    ln[(y/R + k)/(x + k)]; k keeps small units from standing out. With no auxiliary, the
    domain's usual value takes the place of x. A gap, less the median one, stands out if it exceeds
    both ln 1.6 and `_SPREADS` robust deviations.
    """
    y, domain = block.layout.values[0], block.layout.domain
    if (x := _size_measure(block)) is not None:
        level = np.full(block.shape[1], x.mean()) if block.ratios else block.known.x_means[0]
        level = np.where(level > 0, level, level.mean())[domain]
    else:
        x = level = _usual(y, domain)
    both = (x > 0) & (y > 0)
    if not (seldom_negative(y) and both.any()):
        spread = 1.48 * np.median(abs(y - x))
        return x, x, 1.0 * ((abs(y - x) > 2 * _SPREADS * spread) & (spread > 0))
    ratio, cushion = np.median(y[both] / x[both]), 0.2 * np.where(level > 0, level, y[both].mean())
    gap = np.log((np.maximum(y, 0) / ratio + cushion) / (x + cushion))
    gap = abs(gap - np.median(gap))
    limit = max(_LEAST_GAP, _SPREADS * 1.48 * float(np.median(gap)))
    return x, ratio * x, np.where(y < 0, 1.0, (gap > limit) * np.minimum(gap / _PLAIN_GAP, 1))


def _usual(y: Floats, domain: Ints) -> Floats:
    """The median of each unit's domain; of all units, where the domain has under four."""
    counts = np.bincount(domain)
    ordered, starts = y[np.lexsort((y, domain))], starts_of(counts)[domain]
    middle = (
        ordered[starts + (counts[domain] - 1) // 2] + ordered[starts + counts[domain] // 2]
    ) / 2
    return np.where(counts[domain] > 3, middle, np.median(y))
