"""The sums that every model of `sized_fit` is fitted from: weighted products, by domain.

A unit's variance is v = (x + 0.2 X̄_a)^g. With g = 0 the intercept is an ordinary one. Otherwise it
is in proportion to X̄_a, so that it cannot swamp a domain whose values are all small.
"""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.support import lazy
from sae_engine.support.arrays import Floats, Ints, finite, sum_by, without_noise


class Terms:
    """The columns of every unit, in a basis that keeps its precision however large the values are.

    Where x is a measure of size they are x, then the intercept less x, so that leaving out the
    second leaves out the intercept. Otherwise they are 1 and the centred x. The other auxiliaries
    follow, and last y less a rough fit.
    """

    def __init__(self, block: Block, sized: bool, scaled: bool) -> None:
        layout, known = block.layout, block.known
        self._layout, self._centre = layout, linear.centre(block)[:, None]
        self._sized, self._scaled = sized, scaled
        about = layout.values[1:] - self._centre
        about = np.vstack(
            [np.ones(len(layout.domain)), without_noise(about, abs(self._centre) / 10)]
        )
        every = np.vstack([about, about[:1]])
        self._new = linear.solve((every @ every.T)[:, :, None]).used[2:]
        """Which of the further auxiliaries add something to those before them."""
        terms, y = self._terms(layout.values[1:], layout.domain), layout.values[0]
        self.totals = self._terms(known.x_means, np.arange(len(known.names))) * known.sizes
        seen = ~np.isnan(y)
        self.rough = y[seen].sum() / max(terms[0, seen].sum(), 1e-300)
        self.columns = np.vstack([terms, y - self.rough * terms[0]])
        self.sizes = np.ones(len(y))
        if sized:
            self.sizes = known.cushioned(layout.values[1], layout.domain) / self._centre[0]
        self.pairs = np.triu_indices(len(self.columns))
        self.pair_at = np.zeros((len(self.columns),) * 2, np.intp)
        self.pair_at[self.pairs] = self.pair_at.T[self.pairs] = np.arange(len(self.pairs[0]))

    @lazy
    def plain(self) -> Floats:
        """Positions × (each column; then 1 and ln size, for the units whose size is not 0)."""
        part = self.sizes > 0
        return np.column_stack([*self.columns, part, np.log(np.where(part, self.sizes, 1))])

    def products(self, power: float) -> Floats:
        """Positions × (each pair's product over v; then v). A unit of size 0 takes no part."""
        variances, part = self.sizes**power, self.sizes > 0
        weighted = self.columns * np.divide(1, variances, out=np.zeros(len(part)), where=part)
        rows = [weighted[i] * self.columns[j] for i, j in zip(*self.pairs, strict=True)]
        return np.column_stack([*rows, variances * part])

    def variance_totals(self, power: float) -> Floats:
        """Σv over each domain. Without a frame, the sample shows how uneven the sizes are."""
        known = self._layout.known
        if not power:
            return known.sizes
        if known.frame:
            sizes = known.cushioned(*known.frame) / self._centre[0]
            return sum_by(known.frame[1], sizes**power, len(known.names))
        typical = 1.2 * known.x_means[0] / self._centre[0]
        relative = finite(self.sizes / typical[self._layout.domain], 1.0)
        return known.sizes * typical**power * np.mean((relative / relative.mean()) ** power)

    def _terms(self, x: Floats, domain: Ints) -> Floats:
        centre = self._centre
        if not self._sized:
            return np.vstack([np.ones(x.shape[1]), without_noise(x - centre, abs(centre) / 10)])
        level = self._layout.known.x_means[0][domain] if self._scaled else centre[0]
        intercept = without_noise(level - x[0], x[0] / 10)
        others = without_noise(x[1:] - centre[1:] / centre[0] * x[0], abs(x[1:]))
        return np.vstack([x[0] / centre[0], intercept / centre[0], others * self._new])


class PlainSums:
    """A block's plain sums of those columns by domain, and what is left to its other units."""

    def __init__(self, block: Block, scaled: bool) -> None:
        self.sized = sized = is_sized(block)
        self.terms = terms = block.layout.memo((Terms, scaled), lambda: Terms(block, sized, scaled))
        *plain, self.counts, logs = _by_domain(block, terms.plain)
        self.units, self.log_sizes = self.counts.sum(axis=1), logs.sum(axis=1)
        self.unsampled = np.ascontiguousarray(block.known.sizes - block.direct.count)
        self.rest = (terms.totals[:, None] - plain[:-1]) * (self.unsampled > 0)
        self.observed = plain[-1] + terms.rough * plain[0]


class Products:
    """Its sums of products over v: pairs × replicates × domains."""

    def __init__(self, block: Block, power: float) -> None:
        self.totals = totals = totals_of(block, scaled=power > 0)
        terms, memo = totals.terms, block.layout.memo
        sums = _by_domain(block, memo((Products, power), lambda: terms.products(power)))
        self.by_domain, self.overall = sums[:-1], sums[:-1].sum(axis=-1)
        every = memo(("variance totals", power), lambda: terms.variance_totals(power))
        least = totals.unsampled * (0.2**power / 10 * every / block.known.sizes)
        self.spare_variance = np.maximum(every - sums[-1], least) * (totals.unsampled > 0)
        """Σv over the unsampled units."""


class Effects:
    """What one kind of domain effect sees: A = Σz²/v, r = Σ(z·column/v)/A, and what is left."""

    def __init__(self, products: Products, own_slopes: bool) -> None:
        self.products, terms = products, products.totals.terms
        self.parts = slice(1 if own_slopes or not products.totals.sized else 2)
        """The columns that add up to z."""
        crossed = products.by_domain[terms.pair_at[self.parts]].sum(axis=0)
        self.information = np.maximum(crossed[self.parts].sum(axis=0), 0)
        seen = self.information > 0
        safe = np.where(seen, self.information, 1.0)
        self.means, self.domains = crossed / safe, seen.sum(axis=1)
        self.typical = np.exp(np.log(safe).sum(axis=1) / np.maximum(self.domains, 1))
        self._pair_at, self._pairs = terms.pair_at, np.empty(products.by_domain.shape)
        for place, (i, j) in enumerate(zip(*terms.pairs, strict=True)):
            np.multiply(crossed[i], self.means[j], out=self._pairs[place])
        self._within = (products.overall - self._pairs.sum(axis=-1))[:, None]

    def pooled(self, ratios: Floats) -> tuple[Floats, Floats]:
        """At each of several λ for each replicate: the GLS products, and Σ ln(1 + λA)."""
        scale = ratios.T[:, :, None] * self.information[:, None]
        scale += 1
        np.reciprocal(scale, out=scale)
        between = scale @ self._pairs.transpose(1, 2, 0)
        logs = np.log(scale, out=scale) @ -np.ones(scale.shape[2])
        return (between.T + self._within)[self._pair_at], logs.T


def is_sized(block: Block) -> bool:
    """Whether the first auxiliary is a measure of size, in the frame and in the sample."""
    layout = block.layout
    return layout.memo("sized", lambda: block.known.has_sizes and bool(layout.values[1].min() >= 0))


def totals_of(block: Block, scaled: bool = False) -> PlainSums:
    """The plain sums, made once for a block."""
    return block.memo((PlainSums, scaled), lambda: PlainSums(block, scaled))


def _by_domain(block: Block, values: Floats) -> Floats:
    sums = block.cells.sums(values)
    flat = block.layout.domains.from_cells(sums.reshape(-1, sums.shape[-1]))
    return flat.reshape(len(sums), *block.shape)
