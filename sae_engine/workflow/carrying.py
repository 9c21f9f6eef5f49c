"""Carries settings over to another job, to next season's list, or to a file read differently."""

from collections.abc import Collection
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from sae_engine.core.jobs import job_of
from sae_engine.core.study import Columns, Job, Study
from sae_engine.designs.registry import on_grid
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import reader_of
from sae_engine.jobs.planning import default_estimators
from sae_engine.support import name_key
from sae_engine.workflow.defaults import guess_study, switch_job
from sae_engine.workflow.usual_designs import further_designs

WINDOW_REPLICATES = 500
_USUAL_SHARE = 0.2


def for_the_window(study: Study, inputs: Inputs) -> Study:
    """A guessed study as the window runs it: fewer estimators, more designs, tested intervals."""
    study = replace(study, coverage=True, estimators=default_estimators(study, brief=True))
    if not job_of(study).tries_several or not reader_of(study).has_frame or on_grid(study):
        return study
    x, table = study.columns.x[:1], inputs.table
    sizes = table.reading(x[0]).values if x and x[0] not in inputs.added else np.zeros(0)
    sized = bool(np.nanmin(sizes, initial=0) >= 0 < np.nanmax(sizes, initial=0))
    domains = len(table.labels(study.columns.domain).names) if study.columns.domain else 1
    if not (usual := further_designs(sized, domains, _USUAL_SHARE * len(table))):
        return study
    return replace(study, designs=(*study.designs, *usual), replicates=WINDOW_REPLICATES)


def carry_to_job(
    study: Study, inputs: Inputs, job: Job, earlier: Study | None, unsure: bool
) -> Study:
    """The study for another job, with the estimators that an `earlier` visit to it had."""
    switched = replace(switch_job(study, inputs, job, unsure), coverage=study.coverage)
    switched = replace(switched, estimators=default_estimators(switched, brief=True))
    if switched.drawn_by:
        switched = replace(switched, coverage=True, replicates=WINDOW_REPLICATES)
    alike = earlier and (earlier.shape, earlier.drawn_by) == (switched.shape, switched.drawn_by)
    if earlier and alike and earlier.estimators:
        return replace(switched, estimators=earlier.estimators)
    return switched


def carry_settings(study: Study, old: Inputs, new: Inputs, guessed: Collection[str] = ()) -> Study:
    """Keep the settings, but guess afresh the columns that have gone or were only `guessed`.

    A column with no replacement stays as it was, so that the check names it.
    """
    if new.sample is not None and old.sample is None and reader_of(study).has_frame:
        fresh = guess_study(new, study.job)
        if fresh.shape != study.shape:
            study, guessed = replace(study, shape=fresh.shape, columns=Columns()), asdict(Columns())
    fresh = guess_study(new, study.job, study.shape)
    before, headers, columns = _headers(old), _headers(new), asdict(study.columns)
    kept: dict[str, Any] = {}
    for part, value in columns.items():
        found = tuple(headers.get(name_key(name), "") for name in _names(value))
        if found and all(found) and part not in guessed:
            kept[part] = found if isinstance(value, tuple) else found[0]
    if job_of(study).makes_sheet and study.columns.y:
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
    if (new.table.name, new.table.sheet.height) != (old.table.name, old.table.sheet.height):
        carried = replace(
            carried, census_guessed=True, weights=None, weight_divisor=1.0, errors=None
        )
        carried = replace(carried, domains=replace(carried.domains, events=()))
    if carried.columns.row and not study.columns.row:
        return replace(carried, designs=fresh.designs, columns=fresh.columns)
    return carried


def _headers(inputs: Inputs) -> dict[str, str]:
    return {name_key(header): header for header in reversed(inputs.headers)}


def _names(value: str | tuple[str, ...]) -> tuple[str, ...]:
    return value if isinstance(value, tuple) else (value,) if value else ()
