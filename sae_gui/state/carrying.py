"""Carries settings over to another job, to next season's list, or to a file read differently."""

from collections.abc import Collection
from dataclasses import asdict, replace
from typing import Any

from sae_engine.guessing import guess_study, switch_job
from sae_engine.importing import name_key
from sae_engine.project import Inputs
from sae_engine.study import Columns, Job, Study


def with_coverage(study: Study) -> Study:
    """The window, unlike the command line, tests the error bars unless told not to."""
    return replace(study, coverage=True)


def carry_to_job(
    study: Study, inputs: Inputs, job: Job, earlier: Study | None, unsure: bool
) -> Study:
    """The study for another job, with the estimators that an `earlier` visit to it had.

    When y was only a guess (`unsure`), it may really be the x of a list that has no y yet.
    """
    switched = replace(switch_job(study, inputs, job), coverage=study.coverage)
    if unsure and job == "draw":
        guess = guess_study(inputs, job).columns
        switched = replace(switched, columns=replace(switched.columns, y=guess.y, x=guess.x))
    if earlier and earlier.shape == switched.shape and earlier.estimators:
        return replace(switched, estimators=earlier.estimators)
    return switched


def carry_settings(study: Study, old: Inputs, new: Inputs, guessed: Collection[str] = ()) -> Study:
    """Keep the settings, but guess afresh the columns that have gone or were only `guessed`.

    A column with no replacement stays as it was, so that the check names it.
    """
    if new.sample is not None and old.sample is None and study.shape == "units":
        fresh = guess_study(new, study.job)
        if fresh.shape == "domains":
            study, guessed = replace(study, shape="domains", columns=Columns()), asdict(Columns())
    fresh = guess_study(new, study.job, study.shape)
    before, headers, columns = _headers(old), _headers(new), asdict(study.columns)
    kept: dict[str, Any] = {}
    for part, value in columns.items():
        found = tuple(headers.get(name_key(name), "") for name in _names(value))
        if found and all(found) and part not in guessed:
            kept[part] = found if isinstance(value, tuple) else found[0]
    if study.job == "draw" and study.columns.y:
        kept.setdefault("y", study.columns.y)
    taken = {name for value in kept.values() for name in _names(value)}
    # An old column that had no part was passed over; one that a guess held may take another.
    passed_over = before.keys() - {name_key(n) for part in guessed for n in _names(columns[part])}
    for part, guess in asdict(fresh.columns).items():
        wanted = (
            columns[part] or part in guessed or not passed_over & {*map(name_key, _names(guess))}
        )
        if guess and wanted and not taken.intersection(_names(guess)):
            columns[part] = guess
    carried = replace(study, columns=Columns(**{**columns, **kept}))
    if carried.columns.row and not study.columns.row:
        return replace(carried, designs=fresh.designs, columns=fresh.columns)
    return carried


def _headers(inputs: Inputs) -> dict[str, str]:
    tables = [table for table in (inputs.sample, inputs.table) if table is not None]
    return {name_key(header): header for table in tables for header in table.columns}


def _names(value: str | tuple[str, ...]) -> tuple[str, ...]:
    return value if isinstance(value, tuple) else (value,) if value else ()
