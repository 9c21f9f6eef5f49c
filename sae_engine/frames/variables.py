"""The study variables: their settings and auxiliaries, and the columns that fit a role."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from sae_engine.core.population import Partition
from sae_engine.core.study import Study
from sae_engine.frames.answers import lists_choices
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.table import Table
from sae_engine.importing.values.numbers import sample_of
from sae_engine.support import Floats, InputError, name_key, tr

Setting = TypeVar("Setting")
_MOST_CATEGORIES = 60
_AMOUNTS = {"weight", "per", "size", "variance", "x_variance", "correlation", "size_measure"}
_AMOUNTS |= {"effective_n", "stratum_size", "cluster_size", "row", "column", "times"}
_GROUPINGS = {"domain", "region", "levels", "stratum", "cluster", "team", "season"}


def y_names(study: Study) -> tuple[str, ...]:
    """Every study variable, once."""
    names = {name_key(name): name for name in (study.columns.y, *study.variables.more)}
    return tuple(names.values())


def settings_of(y: str, entries: Sequence[tuple[str, Setting]]) -> list[Setting]:
    """One variable's entries in a list of settings."""
    return [setting for name, setting in entries if name_key(name) == name_key(y)]


def auxiliaries_of(study: Study, y: str) -> tuple[str, ...]:
    """A variable's own auxiliary, if it has one, and the further ones that all share."""
    own = [*filter(None, settings_of(y, study.variables.own_x))]
    return tuple(dict.fromkeys((*own[-1:], *study.columns.x[bool(own) :])))


def with_factors_apart(study: Study, inputs: Inputs) -> Study:
    """The study with each auxiliary under `x` or `factors`, as its column's type says."""
    columns = study.columns
    names = tuple(dict.fromkeys((*columns.x, *columns.factors)))
    listed = inputs.with_tables([inputs.table]) if inputs.samples else inputs
    factors = tuple(
        name
        for name in names
        if (home := listed.home(name))
        and not home[0].is_numeric(home[1])
        and home[0].type_of(home[1]) in ("category", "yes-no")
    )
    x = tuple(name for name in names if name not in factors)
    return replace(study, columns=replace(columns, x=x, factors=factors))


def indicators(groups: Partition, column: str) -> dict[str, Floats]:
    """A 0/1 auxiliary for each category but the first, by name."""
    if len(groups) > _MOST_CATEGORIES:
        message = tr(
            "“{column}” has {count:,} different values, too many for a category. Choose another "
            "auxiliary.",
            column=column,
            count=len(groups),
        )
        raise InputError("too-many-categories", message, "x")
    return {
        f"{column}: {name}": (groups.codes == code).astype(float)
        for code, name in enumerate(groups.names)
        if code or len(groups) == 1
    }


def fitting_columns(tables: Sequence[Table], part: str, inputs: Inputs | None = None) -> list[str]:
    """The headers whose type suits a part of the study; and those that `inputs` join to them."""

    def fits(table: Table, name: str) -> bool:
        kind, empty = table.type_of(name), not table.cells(name).filled.any()
        amount = table.is_numeric(name) and kind != "code"
        if part in ("y", "x"):
            listed = (
                part == "y" and kind == "name" and bool(lists_choices(sample_of(table.cells(name))))
            )
            return amount or kind in ("category", "yes-no") or (empty and part == "y") or listed
        if part in _AMOUNTS:
            return amount or (table.is_numeric(name) and part in ("row", "column"))
        if part == "by":
            return kind in ("category", "yes-no") or (kind == "number" and table.is_whole(name))
        if part in _GROUPINGS:
            return kind != "number" or table.is_whole(name)
        return True

    own = (name for table in tables for name in table.columns if fits(table, name))
    added = (name for name, home in inputs.added.items() if fits(*home)) if inputs else ()
    return list(dict.fromkeys([*own, *added]))
