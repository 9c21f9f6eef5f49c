"""Mixed models in which larger units vary more: y = x′β + u_a z + e, Var e = σ² v, Var u = λσ².

z is the first auxiliary, so that each domain has its own slope; or the intercept's term, so that
it has its own level.
"""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.sized_sums import Effects
from sae_engine.support import Floats

_PRIOR_DEGREES = 4.0


class SizedFit:
    """One such model, fitted to each replicate. Call `settle` once λ is chosen."""

    def __init__(self, effects: Effects, intercept: bool, others: bool = True) -> None:
        self.effects, self.sums = effects, effects.products.totals
        *terms, y = range(len(self.sums.terms.columns))
        if self.sums.sized:
            terms = [0, *terms[1 : 1 + intercept], *(terms[2:] if others else ())]
        self._terms, self._kept = terms, [*terms, y]

    def deviance(self, products: Floats, logs: Floats) -> Floats:
        """−2 log restricted likelihood, with β and σ² profiled out, from `Effects.pooled`."""
        fit = self._solve(products)
        degrees = self.sums.units - fit.used.sum(axis=0).reshape(logs.shape)
        residual = np.log(fit.residual_squares).reshape(logs.shape)
        return logs + fit.log_determinant.reshape(logs.shape) + degrees * residual

    def settle(self, ratio: Floats) -> None:
        """Work out the estimates at λ = ratio."""
        sums, effects, units = self.sums, self.effects, self.sums.units
        self.ratio = np.where(effects.domains > 1, ratio, 0.0)
        products, logs = effects.pooled(self.ratio[None])
        self.solution = fit = self._solve(products)
        used, overall = fit.used.sum(axis=0), effects.products.overall
        noise = 1e-14 * (overall[-1] + 1e-12 * sums.terms.rough**2 * overall[0])
        self.exact, self.degrees = fit.residual_squares <= noise, units - used
        residual = np.maximum(fit.residual_squares, noise + 1e-300)
        self.unit_variance = residual / self.degrees
        self.criterion = units * np.log(residual / units) + logs[0] + used * np.log(units)
        """BIC, but for Σ ln v."""
        self._rest = 1 / (1 + self.ratio[:, None] * effects.information)
        self.shrinkage = 1 - self._rest
        self._gap = effects.means[-1] - self._line(effects.means)
        self._effect = self.shrinkage * self._gap
        self._reach = sums.rest[effects.parts].sum(axis=0)
        line = self._line(sums.rest) + sums.terms.rough * sums.rest[0]
        self.predicted = line + self._reach * self._effect
        """The total of the unsampled units."""

    def mse(self) -> Floats:
        """Of the domain's total: κσ² {Z² [λ(1 − G) + 2 g3] + g2 + Σv}, over the unsampled units.

        Z is their Σz, and G the shrinkage. κ raises σ² for a domain whose own units stray further
        than the others'.
        """
        sums, effects, rest = self.sums, self.effects, self._rest
        weights = effects.information * rest
        g3 = np.where(effects.domains > 1, 4 / np.einsum("ra,ra->r", weights, weights), 0.0)
        relative = self._reach**2 * rest * (self.ratio[:, None] + g3[:, None] * weights * rest)
        relative += effects.products.spare_variance
        reached = self._reach * self.shrinkage
        leaning = [sums.rest[k] - reached * effects.means[k] for k in self._terms]
        for i, j in zip(*np.triu_indices(len(leaning)), strict=True):
            relative += (
                leaning[i] * leaning[j] * (self.solution.inverse[i, j] * (1 + (i != j)))[:, None]
            )
        variance = self.unit_variance[:, None]
        own = (self._own_squares() + _PRIOR_DEGREES * variance) / (
            sums.counts + rest + (_PRIOR_DEGREES - 1)
        )
        return np.maximum(own, variance) * relative

    def residuals(self, block: Block) -> Floats:
        """y − x′β̂ − û z for each unit of a block of one."""
        own, domain = (
            self.sums.terms.columns[:, block.units[0]],
            block.layout.domain[block.units[0]],
        )
        line = self.solution.coefficients[:, 0] @ own[self._terms]
        return own[-1] - line - self._effect[0, domain] * own[self.effects.parts].sum(axis=0)

    def _line(self, columns: Floats) -> Floats:
        first, *more = (
            columns[k] * beta[:, None]
            for k, beta in zip(self._terms, self.solution.coefficients, strict=True)
        )
        return sum(more, first)

    def _own_squares(self) -> Floats:
        """Σ (y − x′β̂ − û z)²/v in each domain."""
        effects, (rows, columns) = self.effects, self.sums.terms.pairs
        signed = np.zeros((len(self.sums.terms.columns), len(self.ratio)))
        signed[self._terms], signed[-1] = -self.solution.coefficients, 1
        factors = signed[rows] * signed[columns] * (1 + (rows != columns))[:, None]
        about_line = np.einsum("pra,pr->ra", effects.products.by_domain, factors)
        explained = effects.information * self._effect * (2 * self._gap - self._effect)
        return np.maximum(about_line - explained, 0)

    def _solve(self, products: Floats) -> linear.Solution:
        kept = self._kept
        return linear.solve(products[np.ix_(kept, kept)].reshape(len(kept), len(kept), -1))
