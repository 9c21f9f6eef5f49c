"""The facts that a bulletin or a sampling plan is written from, free of any language."""

from dataclasses import dataclass
from typing import Literal

from sae_engine.core.maps import AreaMap
from sae_engine.core.nouns import Noun, Nouns
from sae_engine.core.population import SampleBasis
from sae_engine.core.study import DesignChoice, Extent, ListChanges, Scope
from sae_engine.support import Floats, Ints

Scale = Literal["total", "mean", "share", "rate"]
"""A `share` is shown as a percentage, and a `rate` is a mean that is not per unit."""


@dataclass(frozen=True, eq=False)
class AreaFigures:
    """The figures of one level of areas. One that may not be shown is NaN, with its interval."""

    level: str
    """The header of the column that names them."""
    names: tuple[str, ...]
    holds: Ints
    """For each domain, the place of the area that it lies in."""
    estimate: Floats
    lower: Floats
    upper: Floats
    flag: Ints
    last: Floats
    """Last season's figure."""
    reported: Floats
    listed: Floats
    changes: Ints | None = None
    """1 for a clear rise, -1 for a clear fall, else 0. Older studies did not keep them."""
    extent: Floats | None = None
    product: "AreaFigures | None" = None
    """With `extent`: each area's known extent, and its figure times that."""


@dataclass(frozen=True, eq=False)
class GroupFindings:
    """The whole's figure for each of one column's groups."""

    figures: AreaFigures
    differences: tuple[tuple[str, str], ...]
    """The (higher, lower) pairs that clearly differ."""


@dataclass(frozen=True, eq=False)
class SeasonSeries:
    """Each domain's figure in each season, oldest first."""

    seasons: tuple[str, ...]
    names: tuple[str, ...]
    values: Floats
    flags: Ints
    """With `values`: seasons × areas."""
    reach: Floats
    """Half the length of each area's latest interval."""
    has_whole: bool
    """Whether the last area is the whole."""


@dataclass(frozen=True)
class Sampling:
    """How the units were chosen, as far as a reader of the figures needs to know."""

    by_size: bool = False
    stratum: Noun | None = None
    cluster: Noun | None = None


@dataclass(frozen=True, eq=False)
class Findings:
    """One variable's figures, fit to be published."""

    variable: str
    key: str
    """The variable's name in English, under which its unit is typed."""
    unit: str
    scale: Scale
    nouns: Nouns
    levels: tuple[AreaFigures, ...]
    """The domains, and then each level of larger areas that holds the one before it."""
    whole: AreaFigures | None
    sampling: Sampling | None
    """None for a table of ready estimates."""
    estimator: str
    """The id of the one whose figures these are."""
    borrows: bool
    auxiliaries: tuple[str, ...]
    publish_limit: float
    caution_limit: float
    blank: int = 0
    open_queries: int = 0
    amended: int = 0
    """Values that were corrected or set aside after a query."""
    open_question: bool = False
    model_rejected: bool = False
    benchmarked: bool = False
    map: AreaMap | None = None
    total: AreaFigures | None = None
    """The whole's total, where the figures are means."""
    scope: Scope = Scope()
    official: bool = False
    """Whether the whole's total came from outside the survey."""
    proportion: bool = False
    """Whether the flags follow the rule for figures from 0 to 1."""
    events: tuple[str, ...] = ()
    """The domains that stand on their own samples, because something happened there."""
    extent: Extent | None = None
    groups: tuple[GroupFindings, ...] = ()
    per_unit: Scale | None = None
    """What the map and the groups show, where that is not `scale`."""
    since: str = ""
    """The name of the season that changes are from; "" for last season."""
    revised: bool = False
    """Whether that season's figures are a sample's, as this one's revises them."""
    series: SeasonSeries | None = None
    change_map: AreaMap | None = None
    list_changes: ListChanges = ListChanges()
    substitutes: int = 0


@dataclass(frozen=True, eq=False)
class ErrorForecast:
    """The errors to expect for one variable. Errors are percentages."""

    variable: str
    estimator: str
    errors: Floats
    """By domain."""
    meeting: int
    published: float
    coverage: float
    plain_error: float
    """Of the direct mean under the same design and size."""
    misled: tuple[str, ...] = ()
    """The domains whose intervals very often miss the truth."""


@dataclass(frozen=True, eq=False)
class SamplingPlan:
    """What a comparison advises."""

    nouns: Nouns
    design: DesignChoice
    sampling: Sampling
    size: int
    names: tuple[str, ...]
    listed: Floats
    expected: Floats
    """The number of units visited in each domain, on average."""
    forecasts: tuple[ErrorForecast, ...]
    designs_tried: int
    estimators_tried: int
    replicates: int
    srse_limit: float
    arb_limit: float
    target_share: float
    searched: bool
    """Whether the size was searched for, and has a margin for the next season."""
    clusters: int = 0
    """How many are visited, in a design that has them."""
    scope: Scope = Scope()
    from_sample: SampleBasis | None = None
    one_year: bool = False
    """Whether the list had no x. The errors are then those without the help of its year."""
