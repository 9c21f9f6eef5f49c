"""A study variable's cells as numbers: amounts, or 1 for what is counted; NaN for no answer."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from sae_engine.core.target import Target
from sae_engine.importing.table import Table
from sae_engine.importing.values.column_types import NO, UNANSWERED, YES
from sae_engine.support import Flags, Floats, InputError, listing, name_key, tr

_PUNCTUATION = re.compile(r"\s*[,;|]\s*")
_MOST_ANSWERS = 2000


def is_categorical(table: Table, column: str) -> bool:
    """Whether a column has a few values, of which some can be counted."""
    return table.has(column) and table.type_of(column) in ("category", "yes-no")


def answers_in(tables: Sequence[Table], column: str) -> list[str]:
    """The different texts of a column, less those for a blank; none if they are countless."""
    found: dict[str, str] = {}
    for table in tables:
        if table.has(column) and len(names := table.labels(column).names) <= _MOST_ANSWERS:
            blanks = _blanks(table)
            found |= {key: name for name in names if (key := name_key(name)) not in blanks}
    return list(found.values())


def categories_in(tables: Sequence[Table], column: str) -> list[str]:
    """What can be counted in a column: its answers, or the choices that they list."""
    worded = [t for t in tables if t.has(column) and t.type_of(column) in ("category", "name")]
    answers = answers_in([table for table in worded if not table.is_numeric(column)], column)
    if lists_choices(answers):
        return sorted(
            {name_key(each): each for cell in answers for each in choices_in(cell)}.values()
        )
    return answers_in([table for table in tables if is_categorical(table, column)], column)


def choices_in(cell: str) -> list[str]:
    """The parts of a cell such as `maize beans`, `green gram, rice` or `ABD`."""
    if cell.isascii() and cell.isalpha() and cell.isupper() and [*cell] == sorted({*cell}):
        return [*cell]
    return [*filter(None, _PUNCTUATION.split(cell) if _PUNCTUATION.search(cell) else cell.split())]


def lists_choices(answers: Sequence[str]) -> str:
    """A cell that seems to list several choices, since its parts recur as answers; or ""."""
    parts = {cell: [*map(name_key, choices_in(cell))] for cell in answers}
    alone = {own[0] for own in parts.values() if len(own) == 1}
    listed = {cell: own for cell, own in parts.items() if len(own) > 1}
    firsts, later = (
        {each for own in listed.values() for each in own[at]} for at in (slice(1), slice(1, None))
    )
    known = alone | (firsts & later)
    return next((cell for cell, own in listed.items() if known.issuperset(own)), "")


def measured(target: Target, tables: Sequence[Table], among: Sequence[Flags]) -> list[Floats]:
    """A target's y in each table. Text among the rows `among` is an error, unless it is counted."""
    column = target.y
    if not column:
        request = tr("Choose the column that holds the study variable (y).")
        raise InputError("no-column", request, "y")
    if target.counted:
        _require_held(target, tables)
        return [_counted(target, table) for table in tables]
    if answers := categories_in([t for t in tables if not t.is_numeric(column)], column):
        message = tr(
            "“{column}” holds {values}. Choose the one whose share is wanted.",
            column=column,
            values=listing(answers, 6),
        )
        raise InputError("which-category", message, "counted")
    return [_amounts(target, table, rows) for table, rows in zip(tables, among, strict=True)]


def _amounts(target: Target, table: Table, among: Flags) -> Floats:
    words = {*map(name_key, target.no_answer)}
    if words and table.reading(target.y, "y").bad.any():
        labels = table.labels(target.y)
        among = (
            among & ~np.array([*(name_key(n) in words for n in labels.names), False])[labels.codes]
        )
    return without_codes(table.numbers(target.y, "y", among), target.no_answer)


def without_codes(values: Floats, no_answer: Iterable[str]) -> Floats:
    """The values, with NaN for each that means no answer."""
    codes = []
    for text in no_answer:
        with suppress(ValueError):
            codes.append(float(text))
    return np.where(np.isin(values, codes), np.nan, values)


def _counted(target: Target, table: Table) -> Floats:
    labels, wanted = table.labels(target.y, "y"), _spellings(target.counted)
    blank = _blanks(table) | {*map(name_key, target.no_answer)}
    values = [
        np.nan if name_key(cell) in blank else not wanted.isdisjoint(_held(target, cell))
        for cell in labels.names
    ]
    return np.array([*values, np.nan], float)[labels.codes]


def _require_held(target: Target, tables: Sequence[Table]) -> None:
    """A Yes/No column may lack one of its answers. Any other value that is never held is a slip."""
    cells = [cell for table in tables for cell in table.labels(target.y, "y").names]
    seen = {key for cell in cells for key in _held(target, cell)}
    for value in target.counted if seen else ():
        if seen.isdisjoint(YES | NO if name_key(value) in YES | NO else {name_key(value)}):
            message = tr(
                "“{column}” never holds “{value}”. Choose one of {values}.",
                column=target.y,
                value=value,
                values=listing(sorted(seen), 6),
            )
            raise InputError("which-category", message, "counted")


def _held(target: Target, cell: str) -> set[str]:
    return {*map(name_key, (cell, *(choices_in(cell) if target.lists_choices else ())))}


def _spellings(values: Iterable[str]) -> set[str]:
    keys = {*map(name_key, values)}
    return keys.union(*(words for words in (YES, NO) if keys & words))


def _blanks(table: Table) -> frozenset[str]:
    markers = dict(table.options.markers)
    return UNANSWERED | {name_key(text) for text in markers if markers[text] == "missing"}
