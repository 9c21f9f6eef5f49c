"""An area's figure, split among groups that cut across the areas.

θ_ga = h(η_a + α_g) + v_ga, with h the inverse of the link. η_a makes the groups average to the
area's own figure. The fixed effects α_g keep the groups as far apart as the whole sample shows
them, so only v_ga is shrunk.
"""

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.estimators.groups.cells import Cells, GroupFigures
from sae_engine.estimators.groups.link import Link
from sae_engine.estimators.groups.shrinking import Posterior, shrunk
from sae_engine.estimators.shared.error_estimates import smoothed_variance
from sae_engine.support import Floats, finite

_PRIOR_DEGREES = 4.0


class GroupSplit:
    """The groups' borrowed figures, given each domain's own.

    Shares lean on those of the larger areas `within`. Where the cells are per unit of a measure,
    `units` has their numbers of units.
    """

    def __init__(
        self, cells: Cells, figures: Floats, within: Partition, units: Floats | None = None
    ) -> None:
        self._cells, self._link = cells, Link.of(cells.block)
        self._counted = cells.listed is not None and not cells.block.ratios
        self._shares, self._shared = self._shares_of_domains(within)
        self._sizes = self._shares.mean * cells.sizes
        self._units = self._sizes if units is None else units
        figures = figures * self._units.sum(axis=0) / cells.sizes
        link, sizes, figures = self._link, self._sizes * np.isfinite(figures), finite(figures, 0.0)
        direct = cells.totals.sum(axis=1) / cells.held.sum(axis=1)
        overall = (sizes * figures).sum() / sizes.sum()
        margins = link.fitted(direct, sizes.sum(axis=1), overall)
        # A group whose values all lie at a bound stays there.
        start = np.where(link.slope(direct)[:, None] > 0, figures, direct[:, None])
        line = link.raked(start, sizes, margins, figures)
        if self._counted:  # The list shows where each group lives, which the sample may miss.
            margins = link.kept_inside(
                margins + cells.contrasts(cells.whole, line).value[:, 0], margins
            )
            margins = link.fitted(margins, sizes.sum(axis=1), overall)
            line = link.raked(line, sizes, margins, figures)
        effects = self._effects(cells.domains, line)
        self._mean = link.raked(
            link.kept_inside(line + effects.mean, line), sizes, margins, figures
        )
        mixture = (self._shares.variance * (self._mean - figures) ** 2).sum(axis=0)
        self._own = effects.variance + mixture
        common = np.where(
            cells.draws(cells.whole) > 1, cells.contrasts(cells.whole, line).variance, np.nan
        )
        self._common = common / link.slope(margins)[:, None] ** 2

    def of(self, areas: Partition, mse: Floats) -> GroupFigures:
        """The figures in some areas, whose own figures have this MSE.

        A group's MSE has its part of that, the error of α_g, and that of its own effects. In a
        larger area those may go one way, as far as that area's own sample shows it.
        """
        cells, sizes = self._cells, areas.sum(self._sizes)
        totals, per_unit = areas.sum(self._sizes * self._mean), sizes / areas.sum(self._units)
        mean, slope = totals / sizes, areas.sum(self._sizes * self._link.slope(self._mean)) / sizes
        mse = mse * (areas.sum(self._units).sum(axis=0) / sizes.sum(axis=0)) ** 2
        passed_on = slope / (np.nansum(sizes * slope, axis=0) / sizes.sum(axis=0))
        unsure = self._shares.variance * cells.sizes**2
        mixture = unsure * (self._mean - mean[:, areas.codes]) ** 2
        own = areas.sum(self._sizes**2 * self._own + mixture) / sizes**2
        of_sizes = areas.sum(unsure) / sizes**2
        if 1 < len(areas) < len(cells.domains):
            own = own + self._effects(areas, self._mean).squared
            if not self._counted:
                shares = sizes / sizes.sum(axis=0)
                missed = shrunk(*cells.share_gaps(areas, self._shares.mean), shares * (1 - shares))
                together = areas.sum(cells.sizes * np.sqrt(self._shared)) / sizes
                of_sizes = of_sizes + missed.squared / shares**2 + together**2
        own = own + self._common * slope**2
        part_variance = own + (passed_on - mean / totals.sum(axis=0) * sizes.sum(axis=0)) ** 2 * mse
        return GroupFigures(
            mean * per_unit,
            (passed_on**2 * mse + own) * per_unit**2,
            totals / totals.sum(axis=0),
            part_variance / mean**2 + of_sizes,
        )

    def _shares_of_domains(self, within: Partition) -> tuple[Posterior, Floats]:
        """Each group's share of each domain; and the variance common to its larger area."""
        cells, above = self._cells, np.zeros(self._cells.held.shape)
        if self._counted and cells.listed is not None:
            return Posterior(finite(cells.listed / cells.sizes, 0.0), above), above
        overall = cells.held.sum(axis=1, keepdims=True) / cells.held.sum()
        usual = np.broadcast_to(overall, cells.held.shape)
        if len(within) > 1:
            effects = shrunk(*cells.share_gaps(within, usual), overall * (1 - overall))
            usual = (overall + effects.mean).clip(min=0.01 * overall)[:, within.codes]
            usual, above = usual / usual.sum(axis=0), effects.variance[:, within.codes]
        gaps, variances = cells.share_gaps(cells.domains, usual)
        noise = [
            smoothed_variance(v[None], cells.block, np.ones(1), own=False)[0] for v in variances
        ]
        shape = (usual * (1 - usual) + overall * (1 - overall)) / 2
        effects = shrunk(gaps, np.array(noise) * shape / shape.mean(axis=1, keepdims=True), shape)
        shares = (usual + effects.mean).clip(min=0.01 * overall)
        return Posterior(shares / shares.sum(axis=0), effects.variance + above), above

    def _effects(self, areas: Partition, line: Floats) -> Posterior:
        """How each group departs from the line in each area, beyond what all the groups do.

        The variance of a contrast is taken as φ_g × a unit's × the sum of its squared coefficients.
        A listed cell of few units departs by that much even if the areas are all alike.
        """
        cells, link, sizes = self._cells, self._link, areas.sum(self._sizes)
        (gaps, variance), draws = cells.contrasts(areas, line), cells.draws(areas)
        line, shares = finite(areas.sum(self._sizes * line) / sizes, 0.0), sizes / sizes.sum(axis=0)
        shape = cells.contrast_squares(areas) * link.unit_variance(line)
        ratios = variance * draws / (draws - 1) / shape
        degrees = np.where(np.isfinite(ratios) & (shape > 0), draws - 1, 0).clip(min=0)
        sums = degrees * finite(ratios, 0.0)
        pooled = _blend(sums.sum(axis=1), degrees.sum(axis=1), sums.sum() / degrees.sum())[:, None]
        noise = shape * (pooled if link.bounded else _blend(sums, degrees, pooled))
        level = cells.block.layout.level(areas)
        census = (cells.block.counts(level)[0] == level.sizes) & (not cells.block.known.estimated)
        noise = np.where(shape > 0, np.where(census, 0.0, noise), np.nan)
        spread = link.slope(line) ** 2 * ((1 - shares) ** 2 + (shares**2).sum(axis=0) - shares**2)
        least: Floats | float = 0.0
        if self._counted and areas is cells.domains:
            few = cells.unevenness * (1 / self._units - 1 / self._units.sum(axis=0))
            least = finite(pooled * link.unit_variance(line) * few, 0.0)
        return shrunk(gaps, noise, spread, least)


def _blend(sums: Floats, degrees: Floats, prior: Floats | float) -> Floats:
    return (sums + _PRIOR_DEGREES * prior) / (degrees + _PRIOR_DEGREES)
