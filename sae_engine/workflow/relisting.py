"""A study moved on to a newer list, with an account of how the two lists differ."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.study import CROSSED, Domains, ListChanges, Scope, Study
from sae_engine.frames.field.joining import id_key, unique_ids
from sae_engine.frames.rows import Rows
from sae_engine.guessing.headers import headed
from sae_engine.importing import Table
from sae_engine.importing.reading import table_from_columns
from sae_engine.storage.project import Project
from sae_engine.support import InputError, Ints, name_key, tr


def cells_of(table: Table, column: str) -> NDArray[Any]:
    """A column as it can be written into another table: its numbers, or else its texts."""
    amounts = table.type_of(column) == "number" and not table.reading(column).bad.any()
    return table.reading(column).values if amounts else table.text(column)


def names_every_unit(project: Project) -> bool:
    """A field sheet's own frame names only the selected units."""
    columns, table = project.study.columns, project.inputs.table
    anonymous = table.has(columns.selected) and table.has(columns.id)
    return not anonymous or bool(table.text(columns.id).all())


def is_list_of(project: Project, table: Table) -> bool:
    """Whether a table lists the study's units anew: about as many, under the same ids."""
    columns, old = project.study.columns, project.inputs.table
    if not all(
        t.has(name) for t in (old, table) for name in filter(None, (columns.id, columns.domain))
    ):
        return False
    ids = [{*map(id_key, each.text(columns.id))} - {""} for each in (old, table) if columns.id]
    return bool(ids) and 2 * len(ids[0] & ids[1]) > len(ids[0]) and 1.5 * len(table) > len(old)


def with_list(project: Project, table: Table) -> Project:
    """The study on a newer list. Whatever that lacks, a unit keeps from the old one."""
    study, old = project.study, project.inputs.table
    columns, scope = study.columns, study.drawn_from
    if not (
        columns.id and table.has(columns.id) and (not columns.domain or table.has(columns.domain))
    ):
        message = tr(
            "{table} lacks the column of ids or of areas that the study has. Give it both, under "
            "the same headers.",
            table=table.name,
        )
        raise InputError("other-list", message)
    rows, kept = Rows(table), tuple(each for each in scope.kept if each[1] and table.has(each[0]))
    rows.choose(Study(columns=columns, domains=Domains(scope.dropped, keep=kept)))
    at = rows.positions
    unique_ids(table, [columns.id], at[table.text(columns.id)[at] != ""], "id")
    for name in filter(table.has, columns.x):
        rows.numbers(name, "x")
    new = {name: cells_of(table, name)[at] for name in table.columns}
    if columns.domain:
        new[table.find(columns.domain)] = _renamed(table.text(columns.domain)[at], scope)
    listed = table_from_columns(table.name, new)
    source = _sources(study, old, listed)
    if 2 * (source >= 0).sum() < len(old):
        message = tr(
            "Most of the study's units are not in {table}. Open the list that the sample was drawn "
            "from, or a newer one with the same ids and the same census column.",
            table=table.name,
        )
        raise InputError("other-list", message)
    for name in old.columns:
        crossed = CROSSED in name and all(map(listed.has, name.split(CROSSED)))
        own = listed.find(name) if listed.has(name) else name
        before = np.append(cells_of(old, name).astype(object), "")[source]
        if not crossed:
            now = new.get(own, np.full(len(at), np.nan))
            new[own] = np.where((now != now) | (now == ""), before, now)
    study = replace(
        study,
        list_changes=_changes(study, old, listed, source),
        new_units=True,
        substitutes=study.substitutes or (),
        drawn_from=replace(scope, incomplete=0),
    )
    return Project(study, replace(project.inputs, table=table_from_columns(table.name, new)))


def _renamed(names: NDArray[Any], scope: Scope) -> NDArray[Any]:
    final = {name_key(old): new for old, new in scope.renamed if new.strip()}
    return np.array([final.get(name_key(name), name) for name in names], object) if final else names


def _sources(study: Study, old: Table, new: Table) -> Ints:
    """Each new row's old one, or −1. Where an id is lacking, any row that is alike serves."""
    columns = study.columns
    before, after = ([*map(id_key, table.text(columns.id))] for table in (old, new))
    row_of = {key: row for row, key in enumerate(before) if key}
    source = np.array([row_of.get(key, -1) for key in after], np.intp)
    x = [name for name in columns.x[:1] if new.has(name)]
    for names in ([columns.domain, *x], x) if x or not columns.x else ():
        keys = [_keys(table, [*filter(None, names)]) for table in (old, new)]
        free: dict[tuple[bool, object], list[int]] = defaultdict(list)
        for row in np.flatnonzero(source < 0)[::-1].tolist():
            free[bool(after[row]), keys[1][row]].append(row)
        waiting = np.setdiff1d(np.arange(len(old)), source).tolist() if names else []
        for row in sorted(waiting, key=lambda row: not before[row]):
            key = keys[0][row]
            if pool := (not before[row] and free[True, key]) or free[False, key]:
                source[pool.pop()] = row
    return source


def _keys(table: Table, names: list[str]) -> list[tuple[str, ...]]:
    """A domain's name is taken without any larger area in brackets."""
    parts = ([name_key(str(c).partition(" (")[0]) for c in cells_of(table, name)] for name in names)
    return [*zip(*parts, strict=True)] if names else [()] * len(table)


def _changes(study: Study, old: Table, new: Table, source: Ints) -> ListChanges:
    columns, both = study.columns, np.flatnonzero(source >= 0)
    shared = [name for name in columns.labels if old.has(name) and new.has(name)]
    worded = [name for name in shared if name != columns.id and not new.is_numeric(name)]
    called = max(worded, key=lambda name: len(new.labels(name).names), default=columns.id)
    larger = [
        n for n in headed("area", old.columns) if new.has(n) and n not in (called, columns.domain)
    ]

    def unit(table: Table, row: int) -> str:
        domain = table.text(columns.domain)[row] if columns.domain else ""
        return (
            f"{table.text(called)[row] or '?'} ({domain})"
            if domain
            else table.text(called)[row] or "?"
        )

    def differing(name: str) -> list[tuple[int, str, str]]:
        pairs = zip(both.tolist(), old.text(name)[source[both]], new.text(name)[both], strict=True)
        return [
            (row, before, now)
            for row, before, now in pairs
            if before
            and now
            and name_key(now) not in map(name_key, (before, before.partition(" (")[0]))
        ]

    moved = differing(columns.domain) if columns.domain else []
    stayed = np.ones(len(new), bool)
    stayed[[row for row, _, _ in moved]] = False
    regrouped = {
        (new.text(columns.domain)[row], before, now): None
        for name in larger * bool(columns.domain)
        for row, before, now in differing(name)
        if stayed[row]
    }
    return ListChanges(
        tuple(unit(new, row) for row in np.flatnonzero(source < 0).tolist()),
        tuple(unit(old, row) for row in np.setdiff1d(np.arange(len(old)), source).tolist()),
        tuple((new.text(called)[row], before, now) for row, before, now in moved),
        tuple((before, now) for _, before, now in differing(called)),
        tuple(regrouped),
    )
