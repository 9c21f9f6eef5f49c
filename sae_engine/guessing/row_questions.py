"""The question on rows that may be totals or headings."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.question import Question, Reply, resting_on
from sae_engine.importing.cells.options import row_spans
from sae_engine.support import later, listing, tr, tr_count

_ROWS = resting_on(later("It rests on rows that may be totals or headings."))


def on_rows(inputs: Inputs) -> Iterator[Question]:
    """For each table in which such rows were kept."""
    for place, table in enumerate(inputs.files):
        if not (rows := sorted(row + 1 for row, _ in table.layout.doubts)):
            continue
        prefix, spans = "--sample-" if place else "--", ",".join(row_spans(rows))
        has_flags = place < len(inputs.tables)
        replies = (
            Reply(
                words,
                None,
                f"{prefix}{flag} {spans}" * has_flags,
                partial(_reread, place, option, rows),
            )
            for words, flag, option in (
                (tr("Keep"), "keep-rows", "keep"),
                (tr("Leave out"), "leave-out-rows", "leave_out"),
            )
        )
        yield Question(
            "rows-in-doubt",
            tr_count(
                "Row {rows} of {table} may not belong to the data, but the figures include every "
                "such row. Check before going on.",
                "Rows {rows} of {table} may not belong to the data, but the figures include every "
                "such row. Check before going on.",
                len(rows),
                rows=listing(rows),
                table=table.name,
            ),
            tr("Say whether the rows in doubt in {table} are units.", table=table.name),
            "file",
            _ROWS,
            (Reply(tr("Show me")), *replies),
        )


def _reread(place: int, option: str, rows: list[int], inputs: Inputs) -> Inputs:
    tables = inputs.files
    options = tables[place].options
    chosen: Any = {option: (*getattr(options, option), *rows)}
    tables[place] = tables[place].reread(replace(options, **chosen))
    return inputs.with_files(tables)
