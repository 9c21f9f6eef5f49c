"""Every setting of a study, as plain frozen data. An empty column name means "not chosen"."""

from dataclasses import dataclass, field
from typing import Literal

from sae_engine.core.shapes import Shapes

Job = Literal["compare", "draw", "estimate"]
Reported = Literal["total", "mean"]
Allocation = Literal["proportional", "equal", "neyman", "typed"]
Shape = Literal["units", "summaries", "domains", "areas", "survey", "kinds"]
"""What a row of the main table is. Each has a reader in `frames/shapes`, which says what the fields
of `Columns` mean there."""

WHOLE_LEVEL = "all"
CROSSED = " × "
"""Joins columns whose values together name a stratum or a cluster."""
OWN_FAMILY = "family"
"""As a baseline: direct estimators against `direct-mean`, synthetic against `synthetic-mean`."""


@dataclass(frozen=True)
class Columns:
    """Which column plays which part."""

    y: str = ""
    """The study variable. In Draw it only names the empty column of the field sheet."""
    x: tuple[str, ...] = ()
    """Auxiliaries. Forms use the first (`two-auxiliary` the first two), models use them all."""
    domain: str = ""
    region: str = ""
    """Larger areas, each holding whole domains, within which synthetic estimators borrow."""
    id: str = ""
    labels: tuple[str, ...] = ()
    """Draw: further identifying columns to print on the field sheet."""
    row: str = ""
    column: str = ""
    """With `row`: the unit's place on the grid, for the adaptive design."""
    weight: str = ""
    """Estimate: the sample's own weights."""
    selected: str = ""
    """Estimate: marks the selected units (under `adaptive`, the initial ones)."""
    size: str = ""
    """Every shape but `units`: the domain's number of units. Optional for `areas`."""
    variance: str = ""
    """`areas`: the variance of the direct estimate. `summaries`: the variance of y."""
    x_variance: str = ""
    correlation: str = ""
    """With `x_variance`: for `summaries`."""
    team: str = ""
    """Draw: a field sheet is written for each value of this column."""
    factors: tuple[str, ...] = ()
    """Auxiliaries that are categories. Only the regressions and models use them."""
    per: str = ""
    """Estimate y for each unit of this column, such as production per hectare."""
    stratum_size: str = ""
    cluster_size: str = ""
    """Estimate: the population's clusters in each stratum, and its units in each cluster."""
    effective_n: str = ""
    """`areas`: the effective sample size behind each direct proportion."""
    season: str = ""
    """`areas`: with it, each domain has a row for each season."""


@dataclass(frozen=True)
class Domains:
    """Changes to the domains that the file gives."""

    dropped: tuple[str, ...] = ()
    """Domains left out, by their names in the file."""
    renamed: tuple[tuple[str, str], ...] = ()
    """(name in the file, new name). Domains that end up with one name are merged."""
    groups: tuple[tuple[str, str], ...] = ()
    """(final name, group). The composite's estimated weights are averaged within a group."""
    keep: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """(any column, values). Only rows with one of the values are used."""
    levels: tuple[str, ...] | None = None
    """Columns of larger areas to report on too, and `WHOLE_LEVEL`; None for those that are found.
    A domain is known by its name within them."""
    undivided: tuple[str, ...] = ()
    """Columns of larger areas across which a domain's name still means one domain."""
    events: tuple[tuple[str, bool], ...] = ()
    """(final name, whether something really happened there), for domains unlike the rest."""

    @property
    def larger(self) -> tuple[str, ...]:
        """The columns among `levels`."""
        return tuple(name for name in self.levels or () if name != WHOLE_LEVEL)


@dataclass(frozen=True)
class Scope:
    """What of the list was left out."""

    dropped: tuple[str, ...] = ()
    kept: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """(a column, the only values that were kept); no values where they may not be told."""
    incomplete: int = 0
    renamed: tuple[tuple[str, str], ...] = ()
    """The domains that were renamed or merged, as in `Domains`."""


@dataclass(frozen=True)
class ListChanges:
    """How a newer list differs from the one before."""

    new: tuple[str, ...] = ()
    gone: tuple[str, ...] = ()
    moved: tuple[tuple[str, str, str], ...] = ()
    """(unit, its old domain, its new one)."""
    renamed: tuple[tuple[str, str], ...] = ()
    regrouped: tuple[tuple[str, str, str], ...] = ()
    """(domain, its old larger area, its new one)."""


@dataclass(frozen=True)
class Rotation:
    """How a sample follows that of the season before."""

    share: float = 0.5
    """Of the sample, to be replaced: 0 for a fixed panel, and 1 for a full turn."""
    column: str = ""
    """Of the units' permanent random numbers."""


@dataclass(frozen=True)
class Indicator:
    """What is wanted of y: its mean, the share below a line, or the mean shortfall from it."""

    kind: Literal["mean", "head-count", "poverty-gap"] = "mean"
    line: float = 0.0
    """Minus infinity while it has not been given."""


@dataclass(frozen=True)
class Neighbours:
    """Which areas touch, from a boundary file or a list of pairs."""

    source: str
    fields: tuple[str, ...]
    areas: tuple[tuple[str, ...], ...]
    """Each area's value in each of the fields that could name it."""
    links: tuple[tuple[int, ...], ...]
    """For each area, the places of its neighbours."""
    key: str = ""
    """The field that names the domains; "" for the one that matches most."""
    shapes: Shapes | None = None
    """One for each area. Pairs have none, nor has a study from before there were maps."""


@dataclass(frozen=True)
class AreaJoin:
    """How one table of areas joins the main table."""

    table: str
    keys: tuple[tuple[str, str], ...] = ()
    """(main table's column, its own): the areas' names or codes, and then their larger areas."""
    paired: tuple[tuple[str, str], ...] = ()
    """(its name for an area, the main table's)."""
    repeated: Literal["first", "last", "sum"] | None = None
    """What to make of several rows for one area; None until that is said."""
    covered: bool = False
    """Whether the survey was said to cover those of its areas that have no sample."""


@dataclass(frozen=True)
class Variables:
    """The study variables beyond `Columns.y`, and what is particular to each."""

    more: tuple[str, ...] = ()
    own_x: tuple[tuple[str, str], ...] = ()
    """(y, the auxiliary that takes the place of the first of `Columns.x`)."""
    counted: tuple[tuple[str, str], ...] = ()
    """(y, a value that counts as Yes). The share of any of them is estimated."""
    last_season: bool | None = None
    """Whether each first auxiliary is last season's y; None to go by the headers."""
    indicator: Indicator = Indicator()
    report: tuple[tuple[str, Reported], ...] = ()
    """(y, what is published of it). Of two entries for one y, the later holds."""
    no_answer: tuple[tuple[str, str], ...] = ()
    """(y, a value that means no answer). An entry of "" says that no other value does."""
    choice_lists: tuple[tuple[str, bool], ...] = ()
    """(y, whether one of its cells can list several choices)."""
    times: tuple[tuple[str, str], ...] = ()
    """(y, the column of each area's known extent, which turns it into a total; or "" for none)."""
    earlier: tuple[tuple[str, str], ...] = ()
    """(y, a column of an earlier season's sample), oldest first. The first x is then the census."""


@dataclass(frozen=True)
class Extent:
    """A known amount of each area, such as sown hectares, that turns a mean into a total."""

    column: str
    factor: float = 1.0
    """Converts it to `unit`, which is the one that y is per."""
    unit: str = ""
    product: str = ""
    """The unit of the total."""
    production: bool = False
    """Whether y is a yield, and the extent is land."""
    doubtful: bool = False
    """Whether the two units are known to disagree."""


@dataclass(frozen=True)
class Meanings:
    """What columns stand for, beyond their roles. What the headers suggest is added for a run."""

    areas: tuple[str, ...] = ()
    """The columns, and the fields of a boundary file, that name administrative areas."""
    nouns: tuple[tuple[str, str], ...] = ()
    """(column, what each of its values is, such as `village`)."""
    units: tuple[tuple[str, str], ...] = ()
    """(y, its unit of measure)."""
    seasons: tuple[tuple[str, str], ...] = ()
    """(y, a column that holds the same thing in the season before)."""
    means: tuple[tuple[str, str], ...] = ()
    """(a column of the domains' means, the sample's column that they are the means of)."""
    code: str = ""
    """The column of the units' official codes, which a field sheet prints."""
    above: tuple[str, ...] = ()
    """The columns of areas within which the domains' names or codes could start again."""
    no_answer: tuple[tuple[str, str], ...] = ()
    choice_lists: tuple[str, ...] = ()
    """With `no_answer`: as in `Variables`, but only taken so until the user says."""
    years: tuple[tuple[str, str], ...] = ()
    """(column, the season that its header names)."""
    extents: tuple[tuple[str, Extent], ...] = ()
    """(y, what its column in `Variables.times` measures)."""


@dataclass(frozen=True)
class DesignChoice:
    """One sampling design. `designs.DESIGNS[name].settings` names the fields that it reads."""

    name: str = "srswor"
    stratum: str | None = None
    """A column, or several joined by `CROSSED`; "" for none; None for the design's default."""
    allocation: Allocation = "proportional"
    typed: tuple[tuple[str, int], ...] = ()
    """(stratum, sample size) for the `typed` allocation, whose sum replaces `Study.sizes`."""
    sort_by: str = ""
    condition: float = 0.0
    inclusive: bool = False
    """The adaptive condition is y ≥ c rather than y > c."""
    neighbours: int = 4
    size_measure: str = ""
    """`pps`: a column to select in proportion to; "" for the auxiliary."""
    cluster: str | None = None
    """The column of clusters; "" if units were selected singly; None if that has not been said."""
    per_cluster: int = 10
    cluster_cost: float = 0.0
    unit_cost: float = 0.0
    """With `cluster_cost`: of reaching a cluster and of measuring a unit, for advice."""


@dataclass(frozen=True)
class Artificial:
    """How an artificial population is made."""

    kind: Literal["normal", "exponential", "grid-unit", "grid-network"] = "normal"
    """The two grid kinds make y from the counts x of an open grid, and read only `seed`."""
    units: int = 6000
    domains: int = 6
    correlation: float = 0.9
    sweep: tuple[float, ...] = ()
    """Correlations at which Compare is repeated, for the plot of efficiency against ρ."""
    seed: int = 1


@dataclass(frozen=True)
class Reading:
    """How a comparison is read. Changing these needs no new simulation."""

    totals: bool = False
    baseline: str = ""
    """For efficiency: an estimator's SPEC, `OWN_FAMILY`, or "" for the design's default."""
    srse_limit: float = 10.0
    arb_limit: float = 5.0
    srse_over_estimate: bool = False
    """Divide SRSE by the mean estimate rather than by the true value."""
    case: str = ""
    """The entry of `Report.cases` that the plots show; "" for the recommended one."""
    pair: tuple[str, ...] = ()
    """Two SPECs to set against each other domain by domain; empty for the two best."""
    find_size: bool = False
    """Also search for the smallest sample at which `target_share` of domains meet the rule."""
    target_share: float = 80.0


@dataclass(frozen=True)
class Release:
    """How field estimates are adjusted and flagged."""

    publish_limit: float = 16.5
    caution_limit: float = 33.3
    benchmark: Literal["none", "direct", "official"] = "none"
    official_totals: tuple[tuple[str, float], ...] = ()
    """(region, total); the region is "" when there is no region column."""


@dataclass(frozen=True)
class Heading:
    """What is printed above the figures."""

    title: str = ""
    unit: str = ""
    """Of measure, such as hectares."""


@dataclass(frozen=True)
class Masthead:
    """What the user has typed for the bulletin. An empty text is taken from the data."""

    subject: str = ""
    season: str = ""
    date: str = ""
    units: tuple[tuple[str, str], ...] = ()
    """(variable, its unit of measure)."""
    area_word: str = ""
    unit_word: str = ""
    whole: str = ""
    """The name of all the areas together, such as the district's."""
    names: tuple[tuple[str, str], ...] = ()
    """(variable, what a sentence calls it)."""


@dataclass(frozen=True)
class Answer:
    """The user's answer to a query on one unit's value."""

    unit: str
    """Its id; or its row, where there are no ids."""
    variable: str
    reported: tuple[float, ...]
    """What the sheets said. The answer lapses once they say something else."""
    verdict: Literal["right", "corrected", "missing"] = "right"
    value: float = 0.0
    """The right value, if `corrected`."""


@dataclass(frozen=True)
class Study:
    """All the settings of one job. The same study and data give the same numbers."""

    job: Job = "compare"
    shape: Shape = "units"
    columns: Columns = Columns()
    domains: Domains = Domains()
    leave_out_incomplete: bool = False
    """Leave out, and list, rows that lack a needed value, where otherwise they stop the run."""
    designs: tuple[DesignChoice, ...] = (DesignChoice(),)
    sizes: tuple[str, ...] = ("20%",)
    """Counts or percentages. Draw uses the first design and size; Estimate the first design."""
    estimators: tuple[str, ...] = ()
    """SPECs. Estimate publishes the first, and reports the others behind it."""
    replicates: int = 2000
    """0 gives theory alone."""
    seed: int = 1
    coverage: bool = False
    artificial: Artificial | None = None
    reading: Reading = Reading()
    release: Release = Release()
    heading: Heading = Heading()
    answers: tuple[Answer, ...] = ()
    variables: Variables = Variables()
    adjacency: Neighbours | None = None
    """The areas across which domains borrow."""
    size_guessed: bool = False
    """Whether `Columns.size` was only taken from its header, and could be the sample's size."""
    masthead: Masthead = field(default=Masthead(), compare=False)
    """It changes no number, so it takes no part in comparing studies."""
    boundaries: Neighbours | None = None
    """Areas that serve for maps alone, and change no number."""
    census_guessed: bool = False
    """Whether a list in which most units have a value could be just a sample, until it is said."""
    drawn_from: Scope = Scope()
    """In a field sheet's study: what the draw had left out of the list."""
    unit_name: str = ""
    """What a unit is, such as `household`; "" to go by the headers."""
    meanings: Meanings = Meanings()
    weights: Literal["counts", "relative"] | None = None
    """Whether the weights add up to the number of units; None to go by their size."""
    weight_divisor: float = 1.0
    errors: Literal["variances", "standard-errors"] | None = None
    """What `Columns.variance` holds beside direct estimates; None is taken as variances."""
    joins: tuple[AreaJoin, ...] = ()
    """One for each table of areas."""
    by: tuple[str, ...] = ()
    """Estimate: columns of groups that cut across the areas, such as sex."""
    rotation: Rotation | None = None
    """Draw: None for a sample that owes nothing to an earlier one."""
    new_units: bool = False
    """Whether a unit with no x is taken as new, and given the usual x of its domain."""
    list_changes: ListChanges = ListChanges()
    substitutes: tuple[tuple[str, str], ...] | None = None
    """(a selected unit's id, that of the one visited); None unless the product drew the sample."""
    drawn_by: DesignChoice | None = None
    """Compare, where only a sample has y: the design that drew that sample."""

    @property
    def mapped(self) -> Neighbours | None:
        """The areas that maps are drawn on, if any have shapes."""
        given = (self.boundaries, self.adjacency)
        return next((areas for areas in given if areas and areas.shapes), None)
