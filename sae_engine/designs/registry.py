"""The one list of designs."""

from dataclasses import dataclass, fields, replace

from sae_engine.core.jobs import JOBS, job_of
from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice, Job, Study
from sae_engine.designs.adaptive.design import Adaptive
from sae_engine.designs.allocation import allocate
from sae_engine.designs.midzuno import Midzuno
from sae_engine.designs.pps import Pps
from sae_engine.designs.simple import Design
from sae_engine.designs.systematic import Systematic
from sae_engine.designs.take_all import TakeAll
from sae_engine.designs.two_stage import TwoStage
from sae_engine.support import InputError, Ints, later, listing, tr
from sae_engine.support.descriptions import translating


@translating("label", "summary")
@dataclass(frozen=True, eq=False)
class DesignKind:
    """How a design is offered to the user."""

    name: str
    label: str
    summary: str
    design_type: type[Design]
    settings: tuple[str, ...] = ()
    """The fields of `DesignChoice` that it reads."""
    stratified_by_default: bool = False
    """Whether the domains are its strata when no column is chosen."""
    needs_strata: bool = False
    """Whether it would be another design without them."""
    needs_places: bool = False
    """Whether its theory depends on where each unit lies in the list or on the grid."""
    needs_frame: bool = False
    """Whether estimating from its sample needs every unit of the frame."""
    goes_by_size: bool = False
    """Whether larger units are far likelier to be chosen. The window tries such designs unasked."""
    clustered: bool = False
    """Whether it selects clusters."""
    may_cluster: bool = False
    """Whether a sample that someone else drew in clusters is estimated under it."""
    on_grid: bool = False
    """Whether its units are the cells of a grid, and the sample grows round what it finds."""
    estimators: tuple[str, ...] = ()
    """The SPECs to run by default, where it has its own."""
    has_next_season: bool = True
    """False if its point is lost once part of a sample is kept, so that equal chances follow."""

    @property
    def rotates(self) -> bool:
        """Whether part of its sample can be kept from one season to the next."""
        return not (self.clustered or self.on_grid)


_STRATA = ("stratum", "allocation", "typed")

DESIGNS = {
    kind.name: kind
    for kind in (
        DesignKind(
            "srswor",
            later("Simple random"),
            later("Every unit has the same chance (SRSWOR). A small area may get no unit at all."),
            Design,
            may_cluster=True,
        ),
        DesignKind(
            "stratified",
            later("Stratified"),
            later("A simple random sample in each stratum, so that none is missed."),
            Design,
            _STRATA,
            stratified_by_default=True,
            needs_strata=True,
            may_cluster=True,
        ),
        DesignKind(
            "pps",
            later("By size (PPS)"),
            later(
                "Larger units are likelier to be selected, since they weigh more in the totals. "
                "Often far more accurate for areas and counts."
            ),
            Pps,
            (*_STRATA, "size_measure"),
            stratified_by_default=True,
            needs_places=True,
            needs_frame=True,
            goes_by_size=True,
        ),
        DesignKind(
            "take-all",
            later("Largest for certain"),
            later(
                "A third of the sample goes to the units with the largest share of their own area "
                "(take-all), and the rest is drawn at random."
            ),
            TakeAll,
            needs_places=True,
            needs_frame=True,
            goes_by_size=True,
        ),
        DesignKind(
            "two-stage",
            later("Clusters, then units"),
            later(
                "Clusters such as villages, in proportion to their size, and then a few units in "
                "each (two-stage). Less travel, but more error for the same number of units."
            ),
            TwoStage,
            (*_STRATA, "cluster", "per_cluster", "cluster_cost", "unit_cost"),
            needs_places=True,
            needs_frame=True,
            clustered=True,
        ),
        DesignKind(
            "systematic",
            later("Systematic"),
            later("Every k-th unit of each stratum's list, from a random start."),
            Systematic,
            (*_STRATA, "sort_by"),
            stratified_by_default=True,
            needs_places=True,
        ),
        DesignKind(
            "lahiri-midzuno",
            later("Lahiri-Midzuno"),
            later(
                "The first unit in proportion to the auxiliary and the rest at random, which "
                "frees the ratio of its sampling bias."
            ),
            Midzuno,
            _STRATA,
            needs_frame=True,
            has_next_season=False,
        ),
        DesignKind(
            "adaptive",
            later("Adaptive cluster"),
            later(
                "For rare things that cluster on a grid: wherever a cell meets the condition, its "
                "neighbours are visited too."
            ),
            Adaptive,
            ("condition", "inclusive", "neighbours"),
            needs_places=True,
            needs_frame=True,
            on_grid=True,
            estimators=("horvitz-thompson", "direct-mean"),
        ),
    )
}


def kind_of(choice: DesignChoice) -> DesignKind:
    """The entry of `DESIGNS` that a choice names."""
    if choice.name not in DESIGNS:
        message = tr(
            "There is no design “{name}”. The designs are {designs}.",
            name=choice.name,
            designs=listing(list(DESIGNS)),
        )
        raise InputError("unknown-design", message, "designs")
    return DESIGNS[choice.name]


def settings_read(kind: DesignKind, job: Job) -> tuple[str, ...]:
    """The fields of `DesignChoice` that matter in a job."""
    return (
        (*kind.settings, "cluster") if kind.may_cluster and JOBS[job].has_returns else kind.settings
    )


def in_effect(choice: DesignChoice, job: Job = "compare") -> DesignChoice:
    """The choice, less the settings that its design does not read."""
    read = settings_read(kind_of(choice), job)
    unread = {f.name: f.default for f in fields(choice)[1:] if f.name not in read}
    return replace(choice, **unread)  # type: ignore[arg-type]


def strata_of(choice: DesignChoice, population: Population) -> Partition:
    """The strata that a choice asks for."""
    stratum = in_effect(choice).stratum
    if stratum:
        return population.partitions[stratum]
    if stratum is None and kind_of(choice).stratified_by_default:
        return population.domains
    return Partition.single(len(population))


def build_design(choice: DesignChoice, population: Population, size: int) -> Design:
    """A design, with its sample shared among the strata."""
    choice, strata = in_effect(choice), strata_of(choice, population)
    takes = allocate(choice, population, strata, size)
    return design_with(choice, population, strata, takes)


def design_with(
    choice: DesignChoice, population: Population, strata: Partition, takes: Ints
) -> Design:
    """A design that takes so many units from each stratum."""
    design_type = kind_of(choice).design_type
    design_type.check(choice, population, strata)
    return design_type(choice, population, strata, takes)


def design_label(choice: DesignChoice) -> str:
    """A design's name, with the settings that are not its defaults."""
    details = []
    if choice.stratum:
        details.append(tr("by {column}", column=choice.stratum))
    elif choice.stratum == "" and kind_of(choice).stratified_by_default:
        details.append(tr("no strata"))
    if choice.allocation != "proportional":
        words = {"neyman": tr("Neyman"), "equal": tr("equal"), "typed": tr("typed")}
        details.append(words.get(choice.allocation, choice.allocation))
    if choice.size_measure:
        details.append(tr("on {column}", column=choice.size_measure))
    if choice.sort_by:
        details.append(tr("sorted by {column}", column=choice.sort_by))
    if choice.cluster and kind_of(choice).clustered:
        details.append(
            tr("{count:,} in each {cluster}", count=choice.per_cluster, cluster=choice.cluster)
        )
    elif choice.cluster:
        details.append(tr("clusters: {column}", column=choice.cluster))
    shown = ", ".join(kind_of(choice).design_type.details(choice) or details)
    return kind_of(choice).label + (f" ({shown})" if shown else "")


def designs_in_use(study: Study) -> list[DesignChoice]:
    """Compare uses every design of the study; the other jobs use the first."""
    if not study.designs:
        raise InputError("no-design", tr("Choose a design."), "designs")
    return [in_effect(choice, study.job) for choice in study.designs[: job_of(study).most_designs]]


def on_grid(study: Study) -> bool:
    """Whether a design of the study works on a grid."""
    return any(kind_of(choice).on_grid for choice in designs_in_use(study))


def in_clusters(study: Study) -> bool:
    """Whether a design of the study has clusters."""
    known = [choice for choice in study.designs if choice.name in DESIGNS]
    return any(
        kind_of(choice).clustered or in_effect(choice, study.job).cluster
        for choice in known[: job_of(study).most_designs]
    )
