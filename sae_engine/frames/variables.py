"""The study variables: their values, and what their auxiliaries are."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.table import Table
from sae_engine.importing.values.column_types import NO, UNANSWERED, YES
from sae_engine.support import Flags, Floats, InputError, listing, name_key, tr

_MOST_CATEGORIES = 60
_AMOUNTS = {"weight", "per", "size", "variance", "x_variance", "correlation", "size_measure"}
_AMOUNTS |= {"effective_n", "stratum_size", "cluster_size", "row", "column"}
_GROUPINGS = {"domain", "region", "levels", "stratum", "cluster", "team"}


def y_names(study: Study) -> tuple[str, ...]:
    """Every study variable, once."""
    names = {name_key(name): name for name in (study.columns.y, *study.variables.more)}
    return tuple(names.values())


def auxiliaries_of(study: Study, y: str) -> tuple[str, ...]:
    """A variable's own auxiliary, if it has one, and the further ones that all share."""
    own = [x for name, x in study.variables.own_x if name_key(name) == name_key(y) and x]
    return tuple(dict.fromkeys((*own[-1:], *study.columns.x[bool(own) :])))


def with_factors_apart(study: Study, inputs: Inputs) -> Study:
    """The study with each auxiliary under `x` or `factors`, as its column's type says."""
    table, columns = inputs.table, study.columns
    names = tuple(dict.fromkeys((*columns.x, *columns.factors)))
    factors = tuple(
        name
        for name in names
        if table.has(name)
        and not table.is_numeric(name)
        and table.type_of(name) in ("category", "yes-no")
    )
    x = tuple(name for name in names if name not in factors)
    return replace(study, columns=replace(columns, x=x, factors=factors))


def is_categorical(table: Table, column: str) -> bool:
    """Whether a column has a few values, of which one can be counted."""
    return table.has(column) and table.type_of(column) in ("category", "yes-no")


def categories_in(tables: Sequence[Table], column: str) -> list[str]:
    """The answers that a categorical column holds."""
    found = {
        name_key(name): name
        for table in tables
        if is_categorical(table, column)
        for name in table.labels(column).names
        if name_key(name) not in _unanswered(table)
    }
    return list(found.values())


def counted_category(study: Study, tables: Sequence[Table], column: str) -> str:
    """The category whose share is wanted; Yes, unless the user said. "" for a column of amounts."""
    chosen = [value for y, value in study.variables.counted if name_key(y) == name_key(column)]
    if chosen and chosen[-1]:
        return chosen[-1]
    worded = [table for table in tables if not table.is_numeric(column)]
    yes_no = [t for t in worded if t.has(column) and t.type_of(column) == "yes-no"]
    answers = categories_in(yes_no, column)
    if not answers or not {*map(name_key, answers)} <= {*YES, *NO, "0", "1"}:
        return ""
    return next((name for name in answers if name_key(name) in {*YES, "1"}), "Yes")


def measured(target: Target, tables: Sequence[Table], among: Sequence[Flags]) -> list[Floats]:
    """A study variable in each table: its numbers, or 1 for the counted category and else 0."""
    column, category = target.y, target.category
    if not column:
        raise InputError(
            "no-column", tr("Choose the column that holds the study variable (y)."), "y"
        )
    if not category:
        worded = [table for table in tables if not table.is_numeric(column)]
        if answers := categories_in(worded, column):
            message = tr(
                "“{column}” holds {values}. Choose the one whose share is wanted.",
                column=column,
                values=listing(answers, 6),
            )
            raise InputError("which-category", message, "counted")
        return [table.numbers(column, "y", rows) for table, rows in zip(tables, among, strict=True)]
    key, found, seen = name_key(category), [], set()
    wanted = YES if key in YES else NO if key in NO else {key}
    for table in tables:
        labels = table.labels(column, "y")
        seen |= set(words := [*map(name_key, labels.names)])
        values = [np.nan if word in _unanswered(table) else word in wanted for word in words]
        found.append(np.array([*values, np.nan], float)[labels.codes])
    if seen and not seen & wanted and not (key in YES | NO and seen & (YES | NO)):
        message = tr(
            "“{column}” never holds “{value}”. Choose one of {values}.",
            column=column,
            value=category,
            values=listing(sorted(seen), 6),
        )
        raise InputError("which-category", message, "counted")
    return found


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


def _unanswered(table: Table) -> frozenset[str]:
    markers = dict(table.options.markers)
    return UNANSWERED | {name_key(text) for text in markers if markers[text] == "missing"}


def fitting_columns(tables: Sequence[Table], part: str) -> list[str]:
    """The headers whose type suits a part of the study."""

    def fits(table: Table, name: str) -> bool:
        kind, empty = table.type_of(name), not table.cells(name).filled.any()
        amount = table.is_numeric(name) and kind != "code"
        if part in ("y", "x"):
            return amount or kind in ("category", "yes-no") or (empty and part == "y")
        if part in _AMOUNTS:
            return amount or (table.is_numeric(name) and part in ("row", "column"))
        if part in _GROUPINGS:
            return kind != "number" or table.is_whole(name)
        return True

    return list(dict.fromkeys(n for table in tables for n in table.columns if fits(table, n)))
