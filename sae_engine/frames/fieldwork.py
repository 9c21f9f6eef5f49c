"""A field sample, from any of the shapes that Estimate takes."""

from dataclasses import dataclass, field

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Strata
from sae_engine.support.arrays import Flags, Floats, Ints
from sae_engine.support.problems import InputError
from sae_engine.support.wording import counted, listing, named


@dataclass(frozen=True, eq=False)
class Fieldwork:
    """What came back from the field."""

    block: Block
    observed: Floats
    """Every value of y that was given."""
    responded: Floats
    blank: Floats
    """With `responded`: counts of selected units by domain; NaN when the units are not known."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    sizes_known: bool = True
    partly_observed: Flags = field(default_factory=lambda: np.array(False))
    """Domains that reach into a stratum where nothing was observed."""


def of_selected(
    block: Block, y: Floats, domain: Ints, strata: Partition, notes: list[str], warnings: list[str]
) -> Fieldwork:
    """Count the answers and the blanks among the selected units, and say how gaps are treated."""
    names, answered = block.known.names, ~np.isnan(y)
    responded, blank = (
        np.bincount(domain[which], minlength=len(names)) for which in (answered, ~answered)
    )
    if blank.any():
        places = named([names[a] for a in np.flatnonzero(blank)], "domain")
        warnings.append(
            f"Non-response: {blank.sum():,} of {counted(len(y), 'selected unit')} came back "
            f"blank, in {places}. A blank is not read as 0: the other sampled units of its "
            "stratum stand in for it, as if it were missing at random."
        )
    if 0 < (y < 0).sum() <= answered.sum() / 10:
        places = named([names[a] for a in np.unique(domain[y < 0])], "domain")
        warnings.append(
            "Among values that are otherwise 0 or more stands "
            f"{listing(np.unique(y[y < 0]).tolist(), 3)}, in {places}. If that is a code for no "
            "answer, make the cell blank."
        )
    if responded.sum() == block.known.sizes.sum():
        warnings.append(
            "Every unit has a value, so this is taken as a census, with no sampling error. "
            "If the field's values are in another file, open it as the sample. "
            "If 0 stands for a unit that was not sampled, make those cells blank."
        )
    return Fieldwork(
        block,
        y[answered],
        responded.astype(float),
        blank.astype(float),
        tuple(dict.fromkeys(notes + _lonely_notes(block.layout.strata, strata))),
        tuple(warnings + _empty_warnings(block.layout.strata, strata)),
    )


def expansion_weights(weights: Floats, units: float, column: str, warnings: list[str]) -> Floats:
    """The selected units' weights, scaled to the number of units if they are far from it."""
    if 1 / 1.5 <= weights.sum() / units <= 1.5:
        return weights
    warnings.append(
        f"The weights in “{column}” add up to {weights.sum():,.0f}, but there are {units:,.0f} "
        "units. They are taken as relative, and scaled to match. Check that it is the right column."
    )
    return weights * units / weights.sum()


def require_answers(y: Floats, column: str, name: str) -> None:
    """Stop if the field gave nothing."""
    if np.isnan(y).all():
        message = f"“{column}” is blank for every selected unit in {name}."
        raise InputError(
            "no-sample", f"{message} Fill in the field's values, and open it again.", "y"
        )


def _lonely_notes(taken: Strata, strata: Partition) -> list[str]:
    lonely = [strata.names[h] for h in np.flatnonzero(taken.lonely)]
    if not lonely or len(strata) == 1:
        return []
    return [
        f"Only one unit was sampled in {named(lonely, 'stratum', 'strata')}. For variances across "
        "strata, each such stratum is pooled with its neighbour, which errs on the high side."
    ]


def _empty_warnings(taken: Strata, strata: Partition) -> list[str]:
    empty = [strata.names[h] for h in np.flatnonzero(taken.takes == 0)]
    if not empty:
        return []
    return [
        f"No unit was observed in {named(empty, 'stratum', 'strata')}, so overall means rest on "
        "the other strata."
    ]
