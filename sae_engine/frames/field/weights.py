"""The one check of a sample's weights."""

from typing import NamedTuple

from sae_engine.core.study import Study
from sae_engine.frames.field.returns import Returns
from sae_engine.support import Flags, Floats, InputError, tr

_RELATIVE = 1e6
"""Weights that do not give N are made so large that no finite population correction is left."""


class Weights(NamedTuple):
    """A weight for each unit of the returns, and the selected units whose weight is not 0."""

    values: Floats | None
    selected: Flags
    give_sizes: bool = True
    """False if neither they nor a list say how many units there are."""
    warnings: tuple[str, ...] = ()


def near_enough(total: float, listed: float) -> bool:
    """Whether weights with this total can be counts of a list of so many units."""
    return 1 / 1.5 <= total / listed <= 1.5


def checked_weights(
    study: Study, returns: Returns, selected: Flags, listed: float | None, implied: Floats | None
) -> Weights:
    """The user's weights, or else the `implied` ones; scaled to the `listed` units if far off."""
    column, values = study.columns.weight, implied
    if column:
        values = returns.numbers(column, "weight") / study.weight_divisor
        if (wrong := selected & ~(values >= 0)).any():
            message = tr(
                "“{column}” is blank or negative in {place}. Give every selected unit its weight.",
                column=column,
                place=returns.place(wrong),
            )
            raise InputError("bad-weights", message, "weight")
    if values is None:
        return Weights(None, selected)
    total, weighted = values[selected].sum(), selected & (values > 0)
    if not weighted.any():
        message = tr("“{column}” is 0 throughout. Choose another column.", column=column)
        raise InputError("bad-weights", message, "weight")
    if (weightless := selected & ~weighted).any():
        note = tr("A weight of 0 leaves out {place}.", place=returns.place(weightless))
        returns.notes.append(note)
    said = study.weights if column else None
    if said == "counts" and total < selected.sum() * (1 - 1e-9):
        message = tr(
            "The weights in “{column}” add up to fewer units than were sampled, so they are no "
            "counts. Take them as relative, or divide by less.",
            column=column,
        )
        raise InputError("bad-weights", message, "weights")
    if listed is None:
        if said == "counts" or (not said and total > 1.05 * selected.sum()):
            return Weights(values, weighted)
        warning = tr("No weights say how many units there are in all, so there are no totals.")
        scale = _RELATIVE * (selected.sum() / total if said else 1)
        return Weights(values * scale, weighted, False, (warning,) * (not said))
    if said == "counts" or (not said and near_enough(total, listed)):
        return Weights(values, weighted)
    warning = tr(
        "The weights in “{column}” add up to {total:,.0f}, but there are {units:,.0f} units. "
        "They are taken as relative, and scaled to match. Check that it is the right column.",
        column=column,
        total=total,
        units=listed,
    )
    return Weights(values * listed / total, weighted, True, (warning,) * (not said))
