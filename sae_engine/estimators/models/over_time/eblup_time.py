"""The area-level EBLUP that also borrows from a domain's other seasons."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.estimators.models.eblup_area import EBLUP_AREA
from sae_engine.estimators.models.over_time.reml import MOST_RHO
from sae_engine.estimators.models.over_time.suited import shares_units, suited_fit
from sae_engine.estimators.models.over_time.time_fit import TimeFit, time_fit
from sae_engine.estimators.shared.estimator import Constants, Errors, Estimates, Estimator, or_else
from sae_engine.support import Flags, Floats, later, tr

_TOO_FEW = later("Too few areas have estimates in two seasons, so each season is fitted by itself.")
_SAME_UNITS = later(
    "The estimates move too little to come from separate samples, so the seasons seem to share "
    "their units. The Automatic estimator therefore fits each season by itself."
)
_NO_RHO = later("No area has estimates in three seasons, so ρ is held at 0.")
_NO_LASTING = later("The area variance is estimated as 0: every difference fades with time.")
_NO_FADING = later(
    "The areas move no more than their sampling errors explain, so none has a change of its own."
)
_AT_BOUND = later("The likeness of seasons (ρ) is at a limit of its range, which is 0 to 0.99.")


def suited_estimates(block: Block, alone: Callable[[], Estimates]) -> Estimates:
    """The automatic estimator's, for one season of a series; `alone` makes no use of the others."""
    if block.series is None:
        return alone()
    if fit := suited_fit(block.series, block.checkpoint):
        return _in_season(block, fit)
    found, why = alone(), _SAME_UNITS if shares_units(block.series) else _TOO_FEW
    return found.but(remarks=lambda: {why: np.ones((1, 1), bool), **found.remarks()})


def _in_season(block: Block, fit: TimeFit) -> Estimates:
    at = block.season
    direct, noise = fit.series.estimates, fit.series.variances
    exact = np.isfinite(direct[[at]]) & (noise[[at]] == 0)
    return Estimates(
        np.where(exact, direct[at], fit.value[:, at]),
        lambda: Errors.of_model(
            np.where(exact, 0, fit.mse[:, at]),
            np.full((1, 1), fit.degrees),
            guarded=lambda: np.where(exact, 0, fit.interval_mse[:, at]),
        ),
        lambda: _remarks(block, fit),
        _described(fit, block.known.x_names),
        lambda: (fit.line[fit.present[:, at], at], (direct.T - fit.line)[fit.present[:, at], at]),
        lambda: _account(block, fit),
    )


def _account(block: Block, fit: TimeFit) -> str:
    """What it borrowed from, and how the plain model was adapted."""
    assert block.series is not None
    borrowed = tr(
        "Each area borrows from the others, and from its own {count:,} seasons (Rao and Yu).",
        count=len(fit.series.steps),
    )
    adapted = {
        tr("Each area's variances are averaged over its seasons."): (
            fit.series.variances is not block.series.variances
        ),
        tr("Larger figures are allowed to vary more."): fit.sizes is not None,
        tr("Each season has a level of its own."): len(fit.series.x) > len(block.series.x),
    }
    return " ".join([borrowed, *(words for words, holds in adapted.items() if holds)])


def _remarks(block: Block, fit: TimeFit) -> dict[str, Flags]:
    lasting, fading, rho = fit.effects
    said = {
        linear.COLLINEAR: not fit.used.all(),
        _SAME_UNITS: shares_units(block.series or fit.series),
        _NO_RHO: not fit.has_rho,
        _NO_LASTING: lasting == 0,
        _NO_FADING: fading == 0,
        _AT_BOUND: fit.has_rho and fading > 0 and not 1e-6 < rho < MOST_RHO - 1e-6,
    }
    return {text: np.full((1, 1), holds) for text, holds in said.items()}


def _described(fit: TimeFit, names: tuple[str, ...]) -> dict[str, Floats]:
    (lasting, fading, rho), slopes = fit.effects, fit.slopes[1:]
    shown = zip(names, np.where(fit.used[1:], slopes, np.nan), strict=False)
    square = np.median(fit.unit) ** 2
    found = {
        tr("Intercept"): fit.middle + fit.slopes[0] - fit.centre @ slopes,
        **{tr("Slope on {name}", name=name): slope for name, slope in shown},
        tr("Area variance"): lasting * square,
        tr("Season variance"): fading * (1 - rho**2) * square,
        tr("Likeness of seasons (ρ)"): rho,
    }
    return {name: np.array([value]) for name, value in found.items()}


@dataclass(frozen=True, eq=False, kw_only=True)
class TimeEblup(Estimator):
    """x′β̂ + v̂ + û, where v is the domain's own, and u follows the season before."""

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        if fit := block.series and time_fit(block.series, block.checkpoint):
            return _in_season(block, fit)
        plain = EBLUP_AREA.estimate(block, {})
        return or_else(plain, np.array(True), lambda: plain, _TOO_FEW)

    def change_model(self, block: Block) -> TimeFit | None:
        return time_fit(block.series, block.checkpoint) if block.series else None


EBLUP_TIME = TimeEblup(
    id="eblup-time",
    label=later("Seasons' model (Rao-Yu EBLUP)"),
    family="combined",
    formula=later("X̄′β + v + u, where v lasts, and u = ρ · (last season's u) + chance, by REML"),
    use=later(
        "When a table has each area's direct estimate for several seasons, from separate samples. "
        "It steadies the figures, and gives each change an interval."
    ),
    source="Rao and Yu (1994)",
    errors=later(
        "The second-order MSE, g1 + g2 + 2 g3, of each figure and of each change, with Student's t "
        "on one fewer than the areas."
    ),
    is_model=True,
    needs_units=False,
    needs_seasons=True,
    pools_errors=True,
    common=True,
)
