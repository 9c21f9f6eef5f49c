"""What every estimator is, and what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.study import Indicator
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.simple import Design
from sae_engine.estimators.shared.theory import Theory
from sae_engine.support import Flags, Floats, later, lazy, tr
from sae_engine.support.descriptions import translating

ESTIMATED, OPTIMAL = "estimated", "optimal"
NEEDS_TRUTH = later("needs the true values")

_WITH_AUXILIARIES = (
    later("{sample}."),
    later("{sample}, and an auxiliary."),
    later("{sample}, and two auxiliaries."),
)

Constants = Mapping[str, Any]
"""By name: a number, an array with one for each domain, or a word."""
Family = Literal["direct", "synthetic", "combined"]


@translating("symbol", "help")
@dataclass(frozen=True, eq=False)
class Constant:
    """A constant that the user may set."""

    name: str
    symbol: str
    help: str
    default: float | str
    words: tuple[str, ...] = ()
    numeric: bool = True
    """Whether it takes a number, or one for each domain."""
    bounds: tuple[float, float] = (-np.inf, np.inf)
    positive: bool = False
    sample_stands_in: bool = False
    """Whether Estimate quietly takes `estimated` for `optimal`."""
    by_domain: bool = True
    """Whether a number may be given for each domain."""
    random_words: tuple[str, ...] = ()
    """The words under which the estimator draws random numbers."""

    @property
    def choices(self) -> tuple[str, ...]:
        """What it may be set to, in words."""
        low, high = self.bounds
        if self.positive:
            number = tr("a number above 0")
        elif low > -np.inf:
            number = tr("a number from {low} to {high}", low=low, high=high)
        else:
            number = tr("a number")
        return (number, *self.words) if self.numeric else self.words


@dataclass(frozen=True, eq=False)
class Errors:
    """Error estimates from each sample alone; NaN where the sample gives none."""

    variance: Floats
    """The sampling variance. It is 0 where the sampled values happen to agree."""
    mse: Floats
    degrees: Floats
    """Of Student's t, for the interval."""
    remarks: Mapping[str, Flags] = field(default_factory=dict)
    guarded: Callable[[], Floats] | None = None
    """For the interval: the MSE, raised where the sample may well have understated it."""

    @staticmethod
    def of_model(
        mse: Floats,
        degrees: Floats,
        remarks: Mapping[str, Flags] | None = None,
        guarded: Callable[[], Floats] | None = None,
    ) -> "Errors":
        """A model gives an MSE, but no sampling variance."""
        return Errors(np.full((1, 1), np.nan), mse, degrees, remarks or {}, guarded)

    @property
    def interval_mse(self) -> Floats:
        return self.guarded() if self.guarded else self.mse


class ChangeModel(Protocol):
    """A fit to several seasons together."""

    value: Floats
    """Domains × seasons."""
    degrees: float

    def change_mse(self, season: int, weights: Floats, areas: Partition) -> Floats:
        """Of each area's weighted sum in a season, less that in the one before."""


class Estimates:
    """Domain means for each replicate of a block. Arrays broadcast to replicates × domains.

    `remarks` are `later` sentences for the domains where their flags are set, `model` holds fitted
    parameters by name, and `residuals` gives fitted values and residuals for a block of one,
    for which `account` says what the estimator leaned on. The domains that are `alone` borrow
    nothing, though the others do.
    """

    def __init__(
        self,
        value: Floats,
        errors: Callable[[], Errors],
        remarks: Callable[[], Mapping[str, Flags]] = dict,
        model: Mapping[str, Floats] | None = None,
        residuals: Callable[[], tuple[Floats, Floats]] | None = None,
        account: Callable[[], str] = str,
        alone: Flags | bool = False,
    ) -> None:
        self.value, self._errors, self.remarks = value, errors, remarks
        self.model, self.residuals, self.account = model or {}, residuals, account
        self.alone = np.asarray(alone)

    def but(self, **changes: Any) -> "Estimates":
        """The same, with some arguments replaced."""
        kept = {
            name: getattr(self, name)
            for name in ("value", "remarks", "model", "residuals", "account", "alone")
        }
        return Estimates(**{**kept, "errors": lambda: self.errors, **changes})

    @lazy
    def errors(self) -> Errors:
        return self._errors()


@translating("label", "formula", "use", "errors", "warning", "missed_domain")
@dataclass(frozen=True, eq=False, kw_only=True)
class Estimator:
    """One description, which feeds the window, the command line, the help and the tests."""

    id: str
    label: str
    family: Family
    formula: str
    use: str
    source: str
    errors: str
    """How its error is estimated from one sample, in a sentence or two."""
    constants: tuple[Constant, ...] = ()
    auxiliaries: int = 0
    """How many it cannot do without."""
    warning: str = ""
    common: bool = False
    is_model: bool = False
    """Whether it fits a model, with parameters and residuals to show."""
    needs_frame: bool = False
    """Whether it needs x for every unit, and not just the domain means."""
    needs_units: bool = True
    """Whether it needs the sampled units, and not just each domain's direct estimate."""
    needs_positive_x: bool = False
    """Whether it is undefined where the sample's mean of x is 0 or less."""
    corrected: bool = False
    """Whether, though it borrows, its error comes from the domain's own units alone."""
    pools_errors: bool = False
    """Whether its error formula treats large and small domains alike, and so needs a guard."""
    corrects_whole: bool = False
    """Whether it takes out the bias that its domains share, so larger areas need allow for less."""
    needs_sizes: bool = False
    """Whether, though a model, it has no use for an auxiliary that is a category."""
    needs_kinds: bool = False
    """Whether it needs the auxiliaries of every unit, or a count of each kind of unit."""
    needs_neighbours: bool = False
    needs_seasons: bool = False
    for_shares: bool = False
    """Whether its interval for a proportion is symmetric on the logit scale."""
    expands: bool = False
    """Whether it only multiplies up the sampled values, and makes no use of the domain's size."""
    never_negative: bool = False
    """Whether its interval stops at 0 where no y is negative."""
    ignores_weights: bool = False
    is_random: bool = False
    """Whether its errors always come from random numbers."""
    missed_domain: str = ""
    """What Compare makes of a sample that misses a domain, if not an undefined estimate."""
    curve: str = ""
    """A constant against which its first-order MSE is worth plotting."""

    @property
    def needs(self) -> str:
        """What it needs, in words."""
        if self.needs_seasons:
            return tr("A table of direct estimates over several seasons.")
        sample = (
            tr("Sampled units in the area") if self.family == "direct" else tr("The whole sample")
        )
        if self.needs_frame:
            needs = tr("{sample}, and an auxiliary known for every unit.", sample=sample)
        else:
            needs = tr(_WITH_AUXILIARIES[self.auxiliaries], sample=sample)
        return f"{needs} {tr('Which areas are neighbours.')}" if self.needs_neighbours else needs

    @property
    def rests_on_own_units(self) -> bool:
        """Whether a domain's figure is only as good as the domain's own sample."""
        return self.family == "direct" or self.corrected

    def auxiliaries_for(self, constants: Constants) -> int:
        """How many auxiliaries it needs with these constants."""
        return self.auxiliaries

    def indicator(self, constants: Constants) -> Indicator | None:
        """The indicator of y that the user's constants ask for, if they ask for one."""
        return None

    def estimate(self, block: Block, constants: Constants) -> Estimates:
        """The estimates. No constant is `optimal` any more."""
        raise NotImplementedError

    def change_model(self, block: Block) -> ChangeModel | None:
        """Its fit to all the seasons of the block's series; None if it takes each by itself."""
        return None

    def settle(self, design: Design, constants: Constants) -> Constants:
        """The constants, with each `optimal` one worked out from the whole population."""
        return constants

    def theory(self, design: Design, constants: Constants) -> Theory:
        """Bias and MSE from theory, given settled constants."""
        return Theory()


def or_else(
    first: Estimates, failed: Flags, simpler: Callable[[], Estimates], why: str
) -> Estimates:
    """`first`, except in the replicates where it `failed`: there a simpler model's, with `why`."""
    if not failed.any():
        return first
    other, failed = simpler(), failed.reshape(-1, 1)
    if failed.all():
        return other.but(remarks=lambda: {why: failed, **other.remarks()}, account=lambda: "")

    def errors() -> Errors:
        own, its = first.errors, other.errors
        parts = (
            np.where(failed, vars(its)[k], vars(own)[k]) for k in ("variance", "mse", "degrees")
        )
        return Errors(next(parts), next(parts), next(parts))

    value = np.where(failed, other.value, first.value)
    return first.but(value=value, errors=errors, remarks=lambda: {why: failed, **first.remarks()})
