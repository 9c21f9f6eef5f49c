"""The area-level EBLUP that also borrows from neighbouring domains."""

from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.area_fit import direct_and_variance
from sae_engine.estimators.models.eblup_area import EBLUP_AREA
from sae_engine.estimators.models.spatial_fit import Lattice, SpatialFit
from sae_engine.estimators.shared.estimator import (
    Constant,
    Constants,
    Errors,
    Estimates,
    Estimator,
    or_else,
)
from sae_engine.support import later, lazy, tr
from sae_engine.support.arrays import Floats, finite, mean_known

_FAILED = later(
    "The spatial model could not be fitted, or found no variance between areas, so the plain "
    "area-level model is used."
)


class SpatialFits:
    """The model fitted to each replicate's domains of positive, finite `noise`."""

    def __init__(self, block: Block, direct: Floats, noise: Floats, intercept: bool = True) -> None:
        known, self.present = block.known, np.isfinite(direct + noise) & (noise > 0)
        self.terms = (
            linear.domain_terms(block)[:, 0] if intercept or not known.x_names else known.x_means
        )
        self.middle = (
            intercept * finite(mean_known(np.where(self.present, direct, np.nan)), 0.0)[:, None]
        )
        self.fits: dict[int, SpatialFit] = {}
        self.value, self.line = np.full((2, *block.shape), np.nan)
        self.degrees = self.present.sum(axis=1) - len(self.terms) - 1.0
        if known.neighbours is not None and len(known.neighbours[0]):
            pairs = known.neighbours
            lattice = block.layout.memo(Lattice, lambda: Lattice(pairs, len(known.names)))
            centred, precision = np.where(self.present, [direct - self.middle, 1 / noise], 0)
            for row in np.flatnonzero(self.degrees > 2).tolist():
                fit = SpatialFit(lattice, self.terms, centred[row], precision[row], block)
                if not fit.failed:
                    self.fits[row] = fit
                    self.value[row], self.line[row] = self.middle[row] + [fit.value, fit.line]
        self.failed = np.isnan(self.value).any(axis=1)

    @lazy
    def mse(self) -> Floats:
        mse = np.full(self.value.shape, np.nan)
        for row, fit in self.fits.items():
            mse[row] = fit.mse
        return mse


@dataclass(frozen=True, eq=False, kw_only=True)
class SpatialEblup(Estimator):
    """X̄′β̂ + û, where each domain's effect follows the mean of its neighbours'."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        direct, noise = direct_and_variance(block)
        intercept, exact = constants["intercept"] == "yes", np.isfinite(direct) & (noise == 0)
        key = SpatialFits, intercept
        fits = block.memo(key, lambda: SpatialFits(block, direct, noise, intercept))
        model, first = {}, fits.fits.get(0)
        if first and block.shape[0] == 1:
            names = [tr("Slope on {name}", name=name) for name in block.known.x_names]
            model = dict(zip(names, first.solution.coefficients, strict=False))
            if intercept or not names:
                model = linear.described(block, first.solution, fits.middle)
            model |= {
                tr("Area variance"): np.array([first.spread]),
                tr("Likeness of neighbours (ρ)"): np.array([first.rho]),
            }
        found = Estimates(
            np.where(exact, direct, fits.value),
            lambda: Errors.of_model(
                np.where(exact, 0, fits.mse),
                np.maximum(fits.degrees, 1)[:, None],
            ),
            model=model,
            residuals=lambda: (fits.line[fits.present], (direct - fits.line)[fits.present]),
            account=lambda: (
                tr("Neighbouring areas have a likeness (ρ) of {rho:.2f}.", rho=first.rho)
                if first
                else ""
            ),
        )
        return or_else(found, fits.failed, lambda: EBLUP_AREA.estimate(block, {}), _FAILED)


EBLUP_SPATIAL = SpatialEblup(
    id="eblup-spatial",
    label=later("Neighbours' model (spatial EBLUP)"),
    family="combined",
    formula=later("X̄′β + u, where u = ρ · (the mean of the neighbours' u) + chance, by REML"),
    use=later(
        "When neighbouring areas are alike in ways that the auxiliaries do not show. It also helps "
        "an area with no sample, if its neighbours have one."
    ),
    source="Pratesi and Salvati (2008); Singh, Shukla and Kundu (2005)",
    errors=later(
        "The second-order MSE, g1 + g2 + 2 g3 − g4, with Student's t on the areas less the "
        "parameters."
    ),
    constants=(
        Constant(
            "intercept",
            later("intercept"),
            later("Whether the line has one."),
            "yes",
            ("yes", "no"),
            numeric=False,
        ),
    ),
    is_model=True,
    pools_errors=True,
    needs_units=False,
    needs_neighbours=True,
    common=True,
)
