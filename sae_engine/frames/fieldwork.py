"""A field sample, from any of the shapes that Estimate takes."""

from dataclasses import dataclass

import numpy as np

from sae_engine.arrays import Floats, Ints
from sae_engine.designs.block import Block
from sae_engine.designs.layout import Strata
from sae_engine.population import Partition
from sae_engine.problems import InputError, counted, named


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


def of_selected(
    block: Block, y: Floats, domain: Ints, strata: Partition, notes: list[str], warnings: list[str]
) -> Fieldwork:
    """Count the answers and the blanks among the selected units, and say how gaps are treated."""
    names, answered = block.known.names, ~np.isnan(y)
    responded, blank = (
        np.bincount(domain[which], minlength=len(names)) for which in (answered, ~answered)
    )
    if blank.any():
        warnings.append(
            f"Non-response: {blank.sum():,} of {counted(len(y), 'selected unit')} came "
            "back blank, in "
            f"{named([names[a] for a in np.flatnonzero(blank)], 'domain')}. "
            "A blank is not read as 0: the "
            "other sampled units of its stratum stand in for it, as if it were missing at random."
        )
    return Fieldwork(
        block,
        y[answered],
        responded.astype(float),
        blank.astype(float),
        tuple(dict.fromkeys(notes + _lonely_notes(block.layout.strata, strata))),
        tuple(warnings + _empty_warnings(block.layout.strata, strata)),
    )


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
        "strata, each "
        "such stratum is pooled with its neighbour, which errs on the high side."
    ]


def _empty_warnings(taken: Strata, strata: Partition) -> list[str]:
    empty = [strata.names[h] for h in np.flatnonzero(taken.takes == 0)]
    if not empty:
        return []
    return [
        f"No unit was observed in {named(empty, 'stratum', 'strata')}, so overall means "
        "rest on the "
        "other strata."
    ]
