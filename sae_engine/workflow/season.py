"""The field's part in the example season: returns for any sample, and replies to queries."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from sae_engine.core.jobs import job_of
from sae_engine.core.study import Study
from sae_engine.frames.field.joining import marks
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.variables import y_names
from sae_engine.importing.reading import read_table, table_from_columns
from sae_engine.importing.table import Table
from sae_engine.jobs.preparation import Preparation
from sae_engine.storage.project import Project
from sae_engine.support import Floats, InputError, Ints, tr
from sae_engine.workflow.defaults import carried_on, without_idle_rivals
from sae_engine.workflow.district import CODE, THIS_SEASON, VILLAGES, data_file
from sae_engine.workflow.sheets import awaiting_returns

RETURNS = "invented-returns"
_BLANK_ONE_IN = 35
_SLIPS = (10, 100)
"""A lost decimal point; and an extra zero as well, where that alone would not stand out."""
_MOST_TRIES, _WELL_SAMPLED = 6, 5


def is_season(inputs: Inputs) -> bool:
    """Whether the main table is the example's list, or the frame that a draw made of it."""
    return inputs.table.name == VILLAGES and inputs.table.has(CODE)


def has_example_returns(inputs: Inputs) -> bool:
    """Whether the sample's values are those that the example supplied."""
    return any(sheet.name == RETURNS for sheet in inputs.samples)


def with_example_returns(draw: Project) -> Project:
    """The example's draw taken to Estimate, with a few blanks and one slip that is queried."""
    if not job_of(draw.study).makes_sheet or not _is_the_list(draw.inputs):
        message = tr("Invented returns go only with a sample drawn from the invented villages.")
        raise InputError("not-the-example", message, "sample")
    waiting = awaiting_returns(draw)
    study, frame = waiting.study, waiting.inputs.table
    study = without_idle_rivals(replace(carried_on(study, draw.study), answers=()))
    if draw.inputs.table.has(study.columns.y):
        study = replace(study, masthead=replace(study.masthead, season=""))
    selected = marks(frame, study.columns.selected)
    named = {name: frame.text(name)[selected] for name in (study.columns.id, *study.columns.labels)}
    rows = _rows(frame.text(CODE)[selected].tolist())
    values = {y: _true_values(y)[rows] for y in y_names(study)}
    chance = np.random.default_rng(study.seed).permutation(len(rows))
    blank, rest = np.split(chance, [min(len(rows) // _BLANK_ONE_IN, 3)])
    for own in values.values():
        own[blank] = np.nan
    true = values[study.columns.y]
    circle = _file(VILLAGES).labels("Circle").codes[rows]
    # A usual village in a well sampled circle, whose figure is then fit to publish once mended.
    thin = np.bincount(circle)[circle] < _WELL_SAMPLED
    tried = rest[np.lexsort((abs(true - np.nanmedian(true))[rest], thin[rest]))][:_MOST_TRIES]

    def slipped(place: int, factor: int) -> Inputs:
        typed = true.copy()
        typed[place] = round(factor * true[place])
        sheet = table_from_columns(RETURNS, named | values | {study.columns.y: typed})
        return replace(waiting.inputs, sample=sheet)

    if draw.inputs.past:
        return Project(study, slipped(tried[0], 1))
    for place, factor in ((place, factor) for factor in _SLIPS for place in tried):
        inputs = slipped(place, factor)
        if _is_queried(study, inputs, named[study.columns.id][place]):
            return Project(study, inputs)
    return Project(study, slipped(tried[0], 1))


def field_reply(project: Project, unit: str, variable: str) -> float | None:
    """What the field says of a unit when it is asked; None if the returns are not the example's."""
    frame, key = project.inputs.table, project.study.columns.id
    if not (has_example_returns(project.inputs) and is_season(project.inputs) and frame.has(key)):
        return None
    codes = frame.text(CODE)[frame.text(key) == unit].tolist()
    return float(_true_values(variable)[_rows(codes)[0]]) if len(codes) == 1 else None


@cache
def _file(name: str) -> Table:
    return read_table(data_file(name))


def _is_the_list(inputs: Inputs) -> bool:
    table, listed = inputs.table, _file(VILLAGES)
    if inputs.past:
        return (
            is_season(inputs)
            and len(inputs.past) == 1
            and {*table.text(CODE)} <= {*listed.text(CODE)}
        )
    if table.name != VILLAGES or table.columns != listed.columns:
        return False
    own, known = ({*zip(*map(t.text, t.columns), strict=True)} for t in (table, listed))
    return own <= known


def _rows(codes: list[str]) -> Ints:
    place = {code: row for row, code in enumerate(_file(VILLAGES).text(CODE))}
    return np.array([place[code] for code in codes], np.intp)


def _true_values(variable: str) -> Floats:
    """The season's that the sheet asks for; or else this season's."""
    field = _file("invented-field.csv")
    found = (table for table in (_file(VILLAGES), field) if table.is_numeric(variable))
    return next((table.numbers(variable) for table in found), field.numbers(THIS_SEASON))


def _is_queried(study: Study, inputs: Inputs, unit: str) -> bool:
    """Under the automatic estimator, if the study's own needs mending first."""
    for estimators in (study.estimators[:1], ("auto",)):
        with np.errstate(all="ignore"), suppress(InputError):
            queries = Preparation(replace(study, estimators=estimators), inputs).queries()
            return any(query.unit == unit for query in queries)
    return False
