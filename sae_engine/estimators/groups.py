"""An area's figure, split among groups that cut across the areas.

θ_ga = h(η_a + α_g) + v_ga, with h the logistic function for a share, exp for an amount, and else
the identity. η_a makes the groups average to the area's own figure. The fixed effects α_g keep the
groups as far apart as the whole sample shows them, so only v_ga is shrunk.
"""

from typing import NamedTuple

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.derived import NEXT_TO_NONE, masses, part_of_sample
from sae_engine.estimators.models.averaging import possible_range
from sae_engine.estimators.shared.error_estimates import smoothed_variance
from sae_engine.support import Floats, finite, lazy, sum_by

_SPREADS = np.geomspace(0.01, 5, 28)
"""The deviations of the true effects that are tried, over the typical sampling error."""
_ROUNDS = 40
_PRIOR_DEGREES = 4.0


class GroupFigures(NamedTuple):
    """Groups × areas."""

    mean: Floats
    mse: Floats
    part: Floats
    """The group's part of the area's total."""
    part_variance: Floats
    """What the uncertainty of that part adds to the total's relative variance."""


class Cells:
    """The sample, cut by domain and group. Arrays are groups × domains."""

    def __init__(self, block: Block, groups: Partition, listed: Floats | None) -> None:
        known, count = block.known, block.shape[1]
        self.block = part_of_sample(block, groups.codes >= 0, known.sizes, known.estimated)
        self.groups, self._domain = groups, block.layout.domain
        self._cell, self._shape = groups.codes * count + self._domain, (len(groups), count)
        self._mass, self._weighted = masses(block)[0], (block.weights * block.values(0))[0]
        self.held, self._totals = self._sum(self._mass), self._sum(self._weighted)
        counted = known.extents is None
        own = self.held.sum(axis=0).clip(min=NEXT_TO_NONE)
        self._sizes = own if block.ratios and counted else known.sizes
        self.listed = listed if counted else None
        self._exact = self.listed is not None and not block.ratios
        self._link = _Link(*(bool(np.isfinite(end).all()) for end in possible_range(block)))
        sizes = self._sum(block.weights[0]) if self.listed is None else self.listed
        self.parts = [
            part_of_sample(self.block, groups.codes == g, sizes[g], self.listed is None)
            for g in range(len(groups))
        ]
        """Each group's own units."""

    def direct(self, areas: Partition) -> GroupFigures:
        """Each group's weighted mean, with the design's variance, as R's `svyby` gives them."""
        held, totals = areas.sum(self.held), areas.sum(self._totals)
        mean, variances = totals / held, []
        for own, its_held, block in zip(mean, held, self.parts, strict=True):
            at = areas.codes[block.layout.domain]
            terms = (block.weights * block.values(0) - masses(block) * own[at]) / its_held[at]
            variances.append(block.covariance(block.layout.level(areas), terms, terms)[0])
        whole, at = totals.sum(axis=0), areas.codes[self._domain]
        part = totals / whole
        terms = (self._weighted * (marks - own[at]) / whole[at] for marks, own in self._each(part))
        part_variance = np.array([self._variance(areas, each) for each in terms]) / part**2
        return GroupFigures(mean, np.array(variances), part, part_variance)

    def differences(self) -> tuple[Floats, Floats]:
        """Over the whole sample, groups × groups: each mean less each other, and its variance."""
        held, whole = self.held.sum(axis=1), self.block.layout.whole.groups
        mean, codes = self._totals.sum(axis=1) / held, self.groups.codes
        terms = (self._weighted - self._mass * mean[codes]) / held[codes]
        variance = np.zeros((len(mean), len(mean)))
        for g, h in zip(*np.triu_indices(len(mean), 1), strict=True):
            signs = 1.0 * (codes == g) - (codes == h)
            variance[g, h] = variance[h, g] = self._variance(whole, terms * signs)[0]
        return mean[:, None] - mean, variance

    @lazy
    def shares(self) -> tuple[Floats, Floats]:
        """Each group's share of each domain, and its variance. A sample's are shrunk."""
        if self._exact and self.listed is not None:
            return self.listed / self.listed.sum(axis=0), np.zeros(self._shape)
        held, domains = self.held.sum(axis=0), self.block.layout.domains.groups
        own, overall = self.held / held, (self.held.sum(axis=1) / held.sum())[:, None]
        at, noise = self._domain, []
        for marks, share in self._each(own):
            variance = self._variance(domains, self._mass * (marks - share[at]) / held[at])
            noise.append(smoothed_variance(variance[None], self.block, np.ones(1), own=False)[0])
        effects, variance = _shrunk(own - overall, np.array(noise), overall * (1 - overall))
        shares = (overall + effects).clip(min=0.01 * overall)
        return shares / shares.sum(axis=0), variance

    def _each(self, values: Floats) -> list[tuple[Floats, Floats]]:
        return [(1.0 * (self.groups.codes == g), own) for g, own in enumerate(values)]

    def _sum(self, values: Floats) -> Floats:
        return sum_by(self._cell, values, self._shape[0] * self._shape[1]).reshape(self._shape)

    def _variance(self, areas: Partition, terms: Floats) -> Floats:
        terms = finite(terms, 0.0)[None]
        return self.block.covariance(self.block.layout.level(areas), terms, terms)[0]

    def _contrasts(self, areas: Partition, line: Floats) -> tuple[Floats, Floats]:
        """Each group's mean departure from `line`, less its area's; and the design's variance."""
        at, left = areas.codes[self._domain], self._weighted - self._mass * line.ravel()[self._cell]
        held, sums = areas.sum(self.held), areas.sum(self._sum(left))
        own, common = sums / held, sums.sum(axis=0) / held.sum(axis=0)
        cell = self.groups.codes, at
        in_area = (left - self._mass * common[at]) / held.sum(axis=0)[at]
        in_cell = (left - self._mass * own[cell]) / held[cell]
        variances = [
            self._variance(areas, marks * in_cell - in_area) for marks, _ in self._each(own)
        ]
        return own - common, np.array(variances)

    def _steadied(self, variance: Floats, scale: Floats) -> Floats:
        """A contrast's variance is taken as φ_g × `scale` × the sum of its squared coefficients."""
        held, squares, domains = self.held, self._sum(self._mass**2), self.block.layout.domains
        whole = held.sum(axis=0)
        shape = squares * (1 / held - 1 / whole) ** 2 + (squares.sum(axis=0) - squares) / whole**2
        shape *= scale
        draws = np.array([part.draws(part.layout.domains)[0] for part in self.parts])
        ratios = variance * draws / (draws - 1) / shape
        degrees = np.where(np.isfinite(ratios) & (shape > 0), draws - 1, 0).clip(min=0)
        sums = degrees * finite(ratios, 0.0)
        overall = sums.sum() / degrees.sum()
        pooled = _blend(sums.sum(axis=1), degrees.sum(axis=1), overall)[:, None]
        noise = shape * (pooled if self._link.bounded else _blend(sums, degrees, pooled))
        census = (self.block.counts(domains)[0] == domains.sizes) & ~self.block.known.estimated
        return np.where(shape > 0, np.where(census, 0.0, noise), np.nan)


class Split:
    """The groups' borrowed figures, given each domain's own."""

    def __init__(self, cells: Cells, figures: Floats) -> None:
        self._cells, link = cells, cells._link
        shares, self._share_variance = cells.shares
        self._sizes, whole = shares * cells._sizes, cells.block.layout.whole.groups
        sizes, figures = self._sizes * np.isfinite(figures), finite(figures, 0.0)
        direct = cells._totals.sum(axis=1) / cells.held.sum(axis=1)
        overall = (sizes * figures).sum() / sizes.sum()
        margins = link.fitted(direct, sizes.sum(axis=1), overall, 0, _ROUNDS)

        def raked(means: Floats) -> Floats:
            for _ in range(_ROUNDS):
                means = link.fitted(link.fitted(means, sizes, margins, 1), shares, figures, 0)
            return link.fitted(means, shares, figures, 0, _ROUNDS)

        line = raked(np.broadcast_to(figures, shares.shape))
        gaps, variance = cells._contrasts(cells.block.layout.domains.groups, line)
        slope = link.slope(line)
        noise = cells._steadied(variance, slope if link.bounded else slope**2)
        spread = slope**2 * ((1 - shares) ** 2 + (shares**2).sum(axis=0) - shares**2)
        effects, self._own = _shrunk(gaps, noise, spread)
        self._mean = raked(link.kept_inside(line + effects, line))
        self._own = self._own + (self._share_variance * (self._mean - figures) ** 2).sum(axis=0)
        self._common = cells._contrasts(whole, line)[1] / link.slope(margins)[:, None] ** 2

    def of(self, areas: Partition, mse: Floats) -> GroupFigures:
        """The figures in some areas, whose own figures have this MSE."""
        sizes, link = areas.sum(self._sizes), self._cells._link
        totals = areas.sum(self._sizes * self._mean)
        mean, slope = totals / sizes, areas.sum(self._sizes * link.slope(self._mean)) / sizes
        passed_on = slope / ((sizes * slope).sum(axis=0) / sizes.sum(axis=0))
        unsure = self._share_variance * self._cells._sizes**2
        mixture = unsure * (self._mean - mean[:, areas.codes]) ** 2
        own = areas.sum(self._sizes**2 * self._own + mixture) / sizes**2 + self._common * slope**2
        part_variance = own + (passed_on - mean / totals.sum(axis=0) * sizes.sum(axis=0)) ** 2 * mse
        return GroupFigures(
            mean,
            passed_on**2 * mse + own,
            totals / totals.sum(axis=0),
            part_variance / mean**2 + areas.sum(unsure) / sizes**2,
        )


class _Link(NamedTuple):
    """The scale on which groups differ by the same amount everywhere."""

    positive: bool
    bounded: bool

    def slope(self, means: Floats) -> Floats:
        """How fast a mean moves along that scale."""
        return means * (1 - means * self.bounded) if self.positive else np.ones(means.shape)

    def fitted(
        self, means: Floats, weights: Floats, wanted: Floats | float, axis: int, steps: int = 1
    ) -> Floats:
        """The means, moved together by Newton's steps until they average to `wanted`."""
        for _ in range(steps):
            short = wanted * weights.sum(axis) - (weights * means).sum(axis)
            step = np.expand_dims(
                finite(short / (weights * self.slope(means)).sum(axis), 0.0), axis
            )
            if self.positive:
                moved = means * np.exp(step.clip(-1, 1))
                means = moved / (1 + (moved - means) * self.bounded)
            else:
                means = means + step
        return means

    def kept_inside(self, means: Floats, line: Floats) -> Floats:
        """No mean goes more than nine tenths of the way from the line to a bound."""
        if not self.positive:
            return means
        return means.clip(0.1 * line, 1 - 0.1 * (1 - line) if self.bounded else np.inf)


def _blend(sums: Floats, degrees: Floats, prior: Floats | float) -> Floats:
    return (sums + _PRIOR_DEGREES * prior) / (degrees + _PRIOR_DEGREES)


def _shrunk(gaps: Floats, noise: Floats, shape: Floats) -> tuple[Floats, Floats]:
    """The posterior mean and variance of effects N(0, τ² shape), seen with `noise`; τ is flat.

    The gaps of an area add up to 0, and so do a group's, so each counts for less than one.
    """
    shape = np.broadcast_to(shape, gaps.shape)
    seen = np.isfinite(gaps + noise) & (shape > 0)
    ratios = (noise / shape)[seen & (noise > 0)]
    typical = np.median(ratios) if len(ratios) else np.mean((gaps**2 / shape)[seen].sum())
    between = (_SPREADS**2 * typical)[:, None, None] * shape
    total, gaps = np.where(seen, between + noise, np.inf), np.where(seen, gaps, 0.0)
    deviance = np.where(seen, np.log(total) + gaps**2 / total, 0).sum(axis=(1, 2))
    deviance += np.log((1 / total * shape).sum(axis=2).clip(min=1e-300)).sum(axis=1)
    likelihood = np.exp((deviance.min() - deviance) * (1 - 1 / len(gaps)) / 2) * _SPREADS
    chances, kept = (likelihood / likelihood.sum())[:, None, None], finite(between / total, 0.0)
    effects = finite((chances * kept * gaps).sum(axis=0), 0.0)
    return effects, (chances * (between * (1 - kept) + (kept * gaps - effects) ** 2)).sum(axis=0)
