"""The forms ȳ · g(x̄). Each becomes a direct and a synthetic estimator, with theory and errors."""

from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np

from sae_engine.estimators.shared.estimator import ESTIMATED, OPTIMAL, Constant
from sae_engine.support import later
from sae_engine.support.descriptions import translating

BHUSHAN = "Bhushan, Kumar and Pokhrel (2024)"
SINGH = "Singh and Seth (2015)"
PANDEY = "Pandey and Tikkiwal (2010)"
TIKKIWAL = "Tikkiwal and Pandey (2007)"
CHAUDHRY = "Chaudhry, Liaqat and Hanif"


@translating("label", "use")
@dataclass(frozen=True, eq=False)
class Form:
    """One form. `g` takes the sample means of x and a namespace that holds its constants, and:

    `target` and `target2`, the known domain means X̄_a; `count` and `size`, the n and N behind the
    sample means; `median` and `deviation`, of x over the population.
    """

    name: str
    label: str
    formula: str
    g: Callable[..., Any]
    use: str
    source: str
    constants: tuple[Constant, ...] = ()
    auxiliaries: int = 1
    assumed: Literal["", "rescaled", "relevelled"] = ""
    """How its paper imposes the synthetic assumption on the MSE, if it does."""
    needs_frame: bool = False
    consistent: bool = True
    """Whether g(X̄_a) = 1, so that a census gives the true value."""
    common: bool = False
    needs_positive_x: bool = False
    is_ratio: bool = False
    """Whether it is ȳ X̄/x̄, for which a design may have a variance estimator of its own."""
    searched: str = ""
    """A constant whose optimal value has no formula."""


def _factor(x: Any, c: SimpleNamespace) -> Any:
    a = (c.alpha - 1) * (c.alpha - 2)
    fb = c.count / c.size * (c.alpha - 1) * (c.alpha - 4)
    k = (c.alpha - 2) * (c.alpha - 3) * (c.alpha - 4)
    r = c.count / (c.size + c.count) if isinstance(c.r, str) else c.r
    blend = r * x + (1 - r) * c.target
    return ((a + k) * c.target + fb * blend) / ((a + fb) * c.target + k * blend)


def _median_ratio(x: Any, c: SimpleNamespace, shift: Any) -> Any:
    return (c.target * c.median + shift) / (x * c.median + shift)


def _median_exponential(x: Any, c: SimpleNamespace, shift: Any) -> Any:
    return np.exp((c.target * c.median - shift) / (x * c.median + shift))


def _tuned(name: str, symbol: str, meaning: str) -> Constant:
    return Constant(name, symbol, meaning, ESTIMATED, (ESTIMATED, OPTIMAL))


_BETA = _tuned(
    "beta", "β", later("How strongly x corrects the mean; −1 is about as strong as the ratio.")
)
_RHO = Constant(
    "rho",
    "ρ",
    later("The correlation of x and y: the population's (optimal), or the sample's (estimated)."),
    OPTIMAL,
    (ESTIMATED, OPTIMAL),
    bounds=(-1, 1),
    sample_stands_in=True,
)
FORMS = (
    Form(
        "mean",
        later("mean"),
        "ȳ",
        lambda c: 1.0,
        later("When there is no useful auxiliary, and as the yardstick for the others."),
        "Classical; see Särndal, Swensson and Wretman (1992)",
        auxiliaries=0,
        assumed="rescaled",
        common=True,
    ),
    Form(
        "ratio",
        later("ratio"),
        "ȳ · X̄ / x̄",
        lambda x, c: c.target / x,
        later("When y is roughly in proportion to x, as this season's area is to last season's."),
        "Classical; see Särndal, Swensson and Wretman (1992)",
        is_ratio=True,
        assumed="rescaled",
        common=True,
    ),
    Form(
        "product",
        later("product"),
        "ȳ · x̄ / X̄",
        lambda x, c: x / c.target,
        later("When y falls as x rises."),
        f"{PANDEY}; {SINGH}",
        assumed="rescaled",
    ),
    Form(
        "power",
        later("power"),
        "ȳ · (x̄ / X̄)^β",
        lambda x, c: (x / c.target) ** c.beta,
        later(
            "When the ratio corrects too much or too little: β = −1 is the ratio and 0 the mean."
        ),
        PANDEY,
        (_BETA,),
        assumed="rescaled",
        needs_positive_x=True,
    ),
    Form(
        "exponential",
        later("exponential"),
        "ȳ · exp((X̄ − x̄) / (X̄ + x̄))",
        lambda x, c: np.exp((c.target - x) / (c.target + x)),
        later(
            "When y rises with x but less than in proportion: it makes half the ratio's correction."
        ),
        f"{BHUSHAN}; {CHAUDHRY}",
        common=True,
    ),
    Form(
        "log",
        later("log"),
        "ȳ · (1 + β ln(x̄ / X̄))",
        lambda x, c: 1 + c.beta * np.log(x / c.target),
        later("When x is positive and related to y, but not in proportion to it."),
        BHUSHAN,
        (_BETA,),
        assumed="relevelled",
        needs_positive_x=True,
        common=True,
    ),
    Form(
        "factor",
        later("factor type"),
        "ȳ · [(A + C) X̄ + f B x̄r] / [(A + f B) X̄ + C x̄r], with x̄r = r x̄ + (1 − r) X̄, f = "
        "n/N, A = (α − 1)(α − 2), B = (α − 1)(α − 4), C = (α − 2)(α − 3)(α − 4)",
        _factor,
        later(
            "A family tuned by α: with r = 1, α = 1, 2, 3 and 4 give ratio, product, dual and mean."
        ),
        SINGH,
        (
            Constant(
                "alpha",
                "α",
                later("Picks the member of the family."),
                1.0,
                (OPTIMAL,),
                positive=True,
            ),
            Constant("r", "r", later("The weight on x̄; auto is n/(N + n)."), "auto", ("auto",)),
        ),
        searched="alpha",
    ),
    Form(
        "walsh",
        later("Walsh"),
        "ȳ · X̄ / (w x̄ + (1 − w) X̄)",
        lambda x, c: c.target / (c.weight * x + (1 - c.weight) * c.target),
        later("A damped ratio: w = 1 is the ratio and 0 the mean."),
        f"{SINGH}, eq. 6",
        (_tuned("weight", "w", later("The weight on the sample's mean of x.")),),
    ),
    Form(
        "dual",
        later("dual to ratio"),
        "ȳ · (N X̄ − n x̄) / ((N − n) X̄)",
        lambda x, c: (c.size * c.target - c.count * x) / ((c.size - c.count) * c.target),
        later("A gentle correction, for when y rises only a little with x."),
        f"{SINGH}, eq. 10",
    ),
    Form(
        "two-auxiliary",
        later("two-auxiliary"),
        "ȳ · [W (x̄₁ / X̄₁)^β₁ + (1 − W) (x̄₂ / X̄₂)^β₂]",
        lambda x, x2, c: (
            c.weight * (x / c.target) ** c.beta1 + (1 - c.weight) * (x2 / c.target2) ** c.beta2
        ),
        later("When two auxiliaries each say something about y."),
        f"{SINGH}, eq. 14",
        (
            _tuned("weight", "W", later("The weight on the first auxiliary; estimated is ½.")),
            _tuned("beta1", "β₁", later("The power of the first auxiliary.")),
            _tuned("beta2", "β₂", later("The power of the second auxiliary.")),
        ),
        auxiliaries=2,
    ),
    Form(
        "general-exponential",
        later("general exponential"),
        "ȳ · exp(α (X̄ − x̄) / ((b − 1) X̄ + x̄))",
        lambda x, c: np.exp(c.alpha * (c.target - x) / ((c.b - 1) * c.target + x)),
        later("The exponential form with its strength tuned; it stays finite when x̄ is 0."),
        CHAUDHRY,
        (
            _tuned("alpha", "α", later("How strongly x corrects the mean.")),
            Constant(
                "b", "b", later("2, with α = 1, gives the plain exponential."), 2.0, positive=True
            ),
        ),
    ),
    Form(
        "median-sd",
        later("median and SD"),
        "ȳ · (X̄ M + S) / (x̄ M + S)",
        lambda x, c: _median_ratio(x, c, c.deviation),
        later(
            "Proposed for rare, clustered populations. M is the median of x, and S its standard "
            "deviation. It is the plain mean when M is 0."
        ),
        f"{CHAUDHRY}, t3",
        needs_frame=True,
    ),
    Form(
        "median-rho",
        later("median and ρ"),
        "ȳ · (X̄ M + ρ) / (x̄ M + ρ)",
        lambda x, c: _median_ratio(x, c, c.rho),
        later(
            "Proposed for rare, clustered populations. M is the median of x. It is the plain mean "
            "when M is 0."
        ),
        f"{CHAUDHRY}, t4",
        (_RHO,),
        needs_frame=True,
    ),
    Form(
        "exponential-median-rho",
        later("exponential, median and ρ"),
        "ȳ · exp((X̄ M − ρ) / (x̄ M + ρ))",
        lambda x, c: _median_exponential(x, c, c.rho),
        later(
            "Proposed for rare, clustered populations. M is the median of x. For checking the "
            "paper only."
        ),
        f"{CHAUDHRY}, t7",
        (_RHO,),
        needs_frame=True,
        consistent=False,
    ),
    Form(
        "exponential-median-sd",
        later("exponential, median and SD"),
        "ȳ · exp((X̄ M − S) / (x̄ M + S))",
        lambda x, c: _median_exponential(x, c, c.deviation),
        later(
            "Proposed for rare, clustered populations. M is the median of x, and S its standard "
            "deviation. For checking the paper only."
        ),
        f"{CHAUDHRY}, t8",
        needs_frame=True,
        consistent=False,
    ),
)
