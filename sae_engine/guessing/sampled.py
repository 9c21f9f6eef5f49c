"""Whether a comparison has y for a sample alone."""

from collections.abc import Iterator
from contextlib import suppress

from sae_engine.core import reasons
from sae_engine.core.jobs import job_of
from sae_engine.core.study import Study
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.rows import Rows
from sae_engine.frames.shapes.registry import READERS
from sae_engine.frames.variables import y_names
from sae_engine.guessing.headers import headed
from sae_engine.guessing.question import Question, Reply
from sae_engine.importing import Table
from sae_engine.support import InputError, name_key, tr


def only_sampled(study: Study, inputs: Inputs) -> bool:
    """A few blanks are gaps in a census. Where rows are to be left out, up to half of them are."""
    reader, table, y = READERS.get(study.shape), inputs.table, study.columns.y
    if not (job_of(study).knows_y and reader and reader.has_returns and study.job in reader.jobs):
        return False
    if not (reader.has_frame and table.has(y)):
        return not reader.has_frame or bool(inputs.samples)
    rows = Rows(table)
    with suppress(InputError):
        rows.choose(study)
    filled = table.cells(table.find(y)).filled[rows.used]
    if inputs.samples or study.columns.selected:
        return not filled.all()
    return bool(0 < filled.sum() < (0.5 if study.leave_out_incomplete else 0.7) * len(filled))


def likely_weights(table: Table, ys: tuple[str, ...]) -> str:
    """A column, other than the study variables, that is headed and filled like sample weights."""
    for name in headed("weight", table.columns):
        if table.is_numeric(name) and name_key(name) not in map(name_key, ys):
            values = table.reading(name).values
            if (values >= 1).all() and (values > 1).any():
                return name
    return ""


def on_whole_list(study: Study, inputs: Inputs) -> Iterator[Question]:
    """On a table with weights that a comparison takes for every unit."""
    listed = job_of(study).knows_y and READERS[study.shape].has_frame and not study.drawn_by
    weights = likely_weights(inputs.table, (*y_names(study), study.columns.per)) if listed else ""
    if weights:
        text = tr(
            "“{column}” is headed like a sample's weights, but the rows are taken as the whole "
            "list. If they are only a sample, these errors are too small: say that each row is a "
            "sampled unit.",
            column=weights,
        )
        request = tr("Say whether this is the whole list.")
        sample = Reply(tr("Only a sample…"), None, f'--weight "{weights}"')
        yield Question("sample-as-list", text, request, "shape", reasons.MAY_BE_SAMPLE, (sample,))
