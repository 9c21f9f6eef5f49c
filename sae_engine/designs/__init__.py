"""The sampling designs, and the one list of them."""

from dataclasses import dataclass, fields, replace

from sae_engine.designs.adaptive import Adaptive
from sae_engine.designs.allocation import allocate
from sae_engine.designs.design import Design
from sae_engine.designs.midzuno import Midzuno
from sae_engine.designs.systematic import Systematic
from sae_engine.population import Partition, Population
from sae_engine.problems import InputError, listing
from sae_engine.study import DesignChoice


@dataclass(frozen=True)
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


_STRATA = ("stratum", "allocation", "typed")

DESIGNS = {
    kind.name: kind
    for kind in (
        DesignKind(
            "srswor",
            "Simple random",
            "Every unit has the same chance (SRSWOR). A small domain may get no unit at all.",
            Design,
        ),
        DesignKind(
            "stratified",
            "Stratified",
            "A simple random sample in each stratum, so that none is missed.",
            Design,
            _STRATA,
            stratified_by_default=True,
        ),
        DesignKind(
            "systematic",
            "Systematic",
            "Every k-th unit of each stratum's list, from a random start.",
            Systematic,
            (*_STRATA, "sort_by"),
            stratified_by_default=True,
        ),
        DesignKind(
            "lahiri-midzuno",
            "Lahiri-Midzuno",
            "The first unit in proportion to the auxiliary and the rest at random, "
            "which frees the ratio of its sampling bias.",
            Midzuno,
            _STRATA,
        ),
        DesignKind(
            "adaptive",
            "Adaptive cluster",
            "For rare things that cluster on a grid: wherever a cell meets the condition, "
            "its neighbours are visited too.",
            Adaptive,
            ("condition", "inclusive", "neighbours"),
        ),
    )
}


def kind_of(choice: DesignChoice) -> DesignKind:
    """The entry of `DESIGNS` that a choice names."""
    if choice.name not in DESIGNS:
        message = f"There is no design “{choice.name}”. The designs are {listing(list(DESIGNS))}."
        raise InputError("unknown-design", message, "designs")
    return DESIGNS[choice.name]


def in_effect(choice: DesignChoice) -> DesignChoice:
    """The choice, less the settings that its design does not read."""
    read = kind_of(choice).settings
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
    return kind_of(choice).design_type(choice, population, strata, takes)
