"""The unit-level EBLUP: y = x′β + u_a + e (Battese, Harter and Fuller 1988), fitted by REML."""

from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.nested_fit import NestedFit, statistics
from sae_engine.estimators.shared.error_estimates import NO_SPREAD
from sae_engine.estimators.shared.estimator import Constant, Constants, Errors, Estimates, Estimator
from sae_engine.support import Floats, finite, later, tr

BOOTSTRAP_SAMPLES = 500
NO_DOMAIN_VARIANCE = later(
    "The model finds no difference between areas beyond what the auxiliaries explain: its area "
    "variance is 0, so the estimates follow the regression line."
)
TOO_FEW = later(
    "The sample has too few units or areas to fit this model. There is no error estimate."
)


class _NestedFit(NestedFit):
    """The model fitted to a block, with its estimates of the domains' means."""

    def __init__(self, block: Block, columns: Floats) -> None:
        super().__init__(*statistics(block, columns), block.checkpoint)
        self.block, self._tally = block, block.tally(block.layout.domains)
        self.fraction = self.counts / block.known.sizes
        self.own_weight = self.fraction + (1 - self.fraction) * self.shrinkage
        line = linear.predict(linear.domain_terms(block), self.solution.coefficients)
        self.value = line + self.own_weight * self.gap

    def prasad_rao(self) -> Floats:
        """(1 − f)² (g1 + g2 + 2 g3) + (1 − f) σ²_e/N_a, with g2 at the unsampled units' mean."""
        counts, ratio, rest = self.counts, self.ratio[:, None], 1 - self.fraction
        scale = 1 + counts * ratio
        g1 = ratio / scale
        g2 = linear.quadratic(self._leaning(), self.solution.inverse)
        # Twice the information matrix of (σ²_u, σ²_e), at σ²_e = 1.
        uu, ue = ((counts / scale) ** 2).sum(axis=1), (counts / scale**2).sum(axis=1)
        ee = np.where(counts > 0, counts - 1 + 1 / scale**2, 0).sum(axis=1)
        ratio_variance = 2 * (ee + 2 * self.ratio * ue + self.ratio**2 * uu) / (uu * ee - ue**2)
        g3 = counts / scale**3 * ratio_variance[:, None]
        relative = rest**2 * (g1 + 2 * g3) + g2 + rest / self.block.known.sizes
        return self.unit_variance[:, None] * relative

    def residuals(self, columns: Floats) -> Floats:
        """y − x′β̂ − û for each sampled unit."""
        effects = self._tally.at_units(self.shrinkage * self.gap)
        return columns[-1] - linear.predict(columns[:-1], self.solution.coefficients) - effects

    def uneven_spread(self, columns: Floats) -> Floats:
        """How far g2 falls short if large units vary more: the HC3 sandwich, less g2."""
        shrunk = [self._tally.at_units(self.shrinkage * mean) for mean in self.means[:-1]]
        terms = columns[:-1] - np.array(shrunk)
        influence = np.array([linear.predict(terms, row) for row in self.solution.inverse])
        squares = finite(
            (self.residuals(columns) / (1 - (influence * terms).sum(axis=0))) ** 2, 0.0
        )
        excess = linear.weighted_products(influence, squares - self.unit_variance[:, None])
        return np.maximum(linear.quadratic(self._leaning(), excess), 0)

    def _leaning(self) -> Floats:
        """How each domain's estimate moves with each coefficient."""
        return linear.domain_terms(self.block) - self.own_weight * self.means[:-1]

    def bootstrap(self, columns: Floats) -> Floats:
        """The MSE over populations drawn from the fitted model (a parametric bootstrap)."""
        block, rng = self.block, np.random.default_rng(self.block.seed)
        mse = np.empty(block.shape)
        batch = max(1, min(BOOTSTRAP_SAMPLES, 100_000 // columns.shape[2]))
        batches = -(-BOOTSTRAP_SAMPLES // batch)
        for row, units in enumerate(block.units):
            copies = Block(block.layout, np.tile(units, (batch, 1)), np.empty(0))
            copies.checkpoint, tally = block.checkpoint, copies.tally(block.layout.domains)
            drawn = np.repeat(columns[:, row, None], batch, axis=1)
            sizes, squares = block.known.sizes, 0.0
            for _ in range(batches):
                # The errors of an EBLUP do not depend on β or on the scale, so β = 0 and σ_e = 1.
                effects = rng.normal(size=copies.shape) * np.sqrt(self.ratio[row])
                noise = rng.normal(size=copies.units.shape)
                unseen = rng.normal(size=copies.shape) * np.sqrt(sizes - self.counts[row])
                drawn[-1] = tally.at_units(effects) + noise
                truth = effects + (tally.sum(noise) + unseen) / sizes
                squares += ((_NestedFit(copies, drawn).value - truth) ** 2).mean(axis=0)
            mse[row] = self.unit_variance[row] * squares / batches
        return mse


@dataclass(frozen=True, eq=False, kw_only=True)
class UnitEblup(Estimator):
    """f ȳ_a + (X̄_a − f x̄_a)′β̂ + (1 − f) û_a, with f the sampled fraction of the domain."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        columns, middle = linear.unit_columns(block)
        fit = block.memo(_NestedFit, lambda: _NestedFit(block, columns))
        separable, exact = fit.separable[:, None], fit.exact[:, None]

        def errors() -> Errors:
            mse = fit.bootstrap(columns) if constants["mse"] == "bootstrap" else fit.prasad_rao()
            mse = np.where(separable & ~exact, mse, np.nan)
            remarks = {TOO_FEW: ~separable, NO_SPREAD: exact}
            return Errors.of_model(
                mse,
                fit.sampled[:, None] - 1.0,
                remarks,
                lambda: mse + fit.uneven_spread(columns),
            )

        def residuals() -> tuple[Floats, Floats]:
            left = fit.residuals(columns)[0]
            return block.values(0)[0] - left, left

        return Estimates(
            fit.value + middle,
            errors,
            lambda: {
                linear.COLLINEAR: fit.solution.collinear,
                NO_DOMAIN_VARIANCE: separable & (fit.ratio[:, None] == 0),
            },
            linear.described(block, fit.solution, middle)
            | {
                tr("Area variance"): fit.ratio * fit.unit_variance,
                tr("Unit variance"): fit.unit_variance,
            },
            residuals,
        )


EBLUP_UNIT = UnitEblup(
    id="eblup-unit",
    label=later("Unit-level model (EBLUP)"),
    family="combined",
    formula=later("f ȳ + (X̄ − f x̄)′β + (1 − f) u, from y = x′β + u + e fitted by REML; f = n/N"),
    use=later(
        "Often the most accurate when y follows the auxiliaries in a straight line and areas "
        "differ a little beyond that. It takes any number of auxiliaries, and ignores weights."
    ),
    source="Battese, Harter and Fuller (1988); Prasad and Rao (1990)",
    errors=later(
        "Prasad and Rao's MSE, allowing for the sampled fraction, or a parametric bootstrap; with "
        "Student's t on one fewer than the sampled areas. The interval is widened if large units "
        "vary more than small ones."
    ),
    is_model=True,
    pools_errors=True,
    ignores_weights=True,
    constants=(
        Constant(
            "mse",
            "MSE",
            later(
                "How its error is estimated: Prasad and Rao's formula, or a far slower bootstrap."
            ),
            "formula",
            ("formula", "bootstrap"),
            numeric=False,
            random_words=("bootstrap",),
        ),
    ),
    common=True,
)
